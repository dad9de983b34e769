"""Monitors for the runs that a specification writes out: a universal parity automaton.

The runs from one initial state are often deterministic, and then their state is a binary number.
The others are followed as a set, which is exact if no component has both accepting and rejecting
cycles. In one that has, a run fails after a bounded number of odd priorities. That only asks more
of the system, so a machine is still correct, but a lost game proves nothing.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..._base.graph import Numbering, adjacency, components, on_odd_cycles, reachable
from ..._logic.diagrams import Diagram, Space
from ..._model.specification import FAIL, Runs
from . import tuning
from .conditions import Condition, Finally, Often, conjunction, disjunction
from .memory import Judgement, Memory
from .universal import Subsets, Universal


class Edge(NamedTuple):
    source: int
    target: int
    priority: int
    letters: Diagram


class Written:
    """State 0 is `fail`. States from which no run rejects are left out: their runs just end."""

    def __init__(self, runs: Runs, space: Space) -> None:
        self.space = space
        number: Numbering[str] = Numbering()
        number(FAIL)
        initial = [number(state) for state in dict.fromkeys(runs.initial)]
        joined = {(0, 0, 1): space.true}
        for t in runs.transitions:
            key = (number(t.source), number(t.target), 0 if t.target == FAIL else t.priority)
            joined[key] = joined.get(key, space.false) | space.of(t.guard)
        edges = [Edge(*key, letters) for key, letters in joined.items() if letters.satisfiable()]
        self._rejecting = _on_cycles(len(number), edges, 1)
        backwards = adjacency(len(number), ((e.target, e.source) for e in edges))
        risky = reachable(backwards, self._rejecting)
        self.edges = [e for e in edges if e.target in risky]
        self.initial = [state for state in initial if state in risky]
        self.leaving: list[list[Edge]] = [[] for _ in number.items]
        for edge in self.edges:
            self.leaving[edge.source].append(edge)
        self._successors = [[e.target for e in leaving] for leaving in self.leaving]
        self.exact = True

    def monitors(self, memory: Memory, bound: int) -> list[Numbered | Subsets]:
        found: list[Numbered | Subsets] = []
        branching = []
        for start in self.initial:
            states = sorted(reachable(self._successors, [start, 0]))
            rows = [self._choices(state) for state in states]
            if any(row is None for row in rows):
                branching.append(start)
            else:
                found.append(Numbered(states, start, [row or [] for row in rows], memory))
        if branching:
            found.append(Subsets(self._weak(branching, bound), memory))
            for bit in found[-1].bits:
                bit.burden = 1
        return found

    def _choices(self, state: int) -> list[Edge] | None:
        """Its edges, if they share no letter. Where a run fails, no other counts."""
        failing = self.space.any_of(e.letters for e in self.leaving[state] if e.target == 0)
        row, taken = [], self.space.false
        for edge in self.leaving[state]:
            if edge.target and failing.satisfiable():
                edge = edge._replace(letters=edge.letters & ~failing)
            if (taken & edge.letters).satisfiable():
                return None
            taken |= edge.letters
            row.append(edge)
        return row

    def _weak(self, initial: Sequence[int], bound: int) -> Universal:
        space, component = self.space, components(self._successors)
        rejecting = {component[q] for q in self._rejecting}
        mixed = rejecting & {component[q] for q in _on_cycles(len(component), self.edges, 0)}
        states: Numbering[tuple[int, int]] = Numbering()
        automaton = Universal([states((q, 0)) for q in initial], [], [], [], [])
        for state, count in states.items:
            row: dict[int, Diagram] = {}
            failing, own = space.false, component[state]
            self.exact &= own not in mixed
            for edge in self.leaving[state]:
                counted = own in mixed and component[edge.target] == own
                after = count + edge.priority % 2 if counted else 0
                if edge.target == 0 or after > bound:
                    failing |= edge.letters
                else:
                    target = states((edge.target, after))
                    row[target] = row.get(target, space.false) | edge.letters
            read = [v for edge in self.leaving[state] for v in space.support(edge.letters)]
            automaton.edges.append(row)
            automaton.failing.append(failing)
            automaton.rejecting.append(own in rejecting and own not in mixed)
            automaton.places.append(sum(read) / max(len(read), 1))
        return automaton


def _on_cycles(size: int, edges: Sequence[Edge], parity: int) -> set[int]:
    """The states on closed walks whose largest priority has this parity."""
    shifted = [(e.source, e.target, e.priority + 1 - parity) for e in edges]
    return {edges[index].source for index in on_odd_cycles(size, shifted)}


class Numbered:
    """A deterministic monitor. Number 0 says that the run has ended, and 1 that it has failed."""

    def __init__(
        self, states: Sequence[int], start: int, rows: Sequence[Sequence[Edge]], memory: Memory
    ) -> None:
        self.memory, self._rows = memory, [[], *rows]
        self._code = {state: code for code, state in enumerate(states, 1)}
        read = (edge.letters.node_var() for row in rows for edge in row)
        top = min((v for v in read if v is not None), default=0)
        place = top - 0.5 if len(states) <= tuning.FEW_STATES else -1
        width, first = len(states).bit_length(), self._code[start]
        self.bits = [memory.bit(place, bool(first >> i & 1)) for i in reversed(range(width))][::-1]

    def judgement(self) -> Judgement:
        space, rows = self.memory.space, self._rows
        variables = [bit.variable for bit in self.bits]
        for i, bit in enumerate(self.bits):
            setting = ([e.letters for e in row if self._code[e.target] >> i & 1] for row in rows)
            bit.after = space.select(variables, list(map(space.any_of, setting)))
        condition: Condition = Finally(space.true)
        for priority in sorted({edge.priority for row in rows for edge in row}):
            having = ([e.letters for e in row if e.priority == priority] for row in rows)
            moves = space.select(variables, list(map(space.any_of, having)))
            join = conjunction if priority % 2 else disjunction
            condition = join([condition, Often(moves, wanted=priority % 2 == 0)], space.true)
        return Judgement(condition, space.code(variables, 0), space.code(variables, 1))
