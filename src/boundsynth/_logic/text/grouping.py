"""How a formula was grouped, and where other tools would group it otherwise."""

from __future__ import annotations

from collections.abc import Container, Iterator

from ..formula import IN, OUT
from .nodes import QUANTIFIERS, Node, walk
from .printing import format_name
from .tokens import Token

_UNTILS = ("U", "W", "R", "S")
_DISPUTED = {
    ("<->", "->", 0): "Spot and TLSF",
    ("<->", "->", 1): "NuSMV and Spin",
    ("->", "->", 1): "BoSy and Spin",
    ("xor", "|", 0): "Spot",
    ("xor", "|", 1): "Spot and NuSMV",
    **{(outer, inner, 1): "BoSy and NuSMV" for outer in _UNTILS for inner in _UNTILS},
    **{
        (outer, inner, side): "TLSF"
        for outer in ("&", "|", "->", "<->")
        for inner in "UWR"
        for side in (0, 1)
    },
}
"""An operator, one that is its left (0) or right (1) operand here, and who disagrees."""


def doubts(syntax: Node, words: Container[str] = ()) -> Iterator[tuple[Token, str]]:
    """Warnings about what its author may have meant otherwise, one of each kind."""
    said, bounded = set(), set()
    for node in walk(syntax):
        # The operator inside "bounded" has bounds, which do not get the warning about X.
        if node.kind == "bounded":
            bounded.add(id(node.operands[2]))
        for place, operand in enumerate(() if id(node) in bounded else node.operands):
            if not operand.parenthesised and (doubt := _doubt(node, operand, min(place, 1), words)):
                if doubt[1] not in said:
                    yield doubt
                said.add(doubt[1])


def _doubt(node: Node, operand: Node, side: int, words: Container[str]) -> tuple[Token, str] | None:
    outer, inner = node.kind, operand.kind
    if outer in ("X", "Y") and inner == "chain" and not node.bounds:
        later = operand.operands[1:]
        if all(n.kind == "number" or (n.kind == "name" and n.token.text in words) for n in later):
            return None
        # Papers on Constraint LTL write `X x > x` for what is `next(x) > x` here.
        shift, there = ("next", "next round") if outer == "X" else ("prev", "round before")
        advice = f"put that in parentheses, or write {shift}(…) for a single value"
        return node.token, f"{outer} moves the whole comparison to the {there}; {advice}"
    if tools := _DISPUTED.get((outer, inner, side)):
        ours = f"a {outer} (b {inner} c)" if side else f"(a {inner} b) {outer} c"
        bare = ours.replace("(", "").replace(")", "")
        text = f"'{bare}' is grouped as '{ours}' here, and otherwise in {tools}; add parentheses"
        return operand.token if side else node.token, text
    return None


def parenthesised(node: Node) -> str:
    """The formula as it was parsed, with parentheses around every operand that has an operator."""
    parts = [parenthesised(operand) for operand in node.operands]
    indices = "".join(f"[{parenthesised(index)}]" for index in node.indices)
    if node.kind == "call":
        return f"{node.token.text}{indices}({', '.join(parts)})"
    if node.kind == "name":
        word = node.token.word
        return word if word in (IN, OUT) else format_name(node.token.text) + indices
    if node.kind in ("range", "words"):
        return "..".join(parts) if node.kind == "range" else f"{{{', '.join(parts)}}}"
    if node.kind == "bounded":
        operator, rest = parts[2].split(" ", 1)
        return f"{operator}[{parts[0] if operator in 'XY' else ':'.join(parts[:2])}] {rest}"
    if node.kind in QUANTIFIERS:
        return f"{node.kind} ({parts[0]}: {parts[1]}) ({parts[2]})"
    if not parts:
        return node.token.text if node.kind == "number" else node.kind
    for i, operand in enumerate(node.operands):
        if (
            operand.operands
            and operand.kind != "call"
            and (node.kind != "chain" or operand.kind == "if")
        ):
            parts[i] = f"({parts[i]})"
    if node.kind == "if":
        return "if {} then {} else {}".format(*parts)
    if node.operators:
        links = (f" {op.kind} {part}" for op, part in zip(node.operators, parts[1:], strict=True))
        return parts[0] + "".join(links)
    if node.bounds:
        first, last = node.bounds
        return f"{node.kind}[{first if node.kind in 'XY' else f'{first}:{last}'}] {parts[0]}"
    if len(parts) == 1:
        return f"!{parts[0]}" if node.kind == "!" else f"{node.kind} {parts[0]}"
    return f" {node.kind} ".join(parts)
