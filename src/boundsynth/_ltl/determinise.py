"""The subset construction, for formulas that a finite prefix makes true."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from .._base.budget import Budget, OutOfBudget
from .._base.graph import Numbering
from .._logic.bdd import Bdd
from . import costs
from .automaton import Automaton, Edge, explore


def determinised(
    bdd: Bdd, automaton: Automaton, harder: Callable[[int, int], bool], budget: Budget
) -> Automaton:
    """For an automaton whose accepting runs all end in a loop on true without promises.

    A state is left out of a set if it is `harder` than another, that is, never done sooner. Raises
    OutOfBudget when the result has several times as many states, or the budget is spent.
    """
    done = {s for s, edges in enumerate(automaton.edges) if edges == [Edge(s, 1, 0)]}
    sets: Numbering[tuple[int, ...]] = Numbering()
    most = 2 * (len(automaton.edges) + 1)  # Merging states afterwards seldom saves over half.

    def joined(states: tuple[int, ...], new: int) -> tuple[int, ...]:
        budget.spend(costs.SPLIT * (1 + len(states)))
        if any(harder(new, state) for state in states):
            return states
        return tuple(sorted([new, *(state for state in states if not harder(state, new))]))

    def successors(number: int) -> Iterator[Edge]:
        cells: dict[tuple[int, ...], int] = {(): 1}
        for edge in (edge for state in sets.items[number] for edge in automaton.edges[state]):
            finer: dict[tuple[int, ...], int] = {}
            budget.spend(2 * len(cells))
            for targets, cell in cells.items():
                if inside := bdd.both(cell, edge.label):
                    more = joined(targets, edge.target)
                    finer[more] = bdd.either(finer.get(more, 0), inside)
                if outside := bdd.without(cell, edge.label):
                    finer[targets] = bdd.either(finer.get(targets, 0), outside)
            cells = finer
            if max(len(cells), len(sets)) > most:
                raise OutOfBudget
        promises = int(done.isdisjoint(sets.items[number]))
        return (Edge(sets(targets), cell, promises) for targets, cell in cells.items() if targets)

    return explore(bdd, [sets(tuple(automaton.initial))], successors, {})
