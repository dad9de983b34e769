"""A SAT solver that counts its work in steps, so that budgets give the same result on every run."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence

from pysat.card import ITotalizer
from pysat.solvers import Minisat22

from . import tuning

TRUE = 1
"""A literal that always holds."""


class Solver:
    def __init__(self) -> None:
        # On many small incremental calls it measures faster than CaDiCaL and Glucose.
        self._solver = Minisat22()
        self._add = self._solver.add_clause
        self._add([TRUE])
        self._variables = 1
        self._clauses = 0
        self._model: list[int] = []

    @property
    def steps(self) -> int:
        propagations = int(self._solver.accum_stats()["propagations"])
        return propagations + tuning.STEPS_PER_CLAUSE * self._clauses

    def fresh(self) -> int:
        self._variables += 1
        return self._variables

    def add(self, *literals: int) -> None:
        if TRUE not in literals:
            self._clauses += 1
            self._add(literals)

    def one_of(self, count: int) -> list[int]:
        """Literals of which exactly one holds."""
        if count <= 2:
            first = TRUE if count == 1 else self.fresh()
            return [first, -first][:count]
        literals = [self.fresh() for _ in range(count)]
        self.add(*literals)
        for a, b in itertools.combinations(literals, 2):
            self.add(-a, -b)
        return literals

    def counter(self, literals: Sequence[int], most: int) -> list[int]:
        """Result j holds if more than j of the literals do, for j up to `most`."""
        if not literals:
            return [-TRUE] * (most + 1)
        with ITotalizer(lits=list(literals), ubound=most, top_id=self._variables) as sums:
            for clause in sums.cnf.clauses:
                self.add(*clause)
            self._variables = max(self._variables, sums.top_id)
            return [*sums.rhs, *[-TRUE] * most][: most + 1]

    def prefer(self, literals: Iterable[int]) -> None:
        self._solver.set_phases([literal for literal in literals if abs(literal) != TRUE])

    def solve(self, assumptions: Sequence[int], conflicts: int) -> bool | None:
        """None if that many conflicts do not settle it."""
        self._solver.conf_budget(conflicts)
        answer: bool | None = self._solver.solve_limited(assumptions)
        if answer:
            self._model = self._solver.get_model()
        return answer

    def holds(self, literal: int) -> bool:
        """In the last model. A variable that no clause mentions is false."""
        index = abs(literal) - 1
        return (index < len(self._model) and self._model[index] > 0) == (literal > 0)
