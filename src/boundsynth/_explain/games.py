"""Quick answers about variants of a specification, all from one budget of steps.

Whatever does not fit is left unknown.
"""

from __future__ import annotations

import contextlib
import functools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .._base.budget import Budget, OutOfBudget
from .._base.errors import InputError, InternalError
from .._check.counterexample import Counterexample
from .._logic.formula import Signal, leaves
from .._model.specification import Specification
from .._model.transducer import Transducer
from .._runtime.log import Log
from .._search.problem import Problem
from . import budgets
from .machines import by_knowledge, silent_referee

if TYPE_CHECKING:
    from .._automaton.views import Inputs
    from .._engines.table.built import Built
    from .._engines.table.explain import Refuted
    from .._engines.table.hierarchy import Hierarchy


@dataclass(frozen=True)
class Lost:
    """No transducer exists."""

    play: Callable[[], Counterexample | None]
    """It is given only once the environment's strategy has passed its check."""
    used: frozenset[int] | None
    """If known: the indices of the transitions that the environment needs."""
    every_k: Callable[[], bool]
    play_with: Callable[[Sequence[int]], Counterexample | None] | None = None
    """If the strategy is at hand: its play against the answers with these ranks, round by round."""


@dataclass(frozen=True)
class Won:
    """A transducer exists."""

    machine: Callable[[], Transducer | None]
    """A checked one, unless it would be large."""


def least_k(spec: Specification) -> int:
    return int(spec.model == "store" and spec.output_reader is not None)


class Games:
    def __init__(self, steps: int, checking: bool = True) -> None:
        """Without `checking`, a lost game is taken at its word, so nothing may be claimed of it."""
        self._checking = checking
        self._budget, self._share = Budget(steps), min(steps, budgets.AUTOMATON_EDGES)

    @property
    def is_spent(self) -> bool:
        return self._budget.left <= 0

    def _charge(self, steps: float) -> None:
        """Work is paid for afterwards, and its result stands even if it overdraws the budget."""
        with contextlib.suppress(OutOfBudget):
            self._budget.spend(steps)

    def outcome(self, spec: Specification, k: int, shortcuts: bool = True) -> Won | Lost | None:
        """The `shortcuts` are the knowledge game, and the cheap game with the fewest registers."""
        if self.is_spent:
            return None
        if not spec.reads_data:
            return self._symbolic(spec) if _is_wide(spec) else self.table(spec, 0)
        fewest = least_k(spec)
        if shortcuts and fewest + 1 < k and isinstance(won := self.table(spec, fewest), Won):
            return won  # More registers never hurt.
        if lost := self.table(spec, k, lambda hierarchy: hierarchy.against_registers(hierarchy.k)):
            return lost
        costly = k + len(spec.input_ports) > budgets.TABLE_VALUES
        if shortcuts and costly and (machine := self.knowledge(spec, k)):
            return Won(lambda: machine)
        return self.table(spec, k)

    def knowledge(self, spec: Specification, k: int) -> Transducer | None:
        return None if self.is_spent else by_knowledge(spec, k)

    def table(
        self,
        spec: Specification,
        k: int,
        environments: Callable[[Hierarchy], Sequence[Inputs]] | None = None,
    ) -> Won | Lost | None:
        """The table engine's game, against any inputs or else against those of `environments`."""
        from .._automaton.tuning import BYTES_PER_EDGE
        from .._engines.table.hierarchy import Hierarchy
        from .._engines.table.splits import Refutations

        problem = Problem(spec, k, memory=self._share * BYTES_PER_EDGE)
        found = Refutations(spec, k)
        # A checked strategy may refute other splits of the registers too, which saves their games.
        checking = self._checking or len(list(found.open_splits())) > 1
        for split in found.open_splits():
            if self.is_spent:
                return None
            self._charge(budgets.SETTING_UP + budgets.PER_TRANSITION * len(spec.transitions))
            hierarchy = Hierarchy(problem, Log(), split)
            automata = self._automata(hierarchy, environments and environments(hierarchy))
            outcomes = (self._play(hierarchy, built, k, checking) for built in automata)
            outcome = next(filter(None, outcomes), None)
            if isinstance(outcome, Won | Lost):
                return outcome
            if outcome:
                found.add(outcome)
        if not found.is_complete:
            return None
        return Lost(found.first.play, found.used, found.for_every_k, found.first.play_with)

    def _automata(
        self, hierarchy: Hierarchy, environments: Sequence[Inputs] | None
    ) -> Iterator[Built]:
        from .._automaton.reduce import shrink
        from .._automaton.views import Form, View

        k, view = hierarchy.k, View(Form.SORTED)
        climbs = [hierarchy.restricted(k, view, shrink, [inputs]) for inputs in environments or ()]
        for climb in [hierarchy.climb(k, view, shrink)] if environments is None else climbs:
            spent = self._share
            with contextlib.suppress(MemoryError, OutOfBudget):
                for built in climb if not self.is_spent else ():
                    edges = hierarchy.most_edges - built.alphabet.budget.left
                    self._charge(budgets.SETTING_UP + edges)
                    spent = 0
                    yield built
                    if self.is_spent:
                        return
            self._charge(spent)

    def _play(
        self, hierarchy: Hierarchy, built: Built, k: int, checking: bool
    ) -> Won | Lost | Refuted | None:
        from .._engines.table.built import Confirming, Refuting
        from .._engines.table.decide import winning_transducer
        from .._engines.table.explain import Refuted
        from .._game.play import play

        game = play(built.automaton, self._share // budgets.PER_GAME_STEP)
        self._charge(self._share if game is None else budgets.PER_POSITION * game.positions)
        if game is None or not isinstance(built, Confirming if game.won else Refuting):
            return None

        def machine() -> Transducer | None:
            # Its states also remember the order of its registers.
            rows = sum(map(len, game.system_strategy().states)) * math.factorial(k)
            referee = silent_referee(hierarchy.spec, k)
            return (
                winning_transducer(referee, hierarchy, built, game)
                if rows <= budgets.MACHINE_ROWS
                else None
            )

        if game.won:
            return Won(machine)
        if not checking:
            return Lost(lambda: None, None, lambda: False)
        try:
            return Refuted(hierarchy, built, game, budgets.CHECK_STEPS)
        except OutOfBudget:
            self._charge(budgets.CHECK_STEPS)
            return None

    def _symbolic(self, spec: Specification) -> Won | Lost | None:
        from .._check.boolean.environment import defeats
        from .._engines.symbolic.explain import losing_play
        from .._engines.symbolic.solve import solved

        try:
            found = solved(spec, Log(), budgets.ARENA_NODES)
        except (OutOfBudget, InputError):
            self._charge(budgets.ARENA_NODES // budgets.NODES_PER_STEP)
            return None
        self._charge(budgets.SETTING_UP + found.arena.space.spent // budgets.NODES_PER_STEP)
        self._charge(budgets.PER_WIDE_TRANSITION * len(spec.written.transitions))

        @functools.cache
        def machine() -> Transducer | None:
            with contextlib.suppress(OutOfBudget):
                made = found.transducer(Log(), budgets.MACHINE_ROWS)
                if found.winner.is_system:
                    silent_referee(spec, 0).vouch(made)
                elif not defeats(spec, made):
                    raise InternalError("the environment's strategy does not pass its check")
                return made
            return None

        def play_with(ranks: Sequence[int] = ()) -> Counterexample | None:
            return losing_play(spec, strategy, ranks) if (strategy := machine()) else None

        if found.winner.is_system:
            return Won(machine)
        return Lost(play_with, None, lambda: True, play_with)


def _is_wide(spec: Specification) -> bool:
    if spec.is_deferred:
        return True
    guards = {id(t.guard): t.guard for t in spec.transitions}.values()
    bits = {s for guard in guards for s in leaves(guard) if isinstance(s, Signal)}
    return len(bits) > budgets.TABLE_BITS
