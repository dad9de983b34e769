"""The numbers that steer the symbolic engine. Where one stops it, the table takes over."""

# Monitors

CO_BUCHI_BOUNDS = (0, 1, 2, 4, 8)
"""The rejecting steps that a branching run may take in one component, tried in turn. Each bound
is a new game, with that many more copies of the component."""
MOST_GUESSED = 10
"""The subformulas whose every subset the normal form lists."""
MOST_STATES = 4000
"""The states of one monitor's automaton, each of which may cost a bit of the game."""
FEW_CASES = 4
"""If a letter can leave more different obligations, the monitor remembers the letter instead."""
FAR_ROUNDS = 3
"""Obligations that are due this far ahead are ordered by their round, and not by their signals.
Or the diagram of a long delay would be exponential."""
FEW_STATES = 8
"""The bits of so small a monitor stand by its signals. Those of a larger one are on top."""

# The game

REMEMBERED_SUBGAMES = 20_000
"""The solutions and attractors that are cached. Each keeps its diagrams alive."""

# Checking a strategy as a circuit

FIRST_CHECK_NODES = 3_000_000
"""The nodes of diagrams, about a second's worth, after which unfolding gets a turn. They then
double. Most checks need far fewer. With less, more of them wait for an unfolding that fails."""
FIRST_LAYERS = 5000
"""The same for the layers that are joined into the circuit, each a few operations on diagrams."""

# From a strategy to a machine

FIRST_EDGES = 1000
"""The first budget for unfolding a strategy, which then doubles. Most machines have fewer edges.
Once one way to unfold has a machine the other gets this much, since it may give a smaller one."""
MERGING_STEPS = 400_000
"""Operations on diagrams, after which the remaining states are not merged. Trying all pairs of
states is quadratic."""
PROBED_ROUNDS = 10
"""The length of the sample words that rule out pairs of states before they are tried."""
MOST_ANSWERS = 300
"""A sample letter with more different answers is skipped, since all pairs of them are compared."""
FEW_ANSWERS = 8
"""With more answers on the way to one state, wires take their place."""
POLISHED_NODES = 200
"""Up to this size in all, guards are worth the slower search for short ones."""
