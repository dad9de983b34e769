"""Quick answers about variants of a specification, all from one budget of steps.

A step is about an edge of an automaton. Whatever does not fit is left unknown.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .._base.budget import OutOfBudget
from .._base.errors import InputError, InternalError
from .._check.counterexample import Counterexample
from .._logic.formula import Signal, leaves
from .._model.specification import Specification
from .._model.transducer import Transducer
from .._runtime.log import Log
from .._search.problem import Problem
from .machines import shadowed, silent_referee

if TYPE_CHECKING:
    from .._automaton.views import Inputs
    from .._engines.table.built import Built
    from .._engines.table.hierarchy import Hierarchy

_ONE_AUTOMATON = 150_000
_EDGES_A_GAME_STEP = 4
_EDGES_A_POSITION = 100
_ONE_CHECK = 300_000
_SETTING_UP = 1500
_A_SHADOW = 10_000
_A_WIDE_TRANSITION = 200
_NODES_A_STEP = 4
_ONE_ARENA = 1_000_000
_MACHINE_EDGES = 1000
_MACHINE_ROWS = 1000
_FEW_BITS = 10


@dataclass(frozen=True)
class Lost:
    """No transducer exists."""

    play: Callable[[], Counterexample | None]
    """It is given only once the environment's strategy has passed its check."""
    used: frozenset[int] | None
    """If known: the indices of the transitions that the environment needs."""
    every_k: Callable[[], bool]


@dataclass(frozen=True)
class Won:
    """A transducer exists."""

    machine: Callable[[], Transducer | None]
    """A checked one, unless it would be large."""


def least_k(spec: Specification) -> int:
    return int(spec.model == "store" and spec.output_reader is not None)


class Games:
    def __init__(self, steps: int) -> None:
        self.left, self._share = steps, min(steps, _ONE_AUTOMATON)

    def outcome(self, spec: Specification, k: int) -> Won | Lost | None:
        """More registers never hurt, so the cheap game with the fewest is played first."""
        if self.left <= 0:
            return None
        if not spec.reads_data:
            return self._symbolic(spec) if _is_wide(spec) else self.table(spec, 0)
        if least_k(spec) + 1 < k and isinstance(won := self.table(spec, least_k(spec)), Won):
            return won
        if lost := self.table(spec, k, lambda hierarchy: hierarchy.against_registers(k)):
            return lost
        if k + len(spec.input_ports) > 3 and (machine := self.shadow(spec, k)):
            return Won(lambda: machine)
        return self.table(spec, k)

    def shadow(self, spec: Specification, k: int) -> Transducer | None:
        if self.left <= 0:
            return None
        self.left -= _A_SHADOW
        return shadowed(spec, k)

    def table(
        self,
        spec: Specification,
        k: int,
        environments: Callable[[Hierarchy], Sequence[Inputs]] | None = None,
    ) -> Won | Lost | None:
        """The table engine's game, against any inputs or else against those of `environments`."""
        from .._automaton.costs import BYTES_PER_EDGE
        from .._engines.table.hierarchy import Hierarchy

        if self.left <= 0:
            return None
        self.left -= _SETTING_UP + 10 * len(spec.transitions)
        hierarchy = Hierarchy(Problem(spec, k, memory=self._share * BYTES_PER_EDGE), Log())
        for built in self._automata(hierarchy, environments and environments(hierarchy)):
            if outcome := self._play(hierarchy, built, k):
                return outcome
        return None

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
                for built in climb if self.left > 0 else ():
                    self.left -= _SETTING_UP + int(
                        hierarchy.most_edges - built.alphabet.budget.left
                    )
                    spent = 0
                    yield built
                    if self.left <= 0:
                        return
            self.left -= spent

    def _play(self, hierarchy: Hierarchy, built: Built, k: int) -> Won | Lost | None:
        from .._engines.table.built import Confirming, Refuting
        from .._engines.table.decide import winning_transducer
        from .._engines.table.explain import Refuted
        from .._game.play import play

        game = play(built.automaton, self._share // _EDGES_A_GAME_STEP)
        self.left -= self._share if game is None else _EDGES_A_POSITION * game.positions
        if game is None or not isinstance(built, Confirming if game.won else Refuting):
            return None

        def machine() -> Transducer | None:
            # Its states also remember the order of its registers.
            rows = sum(map(len, game.system_strategy().states)) * math.factorial(k)
            referee = silent_referee(hierarchy.spec, k)
            return (
                winning_transducer(referee, hierarchy, built, game)
                if rows <= _MACHINE_ROWS
                else None
            )

        if game.won:
            return Won(machine)
        try:
            refuted = Refuted(hierarchy, built, game, k, _ONE_CHECK)
        except OutOfBudget:
            self.left -= _ONE_CHECK
            return None
        self.left -= 5 * sum(len(c.onwards) for state in refuted.strategy.states for c in state)
        return Lost(refuted.play, refuted.used, refuted.for_every_k)

    def _symbolic(self, spec: Specification) -> Won | Lost | None:
        from .._check.boolean.environment import defeats
        from .._engines.symbolic.explain import explained
        from .._engines.symbolic.solve import solved

        try:
            found = solved(spec, Log(), _ONE_ARENA)
        except (OutOfBudget, InputError):
            self.left -= _ONE_ARENA // _NODES_A_STEP
            return None
        self.left -= _SETTING_UP + found.arena.space.spent // _NODES_A_STEP
        self.left -= _A_WIDE_TRANSITION * len(spec.written.transitions)

        def machine() -> Transducer | None:
            with contextlib.suppress(OutOfBudget):
                made = found.transducer(Log(), _MACHINE_EDGES)
                if found.winner.is_system:
                    silent_referee(spec, 0).vouch(made)
                elif not defeats(spec, made):
                    raise InternalError("the environment's strategy does not pass its check")
                return made
            return None

        def play() -> Counterexample | None:
            return explained(spec, strategy).play if (strategy := machine()) else None

        return Won(machine) if found.winner.is_system else Lost(play, None, lambda: True)


def _is_wide(spec: Specification) -> bool:
    if spec.is_deferred:
        return True
    guards = {id(t.guard): t.guard for t in spec.transitions}.values()
    return len({s for guard in guards for s in leaves(guard) if isinstance(s, Signal)}) > _FEW_BITS
