"""The numbers that steer the table engine. None can change a verdict or a least size."""

# Which automata are built

FEW_ACTIONS = 16
"""Past this many, listing actions up to equal effect saves more than it costs."""
FEW_REGISTERS = 2
"""With more, their permutations and copies make up most of the alphabet, so removing those pays."""
FEW_VALUES = 3
"""The registers and input ports of a round, up to which the whole alphabet is always small."""
CHEAP_EDGES = 4_000_000
"""The budget of a restricted environment, as long as the whole alphabet may still fit. With much
more, a restriction that proves nothing costs as much as the exact automaton."""
CHEAP_EDGES_FOR_SIZES = 16_000_000
"""The same against a number of states, where the whole alphabet is larger too."""
FEW_MOVES = 20_000
"""Below this many moves, the whole alphabet is as cheap as several restrictions of it."""
FEW_MOVES_FOR_ONE_STATE = 500_000
"""The same for a single state, whose formula is small and hides no counting."""
BURST_CLASSES = 64
"""The most classes of signals for the environment that sends a burst, which lists every class."""
MOST_PORTS = 4
"""The most input ports whose tests are listed to find cheaper exact types. It is factorial work."""
FEW_LEVELS = 3
"""With no more narrower types than this, the domain's own are cheap enough."""

# The search for a size

QUICK_CONFLICTS = 3000
"""For a call of the solver that is worth making only if it is easy: a restricted automaton's first
turn, a guess at a machine that ignores data, or an attempt to spare a transition. With much less,
easy refutations need several turns. With much more, a hard formula holds up the easy one behind."""
FIRST_CLAUSES = 1_000_000
"""The size of a restricted automaton's formula in its first turn, for the same reasons."""
GROWTH = 4
"""The factor from one turn's budgets to the next, so that earlier turns add a third at most."""
LONG_SPECIFICATION = 500
"""With more states and a small alphabet, the automaton for a machine that ignores data costs as
much as the whole one, so that guess is left out."""

# The game

CHEAP_STEPS = 80_000
"""Steps of the game against a restricted environment, which is worth playing only if it is easy."""
LAST_RESORT_TRANSITIONS = 5000
"""The guards for more transitions take minutes, so every other search comes first."""
SPARE_GUESS_CONFLICTS = 30_000
"""For a machine that ignores data, once the game has one of its own and its core is free."""
FIRST_GUESS_STATES = 4
MOST_GUESS_STATES = 32
"""The sizes that are then guessed. The formula is quadratic in the size."""

# From a solution to a readable machine

MERGED_ROWS = 5_000_000
"""After this many rows of a strategy have been compared, its other states stay as they are."""
EQUIVALENT_ACTIONS = 50_000
"""The most pairs of a test and an action that are grouped by effect, to need fewer transitions."""
POLISHED_EDGES = 100_000
"""The most edges times pairs of states for which a nicer machine is worth a second search."""
POLISH_COUNTER_VARIABLES = 8000
"""The largest counter of transitions. The solver seldom gets anywhere with a larger one."""
TIDIED_UPDATES = 40
"""The most updates that are each tried for whether a machine needs them. Each costs a check."""
TIDYING_STEPS = 100_000
"""For one such check. An update whose check takes longer stays."""
DESCRIBED_STATES = 300
"""In an exported automaton with more states, nobody reads the types in their names."""
UNLIKELY_SIZE = 64
UNLIKELY_NICENESS = 10
"""A search that has refuted so many states mostly has a k with no machine at all. It then yields
to the games, which can prove that."""
