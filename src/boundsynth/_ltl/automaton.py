"""Generalised Büchi automata with acceptance on edges, and the removal of useless states."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from .._base.budget import OutOfBudget
from .._base.graph import Numbering, components
from .._logic.bdd import Bdd

MAX_EDGES = 125_000
"""For any automaton on the way. Most formulas that are too large pass this soonest."""


class Edge(NamedTuple):
    target: int
    label: int
    """A diagram other than false."""
    promises: int
    """A set, as bits. In a plain Büchi automaton it is 0 on accepting edges and 1 on the others."""


@dataclass(frozen=True)
class Automaton:
    """A run accepts unless, from some round on, all its edges make one and the same promise."""

    initial: list[int]
    edges: list[list[Edge]]
    """Those that leave each state."""
    excuses: Mapping[int, int] = field(default_factory=dict)
    """For the bits of some promises, the letters on which no edge makes them after all."""

    def components(self) -> list[int]:
        return components([[edge.target for edge in edges] for edges in self.edges])


def bits(mask: int) -> Iterator[int]:
    """The powers of two in a number, from the lowest."""
    while mask:
        bit = mask & -mask
        yield bit
        mask ^= bit


def explore(
    bdd: Bdd,
    initial: Iterable[int],
    successors: Callable[[int], Iterable[tuple[int, int, int]]],
    excuses: Mapping[int, int],
    number: Numbering[int] | None = None,
) -> Automaton:
    """The reachable part, numbered afresh, with edges that differ only in label joined."""
    number = Numbering() if number is None else number
    starts = list(dict.fromkeys(map(number, initial)))
    edges, count = [], 0
    for state in number.items:
        labels: dict[tuple[int, int], int] = {}
        for target, label, promises in successors(state):
            if label:
                end = number(target), promises
                labels[end] = bdd.either(labels[end], label) if end in labels else label
        count += len(labels)
        if count > MAX_EDGES:
            raise OutOfBudget
        edges.append(
            [Edge(target, label, promises) for (target, promises), label in labels.items()]
        )
    return Automaton(starts, edges, excuses)


def inner_edges(automaton: Automaton, component: list[int]) -> list[list[Edge]]:
    """For each component, the edges that stay in it."""
    inner: list[list[Edge]] = [[] for _ in range(max(component, default=-1) + 1)]
    for own, edges in zip(component, automaton.edges, strict=True):
        inner[own] += [edge for edge in edges if component[edge.target] == own]
    return inner


def trimmed(bdd: Bdd, automaton: Automaton, passing: bool = False) -> Automaton:
    """Without the states that accept no word, and with the promises of each component renamed.

    A run ends in one component, so all may use the same few bits. Edges of a rejecting component
    make every promise. So do those between components, unless `passing` has them make none.
    """
    component = automaton.components()
    excuses: dict[int, int] = {}
    renamings = [
        _renaming(bdd, edges, automaton.excuses, excuses)
        for edges in inner_edges(automaton, component)
    ]
    useful = [renaming is not None for renaming in renamings]
    for state in sorted(range(len(component)), key=component.__getitem__):
        if any(useful[component[edge.target]] for edge in automaton.edges[state]):
            useful[component[state]] = True
    every = 1
    for renaming in renamings:
        for promises in (renaming or {}).values():
            every |= promises

    def successors(state: int) -> Iterator[Edge]:
        renaming = renamings[component[state]]
        for target, label, promises in automaton.edges[state]:
            if component[target] == component[state]:
                yield Edge(target, label, every if renaming is None else renaming[promises])
            elif useful[component[target]]:
                yield Edge(target, label, 0 if passing else every)

    initial = [state for state in automaton.initial if useful[component[state]]]
    return explore(bdd, initial, successors, {bit: label for label, bit in excuses.items()})


def _renaming(
    bdd: Bdd, edges: list[Edge], excuses: Mapping[int, int], excused: dict[int, int]
) -> dict[int, int] | None:
    """New promises for the old ones of a component's edges, or None if it accepts no run.

    Promises without an excuse take the even bits. `excused` numbers the excuses with the odd ones.
    """
    labels: dict[int, int] = {}
    made = 0
    for edge in edges:
        labels[edge.promises] = bdd.either(labels.get(edge.promises, 0), edge.label)
        made |= edge.promises
    # For each promise, and each set of promises of an edge, the letters on which it is not made.
    free: dict[int, list[int]] = {}
    for bit in bits(made):
        excuse = excuses.get(bit, 0)
        free[bit] = [bdd.both(f, excuse) if p & bit else f for p, f in labels.items()]
    if not edges or not all(map(any, free.values())):
        return None
    for bit in reversed(list(free)):
        # Being free of another promise again and again may already free a run of this one.
        others = [list(labels.values()), *(row for other, row in free.items() if other != bit)]
        if any(all(map(bdd.implies, row, free[bit])) for row in others):
            del free[bit]
    renaming = dict.fromkeys(labels, 0)
    plain = 0
    for bit, row in free.items():
        makers = [p for (p, label), f in zip(labels.items(), row, strict=True) if f != label]
        if any(bdd.both(labels[p], excuses.get(bit, 0)) for p in makers):
            new = excused.setdefault(excuses[bit], 2 << 2 * len(excused))
        else:
            new, plain = 1 << 2 * plain, plain + 1
        for promises in makers:
            renaming[promises] |= new
    return renaming
