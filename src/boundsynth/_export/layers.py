"""A universal automaton regrouped so that each letter has exactly one edge from each state.

An HOA edge has one label and one mark for all its targets. That cannot say that a letter takes
a rejecting edge to one state and a plain edge to another, and n independent guards would need
2^n edges. So a state may become several layers, each with some of its edges, and entering the
state enters them all. The runs stay the same.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from .._graph import adjacency, components
from .._logic.bdd import Bdd
from .._logic.cubes import TooLarge
from .._logic.formula import Formula
from .finite import LabelledAutomaton

Effect: TypeAlias = tuple[int, bool | None]
"""A target, and whether the edge rejects: None if it lies on no cycle, where either will do."""

_FEW_BRANCHES = 64


class Branch(NamedTuple):
    letters: int
    """A diagram: the letters on which the layer has exactly `effects`."""
    effects: frozenset[Effect]
    targets: frozenset[int]
    rejecting: bool


class Layer(NamedTuple):
    guards: dict[Effect, list[Formula]]
    branches: list[Branch]


def layers_of(
    automaton: LabelledAutomaton, bdd: Bdd
) -> tuple[list[list[Layer]], dict[int, Formula]]:
    """The layers of each state, and a guard of the automaton for each diagram that has one."""
    size = len(automaton.state_names)
    component = components(adjacency(size, {(edge[0], edge[2]) for edge in automaton.edges}))
    leaving: list[dict[Effect, list[Formula]]] = [{} for _ in range(size)]
    diagrams: dict[int, int] = {}  # By identity: hashing a guard walks all of it.
    known: dict[int, Formula] = {}
    for source, guard, target, rejecting, _ in automaton.edges:
        if id(guard) not in diagrams:
            diagrams[id(guard)] = bdd.of(guard)
            known.setdefault(diagrams[id(guard)], guard)
        mark = bool(rejecting) if component[source] == component[target] else None
        leaving[source].setdefault((int(target), mark), []).append(guard)

    def layers(guards: dict[Effect, list[Formula]]) -> list[Layer]:
        effects = list(guards)
        edges = {(diagrams[id(g)], i) for i, effect in enumerate(effects) for g in guards[effect]}
        try:
            classes = _classes(bdd, edges, max(_FEW_BRANCHES, 2 * len(edges)))
        except TooLarge:
            parts = [effects[: len(effects) // 2], effects[len(effects) // 2 :]]
        else:
            branches = [_branch(f, [effects[i] for i in key]) for key, f in classes.items()]
            if None not in branches:
                return [Layer(guards, [branch for branch in branches if branch])]
            parts = [[e for e in effects if not e[1]], [e for e in effects if e[1]]]
        return [layer for part in parts for layer in layers({e: guards[e] for e in part})]

    return [layers(guards) for guards in leaving], known


def _branch(letters: int, effects: Sequence[Effect]) -> Branch | None:
    """None if no one mark fits all the effects."""
    rejecting = {target for target, mark in effects if mark}
    # A plain edge beside a rejecting one to the same target adds no rejecting run.
    if rejecting and any(mark is False and target not in rejecting for target, mark in effects):
        return None
    return Branch(letters, frozenset(effects), frozenset(t for t, _ in effects), bool(rejecting))


def _classes(bdd: Bdd, edges: Iterable[tuple[int, int]], limit: int) -> dict[frozenset[int], int]:
    """For edges (diagram, number): each set of numbers that a letter enables, and those letters."""
    nodes = bdd.nodes
    known: dict[tuple[frozenset[int], tuple[tuple[int, int], ...]], dict[frozenset[int], int]] = {}

    def split(sure: frozenset[int], rest: Sequence[tuple[int, int]]) -> dict[frozenset[int], int]:
        sure = sure.union([number for f, number in rest if f == 1])
        undecided = tuple([edge for edge in rest if edge[0] > 1 and edge[1] not in sure])
        if not undecided:
            return {sure: 1}
        if (sure, undecided) not in known:
            level = min([nodes[f][0] for f, _ in undecided])
            halves = [(bdd.branches(f, level), number) for f, number in undecided]
            low = split(sure, [(pair[0], number) for pair, number in halves])
            high = split(sure, [(pair[1], number) for pair, number in halves])
            both = {key: bdd.node(level, low.get(key, 0), high.get(key, 0)) for key in high | low}
            if len(both) > limit:
                raise TooLarge
            known[sure, undecided] = both
        return known[sure, undecided]

    return split(frozenset(), sorted(edges))
