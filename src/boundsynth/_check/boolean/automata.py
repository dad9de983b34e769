"""The product of a machine with the runs that a specification writes out."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ..._base.budget import Budget
from ..._logic.diagrams import Diagram
from ..._model.specification import Specification, Transition
from ..runs import Graph, Move, Node, Run
from .behaviour import Behaviour


class _Step(NamedTuple):
    source: int
    target: int
    transition: Transition
    letters: Diagram


def written_run(spec: Specification, behaviour: Behaviour) -> Run | None:
    """One of `spec.written` that rejects. If one reaches `fail`, it is a shortest such."""
    space, names, runs = behaviour.space, behaviour.states, spec.written
    number = {name: i for i, name in enumerate(names)}
    leaving: dict[str, list[tuple[Transition, Diagram]]] = {}
    for t in runs.transitions:
        leaving.setdefault(t.source, []).append((t, space.of(t.guard)))
    possible = [space.any_of(row.values()) for row in behaviour.edges]
    graph: Graph[_Step] = Graph(spec, Budget())

    def steps(source: int, node: Node) -> Iterator[_Step]:
        state = number[node.state]
        space.tidy()
        for transition, guard in leaving.get(node.place, ()):
            left = guard & possible[state]
            for after, letters in behaviour.edges[state].items() if left.satisfiable() else ():
                if (both := left & letters).satisfiable():
                    target = graph.nodes(Node(names[after], transition.target, None))
                    yield _Step(source, target, transition, both)
                    if both == left:  # The machine is deterministic: no other edge has them.
                        break

    def move(step: _Step) -> Move:
        rule, true = behaviour.round(number[graph.nodes.items[step.source].state], step.letters)
        return Move(rule, step.transition, true)

    for place in runs.initial:
        graph.nodes(Node(names[0], place, None))
    graph.explore(steps)
    return graph.rejecting_run(move)
