"""Partial knowledge of some values: only what has been assumed of them, and what follows.

A type says everything about its values, and eight values have millions of types. Facts say as
little as they can. They err in one direction only: what they call impossible is impossible, and
what they call true is true, but they may fail to see a contradiction.

Values are numbered *points*. The domain's constants come first, in its own order of them.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple, Protocol, Self, TypeAlias

from ._builtin.equality import Equality
from ._builtin.order import Order
from ._protocol import Domain, Value
from ._sum import Sum

Points: TypeAlias = tuple[int, ...]
Fact: TypeAlias = tuple[str, Points, bool]
"""The arguments of `Facts.assume`."""


class Facts(Protocol):
    """Immutable and hashable."""

    @property
    def size(self) -> int:
        """The number of points."""

    def grown(self, count: int) -> Self:
        """With more points, of which nothing is known."""

    def truth(self, predicate: str, points: Points) -> bool | None:
        """None if it is not known."""

    def assume(self, predicate: str, points: Points, value: bool) -> Self | None:
        """With one more fact, or None if that is a contradiction."""

    def same(self, point: int) -> int:
        """The first point that is known to hold the very same value."""

    def project(self, points: Sequence[int]) -> Self:
        """What is known of some points, renumbered. They start with all the constants."""

    def listed(self, count: int) -> Iterable[Fact]:
        """All that is known of the first `count` points, in a fixed order. Knowing more only adds
        to the list, so one list that includes another implies it.
        """

    def shared(self, other: Self) -> Self:
        """The facts that both have. Both have the same points."""

    def implies(self, other: Self) -> bool:
        """Whether all of the other's facts are among these. Both have the same points."""


def line_of(domain: Domain) -> Equality | Order | None:
    """A domain of numbers that has all its values, if it is one or a sum of such.

    No atom mixes the parts of a sum, so what is impossible on that line is impossible in the sum.
    """
    if domain.predicates.keys() - {"=", "<"}:  # A subclass may have more.
        return None
    if not isinstance(domain, Sum):
        return domain if isinstance(domain, Equality | Order) else None
    parts = domain.parts
    if not all(isinstance(part, Equality | Order) for part in parts):
        return None
    if "<" not in domain.predicates:
        return Equality(domain.constants)
    signed = any(isinstance(part, Order) and part.signed for part in parts)
    negative = any(name.startswith("-") for name in domain.constants)
    return Order("Q" if signed or negative else "Q+", domain.constants)


def no_facts(domain: Domain) -> Facts:
    """What is known of the constants alone."""
    if (line := line_of(domain)) is None:
        return Literals(domain, len(domain.constants), frozenset())
    values = [line.value_of(name) for name in domain.constants]
    count = len(values)
    if isinstance(line, Equality):
        apart = frozenset(itertools.combinations(range(count), 2))
        return Comparisons(tuple(1 << p for p in range(count)), (0,) * count, apart, False)
    above = tuple(sum(1 << q for q in range(count) if v < values[q]) for v in values)
    at_least = tuple(mask | 1 << point for point, mask in enumerate(above))
    return Comparisons(at_least, above, frozenset(), not line.signed)


def _members(mask: int) -> Iterator[int]:
    while mask:
        low = mask & -mask
        yield low.bit_length() - 1
        mask ^= low


class Comparisons(NamedTuple):
    """Facts of a linear order or of equality, closed under transitivity.

    Gaps are taken to be dense, so `0 < x < 1` passes even in N.
    """

    at_least: tuple[int, ...]
    """For each point, a bit mask of those that are known to be at least as large."""
    above: tuple[int, ...]
    apart: frozenset[tuple[int, int]]
    """Pairs that differ in an unknown direction, the lower point first."""
    unsigned: bool
    """Nothing is below the constant 0."""

    @property
    def size(self) -> int:
        return len(self.above)

    def grown(self, count: int) -> Comparisons:
        new = [1 << point for point in range(self.size, self.size + count)]
        old = self.at_least
        if self.unsigned:
            old = tuple([mask | sum(new) if mask & 1 else mask for mask in old])
        return Comparisons((*old, *new), self.above + (0,) * count, self.apart, self.unsigned)

    def truth(self, predicate: str, points: Points) -> bool | None:
        a, b = points
        if predicate == "<":
            return True if self.above[a] >> b & 1 else False if self.at_least[b] >> a & 1 else None
        if self.at_least[a] >> b & self.at_least[b] >> a & 1:
            return True
        differ = (self.above[a] >> b | self.above[b] >> a) & 1
        return False if differ or ((a, b) if a < b else (b, a)) in self.apart else None

    def assume(self, predicate: str, points: Points, value: bool) -> Comparisons | None:
        if (known := self.truth(predicate, points)) is not None:
            return self if known == value else None
        a, b = points
        at_least, above, apart = list(self.at_least), list(self.above), self.apart
        if predicate == "<":
            _order(at_least, above, *((a, b) if value else (b, a)), strict=value)
        elif value:
            _order(at_least, above, a, b, strict=False)
            _order(at_least, above, b, a, strict=False)
        else:
            apart |= {(a, b) if a < b else (b, a)}
            if not (at_least[a] >> b | at_least[b] >> a) & 1:  # Then no order follows.
                return Comparisons(self.at_least, self.above, apart, self.unsigned)
        # Making an order strict adds no new order, so one pass is enough.
        ordered = [(p, q) for p, q in apart if (at_least[p] >> q | at_least[q] >> p) & 1]
        for p, q in ordered:
            _order(at_least, above, *((p, q) if at_least[p] >> q & 1 else (q, p)), strict=True)
        if any(mask >> point & 1 for point, mask in enumerate(above)):
            return None
        return Comparisons(tuple(at_least), tuple(above), apart.difference(ordered), self.unsigned)

    def same(self, point: int) -> int:
        mask = self.at_least[point] & ~self.above[point]
        if mask == 1 << point:
            return point
        return next(other for other in _members(mask) if self.at_least[other] >> point & 1)

    def project(self, points: Sequence[int]) -> Comparisons:
        place: dict[int, int] = {}
        for index, point in enumerate(points):
            place[point] = place.get(point, 0) | 1 << index
        kept = sum(1 << point for point in place)

        def moved(masks: tuple[int, ...]) -> tuple[int, ...]:
            return tuple([sum([place[q] for q in _members(masks[p] & kept)]) for p in points])

        copies: dict[int, list[int]] = {}
        for index, point in enumerate(points if self.apart else ()):
            copies.setdefault(self.same(point), []).append(index)
        apart = frozenset(
            (min(pair), max(pair))
            for p, q in self.apart
            for pair in itertools.product(
                copies.get(self.same(p), ()), copies.get(self.same(q), ())
            )
        )
        return Comparisons(moved(self.at_least), moved(self.above), apart, self.unsigned)

    def listed(self, count: int) -> Iterator[Fact]:
        """An equality is listed as two orders, neither of them strict."""
        first = (1 << count) - 1
        for a in range(count):
            for b in _members(self.at_least[a] & first & ~(1 << a)):
                yield "<", (b, a), False
                if self.above[a] >> b & 1:
                    yield "<", (a, b), True
                    yield "=", (min(a, b), max(a, b)), False

        @cache
        def copies(point: int) -> list[int]:
            above = _members(self.at_least[point] & first)
            return [other for other in above if self.at_least[other] >> point & 1]

        for p, q in sorted(self.apart):
            for a, b in itertools.product(copies(p), copies(q)):
                yield "=", (min(a, b), max(a, b)), False

    def shared(self, other: Comparisons) -> Comparisons:
        pairs = self.apart | other.apart
        return Comparisons(
            tuple(map(int.__and__, self.at_least, other.at_least)),
            tuple(map(int.__and__, self.above, other.above)),
            frozenset(p for p in pairs if self.truth("=", p) is other.truth("=", p) is False),
            self.unsigned,
        )

    def implies(self, other: Comparisons) -> bool:
        return (
            all(map(_includes, self.at_least, other.at_least))
            and all(map(_includes, self.above, other.above))
            and all(self.truth("=", pair) is False for pair in other.apart)
        )

    def values(self, domain: Domain) -> list[Value]:
        """A value for each point, all different unless they must be equal.

        They fit the facts unless a gap of N or Z has too little room, so the caller checks them.
        """
        line = line_of(domain)
        assert line is not None
        found = {point: line.value_of(name) for point, name in enumerate(domain.constants)}
        constants = sorted(found.values())
        gaps: dict[Value | None, list[int]] = {}
        free = {self.same(point) for point in range(self.size)}.difference(found)
        for point in sorted(free, key=lambda p: (-self.at_least[p].bit_count(), p)):
            below = (value for c, value in found.items() if self.at_least[c] >> point & 1)
            gaps.setdefault(max(below, default=None), []).append(point)
        bounded = any(self.at_least[p] & (1 << len(found)) - 1 for p in gaps.get(None, ()))
        if not bounded and not gaps.keys() - {None}:  # Then nothing calls for negative numbers.
            gaps = {constants[-1]: gaps.get(None, [])}
        for floor, inside in gaps.items():
            start = constants[0] - len(inside) - 1 if floor is None else floor
            room = next((c - start for c in constants if c > start), len(inside) + 1)
            whole = room > len(inside) or getattr(line, "integral", True)
            step = 1 if whole else Fraction(room) / (len(inside) + 1)
            found |= {point: line.value(start + n * step) for n, point in enumerate(inside, 1)}
        return [found[self.same(point)] for point in range(self.size)]


def _includes(mask: int, other: int) -> bool:
    return mask | other == mask


def _order(at_least: list[int], above: list[int], low: int, high: int, strict: bool) -> None:
    """Add `low <= high` or `low < high` to the masks, with all that follows."""
    upwards, strictly = at_least[high], above[high]
    for point, mask in enumerate(at_least):
        if mask >> low & 1:
            above[point] |= upwards if strict or above[point] >> low & 1 else strictly
            at_least[point] = mask | upwards


@dataclass(frozen=True)
class Literals:
    """Facts of any domain: each is remembered, and nothing is concluded from two of them."""

    domain: Domain
    size: int
    known: frozenset[Fact]

    def __repr__(self) -> str:
        return repr(sorted(self.known))

    def grown(self, count: int) -> Literals:
        return replace(self, size=self.size + count)

    def truth(self, predicate: str, points: Points) -> bool | None:
        for value in (True, False):
            if (predicate, points, value) in self.known:
                return value
        constants = len(self.domain.constants)
        if len({point for point in points if point >= constants}) > 1:
            return None
        return _of_one(self.domain, predicate, tuple(~p if p < constants else 0 for p in points))

    def assume(self, predicate: str, points: Points, value: bool) -> Literals | None:
        if (known := self.truth(predicate, points)) is not None:
            return self if known == value else None
        return replace(self, known=self.known | {(predicate, points, value)})

    def same(self, point: int) -> int:
        return point

    def project(self, points: Sequence[int]) -> Literals:
        place = {point: index for index, point in enumerate(points)}
        known = frozenset(
            (predicate, tuple(place[point] for point in about), value)
            for predicate, about, value in self.known
            if all(point in place for point in about)
        )
        return Literals(self.domain, len(points), known)

    def listed(self, count: int) -> list[Fact]:
        return sorted(fact for fact in self.known if all(point < count for point in fact[1]))

    def shared(self, other: Literals) -> Literals:
        return replace(self, known=self.known & other.known)

    def implies(self, other: Literals) -> bool:
        return self.known >= other.known


def _of_one(domain: Domain, predicate: str, slots: tuple[int, ...]) -> bool | None:
    """The truth of an atom about one value and the constants, if no such value changes it."""
    return _truths_of_one(domain, domain.constants, predicate, slots)


@lru_cache(maxsize=4096)
def _truths_of_one(
    domain: Domain, _constants: tuple[str, ...], predicate: str, slots: tuple[int, ...]
) -> bool | None:
    """The constants are part of the key, since equal domains may list them in other orders."""
    types = (*domain.coarser(), domain)[0]
    truths = {types.holds(known, predicate, slots) for known in types.extend(types.empty())}
    return truths.pop() if len(truths) == 1 else None
