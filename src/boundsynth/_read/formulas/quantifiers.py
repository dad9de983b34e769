"""Binders of data, moved to the front of their line, where they are names of a `forall` line."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass, replace
from typing import Protocol

from ..._base.errors import InputError
from ..._logic.text.folding import equation, folded
from ..._logic.text.grouping import parenthesised
from ..._logic.text.nodes import (
    BOOLEAN,
    BOUND,
    QUANTIFIERS,
    TEMPORAL,
    Node,
    branch,
    by_cases,
    rebuilt,
)
from ..._logic.text.tokens import Token

_COMMUTING = {
    True: {*((op, 0) for op in "GHXYZUWS"), ("R", 1), ("T", 1)},
    False: {*((op, 0) for op in "FOXYZRT"), ("U", 1), ("W", 1), ("S", 1)},
}
"""The operands out of which `forall` can move, and those out of which `exists` can.

With x only in p, `forall x. (p U q)` says that each p holds up to the first q, and so does
`(forall x. p) U q`. The other cases are alike or dual, since no domain is empty.
"""


class Namer(Protocol):
    def name_for(self, binder: Node, taken: Set[str], at_front: bool) -> str:
        """The name that a binder gets at the front of its line. It is none of `taken`."""

    def has_labels(self, sort: Node) -> bool: ...


@dataclass(frozen=True)
class _Context:
    names: Mapping[str, str]
    """What each bound name becomes, which may be another bound name."""
    taken: frozenset[str] = frozenset()
    positive: bool = True
    """Whether an even number of negations stands around it."""
    barrier: Token | None = None
    """An operator around it that no quantifier can move out of."""
    at_front: bool = False


def in_prenex_form(
    formula: Node, namer: Namer, spend: Callable[[int, Token], None]
) -> tuple[Node, frozenset[str]]:
    """One without binders, and some names for all of whose values it must hold."""
    return _Mover(namer, spend).in_one_round(formula, _Context({}, at_front=True))


class _Mover:
    def __init__(self, namer: Namer, spend: Callable[[int, Token], None]) -> None:
        self._namer, self._spend = namer, spend

    def in_one_round(self, node: Node, context: _Context) -> tuple[Node, frozenset[str]]:
        """Each `let` that only Boolean operators stand around becomes a quantifier around all.

        One value equals the argument, so `forall` and `exists` both serve, and the one that can
        move is taken. Calls with the same argument share a name.
        """
        lets: dict[tuple[str, str], Node] = {}
        names = dict(context.names)

        def without_lets(part: Node) -> Node:
            if part.kind == "let":
                name, sort, argument, body = part.operands
                first = lets.setdefault((sort.token.text, parenthesised(argument)), part)
                if first.operands[0].token.text != name.token.text:
                    names[name.token.text] = first.operands[0].token.text
                return without_lets(body)
            if part.binds and (part.kind in BOOLEAN or part.kind == "if"):
                return rebuilt(part, [without_lets(operand) for operand in part.operands])
            return part

        node = without_lets(node)
        if not lets:
            return self._moved(node, context)
        token = next(iter(lets.values())).token
        held = branch("&", token, [self._holds(let) for let in lets.values()])
        if not context.positive:
            node = branch("&", token, [held, node])
        elif node.kind == "->":  # So that it keeps its condition, for the warnings about vacuity.
            node = rebuilt(node, [branch("&", token, [held, node.operands[0]]), node.operands[1]])
        else:
            node = branch("|", token, [branch("!", token, [held]), node])
        for let in reversed(lets.values()):
            kind = "forall" if context.positive else "exists"
            node = branch(kind, let.token, [*let.operands[:2], node])
        return self._moved(node, replace(context, names=names, at_front=False))

    def _holds(self, let: Node) -> Node:
        name, sort, argument, _ = let.operands

        def lifted(node: Node) -> Node:
            return folded(node, (), lambda nodes: self._spend(nodes, let.token))

        same = [lifted(equation(name, argument))]
        if self._namer.has_labels(sort):
            label = let.token._replace(kind="name", text="label")
            same.append(
                lifted(equation(*(lifted(branch("call", label, [n])) for n in (name, argument))))
            )
        return branch("&", let.token, same)

    def _moved(self, node: Node, context: _Context) -> tuple[Node, frozenset[str]]:
        if not node.binds:
            return _renamed(node, context.names), frozenset()
        if node.kind in QUANTIFIERS:
            return self._quantifier(node, context)
        if node.kind in ("<->", "xor", "if"):
            self._spend(node.size, node.token)
            return self._moved(_with_one_polarity(node, context.positive), context)
        conjunction = node.kind in (("&",) if context.positive else ("|", "->"))
        operands, used = [], frozenset[str]()
        for place, operand in enumerate(node.operands):
            # `forall` distributes over a conjunction, so its operands may use the same names.
            inside = replace(
                context,
                at_front=False,
                taken=context.taken | (frozenset() if conjunction else used),
            )
            if node.kind == "!" or (node.kind, place) == ("->", 0):
                inside = replace(inside, positive=not context.positive)
            if node.kind in TEMPORAL and (node.kind, place) not in _COMMUTING[context.positive]:
                inside = replace(inside, barrier=node.token._replace(text=node.kind))
            if not (node.kind in BOOLEAN or node.kind in TEMPORAL or node.shifts):
                raise node.token.error("a quantifier gives a condition, not a value", None)
            move = self._moved if node.kind in BOOLEAN else self.in_one_round
            moved, more = move(operand, inside)
            operands.append(moved)
            used |= more
        return rebuilt(node, operands), used

    def _quantifier(self, node: Node, context: _Context) -> tuple[Node, frozenset[str]]:
        if (node.kind == "forall") != context.positive:
            raise _asks_for_a_value(node)
        if context.barrier:
            raise _cannot_pass(node, context.barrier)
        name = self._namer.name_for(node, context.taken, context.at_front)
        names = {**context.names, node.operands[0].token.text: name}
        inside = replace(context, names=names, taken=context.taken | {name})
        body, used = self.in_one_round(node.operands[2], inside)
        return body, used | {name}


def _with_one_polarity(node: Node, positive: bool) -> Node:
    """In operators under which each operand is either negated or not, with a conjunction on top."""
    token, first, *rest = node.token, *node.operands
    if node.kind == "if":
        then, otherwise = rest
    else:
        then, otherwise = rest[0], branch("!", token, rest)
        if node.kind == "xor":
            then, otherwise = otherwise, then
    if not positive:
        return by_cases(branch("if", token, [first, then, otherwise]))
    cases = [branch("!", token, [first]), then], [first, otherwise]
    return branch("&", token, [branch("|", token, case) for case in cases])


def _renamed(node: Node, names: Mapping[str, str]) -> Node:
    if node.kind == "name" and node.token.kind == BOUND:
        name = node.token.text
        while name in names:
            name = names[name]
        return Node("name", node.token._replace(kind="name", text=name))
    if not names or not node.operands:
        return node
    return rebuilt(node, [_renamed(operand, names) for operand in node.operands])


def _asks_for_a_value(node: Node) -> InputError:
    what = "asks" if node.kind == "exists" else "is negated here, so it asks"
    return node.token.error(
        f"{node.token} {what} that some value of {node.operands[1].token} exists, and over data "
        "only what can move to the front of the line as a 'forall' is supported",
        "name the value by the port that has it, as the argument of a typed parameter: "
        "'define seen(k: Key) = O (key = k)'; or put 'exists' on the left of '->'",
    )


def _cannot_pass(node: Node, barrier: Token) -> InputError:
    what = f"{node.token} quantifies over data"
    if node.token.word not in QUANTIFIERS:
        what = f"{node.token} keeps the value of its argument, which takes a quantifier over data"
    return node.token.error(
        f"{what}, and that cannot move out of {barrier} to the front of the line: there, each "
        "value could have a round of its own",
        f"if that is what you mean, quantify in front of {barrier}; otherwise say it with the "
        "past, or keep what you need in a variable",
    )
