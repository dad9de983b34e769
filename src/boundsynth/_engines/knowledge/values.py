"""The values of one data type, known by their abstract type, and what a machine sees of them.

An *arrangement* is the abstract type of the specification's registers and of the values that the
machine has at hand: those that it holds, and then this round's inputs. A *slot* numbers a value
at hand from 0, and the negative slot `~i` is the i-th constant. A *view* is all that the machine's
guards can tell of the values at hand. Arrangements and views go by numbers.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple, TypeAlias

from ..._base.budget import Budget
from ..._base.graph import Numbering
from ..._logic.formula import ZERO, Atom, Constant, Term
from ..._model.datatypes import DataType
from ...domains._builtin.equality import Equality
from ...domains._builtin.order import Order
from ...domains._protocol import Type, Types
from ...domains._sum import identifying
from . import tuning
from .places import Places

Slots: TypeAlias = tuple[int, ...]
Question: TypeAlias = tuple[str, Slots]
ZERO_SLOT = -1


class Restriction(NamedTuple):
    """Which inputs the environment leaves out. What loses against it loses against any."""

    fresh: frozenset[str] = frozenset()
    """The ports whose values always differ from the constants and from all that is stored."""
    avoids_zero: bool = False
    """Whether a 0 that no guard may mention is sent only while the machine holds it."""


class Values:
    def __init__(
        self,
        places: Places,
        datatype: DataType,
        restriction: Restriction,
        budget: Budget,
    ) -> None:
        self.datatype, self._budget, spec = datatype, budget, places.spec
        domain, members = datatype.domain, set(datatype.members)
        self.registers = tuple(r for r in spec.registers if r in members)
        self.inputs = tuple(port for port in spec.input_ports if port in members)
        self.outputs = tuple(port for port in spec.output_ports if port in members)
        self.constants: dict[Term, int] = {Constant(c): ~n for n, c in enumerate(domain.constants)}
        self.sources = tuple(self.constants[Constant(name)] for name in datatype.sources)
        """The slots of the constants that the machine may show."""
        self.is_payload = is_unordered(datatype) and bool(self.inputs)
        self.is_payload &= restriction.fresh.issuperset(self.inputs)
        """Whether its inputs are fresh and have no order, so that tests are pointless."""
        self._forall, self._fresh = spec.forall, restriction.fresh
        self.hides_zero = ZERO.name not in datatype.constants
        starting = {r for place in spec.initial for r in spec.live[place]}.difference(spec.forall)
        self.starts_at_zero = not starting.isdisjoint(self.registers)
        """Whether the specification reads the 0 that one of its registers starts with."""
        self._avoids_zero = restriction.avoids_zero and self.hides_zero and not self.starts_at_zero
        self.types, self._same = _types_of(datatype), identifying(domain)
        self._arrangements: Numbering[tuple[Type, int]] = Numbering()
        groups = (group for group in places.interchangeable if group[0] in members)
        self._interchangeable = [[*map(self.registers.index, group)] for group in groups]
        self._number = cache(self._of_orbit) if self._interchangeable else self._arrangements
        self._views: Numbering[tuple[int, tuple[bool, ...]]] = Numbering()
        self.questions, self._view_of = cache(self._questions), cache(self._view_of_hand)
        self.view, self.extended = cache(self._view), cache(self._extended)
        self.kept, self.assigned = cache(self._kept), cache(self._assigned)
        self.pointers, self.variants = cache(self._pointers), cache(self._variants)
        self.truths = cache(self._truths)

    def count(self, view: int) -> int:
        """How many values are at hand."""
        return self._views.items[view][0]

    def _select(self, arrangement: int, theirs: Slots, mine: Slots) -> int:
        """Both list positions in the abstract type, where the specification's registers lead."""
        self._budget.spend(tuning.STEPS_PER_TYPE)
        known = self.types.select(self._arrangements.items[arrangement][0], theirs + mine)
        return self._number((known, len(mine)))

    def _of_orbit(self, arrangement: tuple[Type, int]) -> int:
        """Interchangeable names are sorted by their values, since any order has the same runs."""
        (known, count), first = arrangement, len(self.registers)
        moved = [register for group in self._interchangeable for register in group]
        fixed = [p for p in range(first + count) if p not in moved]
        others = (*self.constants.values(), *fixed, *moved)
        self._budget.spend(tuning.STEPS_PER_TYPE + len(others) * len(moved) // 2)
        holder = {
            r: next(n for n, p in enumerate(others) if self._are_same(known, r, p)) for r in moved
        }
        unknown, holders = len(others) - len(moved), list(holder.values())
        order = list(range(first + count))
        for group in self._interchangeable:
            ranked = sorted(
                group, key=lambda r: (min(holder[r], unknown), -holders.count(holder[r]), holder[r])
            )
            for position, register in zip(group, ranked, strict=True):
                order[position] = register
        return self._arrangements((self.types.select(known, tuple(order)), count))

    def position(self, slot: int) -> int:
        return slot if slot < 0 else slot + len(self.registers)

    def starts(self, live: Sequence[bool], held: int) -> list[int]:
        """The arrangements before the first round, with so many registers at 0."""
        types, theirs = self.types, []
        options, count = [types.empty()], 0
        for register, is_live in zip(self.registers, live, strict=True):
            if is_live and register in self._forall:
                options = [longer for known in options for longer in types.extend(known)]
                self._budget.spend(len(options) * tuning.STEPS_PER_TYPE)
                theirs.append(count)
                count += 1
            else:
                theirs.append(ZERO_SLOT)
        slots = (*theirs, *[ZERO_SLOT] * held)
        return [self._number((types.select(known, slots), held)) for known in options]

    def holds(self, arrangement: int, predicate: str, positions: Slots) -> bool:
        return self.types.holds(self._arrangements.items[arrangement][0], predicate, positions)

    def are_same(self, arrangement: int, first: int, second: int) -> bool:
        """Whether two slots have the very same value."""
        known = self._arrangements.items[arrangement][0]
        return self._are_same(known, self.position(first), self.position(second))

    def _are_same(self, known: Type, first: int, second: int) -> bool:
        return all(self.types.holds(known, p, (first, second)) for p in self._same)

    def _questions(self, count: int) -> tuple[Question, ...]:
        names = [str(slot) for slot in range(count)]
        atoms = () if self.is_payload else self.datatype.atoms(names)
        slots = self.constants | {name: slot for slot, name in enumerate(names)}
        return tuple((a.predicate, tuple(slots[term] for term in a.terms)) for a in atoms)

    def _hand(self, known: Type, count: int) -> Type:
        first = len(self.registers)
        return self.types.select(known, tuple(range(first, first + count)))

    def _view(self, arrangement: int) -> int:
        known, count = self._arrangements.items[arrangement]
        return self._view_of(None if self.is_payload else self._hand(known, count), count)

    def _view_of_hand(self, hand: Type, count: int) -> int:
        self._budget.spend(len(self.questions(count)))
        truths = tuple([self.types.holds(hand, *question) for question in self.questions(count)])
        return self._views((count, truths))

    def answers(self, view: int) -> dict[Question, bool]:
        count, truths = self._views.items[view]
        return dict(zip(self.questions(count), truths, strict=True))

    def has_tie(self, view: int) -> bool:
        """Whether two of the values at hand are seen to be equal."""
        answers = self.answers(view).items()
        return any(true and name == "=" and min(slots) >= 0 for (name, slots), true in answers)

    def _truths(self, view: int, names: tuple[str, ...]) -> dict[Atom, bool]:
        """A view, with names for the values at hand."""
        terms = {slot: term for term, slot in self.constants.items()} | dict(enumerate(names))
        return {
            Atom(predicate, tuple(terms[slot] for slot in slots)): truth
            for (predicate, slots), truth in self.answers(view).items()
        }

    def _extended(self, arrangement: int, ports: tuple[str, ...]) -> tuple[tuple[int, int], ...]:
        """Each arrangement that the inputs on some ports can give, with its view."""
        known, count = self._arrangements.items[arrangement]
        options = [known]
        for new, port in enumerate(ports, len(self.registers) + count):
            longer = []
            for shorter in options:
                for each in self.types.extend(shorter):
                    self._budget.spend(tuning.STEPS_PER_TYPE)
                    longer += [each] * self._is_sent(each, new, port)
            options = longer
        numbers = [self._number((each, count + len(ports))) for each in options]
        return tuple([(number, self.view(number)) for number in dict.fromkeys(numbers)])

    def _is_sent(self, known: Type, new: int, port: str) -> bool:
        at_hand = range(len(self.registers), new)
        if port in self._fresh:
            stored = (n for n, name in enumerate(self.registers) if name not in self._forall)
            others = (*self.constants.values(), *at_hand, *stored)
            return not any(self.types.holds(known, "=", (new, other)) for other in others)
        if self._avoids_zero and self._are_same(known, new, ZERO_SLOT):
            return any(self._are_same(known, new, other) for other in at_hand)
        return True

    def _kept(self, arrangement: int, slots: Slots) -> int:
        """The machine keeps some values, in this order."""
        theirs = tuple(range(len(self.registers)))
        return self._select(arrangement, theirs, tuple(map(self.position, slots)))

    def _assigned(self, arrangement: int, positions: Slots) -> int:
        """The specification's registers take new values."""
        first, count = len(self.registers), self._arrangements.items[arrangement][1]
        return self._select(arrangement, positions, tuple(range(first, first + count)))

    def _pointers(self, arrangement: int) -> tuple[Slots, ...]:
        """For each register of the specification, the slots with its value."""
        known, count = self._arrangements.items[arrangement]
        slots = (*range(count), *self.constants.values())
        self._budget.spend(len(slots) * len(self.registers))
        return tuple(
            tuple(s for s in slots if self._are_same(known, register, self.position(s)))
            for register in range(len(self.registers))
        )

    def _variants(self, arrangement: int, slot: int, live: tuple[bool, ...]) -> tuple[int, ...]:
        """The arrangements that differ only in how one value at hand relates to the specification's
        registers. If a position has them all, it knows nothing of that value.
        """
        known, count = self._arrangements.items[arrangement]
        types, first = self.types, len(self.registers)
        here, last = first + slot, first + count - 1
        fixed = (r for r in range(first) if live[r] and self.registers[r] not in self._forall)
        is_zero = self.hides_zero and self._are_same(known, here, ZERO_SLOT)
        if is_zero and any(self._are_same(known, register, here) for register in fixed):
            return (-1,)  # No arrangement says that only a held 0 can be tested.
        without = types.select(known, (*range(here), *range(here + 1, last + 1)))
        back, hand = (*range(here), last, *range(here, last)), self._hand(known, count)
        again = [types.select(each, back) for each in types.extend(without)]
        self._budget.spend(len(again) * tuning.STEPS_PER_TYPE)
        alike = (each for each in again if self._hand(each, count) == hand)
        return tuple([self._number((each, count)) for each in alike])


def is_unordered(datatype: DataType) -> bool:
    return set(datatype.predicates) <= {"="}


def _types_of(datatype: DataType) -> Types:
    """The cheapest abstract types that have every real play."""
    domain = datatype.domain
    if isinstance(domain, Order) and "<" not in datatype.predicates:
        return Equality(map(str, range(len(domain.constants))))
    return (*domain.coarser(), domain)[0]
