"""Short guards from a table.

A decision tree picks a behaviour for every test, reachable or not, so the guards of a state
split all cases among them. They are then shortened only where no real values can tell.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache

from ...._automaton.vocabulary import Test, Vocabulary
from ...._guards import guards_for
from ...._logic.bdd import Bdd
from ...._logic.formula import Formula
from ...._model.interface import Connected
from .table import Choices


def guards_of(
    choices: Choices,
    vocabulary: Vocabulary,
    bdd: Bdd,
    regions: Sequence[int],
    owner: Connected,
) -> dict[int, Formula]:
    """Each behaviour's guard, false if it is not needed. `regions` has each class of inputs."""
    fits = [0] * len(choices.behaviours)
    for inputs, region in enumerate(regions):
        for behaviours, tests in _decide(choices.rows[inputs], vocabulary, bdd):
            for index in behaviours:
                fits[index] = bdd.either(fits[index], bdd.both(region, tests))
    return dict(enumerate(guards_for(bdd, fits, vocabulary.domain, owner)))


def _decide(rows: dict[Test, int], vocabulary: Vocabulary, bdd: Bdd) -> list[tuple[list[int], int]]:
    """The leaves of a greedy decision tree: the behaviours that will do, and the path."""

    def columns(masks: Iterable[int], width: int) -> list[int]:
        return [
            sum((mask >> bit & 1) << row for row, mask in enumerate(masks)) for bit in range(width)
        ]

    true = columns(rows.keys(), len(vocabulary.atoms))
    will_do = columns(rows.values(), max(rows.values()).bit_length())

    @cache
    def cost(part: int) -> tuple[int, int]:
        """How many behaviours some rows need, and how many rows the best of them misses."""
        left = [part]
        while left[-1]:
            left.append(min((left[-1] & ~covered for covered in will_do), key=int.bit_count))
        return len(left) - 1, left[1].bit_count()

    def price(part: int, bit: int) -> tuple[int, int, bool]:
        yes, no = cost(part & true[bit]), cost(part & ~true[bit])
        return yes[0] + no[0], yes[1] + no[1], vocabulary.atoms[bit].predicate == "="

    leaves = []
    pending = [((1 << len(rows)) - 1, 1)]
    while pending:
        part, path = pending.pop()
        if behaviours := [b for b, covered in enumerate(will_do) if not part & ~covered]:
            leaves.append((behaviours, path))
            continue
        splitting = (bit for bit, holds in enumerate(true) if part & holds and part & ~holds)
        _, bit = min((price(part, bit), bit) for bit in splitting)
        for value, side in ((True, part & true[bit]), (False, part & ~true[bit])):
            pending.append((side, bdd.both(path, bdd.literal(vocabulary.atoms[bit], value))))
    return leaves
