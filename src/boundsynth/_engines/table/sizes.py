"""Bounded synthesis: try sizes 1, 2, … until one has a transducer."""

from __future__ import annotations

import contextlib
import itertools
import math
from dataclasses import replace

from ..._automaton.finite import FAIL, Machine
from ..._automaton.reduce import reduce_states
from ..._automaton.views import ANY, Form, Inputs, Machines, Sends
from ..._base.budget import OutOfBudget
from ..._model.splits import Split, splits
from ..._model.transducer import Transducer
from ..._runtime import system
from ..._search.findings import TooSmall
from ..._search.referee import Referee
from ...encodings._cnf import takes_budgets
from . import tuning
from .approximation import Approximation
from .built import Built, Confirming, Faithful, Refuting
from .decode.polish import polish
from .decode.table import table_of
from .decode.tidying import tidied
from .hierarchy import Hierarchy
from .refutation import RefutedOn
from .solving import Solving


class SizeSearch:
    def __init__(self, referee: Referee, hierarchy: Hierarchy) -> None:
        self.referee = referee
        self.hierarchy, self.options, self.log = hierarchy, hierarchy.options, hierarchy.log
        self._budgeted = self.options.encoding == "auto" and takes_budgets(self.options.solver)
        self._solving: dict[Built, Solving] = {}
        self._outgrown: set[Built] = set()
        """Automata that have a machine but prove nothing, and so can refute no larger size."""
        self._hard: set[Built] = set()
        """Restricted automata that have run out of a budget. The others come before them."""

    def attempt(self, size: int) -> Transducer | Refuting:
        """A checked transducer with at most `size` states, or the automaton that has none."""
        hierarchy, k = self.hierarchy, self.hierarchy.k
        if hierarchy.is_wide(k):
            # Inputs that are always 0 cost next to nothing, so they come first.
            zero = hierarchy.restricted(
                k, hierarchy.size_view(k), reduce_states, [Inputs(Sends.ZERO)]
            )
            for built in zero:
                with contextlib.suppress(OutOfBudget):
                    if outcome := self._try(built, size, tuning.QUICK_CONFLICTS):
                        return outcome
        if self.options.switches.restrictions and (found := self._restricted(size)):
            return found
        for turn in itertools.count():
            if outcome := self._turn(size, turn):
                return outcome
        raise AssertionError

    def _turn(self, size: int, turn: int) -> Transducer | Refuting | None:
        """Any automaton may be the easy one, so while several are open, budgets grow in turns."""
        hierarchy, k = self.hierarchy, self.hierarchy.k
        conflicts, waiting = tuning.QUICK_CONFLICTS * tuning.GROWTH**turn, False
        try:
            for built in hierarchy.climb(
                k, hierarchy.size_view(k), reduce_states, self._environments(k, size)
            ):
                if built.approximation.view.inputs == ANY:
                    if outcome := self._try(built, size, conflicts if waiting else None):
                        return outcome
                elif built in self._hard and not turn:
                    waiting = True
                else:
                    clauses = tuning.FIRST_CLAUSES * tuning.GROWTH**turn
                    try:
                        if outcome := self._try(built, size, conflicts, clauses):
                            self._hard.discard(built)
                            return outcome
                    except OutOfBudget as limit:
                        self._hard.add(built)
                        waiting |= limit.unit == "conflicts" or clauses < hierarchy.most_edges
        except OutOfBudget:
            if waiting:
                return None
            raise
        raise AssertionError("the exact automaton always decides")

    def _environments(self, k: int, size: int) -> list[Inputs]:
        """Few values make formulas that are hard to satisfy, so they need a budget."""
        wanted = self.hierarchy.against_states(k, size)
        return [i for i in wanted if self._budgeted or i.sends in (Sends.ZERO, Sends.FRESH)]

    def _try(
        self, built: Built, size: int, conflicts: int | None, clauses: float = math.inf
    ) -> Transducer | Refuting | None:
        if built in self._outgrown:
            return None
        machine = self._solve(built, size, conflicts if self._budgeted else None, clauses)
        if machine is None:
            return built if isinstance(built, Refuting) else None
        if isinstance(built, Confirming):
            return self._proved(built, machine)
        self._outgrown.add(built)
        self._hard.discard(built)
        del self._solving[built]
        return None

    def _restricted(self, size: int) -> Transducer | None:
        """Simple machines are cheap to look for, and the easiest to read."""
        hierarchy = self.hierarchy
        fewest = int(hierarchy.spec.model == "store" and hierarchy.spec.output_reader is not None)
        # Larger sizes come after a refutation with all registers, whose automaton is then built.
        with contextlib.suppress(OutOfBudget):
            for k in range(fewest, hierarchy.k if size == 1 else 0):
                if found := self._with_registers(k, size):
                    return found
        long = len(hierarchy.violations.names) > tuning.LONG_SPECIFICATION
        if long and not hierarchy.is_wide(hierarchy.k):
            return None
        # The guess needs a budget of conflicts, which the other encodings do not take.
        if self.options.encoding != "auto" or not hierarchy.k:
            return None
        found = self.guess(size)
        if found is None and hierarchy.spec.model == "typed":
            return self.guess(size, machines=Machines.SPARING)
        return found

    def _with_registers(self, k: int, size: int) -> Transducer | None:
        hierarchy = self.hierarchy
        for built in hierarchy.climb(
            k, hierarchy.size_view(k), reduce_states, self._environments(k, size)
        ):
            machine = self._solve(built, size)
            del self._solving[built]
            if machine is not None and isinstance(built, Confirming):
                return self._proved(built, machine)
            if machine is None and isinstance(built, Faithful):
                break
        return None

    def guess(
        self,
        size: int,
        conflicts: int = tuning.QUICK_CONFLICTS,
        machines: Machines = Machines.BLIND,
    ) -> Transducer | None:
        """A simple transducer, if one turns up soon. None proves nothing."""
        try:
            built = self.hierarchy.simple(machines, reduce_states)
            machine = (
                None if FAIL in built.automaton.initial else self._solve(built, size, conflicts)
            )
        except OutOfBudget:
            return None
        return None if machine is None else self._finish(built, machine)

    def _solve(
        self, built: Built, size: int, conflicts: int | None = None, clauses: float = math.inf
    ) -> Machine | None:
        if built not in self._solving:
            self._solving[built] = Solving(built, self.options, self.log)
        return self._solving[built].solve(size, conflicts, min(clauses, self.hierarchy.most_edges))

    def _proved(self, built: Confirming, machine: Machine) -> Transducer:
        transducer = self._finish(built, machine)
        assert transducer is not None
        return transducer

    def _finish(self, built: Built, machine: Machine) -> Transducer | None:
        """The model `typed` is chosen for machines that read well, so it is worth more checks."""
        found, spec = self._polished(built, machine), self.hierarchy.spec
        with self.log.stage("simplify"):
            tidy = tidied(spec, found) if found and spec.model == "typed" else None
        if tidy:
            self.referee.vouch(tidy)
        return tidy or found

    def _polished(self, built: Built, machine: Machine) -> Transducer | None:
        with self.log.stage("simplify"):
            table = table_of(built.alphabet, built.automaton, machine)
            plain = self.hierarchy.offer(self.referee, built, table)
            transitions = sum(len(choices.behaviours) for choices in table)
            edges = len(built.automaton.source) * machine.size**2
            if plain is None or transitions == machine.size or edges > tuning.POLISHED_EDGES:
                return plain
            try:
                free = self.hierarchy.build(
                    _with_every_action(built.approximation), reduce_states, tuning.CHEAP_EDGES
                )
            except OutOfBudget:
                return plain
            nicer = polish(free.alphabet, free.automaton, machine.size, transitions)
            if nicer is not None:
                table = table_of(free.alphabet, free.automaton, nicer)
                self.hierarchy.offer(self.referee, free, table)
            return self.referee.standing.best


def _with_every_action(approximation: Approximation) -> Approximation:
    different = approximation.view.form is Form.DIFFERENT
    return (
        replace(approximation, view=replace(approximation.view, form=Form.PLAIN))
        if different
        else approximation
    )


def search_sizes(referee: Referee) -> None:
    """Refute one size after another, until one has a transducer or `max_states` is passed.

    A size is too small only if it is so for every split of k among the data types.
    """
    problem, most = referee.problem, referee.problem.max_states
    searches = {
        split: SizeSearch(referee, Hierarchy(problem, referee.log, split))
        for split in splits(problem.spec, problem.k, for_states=True)
    }
    refuted: dict[Split, Approximation] = {}
    first = problem.least_states
    for size in itertools.count(first) if most is None else range(first, most + 1):
        referee.log.size = size
        if size == tuning.UNLIKELY_SIZE:
            system.lower_priority(tuning.UNLIKELY_NICENESS)
        unsettled = None
        for split, search in list(searches.items()):
            try:
                found = search.attempt(size)
            except OutOfBudget as limit:  # Another split may still have a transducer.
                unsettled = limit
                continue
            if not isinstance(found, Refuting):
                referee.choose_best()
                return
            refuted[split] = found.approximation
            if FAIL in found.automaton.initial:  # Then every size fails in the same way.
                del searches[split]
        if unsettled:
            raise unsettled
        hopeless = not searches
        referee.proved(TooSmall(most if hopeless and most else size, RefutedOn(dict(refuted))))
        if hopeless and (most or problem.options.switches.game):
            return
