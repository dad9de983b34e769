"""The numbers that steer the encodings. None can change whether a size has a machine."""

EASY_CONFLICTS = 1000
"""For one call of the solver on the plain formula. A size that needs more counts as hard."""
SMALL_FORMULA = 300_000
"""Past this many edges times pairs of states, the clique bound costs less than the clauses."""
MANY_EDGES = 1_500_000
"""Past this many it does so even for one state, and for dropping the moves that others beat."""
REGION_STEPS = 1_000_000
REGION_STEPS_PER_EDGE = 8
"""For the winning region behind the clique bound: about a second, and a few passes over a large
automaton. It is spent for nothing where the region is exponential."""
CLIQUE_CONFLICTS = 200_000
"""For each formula of the clique bound, before the full formula is tried again."""
NARROW_COUNTERS = (1, 3, 15)
"""The bounds of 1, 2 and 4 bits that come before the full one. They find machines sooner."""
CYCLES_AT_ONCE = 32
"""The rejecting cycles that `lazy` forbids after each call. Each costs a search of the graph."""
CHUNK_CLAUSES = 1 << 15
"""The clauses that are Python lists at one time, which take ten times an array's memory."""
