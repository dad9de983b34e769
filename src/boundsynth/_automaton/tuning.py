"""The numbers that steer the making of automata. None can change which machines are correct."""

# What the parts of an automaton cost. Its budget counts edges.

BYTES_PER_EDGE = 120
"""With the copies that sorting and the reductions make. A clause in a solver takes as much."""
EDGES_PER_OBJECT = 8
EDGES_PER_ACTION = 24
"""Types and actions are Python objects, and cost about as much as this many edges."""
BATCH_EDGES = 1 << 19
"""About how many are made at once. Fewer waste calls of NumPy, and more waste memory."""

# Reductions

PASSES = 48
"""Fixed points are given up after this many passes, so that long chains cost linear time."""
DOMINANCE_CELLS = 1 << 26
"""The largest matrix for comparing the moves of one letter. It takes 256 MB."""
COMPARED_CLASSES = 256
"""The most classes of signals that are compared in pairs, to drop those that another beats."""

# The estimate of an alphabet, which has to be right only within a factor of about two

PROBES = 8
"""The random paths through the tree of types."""
SAMPLED_TYPES = 200
LISTED_TYPES = 100_000
"""The extensions of one type whose tests are compared, and those that they are drawn from."""
