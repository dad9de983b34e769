"""Smaller and more deterministic automata by direct simulation (Etessami and Holzmann, 2000).

A state simulates another if it can answer each edge with one on the same letter that makes no
further promise, to a state that simulates the target. It then accepts at least the same words.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from functools import partial
from heapq import heapify, heappop, heappush

from .._base.budget import Budget
from .._base.merging import bisimilar
from .._logic.bdd import Bdd
from . import costs
from .automaton import Automaton, Edge, bits, explore


def reduced(bdd: Bdd, automaton: Automaton, effort: int, budget: Budget) -> Automaton:
    """An automaton for the same words. A stage that needs more than `effort` steps is left out."""
    for stage in (_without_bisimilar, _without_simulated):
        if len(automaton.edges) > 1:
            automaton = budget.attempt(partial(stage, bdd, automaton), effort) or automaton
    return automaton


def _without_bisimilar(bdd: Bdd, automaton: Automaton, budget: Budget) -> Automaton:
    """Merges the states that behave alike, which is far cheaper than simulation."""

    def behaviour(state: int, leaders: Sequence[int]) -> Hashable:
        budget.spend(1 + len(automaton.edges[state]) // 2)
        labels: dict[tuple[int, int], int] = {}
        for target, label, promises in automaton.edges[state]:
            end = leaders[target], promises
            labels[end] = bdd.either(labels[end], label) if end in labels else label
        return frozenset(labels.items())

    leader = bisimilar(len(automaton.edges), behaviour)

    def successors(state: int) -> Iterator[Edge]:
        return (Edge(leader[t], label, promises) for t, label, promises in automaton.edges[state])

    return explore(bdd, [leader[s] for s in automaton.initial], successors, automaton.excuses)


def _simulators(bdd: Bdd, automaton: Automaton, budget: Budget) -> list[int]:
    """For each state, those that simulate it, as bits."""
    size = len(automaton.edges)
    budget.spend(size * size // costs.BITS)
    entering: list[dict[int, list[tuple[int, int]]]] = [{} for _ in range(size)]
    for source, edges in enumerate(automaton.edges):
        for target, label, promises in edges:
            entering[target].setdefault(promises, []).append((source, label))

    def covering(
        offers: dict[int, int], wanted: list[tuple[int, int]]
    ) -> Iterator[tuple[int, int]]:
        """For each state with a wanted label, the states whose offer covers that label."""
        groups: dict[int, int] = {}
        for state, label in offers.items():
            groups[label] = groups.get(label, 0) | 1 << state
        for state, label in wanted:
            rivals = above[state] & ~(1 << state)
            if rivals:
                close = [(offer, group) for offer, group in groups.items() if group & rivals]
                budget.spend(len(close) + len(groups) // costs.MASKS)
                yield state, 1 << state | sum(g for offer, g in close if bdd.implies(label, offer))

    above = [(1 << size) - 1] * size
    letters = {s: bdd.any_of([e.label for e in edges]) for s, edges in enumerate(automaton.edges)}
    for state, able in covering(letters, list(letters.items())):
        above[state] &= able
    # Targets come before their sources, so most states are looked at once.
    component = automaton.components()
    pending = [(component[state], state) for state in range(size)]
    heapify(pending)
    queued = set(range(size))
    while pending:
        _, target = heappop(pending)
        queued.remove(target)
        answers = [pair for bit in bits(above[target]) for pair in entering[_index(bit)].items()]
        for promises, wanted in entering[target].items():
            rivals = 0
            for source, _ in wanted:
                rivals |= above[source] & ~(1 << source)
            budget.spend(1 + (2 * len(wanted) + len(answers)) // costs.MASKS)
            if not rivals:
                continue
            offers: dict[int, int] = {}
            for made, sources in answers:
                if not made & ~promises:
                    budget.spend(len(sources) // 2 + 1)
                    for source, label in sources:
                        if rivals >> source & 1:
                            offers[source] = bdd.either(offers.get(source, 0), label)
            for source, able in covering(offers, wanted):
                if above[source] & ~able:
                    above[source] &= able
                    if source not in queued:
                        queued.add(source)
                        heappush(pending, (component[source], source))
    return above


def _index(bit: int) -> int:
    return bit.bit_length() - 1


def _without_simulated(bdd: Bdd, automaton: Automaton, budget: Budget) -> Automaton:
    """Merges states that simulate each other, and takes from an edge the letters of better ones."""
    above = _simulators(bdd, automaton, budget)
    first: dict[int, int] = {}
    leader = [first.setdefault(simulators, state) for state, simulators in enumerate(above)]

    def successors(state: int) -> Iterator[Edge]:
        edges = [Edge(leader[t], label, promises) for t, label, promises in automaton.edges[state]]
        towards: dict[int, list[Edge]] = {}
        for edge in edges:
            towards.setdefault(1 << edge.target, []).append(edge)
        targets = sum(towards)
        for target, label, promises in edges:
            for bit in bits(above[target] & targets):
                budget.spend(len(towards[bit]))
                for other in towards[bit]:
                    differs = (other.target, other.promises) != (target, promises)
                    if differs and not other.promises & ~promises:
                        label = bdd.without(label, other.label)
            yield Edge(target, label, promises)

    starts = dict.fromkeys(leader[state] for state in automaton.initial)
    every = sum(1 << state for state in starts)
    best = [state for state in starts if above[state] & every == 1 << state]
    return explore(bdd, best, successors, automaton.excuses)
