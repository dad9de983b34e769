"""The answers that a machine can give in a round, numbered so that a set of them is a bit mask.

An answer is a valuation of the output signals, and a source for each output port. A guard is then
evaluated for all answers at once.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import cache

from ..._base.budget import OutOfBudget
from ..._logic.formula import Leaf
from . import tuning
from .signals import Valuations
from .values import Slots


class Answers:
    """The number of an answer has a digit for each port, and the valuation as its highest."""

    def __init__(self, signals: Valuations, sources: Mapping[str, Slots]) -> None:
        """`sources` has the slots that each port may show, its default first."""
        self.sources, self._signals = sources, signals
        self._weights, weight = {}, 1
        for port, slots in sources.items():
            self._weights[port], weight = weight, weight * len(slots)
        self._each = weight
        """How many answers have one valuation."""
        self._count = weight * len(signals)
        if math.prod(map(len, sources.values())) * len(signals) > tuning.MOST_ANSWERS:
            raise OutOfBudget
        self.every = (1 << self._count) - 1
        self.showing, self.setting = cache(self._showing), cache(self._setting)

    def _showing(self, port: str, slot: int) -> int:
        weight, slots = self._weights[port], self.sources[port]
        mask, period = (1 << weight) - 1 << weight * slots.index(slot), weight * len(slots)
        while period < self._count:
            mask, period = mask | mask << period, 2 * period
        return mask & self.every

    def _setting(self, bit: Leaf) -> int:
        return sum(self.valued(n) for n, values in enumerate(self._signals.values) if values[bit])

    def valued(self, valuation: int) -> int:
        return (1 << self._each) - 1 << self._each * valuation

    def valuation(self, answer: int) -> int:
        return answer // self._each

    def shown(self, answer: int, port: str) -> int:
        slots = self.sources[port]
        return slots[answer // self._weights[port] % len(slots)]

    def number(self, valuation: int, shown: Sequence[int]) -> int:
        digits = zip(self.sources.items(), shown, strict=True)
        return valuation * self._each + sum(
            slots.index(slot) * self._weights[port] for (port, slots), slot in digits
        )
