"""A safety game under predicate abstraction, for contracts with many ports and little memory.

The comparisons of a round are variables of a decision diagram, and so are the source of each data
output and all that `Y` and `S` remember. The machine's registers are those of `prev`, and nothing
is remembered of their contents. No valuation is listed and no automaton is built, and each output
gets a choice of its own. It only finds machines.
"""

from __future__ import annotations

from contextlib import suppress

from ..._base.budget import Budget, OutOfBudget
from ..._logic.formula import Constant
from ..._model.invariants import invariants_of
from ..._model.specification import Specification
from ..._model.transducer import Transducer
from .extraction import with_flags, with_states
from .game import Strategy, strategy_for
from .rounds import Rounds

__all__ = ["Strategy", "is_lost", "machine_for", "winning"]

_NODES = 600_000
"""About a second. Diagrams that need more are mostly those of many values in one order."""
_EXTRACTION_NODES = 3_000_000
"""Once a machine is known to exist, it is worth a few seconds."""


def winning(spec: Specification) -> Strategy | None:
    """From its clauses alone. None if they are no invariants, or the game is lost or too large."""
    invariants = invariants_of(spec)
    try:
        return strategy_for(Rounds(spec, invariants, Budget(_NODES))) if invariants else None
    except OutOfBudget:
        return None


def is_lost(spec: Specification, budget: Budget) -> bool:
    """Whether the game ends within the budget, and is lost. That refutes nothing."""
    invariants = invariants_of(spec)
    with suppress(OutOfBudget):
        return invariants is not None and not strategy_for(Rounds(spec, invariants, budget))
    return False


def machine_for(strategy: Strategy, memory: int | Constant) -> Transducer | None:
    """A machine that assigns, and is still to be checked.

    It remembers truths in at most so many transitions, or in registers that hold 0 or the constant.
    """
    strategy.rounds.bdd.budget = Budget(_EXTRACTION_NODES)
    try:
        if isinstance(memory, Constant):
            return with_flags(strategy, memory)
        return with_states(strategy, Budget(memory))
    except OutOfBudget:
        return None
