"""Bounds on work. They count things and never seconds, so every run stops at the same place."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias, TypeVar

Result = TypeVar("Result")
Unit: TypeAlias = Literal["steps", "edges", "conflicts"]

_OPTIONAL_SHARE = 8
"""An optional stage gets at most one part in this many, since several may come before one that
cannot be done without."""


class OutOfBudget(Exception):
    """Some work would pass the bound that was set for it. Nothing is proved."""

    def __init__(self, unit: Unit = "steps") -> None:
        super().__init__(unit)
        self.unit = unit


@dataclass
class Budget:
    left: float = math.inf
    unit: Unit = "steps"
    spent: float = 0

    def afford(self, amount: float) -> None:
        """Raises OutOfBudget unless that much is left. It is for memory that is given back."""
        if amount > self.left:
            raise OutOfBudget(self.unit)

    def spend(self, amount: float = 1) -> None:
        """Raises OutOfBudget if that overdraws the budget, which then stays overdrawn."""
        self.left -= amount
        self.spent += amount
        if self.left < 0:
            raise OutOfBudget(self.unit)

    def attempt(self, stage: Callable[[Budget], Result], most: float) -> Result | None:
        """Runs a stage that can be done without. None if its share was not enough."""
        allowed = min(most, self.left // _OPTIONAL_SHARE if self.left < math.inf else most)
        own = Budget(allowed, self.unit)
        try:
            return stage(own)
        except OutOfBudget:
            return None
        finally:
            self.spend(allowed - max(own.left, 0))
