"""An order of the leaves in which the labels of a formula have small diagrams."""

from __future__ import annotations

from collections.abc import Sequence

from .._logic.formula import Atom, Leaf, Signal
from .._logic.temporal import Ltl, bottom_up, operands_in


def leaf_order(formulas: Sequence[Ltl]) -> list[Leaf]:
    """Leaves that meet in a small part become neighbours, the smallest parts first.

    The diagram of n equivalences is linear if each has its sides together, and else exponential.
    """
    inside: dict[int, dict[Leaf, None]] = {}
    for node in bottom_up(formulas, guards=True):
        own: dict[Leaf, None] = {node: None} if isinstance(node, Atom | Signal) else {}
        for operand in operands_in(node):
            own.update(inside[id(operand)])
        inside[id(node)] = own
    row: dict[Leaf, list[Leaf]] = {}
    for together in sorted(inside.values(), key=len):
        rows = {id(found): found for leaf in together for found in [row.setdefault(leaf, [leaf])]}
        if len(rows) > 1:
            joined = [leaf for found in rows.values() for leaf in found]
            row.update(dict.fromkeys(joined, joined))
    return [
        leaf for found in {id(found): found for found in row.values()}.values() for leaf in found
    ]
