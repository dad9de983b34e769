"""Proofs that no number of registers helps."""

from __future__ import annotations

from collections.abc import Sequence

from .._model.specification import Specification
from .._model.splits import remembered_types
from . import budgets
from .games import Games, Lost


def loses_on_few_values(specs: Sequence[Specification], games: Games) -> bool:
    """Whether the environment wins one of these with a few values, of which the system keeps all.

    Then a transducer with more registers has nothing more to put in them. A win within a few rounds
    is of this kind too. The restriction only guides the search: the check is for any k.
    """
    from .._automaton.views import Inputs, Sends

    for count in range(budgets.FEW_VALUES + 1):
        for spec in specs:
            inputs = Inputs(Sends.FEW, count + len(spec.forall)) if count else Inputs(Sends.ZERO)
            constants = len(spec.domain.constants) if count else 1
            hidden = any(each.hides_zero for each in spec.typing.types)
            each = inputs.count + constants * (spec.model == "store") + hidden
            k = each * len(remembered_types(spec))
            lost = games.table(spec, k, lambda _, inputs=inputs: [inputs])  # type: ignore[misc]
            if isinstance(lost, Lost) and lost.every_k():
                return True
    return False
