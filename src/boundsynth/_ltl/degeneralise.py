"""From many promises to one, component by component (Babiak and others, 2013)."""

from __future__ import annotations

from collections.abc import Iterator

from .._base.budget import Budget
from .._logic.bdd import Bdd
from . import costs
from .automaton import Automaton, Edge, bits, explore, inner_edges

_SKIPPED = 12
"""With more turns than this an edge passes one excuse at most, or n turns would make n² edges."""


def degeneralised(bdd: Bdd, automaton: Automaton, budget: Budget, backwards: bool) -> Automaton:
    """A plain Büchi automaton for a trimmed one.

    It waits to be free of each promise of its component in turn, from the lowest or `backwards`,
    and accepts when it has been free of all.
    """
    component = automaton.components()
    turns = []
    for edges in inner_edges(automaton, component):
        made, always = 0, -1
        for edge in edges:
            made, always = made | edge.promises, always & edge.promises
        rejecting = not edges or any(bit not in automaton.excuses for bit in bits(always))
        turns.append(None if rejecting else sorted(bits(made), reverse=backwards))
    size = len(component)

    def waits(edge: Edge, awaited: list[int], first: int) -> Iterator[tuple[int, int]]:
        """Each turn at which the edge can stop, or the number of turns, with the letters."""
        label = edge.label
        for turn in range(first, len(awaited)):
            if edge.promises & awaited[turn]:
                if label != edge.label and len(awaited) > _SKIPPED:
                    yield turn, label
                    return
                excuse = automaton.excuses.get(awaited[turn], 0)
                budget.spend(costs.SPLIT)
                yield turn, bdd.without(label, excuse)
                label = bdd.both(label, excuse)
                if not label:
                    return
        yield len(awaited), label

    def successors(pair: int) -> Iterator[Edge]:
        first, state = divmod(pair, size)
        awaited = turns[component[state]]
        budget.spend(2 * len(automaton.edges[state]))
        for edge in automaton.edges[state]:
            if awaited is None or component[edge.target] != component[state]:
                yield Edge(edge.target, edge.label, 1)
                continue
            for turn, label in waits(edge, awaited, first):
                done = turn == len(awaited)
                yield Edge(edge.target + (0 if done else turn * size), label, int(not done))

    return explore(bdd, automaton.initial, successors, {})
