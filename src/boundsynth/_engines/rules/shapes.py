"""Which templates are worth trying."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator

from ..._model.interface import Model
from ..._search.problem import Problem
from . import tuning
from .control import states_for_control
from .questions import Freedom
from .template import Shape


def useful_registers(problem: Problem) -> int:
    """More registers than these would only slow the solver."""
    if not problem.spec.reads_data:
        return 0
    enough = max(len(problem.spec.registers) + tuning.SPARE_REGISTERS, tuning.USUAL_REGISTERS)
    return min(problem.k, enough, tuning.MOST_REGISTERS)


def sizes_of(problem: Problem) -> range:
    least = max(states_for_control(problem), problem.least_states)
    return range(least, min(problem.max_states or tuning.MOST_STATES, tuning.MOST_STATES) + 1)


def shapes_of(model: Model, ks: Iterable[int], sizes: Iterable[int]) -> Iterator[Shape]:
    for k, size, lines, freedom in itertools.product(ks, sizes, tuning.LINES, Freedom):
        same_as_full = lines == 1 and (model == "store" or not k)
        if size <= tuning.MOST_STATES and (freedom is Freedom.FULL or not same_as_full):
            yield Shape(model, k, size, lines, freedom)


def has_room(lines: int, shape: Shape) -> bool:
    """Whether it is needed for programs with fewer lines: the other states take one each."""
    most = lines - shape.states
    return most > 0 and shape.lines <= next((n for n in tuning.LINES if n >= most), most)
