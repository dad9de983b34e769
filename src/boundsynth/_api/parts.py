"""Synthesis for a wide contract: a machine for each part, and what that proves of the whole."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from .._model.specification import Specification
from .._model.transducer import Transducer
from .._model.variables import read_by
from .._runtime.limits import Limits, Reason
from .._runtime.messages import Job
from .._runtime.supervise import Progress, Stopped, collect, within
from .._search.findings import Found, Unrealizable
from .._search.problem import Options
from .._supervisor import parts as jobs
from .._supervisor.goal import Goal
from .._supervisor.parts import PARTS, Family, Product
from .._supervisor.plan import Plan
from .._supervisor.tasks import Task
from .results import Result, Verdict

Ks: TypeAlias = int | range | tuple[int, int] | None
Solve: TypeAlias = Callable[[Specification, Ks, Goal, Options, Limits, Progress | None], Result]

_SEARCHABLE = 7, 14
"""The ports and the bits that formulas may mention, if a search on the whole is to end.
Three channels that each hold a value take two seconds, and four take more than twenty."""
_WORTH_A_TRY = 10, 40
"""With up to so many it still ends now and then, so it gets a few seconds."""
_TRY_SECONDS = 4.0
_MINIMISING_SHARE = 0.8
"""Of the time that is left. The rest is for the product, if a part takes it all."""


@dataclass
class Findings:
    """What the parts have shown of the whole."""

    machine: Transducer | None = None
    refutation: Result | None = None
    """The answer, if a part is unrealizable."""
    bounds: Result | None = None
    """The result for a relaxed part. `seed` takes from it what holds of the whole."""
    families: Sequence[Family] = ()
    reason: Reason | None = None
    stats: dict[str, Any] = field(default_factory=dict)


def has_parts(spec: Specification, goal: Goal, options: Options) -> bool:
    """A certificate is about one automaton, and whoever names an encoding wants to see it work.
    In `store` an output shows a register, which parts would share."""
    stores = spec.model == "store" and spec.interface.declares_ports
    plain = options.encoding == "auto" and not (goal.certificate or spec.moore or stores)
    return spec.is_wide and options.switches.parts and plain


def is_searchable(spec: Specification, most: tuple[int, int] = _SEARCHABLE) -> bool:
    """A port that no formula mentions costs a search little, but not nothing."""
    names = read_by(spec.variables, (clause.formula for clause in spec.clauses))
    ports, bits = spec.input_ports + spec.output_ports, spec.input_bits + spec.output_bits
    width = max(len(names.intersection(ports)), len(ports) // 2)
    return width <= most[0] and sum(bit.partition("\0")[0] in names for bit in bits) <= most[1]


def seed(plan: Plan, found: Findings) -> None:
    """Tells a plan for the whole what the parts have shown."""
    if found.machine:
        plan.known.learn(Task(PARTS, found.machine.k), Found(found.machine), 0)
    for result in (*found.bounds.earlier, found.bounds) if found.bounds else ():
        if result.exists is False:
            plan.known.learn(Task(PARTS, result.k), Unrealizable(), 0)
        elif result.k and plan.problem.spec.is_sorted:
            continue  # In the whole, a register of another type may replace states.
        elif result.lower_bound and result.k in plan.known.ks:
            plan.known.standings[result.k].lower_bound = result.lower_bound


def seconds_for_the_whole(plan: Plan, found: Findings) -> float:
    """How long to search on, for a plan that knows only what the parts have shown."""
    goal, spec, standings = plan.goal, plan.problem.spec, plan.known.standings.values()
    if found.reason not in (None, "memory"):
        return 0
    if not any(map(goal.answer, standings)):
        return math.inf
    first = next(standing for standing in standings if standing.exists is not False)
    proved = first.best is not None and len(first.best.states) == first.lower_bound
    # If nothing was split, the search on the whole may soon have fewer registers.
    is_split = sum(len(family.numbers) for family in found.families) > 1
    good_enough = goal.any_size and (is_split or first.best is not None)
    if goal.verdict_only or good_enough or (proved and not goal.shortest):
        return 0
    if is_searchable(spec):
        return math.inf
    return _TRY_SECONDS if is_searchable(spec, _WORTH_A_TRY) and not goal.any_size else 0


@dataclass(frozen=True)
class PartsSearch:
    """`solve` is the ordinary search, for the parts that are not small."""

    spec: Specification
    k: Ks
    ks: range
    goal: Goal
    options: Options
    limits: Limits
    progress: Progress | None
    solve: Solve

    def run(self) -> Findings:
        found = Findings()
        try:
            self._take(
                Job("parts", jobs.solve_small_parts, self.spec, self.options.switches), found
            )
            if not all(family.machine for family in found.families) and self._solve_others(found):
                self._compose(found)
            if found.machine and not self.goal.hurried and not is_searchable(self.spec):
                self._minimise(found)
        except Stopped as stop:
            found.reason = stop.reason
        return found

    def _take(self, job: Job[Any], found: Findings) -> None:
        reports, outcome = collect(job.importing(*jobs.MODULES), self.limits, self.progress)
        found.stats = outcome.stats
        for report in reports:
            if isinstance(report, Product):
                found.machine = report.machine or found.machine
            else:
                found.families = report
        if outcome.reason:
            raise Stopped(outcome.reason)

    def _compose(self, found: Findings) -> None:
        switches = self.options.switches
        self._take(Job("parts", jobs.compose, self.spec, found.families, switches), found)

    def _solved(self, part: Specification, goal: Goal, exact: bool = False) -> Result:
        """With `exact` the part has the k that was asked for, and otherwise any up to that."""
        now, k = time.monotonic(), self.k if exact or self.k is None else (0, self.ks[-1])
        share = 1 if goal.hurried else _MINIMISING_SHARE
        limits = replace(self.limits, deadline=now + (self.limits.deadline - now) * share)
        goal = replace(goal, is_step=True)
        result = self.solve(
            part, k if part.reads_data else None, goal, self.options, limits, self.progress
        )
        if result.verdict is Verdict.UNKNOWN:
            raise Stopped(result.reason)
        return result

    def _solve_others(self, found: Findings) -> bool:
        """Whether every part then has a machine."""
        families = list(found.families)
        for place, family in sorted(enumerate(families), key=lambda pair: len(pair[1].bare.inputs)):
            machine = family.machine or self._machine_for(family, found)
            if machine is None:
                return False
            families[place] = replace(family, machine=machine)
        found.families = families
        return True

    def _machine_for(self, family: Family, found: Findings) -> Transducer | None:
        bare, limits, quick = family.bare, self.limits, Goal(any_size=True, explain=False)
        if not is_searchable(self.spec) and (refutation := self._conflict_in(family)):
            found.refutation = refutation
            return None
        simpler = within(limits, jobs.as_ranges, bare)
        if simpler and (machine := self._solved(simpler, quick).transducer):
            return within(limits, jobs.from_ranges, bare, machine)
        if bare.interface == self.spec.interface:  # It is the whole, which is searched next.
            return None
        if machine := self._solved(within(limits, jobs.with_runs, bare), quick).transducer:
            return machine
        relaxed = within(limits, jobs.relaxation, self.spec, family.numbers[0], False)
        goal = replace(self.goal, any_size=True, shortest=False, max_states=None)
        result = self._solved(within(limits, jobs.with_runs, relaxed), goal, exact=True)
        if result.verdict is Verdict.UNREALIZABLE:
            found.refutation = self._refuting(result)
        # Further assumptions may be about another part's outputs, and are not renamed with it.
        fits = len(family.numbers) == 1 or relaxed.inputs == bare.inputs
        return result.transducer if fits and relaxed.outputs == bare.outputs else None

    def _conflict_in(self, family: Family) -> Result | None:
        """The least k comes first, since its refutation mostly holds for every k."""
        few = within(self.limits, jobs.likely_conflict, self.spec, family.numbers[0])
        if few is None:
            return None
        goal = replace(self.goal, any_size=True, shortest=False, max_states=None)
        first = replace(self, k=0)._solved(few, replace(goal, explain=True), exact=True)
        if first.verdict is not Verdict.UNREALIZABLE:
            return None
        result = first if first.every_k else self._solved(few, goal, exact=True)
        return self._refuting(result) if result.verdict is Verdict.UNREALIZABLE else None

    def _refuting(self, result: Result) -> Result:
        """A hint would promise a machine for the whole, and is known only for the part."""
        k = self.ks[-1] if result.every_k and self.k is not None else result.k
        core, most_k = None, math.inf if result.every_k else result.k
        with suppress(Stopped):
            if result.core and within(self.limits, jobs.is_core, self.spec, result.core, most_k):
                core = result.core
        result = replace(result, core=core)
        model, constants = self.spec.model, self.spec.domain.constants
        earlier = tuple(replace(each, model=model, constants=constants) for each in result.earlier)
        return replace(result, k=k, hints=(), earlier=earlier, model=model, constants=constants)

    def _minimise(self, found: Findings) -> None:
        """If only one part has memory, its least k and size are those of the whole."""
        needy = [f for f in found.families if f.machine and (f.machine.k or f.machine.states[1:])]
        if len(needy) != 1 or len(needy[0].numbers) > 1:
            return
        family, limits = needy[0], self.limits
        relaxed = within(limits, jobs.relaxation, self.spec, family.numbers[0], True)
        if relaxed.outputs != family.bare.outputs or not is_searchable(relaxed):
            return
        goal = replace(self.goal, explain=False, max_states=None)
        result = self._solved(within(limits, jobs.with_runs, relaxed), goal, exact=True)
        if result.transducer is not None:
            found.bounds, found.reason = result, result.reason
            better = replace(family, machine=result.transducer)
            found.families = [better if f is family else f for f in found.families]
            self._compose(found)
