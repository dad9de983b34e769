"""Decision diagrams with substitution and quantifiers, within a budget."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from contextlib import contextmanager

from ..._base.budget import Budget
from ..._logic.bdd import Bdd
from ..._logic.formula import Signal


class Diagrams(Bdd):
    def __init__(self) -> None:
        super().__init__()
        self.budget = Budget()

    def ite(self, f: int, g: int, h: int) -> int:
        if f > 1:
            self.budget.spend()
        return super().ite(f, g, h)

    @contextmanager
    def within(self, steps: int) -> Iterator[None]:
        """Operations raise OutOfBudget after that many steps."""
        self.budget = Budget(steps)
        try:
            yield
        finally:
            self.budget = Budget()

    def fresh(self) -> int:
        """The level of a new variable, below all others."""
        return self.level(Signal(f"\0variable {len(self.leaves)}"))

    def variable(self, level: int) -> int:
        return self.node(level, 0, 1)

    def substitution(self, replacement: Callable[[int], int | None]) -> Callable[[int], int]:
        """Replaces all variables at once. `replacement` takes a level; None keeps that variable."""
        done = {0: 0, 1: 1}

        def walk(f: int) -> int:
            if f not in done:
                level, low, high = self.nodes[f]
                test = replacement(level)
                if test is None:
                    test = self.variable(level)
                yes, no = walk(high) if test else 0, 0 if test == 1 else walk(low)
                top, *ends = self.nodes[test]
                is_renaming = ends == [0, 1] and top < min(self.nodes[yes][0], self.nodes[no][0])
                done[f] = self.node(top, no, yes) if is_renaming else self.ite(test, yes, no)
            return done[f]

        return walk

    def replaced(self, f: int, replacements: Mapping[int, int]) -> int:
        return self.substitution(replacements.get)(f)

    def exists(self, f: int, kept: Container[int]) -> int:
        """Where some values of the levels outside `kept` make `f` true."""
        done = {0: 0, 1: 1}

        def walk(g: int) -> int:
            if g not in done:
                self.budget.spend()
                level, low, high = self.nodes[g]
                if level in kept:
                    done[g] = self.node(level, walk(low), walk(high))
                else:
                    done[g] = 1 if (first := walk(low)) == 1 else self.either(first, walk(high))
            return done[g]

        return walk(f)

    def holds(self, f: int, true: Callable[[int], object]) -> bool:
        """Its value, given that of each level."""
        while f > 1:
            level, low, high = self.nodes[f]
            f = high if true(level) else low
        return f == 1

    def keep_only(self, count: int, diagrams: Sequence[int]) -> list[int]:
        """Drops all but the first `count` nodes and some diagrams, and gives their new numbers."""
        old, self.nodes = self.nodes, self.nodes[:count]
        self._unique = {node: number for number, node in enumerate(self.nodes) if number > 1}
        self._ite.clear()
        self._restricted.clear()
        done: dict[int, int] = {}

        def walk(f: int) -> int:
            if f >= count and f not in done:
                level, low, high = old[f]
                done[f] = self.node(level, walk(low), walk(high))
            return done.get(f, f)

        return [walk(f) for f in diagrams]

    @property
    def size(self) -> int:
        return len(self.nodes) + len(self._ite)
