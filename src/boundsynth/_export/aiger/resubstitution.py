"""Smaller circuits, by making gates out of others that are there anyway (Mishchenko and Brayton,
"Scalable logic synthesis using a simple circuit structure", 2006).

A function is its whole truth table, as the bits of a number, so every replacement is exact.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from contextlib import suppress

from ..._base.budget import Budget, OutOfBudget
from .graph import Circuit, Graph

_MOST_VARIABLES = 16
"""Inputs and latches. Each one more doubles every truth table, which then has 8 KiB."""
_ROWS_PER_STEP = 4096
"""An operation on a truth table counts one more step for so many rows, since it takes longer."""
_MOST_IN_TRIPLES = 10
"""Literals that are tried as operands of two new gates. The work is cubic in them."""
_MOST_PARTNERS = 40
"""Literals that are tried as operands of one new gate. The work is quadratic in them."""


def resubstituted(circuit: Circuit, latches: int, codes: Iterable[int], budget: Budget) -> Circuit:
    """The same functions wherever the last variables, the latches, hold one of the codes."""
    inputs = circuit.graph.variables - latches
    read = {
        literal >> 1 for pair in (*circuit.graph.gates.values(), circuit.roots) for literal in pair
    }
    used = [node for node in range(1, inputs + 1) if node in read]
    if len(used) + latches > _MOST_VARIABLES:
        return circuit
    tables, full = _variables(used, range(inputs + 1, inputs + latches + 1), list(codes))
    cost = 1 + full.bit_length() // _ROWS_PER_STEP
    failures, position = 0, 0
    view = _View(circuit, tables, full, inputs)
    with suppress(OutOfBudget):
        while failures < circuit.size:
            node = circuit.graph.variables + circuit.size - position % circuit.size
            literal, steps = view.replacement(node), cost * len(view.table)
            if literal is None:
                failures, position = failures + 1, position + 1
            else:
                circuit, failures = circuit.copied({node: literal}), 0
                view = _View(circuit, tables, full, inputs)
            budget.spend(steps)
    return circuit


def _variables(inputs: list[int], latches: range, codes: list[int]) -> tuple[dict[int, int], int]:
    """Their tables, and that of `true`. There is a row for each code and input."""
    block = 1 << len(inputs)
    full = (1 << block * len(codes)) - 1
    tables = {0: 0}
    for place, node in enumerate(inputs):
        tables[node] = full // ((1 << (1 << place)) + 1)
    for bit, node in enumerate(latches):
        rows = (row for row, code in enumerate(codes) if code >> bit & 1)
        tables[node] = sum((1 << block) - 1 << row * block for row in rows)
    return tables, full


class _View:
    """One circuit, with the table of each literal."""

    def __init__(self, circuit: Circuit, tables: dict[int, int], full: int, inputs: int) -> None:
        self._graph, self._roots, self._full = circuit.graph, circuit.roots, full
        self.table: dict[int, int] = {}
        for node, table in tables.items():
            self.table[2 * node], self.table[2 * node + 1] = table, table ^ full
        self._mealy = set(range(1, inputs + 1))
        for node, (a, b) in self._graph.gates.items():
            table = self.table[a] & self.table[b]
            self.table[2 * node], self.table[2 * node + 1] = table, table ^ full
            if a >> 1 in self._mealy or b >> 1 in self._mealy:
                self._mealy.add(node)

    def replacement(self, node: int) -> int | None:
        """A literal for the node that takes fewer gates. It may be new to the graph."""
        care, above = self._observed(node)
        needed = self._graph.cone(self._roots, {node})
        freed = self._graph.cone([2 * node], needed)
        # A gate that no input reaches stays so, which keeps a Moore circuit one.
        barred = above if node in self._mealy else above | self._mealy
        on, off = self.table[2 * node] & care, self.table[2 * node + 1] & care
        usable = [(x, table) for x, table in self.table.items() if x >> 1 not in barred]
        for literal, table in usable:
            if table & care == on:
                return literal
        usable = [(literal, table) for literal, table in usable if literal >> 1 not in freed]
        for gates in (gates for gates in (1, 2) if gates < len(freed)):
            for flip, (ones, zeros) in enumerate(((on, off), (off, on))):
                for literal in _conjunctions(self._graph, usable, ones, zeros, gates):
                    return literal ^ flip
        return None

    def _observed(self, node: int) -> tuple[int, set[int]]:
        """The rows in which some root changes if the node does, and the gates that read it."""
        table = self.table
        flipped = {2 * node: table[2 * node + 1], 2 * node + 1: table[2 * node]}
        for gate, (a, b) in self._graph.gates.items():
            if a in flipped or b in flipped:
                value = flipped.get(a, table[a]) & flipped.get(b, table[b])
                flipped[2 * gate], flipped[2 * gate + 1] = value, value ^ self._full
        care = 0
        for root in self._roots:
            care |= flipped.get(root, table[root]) ^ table[root]
        return care, {literal >> 1 for literal in flipped}


def _conjunctions(
    graph: Graph, usable: list[tuple[int, int]], ones: int, zeros: int, gates: int
) -> Iterator[int]:
    """`a & b`, or with two gates `a & b & c` and `a & (b | c)`: 1 on `ones` and 0 on `zeros`."""
    covering = [(x, table & zeros) for x, table in usable if table & ones == ones]
    covering = sorted(covering, key=lambda pair: pair[1].bit_count())[:_MOST_PARTNERS]
    if gates == 1:
        for (a, left), (b, right) in itertools.combinations(covering, 2):
            if not left & right:
                yield graph.both(a, b)
        return
    few = covering[:_MOST_IN_TRIPLES]
    for (a, first), (b, second), (c, third) in itertools.combinations(few, 3):
        if not first & second & third:
            yield graph.all_of([a, b, c])
    for a, wrong in few:
        safe = [(x, ones & ~table) for x, table in usable if not table & wrong and table & ones]
        for (b, left), (c, right) in itertools.combinations(safe[:_MOST_PARTNERS], 2):
            if not left & right:
                yield graph.both(a, graph.either(b, c))
