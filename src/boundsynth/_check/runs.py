"""Rejecting runs before they have concrete values, and the graphs that they are found in."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, Protocol, TypeAlias, TypeVar

from .._base.budget import Budget
from .._base.graph import Numbering, adjacency, components, on_odd_cycles, shortest_path
from .._logic.formula import Atom, Formula, Iff, Leaf, Signal, conjoin
from .._model.specification import FAIL, Specification, Transition
from .._model.transducer import Rule

Case: TypeAlias = tuple[tuple[Atom, bool], ...]
"""A conjunction over the inputs, the specification's registers and the transducer's `own`."""


def own(register: str) -> str:
    """A transducer's register beside the specification's, which may have the same name."""
    return f"{register}\0"


def wired(rule: Rule) -> Formula:
    """A rule's guard, and that each of its wires has the value of its condition."""
    return conjoin([rule.guard, *(Iff((Signal(name), when)) for name, when in rule.wires)])


def fixed_outputs(spec: Specification, rule: Rule) -> dict[Leaf, bool]:
    """The output bits that are no wires."""
    wires = dict(rule.wires)
    return {Signal(name): name in rule.signals for name in spec.output_bits if name not in wires}


@dataclass(frozen=True)
class Move:
    """One round of a run: what both machines take, and the input bits that are true."""

    rule: Rule | None
    transition: Transition
    signals: tuple[str, ...]
    case: Case | None = None
    """If it is known: one way in which both guards hold."""


@dataclass(frozen=True)
class Run:
    """A rejecting run. Without a loop, the prefix ends in `fail`."""

    prefix: tuple[Move, ...]
    loop: tuple[Move, ...]
    spent: int = field(default=0, compare=False, kw_only=True)
    """The steps that it took to find."""


class Node(NamedTuple):
    state: str
    """The transducer's."""
    place: str
    """The specification's."""
    known: object
    """What is known of the transducer's registers and then the specification's."""


class Step(Protocol):
    """An edge between two nodes, by their numbers."""

    @property
    def source(self) -> int: ...

    @property
    def target(self) -> int: ...

    @property
    def transition(self) -> Transition: ...


AnyStep = TypeVar("AnyStep", bound=Step)


class Graph(Generic[AnyStep]):
    """What both machines reach side by side, breadth first, up to the first edge into `fail`."""

    def __init__(self, spec: Specification, budget: Budget) -> None:
        self.spec, self.budget = spec, budget
        self.nodes: Numbering[Node] = Numbering()
        self.edges: list[AnyStep] = []
        self.parent: dict[int, AnyStep] = {}
        self.failed: int | None = None

    def explore(self, leaving: Callable[[int, Node], Iterable[AnyStep]]) -> None:
        """From the nodes that there are, which are the initial ones."""
        initial = len(self.nodes)
        self.failed = next(
            (n for n, node in enumerate(self.nodes.items) if node.place == FAIL), None
        )
        for source, node in enumerate(self.nodes.items if self.failed is None else ()):
            for edge in leaving(source, node):
                self.edges.append(edge)
                if edge.target >= initial:
                    self.parent.setdefault(edge.target, edge)
                if edge.transition.target == FAIL:
                    self.failed = edge.target
                    return

    def path_to(self, node: int) -> list[AnyStep]:
        """A shortest path from an initial node."""
        path = []
        while node in self.parent:
            path.append(self.parent[node])
            node = path[-1].source
        return path[::-1]

    def rejecting_run(
        self,
        move: Callable[[AnyStep], Move],
        cycle_in: Callable[[Sequence[AnyStep], int], list[AnyStep] | None] | None = None,
    ) -> Run | None:
        """A path into `fail`, or else a lasso whose largest priority is odd.

        `cycle_in` picks a cycle with a priority from its `suspects`. By default any one will do.
        """
        if self.failed is not None:
            return Run(tuple(map(move, self.path_to(self.failed))), ())
        for priority in odd_priorities(edge.transition for edge in self.edges):
            if cycle := (cycle_in or any_cycle)(suspects(self, priority), priority):
                # Nodes are numbered breadth first, so the lowest has the shortest prefix.
                first = min(range(len(cycle)), key=[edge.source for edge in cycle].__getitem__)
                prefix, loop = self.path_to(cycle[first].source), cycle[first:] + cycle[:first]
                return Run(tuple(map(move, prefix)), tuple(map(move, loop)))
        return None


@dataclass
class Buchi(Generic[AnyStep]):
    """A graph whose nodes are those of a `Graph`, each with a state of the monitor or None."""

    nodes: Numbering[tuple[int, Hashable]] = field(default_factory=Numbering)
    arcs: dict[tuple[int, int, bool], AnyStep] = field(default_factory=dict)

    def accepting_cycle(self) -> list[AnyStep] | None:
        successors = adjacency(len(self.nodes), (arc[:2] for arc in self.arcs))
        component = components(successors)
        for (source, target, accepting), edge in self.arcs.items():
            if accepting and component[source] == component[target]:
                back = itertools.pairwise(shortest_path(successors, target, source))
                return [edge, *(self.arcs.get((*s, False)) or self.arcs[(*s, True)] for s in back)]
        return None


def odd_priorities(transitions: Iterable[Transition]) -> list[int]:
    return sorted({t.priority for t in transitions if t.priority % 2})


def suspects(graph: Graph[AnyStep], priority: int) -> list[AnyStep]:
    """The edges of the components in which `priority` can be the largest one seen for ever."""
    low = [edge for edge in graph.edges if edge.transition.priority <= priority]
    marked = [(e.source, e.target, int(e.transition.priority == priority)) for e in low]
    return [low[index] for index in on_odd_cycles(len(graph.nodes), marked)]


def any_cycle(edges: Sequence[AnyStep], priority: int) -> list[AnyStep] | None:
    """A cycle of these edges, one of which has the priority."""
    graph: Buchi[AnyStep] = Buchi()
    for edge in edges:
        ends = (graph.nodes((edge.source, None)), graph.nodes((edge.target, None)))
        graph.arcs.setdefault((*ends, edge.transition.priority == priority), edge)
    return graph.accepting_cycle()
