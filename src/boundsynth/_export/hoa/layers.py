"""A universal automaton regrouped so that each letter has exactly one edge from each state.

An HOA edge has one label and one mark for all its targets. That cannot say that a letter takes
a rejecting edge to one state and a plain edge to another, and n independent guards would need
2^n edges. So a state may become several layers, each with some of its edges, and entering the
state enters them all. The runs stay the same.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from ..._base.budget import OutOfBudget
from ..._base.graph import adjacency, components
from ..._logic.bdd import Bdd
from ..._logic.formula import Formula
from ..finite import LabelledAutomaton

Effect: TypeAlias = tuple[int, bool | None]
"""A target, and whether the edge rejects: None if it lies on no cycle, where either will do."""

_FEW_BRANCHES = 64
"""A state may always have so many edges in the file. Past that and twice its own edges it is split
into layers, since independent guards multiply them."""


class Branch(NamedTuple):
    letters: int
    """A diagram: the letters on which the layer has exactly `effects`."""
    effects: frozenset[Effect]
    targets: frozenset[int]
    rejecting: bool


class Layer(NamedTuple):
    guards: dict[Effect, list[Formula]]
    branches: list[Branch]


class _MixedMarks(Exception):
    pass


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
        edges = sorted({(diagrams[id(g)], i) for i, e in enumerate(effects) for g in guards[e]})
        try:
            return [Layer(guards, _branches(bdd, edges, effects))]
        except OutOfBudget:
            parts = [effects[: len(effects) // 2], effects[len(effects) // 2 :]]
        except _MixedMarks:
            parts = [[e for e in effects if not e[1]], [e for e in effects if e[1]]]
        return [layer for part in parts for layer in layers({e: guards[e] for e in part})]

    return [layers(guards) for guards in leaving], known


def _branches(
    bdd: Bdd, edges: Sequence[tuple[int, int]], effects: Sequence[Effect]
) -> list[Branch]:
    """The letters, divided by the effects that they enable. An edge is (diagram, effect's number).

    Raises OutOfBudget if there are many more branches than edges.
    """
    nodes, node = bdd.nodes, bdd.node
    limit = max(_FEW_BRANCHES, 2 * len(edges))
    found: dict[int, Branch] = {}
    known: dict[tuple[int, tuple[tuple[int, int], ...]], dict[int, int]] = {}

    def split(enabled: int, rest: Sequence[tuple[int, int]]) -> dict[int, int]:
        """The letters for each set of effects, given as a bit mask, that includes `enabled`."""
        for f, number in rest:
            if f == 1:
                enabled |= 1 << number
        undecided = tuple([edge for edge in rest if not enabled >> edge[1] & 1])
        if not undecided:
            if enabled not in found:
                found[enabled] = _branch([e for i, e in enumerate(effects) if enabled >> i & 1])
            return {enabled: 1}
        classes = known.get((enabled, undecided))
        if classes is None:
            level = min([nodes[f][0] for f, _ in undecided])
            if_false, if_true = [], []
            for f, number in undecided:
                top, f0, f1 = nodes[f]
                if top != level:
                    f0 = f1 = f
                if f0:
                    if_false.append((f0, number))
                if f1:
                    if_true.append((f1, number))
            low, high = split(enabled, if_false), split(enabled, if_true)
            classes = {key: node(level, low.get(key, 0), high.get(key, 0)) for key in high | low}
            if len(classes) > limit:
                raise OutOfBudget
            known[enabled, undecided] = classes
        return classes

    classes = split(0, [edge for edge in edges if edge[0]])
    return [found[enabled]._replace(letters=letters) for enabled, letters in classes.items()]


def _branch(effects: Sequence[Effect]) -> Branch:
    """A branch that is still without letters. Raises _MixedMarks if no one mark fits."""
    rejecting = {target for target, mark in effects if mark}
    # A plain edge beside a rejecting one to the same target adds no rejecting run.
    if rejecting and any(mark is False and target not in rejecting for target, mark in effects):
        raise _MixedMarks
    return Branch(0, frozenset(effects), frozenset(t for t, _ in effects), bool(rejecting))
