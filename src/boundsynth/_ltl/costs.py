"""What the translator's work costs in steps. A step takes about as long as one look-up in a table.

Only the ratios matter. If one is far off, a formula that is too hard is refused much later or much
sooner than others; no automaton changes its language.
"""

NODE = 2
"""Making or finding a node of a decision diagram."""
SPLIT = 4
"""Splitting a label by another, or comparing two terms both ways: two operations with results."""
EDGE = 6
"""An edge of the tableau, with the look-up of its target."""
WINDOW = 8
"""A copy of a term with other bounds."""
STATE = 20
"""Working out the successors of a state in a product with a monitor."""
ATOM = 50
"""For each comparison in a guard, asking the domain whether the guard can hold."""

# Cheaper work, of which so many pieces make one step.

BITS = 64
"""Members of a set that is held as an integer."""
MASKS = 8
"""Sets that are only tested for a common member."""
STORED_WINDOWS = 256
"""Each new window costs a step for this many earlier ones, so that their number stays bounded."""
