"""The syntax tree of a guard or a formula, as it was written."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..._base.errors import InputError
from ..._base.recursion import MAX_DEPTH
from .tokens import Token

BOOLEAN = frozenset({"!", "&", "|", "xor", "->", "<->"})
FUTURE = frozenset("GFXUWR")
PAST = frozenset("YZOHST")
TEMPORAL = FUTURE | PAST
QUANTIFIERS = frozenset({"forall", "exists"})
BINDERS = QUANTIFIERS | {"let"}
_COMPUTED = BINDERS | {"sum", "product", "bounded", "if"}

# Kinds of token that no text has: a number or truth that was worked out, a word that an index
# stands for, and a name that a binder of data has bound.
KNOWN, WORD, BOUND = "known", "word", "bound"


@dataclass(frozen=True, slots=True)
class Node:
    """A piece of syntax.

    `kind` is an operator, "true", "false", "name", "number", "*", "call", "chain" for comparisons
    in a row, "sum" or "product". The `operators` of the last three stand between their operands.
    The other kinds have these operands:

        "if"                a condition and two branches
        "forall", "exists"  a name, a type and a body; a type is a "name", a "range" or "words"
        "let"               a name, a type, the value that the name gets, and a body
        "bounded"           two numbers yet to be worked out, and the operator that they bound
    """

    kind: str
    token: Token
    operands: tuple[Node, ...] = ()
    operators: tuple[Token, ...] = ()
    parenthesised: bool = False
    height: int = 0
    bounds: tuple[int, int] | None = None
    """The first and the last round of a bounded operator, counted from the present one."""
    indices: tuple[Node, ...] = ()
    """Those in brackets after a name."""
    size: int = 1
    computed: bool = False
    """Whether it has anything to expand, other than names."""
    binds: bool = False
    """Whether it has a binder."""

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
    height, size, computed, binds = 1, 1, kind in _COMPUTED, kind in BINDERS
    for operand in operands:
        height, size = max(height, operand.height + 1), size + operand.size
        computed, binds = computed or operand.computed, binds or operand.binds
    if bounds and kind in "YOH":  # It is spelled out, with a copy of its operand for each round.
        size = size * (bounds[1] - bounds[0] + 1) + bounds[0]
    if height > MAX_DEPTH:
        raise too_deep(token)
    parts, between = tuple(operands), tuple(operators)
    return Node(kind, token, parts, between, False, height, bounds, (), size, computed, binds)


def rebuilt(node: Node, operands: Sequence[Node]) -> Node:
    return branch(node.kind, node.token, operands, node.operators, node.bounds)


def by_cases(choice: Node) -> Node:
    """An `if` between conditions, in Boolean operators."""
    token, (condition, then, otherwise) = choice.token, choice.operands
    cases = [condition, then], [branch("!", token, [condition]), otherwise]
    return branch("|", token, [branch("&", token, case) for case in cases])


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
