"""What a transducer can tell of the data: its slots, and its maximal tests."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from .._logic.formula import Formula, conjoin, negate
from .._model.datatypes import Typing
from ..domains import Types
from ..domains._slots import slots_of
from ..domains._sum import identifying

Test: TypeAlias = int
"""A maximal test: a bit for each atom of a `Vocabulary`, set if that atom is true."""


class Vocabulary:
    """The atoms over the registers (slots 0 to k - 1), the input ports after them, and constants.

    A type of just these slots is called *visible*. `sorts` has the index of each one's data type.
    In the model `typed`, several visible types may pass one test.
    """

    def __init__(
        self,
        typing: Typing,
        registers: Sequence[str],
        ports: Sequence[str],
        sorts: Sequence[int],
        reads_data: bool = True,
    ) -> None:
        self.typing, self.domain, self.reads_data = typing, typing.domain, reads_data
        self.registers, self.ports, self.sorts = tuple(registers), tuple(ports), tuple(sorts)
        self.k, names = len(registers), (*registers, *ports)
        slots = slots_of(self.domain, names)
        self.terms = {slot: term for term, slot in slots.items()}
        self._slots = [
            [slot for slot, own in enumerate(sorts) if own == sort]
            for sort in range(len(typing.types))
        ]
        asked = [
            (atom, tuple(slots[term] for term in atom.terms))
            for each, own in zip(typing.types, self._slots, strict=True)
            for atom in (each.atoms([names[slot] for slot in own]) if reads_data else ())
        ]
        # The most readable come first: those about an input, then those without constants.
        asked.sort(key=lambda pair: (max(pair[1]) < self.k, min(pair[1]) < 0))
        self.atoms = [atom for atom, _ in asked]
        self.questions = [(atom.predicate, about) for atom, about in asked]

    def test(self, types: Types, visible: object) -> Test:
        test = 0
        for bit, (predicate, slots) in enumerate(self.questions):
            if types.holds(visible, predicate, slots):
                test |= 1 << bit
        return test

    def formula(self, test: Test) -> Formula:
        atoms = enumerate(self.atoms)
        return conjoin(atom if test >> bit & 1 else negate(atom) for bit, atom in atoms)

    def values(self, types: Types, visible: object) -> dict[int, int]:
        """For each constant and slot, the first that the test shows to have its value."""
        typing = self.typing
        values = {slot: slot for slot in range(-1, ~len(self.domain.constants), -1)}
        values |= {slot: slot for slot in range(len(self.sorts))}
        for each, slots in zip(typing.types, self._slots, strict=True):
            if each.identifies:
                constants = typing.slots(each.constants)
                values |= first_holders(identifying(each.domain), types, visible, constants, slots)
        return values


def first_holders(
    same: Sequence[str], types: Types, known: object, constants: Sequence[int], slots: Iterable[int]
) -> dict[int, int]:
    """For each slot, the first constant or slot to which all the predicates `same` relate it."""
    holders: dict[int, int] = {}
    distinct = list(constants)
    for slot in slots:
        for other in distinct:
            if all(types.holds(known, predicate, (slot, other)) for predicate in same):
                holders[slot] = other
                break
        else:
            holders[slot] = slot
            distinct.append(slot)
    return holders
