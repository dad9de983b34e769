"""Sums of products from decision diagrams (Minato, 1992), within a bound on the effort."""

from __future__ import annotations

from typing import TypeAlias

from .._base.budget import OutOfBudget
from .bdd import Bdd

Cube: TypeAlias = tuple[tuple[int, bool], ...]
"""Some levels of a diagram, from the top, each with its value."""


def cubes(bdd: Bdd, f: int, limit: int, care: int = 1) -> list[Cube]:
    """Irredundant prime cubes whose union is `f` within `care`. Raises OutOfBudget past `limit`."""
    known: dict[tuple[int, int], tuple[list[Cube], int]] = {}

    def cover(lower: int, upper: int) -> tuple[list[Cube], int]:
        """Cubes that cover `lower` and stay inside `upper`, and their union."""
        if lower == 0:
            return [], 0
        if upper == 1:
            return [()], 1
        if (lower, upper) not in known:
            level = min(bdd.nodes[lower][0], bdd.nodes[upper][0])
            lower0, lower1 = bdd.branches(lower, level)
            upper0, upper1 = bdd.branches(upper, level)
            low, union0 = cover(bdd.without(lower0, upper1), upper0)
            high, union1 = cover(bdd.without(lower1, upper0), upper1)
            left = bdd.either(bdd.without(lower0, union0), bdd.without(lower1, union1))
            free, union = cover(left, bdd.both(upper0, upper1))
            if len(low) + len(high) + len(free) > limit:
                raise OutOfBudget
            found = [((level, True), *c) for c in high] + [((level, False), *c) for c in low]
            whole = bdd.node(level, bdd.either(union0, union), bdd.either(union1, union))
            known[lower, upper] = found + free, whole
        return known[lower, upper]

    return cover(bdd.both(f, care), bdd.ite(care, f, 1))[0]
