"""The Boolean expressions of HOA: edge labels, aliases and acceptance conditions."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..._base.budget import Budget, OutOfBudget
from ..._base.errors import did_you_mean, excerpt
from ..._base.recursion import MAX_DEPTH, more_frames
from ..._logic.formula import FALSE, TRUE, And, Formula, Or, Signal, conjoin, disjoin, negate
from ..._logic.text.precedence import PrecedenceParser, infix_levels
from ..._logic.text.tokens import Cursor, Token

MAX_NESTING = 10_000
"""Of parentheses. Some tools put a pair around every operator."""
MAX_LABEL_SIZE = 1_000_000
"""Propositions in one label once its aliases are expanded. Each alias can double them."""
_MAX_EXPANDED = 10 * MAX_LABEL_SIZE
"""The same in all labels together, beyond those that the file spells out."""
_MAX_DIGITS = 10
"""Of a number: enough for any below 2³¹."""

_CONSTANTS: dict[str, Formula] = {"t": TRUE, "f": FALSE}
_TOKEN = re.compile(r"(?:Fin|Inf)\s*\(\s*!?\s*[0-9]+\s*\)|@?[\w-]+|\S")


class Mistake(Exception):
    """A fault at an offset of the text. The reader turns it into an InputError."""

    def __init__(self, offset: int, cause: str, hint: str | None = None) -> None:
        self.offset = offset
        self.cause = cause
        self.hint = hint


class Expression(NamedTuple):
    """A formula with bounds on its tree, which aliases can make far larger than its text."""

    formula: Formula
    size: int = 1
    depth: int = 0


def integer(word: str, offset: int) -> int:
    if not (word.isascii() and word.isdigit()):
        raise Mistake(offset, f"expected a number, found '{excerpt(word)}'")
    if len(word) > _MAX_DIGITS:
        raise Mistake(offset, "this number is too large")
    if word[0] == "0" and len(word) > 1:  # By the grammar it would be two numbers.
        raise Mistake(offset, f"the number {word} starts with 0", f"write {int(word)}")
    return int(word)


def parse_expression(
    text: str, start: int, end: int, operand: Callable[[str, int], Expression], negation: bool
) -> Expression:
    """The expression in `text[start:end]`. `operand` reads all words but `t` and `f`."""
    words = _TOKEN.finditer(text, start, end)
    tokens = [Token(word[0], word[0], None, word.start()) for word in words]
    cursor = Cursor([*tokens, Token("", "", None, end)])
    parser = _Parser(cursor, operand, negation)
    with more_frames(2 * len(tokens)):
        found = parser.expression()
    parser.close("")
    return found


class _Parser(PrecedenceParser[Expression]):
    """A token's kind is its text, which is empty at the end. Its column is its offset."""

    operators = infix_levels(("flat", "|"), ("flat", "&"))
    deepest = 2 * MAX_NESTING  # An operator and the parentheses around its operand are one level.

    def __init__(
        self, cursor: Cursor, operand: Callable[[str, int], Expression], negation: bool
    ) -> None:
        super().__init__(cursor)
        self._operand, self._negation = operand, negation

    def unary(self) -> Expression:
        negated = False
        while (token := self.cursor.take()).kind == "!" and self._negation:
            negated = not negated
        if token.kind == "(":
            found = self.expression()
            self.close(")")
        elif token.kind in _CONSTANTS:
            found = Expression(_CONSTANTS[token.kind])
        elif token.kind:
            found = self._operand(token.text, token.column)
        else:
            raise Mistake(token.column, "the expression ends too early")
        return Expression(negate(found.formula), found.size, found.depth + 1) if negated else found

    def close(self, kind: str) -> None:
        if (token := self.cursor.take()).kind != kind:
            found = f"expected & or |, found '{token.text[:40]}'"
            raise Mistake(token.column, found if token.kind else "a ')' is missing")

    def applied(
        self, kind: str, token: Token, operands: list[Expression], start: Token
    ) -> Expression:
        return _joined(conjoin if kind == "&" else disjoin, operands)

    def too_deep(self, token: Token) -> Mistake:
        return Mistake(token.column, f"parentheses are nested more than {MAX_NESTING} deep")


def _joined(join: Callable[[list[Formula]], Formula], parts: Sequence[Expression]) -> Expression:
    size = sum(part.size for part in parts)
    if size > MAX_LABEL_SIZE:
        return Expression(TRUE, size)  # Not worth building: the caller refuses it by its size.
    formula = join([part.formula for part in parts])
    depth = max(part.depth + (type(part.formula) is not type(formula)) for part in parts)
    return Expression(formula, size, depth)


class Labels:
    """Reads the labels of one automaton. Each is a position in `formulas`."""

    def __init__(self, text: str, propositions: Sequence[str]) -> None:
        self.formulas: list[Formula] = []
        self._text = text
        self._signals = [Signal(name) for name in propositions]
        self._negated = [negate(signal) for signal in self._signals]
        self._literals: dict[str, Formula] = {str(i): s for i, s in enumerate(self._signals)}
        self._literals.update((f"!{i}", literal) for i, literal in enumerate(self._negated))
        self._cubes: dict[str, Formula] = {}
        self._aliases: dict[str, Expression] = {}
        self._known: dict[str | int, int] = {}
        self._budget = Budget(len(text) + _MAX_EXPANDED)

    def define(self, alias: str, offset: int, start: int, end: int) -> None:
        if alias in self._aliases:
            raise Mistake(offset, f"the alias {alias} is defined twice")
        self._aliases[alias] = self._parse(start, end)

    def explicit(self, label: str, start: int) -> int:
        number = self._known.get(label)
        if number is None:
            try:  # Most labels are plain sums of products, and their cubes recur.
                terms = [self._cubes.get(cube) or self._cube(cube) for cube in label.split("|")]
                formula = terms[0] if len(terms) == 1 else Or(tuple(terms))
            except KeyError:
                formula = self._parse(start, start + len(label)).formula
            number = self._add(label, formula)
        return number

    def implicit(self, position: int) -> int:
        """The label of an edge by its position, whose bit i gives proposition i."""
        number = self._known.get(position)
        if number is None:
            pairs = enumerate(zip(self._negated, self._signals, strict=True))
            number = self._add(position, conjoin(pair[position >> i & 1] for i, pair in pairs))
        return number

    def _cube(self, text: str) -> Formula:
        factors = [self._literals[word.strip()] for word in text.split("&")]
        self._cubes[text] = factors[0] if len(factors) == 1 else And(tuple(factors))
        return self._cubes[text]

    def _add(self, key: str | int, formula: Formula) -> int:
        self._known[key] = len(self.formulas)
        self.formulas.append(formula)
        return len(self.formulas) - 1

    def _parse(self, start: int, end: int) -> Expression:
        found = parse_expression(self._text, start, end, self._operand, negation=True)
        try:
            Budget(MAX_LABEL_SIZE).afford(found.size)
            self._budget.spend(found.size)
        except OutOfBudget:
            raise Mistake(
                start,
                "the labels are too large once their aliases are expanded: the limit is "
                f"{MAX_LABEL_SIZE:,} propositions in one, and ten times that in all",
            ) from None
        if found.depth > MAX_DEPTH:
            raise Mistake(start, f"this label is nested more than {MAX_DEPTH} deep")
        return found

    def _operand(self, word: str, offset: int) -> Expression:
        if word in self._aliases:
            return self._aliases[word]
        if word.startswith("@"):
            hint = did_you_mean(word, self._aliases) or "define it with Alias: before its first use"
            raise Mistake(offset, f"unknown alias {word}", hint)
        if not word.isdigit():
            raise Mistake(
                offset,
                f"expected a proposition's number, an @alias, t or f, found '{excerpt(word)}'",
                "the operators are !, & and |, and propositions are numbered from 0 as in AP:",
            )
        return Expression(self._signals[proposition(word, offset, len(self._signals))])


def proposition(word: str, offset: int, count: int) -> int:
    number = integer(word, offset)
    if number >= count:
        hint = f"AP: declares {count}, numbered from 0" if count else "declare them with AP:"
        raise Mistake(offset, f"there is no proposition {number}", hint)
    return number
