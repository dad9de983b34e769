"""The specification of some clauses alone, with just the variables and constants that they use."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Sequence
from dataclasses import replace

from ..._base.errors import InputError
from ..._base.graph import Numbering
from ..._logic.formula import Among, Atom, Constant, Finite, Signal, Term
from ..._logic.temporal import Temporal, bottom_up, operands_in
from ..._model.clause import Clause
from ..._model.datatypes import joint_domain
from ..._model.inference import constants_of, variables_of
from ..._model.interface import Interface
from ..._model.sharing import atoms_in
from ..._model.specification import Listed, Specification
from ...domains._builtin.equality import Equality
from ...domains._registry import with_only
from ...domains._sum import Sum
from ..formulas import runs
from ..formulas.deferred import with_formulas
from ..lint.satisfiability import Satisfiability
from .contract import Contract
from .size import guards_of


def narrowed(
    contract: Contract,
    clauses: Sequence[Clause],
    names: Collection[str] = (),
    constants: Collection[str] = (),
    every_type: bool = False,
) -> Specification:
    """With these further variables and constants. It has no runs until it is `translated`."""
    spec, kept = contract.spec, contract.names(clauses).union(names)
    variables = tuple(v for v in spec.variables if v.name in kept)
    atoms = atoms_in(guards_of(clauses, variables))
    ports = spec.input_ports + spec.output_ports if spec.interface.declares_ports else ()
    held = tuple(variable.name for variable in variables if variable.is_data)
    has_data = bool(atoms or held or every_type or not kept.isdisjoint(ports))
    if has_data and kept.isdisjoint(ports):  # Or it would get `in` and `out`.
        kept = kept.union(ports[:1])
    inputs, outputs = (
        tuple(v for v in side if v.name in kept)
        for side in (spec.interface.inputs, spec.interface.outputs)
    )
    forall = tuple(name for name in spec.forall if name in kept)
    bare = Specification(
        Equality(), Interface(inputs, outputs), forall + held, Listed(), forall, spec.moore,
        clauses=tuple(clauses), name=spec.name, text=spec.text, variables=variables,
    )  # fmt: skip
    if not has_data:
        return bare
    first = (v.initial.name for v in variables if isinstance(v.initial, Constant))
    written = {*constants_of(atoms), *first, *constants}
    every_type |= isinstance(spec.domain, Sum) and not all(map(variables_of, atoms))
    types = tuple(
        replace(each.restricted(written), members=tuple(n for n in each.members if n in kept))
        for each in spec.types
        if not kept.isdisjoint(each.members) or (every_type and isinstance(spec.domain, Sum))
    )
    if isinstance(spec.domain, Sum):
        domain = joint_domain(types)
    else:
        domain = with_only(spec.domain, [c for c in spec.domain.constants if c in written])
    return replace(bare, domain=domain, model=spec.model, types=types)


def translated(bare: Specification, listed: bool = False) -> Specification:
    """With the runs of its clauses. With `listed` they are worked out at once, however large."""
    translate = runs.with_formulas if listed else with_formulas
    try:
        return translate(bare, bare.clauses, Satisfiability(bare.domain))[0]
    except InputError as error:  # The reader, which would have named the file, is long done.
        raise InputError(error.cause, error.hint, bare.name, error.line, error.column) from None


def shape_of(bare: Specification) -> tuple[Hashable, list[str]]:
    """A key, and its variables in an order. Two with one key differ only in those names."""
    names: Numbering[str] = Numbering()
    parts: Numbering[Hashable] = Numbering()
    made: dict[int, int] = {}

    def anonymous(term: Term) -> Hashable:
        if isinstance(term, Constant):
            return term
        name, _, rest = term.partition("\0")
        return names(name), rest

    read = [variable.formulas for variable in bare.variables]  # Each call makes new atoms.
    updates = [formula for formulas in read for formula in formulas]
    for part in bottom_up([*(clause.formula for clause in bare.clauses), *updates], guards=True):
        own: Hashable = (part.operator, part.bounds) if isinstance(part, Temporal) else None
        if isinstance(part, Atom):
            own = part.predicate, *map(anonymous, part.terms)
        elif isinstance(part, Signal | Among):
            own = anonymous(part.name if isinstance(part, Signal) else part.variable.name)
        made[id(part)] = parts(
            (type(part).__name__, own, *(made[id(f)] for f in operands_in(part)))
        )
    variables = {v.name: v for v in bare.interface.inputs + bare.interface.outputs}
    variables |= {v.name: v.kind for v in bare.variables}
    for name in variables:
        names(name)

    def kind(name: str) -> Hashable:
        v = variables.get(name)
        return type(v).__name__, name in bare.outputs, v.values if isinstance(v, Finite) else None

    types = frozenset(
        (frozenset(map(names, t.members)), repr(t.domain.stored()), t.predicates, t.constants)
        for t in bare.types
    )
    roots = tuple((c.assumed, c.tier, made[id(c.formula)]) for c in bare.clauses)
    kept = tuple(
        (names(v.name), v.initial, len(v.updates), *(made[id(f)] for f in formulas))
        for v, formulas in zip(bare.variables, read, strict=True)
    )
    return (tuple(parts.items), roots, kept, tuple(map(kind, names.items)), types), names.items
