"""Which games are played: the cheapest that may give a correct machine come first."""

from __future__ import annotations

import bisect
import contextlib
import itertools
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

from ..._base.budget import Budget, OutOfBudget
from ..._base.switches import Switches
from ..._check.checker import evidence
from ..._check.runs import Run
from ..._model.datatypes import Typing
from ..._model.interface import Model
from ..._model.specification import Specification
from ..._model.transducer import Transducer
from . import tuning
from .arena import Arena, Numbers
from .capacities import Capacities
from .game import Game, Ties
from .memory import Memory
from .places import Places
from .program import programs
from .program.extraction import decision_lists
from .program.form import Program
from .values import Restriction, is_unordered


class Solution(NamedTuple):
    machine: Transducer
    """It assigns, and a draft of it has passed the checker."""
    typing: Typing
    registers: Numbers
    """How many it has of each of those data types."""


def restrictions(spec: Specification) -> list[Restriction]:
    """The strongest first. A value that is only compared for equality, and may be shown, is often
    a payload: a machine that is right for fresh ones is right for all. Likewise, one that is right
    for different values of an order is often right for ties too.
    """
    payloads, ordered = list[frozenset[str]](), set[str]()
    for each in spec.written_typing.types:
        inputs = frozenset(each.members).intersection(spec.input_ports)
        if not is_unordered(each):
            ordered |= inputs
        elif not set(each.members).isdisjoint(spec.output_ports):
            payloads.append(inputs)
    every = frozenset[str]().union(*payloads)
    fresh = (every | ordered, every, *(every - ports for ports in payloads), frozenset[str]())
    return [*(Restriction(ports, True) for ports in dict.fromkeys(fresh)), Restriction()]


class Search:
    def __init__(self, spec: Specification, switches: Switches, budget: Budget) -> None:
        self.spec = replace(spec, model="assign") if spec.model == "store" else spec
        self.budget, self._switches = budget, switches
        self.places = Places(self.spec)
        self.memory = lru_cache(len(tuning.COUNTER_BOUNDS))(self._memory)

    def _memory(self, model: Model, restriction: Restriction, bound: int | None) -> Memory:
        typing = self.spec.written_typing if model == "typed" else self.spec.typing
        return Memory(Arena(self.places, typing, restriction, bound, self.budget))

    def solution(self, most: int, steps: float, shortening: float) -> Solution | None:
        """A machine with at most `most` registers of each data type, if `steps` are enough for the
        games. It keeps to the vocabulary of the file if it can, whatever the model allows.
        """
        spec, end = self.spec, self.budget.spent + steps
        typings: dict[Model, Typing] = {"typed": spec.written_typing}
        if _vocabulary(spec.typing) != _vocabulary(spec.written_typing):
            typings[spec.model] = spec.typing
        for model, typing in typings.items():
            ways = list(Ties) if all(map(is_unordered, typing.types)) else [Ties.ALL]
            for restriction, ties in itertools.product(restrictions(spec), ways):
                if ties is not Ties.ALL and restriction.fresh.issuperset(spec.input_ports):
                    continue  # There are no ties.
                # What cannot be won against a restricted environment is no easier against another.
                if (game := self._won(model, restriction, ties, most, end)) is None:
                    break
                if (program := self._program(game, shortening)) is not None:
                    machine = decision_lists(spec, program).transducer()
                    return Solution(machine, typing, game.used())
        return None

    def _won(
        self, model: Model, restriction: Restriction, ties: Ties, most: int, end: float
    ) -> Game | None:
        """Each bound on rejecting steps gets an allowance in turn, and the allowances grow."""
        bounds = list(tuning.COUNTER_BOUNDS[: None if self.places.counts else 1])
        for allowance in _allowances(len(bounds)):
            for bound in list(bounds):
                if (left := end - self.budget.spent) <= 0:
                    return None
                self.budget.left = min(allowance / 2 ** bounds.index(bound), left)
                with contextlib.suppress(OutOfBudget):
                    memory = self.memory(model, restriction, bound)
                    if game := Capacities(memory, most, ties).won_game():
                        return game
                    # A lower bound is harder still. A higher one helps only if runs were counted.
                    counted = memory.arena.has_counted
                    bounds = [other for other in bounds if other > bound and counted]
                    if not bounds:
                        return None
        return None

    def _program(self, game: Game, steps: float) -> Program | None:
        """The shortest that the checker passes. None if the game left out inputs that matter."""
        steps, self.budget.left = steps + 2 * self.budget.spent, float("inf")
        versions = programs(game, partial(self._passes, steps=tuning.CHECKER_STEPS), steps)
        self.budget.left = float("inf")
        if not versions or self._passes(versions[-1]):
            return versions[-1] if versions else None
        if not self._passes(versions[0]):
            return None
        return versions[bisect.bisect(versions, False, 1, key=lambda p: not self._passes(p)) - 1]

    def _passes(self, program: Program, steps: float = tuning.LAST_CHECKER_STEPS) -> bool:
        draft = decision_lists(self.spec, program).draft()
        try:
            found = evidence(self.spec, draft, self._switches, steps)
        except OutOfBudget:
            self.budget.spend(steps * tuning.STEPS_PER_CHECKER_STEP)
            return False
        self.budget.spend(found.spent * tuning.STEPS_PER_CHECKER_STEP)
        return not isinstance(found, Run)


def _vocabulary(typing: Typing) -> list[tuple[set[str], set[str]]]:
    return [(set(each.predicates), set(each.constants)) for each in typing.types]


def _allowances(bounds: int) -> Iterator[float]:
    allowance = tuning.FIRST_ALLOWANCE if bounds > 1 else tuning.FINDING_STEPS
    while allowance <= tuning.FINDING_STEPS:
        yield allowance
        allowance *= 4
