"""The ways to share k registers among the data types, and the types as searches see them."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeAlias

from .._logic.formula import atoms_of
from ..domains._slots import observed_domain, without_order
from ..domains._sum import Sum
from .datatypes import DataType, Typing
from .specification import Specification

Split: TypeAlias = tuple[int, ...]
"""The index of each register's type, in rising order."""


def remembered_types(spec: Specification, for_states: bool = False) -> list[int]:
    """The types at which a register can make a difference.

    Nothing reads a value of a type without predicates. At two more kinds of type, states can do
    the work of registers, which therefore matter only `for_states`. A type without an input port
    has only its constants. And if a type has no output port and no register of the specification,
    only the tests within each round matter, so a machine can pretend that its inputs are always one
    of finitely many that pass the same tests. That takes guards which can make all those tests.

    In `store` there is one type, and an output needs a register even to show 0.
    """
    typing = spec.typing
    if not spec.is_sorted or spec.model == "store":
        return [0]
    fed = set(map(typing.index, spec.input_ports))
    kept = set(map(typing.index, (*spec.output_ports, *spec.registers)))
    if for_states:
        useful = fed.union(n for n, each in enumerate(typing.types) if len(each.sources) > 1)
    else:
        useful = {n for n in fed if n in kept or _may_test_hidden_zero(spec, typing.types[n])}
    return [n for n, each in enumerate(typing.types) if each.predicates and n in useful]


def _may_test_hidden_zero(spec: Specification, datatype: DataType) -> bool:
    """`a = prev(5)` compares with 0 in the first round, though the file never writes it.

    A wide contract is not translated just to find out.
    """
    if not (datatype.hides_zero and spec.reads_data):
        return False
    return spec.is_wide or not spec.compared_with_zero.isdisjoint(datatype.members)


def splits(spec: Specification, k: int, for_states: bool = False) -> Iterator[Split]:
    """Whatever k registers can do, those of one of these can. The most even come first."""
    types = remembered_types(spec, for_states)
    if len(types) < 2:
        yield tuple(types) * k
        return
    for most in range(-(-k // len(types)), k + 1):
        for counts in _counts(len(types), k, most):
            if max(counts) == most:
                yield tuple(itertools.chain(*map(itertools.repeat, types, counts)))


def _counts(types: int, total: int, most: int) -> Iterator[tuple[int, ...]]:
    """Every way to write `total` as a sum of so many numbers up to `most`."""
    if not types:
        yield ()
        return
    for first in reversed(range(max(total - most * (types - 1), 0), min(most, total) + 1)):
        yield from ((first, *rest) for rest in _counts(types - 1, total - first, most))


def observed_typing(spec: Specification, reduce: bool = True) -> Typing:
    """The specification's types, over a domain whose abstract types keep them apart.

    With `reduce`, a type loses its labels if the specification never reads them, and its order if
    neither the specification nor a machine can ask about it.
    """
    guards = [t.guard for t in spec.transitions]
    if not spec.is_sorted:
        return Typing.single(observed_domain(spec.domain, guards) if reduce else spec.domain)
    typing, types = spec.typing, []
    atoms = atoms_of(guards)
    for each in typing.types:
        domain = each.domain
        if reduce:
            own = [atom for atom in atoms if typing.of_atom(atom) is each]
            domain = observed_domain(domain, own)
            if "<" not in {*each.predicates, *(atom.predicate for atom in own)}:
                domain = without_order(domain)
        predicates = tuple(name for name in each.predicates if name in domain.predicates)
        types.append(replace(each, domain=domain, predicates=predicates))
    joint = Sum([each.domain for each in types]) if types[1:] else types[0].domain
    return Typing(joint, tuple(types))
