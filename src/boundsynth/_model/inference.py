"""Working out the types of a specification from what it compares and assigns."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from .._base.errors import InputError
from .._base.graph import adjacency, components
from .._logic.formula import Atom, Constant, Term
from ..domains import Domain
from .datatypes import DataType

COPY = ":="
"""In place of a predicate, for a use of two terms that is an assignment."""
_EQUALITY_OF = {"<": "=", "clen<": "clen="}


def copy(name: str, term: Term) -> Atom:
    """An assignment, as a *use*: something that gives its terms one type, as an atom does."""
    return Atom(COPY, (name, term))


def inferred_types(domain: Domain, names: Sequence[str], uses: Sequence[Atom]) -> list[DataType]:
    """Two names have one type if a chain of uses links them. Each type is named after its first."""
    types: list[DataType] = []
    for members in linked(names, uses):
        name = "".join(word[:1].upper() + word[1:] for word in members[0].split("_")) or "_"
        while name in names or any(name == other.name for other in types):
            name += "_"
        types.append(DataType(name, domain, members))
    return types


def with_vocabulary(types: Sequence[DataType], uses: Iterable[Atom]) -> tuple[DataType, ...]:
    """Each type with also the predicates and constants that the uses have at it."""
    index = {name: place for place, each in enumerate(types) for name in each.members}
    used: list[list[Atom]] = [[] for _ in types]
    ground: list[list[Atom]] = [[] for _ in types]
    for use in uses:
        if variables := variables_of(use):
            used[index[variables[0]]].append(use)
        else:
            able = (n for n, each in enumerate(types) if makes_sense(each.domain, use))
            ground[next(able)].append(use)
    return tuple(map(_with_uses, types, used, ground))


def _with_uses(datatype: DataType, uses: Sequence[Atom], ground: Sequence[Atom]) -> DataType:
    """An atom about constants alone says nothing of a type, but some domain must evaluate it."""
    asked = {*datatype.predicates, *(use.predicate for use in uses)}
    asked.update(_EQUALITY_OF[predicate] for predicate in asked & _EQUALITY_OF.keys())
    written = [*datatype.constants, *constants_of(uses)]
    domain = datatype.domain.with_constants([*written, *constants_of(ground)])
    return replace(
        datatype,
        domain=domain,
        predicates=tuple(predicate for predicate in domain.predicates if predicate in asked),
        constants=tuple(constant for constant in domain.constants if constant in written),
    )


def makes_sense(domain: Domain, use: Atom) -> bool:
    """Whether a use makes sense in a domain."""
    try:
        spelt = all(domain.constant(name) == name for name in constants_of([use]))
    except InputError:
        return False
    return spelt and (use.predicate == COPY or use.predicate in domain.predicates)


def variables_of(use: Atom) -> list[str]:
    return [term for term in use.terms if isinstance(term, str)]


def constants_of(uses: Iterable[Atom]) -> list[str]:
    return list(dict.fromkeys(t.name for u in uses for t in u.terms if isinstance(t, Constant)))


def linked(names: Sequence[str], uses: Iterable[Atom]) -> list[tuple[str, ...]]:
    number = {name: n for n, name in enumerate(names)}
    pairs = [(number[v[0]], number[other]) for v in map(variables_of, uses) for other in v[1:]]
    graph = adjacency(len(names), [*pairs, *((b, a) for a, b in pairs)])
    groups: dict[int, list[str]] = {}
    for name, component in zip(names, components(graph), strict=True):
        groups.setdefault(component, []).append(name)
    return [tuple(group) for group in groups.values()]
