"""From a formula to the text of a guard. Reading the text back gives an equivalent formula."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

from ..finite import complement
from ..formula import IN, OUT, Among, And, Atom, Constant, Formula, Iff, Not, Or, Signal, Term
from .signature import Signature
from .tokens import ESCAPES, NUMBER, is_bare

_IFF, _OR, _AND, _COMPARISON, _TIGHT = range(5)
_MIRRORED = {"=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
_NEGATED = {"=": "!=", "<": ">=", "<=": ">"}
_PAPER = {"<=": "≤", ">=": "≥", "!=": "≠", "&": "∧", "|": "∨", "!": "¬", "<->": "↔"}
_PAPER |= {"true": "⊤", "false": "⊥", IN: "⋆"}
_ESCAPED = {character: "\\" + code for code, character in ESCAPES.items()}


@functools.lru_cache(maxsize=4096)
def format_name(name: str) -> str:
    """A name as a guard has it: in double quotes if it could be taken for anything else."""
    if is_bare(name) and not re.fullmatch("[GFX]+|[UWR]", name):
        return name
    return '"' + "".join(_ESCAPED.get(c) or _visible(c) for c in name) + '"'


def _visible(c: str) -> str:
    if c.isprintable():
        return c
    return f"\\u{ord(c):04x}" if ord(c) <= 0xFFFF else f"\\U{ord(c):08x}"


def format_value(value: str | int) -> str:
    """A word, or a number of a range."""
    return format_name(value) if isinstance(value, str) else str(value)


def format_term(term: Term) -> str:
    """A variable or a constant as a guard has it."""
    if isinstance(term, Constant):
        return term.name if re.fullmatch(f"-?(?:{NUMBER})", term.name) else format_name(term.name)
    return term if term in (IN, OUT) else format_name(term)


def format_guard(
    formula: Formula,
    domain: Signature,
    paper: bool = False,
    ports: Collection[str] = (),
    ranked: Collection[str] = (),
) -> str:
    """A guard as people write it, or with `paper` in the symbols of the paper.

    The declared input `ports` go on the left of comparisons, as `in` does. The variables in
    `ranked` have a linear order, even if the domain as a whole has none.
    """
    symbols = _PAPER if paper else {}
    inputs = frozenset(ports) - {IN, OUT}
    printer = _Printer(domain, lambda text: symbols.get(text, text), inputs, ranked)
    return printer.text(formula, _IFF)


@dataclass(frozen=True)
class _Comparison:
    function: str
    """What is compared: "label", "clen", or "" for the values themselves."""
    left: tuple[Term, ...]
    operator: str
    right: tuple[Term, ...] | str
    """Terms, or the name of a label."""


def _comparison(formula: Formula | _Comparison) -> _Comparison | None:
    if isinstance(formula, _Comparison):
        return formula
    if not isinstance(formula, Atom):
        return None
    predicate, terms = formula.predicate, formula.terms
    if predicate in ("=", "<", "clen=", "clen<", "label="):
        half = len(terms) // 2
        return _Comparison(predicate[:-1], terms[:half], predicate[-1], terms[half:])
    if predicate.startswith("label="):
        return _Comparison("label", terms, "=", predicate.removeprefix("label="))
    return None


def _alternatives(formula: Or) -> list[Formula | _Comparison]:
    """The operands, with `a < b` and `a = b` made into one `a <= b`."""
    found = [_comparison(operand) for operand in formula.operands]
    equal = {c: i for i, c in enumerate(found) if c and c.operator == "="}
    merged: dict[int, Formula | _Comparison] = dict(enumerate(formula.operands))
    for i, c in enumerate(found):
        if c and c.operator == "<" and not isinstance(c.right, str):
            for a, b in ((c.left, c.right), (c.right, c.left)):
                j = equal.pop(_Comparison(c.function, a, "=", b), None)
                if j is not None:
                    # The equality remembers which way round the comparison was written.
                    merged[i] = _Comparison(c.function, a, "<=" if a == c.left else ">=", b)
                    del merged[j]
                    break
    return list(merged.values())


@dataclass(frozen=True)
class _Printer:
    domain: Signature
    symbol: Callable[[str], str]
    ports: frozenset[str]
    ranked: Collection[str]

    def is_total(self, c: _Comparison) -> bool:
        return self.domain.total or any(term in self.ranked for term in (*c.left, *c.right))

    def prominence(self, terms: tuple[Term, ...]) -> int:
        """The side that has more of it goes on the left."""
        if IN in terms or not self.ports.isdisjoint(terms):
            return 3
        return 2 if OUT in terms else any(isinstance(term, str) for term in terms)

    def text(self, formula: Formula | _Comparison, least: int) -> str:
        text, binding = self.bare(formula)
        return text if binding >= least else f"({text})"

    def bare(self, formula: Formula | _Comparison) -> tuple[str, int]:
        """The text without outer parentheses, and how tightly it binds."""
        if isinstance(formula, _Comparison):
            return self.comparison(formula, formula.operator), _COMPARISON
        if isinstance(formula, Among):
            return self.among(formula)
        if isinstance(formula, Signal):
            return format_name(formula.name), _TIGHT
        if isinstance(formula, Atom):
            if comparison := _comparison(formula):
                return self.bare(comparison)
            return self.applied(format_name(formula.predicate), formula.terms), _TIGHT
        if isinstance(formula, Not):
            return self.negation(formula.operand)
        if isinstance(formula, Iff):
            sides = [self.text(operand, _OR) for operand in formula.operands]
            return f" {self.symbol('<->')} ".join(sides), _IFF
        conjunction = isinstance(formula, And)
        parts = _alternatives(formula) if isinstance(formula, Or) else list(formula.operands)
        if not parts:
            return self.symbol("true" if conjunction else "false"), _TIGHT
        if len(parts) == 1:
            return self.bare(parts[0])
        operator, binding = ("&", _AND) if conjunction else ("|", _OR)
        texts = [self.text(part, binding) for part in parts]
        if conjunction and self.ports:
            texts = self.chained(texts, [self.rising(part) for part in formula.operands])
        return f" {self.symbol(operator)} ".join(texts), binding

    def rising(self, formula: Formula) -> _Comparison | None:
        """The formula as `a < b` or `a <= b` on values, if it is one."""
        negated = isinstance(formula, Not)
        inner = formula.operand if isinstance(formula, Not) else formula
        parts = _alternatives(inner) if isinstance(inner, Or) else [inner]
        c = _comparison(parts[0]) if len(parts) == 1 else None
        if not c or c.function or c.operator == "=" or (negated and not self.is_total(c)):
            return None
        operator = _NEGATED.get(c.operator, "<") if negated else c.operator
        if operator[0] == "<" or isinstance(c.right, str):
            return replace(c, operator=operator)
        return _Comparison("", c.right, _MIRRORED[operator], c.left)

    def chained(self, texts: list[str], links: list[_Comparison | None]) -> list[str]:
        """The conjuncts, with `a <= x` and `x < b` made into `a <= x < b`."""
        rows = {i: [link] for i, link in enumerate(links) if link}
        kept = dict(enumerate(texts))
        for i in list(rows):
            while i in rows and (
                after := [j for j in rows if j != i and rows[j][0].left == rows[i][-1].right]
            ):
                rows[i] += rows.pop(after[0])
                del kept[after[0]]
        for i, row in rows.items():
            if row[1:]:
                ends = (f"{self.symbol(c.operator)} {self.side(c)}" for c in row)
                kept[i] = " ".join([self.applied("", row[0].left), *ends])
        return list(kept.values())

    def side(self, c: _Comparison) -> str:
        """What is on the right."""
        return (
            format_name(c.right) if isinstance(c.right, str) else self.applied(c.function, c.right)
        )

    def among(self, condition: Among) -> tuple[str, int]:
        """By the values that it allows, or by those that it excludes if they are fewer."""
        name, values = format_name(condition.variable.name), condition.variable.values
        at_most, at_least, differs = map(self.symbol, ("<=", ">=", "!="))
        allowed = sum(high - low + 1 for low, high in condition.spans)
        excluded = complement(condition)
        assert isinstance(excluded, Among)

        def each(spans: tuple[tuple[int, int], ...], operator: str) -> list[str]:
            listed = (values[index] for low, high in spans for index in range(low, high + 1))
            return [f"{name} {operator} {format_value(value)}" for value in listed]

        def interval(low: int, high: int) -> str:
            if low == high:
                return f"{name} = {values[low]}"
            if low == 0:
                return f"{name} {at_most} {values[high]}"
            if high == len(values) - 1:
                return f"{name} {at_least} {values[low]}"
            return f"{values[low]} {at_most} {name} {at_most} {values[high]}"

        ordered = isinstance(values, range)
        if len(values) - allowed < (len(condition.spans) if ordered else allowed):
            parts, operator, binding = each(excluded.spans, differs), "&", _AND
        elif ordered:
            parts, operator, binding = [interval(*span) for span in condition.spans], "|", _OR
        else:
            parts, operator, binding = each(condition.spans, "="), "|", _OR
        return f" {self.symbol(operator)} ".join(parts), binding if parts[1:] else _COMPARISON

    def negation(self, operand: Formula) -> tuple[str, int]:
        if isinstance(operand, Among):
            return self.bare(complement(operand))
        parts = _alternatives(operand) if isinstance(operand, Or) else [operand]
        c = _comparison(parts[0]) if len(parts) == 1 else None
        # Lengths are numbers, so their order is total whatever the domain's is.
        if c and (c.operator == "=" or c.function == "clen" or self.is_total(c)):
            return self.comparison(c, _NEGATED.get(c.operator, "<")), _COMPARISON
        return self.symbol("!") + self.text(operand, _TIGHT), _TIGHT

    def comparison(self, c: _Comparison, operator: str) -> str:
        left, right = self.applied(c.function, c.left), self.side(c)
        if not isinstance(c.right, str) and self.prominence(c.right) > self.prominence(c.left):
            left, operator, right = right, _MIRRORED[operator], left
        return f"{left} {self.symbol(operator)} {right}"

    def applied(self, function: str, terms: tuple[Term, ...]) -> str:
        inside = ", ".join(self.symbol(IN) if t == IN else format_term(t) for t in terms)
        return f"{function}({inside})" if function else inside
