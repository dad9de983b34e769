"""Constant folding, and choices between values lifted out of the comparisons that they are in.

A number, a word or a truth is *known* if it comes from a parameter or an index. Only those are
compared here, so a comparison of two plain numerals keeps the meaning that its domain gives it.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Container, Iterable

from ..._base.errors import did_you_mean
from .arithmetic import ORDERS, arithmetic
from .comparisons import is_whole, whole_number
from .nodes import KNOWN, WORD, Node, branch, rebuilt, walk
from .syntax import no_arithmetic
from .tokens import Token


def known(value: int | str, place: Token) -> Node:
    """A number or a word."""
    if isinstance(value, str):
        return Node("name", Token(WORD, value, place.line, place.column))
    return Node("number", Token(KNOWN, str(value), place.line, place.column))


def truth(value: bool, place: Token) -> Node:
    kind = "true" if value else "false"
    return Node(kind, Token(KNOWN, kind, place.line, place.column))


def known_truth(node: Node) -> bool | None:
    decided = node.token.kind == KNOWN and node.kind in ("true", "false")
    return node.kind == "true" if decided else None


def number_in(node: Node, what: str, parameters: Iterable[str] = ()) -> int:
    """The number that an expanded node must be. `what` says what it is for."""
    if node.kind == "number":
        return whole_number(node.token)
    culprit = next((part for part in walk(node) if part.kind == "name"), node).token
    hint = "use numbers, parameters and indices, with +, - and *"
    if what == "an index":
        hint += "; to choose in each round, write 'exists (i: 0..3) chosen = i & valid[i]'"
    cause = f"{what} must be a whole number that is known when the file is read, unlike {culprit}"
    raise culprit.error(cause, did_you_mean(culprit.text, parameters) or hint)


def equation(left: Node, right: Node) -> Node:
    return branch("chain", left.token, [left, right], [left.token._replace(kind="=", text="=")])


def folded(node: Node, words: Container[str], spend: Callable[[int], None]) -> Node:
    """A node whose operands are folded already. No choice stays inside a comparison or a call.

    `words` has those that are nothing else. `spend` is told of each node that is added.
    """
    if node.kind in ("chain", "sum", "product", "call"):
        for place, operand in enumerate(node.operands):
            if operand.kind in ("if", "let"):
                return _lifted(node, place, words, spend)
    if node.kind in ("sum", "product"):
        return _number(node)
    if node.kind == "chain":
        return _comparison(node, words)
    if node.kind == "!" and (value := known_truth(node.operands[0])) is not None:
        return truth(not value, node.token)
    if node.kind in ("&", "|") and all(known_truth(n) is not None for n in node.operands):
        join = all if node.kind == "&" else any
        return truth(join(map(known_truth, node.operands)), node.token)
    return node


def _lifted(node: Node, place: int, words: Container[str], spend: Callable[[int], None]) -> Node:
    inner = node.operands[place]

    def around(part: Node) -> Node:
        spend(node.size - inner.size + 1)
        operands = [*node.operands[:place], part, *node.operands[place + 1 :]]
        return folded(rebuilt(node, operands), words, spend)

    if inner.kind == "let":
        name, sort, argument, body = inner.operands
        return rebuilt(
            inner, [name, sort, around(argument) if node.shifts else argument, around(body)]
        )
    condition, then, otherwise = inner.operands
    # In the first round `prev` of the condition is false, and `prev` of either value is a default.
    moved = around(condition) if node.shifts else condition
    spend(condition.size)
    return rebuilt(inner, [moved, around(then), around(otherwise)])


def _number(node: Node) -> Node:
    if not all(n.kind == "number" and is_whole(n.token) for n in node.operands):
        if node.kind == "product":
            raise no_arithmetic(node.operators[0])
        return node
    value = whole_number(node.operands[0].token)
    for operator, operand in zip(node.operators, node.operands[1:], strict=True):
        value = arithmetic(operator.kind, operator, [value, whole_number(operand.token)])
    plain = node.kind == "sum" and all(n.token.kind != KNOWN for n in node.operands)
    return (
        Node("number", node.token._replace(text=str(value))) if plain else known(value, node.token)
    )


def _comparison(node: Node, words: Container[str]) -> Node:
    sides = node.operands
    if any(side.operands for side in sides) or all(
        s.token.kind not in (KNOWN, WORD) for s in sides
    ):
        return node
    kinds = [operator.kind for operator in node.operators]
    if all(side.kind == "number" and is_whole(side.token) for side in sides):
        numbers = itertools.pairwise(whole_number(side.token) for side in sides)
        holds = [
            ORDERS[kind](a, b) if kind in ORDERS else (a == b) == (kind == "=")
            for kind, (a, b) in zip(kinds, numbers, strict=True)
        ]
    elif ORDERS.keys().isdisjoint(kinds) and all(
        side.token.kind == WORD or side.token.text in words for side in sides
    ):
        texts = itertools.pairwise(side.token.text for side in sides)
        holds = [(a == b) == (kind == "=") for kind, (a, b) in zip(kinds, texts, strict=True)]
    else:
        return node
    return truth(all(holds), node.token)
