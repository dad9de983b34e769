"""Diagrams over atoms, read with what is known of the values."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache

from ..._base.budget import OutOfBudget
from ..._logic.bdd import Bdd
from ..._logic.formula import Atom, Term
from ...domains._facts import Facts


class Cases:
    """Each term has its point in the facts. Raises OutOfBudget after so many steps."""

    def __init__(self, points: Mapping[Term, int], budget: int) -> None:
        self.bdd, self.points, self._budget = Bdd(), points, budget
        self.share = cache(self._share)

    def spend(self, steps: int = 1) -> None:
        self._budget -= steps
        if self._budget < len(self.bdd.nodes):
            raise OutOfBudget

    def of(self, f: int, facts: Facts) -> Iterator[Facts]:
        """The facts on each path to true that they do not rule out."""
        pending, seen = [(f, facts)], set()
        while pending:
            g, known = case = pending.pop()
            if g == 1:
                yield known
            if g <= 1 or case in seen:
                continue
            seen.add(case)
            self.spend(3)
            level, *branches = self.bdd.nodes[g]
            leaf = self.bdd.leaves[level]
            for value, branch in enumerate(branches):
                more: Facts | None = known
                if branch and isinstance(leaf, Atom):
                    about = tuple([self.points[term] for term in leaf.terms])
                    more = known.assume(leaf.predicate, about, bool(value))
                if branch and more is not None:
                    pending.append((branch, more))

    def possible(self, f: int, facts: Facts) -> bool:
        return next(self.of(f, facts), None) is not None

    def _share(self, f: int) -> float:
        """How likely it is, if each leaf is a coin."""
        _, low, high = self.bdd.nodes[f]
        return f if f <= 1 else (self.share(low) + self.share(high)) / 2
