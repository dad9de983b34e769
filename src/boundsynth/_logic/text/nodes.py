"""The syntax tree of a guard or a formula, as it was written."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..._base.errors import InputError
from ..._base.recursion import MAX_DEPTH
from .tokens import Token

BOOLEAN = frozenset({"!", "&", "|", "xor", "->", "<->"})
FUTURE = frozenset("GFXUWR")
PAST = frozenset("YOHS")
TEMPORAL = FUTURE | PAST


@dataclass(frozen=True, slots=True)
class Node:
    """A piece of syntax.

    `kind` is an operator, "true", "false", "name", "number", "*", "call", "chain" for comparisons
    in a row, or "sum". The `operators` of the last two stand between their operands.
    """

    kind: str
    token: Token
    operands: tuple[Node, ...] = ()
    operators: tuple[Token, ...] = ()
    parenthesised: bool = False
    height: int = 0
    bounds: tuple[int, int] | None = None
    """The first and the last round of a bounded X, F or G, counted from the present one."""

    @property
    def shifts(self) -> bool:
        return self.kind == "call" and self.token.word in ("prev", "next")


def branch(
    kind: str,
    token: Token,
    operands: Sequence[Node],
    operators: Sequence[Token] = (),
    bounds: tuple[int, int] | None = None,
) -> Node:
    height = 1 + max((operand.height for operand in operands), default=0)
    if height > MAX_DEPTH:
        raise too_deep(token)
    return Node(kind, token, tuple(operands), tuple(operators), height=height, bounds=bounds)


def walk(node: Node) -> Iterator[Node]:
    """Each node before its operands, from left to right."""
    pending = [node]
    while pending:
        yield (part := pending.pop())
        pending += reversed(part.operands)


def too_deep(token: Token, limit: int = MAX_DEPTH) -> InputError:
    return token.error(
        f"nested deeper than the limit of {limit:,} levels",
        "remove parentheses, or split it over several transitions or formulas",
    )
