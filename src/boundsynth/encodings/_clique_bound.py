"""Sizes by counting the positions that a strategy visits, without naming the machine's states.

A correct machine visits a set of winning positions that has an answer to every letter. Clashing
positions need different states, so n states allow at most n of any clique. Conversely, such a set
with at most n positions in each group is a machine. Where a group is a clique, as when the
specification keeps a queue, the two agree. Neither formula has the symmetry that makes the full
one hard: that the states can be renumbered in each group apart.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from .._automaton.finite import Automaton, Machine
from .._base.arrays import Array, ints
from .._game.determinise import members
from .._game.families import Family
from .._game.region import EMPTY, START, Region, clashes, cliques
from ._cnf import Cnf


class CliqueBound:
    def __init__(self, automaton: Automaton, region: Region, solver: str) -> None:
        self.automaton, self.region, self._solver = automaton, region, solver
        self._necessary: tuple[int, Cnf] | None = None
        self._sufficient: tuple[int, Cnf, Array] | None = None
        self.cnf = Cnf(None)
        """The formula that was solved last."""

    @cached_property
    def cliques(self) -> list[Array]:
        pairs = zip(self.region.groups, clashes(self.region), strict=True)
        return [ints(group)[clique] for group, clash in pairs for clique in cliques(clash)]

    def _closed(self, cnf: Cnf, visited: Array, served: Array) -> None:
        """The start is served, and so is some answer to each letter in a visited position."""
        literal = served.tolist()
        cnf.add(served[START])
        if START not in self.region.options:
            cnf.add(-served[START])
        for position, options in self.region.options.items():
            answers = dict.fromkeys(tuple(sorted({*moves.values()})) for moves in options.values())
            cnf.add_lists(
                [-int(visited[position]), *(literal[after] for after in targets)]
                for targets in answers
                if EMPTY not in targets
            )

    def necessary(self, size: int, solver: str | None) -> Cnf:
        """A formula that is satisfiable if `size` states are enough."""
        cnf = Cnf(solver)
        visited = cnf.fresh(len(self.region.positions))
        self._closed(cnf, visited, visited)
        _at_most(cnf, size, (visited[clique] for clique in self.cliques))
        return cnf

    def refutes(self, size: int, conflicts: int | None) -> bool:
        if self._necessary is None or self._necessary[0] != size:
            self._necessary = size, self.necessary(size, self._solver)
        self.cnf = self._necessary[1]
        return not self.cnf.solve([], conflicts)

    @cached_property
    def _servers(self) -> dict[int, list[int]]:
        """For each position, those of its group that have all its runs, and so can stand for it."""
        servers = {}
        for group in self.region.groups:
            sets = [self.region.positions[position] for position in group]
            bit = {state: n for n, state in enumerate(sorted(frozenset().union(*sets)))}
            family = Family(len(bit))
            for states in sets:
                family.add(sum(1 << bit[state] for state in states))
            for position, mask in zip(group, family.sets, strict=True):
                servers[position] = [group[n] for n in members(family.around(mask))]
        return servers

    def machine(self, size: int, conflicts: int | None) -> Machine | None:
        """A machine with a state for each visited position of a group. None proves nothing."""
        if self.automaton.commitment is not None or self.automaton.rejecting.any():
            return None
        if self._sufficient is None or self._sufficient[0] != size:
            cnf = Cnf(self._solver)
            visited, served = cnf.fresh(2, len(self.region.positions))
            self._closed(cnf, visited, served)
            cnf.add_lists([-int(served[p]), *visited[s].tolist()] for p, s in self._servers.items())
            _at_most(cnf, size, (visited[group] for group in self.region.groups))
            self._sufficient = size, cnf, visited
        _, self.cnf, visited = self._sufficient
        found = self.cnf.solve([], conflicts)
        return self._machine(self.cnf.holds(visited), size) if found else None

    def _machine(self, visited: Array, size: int) -> Machine:
        """Any numbering of a group would do. Habits make it alike in all, for shorter guards."""
        a, options = self.automaton, self.region.options
        server = {EMPTY: EMPTY} | {
            position: chosen[0]
            for position, servers in self._servers.items()
            if (chosen := [each for each in servers if visited[each]])
        }
        bits = np.zeros((a.letters, 0)) if a.letter_bits is None else a.letter_bits
        free = [dict.fromkeys(range(size)) for _ in self.region.groups]
        free_in = {p: free[n] for n, group in enumerate(self.region.groups) for p in group}
        habits: dict[tuple[int, bytes], Counter[int]] = {}
        state, queue = {EMPTY: 0}, []

        def state_of(position: int, habit: Counter[int]) -> int:
            if position not in state:
                state[position] = max(free_in[position], key=habit.__getitem__)
                del free_in[position][state[position]]
                queue.append(position)
            habit[state[position]] += 1
            return state[position]

        table = np.tile(a.first_move[:-1], (size, 1))
        successor = np.zeros_like(table)
        state_of(server[START], Counter())
        for position in queue:
            for letter, moves in options[position].items():
                move = next(move for move, after in moves.items() if after in server)
                cell = state[position], letter
                habit = habits.setdefault((state[position], bits[letter].tobytes()), Counter())
                table[cell], successor[cell] = move, state_of(server[moves[move]], habit)
        used = max(state.values()) + 1
        return Machine(table[:used], successor[:used])


def _at_most(cnf: Cnf, bound: int, sets: Iterable[Array]) -> None:
    """Totalizers (Bailleux and Boufkhad, 2003) that count no further than the bound needs."""
    from pysat.card import ITotalizer

    for literals in sets:
        if len(literals) > bound:
            with ITotalizer(literals.tolist(), bound, cnf.variables) as counter:
                cnf.fresh(counter.top_id - cnf.variables)
                cnf.add_lists([*counter.cnf.clauses, [-counter.rhs[bound]]])
