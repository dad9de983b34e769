"""A safety game under predicate abstraction, for contracts with many ports and little memory.

The comparisons of a round are variables of a decision diagram, and so is the source of each data
output. The machine's registers are those of `prev`, and nothing is remembered of their contents.
No valuation is ever listed, and each output gets a choice of its own. It only finds machines.
"""

from __future__ import annotations

from ..._base.budget import Budget, OutOfBudget
from ..._model.specification import Specification
from ..._model.transducer import Transducer
from .extraction import machine_for
from .game import Game
from .rounds import Rounds, Unsuitable

_NODES = 400_000
"""About a second. Diagrams that need more are mostly those of many values in one order."""


def candidate(spec: Specification) -> Transducer | None:
    """A machine that assigns, and is still to be checked."""
    try:
        game = Game(Rounds(spec, Budget(_NODES)))
        return machine_for(game) if game.initial in game.winning else None
    except (OutOfBudget, Unsuitable):
        return None
