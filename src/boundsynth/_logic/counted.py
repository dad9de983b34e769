"""Decision diagrams in which each node is paid for, and leaves can be replaced."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

from .._base.budget import Budget
from .bdd import Bdd
from .formula import Leaf


class Counted(Bdd):
    """A single operation can be exponential, so it spends `cost` steps on each node as it goes."""

    def __init__(self, budget: Budget, order: Iterable[Leaf] = (), cost: int = 1) -> None:
        super().__init__(order)
        self.budget, self._cost = budget, cost

    def node(self, level: int, low: int, high: int) -> int:
        self.budget.spend(self._cost)
        return super().node(level, low, high)

    def compose(self, diagrams: Iterable[int], functions: Mapping[Leaf, int]) -> list[int]:
        """With diagrams in place of some leaves, all at once."""
        done = {0: 0, 1: 1}

        def walk(f: int) -> int:
            if f not in done:
                level, low, high = self.nodes[f]
                test = functions.get(self.leaves[level])
                if test is None:
                    test = self.node(level, 0, 1)
                done[f] = self.ite(test, test and walk(high), 0 if test == 1 else walk(low))
            return done[f]

        return [walk(f) for f in diagrams]

    def for_some(self, f: int, leaves: Collection[Leaf]) -> int:
        """Where `f` holds for some values of these leaves."""
        done = {0: 0, 1: 1}

        def walk(g: int) -> int:
            if g not in done:
                level, low, high = self.nodes[g]
                if self.leaves[level] not in leaves:
                    done[g] = self.node(level, walk(low), walk(high))
                else:
                    done[g] = 1 if walk(low) == 1 else self.either(walk(low), walk(high))
            return done[g]

        return walk(f)
