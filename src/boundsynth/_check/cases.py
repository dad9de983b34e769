"""A case of some guards that facts do not rule out, which spares most runs the loading of Z3."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from .._base.budget import Budget
from .._logic.formula import And, Atom, Formula, Iff, Not, Or, Signal, Term
from ..domains._facts import Facts
from . import tuning

_Demands: TypeAlias = "tuple[Formula, bool, _Demands] | None"
"""A linked list of formulas, each with the truth that it must have."""


def first_case(guards: Sequence[Formula], facts: Facts, point: Mapping[Term, int]) -> Facts | None:
    """The facts of a case in which all guards hold. None proves that there is none.

    The guards have no signals. Raises OutOfBudget if a few steps of backtracking do not settle it.
    """
    pending: list[tuple[_Demands, Facts]] = [(_demanding(guards, True, None), facts)]
    budget = Budget(tuning.CASE_STEPS)
    while pending:
        budget.spend()
        demands, known = pending.pop()
        if demands is None:
            return known
        formula, value, rest = demands
        assert not isinstance(formula, Signal)
        if isinstance(formula, Atom):
            about = tuple(point[term] for term in formula.terms)
            if (more := known.assume(formula.predicate, about, value)) is not None:
                pending.append((rest, more))
        elif isinstance(formula, Not):
            pending.append(((formula.operand, not value, rest), known))
        elif isinstance(formula, Iff):
            left, right = formula.operands
            pending += [((left, v, (right, v == value, rest)), known) for v in (False, True)]
        elif isinstance(formula, And if value else Or):
            pending.append((_demanding(formula.operands, value, rest), known))
        else:
            pending += [((operand, value, rest), known) for operand in formula.operands[::-1]]
    return None


def _demanding(formulas: Sequence[Formula], value: bool, rest: _Demands) -> _Demands:
    for formula in reversed(formulas):
        rest = (formula, value, rest)
    return rest
