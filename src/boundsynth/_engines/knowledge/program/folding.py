"""Fewer states: one state is played as another, whose registers may repeat its values.

That is how the states "one entry, two entries, three" of a cache become the single state "three
entries", and how values that happen to be equal cease to have states of their own.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from ...._base.graph import Numbering
from ...._logic.formula import Term
from .. import tuning
from ..arena import Knowledge
from ..memory import UNKNOWN
from .draft import Draft
from .form import State
from .testing import Visit

Value = tuple[int, int]
"""A data type's index and a slot."""


class _Roles(NamedTuple):
    """What the specification's runs make of the values of one position, as bit masks."""

    places: int
    single: dict[Value, int]
    """Which register holds the value, at which place."""
    pairs: dict[tuple[Value, Value], int]
    """The same for two registers of one run."""
    below: frozenset[tuple[Value, Value]]


class Folding:
    def __init__(self, draft: Draft, width: int = 1) -> None:
        """`width` multiplies the states and the mappings that are tried."""
        self._width = width
        self._draft, self._arena = draft, draft.arena
        self._features: Numbering[tuple[int, ...]] = Numbering()
        self._roles = cache(self._roles_in)
        self._refused: set[tuple[int, int]] = set()

    def fold(self, backwards: bool = False) -> bool:
        """One pass, from the initial state on. Whether any state is gone.

        `backwards` folds only into states that the pass has kept already, as RPNI does (Oncina and
        García, 1992). That soon leaves few, before any is padded to the size of a later one.
        """
        draft, kept = self._draft, list[int]()
        before = len(draft.program.states)
        while (
            number := next((n for n in draft.program.states if n not in kept), None)
        ) is not None:
            others = [
                n for n in draft.program.states if n != number and (n in kept or not backwards)
            ]
            if not any(
                self._fold_into(number, n) for n in self._targets(number, others, backwards)
            ):
                kept.append(number)
        return len(draft.program.states) < before

    def _targets(self, number: int, others: list[int], backwards: bool) -> list[int]:
        """Those that have all its places come first."""
        states = self._draft.program.states
        places = self._roles(states[number].knowledge).places
        self._arena.budget.spend(2 * len(states))

        def rank(other: int) -> tuple[int, ...]:
            theirs, count = self._roles(states[other].knowledge).places, states[other].held
            missing, extra = (places & ~theirs).bit_count(), (theirs & ~places).bit_count()
            return (missing, extra, -count) if backwards else (missing, -count, extra)

        return sorted(others, key=rank)[: self._width * tuning.TARGETS]

    def _fold_into(self, number: int, target: int) -> bool:
        draft, program = self._draft, self._draft.program
        state, other = program.states[number], program.states[target]
        if (number, target) in self._refused:
            return False
        for takes in self._mappings(state, other, number == program.initial):
            changed = program.redirected(number, target, takes)
            selection = draft.tester.selection(state.registers, other, takes)
            visits = draft.reached.visits.get(number, ())
            roots = [Visit(target, self._arena.kept(each, selection)) for each in visits]
            if number == program.initial:
                roots.append(draft.tester.start(changed))
            if draft.adopt(changed, roots):
                return True
        self._refused.add((number, target))
        return False

    def _mappings(self, state: State, other: State, is_initial: bool) -> Iterator[dict[str, Term]]:
        """Values of one state for the registers of another, by a beam search for like roles."""
        mine, theirs = self._roles(state.knowledge), self._roles(other.knowledge)
        terms: dict[Value, Term] = dict(_values(state))
        held = set(terms)
        for index, values in enumerate(self._arena.values):
            # A 0 that the file does not write is stored only where nothing else can be.
            skipped = values.hides_zero and not is_initial and bool(state.registers[index])
            terms |= {
                (index, s): c for c, s in values.constants.items() if s in values.sources[skipped:]
            }
        wanted = dict(_values(other))
        order = sorted(wanted, key=lambda value: self._arena.values[value[0]].is_payload)
        beam: list[tuple[int, tuple[Value, ...]]] = [(0, ())]
        for place, new in enumerate(order):
            longer = []
            is_last = place + 1 == len(order) or order[place + 1][0] != new[0]
            for (cost, chosen), value in itertools.product(beam, terms):
                if value[0] == new[0]:
                    self._arena.budget.spend(2 + len(chosen))
                    more = _distance(theirs, mine, order[:place], chosen, new, value)
                    unused = (v for v in held.difference(chosen, [value]) if v[0] == new[0])
                    more += is_last * sum(2 + mine.single.get(v, 0).bit_count() for v in unused)
                    longer.append((cost + more, (*chosen, value)))
            # Of values that fit equally well, the last comes first: a list is padded at its end.
            longer.reverse()
            beam = sorted(longer, key=lambda pair: pair[0])[: self._width * tuning.BEAM]
        for _, chosen in beam[: self._width * tuning.TRIED_MAPPINGS]:
            yield {wanted[new]: terms[value] for new, value in zip(order, chosen, strict=True)}

    def _roles_in(self, knowledge: Knowledge) -> _Roles:
        single: dict[Value, int] = {}
        pairs: dict[tuple[Value, Value], int] = {}
        places, arena = 0, self._arena
        for place, held in sorted(self._draft.memory.holdings(knowledge)):
            places |= 1 << place
            known = [
                (register, value) for register, value in enumerate(held) if value[1] != UNKNOWN
            ]
            for register, value in known:
                single[value] = single.get(value, 0) | 1 << self._features((place, register))
            for (first, a), (second, b) in itertools.permutations(known, 2):
                pairs[a, b] = pairs.get((a, b), 0) | 1 << self._features((place, first, second))
        below = frozenset(
            ((index, slots[0]), (index, slots[1]))
            for index, view in enumerate(arena.views(min(knowledge)) if knowledge else ())
            for (predicate, slots), true in arena.values[index].answers(view).items()
            if true and predicate == "<"
        )
        return _Roles(places, single, pairs, below)


def _distance(
    theirs: _Roles,
    mine: _Roles,
    earlier: list[Value],
    chosen: tuple[Value, ...],
    new: Value,
    value: Value,
) -> int:
    """How much the part that one of their values plays differs from that of one of mine."""
    distance = (theirs.single.get(new, 0) ^ mine.single.get(value, 0)).bit_count()
    for old, other in zip(earlier, chosen, strict=True):
        if other != value:
            distance += (
                theirs.pairs.get((old, new), 0) ^ mine.pairs.get((other, value), 0)
            ).bit_count()
        distance += (old, new) in theirs.below and (value, other) in mine.below
        distance += (new, old) in theirs.below and (other, value) in mine.below
    return distance


def _values(state: State) -> Iterator[tuple[Value, str]]:
    for index, names in enumerate(state.registers):
        yield from (((index, slot), name) for slot, name in enumerate(names))
