"""Guards in the expression syntax of other languages."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from .._logic.finite import complement
from .._logic.formula import Among, And, Atom, Finite, Formula, Iff, Leaf, Not, Or, Signal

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
    finite: Callable[[Finite, str, int], str] | None = None
    """A word or range, an operator and a value's index. Without it, their bits are signals."""
    brackets: bool = False
    """Whether a conjunction inside a disjunction is put in parentheses."""


def expression(formula: Formula, syntax: Syntax) -> Text:
    if isinstance(formula, Atom | Signal):
        return syntax.leaf(formula)
    if syntax.finite and isinstance(formula, Not) and isinstance(formula.operand, Among):
        return expression(complement(formula.operand), syntax)
    if syntax.finite and isinstance(formula, Among):
        return _among(formula, syntax, syntax.finite)
    if short := _short_comparison(formula, syntax):
        return short
    if isinstance(formula, Not):
        return syntax.negation(expression(formula.operand, syntax))
    parts = [expression(operand, syntax) for operand in formula.operands]
    if isinstance(formula, Iff):
        return syntax.equivalence(*parts)
    return _joined(parts, isinstance(formula, And), syntax)


def _joined(parts: list[Text], conjunction: bool, syntax: Syntax) -> Text:
    if len(parts) < 2:
        return parts[0] if parts else Text(syntax.true if conjunction else syntax.false)
    operator, binding = (syntax.conjunction, AND) if conjunction else (syntax.disjunction, OR)
    least = COMPARISON if syntax.brackets else binding
    return Text(
        operator.join(p.text if p.binding == binding else p.within(least) for p in parts), binding
    )


def _among(condition: Among, syntax: Syntax, compare: Callable[[Finite, str, int], str]) -> Text:
    """By the values that it allows, or by those that it excludes if they are fewer."""
    variable, spans = condition.variable, condition.spans
    last, ordered = len(variable.values) - 1, isinstance(variable.values, range)

    def test(operator: str, index: int) -> Text:
        return Text(compare(variable, operator, index), COMPARISON)

    def interval(low: int, high: int) -> Text:
        # No bound is written that the type implies: linters take it for a mistake.
        bounds = [test(">=", low)] * (low > 0) + [test("<=", high)] * (high < last)
        return test("==", low) if low == high else _joined(bounds, True, syntax)

    allowed = [index for low, high in spans for index in range(low, high + 1)]
    if last + 1 - len(allowed) < (len(spans) if ordered else len(allowed)):
        excluded = sorted(set(range(last + 1)).difference(allowed))
        return _joined([test("!=", index) for index in excluded], True, syntax)
    parts = [interval(*span) for span in spans] if ordered else [test("==", i) for i in allowed]
    return _joined(parts, False, syntax)


def _short_comparison(formula: Formula, syntax: Syntax) -> Text | None:
    match formula:
        case Not(Atom("=", _) as atom):
            return syntax.comparison("!=", atom)
        case Not(Atom("<", _) as atom):
            return syntax.comparison(">=", atom)
        case Or((Atom("<", terms) as atom, Atom("=", same))) if same in (terms, terms[::-1]):
            return syntax.comparison("<=", atom)
    return None
