"""Clauses over signals alone are translated only when something needs their automata.

The symbolic engine and its checker work from the formulas. Small clauses are still translated at
once, because the warnings about them come from the automata.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ..._base.errors import InputError
from ..._logic.formula import Atom, Not, Signal
from ..._logic.temporal import Ltl, Temporal
from ..._model.clause import Clause
from ..._model.specification import Runs, Specification, WithClauses
from ..lint.remarks import Remark
from ..lint.satisfiability import Satisfiability
from . import runs

_TEMPORAL = frozenset("GFXUWR")
_BOOLEAN = frozenset(("!", "&", "|", "->", "<->"))
_FEW_OPERATORS = 12
_FEW_SIGNALS = 8
"""Temporal operators and signals in all clauses. Translating is exponential in both; up to these
it does not slow reading noticeably."""


def with_formulas(
    spec: Specification, clauses: Sequence[Clause], guards: Satisfiability
) -> tuple[Specification, list[Remark]]:
    """The conjunction of `spec` and "the assumptions imply the guarantees", and warnings."""
    small = None if spec.reads_data or spec.quantified else _is_small(spec, clauses)
    if small is None:
        return runs.with_formulas(spec, clauses, guards)
    kept = tuple(clauses)
    if small or all(clause.assumed for clause in clauses):
        whole, remarks = runs.with_formulas(spec, clauses, guards)
        found = WithClauses(spec.runs, kept, partial(_given, whole.runs), deferred=False)
        return replace(whole, runs=found), remarks
    later = WithClauses(spec.runs, kept, partial(_translated, spec, kept), deferred=True)
    notes = tuple(clause.note for clause in clauses)
    remarks = [remark for clause in clauses for remark in clause.remarks]
    return replace(spec, runs=later, clauses=kept, notes=notes), remarks


def _is_small(spec: Specification, clauses: Sequence[Clause]) -> bool | None:
    """None if the clauses are not LTL over the declared signals."""
    operators, signals = 0, set()
    seen: set[int] = set()
    pending: list[Ltl] = [clause.formula for clause in clauses]
    while pending:
        part = pending.pop()
        if id(part) in seen:
            continue
        seen.add(id(part))
        if isinstance(part, Atom):
            return None
        if isinstance(part, Signal):
            signals.add(part.name)
        elif isinstance(part, Not):
            pending.append(part.operand)
        else:
            pending += part.operands
        if isinstance(part, Temporal) and part.operator not in _BOOLEAN:
            if part.operator not in _TEMPORAL:
                return None
            operators += 1
    if not signals <= {*spec.input_bits, *spec.output_bits}:
        return None
    return operators <= _FEW_OPERATORS and len(signals) <= _FEW_SIGNALS


def _given(found: Runs) -> Runs:
    return found


def _translated(spec: Specification, clauses: Sequence[Clause]) -> Runs:
    try:
        return runs.with_formulas(spec, clauses, Satisfiability(spec.domain))[0].runs
    except InputError as error:  # The reader, which would have named the file, is long done.
        raise InputError(error.cause, error.hint, spec.name, error.line, error.column) from None
