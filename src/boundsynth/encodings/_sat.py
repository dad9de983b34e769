"""The annotation encoding as CNF, with counters in binary or in unary."""

from __future__ import annotations

from typing import ClassVar

from .._automaton.finite import FAIL, Automaton, Machine
from .._base.budget import Budget
from . import _tuning as tuning
from ._cnf import Cnf
from ._counters import BinaryCounters, Counters, UnaryCounters
from ._protocol import Encoding, Settings
from ._runs import Runs


class OnRuns(Encoding):
    """An encoding that adds to the clauses of `Runs`, in one solver for all sizes."""

    def __init__(self, automaton: Automaton, settings: Settings) -> None:
        super().__init__(automaton, settings)
        self.cnf = Cnf(settings.solver)
        self.runs = Runs(automaton, self.cnf, settings.symmetry)

    def satisfiable(self, assumptions: list[int], conflicts: int | None = None) -> bool:
        answer = self.cnf.solve(assumptions, conflicts)
        self.variables, self.clauses = self.cnf.variables, self.cnf.clauses
        return answer


def check_clauses(encoding: OnRuns, size: int, most: float) -> None:
    """Raise OutOfBudget if the clauses for each pair of states alone would be too many."""
    runs = encoding.runs
    width = encoding.automaton.counter_bound(size).bit_length()
    each = int((runs.bundles.target != FAIL).sum()) + 3 * width * len(runs.arc_source)
    Budget(most, "edges").afford(each * size**2)


class SatBinary(OnRuns):
    """Narrow counters first, since they find machines sooner. Only full ones refute a size."""

    counters_type: ClassVar[type[Counters]] = BinaryCounters

    def __init__(self, automaton: Automaton, settings: Settings) -> None:
        super().__init__(automaton, settings)
        self.counters = self.counters_type(self.runs)

    def solve(self, size: int) -> Machine | None:
        return self.runs.machine(size) if self.attempt(size) else None

    def attempt(self, size: int, conflicts: int | None = None) -> list[int] | None:
        """Assumptions under which the solver has just found a machine, if there is one."""
        sized = self.runs.of_size(size)
        full = self.automaton.counter_bound(size)
        for bound in (*(narrow for narrow in tuning.NARROW_COUNTERS if narrow < full), full):
            counted = self.counters.up_to(bound)
            if self.satisfiable([sized, counted], conflicts):
                return [sized, counted]
            self.cnf.add(-counted)
            if not self.cnf.needed(counted):
                break  # A refutation that did not use the counters holds for any width.
        return None

    def constraints(self, size: int) -> str:
        runs = Runs(self.automaton, Cnf(None), self.settings.symmetry)
        sized = runs.of_size(size)
        counted = self.counters_type(runs).up_to(self.automaton.counter_bound(size))
        return runs.cnf.dimacs([sized, counted])


class SatUnary(SatBinary):
    counters_type = UnaryCounters
