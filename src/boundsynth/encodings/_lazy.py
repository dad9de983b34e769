"""The counterexample-guided encoding: no counters, and a clause for each rejecting cycle met."""

from __future__ import annotations

import numpy as np

from .._automaton.annotation import run_graph
from .._automaton.finite import Machine
from .._base.graph import adjacency, components, shortest_path
from . import _tuning as tuning
from ._sat import OnRuns


class Lazy(OnRuns):
    """Complete because each clause holds for every correct machine, and cycles are finite."""

    def solve(self, size: int) -> Machine | None:
        sized = self.runs.of_size(size)
        while self.satisfiable([sized]):
            machine = self.runs.machine(size)
            if not self.block_cycles(machine):
                return machine
        return None

    def block_cycles(self, machine: Machine) -> bool:
        """Forbid some of a machine's rejecting cycles. False if it has none."""
        size, runs = machine.size, self.runs
        _, edges = run_graph(self.automaton, machine)
        successors = adjacency(self.automaton.states * size, (edge[:2] for edge in edges))
        component = components(successors)
        closing = [
            (s, t) for s, t, rejecting in edges if rejecting and component[s] == component[t]
        ]
        marked = set(closing)
        cycles = {
            frozenset(zip(path, [*path[1:], path[0]], strict=True))
            for source, target in closing[:: len(closing) // tuning.CYCLES_AT_ONCE + 1]
            if (path := shortest_path(successors, target, source))
        }
        for cycle in sorted(map(sorted, cycles)):
            clause = []
            for source, target in cycle:
                (p, t), (q, u) = divmod(source, size), divmod(target, size)
                same = (runs.arc_source == p) & (runs.arc_target == q)
                arc = np.flatnonzero(same & (runs.arc_rejecting == ((source, target) in marked)))
                clause.append(-int(runs.taken[t, u][arc[0]]))
            self.cnf.add_lists([clause])
        return bool(closing)
