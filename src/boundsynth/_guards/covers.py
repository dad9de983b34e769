"""A short formula between two diagrams: greedy prime covers over topics, then factoring."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from .._logic.formula import FALSE, TRUE, Formula, conjoin, disjoin, weight
from .topics import Space

Cube: TypeAlias = dict[int, int]
"""For some topics, by their index, a bit mask of the values that are allowed."""

_LIMITS = (6, 48)
"""The cubes that a cover may have. A formula and its negation take turns at each, so that a long
cover is not finished when the other is short. Past the last, a case split is shorter to find."""


def shortest_formula(space: Space, needed: int, banned: int) -> tuple[Formula, int]:
    """A formula that holds on all of `needed` and on none of `banned`, and its diagram."""
    return _covered(space, needed, banned, _LIMITS) or _split(space, needed, banned)


def small_formula(space: Space, needed: int, banned: int) -> Formula | None:
    """As `shortest_formula`, but it gives up early where every cover is long."""
    found = _covered(space, needed, banned, _LIMITS[:1])
    return found[0] if found else None


def _covered(
    space: Space, needed: int, banned: int, limits: Sequence[int]
) -> tuple[Formula, int] | None:
    if not needed or not banned:
        return (TRUE, 1) if needed else (FALSE, 0)
    bdd = space.bdd
    for limit in limits:
        found = []
        for negated, (on, off) in enumerate(((needed, banned), (banned, needed))):
            for cover in _covers(space, on, off, limit):
                union = bdd.any_of(_diagram(space, cube) for cube in cover)
                formula = _factored(space, cover, bool(negated))
                found.append((formula, bdd.negate(union) if negated else union))
        if found:
            return min(found, key=lambda candidate: weight(candidate[0]))
    return None


def _split(space: Space, needed: int, banned: int) -> tuple[Formula, int]:
    """Where no cover is small, a case for each value of the first topic."""
    index = min(space.branches(f)[0] for f in (needed, banned))
    topic, bdd = space.topics[index], space.bdd
    cases: dict[tuple[int, int], int] = {}
    for value, example in enumerate(topic.examples):
        left = (bdd.assign(needed, example), bdd.assign(banned, example))
        cases[left] = cases.get(left, 0) | 1 << value
    parts = [(mask, *shortest_formula(space, *left)) for left, mask in cases.items() if left[0]]
    return (
        disjoin(conjoin([topic.says(mask), formula]) for mask, formula, _ in parts),
        bdd.any_of(bdd.both(space.region(index, mask), f) for mask, _, f in parts),
    )


def _diagram(space: Space, cube: Cube) -> int:
    return space.bdd.all_of(space.region(*pair) for pair in cube.items())


def _meets(space: Space, f: int, cube: Cube) -> bool:
    seen, pending = {0, f}, [f] if f else []
    while pending:
        if (g := pending.pop()) == 1:
            return True
        index, children = space.branches(g)
        mask = cube.get(index, -1)
        for value, child in enumerate(children):
            if mask >> value & 1 and child not in seen:
                seen.add(child)
                pending.append(child)
    return False


def _covers(space: Space, on: int, off: int, limit: int) -> Iterator[list[Cube]]:
    """Irredundant covers within the limit. A small one is tried again in the other order."""
    for backwards in (True, False):
        cover, left = list[Cube](), on
        while left and len(cover) <= limit:
            cover.append(_prime(space, _path(space, left), off, backwards))
            left = space.bdd.without(left, _diagram(space, cover[-1]))
        if left:
            return
        yield _trimmed(space, cover, on)
        if limit > _LIMITS[0] or sum(map(len, cover)) == 1:
            return


def _path(space: Space, f: int) -> Cube:
    cube = {}
    while f > 1:
        index, children = space.branches(f)
        f = 1 if 1 in children else next(filter(None, children))
        cube[index] = 1 << children.index(f)
    return cube


def _prime(space: Space, cube: Cube, off: int, backwards: bool) -> Cube:
    """Drop whole topics, and then allow more values of the others, while `off` is not met."""
    for index in sorted(cube, reverse=backwards):
        mask = cube.pop(index)
        if _meets(space, off, cube):
            cube[index] = mask
    for index in list(cube):
        values = len(space.topics[index].regions)
        for value in range(values if values > 2 else 0):
            if not cube[index] >> value & 1 and not _meets(space, off, cube | {index: 1 << value}):
                cube[index] |= 1 << value
    return cube


def _trimmed(space: Space, cover: list[Cube], on: int) -> list[Cube]:
    """Without the cubes that the others cover, and without values that only add to the text."""
    bdd, kept = space.bdd, sorted(cover, key=len)
    for cube in kept[::-1]:
        others = [other for other in kept if other is not cube]
        own = bdd.without(on, bdd.any_of(_diagram(space, other) for other in others))
        if not _meets(space, own, cube):
            kept = others
            continue
        for index, mask in cube.items():
            topic = space.topics[index]
            if mask & mask - 1:
                single = (1 << value for value in range(mask.bit_length()) if mask >> value & 1)
                used = sum(bit for bit in single if _meets(space, own, cube | {index: bit}))
                if weight(topic.says(used)) <= weight(topic.says(mask)):
                    cube[index] = used
    return kept


def _factored(space: Space, cover: Sequence[Cube], negated: bool) -> Formula:
    """The union of the cubes or its negation, with a shared condition written only once."""
    both, either = (disjoin, conjoin) if negated else (conjoin, disjoin)

    def says(index: int, mask: int) -> Formula:
        topic = space.topics[index]
        return topic.says(topic.full - mask if negated else mask)

    def written(cubes: Sequence[Cube]) -> Formula:
        if not all(cubes):
            return both([])
        if not cubes:
            return either([])
        counts = Counter(pair for cube in cubes for pair in cube.items())
        index, mask = min(counts, key=lambda pair: (-counts[pair], pair))
        inside = [
            {n: m for n, m in cube.items() if n != index}
            for cube in cubes
            if cube.get(index) == mask
        ]
        rest = [cube for cube in cubes if cube.get(index) != mask]
        return either([both([says(index, mask), written(inside)]), written(rest)])

    return written(cover)
