"""From decision diagrams back to short formulas. Guards that people read come from `_guards`."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from .._base.budget import Budget, OutOfBudget
from .bdd import Bdd
from .cubes import cubes
from .formula import FALSE, TRUE, Formula, Iff, conjoin, disjoin, negate

_CUBES = 32
"""A label with more cubes than this, and more clauses, is split on its first leaf."""


class Labels:
    """Writes the diagrams of one store. A step is spent on each leaf that is written."""

    def __init__(self, bdd: Bdd, meaning: Sequence[Formula], budget: Budget | None = None) -> None:
        """`meaning` is what each level stands for."""
        self._bdd, self._meaning, self._budget = bdd, meaning, budget
        self._known: dict[int, tuple[Formula, int]] = {0: (FALSE, 0), 1: (TRUE, 0)}

    def prefer(self, label: int, formula: Formula) -> None:
        """Write a label, and its negation, in the way that the user did."""
        self._known.setdefault(label, (formula, 1))
        self._known.setdefault(self._bdd.negate(label), (negate(formula), 1))

    def formula(self, label: int) -> Formula:
        formula, length = self._write(label)
        if self._budget:
            self._budget.spend(length)
        return formula

    def quick(self, label: int) -> Formula:
        """A formula in time about linear in the diagram, with parts shared as its nodes are.

        `formula` looks for covers at every node, which takes up to 50 times as long on circuits.
        """

        def nested(f: int) -> tuple[Formula, int]:
            if f not in self._known:
                self._known[f] = self._by_cases(f, nested)
            return self._known[f]

        return (self._two_levels(label) or nested(label))[0]

    def _write(self, f: int) -> tuple[Formula, int]:
        if f not in self._known:
            self._known[f] = (
                self._factored(f) or self._two_levels(f) or self._by_cases(f, self._write)
            )
        return self._known[f]

    def _literal(self, level: int, value: bool) -> Formula:
        return self._meaning[level] if value else negate(self._meaning[level])

    def _factored(self, f: int) -> tuple[Formula, int] | None:
        """Where all paths to true, or all to false, pass one node, a label falls into two parts."""
        nodes = self._bdd.nodes
        above: list[int] = []
        front = {f}
        while inner := front - {0, 1}:
            if above and len(inner) == 1 and len(front) == 2:
                (cut,), (end,) = inner, front - inner
                upper = {cut: 1 - end, end: end}
                for node in reversed(above):
                    level, low, high = nodes[node]
                    upper[node] = self._bdd.node(level, upper[low], upper[high])
                (first, length), (second, more) = self._write(upper[f]), self._write(cut)
                return (disjoin if end else conjoin)([first, second]), length + more
            top = min(inner, key=nodes.__getitem__)
            if self._budget:
                self._budget.spend(len(inner))
            above.append(top)
            front = front - {top} | set(nodes[top][1:])
        return None

    def _two_levels(self, f: int) -> tuple[Formula, int] | None:
        """The shorter of a sum of products and a product of sums."""
        found = []
        for sign, outer, inner in (True, disjoin, conjoin), (False, conjoin, disjoin):
            try:
                cover = cubes(self._bdd, f if sign else self._bdd.negate(f), _CUBES)
            except OutOfBudget:
                continue
            parts = [inner(self._literal(at, value == sign) for at, value in c) for c in cover]
            found.append((outer(parts), sum(map(len, cover))))
        return min(found, key=lambda pair: pair[1], default=None)

    def _by_cases(self, f: int, write: Callable[[int], tuple[Formula, int]]) -> tuple[Formula, int]:
        level, low, high = self._bdd.nodes[f]
        then, length = write(high)
        if low == self._bdd.negate(high):
            return Iff((self._meaning[level], then)), length + 1
        otherwise, more = write(low)
        cases = [self._literal(level, True), then], [self._literal(level, False), otherwise]
        return disjoin(map(conjoin, cases)), length + more + 2
