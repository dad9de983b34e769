"""The valuations of the input or output signals, with one for all that no guard tells apart."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from ..._base.budget import OutOfBudget
from ..._logic.bdd import Bdd
from ..._logic.finite import among
from ..._logic.formula import Finite, Formula, Leaf, Not, Signal
from ..._model.interface import Port, Variable
from . import tuning


class Condition(NamedTuple):
    """Something that a guard may ask of one signal, word or range."""

    formula: Formula
    valuations: int
    """A bit mask of those in which it holds."""


class Valuations:
    """The first has every variable at its default."""

    def __init__(self, variables: Iterable[Variable], bdd: Bdd, guards: Sequence[int]) -> None:
        read = {bdd.leaves[level] for level in bdd.support(guards)}
        self._variables = [
            v for v in variables if not isinstance(v, Port) and not read.isdisjoint(_bits(v))
        ]
        self._classes = [_classes(variable, bdd, guards) for variable in self._variables]
        if math.prod(map(len, self._classes)) > tuning.MOST_VALUATIONS:
            raise OutOfBudget
        choices = itertools.product(*(range(len(classes)) for classes in self._classes))
        self._choices = sorted(choices, key=lambda choice: sum(map(bool, choice)))
        self.values: list[dict[Leaf, bool]] = [{} for _ in self._choices]
        for values, choice in zip(self.values, self._choices, strict=True):
            for variable, classes, n in zip(self._variables, self._classes, choice, strict=True):
                values |= _spelt(variable, classes[n][0])
        self.true = [
            tuple(bit.name for bit, true in values.items() if true and isinstance(bit, Signal))
            for values in self.values
        ]

    def __len__(self) -> int:
        return len(self.values)

    def pinning(self, valuation: int) -> tuple[Condition, ...]:
        """Conditions that together single out one valuation."""
        holding = (each for each in self.conditions if each.valuations >> valuation & 1)
        return tuple(holding)

    @cached_property
    def conditions(self) -> list[Condition]:
        return list(self._conditions())

    def _conditions(self) -> Iterator[Condition]:
        """That a variable is in one class, or is not, or is in the classes on one side of one."""
        for place, (variable, classes) in enumerate(
            zip(self._variables, self._classes, strict=True)
        ):
            every = range(len(classes))
            sets: list[Sequence[int]] = [(n,) for n in every]
            sets += [tuple(other for other in every if other != n) for n in every]
            if isinstance(variable, Finite) and isinstance(variable.values, range):
                sets += [tuple(side) for n in every for side in (every[:n], every[n:])]
            for allowed in dict.fromkeys(s for s in sets if 0 < len(s) < len(classes)):
                indices = [index for n in allowed for index in classes[n]]
                if isinstance(variable, Finite):
                    formula = among(variable, indices)
                else:
                    formula = variable if indices == [1] else Not(variable)
                numbers = (n for n, choice in enumerate(self._choices) if choice[place] in allowed)
                yield Condition(formula, sum(1 << n for n in numbers))


def _bits(variable: Signal | Finite) -> list[Signal]:
    return [variable] if isinstance(variable, Signal) else [*map(Signal, variable.bits)]


def _spelt(variable: Signal | Finite, index: int) -> dict[Leaf, bool]:
    true = variable.encode(index) if isinstance(variable, Finite) else (variable.name,) * index
    return {bit: bit.name in true for bit in _bits(variable)}


def _classes(variable: Signal | Finite, bdd: Bdd, guards: Sequence[int]) -> list[list[int]]:
    """The indices of its values, grouped by what they leave of the guards."""
    count = len(variable.values) if isinstance(variable, Finite) else 2
    if count > tuning.MOST_VALUATIONS:
        raise OutOfBudget
    classes: dict[tuple[int, ...], list[int]] = {}
    for index in range(count):
        values = _spelt(variable, index)
        classes.setdefault(tuple([bdd.assign(g, values) for g in guards]), []).append(index)
    return list(classes.values())
