"""An example plug-in: bounded synthesis with a transitive closure in place of counters.

    boundsynth check-encoding encodings/closure.py
    boundsynth examples/priority_arbiter.ura --k 2 --encoding encodings/closure.py

A machine is correct if, in the graph of its runs, no node with FAIL is reachable and no reachable
cycle has a rejecting edge. A node (q, t) pairs a state of the automaton with one of the machine.
The usual encodings exclude such cycles by giving each node a counter. This one instead has a
variable for "there is a path from x to y", and forbids a rejecting edge from y back to x.

Sound: the clauses force `reached`, `step` and `path` to hold at least where they really do, so a
wrong machine falsifies one. Complete: for a correct machine, their real values satisfy them all.
There is no width to get right. The price is a formula that is quadratic in the size of the
automaton's strongly connected components.

Everything here is public API, so copy the file and change it.
"""

from collections.abc import Iterator
from itertools import combinations, product

import numpy as np
from pysat.formula import CNF, IDPool
from pysat.solvers import Solver

from boundsynth.encodings import FAIL, Automaton, Encoding, Machine

Clauses = Iterator[list[int]]


class Closure(Encoding):
    """The one class in the file that subclasses `Encoding` is the one that boundsynth uses."""

    def solve(self, size: int) -> Machine | None:
        formula = Formula(self.automaton, size)
        with Solver(name=self.settings.solver) as solver:
            self.clauses = 0
            for clause in formula.clauses():
                solver.add_clause(clause)
                self.clauses += 1
            self.variables = formula.pool.top
            return formula.machine(set(solver.get_model())) if solver.solve() else None

    def constraints(self, size: int) -> str:
        """Optional. It lets `boundsynth constraints` write this encoding as DIMACS."""
        return str(CNF(from_clauses=list(Formula(self.automaton, size).clauses())).to_dimacs())


class Formula:
    """The clauses for one size. The variables, by their first word:

    move t m       in state t, the machine answers the letter of move m with m
    goes t i u     on letter i, it goes from t to u
    commits t c    the moves of t have commitment c
    reached x      some run comes to node x
    step x y r     some run goes from x to y, by a rejecting edge if r
    path x y       there are steps, perhaps none, that lead from x to y
    """

    def __init__(self, automaton: Automaton, size: int) -> None:
        self.automaton, self.states = automaton, range(size)
        self.pool = IDPool()
        # `counted` marks the edges inside components with a rejecting cycle. No others matter.
        self.edges = list(zip(automaton.edges(), automaton.counted.tolist(), strict=True))

    def var(self, *name: object) -> int:
        return int(self.pool.id(name))

    def clauses(self) -> Clauses:
        yield from self.is_a_machine()
        yield from self.keeps_commitments()
        yield from self.runs_avoid_fail()
        yield from self.no_rejecting_cycle()

    def is_a_machine(self) -> Clauses:
        """At least one move and successor. More only add runs, so any of them will do."""
        for t, letter in product(self.states, range(self.automaton.letters)):
            yield [self.var("move", t, move) for move in self.automaton.moves_of(letter)]
            yield [self.var("goes", t, letter, u) for u in self.states]

    def keeps_commitments(self) -> Clauses:
        """In a Moore machine, all moves of one state agree on the output signals."""
        if self.automaton.commitment is None:
            return
        commitments = self.automaton.commitment.tolist()
        for t in self.states:
            for move, commitment in enumerate(commitments):
                yield [-self.var("move", t, move), self.var("commits", t, commitment)]
            for one, other in combinations(set(commitments), 2):
                yield [-self.var("commits", t, one), -self.var("commits", t, other)]

    def runs_avoid_fail(self) -> Clauses:
        var, letter = self.var, self.automaton.letter.tolist()
        yield from ([var("reached", (q, 0))] for q in self.automaton.initial)
        yield from ([-var("reached", (FAIL, t))] for t in self.states)
        for ((p, move, q, rejecting), counted), t, u in product(self.edges, *[self.states] * 2):
            x, y = (p, t), (q, u)
            unless = [-var("reached", x), -var("move", t, move), -var("goes", t, letter[move], u)]
            yield [*unless, var("reached", y)]
            if counted:
                yield [*unless, var("step", x, y, rejecting)]

    def no_rejecting_cycle(self) -> Clauses:
        """Follow the paths from where a rejecting step ends. None may lead to where it starts."""
        var, component = self.var, self.automaton.component.tolist()
        arcs: dict[int, set[tuple[int, int, bool]]] = {}
        for (p, _, q, rejecting), counted in self.edges:
            if counted:
                arcs.setdefault(component[p], set()).add((p, q, rejecting))
        for inside in arcs.values():
            steps = [
                ((p, t), (q, u), rejecting)
                for (p, q, rejecting), t, u in product(sorted(inside), self.states, self.states)
            ]
            for origin in sorted({y for _, y, rejecting in steps if rejecting}):
                yield [var("path", origin, origin)]
                for x, y, rejecting in steps:
                    unless = [-var("path", origin, x), -var("step", x, y, rejecting)]
                    yield unless if rejecting and y == origin else [*unless, var("path", origin, y)]

    def machine(self, true: set[int]) -> Machine:
        a = self.automaton
        move, successor = np.zeros((2, len(self.states), a.letters), dtype=int)
        for t, i in product(self.states, range(a.letters)):
            move[t, i] = next(m for m in a.moves_of(i) if self.var("move", t, m) in true)
            successor[t, i] = next(u for u in self.states if self.var("goes", t, i, u) in true)
        return Machine(move, successor)
