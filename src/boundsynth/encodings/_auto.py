"""The default: binary counters, and for a size that proves hard, what games can tell the solver.

Most sizes are settled within a few conflicts, and for them nothing is cheaper than the plain
formula. The others mostly hide a pigeonhole argument. A bound on cliques of winning positions makes
that argument directly; failing that, pairs of incompatible states expose it in the full formula.
"""

from __future__ import annotations

import contextlib
import math
from functools import cached_property

from .._automaton.finite import FAIL, Automaton, Machine
from .._automaton.reduce import lift, reduce_moves, reduce_states
from .._base.budget import Budget, OutOfBudget
from .._game.region import region_of
from .._game.sharpening import with_conflicts, with_subsets
from . import _tuning as tuning
from ._clique_bound import CliqueBound
from ._protocol import Encoding, Settings
from ._sat import SatBinary, check_clauses


class Auto(Encoding):
    def __init__(self, automaton: Automaton, settings: Settings) -> None:
        super().__init__(automaton, settings)
        self._inner: SatBinary | None = None
        self._hard = self._sharpened = False
        self._counted = 0
        """The largest size that the clique bound has refuted."""

    def solve(
        self, size: int, conflicts: int | None = None, clauses: float = math.inf
    ) -> Machine | None:
        """Raises OutOfBudget past that many conflicts in one call of the solver, or past about
        that many clauses.
        """
        if self.settings.reductions:
            edges = len(self.automaton.source)
            small = edges * size**2 <= (tuning.MANY_EDGES if size == 1 else tuning.SMALL_FORMULA)
            if not self._hard and (small or self._clique_bound is None):
                with contextlib.suppress(OutOfBudget):
                    return self._attempt(size, tuning.EASY_CONFLICTS, clauses)
            self._hard = True
            if machine := self._by_cliques(size, conflicts or tuning.CLIQUE_CONFLICTS):
                return machine
            if size <= self._counted:
                return None
            self._sharpen()
        return self._attempt(size, conflicts, clauses)

    @cached_property
    def _clique_bound(self) -> CliqueBound | None:
        a = self.automaton
        if not (a.target == FAIL).any():
            return None
        steps = tuning.REGION_STEPS + tuning.REGION_STEPS_PER_EDGE * len(a.source)
        try:
            region = region_of(a, Budget(steps))
        except OutOfBudget:
            return None
        return None if region is None else CliqueBound(a, region, self.settings.solver)

    def _by_cliques(self, size: int, conflicts: int) -> Machine | None:
        if (bound := self._clique_bound) is None:
            return None
        machine = None
        with contextlib.suppress(OutOfBudget):
            if bound.refutes(size, conflicts):
                self._counted = size
        with contextlib.suppress(OutOfBudget):
            machine = bound.machine(size, conflicts) if size > self._counted else None
        self.variables, self.clauses = bound.cnf.variables, bound.cnf.clauses
        return machine

    def _formula(self) -> SatBinary:
        if self._inner is None:
            a = self.automaton
            postponed = self.settings.reductions and len(a.source) > tuning.MANY_EDGES
            self._inner = SatBinary(reduce_moves(a) if postponed else a, self.settings)
        return self._inner

    def _attempt(self, size: int, conflicts: int | None, clauses: float) -> Machine | None:
        inner = self._formula()
        check_clauses(inner, size, clauses)
        found = inner.attempt(size, conflicts)
        self.variables, self.clauses = inner.variables, inner.clauses
        return lift(inner.runs.machine(size), inner.automaton, self.automaton) if found else None

    def _sharpen(self) -> None:
        if self._sharpened:
            return
        self._sharpened = True
        # The subsets are no fewer than the positions of the region, if those were too many.
        a = self.automaton if self._clique_bound is None else with_subsets(self.automaton)
        a = a if a is self.automaton else reduce_moves(reduce_states(a))
        a = with_conflicts(a)
        if a is not self.automaton:
            self._inner = SatBinary(a, self.settings)

    def premises(self, size: int) -> tuple[Automaton, list[list[frozenset[int]]]]:
        """What `constraints` takes on trust: lists of sets of states, no two of which a machine
        can serve from one state of its own.
        """
        if size <= self._counted and (bound := self._clique_bound):
            large = (clique.tolist() for clique in bound.cliques if len(clique) > size)
            return self.automaton, [[bound.region.positions[p] for p in each] for each in large]
        a = self._formula().automaton
        pairs = [] if a.conflicts is None else a.conflicts.tolist()
        return a, [[frozenset([state]) for state in pair] for pair in pairs]

    def constraints(self, size: int) -> str:
        """The formula in use, which is the plain one until some size has proved hard."""
        if size <= self._counted and self._clique_bound:
            note = "c a bound on cliques of incompatible positions of the subset construction\n"
            return note + self._clique_bound.necessary(size, None).dimacs([])
        note = "c with the subset construction and incompatible pairs\n" * self._sharpened
        return note + self._formula().constraints(size)
