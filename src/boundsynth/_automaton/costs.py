"""What the parts of an automaton cost. Its budget counts edges."""

BYTES_PER_EDGE = 120
"""With the copies that sorting and the reductions make. A clause in a solver takes as much."""
EDGES_PER_OBJECT = 8
EDGES_PER_ACTION = 24
"""Types and actions are Python objects, and cost about as much as this many edges."""
