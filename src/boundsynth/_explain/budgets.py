"""How much work an explanation may take. None of it can change a verdict.

A step is about one edge of an automaton. A smaller budget leaves more unexplained, and a larger one
keeps the user waiting after the answer is known.
"""

# Steps for each part of an explanation.

CORE_STEPS = 1_000_000
"""For all the games that shrink a conflict to a core, which is the most useful part."""
HINT_STEPS = 100_000
"""For each hint. Users can try a setting themselves, so a hint is worth a tenth of a core."""
EVERY_K_STEPS = 25_000
"""For the games on few values. Those that the environment wins are tiny."""
RULE_STEPS = 500_000
"""The rules engine's own steps, to find a transducer for a game that is known to be won."""

# The most that one game may take, so that a single hard one leaves steps for the others.

AUTOMATON_EDGES = 150_000
CHECK_STEPS = 300_000
"""For the check of a strategy."""
ARENA_NODES = 1_000_000
"""Nodes of decision diagrams, in the symbolic engine."""

# What other work costs, in steps that take about as long.

SETTING_UP = 1500
"""A game or an automaton, however small."""
PER_TRANSITION = 10
"""Preparing one transition of the specification for the table engine."""
PER_WIDE_TRANSITION = 200
"""The same for the symbolic engine, which builds a diagram for its guard."""
PER_POSITION = 100
"""Exploring a position of a game, with all its moves."""
PER_GAME_STEP = 4
"""One of the steps that the game counts itself."""
NODES_PER_STEP = 4

# Sizes past which a part is not tried.

CORE_TRANSITIONS = 30
"""Each written transition needs a game of its own, and a core of more tells a reader nothing."""
UNPROVED_LINES = 12
"""More quoted lines than these say little, unless it is known that they are all needed."""
TABLE_BITS = 10
"""Signals that guards may read before listing letters costs more than the symbolic engine."""
TABLE_VALUES = 3
"""Registers and input ports up to which the table's game is cheaper than the knowledge game."""
MACHINE_ROWS = 1000
"""Rows of a table, or edges of a strategy, that are turned into guards and checked."""
FEW_VALUES = 3
"""Values that the environment uses in a proof for every k. Each costs the system a register."""
MORE_REGISTERS_IN_A_GAME = 2
"""Further values of k that games try for a hint. Each multiplies the size of the alphabet."""
MORE_REGISTERS_BY_KNOWLEDGE = 16
"""The same for the knowledge game, whose cost hardly grows with k."""
KNOWLEDGE_STEPS = 100_000
"""Its own steps for one try. It mostly finds a machine in far fewer, or not in far more."""
OTHER_PLAYS = 32
"""Plays that are tried for one that lasts longer. It takes one or two for each round gained."""
OUTPUT_CHOICES = 500
"""Tuples of output values that are tried in a round, to see whether one must be made up."""

# The search for vacuity. It follows every realizable run, so it must go unnoticed.

VACUITY_QUESTIONS = 100
"""Emptiness checks in all. A guarantee with a condition takes one, or a few if it is suspect."""
VACUITY_STEPS = 20_000
"""The checker's steps for one question."""
VACUITY_NODES = 40_000
"""Nodes of decision diagrams for all questions together."""
VACUITY_RULES = 100
"""Transitions of the transducer. Every question about it reads all their guards."""
SQUARED_SIGNALS_PER_QUESTION = 32
"""Ordering n signals for a diagram costs as much as n² divided by this many small questions."""
RIVALS = 6
"""Other guarantees that are asked whether they rule a condition out, at one question each."""
