"""The numbers that steer the games. None can change a winner.

A *step* is about one move that is looked at from one position.
"""

FIRST_STEPS = 20_000
"""Of the plain game, before antichains are tried. Most games end sooner, and need no antichains."""
ANTICHAIN_FACTOR = 4
"""The steps that antichains get for each of the plain game's, which cost more and take memory."""
LOOKUP_STEPS = 4
"""What it costs to search an antichain."""
IMAGES_PER_STEP = 16
"""The images of states, on bit masks, that cost as much as one step on antichains."""
FIRST_POSITIONS = 16
"""At least this many are explored between two solutions of the partial game."""

# What is learnt to refute sizes. With less, the solver has more to find out for itself.

SUBSET_STEPS = 3_000_000
SUBSET_STEPS_PER_EDGE = 6
"""For the subset construction: about a second, and a few passes over a large automaton."""
PAIRED_STATES = 5000
"""The most states or positions for a matrix of incompatible pairs, which is quadratic in them."""
PAIR_PRODUCTS = 2e10
"""Multiplications of floats for that matrix: about a second."""
PRODUCTS_PER_LETTER = 500_000
"""What the calls of NumPy for one letter cost beside those."""
GAME_STATES = 100
GAME_STEPS = 500_000
"""The most states for which the whole game is played from every pair, and the steps for it."""
PAIR_STEPS = 400_000
CELLS_PER_STEP = 2000
"""Calls of NumPy for those matrices, and the cells that cost as much as one call."""
