"""What a machine knows between rounds, and its choice of what to keep."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from .arena import Arena, Knowledge, Numbers, Selection
from .values import Slots, is_unordered


class Position(NamedTuple):
    hardest: Knowledge
    """The configurations, without those that ask no more than another does."""
    every: Knowledge
    """With all of those."""


class Choice(NamedTuple):
    selection: Selection
    position: Position
    forgets: frozenset[int]
    """The data types in which it forgets something for lack of registers."""
    forgets_demand: bool
    """Whether the specification asks more of such a value than of one that it has never seen."""
    is_frugal: bool = False
    """Whether it forgets values that it has room for."""


class Memory:
    def __init__(self, arena: Arena) -> None:
        self.arena = arena
        self.position, self.ordered = cache(self._position), cache(self._in_order)
        self._informative, self._demanded = cache(self._without_junk), cache(self._is_demanded)
        self._matters = cache(self._matters_if_unshown)
        self._by_role = sorted(range(len(arena.values)), key=lambda n: arena.values[n].is_payload)
        """Payloads come last, since they take their roles from the values that they belong to."""

    def _position(self, knowledge: Knowledge) -> Position:
        self.arena.budget.spend(len(knowledge))
        easier = frozenset[int]().union(*map(self.arena.easier, knowledge))
        return Position(knowledge - easier, knowledge | easier)

    def _counts(self, knowledge: Knowledge) -> Numbers:
        if not knowledge:
            return (0,) * len(self.arena.values)
        return self.arena.counts(self.arena.views(next(iter(knowledge))))

    def choices(self, knowledge: Knowledge, capacities: Numbers) -> Iterator[Choice]:
        """The ways to keep at most so many values of each data type, the likeliest first.

        The first may forget the values that matter only if they are shown again. The others
        forget a value of which something is known only for lack of registers.
        """
        hardest = self.position(knowledge).hardest
        selection, hardest = self._informative(hardest)
        fewer = tuple(
            tuple(slot for slot in range(len(slots)) if self._matters(hardest, index, slot))
            for index, slots in enumerate(selection)
        )
        counts = [*map(len, fewer)]
        if counts != [*map(len, selection)] and all(map(int.__le__, counts, capacities)):
            order, position = self.ordered(self.position(self.arena.kept(hardest, fewer)).hardest)
            kept = composed(selection, composed(fewer, order))
            yield Choice(kept, position, frozenset(), False, is_frugal=True)
        yield from self._choices(hardest, selection, capacities, frozenset(), False)

    def _choices(
        self,
        knowledge: Knowledge,
        selection: Selection,
        capacities: Numbers,
        forgets: frozenset[int],
        forgets_demand: bool,
    ) -> Iterator[Choice]:
        index = next((n for n in self._by_role if len(selection[n]) > capacities[n]), None)
        if index is None:
            order, position = self.ordered(knowledge)
            yield Choice(composed(selection, order), position, forgets, forgets_demand)
            return
        counts = tuple(map(len, selection))
        demanded = {s: self._demanded(knowledge, index, s) for s in reversed(range(counts[index]))}
        slots = sorted(demanded, key=demanded.__getitem__)
        for dropped in itertools.combinations(slots, counts[index] - capacities[index]):
            rest = _without(counts, index, dropped)
            after = self.position(self.arena.kept(knowledge, rest)).hardest
            fewer, after = self._informative(after)
            yield from self._choices(
                after,
                composed(selection, composed(rest, fewer)),
                capacities,
                forgets | {index},
                forgets_demand or any(demanded[slot] for slot in dropped),
            )

    def _without_junk(self, knowledge: Knowledge) -> tuple[Selection, Knowledge]:
        """Forget the values of which nothing is known. Of two copies, the input goes."""
        counts = self._counts(knowledge)
        selection = _without(counts, 0, ())
        for index, count in enumerate(counts):
            for slot in reversed(range(count)):
                if self._is_junk(knowledge, index, slot):
                    rest = _without(tuple(map(len, selection)), index, (slot,))
                    knowledge = self.position(self.arena.kept(knowledge, rest)).hardest
                    selection = composed(selection, rest)
        return selection, knowledge

    def _variants(self, configuration: int, index: int, slot: int) -> Iterator[int]:
        arena = self.arena
        place, rejections, arrangements = arena.configurations[configuration]
        before, own, after = arrangements[:index], arrangements[index], arrangements[index + 1 :]
        arena.budget.spend(2)
        for variant in arena.values[index].variants(own, slot, arena.live[place][index]):
            if variant != own:
                yield arena.number(place, rejections, (*before, variant, *after))

    def _is_junk(self, knowledge: Knowledge, index: int, slot: int) -> bool:
        every = self.position(knowledge).every
        return all(v in every for c in knowledge for v in self._variants(c, index, slot))

    def _matters_if_unshown(self, knowledge: Knowledge, index: int, slot: int) -> bool:
        if not is_unordered(self.arena.values[index].datatype):
            return True  # To drop the values that others outrank would take many comparisons.
        every = self.position(knowledge).every
        variants = (v for c in knowledge for v in self._variants(c, index, slot))
        return not all(self._is_covered(variant, every) for variant in variants)

    def _is_covered(self, configuration: int, every: Knowledge) -> bool:
        """Whether one of some configurations asks as much, as long as its values are not shown."""
        place, count, arrangements = self.arena.configurations[configuration]
        harder = self.arena.places.as_hard_if_unshown[place]
        like = (self.arena.number(other, count, arrangements) for other in harder)
        return configuration in every or not every.isdisjoint(like)

    def _is_demanded(self, knowledge: Knowledge, index: int, slot: int) -> bool:
        """Whether some configuration holds the value, where none like it holds an unknown one."""
        arena, every = self.arena, self.position(knowledge).every
        pointers = arena.values[index].pointers
        arena.budget.spend(len(knowledge))
        for configuration in knowledge:
            place, _, arrangements = arena.configurations[configuration]
            pairs = zip(arena.live[place][index], pointers(arrangements[index]), strict=True)
            if any(live and slot in slots for live, slots in pairs):
                variants = list(self._variants(configuration, index, slot))
                if variants and not any(self._is_covered(v, every) for v in variants):
                    return True
        return False

    def _in_order(self, knowledge: Knowledge) -> tuple[Selection, Position]:
        """Sort the values by their roles, so that positions that differ only in the order are one.

        This is two rounds of colour refinement. The value that more runs hold comes first.
        """
        counts, every = self._counts(knowledge), self.position(knowledge).every
        colours = [[0] * count for count in counts]
        orders = list(_without(counts, 0, ()))
        if max(counts) > 1:
            holdings = self.holdings(every)
            for index in (n for n in self._by_role for _ in range(2) if counts[n] > 1):
                roles: list[list[tuple[object, ...]]] = [[] for _ in range(counts[index])]
                for (place, held), weight in holdings.items():
                    seen = tuple([colours[n][s] if s >= 0 else s for n, s in held])
                    for register, (n, slot) in enumerate(held):
                        if n == index and slot >= 0:
                            roles[slot].append((place, register, seen, weight))
                keys = [(-len(role), sorted(role)) for role in roles]
                colours[index] = [sum(other < key for other in keys) for key in keys]
                self.arena.budget.spend(3 * len(holdings))
            for index, colour in enumerate(colours):
                rank = self._ranks(knowledge, index, counts[index])
                orders[index] = tuple(sorted(orders[index], key=lambda s: (colour[s], rank[s])))
        return tuple(orders), self.position(self.arena.kept(knowledge, tuple(orders)))

    def _ranks(self, knowledge: Knowledge, index: int, count: int) -> list[int]:
        """For each value, how many of the others are above it."""
        answers = self.arena.values[index].answers(self.arena.views(min(knowledge))[index])
        slots = range(count)
        return [sum(answers.get(("<", (low, high)), False) for high in slots) for low in slots]

    def holdings(self, knowledge: Knowledge) -> Counter[tuple[int, tuple[tuple[int, int], ...]]]:
        """Places, with the data type and the slot of each live register's value, and how often."""
        arena = self.arena
        arena.budget.spend(3 * len(knowledge))
        found: Counter[tuple[int, tuple[tuple[int, int], ...]]] = Counter()
        for configuration in knowledge:
            place, _, arrangements = arena.configurations[configuration]
            held = [
                (index, slots[0] if slots else UNKNOWN)
                for index, (values, each) in enumerate(zip(arena.values, arrangements, strict=True))
                for live, slots in zip(arena.live[place][index], values.pointers(each), strict=True)
                if live
            ]
            found[place, tuple(held)] += 1
        return found


UNKNOWN = -(1 << 30)
"""In place of a slot: a value that the machine does not have."""


def _without(counts: Sequence[int], index: int, dropped: Slots) -> Selection:
    return tuple(
        tuple(slot for slot in range(count) if n != index or slot not in dropped)
        for n, count in enumerate(counts)
    )


def composed(first: Selection, second: Selection) -> Selection:
    return tuple(tuple([old[s] for s in new]) for old, new in zip(first, second, strict=True))
