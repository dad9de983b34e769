"""Formulas with other leaves. Parts that are shared stay shared."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from .._logic.formula import (
    FALSE,
    TRUE,
    Among,
    And,
    Atom,
    Formula,
    Iff,
    Not,
    Signal,
    conjoin,
    disjoin,
    negate,
)
from .sharing import rebuilt


def with_leaves(formulas: Sequence[Formula], change: Callable[[Formula], Formula]) -> list[Formula]:
    """With `change` applied to each atom, signal and test of a word or range. TRUE and FALSE are
    then taken out of what is around them."""

    def tidy(old: Formula, part: Formula) -> Formula:
        if isinstance(old, Atom | Signal | Among):
            return change(old)
        if part is old or isinstance(part, Atom | Signal):
            return part
        if isinstance(part, Not):
            return negate(part.operand)
        if not isinstance(part, Iff):
            return (conjoin if isinstance(part, And) else disjoin)(part.operands)
        for one, other in (part.operands, part.operands[::-1]):
            if one in (TRUE, FALSE):
                return other if one == TRUE else negate(other)
        return part

    return rebuilt(formulas, tidy)


def first_true(cases: Sequence[tuple[Formula, Formula]]) -> Formula:
    """The formula of the first case whose condition holds. The last condition is TRUE."""
    result = cases[-1][1]
    for when, then in reversed(cases[:-1]):
        if then == TRUE:
            result = disjoin([when, result])
        elif then == FALSE:
            result = conjoin([negate(when), result])
        elif then != result:
            sides = conjoin([when, then]), conjoin([negate(when), result])
            result = disjoin(side for side in sides if side != FALSE)
    return result
