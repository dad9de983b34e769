"""A round as a row of values, and as a letter: a number with a bit for each leaf that holds."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any, TypeAlias

from .._base.graph import Numbering
from .._logic.ago import ago, origin
from .._logic.formula import ZERO, Atom, Constant, Finite, Leaf, Signal, Term
from .._model.datatypes import Typing
from .._model.interface import Port, Variable
from ..domains import Domain
from ..domains._builtin.equality import Equality
from ..domains._builtin.labels import Labelled
from ..domains._builtin.order import Order
from ..domains._protocol import Value
from .tuning import MOST_CACHED

Record: TypeAlias = tuple[int, Sequence[Any]]
"""The number of a round, from 1, and the value of each variable."""


def unlabelled(domain: Domain) -> Domain:
    return domain.base if type(domain) is Labelled else domain


def domain_of(typing: Typing, term: str) -> Domain:
    """That of a port, a register or a name, now or some rounds ago."""
    return typing.domain_of(origin(term)[0])


def judge_of(typing: Typing, atom: Atom) -> Domain:
    """The domain that evaluates an atom."""
    variables = [term for term in atom.terms if isinstance(term, str)]
    return domain_of(typing, variables[0]) if variables else typing.judge_of(atom)


def comparison(domain: Domain, predicate: str) -> Callable[..., bool]:
    """A function of the values of an atom's terms."""
    if type(domain) in (Equality, Order):
        return operator.eq if predicate == "=" else operator.lt
    return lambda *values: domain.evaluate(predicate, values)


class Alphabet:
    """All lines share it, so that a comparison is made once in a round.

    `row` has a slot for each variable, and then for the constants and earlier values in use.
    """

    def __init__(self, variables: Sequence[Variable], typing: Typing) -> None:
        self.typing = typing
        self.row: list[Any] = []
        self._count = len(variables)
        self._bits: Numbering[Leaf] = Numbering()
        self._slots: dict[tuple[Term, Domain], int] = {}
        self._signals: list[tuple[int, int]] = []
        self._codes: list[tuple[int, Callable[[Any], int]]] = []
        self._atoms: dict[Atom, tuple[int, Callable[..., bool], list[int]]] = {}
        self._shifts: list[tuple[int, int]] = []
        """A slot, and the one whose value it has a round later. Older values come first."""
        self._bare: dict[int, int] = {}
        """For a labelled value's slot, the one that has it without its label."""
        for slot, variable in enumerate(variables):
            self.row.append(None)
            if isinstance(variable, Port):
                domain = typing.domain_of(variable.name)
                self._slots[variable.name, domain] = slot
                self.row[slot] = domain.value_of(ZERO.name)
            elif isinstance(variable, Finite):
                self._codes.append((slot, lru_cache(MOST_CACHED)(partial(self._code, variable))))
            else:
                self._signals.append((slot, self.bit(variable)))

    def bit(self, leaf: Leaf) -> int:
        return 1 << self._bits(leaf)

    def slot(self, term: Term, domain: Domain) -> int:
        """Where `row` has a port, an earlier value of one, or a constant."""
        if (term, domain) not in self._slots:
            value: Value = domain.value_of(term.name if isinstance(term, Constant) else ZERO.name)
            if isinstance(term, str):
                port, back = origin(term)
                assert back, f"{term} is not a variable of the rounds"
                newer = self.slot(ago(port, back - 1), domain)
                self._shifts.insert(0, (len(self.row), newer))
            self._slots[term, domain] = len(self.row)
            self.row.append(value)
        return self._slots[term, domain]

    def bare_slot(self, term: Term, domain: Domain) -> int:
        """The same for the value without its label."""
        slot = self.slot(term, domain)
        if domain.labels and slot not in self._bare:
            self._bare[slot] = len(self.row)
            self.row.append(None)
        return self._bare.get(slot, slot)

    def watch(self, leaf: Leaf) -> int:
        """The bit of a leaf that a round settles by itself. From now on letters have it."""
        if isinstance(leaf, Atom) and leaf not in self._atoms:
            domain = judge_of(self.typing, leaf)
            slots = [self.slot(term, domain) for term in leaf.terms]
            self._atoms[leaf] = self.bit(leaf), comparison(domain, leaf.predicate), slots
        return self.bit(leaf)

    def read(self, values: Sequence[Any]) -> int:
        """Move on to a round, and give its letter."""
        row, letter = self.row, 0
        for older, newer in self._shifts:
            row[older] = row[newer]
        row[: self._count] = values
        for slot, bare in self._bare.items():
            row[bare] = row[slot][1]
        for slot, bit in self._signals:
            if row[slot]:
                letter |= bit
        for slot, code in self._codes:
            letter |= code(row[slot])
        for bit, holds, slots in self._atoms.values():
            if holds(*map(row.__getitem__, slots)):
                letter |= bit
        return letter

    def _code(self, variable: Finite, value: Any) -> int:
        return sum(self.bit(Signal(name)) for name in variable.encode(variable.values.index(value)))
