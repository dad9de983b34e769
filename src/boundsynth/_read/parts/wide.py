"""Reading a large specification as a wide one, whose automaton is built only if it is asked for."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from ..._base.errors import InputError
from ..._model.clause import Clause
from ..._model.datatypes import with_members
from ..._model.sharing import atoms_in
from ..._model.specification import Postponed, Runs, Specification
from ..formulas.history import allocate, reach, remembered
from ..formulas.runs import forall_in_assumptions_alone
from ..lint.remarks import Remark
from ..lint.satisfiability import Satisfiability
from ..lint.vacuity import never_rejects
from .contract import Contract
from .narrowing import narrowed, translated
from .size import guards_of, past_operators

_FEW_VARIABLES = 12
"""Inputs and outputs of a contract in one part, up to which a `var` keeps it from being wide."""
_FEW_PAST_OPERATORS = 4
"""Of a guarantee whose automaton is built for a warning. Each may double it."""


def as_wide(
    spec: Specification, clauses: Sequence[Clause]
) -> tuple[Specification, list[Remark]] | None:
    """What `with_formulas` gives, but with its runs postponed. None if parts would not help."""
    bare = replace(spec, clauses=tuple(clauses))
    contract = Contract(bare)
    # The knowledge game is the better one for these, as long as it can list their valuations.
    listed = len(spec.inputs + spec.outputs) <= _FEW_VARIABLES
    if (spec.registers or (spec.variables and listed)) and not contract.splits:
        return None
    remarks = [remark for clause in clauses for remark in clause.remarks]
    remarks += forall_in_assumptions_alone(bare, contract.assumptions, contract.guarantees)
    with suppress(InputError):
        if all(_demands_nothing(contract, clause) for clause in contract.guarantees):
            remarks.append((clauses[-1].start, "nothing can violate this specification"))
    guards = guards_of(clauses, spec.variables)
    taken = (*spec.registers, *spec.inputs, *spec.outputs, *spec.domain.constants)
    taken += tuple(variable.name for variable in spec.variables)
    hidden, _ = allocate([reach(guards)], remembered(spec), taken)
    return replace(
        bare,
        registers=(*spec.registers, *hidden),
        types=with_members(spec.types, hidden),
        runs=Postponed(partial(_runs, bare), bool(atoms_in(guards))),
        notes=tuple(clause.note for clause in clauses),
    ), remarks


def _demands_nothing(contract: Contract, guarantee: Clause) -> bool:
    if past_operators([guarantee]) > _FEW_PAST_OPERATORS:
        return False
    alone = translated(narrowed(contract, [guarantee]), listed=True)
    return never_rejects(alone, Satisfiability(alone.domain))


def _runs(bare: Specification) -> Runs:
    return translated(bare, listed=True).runs
