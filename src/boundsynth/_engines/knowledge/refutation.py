"""Proofs that k registers are too few. Each rests on the strategy checker, and on nothing here."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from ..._base.budget import OutOfBudget
from ..._base.graph import components
from ..._check.strategies import defeating_transitions
from ..._check.strategies.form import Strategy
from ..._model.splits import splits
from . import tuning
from .arena import Numbers
from .game import Game
from .search import Search, Solution, restrictions
from .strategies import Unfolding, successors_in


def refutation(search: Search, k: int, solution: Solution | None) -> list[Strategy]:
    """Checked strategies that defeat every way to share k registers among the data types, or none.

    For `store` the machines of `assign` are defeated, since they include those of `store`.
    """
    spec, defeated = search.spec, dict[Numbers, Strategy]()
    types = range(len(spec.typing.types))
    needed = solution.registers if solution and solution.typing == spec.typing else None
    for split in splits(spec, k):
        counts = tuple(map(split.count, types))
        if not any(all(map(int.__le__, counts, bounds)) for bounds in defeated):
            for bounds in _bounds_around(counts, needed, k):
                if strategy := _checked_strategy(search, bounds):
                    defeated[bounds] = strategy
                    break
            else:
                return []
    return list(defeated.values())


def _bounds_around(counts: Numbers, needed: Numbers | None, k: int) -> Iterator[Numbers]:
    """One register too few of one type is often fatal however many the others have, and that
    settles many splits at once.
    """
    if needed and len(needed) > 1:
        # With room for all that it is shown, a machine has no choices to answer.
        plenty = [max(k, count + tuning.SPARE_REGISTERS) for count in needed]
        for index in (n for n, count in enumerate(counts) if count < needed[n]):
            yield (*plenty[:index], needed[index] - 1, *plenty[index + 1 :])
    yield counts


def _checked_strategy(search: Search, bounds: Numbers) -> Strategy | None:
    spec = search.spec
    with contextlib.suppress(OutOfBudget):  # Then more inputs would only cost more.
        for restriction in restrictions(spec):
            search.budget.left = tuning.REFUTATION_STEPS
            game = Game(search.memory(spec.model, restriction, None), bounds)
            strategy = Unfolding(spec, game, quickest=False).strategy()
            if strategy and _has_cycle(strategy):
                strategy = Unfolding(spec, game, quickest=True).strategy()
            if strategy:
                steps = tuning.STRATEGY_CHECK_STEPS
                used = defeating_transitions(spec, strategy, bounds, steps, unfinished=True)
                return None if used is None else strategy
    return None


def _has_cycle(strategy: Strategy) -> bool:
    successors = successors_in(strategy)
    part = components(successors)
    return any(part[n] == part[after] for n, targets in enumerate(successors) for after in targets)
