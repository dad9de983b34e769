"""Formulas exactly as they were put together, since TLSF's patterns match their syntax."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..._logic.text.tokens import Token
from .limits import MAX_NESTING, MAX_SIZE

_SHOWN = 300
"""Characters of a formula's text. An expanded one can have millions, and is only ever quoted."""


@dataclass(frozen=True, slots=True, eq=False)
class Tree:
    """Equal trees are one object. Operators are spelt as in TLSF, with `M` and `xor` added."""

    operator: str
    operands: tuple[Tree, ...]
    size: int
    serial: int
    name: str = ""
    """For the operator "signal"."""
    has_yesterday: bool = False
    """Whether it has the operator Y."""

    def __str__(self) -> str:
        """With parentheses around every binary operator inside it, and cut short if long."""
        text = ""
        for piece in self._pieces(outermost=True):
            text += piece
            if len(text) > _SHOWN:
                return text + "..."
        return text

    def _pieces(self, outermost: bool = False) -> Iterator[str]:
        if not self.operands:
            yield self.name or self.operator
        elif len(self.operands) == 1:
            yield "!" if self.operator == "!" else f"{self.operator} "
        elif not outermost:
            yield "("
        for position, operand in enumerate(self.operands):
            if position:
                yield f" {self.operator} "
            yield from operand._pieces()
        if len(self.operands) > 1 and not outermost:
            yield ")"


TRUE = Tree("true", (), 1, 0)
FALSE = Tree("false", (), 1, 1)


class Forest:
    """Makes the trees of one specification."""

    def __init__(self) -> None:
        self._known: dict[tuple[str, tuple[Tree, ...], str], Tree] = {}

    def signal(self, name: str) -> Tree:
        return self.make("signal", name=name)

    def make(self, operator: str, *operands: Tree, name: str = "") -> Tree:
        tree = self._known.get((operator, operands, name))
        if tree is None:
            size = 1 + sum(operand.size for operand in operands)
            yesterday = operator == "Y" or any(operand.has_yesterday for operand in operands)
            tree = Tree(operator, operands, size, len(self._known) + 2, name, yesterday)
            self._known[operator, operands, name] = tree
        return tree

    def join(self, operator: str, operands: Sequence[Tree]) -> Tree:
        """`&&` or `||` of any number of formulas. They group to the left."""
        if len(operands) < 2:
            return operands[0] if operands else TRUE if operator == "&&" else FALSE
        if operands[0].operator == operator:
            return self.make(operator, *operands[0].operands, *operands[1:])
        return self.make(operator, *operands)

    def bounded(self, token: Token, first: int, last: int, body: Tree) -> Tree:
        """`X[n]`, `F[first:last]`, `G[first:last]` or its mirror in the past, in single steps."""
        if last > MAX_NESTING:
            raise token.error(f"{token} counts more rounds than the limit of {MAX_NESTING:,}", None)
        step = "X" if token.text in "XFG" else "Y"
        tree = body
        for _ in range(last - first):
            tree = self.make("||" if token.text in "FO" else "&&", body, self.make(step, tree))
        for _ in range(first):
            tree = self.make(step, tree)
        return tree


def check_size(size: int, token: Token) -> None:
    if size > MAX_SIZE:
        cause = f"the formulas expand to more operators and signals than the limit of {MAX_SIZE:,}"
        raise token.error(cause, "choose smaller parameters or bounds")
