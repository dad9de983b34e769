"""Following a line for all values of its `forall` names at once, in one of three ways.

`groups` keeps a tree of the values that differ from the rest. `runs` lists the runs of transitions
that have no names. `conditions` serves where neither does, and asks Z3.
"""
