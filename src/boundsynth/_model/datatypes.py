"""The data types of a specification or a transducer, and what a machine may say of each."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from .._base.errors import InputError
from .._logic.formula import ZERO, Atom, Constant, Term
from .._logic.text.printing import format_guard
from ..domains import Domain
from ..domains._protocol import Value
from ..domains._registry import with_only
from ..domains._sum import Sum, identifying, part_for

DATA = "data"
"""The name of the type that a `domain` line gives."""
MAX_BITS = 1 << 16
"""The widest vector that the Verilog standard obliges a tool to support."""


@dataclass(frozen=True)
class DataType:
    """Values of two types never meet in a comparison or an assignment."""

    name: str
    domain: Domain
    """A plain domain, with 0 and the constants of this type."""
    members: tuple[str, ...] = ()
    """The ports and registers that have it."""
    predicates: tuple[str, ...] = field(default=(), compare=False)
    """Those that a guard may ask."""
    constants: tuple[str, ...] = field(default=(), compare=False)
    """Those that a guard may mention."""
    bits: int | None = None
    """The width of a value in exports."""
    declared: bool = field(default=False, compare=False)

    @property
    def sources(self) -> tuple[str, ...]:
        """The constants that a machine may store or show. Registers start at 0, so 0 is one."""
        return tuple(c for c in self.domain.constants if c == ZERO.name or c in self.constants)

    @cached_property
    def identifies(self) -> bool:
        """Whether guards can tell that two values are the same, labels and all."""
        labels = {f"label={label}" for label in self.domain.labels}
        known = {*self.predicates, *["label="] * (len(labels.difference(self.predicates)) <= 1)}
        return known.issuperset(identifying(self.domain))

    @property
    def hides_zero(self) -> bool:
        """Whether a machine can compare a value with 0 only if a register holds 0."""
        return ZERO.name not in self.constants

    def unrestricted(self) -> DataType:
        """With every predicate and constant of its domain, as in `store` and `assign`."""
        domain = self.domain
        return replace(self, predicates=tuple(domain.predicates), constants=domain.constants)

    def restricted(self, constants: Collection[str]) -> DataType:
        """With no constants but these and 0."""
        kept = [c for c in self.domain.constants if c in constants]
        named = tuple(c for c in self.constants if c in constants or c == ZERO.name)
        return replace(self, domain=with_only(self.domain, kept), constants=named)

    def atoms(self, variables: Sequence[str]) -> list[Atom]:
        """Atoms that together decide every guard over some variables of this type."""
        domain = self.domain
        terms: dict[int, Term] = dict(enumerate(variables))
        terms |= {~n: Constant(c) for n, c in enumerate(domain.constants) if c in self.constants}
        if set(self.predicates).issuperset(domain.predicates):
            asked = domain.atoms(list(terms))
        else:  # A domain's own list may leave out an atom that another predicate decides.
            asked = [
                (predicate, slots)
                for predicate, slots in Domain.atoms(domain, list(terms))
                if predicate in self.predicates
                and not (predicate == "<" and domain.total and slots[0] == slots[1])
            ]
        return [
            Atom(predicate, tuple(terms[slot] for slot in slots))
            for predicate, slots in asked
            if max(slots, default=-1) >= 0
        ]


def same_values(one: Domain, other: Domain) -> bool:
    """Whether two domains differ in their constants at most."""
    return (one.stored(), one.labels) == (other.stored(), other.labels)


def check_agreement(types: Sequence[DataType]) -> None:
    """Raise InputError if two types give one atom about constants different truths.

    A constant has no type of its own, so such an atom must not need one.
    """
    for one, other in itertools.combinations(types, 2):
        a, b = one.domain, other.domain
        shared = [name for name in a.constants if name in b.constants]
        for predicate, arity in () if same_values(a, b) else a.predicates.items():
            alike = b.predicates.get(predicate) == arity
            for names in itertools.product(shared, repeat=arity) if alike else ():
                if len({d.evaluate(predicate, [*map(d.value_of, names)]) for d in (a, b)}) > 1:
                    atom = format_guard(Atom(predicate, tuple(map(Constant, names))), a)
                    raise InputError(
                        f"the types {one.name} and {other.name} disagree on whether {atom} holds",
                        "rename the predicate or a constant in one of their domains",
                    )


def joint_domain(types: Sequence[DataType]) -> Domain:
    """The domain with the values of all the types: a plain one if they differ only in constants."""
    first, *others = (each.domain for each in types)
    if all(same_values(first, domain) for domain in others):
        return first.with_constants([name for domain in others for name in domain.constants])
    return Sum([first, *others])


def with_members(types: Sequence[DataType], more: Mapping[str, int]) -> tuple[DataType, ...]:
    """The types, with some names added or moved to the type at an index."""
    return tuple(
        replace(
            each,
            members=(
                *(name for name in each.members if name not in more),
                *(name for name, index in more.items() if index == place),
            ),
        )
        for place, each in enumerate(types)
    )


@dataclass(frozen=True)
class Typing:
    """The type of each port and register. A constant has the type of the variable beside it."""

    domain: Domain
    """That of the specification or transducer. If it is a sum, the types are its parts."""
    types: tuple[DataType, ...]

    @classmethod
    def single(cls, domain: Domain, members: Iterable[str] = ()) -> Typing:
        return cls(domain, (DataType(DATA, domain, tuple(members)).unrestricted(),))

    def unrestricted(self) -> Typing:
        return Typing(self.domain, tuple(each.unrestricted() for each in self.types))

    @cached_property
    def _index(self) -> dict[str, int]:
        return {name: index for index, each in enumerate(self.types) for name in each.members}

    def index(self, name: str) -> int:
        return self._index[name] if len(self.types) > 1 else 0

    def of(self, name: str) -> DataType:
        return self.types[self.index(name)]

    def slots(self, constants: Iterable[str]) -> tuple[int, ...]:
        """The slots of some constants in the domain's abstract types."""
        return tuple(~self.domain.constants.index(name) for name in constants)

    def of_name(self, name: str) -> DataType | None:
        """The type that is called so."""
        return next((each for each in self.types if each.name == name), None)

    def of_atom(self, atom: Atom) -> DataType:
        """For an atom about constants alone, a type that has them."""
        if len(self.types) == 1:
            return self.types[0]
        if variables := [term for term in atom.terms if isinstance(term, str)]:
            return self.of(variables[0])
        names = {term.name for term in atom.terms if isinstance(term, Constant)}
        return next(
            each
            for each in self.types
            if atom.predicate in each.domain.predicates and names <= set(each.domain.constants)
        )

    def domain_of(self, name: str) -> Domain:
        """The plain domain whose values a port or register holds."""
        return self.domain_at(self.index(name))

    def domain_at(self, index: int) -> Domain:
        return self.types[index].domain if isinstance(self.domain, Sum) else self.domain

    def judge_of(self, atom: Atom) -> Domain:
        """The plain domain that evaluates an atom."""
        names = []
        for term in atom.terms:
            if isinstance(term, str):
                return self.domain_of(term)
            names.append(term.name)
        return part_for(self.domain, atom.predicate, names)

    def holds(self, atom: Atom, values: Mapping[str, Value]) -> bool:
        domain = self.judge_of(atom)
        given = [values[t] if isinstance(t, str) else self._value(domain, t) for t in atom.terms]
        return bool(domain.evaluate(atom.predicate, given))

    def fetch(self, name: str, term: Term, values: Mapping[str, Value]) -> Value:
        """The value that a register or an output gets from a term."""
        return values[term] if isinstance(term, str) else self._value(self.domain_of(name), term)

    @cached_property
    def _values(self) -> dict[tuple[Domain, Constant], Value]:
        return {}

    def _value(self, domain: Domain, constant: Constant) -> Value:
        """Reading a constant's name costs far more than comparing its value."""
        if (domain, constant) not in self._values:
            self._values[domain, constant] = domain.value_of(constant.name)
        return self._values[domain, constant]

    def zeros(self, names: Iterable[str]) -> dict[str, Value]:
        return {name: self.fetch(name, ZERO, {}) for name in names}
