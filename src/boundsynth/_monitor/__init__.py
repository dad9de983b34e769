"""Judging rounds that have happened. docs/monitor.md says what is detected, and when.

`lines` makes each line of a specification a deterministic machine, for given values of its
`forall` names. `tables` follows such a machine for all values at once.
"""
