"""TLSF's operators on values. The token is where an error points."""

from __future__ import annotations

from collections.abc import Sequence

from ..._logic.text.tokens import Token
from ..plain.limits import MAX_NESTING
from ..plain.trees import FALSE, TRUE, Forest, Tree
from .expressions import Node
from .values import KINDS, Bus, Value, Word

_IN_PATTERNS = {"!", "&&", "||", "->", "<->", *"XFGUWRYOHST"}


def set_of(token: Token, members: Sequence[Value]) -> frozenset[Value]:
    kinds = sorted({KINDS[type(member)] for member in members})
    if len(kinds) > 1:
        raise token.error(f"a set cannot hold both {kinds[0]} and {kinds[1]}", None)
    return frozenset(members)


def bit(token: Token, bus: Bus, index: int) -> Tree:
    if not 0 <= index < len(bus.bits):
        indices = f"its indices are 0 to {len(bus.bits) - 1}" if bus.bits else "it has no bits"
        raise token.error(f"the index {index} is outside the bus '{bus.name}'", indices)
    return bus.bits[index]


def bounded(forest: Forest, token: Token, first: int, last: int, body: Tree) -> Tree:
    if first < 0:
        raise token.error(f"{token} cannot count {first} rounds", "check the parameters")
    if first <= last:
        return forest.bounded(token, first, last, body)
    if token.text in "GH":
        return TRUE
    cause = f"{token.text}[{first}:{last}] has no rounds, and tools disagree on what that means"
    raise token.error(cause, "check the parameters")


def spells(forest: Forest, bits: Sequence[Tree], patterns: Sequence[str]) -> Tree:
    """The bits match one of the patterns of an enumeration."""
    cubes = []
    for pattern in patterns:
        fixed = [(bit, c) for bit, c in zip(bits, pattern, strict=True) if c != "*"]
        cubes.append(forest.join("&&", [b if c == "1" else forest.make("!", b) for b, c in fixed]))
    return forest.join("||", cubes)


def equal(forest: Forest, token: Token, left: Value, right: Value) -> Tree:
    """`==`. A bus makes it a formula about the round; anything else is settled now."""
    if isinstance(left, Word) or (isinstance(right, Bus) and isinstance(left, Tree)):
        left, right = right, left
    bits = _bits(left)
    if bits is not None and isinstance(right, Word):
        _same_width(token, len(bits), len(right.patterns[0]))
        return spells(forest, bits, right.patterns)
    if isinstance(left, Bus) and (others := _bits(right)) is not None:
        _same_width(token, len(left.bits), len(others))
        pairs = zip(left.bits, others, strict=True)
        return forest.join("&&", [forest.make("<->", a, b) for a, b in pairs])
    if type(left) is not type(right):
        cause = f"{KINDS[type(left)]} cannot be compared with {KINDS[type(right)]}"
        raise token.error(cause, None)
    if isinstance(left, Tree) and not {left, right} <= {TRUE, FALSE}:
        raise token.error(f"{token} does not compare signals or formulas", "use <->")
    return TRUE if left == right else FALSE


def _bits(value: Value) -> tuple[Tree, ...] | None:
    if isinstance(value, Tree) and value.operator == "signal":
        return (value,)
    return value.bits if isinstance(value, Bus) else None


def _same_width(token: Token, left: int, right: int) -> None:
    if left != right:
        raise token.error(f"the two sides of {token} have {left} and {right} bits", None)


def truth(token: Token, tree: Tree, depth: int = 0) -> bool:
    """The value of a guard."""
    if tree in (TRUE, FALSE):
        return tree is TRUE
    if tree.operator not in ("!", "&&", "||", "->", "<->") or depth > MAX_NESTING:
        cause = "a guard must be true or false as the file is read, and this one is a formula"
        raise token.error(cause, "compare numbers, or match a formula with ~")
    parts = [truth(token, operand, depth + 1) for operand in tree.operands]
    if tree.operator in ("&&", "||"):
        return all(parts) if tree.operator == "&&" else any(parts)
    if tree.operator == "!":
        return not parts[0]
    return parts[0] <= parts[1] if tree.operator == "->" else parts[0] == parts[1]


def matches(forest: Forest, tree: Tree, pattern: Node, scope: dict[str, Value]) -> bool:
    """Whether a formula has the shape of a pattern, whose names then get its parts."""
    if pattern.kind == "name":
        scope[pattern.token.text] = tree
    if pattern.kind in ("name", "_"):
        return True
    if pattern.kind in ("true", "false"):
        return tree is (TRUE if pattern.kind == "true" else FALSE)
    if pattern.kind not in _IN_PATTERNS:
        hint = "a pattern has names, _, true, false and the operators of formulas"
        raise pattern.token.error(f"{pattern.token} cannot stand in a pattern", hint)
    if tree.operator != pattern.kind:
        return False
    parts = list(tree.operands)
    if pattern.kind in ("&&", "||"):
        # They group to the left, so the pattern's first operand takes all that is left over.
        spare = len(parts) - len(pattern.operands)
        if spare < 0:
            return False
        parts[: spare + 1] = [forest.join(pattern.kind, parts[: spare + 1])]
    for part, operand in zip(parts, pattern.operands, strict=True):
        if not matches(forest, part, operand, scope):
            return False
    return True
