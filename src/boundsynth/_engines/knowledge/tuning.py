"""The numbers that steer the knowledge game. None can change a verdict or a least size.

A *step* is about a microsecond of work.
"""

# What work costs, in steps

STEPS_PER_TYPE = 12
"""Making one abstract type from another, through the domain."""
STEPS_PER_LETTER = 8
"""Working out what one configuration does on one letter, for the first time."""
STEPS_PER_NODE = 2
"""Visiting one node of a decision diagram."""

# The alphabet

MOST_VALUATIONS = 4096
"""Of the input signals, and of the output signals. Both are listed, so that more would leave no
time for the game."""
MOST_ANSWERS = 1 << 20
"""A set of answers is a bit mask, and each atom of a guard has one."""
SIMULATION_STEPS = 400_000
"""For the simulation among the specification's states. Without it, there are more positions."""

# The game

COMPARED_ANSWERS = 6
"""So many safe answers with different effects are compared, and the least demanding comes first."""
FIRST_SLICE = 60_000
"""What a game may spend once it has had to forget a value, before a game with more registers starts
beside it. With more, a long queue waits at every length. With less, junk gets registers."""
COUNTER_BOUNDS = (0, 1, 2, 3, 6, 12)
"""How many rejecting steps a run may take. Higher bounds make more positions."""

FIRST_ALLOWANCE = 1_000_000
"""For the games with one bound. If they need more, those with the next bound get their turn."""
FINDING_STEPS = 64_000_000
"""For all games. A step leaves some tens of bytes behind, so more would seldom fit in memory."""
MOST_HELD = 64
"""Registers of one data type, when the user names no k. The last game would take minutes."""
REPORT_STEPS = 50_000
"""Between reports of what has been spent. The search for programs may start that much late."""

# From a strategy to a program

BEAM = 6
"""The partial mappings of registers that are kept, when one state is fitted into another."""
TARGETS = 5
"""The other states into which each state is fitted. Less likely ones hardly ever pass."""
TRIED_MAPPINGS = 3
"""The same for the mappings of registers into one state."""
TRIED_ACTIONS = 4
"""The same for the actions that might do for another."""
LAST_WIDTH = 3
"""Once few states are left, so many times as much is tried."""
TEST_STEPS = 100_000
"""A changed program that shows no fault within these goes to the checker, which is slower to
find a fault but has no need to list the types."""
TEST_STEPS_PER_MOVE = 100
"""The same for each configuration and letter of the largest position."""
PARTIAL_TEST_STEPS = 50_000
"""The same once a test has run out, since the checker is then asked in any case."""
CHECKED_LINES = 150
"""Of a changed program that goes to the checker. A longer one must pass a complete test."""
CHECKER_STEPS = 400_000
"""Of the checker's own, for one changed program. One that is harder to check is not taken."""
LAST_CHECKER_STEPS = 10_000_000
"""The same for the final program, and for those that are gone back to if it is wrong."""
STEPS_PER_CHECKER_STEP = 8
"""What one step of the checker costs."""
SECOND_WAY_STEPS = 700_000
"""A program that has taken longer to shorten is not shortened again in another order."""
SHORTENING_STEPS = 6_000_000
"""For all changes to one program, beyond a few times what its game has taken."""

# Refutations

REFUTATION_STEPS = 30_000_000
"""For one game and its strategy. Meanwhile the table's game tries the same k."""
STRATEGY_CHECK_STEPS = 30_000_000
"""Of the strategy checker's own, for one strategy."""
SPARE_REGISTERS = 3
"""For the data types that a refutation is not about: room for an input, and for 0 twice."""
