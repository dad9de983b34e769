"""A temporal formula as a conjunction of smaller ones."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from .formula import And, Not, Or, negate
from .temporal import Ltl, Temporal, apply

_DISTRIBUTING = ("G", "G[]", "X", "Y", "H")
_DUALS = {"F": "G", "F[]": "G[]", "X": "X", "O": "H"}


def conjuncts(formula: Ltl, matters: Callable[[Ltl], bool]) -> list[Ltl]:
    """Formulas whose conjunction is equivalent to it, or just itself.

    `a | (b & c)` counts as `(a | b) & (a | c)` if both b and c matter. That is done for one operand
    of a disjunction only, so there are never more conjuncts than leaves.
    """
    operator, operands = _shape(formula)
    found: list[Ltl] = []
    if operator == "&":
        found = [part for operand in operands for part in conjuncts(operand, matters)]
    elif isinstance(formula, Temporal) and operator in _DISTRIBUTING:
        inner = conjuncts(operands[0], matters)
        found = [Temporal(operator, (part,), formula.bounds) for part in inner]
    elif operator == "!" and (pushed := _negated(operands[0])):
        found = conjuncts(pushed, matters)
    elif operator == "|":
        found = _of_disjunction(operands, matters)
    return found if len(found) > 1 else [formula]


def _shape(formula: Ltl) -> tuple[str, Sequence[Ltl]]:
    if isinstance(formula, Temporal):
        if formula.operator == "->":
            return "|", (_opposite(formula.operands[0]), formula.operands[1])
        return formula.operator, formula.operands
    if isinstance(formula, Not):
        return "!", (formula.operand,)
    if isinstance(formula, And) or type(formula) is Or:  # A test of a word or range stays whole.
        return "&" if isinstance(formula, And) else "|", formula.operands
    return "", ()


def _opposite(formula: Ltl) -> Ltl:
    if not isinstance(formula, Temporal):
        return negate(formula)
    return formula.operands[0] if formula.operator == "!" else Temporal("!", (formula,))


def _negated(formula: Ltl) -> Ltl | None:
    """Its negation, with the `!` moved one level in."""
    operator, operands = _shape(formula)
    if operator in ("&", "|"):
        return apply("|" if operator == "&" else "&", [*map(_opposite, operands)])
    if isinstance(formula, Temporal) and operator in _DUALS:
        return Temporal(_DUALS[operator], (_opposite(operands[0]),), formula.bounds)
    return operands[0] if operator == "!" else None


def _of_disjunction(operands: Sequence[Ltl], matters: Callable[[Ltl], bool]) -> list[Ltl]:
    if cases := _if_then_else(operands):
        return [
            apply("|", [_opposite(when), part])
            for when, then in cases
            for part in conjuncts(then, matters)
        ]
    for place in reversed(range(len(operands))):
        parts = conjuncts(operands[place], matters) if matters(operands[place]) else []
        if sum(map(matters, parts)) > 1:
            return [apply("|", [*operands[:place], p, *operands[place + 1 :]]) for p in parts]
    return []


def _if_then_else(operands: Sequence[Ltl]) -> list[tuple[Ltl, Ltl]]:
    """The two cases of `(c & p) | (!c & q)`, which is `(c -> p) & (!c -> q)`."""
    shapes = [_shape(operand) for operand in operands]
    if len(shapes) != 2 or any(operator != "&" or len(inner) < 2 for operator, inner in shapes):
        return []
    (_, (first, *then)), (_, (second, *otherwise)) = shapes
    if second != _opposite(first):
        return []
    return [(first, apply("&", then)), (second, apply("&", otherwise))]
