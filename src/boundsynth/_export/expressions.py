"""Guards in the expression syntax of other languages."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from .._logic.formula import And, Atom, Formula, Iff, Leaf, Not, Or, Signal

OR, AND, COMPARISON, TIGHT = range(4)


class Text(NamedTuple):
    """An expression, and how tightly its outermost operator binds."""

    text: str
    binding: int = TIGHT

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


@dataclass(frozen=True)
class Syntax:
    true: str
    false: str
    conjunction: str
    disjunction: str
    negation: Callable[[Text], Text]
    equivalence: Callable[[Text, Text], Text]
    leaf: Callable[[Leaf], Text]
    comparison: Callable[[str, Atom], Text | None] = lambda operator, atom: None
    """The atom with "!=", "<=" or ">=" between its terms, where the language can say that."""


def expression(formula: Formula, syntax: Syntax) -> Text:
    if isinstance(formula, Atom | Signal):
        return syntax.leaf(formula)
    if short := _short_comparison(formula, syntax):
        return short
    if isinstance(formula, Not):
        return syntax.negation(expression(formula.operand, syntax))
    parts = [expression(operand, syntax) for operand in formula.operands]
    if isinstance(formula, Iff):
        return syntax.equivalence(*parts)
    conjunction = isinstance(formula, And)
    if len(parts) < 2:
        return parts[0] if parts else Text(syntax.true if conjunction else syntax.false)
    operator, binding = (syntax.conjunction, AND) if conjunction else (syntax.disjunction, OR)
    return Text(operator.join(part.within(binding) for part in parts), binding)


def _short_comparison(formula: Formula, syntax: Syntax) -> Text | None:
    match formula:
        case Not(Atom("=", _) as atom):
            return syntax.comparison("!=", atom)
        case Not(Atom("<", _) as atom):
            return syntax.comparison(">=", atom)
        case Or((Atom("<", terms) as atom, Atom("=", same))) if same in (terms, terms[::-1]):
            return syntax.comparison("<=", atom)
    return None
