"""Many templates at once, since nobody knows which has a program, or which will say so soonest."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable

from . import tuning
from .attempt import Attempt, Verifier
from .programs import Program
from .samples import Sample
from .template import Shape


def _within(small: Shape, large: Shape) -> bool:
    """Whether every program of one shape is one of the other."""
    return (
        small.states <= large.states
        and small.lines <= large.lines
        and small.freedom <= large.freedom
        and small.registers <= large.registers
        and small.model == large.model
    )


class Portfolio:
    """As in Levin's search, a shape gets less time the more open shapes lie within it, and the
    more states it has beyond the fewest.
    """

    def __init__(self, verifier: Verifier, shapes: Iterable[Shape]) -> None:
        self.verifier = verifier
        self.open = list(shapes)
        self._attempts: dict[Shape, Attempt] = {}
        self._spent = dict.fromkeys(self.open, 0)
        self._learnt: dict[Shape, list[Sample]] = {}
        self._weights: dict[Shape, float] = {}
        self._fewest = min((shape.states for shape in self.open), default=1)
        self.keep(lambda _: True)

    def keep(self, wanted: Callable[[Shape], bool]) -> None:
        self.open = list(filter(wanted, self.open))
        self._attempts = {s: attempt for s, attempt in self._attempts.items() if s in self.open}
        self._weights = {}
        for _, group in itertools.groupby(self.open, lambda shape: shape[:2]):
            alike = list(group)
            for shape in alike:
                below = sum(_within(other, shape) for other in alike)
                spare = shape.states - self._fewest
                self._weights[shape] = below**tuning.NESTING_EXPONENT * (1 + spare)

    def turn(self, lines: int | None = None) -> tuple[Attempt, Program] | None:
        """One slice of work on the most promising shape. `lines` bounds the whole program."""
        verifier = self.verifier
        ahead = 2 * tuning.SLICE_STEPS  # Or every shape would get a first turn, however unlikely.
        shape = min(self.open, key=lambda s: (self._spent[s] + ahead) * self._weights[s])
        if shape not in self._attempts:
            below = (samples for other, samples in self._learnt.items() if _within(other, shape))
            known = max(below, key=len, default=[])
            self._attempts[shape] = Attempt(verifier, shape, known)
        attempt, started = self._attempts[shape], verifier.steps
        program = attempt.advance(started + tuning.SLICE_STEPS, attempt.at_most(lines))
        self._spent[shape] += verifier.steps - started
        if attempt.hopeless:
            self._learnt[shape] = attempt.learnt
            self.keep(lambda other: not _within(other, shape))
        return (attempt, program) if program else None
