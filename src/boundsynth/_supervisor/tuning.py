"""The numbers that steer the plans. None can change a verdict or a least size."""

# With data

LOOK_AHEAD_SECONDS = 0.7
"""Most small problems are settled sooner, and looking ahead would only take a core from them."""
GRACE_SECONDS = 1.5
"""How long `any_size`, with a machine at hand, waits for news of a smaller k or a readable machine.
With less it gives more registers than are needed, and with more it is no longer quick."""
MOST_GRACE_SECONDS = 4.0
"""The same in all, since each k that is refuted starts the wait anew."""
PROGRAM_STATES = 12
"""The rules engine has no larger template, so larger sizes get no job unless a machine is known."""
READABLE_LENGTH = 25
"""The length above which `any_size` would rather wait for the knowledge game: about five
transitions with two comparisons each."""
READABLE_STEPS = 8_000_000
"""How many of the knowledge game's steps it then waits for: several seconds' worth."""
STEPS_PER_LENGTH = 40_000
"""How many of them a minimal machine waits for, for each unit of its length above that."""

# The choice between a program and the table's machine, in steps of the rules engine

STEPS_PER_KNOWLEDGE_STEP = 4
"""What a step of the knowledge game costs."""
STEPS_PER_MOVE = 300
"""About what the table spends on one move of its alphabet."""
TESTS_PER_PREDICATE = 4
"""About how each predicate besides equality multiplies the tests, for a few registers."""
LEAST_SOON_STEPS = 200_000
"""About what the table costs however small it is: a twentieth of a second."""
MOST_SOON_STEPS = 200_000_000
"""About a minute. A table that would cost more seldom fits in memory."""
PLAIN_TRANSITION = 5
"""The length of a transition with two conditions. Programs seldom beat a machine made of such."""
SPARE_CONDITIONS = 2
"""So many more in a whole machine do not make it harder to read."""
STEPS_PER_CONDITION = 300_000
"""What a shorter machine is worth, for each further condition in the table's. With much more,
answers wait for programs that do not exist. With half of it, long machines are delivered."""
MOST_WORTH_STEPS = 12_000_000
"""A few seconds: the longest that a minimal machine is held back for a shorter one."""

# Without data

FEW_BITS = 10
"""With more signals, listing the letters costs the table more than a whole symbolic game."""
FEW_TRANSITIONS = 500
"""The same for the transitions of the specification's automaton. With data, more make it long."""
LISTED_BITS = 8
LISTED_BITS_IN_ALL = 32
"""The table's strategy lists one player's valuations. With more signals than these, for the player
with fewer and for both, the symbolic engine explains a refutation instead."""
QUICK_STATES = 2
"""The table finds or refutes this many states before the symbolic engine has been imported."""
HEAD_START_SECONDS = 1.0
"""How long the symbolic engine runs alone when any answer will do. It mostly needs less."""
FIRST_NODES = 3_000_000
"""The nodes of diagrams, about a second's worth, within which a symbolic machine is preferred to
the table's. The table's answer waits that long."""
