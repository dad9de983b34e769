"""Operator-precedence parsing (precedence climbing), for the grammar of every format."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import ClassVar, Generic, Literal, NamedTuple, TypeAlias, TypeVar

from .tokens import Cursor, Token

Tree = TypeVar("Tree")
Grouping: TypeAlias = Literal["left", "right", "flat"]
"""`a & b & c` is `(a & b) & c`, or `a & (b & c)`, or one operator with three operands."""


class Infix(NamedTuple):
    level: int
    """An operator of a higher level binds more tightly."""
    grouping: Grouping


def infix_levels(*levels: tuple[Grouping, str]) -> dict[str, Infix]:
    """From the weakest level to the strongest, each with spaces between its operators."""
    return {
        operator: Infix(level, grouping)
        for level, (grouping, operators) in enumerate(levels)
        for operator in operators.split()
    }


class PrecedenceParser(ABC, Generic[Tree]):
    """A grammar gives its table of infix operators, reads its operands and builds its trees.

    It recurses, so it needs room for a few frames at each of `deepest` levels.
    """

    operators: ClassVar[Mapping[str, Infix]]
    deepest: ClassVar[int]
    """Expressions inside each other, whether as operands or between brackets."""

    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor
        self._depth = 0

    def expression(self, least: int = 0) -> Tree:
        """The longest one at the cursor whose operators are of level `least` or higher."""
        outside = self._depth
        if outside > self.deepest:
            raise self.too_deep(self.cursor.peek())
        self._depth += 1
        start, left = self.cursor.peek(), self.unary()
        while (kind := self.infix()) in self.operators and self.operators[kind].level >= least:
            level, grouping = self.operators[kind]
            token = self.cursor.take()
            operands = [left, self.expression(level + (grouping != "right"))]
            while grouping == "flat" and self.infix() == kind:
                self.cursor.take()
                operands.append(self.expression(level + 1))
            left = self.applied(kind, token, operands, start)
            self._depth += 1  # Grouping to the left deepens the tree without recursion.
        self._depth = outside
        return left

    def infix(self) -> str:
        """What the next token is called in `operators`, if it is one of them here."""
        return self.cursor.peek().kind

    @abstractmethod
    def unary(self) -> Tree:
        """An operand, with its prefix operators."""

    @abstractmethod
    def applied(self, kind: str, token: Token, operands: list[Tree], start: Token) -> Tree:
        """The tree for the infix operator `token`, whose first operand begins at `start`."""

    @abstractmethod
    def too_deep(self, token: Token) -> Exception: ...
