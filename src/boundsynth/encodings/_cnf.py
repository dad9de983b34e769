"""Clauses as arrays, and the PySAT solver that they go to."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from .._base.arrays import Array, ints
from .._base.budget import OutOfBudget
from . import _tuning as tuning

TRUE = 1
"""A literal that always holds. It pads clauses, so that a family of them has one width."""

_ONE_SHOT = ("kissat",)
"""Kissat ignores assumptions, and aborts the process on a second call."""
_NO_BUDGET = (*_ONE_SHOT, "lingeling", "cryptosat", "cms", "cadical103")


def takes_budgets(solver: str) -> bool:
    return not solver.startswith(_NO_BUDGET)


class Cnf:
    """A growing formula. With `solver` None it is only recorded."""

    def __init__(self, solver: str | None) -> None:
        self.variables = 1
        self.clauses = 0
        self._name = solver
        self._one_shot = solver is None or solver.startswith(_ONE_SHOT)
        self._pending: list[Array | list[list[int]]] = []
        self._solver: Any = None
        self._model = np.zeros(0, dtype=bool)
        self.add_lists([[TRUE]])

    def fresh(self, *shape: int) -> Array:
        """An array of new variables."""
        first = self.variables + 1
        self.variables += math.prod(shape)
        return np.arange(first, self.variables + 1).reshape(shape)

    def add(self, *literals: Array | int) -> None:
        """One clause for each entry of the arrays, which are broadcast against each other."""
        columns = np.broadcast_arrays(*literals)
        rows = np.stack(columns, axis=-1, dtype=np.int32).reshape(-1, len(columns))
        rows = rows[(rows != TRUE).all(axis=1)]
        self._pending.append(rows)
        self.clauses += len(rows)

    def add_lists(self, clauses: Iterable[list[int]]) -> None:
        listed = list(clauses)
        self._pending.append(listed)
        self.clauses += len(listed)

    def add_groups(self, literals: Array, bounds: Array) -> None:
        """One clause for each slice of `literals` between two consecutive bounds."""
        flat, cuts = literals.tolist(), bounds.tolist()
        self.add_lists(map(flat.__getitem__, map(slice, cuts, cuts[1:])))

    def _lists(self) -> Iterator[list[list[int]]]:
        for block in self._pending:
            if isinstance(block, list):
                yield block
            else:
                for start in range(0, len(block), tuning.CHUNK_CLAUSES):
                    yield block[start : start + tuning.CHUNK_CLAUSES].tolist()

    def solve(self, assumptions: Sequence[int], conflicts: int | None = None) -> bool:
        """Whether the formula is satisfiable. Raises OutOfBudget if a budget is not enough."""
        from pysat.solvers import Solver

        if conflicts is not None and not takes_budgets(str(self._name)):
            raise OutOfBudget("conflicts")
        if self._solver is None or self._one_shot:
            self._solver = Solver(name=self._name)
        add_clause = self._solver.solver.add_clause
        for block in self._lists():
            for clause in block:
                add_clause(clause)
        if self._one_shot:
            self._solver.append_formula([literal] for literal in assumptions)
            answer = self._solver.solve()
        elif conflicts is None:
            self._pending.clear()
            answer = self._solver.solve(assumptions)
        else:
            self._pending.clear()
            self._solver.conf_budget(conflicts)
            answer = self._solver.solve_limited(assumptions)
        if answer is None:
            raise OutOfBudget("conflicts")
        if answer:
            model = ints(self._solver.get_model())
            self._model = np.zeros(self.variables + 1, dtype=bool)
            self._model[model[model > 0]] = True
        return bool(answer)

    def holds(self, variables: Array) -> Array:
        """The values of some variables in the last model."""
        return np.asarray(self._model[variables])

    def needed(self, assumption: int) -> bool:
        """Whether the last refutation may have used an assumption."""
        core = None if self._one_shot else self._solver.get_core()
        return not core or assumption in core

    def dimacs(self, units: Sequence[int]) -> str:
        lines = [f"p cnf {self.variables} {self.clauses + len(units)}"]
        for block in self._lists():
            lines += (" ".join(map(str, clause)) + " 0" for clause in block)
        lines += (f"{unit} 0" for unit in units)
        return "\n".join(lines) + "\n"
