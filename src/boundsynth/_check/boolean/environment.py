"""Checking a strategy of the environment: none of its words may satisfy the specification.

The strategy is a transducer that reads the outputs and writes the inputs. Of the written runs,
those from a deterministic start are followed with their priorities. The others are followed as a
set, and count as rejecting only if one fails or stays in a component with no accepting cycle.
That can only find too many satisfying words, so a strategy that passes is right.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from ..._base.graph import Numbering, adjacency, components, on_odd_cycles, reachable
from ..._logic.diagrams import Diagram, Space
from ..._model.specification import FAIL, Runs, Specification
from ..._model.transducer import Transducer
from ..._model.wellformed import find_fault, mealy_state
from .behaviour import Behaviour, Edges
from .clauses import violation
from .paths import Paths
from .tableau import Tableau

_Arc: TypeAlias = tuple[int, int]
"""A target and a priority."""


class _Followed(NamedTuple):
    states: frozenset[int]
    pending: frozenset[int] | None
    """The runs that have been in a hopeless component since the last breakpoint, if they branch."""


def defeats(spec: Specification, strategy: Transducer) -> bool:
    """Whether every system loses against the strategy, which proves that none is correct."""
    fitting = (strategy.input_bits, strategy.output_bits) == (spec.output_bits, spec.input_bits)
    if not fitting or find_fault(strategy) or (not spec.moore and mealy_state(strategy)):
        return False
    if FAIL in spec.written.initial:
        return True
    behaviour = Behaviour(spec, strategy)
    space, clauses = behaviour.space, spec.plain_clauses
    edges, priorities = _Written(spec.written, space).product(behaviour.edges)
    tableau = Tableau(space)
    cases = tableau.cases(~violation(tableau, clauses, [c for c in clauses if not c.assumed]))
    paths = Paths(edges, tableau, cases)
    seen = zip(*(ranks for row in priorities for ranks in row), strict=True)
    for tops in itertools.product(*(sorted({p for p in own if p % 2 == 0}) for own in seen)):
        often = [
            paths.rounds(
                [space.any_of(f for p, f in row.items() if p[i] == top) for row in priorities]
            )
            for i, top in enumerate(tops)
        ]
        low = (
            space.any_of(f for p, f in row.items() if all(map(int.__le__, p, tops)))
            for row in priorities
        )
        finally_ = paths.rounds(list(low))
        if any(paths.lasso(case, often, finally_) for case in cases):
            return False
    return True


class _Written:
    def __init__(self, runs: Runs, space: Space) -> None:
        self.space = space
        number: Numbering[str] = Numbering()
        self.initial = [number(state) for state in dict.fromkeys(runs.initial)]
        self.failing: dict[int, Diagram] = {}
        arcs: dict[int, dict[_Arc, Diagram]] = {}
        for t in runs.transitions:
            source, letters = number(t.source), space.of(t.guard)
            if t.target == FAIL:
                self.failing[source] = self.failing.get(source, space.false) | letters
            elif letters.satisfiable():
                row, arc = arcs.setdefault(source, {}), (number(t.target), t.priority)
                row[arc] = row.get(arc, space.false) | letters
        self.arcs = [arcs.get(state, {}) for state in range(len(number))]
        edges = [(q, t, p + 1) for q, row in enumerate(self.arcs) for t, p in row]
        self.component = components(adjacency(len(number), (edge[:2] for edge in edges)))
        self.hopeful = {self.component[edges[n][0]] for n in on_odd_cycles(len(number), edges)}
        """The components with an accepting cycle."""

    def _start(self, state: int) -> _Followed:
        for q in reachable([[t for t, _ in row] for row in self.arcs], [state]):
            taken, going_on = self.space.false, ~self.failing.get(q, self.space.false)
            for letters in self.arcs[q].values():
                if (taken & letters & going_on).satisfiable():
                    return _Followed(frozenset([state]), frozenset())
                taken |= letters
        return _Followed(frozenset([state]), None)

    def _steps(self, runs: _Followed, letters: Diagram) -> Iterator[tuple[Diagram, _Followed, int]]:
        """The letters on which no run fails, by where the runs go and with which priority."""
        false = self.space.false
        letters &= ~self.space.any_of(self.failing.get(q, false) for q in sorted(runs.states))
        watched = runs.pending or {q for q in runs.states if self.component[q] not in self.hopeful}
        cases = {(frozenset[int](), frozenset[int](), 0): letters} if letters != false else {}
        for q in sorted(runs.states):
            for (target, priority), guard in self.arcs[q].items():
                if guard & letters == false:
                    continue
                stays = q in watched and self.component[q] == self.component[target]
                split: dict[tuple[frozenset[int], frozenset[int], int], Diagram] = {}
                for key, where in cases.items():
                    pending = key[1] | {target} if stays else key[1]
                    taken = (key[0] | {target}, pending, priority * (runs.pending is None))
                    for after, part in ((taken, where & guard), (key, where & ~guard)):
                        if part != false:
                            split[after] = split.get(after, false) | part
                cases = split
        for (states, pending, priority), where in cases.items():
            if runs.pending is None:
                yield where, _Followed(states, None), priority
            else:
                yield where, _Followed(states, pending), 1 if pending else 2

    def product(self, machine: Edges) -> tuple[Edges, list[dict[tuple[int, ...], Diagram]]]:
        """The graph, and for each node its letters by their priorities, one for each start."""
        nodes: Numbering[tuple[int, Sequence[_Followed]]] = Numbering()
        nodes((0, tuple(map(self._start, self.initial))))
        edges: Edges = []
        priorities: list[dict[tuple[int, ...], Diagram]] = []
        for state, followed in nodes.items:
            edges.append({})
            priorities.append({})
            for target, letters in machine[state].items():
                ways = [(letters, tuple[_Followed, ...](), tuple[int, ...]())]
                for runs in followed:
                    ways = [
                        (part, (*earlier, after), (*ranks, priority))
                        for where, earlier, ranks in ways
                        for part, after, priority in self._steps(runs, where)
                    ]
                for where, afterwards, ranks in ways:
                    node = nodes((target, afterwards))
                    edges[-1][node] = edges[-1].get(node, self.space.false) | where
                    priorities[-1][ranks] = priorities[-1].get(ranks, self.space.false) | where
        return edges, priorities
