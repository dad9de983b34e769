"""Rejecting runs before they have concrete values, and the graphs that they are found in."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, Protocol, TypeAlias, TypeVar

from .._base.budget import OutOfBudget
from .._base.graph import Numbering, adjacency, components, shortest_path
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

    def __init__(self, spec: Specification, budget: float) -> None:
        self.spec = spec
        self.nodes: Numbering[Node] = Numbering()
        self.edges: list[AnyStep] = []
        self.parent: dict[int, AnyStep] = {}
        self.failed: int | None = None
        self.spent = 0
        self._budget = budget

    def spend(self, steps: int = 1) -> None:
        self.spent += steps
        if self.spent > self._budget:
            raise OutOfBudget

    def _search(self, leaving: Callable[[int, Node], Iterable[AnyStep]]) -> None:
        """Explore from the nodes that there are, which are the initial ones."""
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

    def lasso(self, cycle: Sequence[AnyStep]) -> tuple[list[AnyStep], list[AnyStep]]:
        """Nodes are numbered breadth first, so the cycle's lowest has the shortest prefix."""
        first = min(range(len(cycle)), key=[edge.source for edge in cycle].__getitem__)
        return self.path_to(cycle[first].source), [*cycle[first:], *cycle[:first]]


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


def odd_priorities(spec: Specification) -> list[int]:
    return sorted({t.priority for t in spec.transitions if t.priority % 2})


def suspects(graph: Graph[AnyStep], priority: int) -> list[AnyStep]:
    """The edges of the components in which `priority` can be the largest one seen for ever."""
    edges = [edge for edge in graph.edges if edge.transition.priority <= priority]
    component = components(adjacency(len(graph.nodes), ((e.source, e.target) for e in edges)))
    inside = [edge for edge in edges if component[edge.source] == component[edge.target]]
    bad = {component[edge.source] for edge in inside if edge.transition.priority == priority}
    return [edge for edge in inside if component[edge.source] in bad]


def unmonitored(edges: Iterable[AnyStep], priority: int) -> Buchi[AnyStep]:
    graph: Buchi[AnyStep] = Buchi()
    for edge in edges:
        ends = (graph.nodes((edge.source, None)), graph.nodes((edge.target, None)))
        graph.arcs.setdefault((*ends, edge.transition.priority == priority), edge)
    return graph
