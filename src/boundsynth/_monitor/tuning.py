"""The monitor's numbers. Only the first three can change the round in which a line is broken."""

LOOKAHEAD_STEPS = 150_000
"""Operations on diagrams, to find out from where one line can still be met. That is about a fifth
of a second. With fewer, a contradiction in a long line is noticed only when its round comes."""

AUTOMATON_STEPS = 1_500_000
"""The same for all written transitions together. A parity automaton may have no `fail` at all."""

MOST_TYPES = 2500
"""Types of the values that one line compares with each other: enough for five in an order, or
seven with equality alone. Past it, looking ahead takes their comparisons to be unrelated."""

MOST_LINKED_NAMES = 4
"""`forall` names of one line that are compared with each other. Each way to order them is a table
of its own, and four have 75."""

MOST_GUESSED = 3
"""Registers that are followed as if they were names. Each is a level of a table, and values that
are stored in different rounds multiply."""

MOST_CACHED = 100_000
"""Diagrams, states and steps that one line remembers: some tens of megabytes. `X[30] p` has a
billion states, so the caches must be emptied now and then."""

SPARE_CELLS = 64
"""A table is swept when its cells have doubled and grown by this many. With fewer, a small table
would be swept in nearly every round."""

ROUNDS_SHOWN = 3
"""Both of the last rounds, and of the earlier ones that changed what a line knows of a value."""

MOST_OWED = 5
"""Values that are listed for each line that still owes something."""
