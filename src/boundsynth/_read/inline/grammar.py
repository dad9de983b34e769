"""Spot's precedence, with a remark where another tool would group the same text otherwise."""

from __future__ import annotations

from typing import NamedTuple

from ..._base.errors import InputError
from ..._logic.text.precedence import PrecedenceParser, infix_levels
from ..._logic.text.tokens import Cursor, Token
from ..limits import too_many
from ..lint.remarks import Remark
from ..plain.limits import MAX_NESTING
from ..plain.trees import FALSE, TRUE, Forest, Tree, check_size
from .tokens import bounds_of

_INFIX = infix_levels(
    ("right", "-> <->"), ("flat", "||"), ("left", "xor"), ("flat", "&&"), ("right", "U W R M")
)
_UNARY = _INFIX["U"].level + 1
_CHAINED = ("&&", "||")


class _Parsed(NamedTuple):
    tree: Tree
    bare: Token | None = None
    """Its binary operator, unless that is inside parentheses."""


class Parser(PrecedenceParser[_Parsed]):
    operators = _INFIX
    deepest = MAX_NESTING

    def __init__(self, tokens: list[Token]) -> None:
        super().__init__(Cursor(tokens))
        self.forest = Forest()
        self.places: dict[Tree, Token] = {}
        """Where each subformula first begins."""
        self.remarks: list[Remark] = []

    def formula(self) -> Tree:
        tree = self.expression().tree
        if self.cursor.peek().kind != "end":
            raise self.cursor.unexpected("an operator", "check the parentheses before it")
        return tree

    def applied(self, kind: str, token: Token, operands: list[_Parsed], start: Token) -> _Parsed:
        self._compare_tools(token, operands)
        forest, trees = self.forest, [operand.tree for operand in operands]
        tree = forest.join(kind, trees) if kind in _CHAINED else forest.make(kind, *trees)
        return _Parsed(self._placed(tree, start), token)

    def too_deep(self, token: Token) -> InputError:
        return too_many(token, "levels of nesting", MAX_NESTING)

    def _placed(self, tree: Tree, start: Token) -> Tree:
        check_size(tree.size, start)
        self.places.setdefault(tree, start)
        return tree

    def _compare_tools(self, outer: Token, parts: list[_Parsed]) -> None:
        """In Strix all other binary operators bind alike, more tightly than & and |."""
        if outer.kind in _CHAINED or self.remarks:
            return
        for side, inner in enumerate(part.bare for part in parts):
            if inner is None or inner.kind == outer.kind:
                continue
            mixed = {inner.kind, outer.kind} == {"->", "<->"}
            if inner.kind in _CHAINED or side == 0 or mixed:
                a, b = inner.text, outer.text
                read = f"a {b} (b {a} c)" if side else f"(a {a} b) {b} c"
                text = f"this is grouped as '{read}', as in Spot, and tools disagree on that"
                self.remarks.append((outer, f"{text}: add parentheses"))
                return

    def unary(self) -> _Parsed:
        cursor = self.cursor
        if cursor.peek().kind not in ("!", "X", "F", "G", "(", "true", "false", "name"):
            raise cursor.unexpected("a formula", "write one such as G (req -> F grant)")
        token = cursor.take()
        if token.kind == "(":
            tree = self.expression().tree
            cursor.expect(")", f"the '(' at column {token.column} is still open")
        elif token.kind == "name":
            tree = self.forest.signal(token.text)
            if not cursor.skip("=1") and cursor.skip("=0"):
                tree = self.forest.make("!", tree)
        elif token.kind in ("true", "false"):
            tree = TRUE if token.kind == "true" else FALSE
        elif cursor.peek().kind == "bounds":
            tree = self._bounded(token._replace(text=token.kind), cursor.take())
        else:
            tree = self.forest.make(token.kind, self.expression(_UNARY).tree)
        return _Parsed(self._placed(tree, token))

    def _bounded(self, operator: Token, bounds: Token) -> Tree:
        first, ranged, last = bounds_of(bounds)
        if ranged == (operator.kind == "X"):
            raise bounds.error(f"{bounds} does not suit {operator}", "write X[2], F[1:3] or G[1:3]")
        first = 1 if first is None else first
        body = self.expression(_UNARY).tree
        if last is not None:
            # Spot takes the two ends in either order.
            return self.forest.bounded(operator, min(first, last), max(first, last), body)
        endless = self.forest.make(operator.kind, body) if ranged else body
        return self.forest.bounded(operator, first, first, endless)
