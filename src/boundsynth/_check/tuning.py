"""The checkers' tuned numbers. They change how long a check takes, and never its verdict.

A *step* is about the work of adding one fact, or of looking at one type: some ten microseconds.
"""

FIRST_STEPS = 6250
"""What each method gets in its first turn. Most machines that a person writes need fewer."""
GROWTH = 4
"""The factor from one turn's steps to the next. A method starts afresh in each turn, so at 2 half
of its work would be repeated; at 10 a hopeless method would keep the others waiting."""
FIRST_TYPES_STEPS = 100_000
"""Types join in once turns are this long. Beyond a few registers they need at least that."""

NODES_PER_STEP = 4
"""How many nodes the forward search tests for subsumption in the time of a step."""
MASKS_PER_STEP = 64
"""How many cubes the backward search tests for subsumption in the time of a step."""
SETS_PER_STEP = 8
"""The same for the strategy's check, whose sets and relations are far longer bit masks."""
ROUND_PAIRS_PER_STEP = 16
"""Finding values for a run is quadratic in its rounds. So many pairs of them take about a step."""

FORWARD_CUBES = 6
"""The most prime cubes that the forward search splits a round into. It knows so much that most of a
larger cover is contradictory, which a walk through the decision diagram finds out sooner."""
BACKWARD_CUBES = 32
"""The same for the backward search, where each needless fact makes a cube subsume fewer others."""

CASE_STEPS = 5000
"""Backtracking for a run's values, before Z3 is asked. They take about as long as importing it."""
NEAR_ROUNDS = 3
"""In the tableau, a prophecy of up to so many rounds is ordered beside the signals that it reads.
Longer ones go round by round after all signals, since a long delay of several signals would
otherwise make diagrams exponential."""
ROUNDS_PER_PLACE = 64
"""Breaks ties in that order, the furthest prophecy first. It only has to exceed `NEAR_ROUNDS`."""
