"""The plan for a specification without data. Its table is at the end of the file.

The symbolic engine gives a verdict and one machine. Only the table engine proves lower bounds.
The answer does not depend on their race. With few signals it is the table's minimal machine. With
many, the symbolic engine first has a bounded number of steps, and its machine from those is the
answer if it turns out to be minimal. For `shortest`, the rules engine then starts from that answer.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial

from .._model.transducer import Transducer
from .._runtime.log import Reporter
from .._search.findings import Finding, Standing
from .._search.problem import Problem
from . import jobs, tuning
from .plan import Plan
from .tasks import Claim, Kind, Scope, Share, Task, Work


class BooleanPlan(Plan):
    """Registers are no help, so every job is for the first k."""

    @property
    def scope(self) -> Scope:
        return Scope(self.problem.k)

    @property
    def standing(self) -> Standing:
        return self.known.standings[self.problem.k]

    @property
    def has_symbolic(self) -> bool:
        options = self.problem.options
        return options.switches.symbolic and options.switches.game and options.encoding == "auto"

    @cached_property
    def _is_large(self) -> bool:
        spec = self.problem.spec
        return spec.is_deferred or len(spec.transitions) > tuning.FEW_TRANSITIONS

    @cached_property
    def _widths(self) -> tuple[int, int]:
        return len(self.problem.spec.input_bits), len(self.problem.spec.output_bits)

    @property
    def is_wide(self) -> bool:
        """Whether the symbolic engine is likely to be the faster."""
        return self.has_symbolic and (self._is_large or sum(self._widths) > tuning.FEW_BITS)

    @property
    def table_explains(self) -> bool:
        """Its strategy lists the system's answers, which only small specifications can afford."""
        few = min(self._widths) <= tuning.LISTED_BITS
        few = few and sum(self._widths) <= tuning.LISTED_BITS_IN_ALL
        return not self.is_wide or (few and not self._is_large and not self.goal.hurried)

    @property
    def shortens(self) -> bool:
        return self.goal.shortest and not self.problem.spec.is_deferred

    def last_word(self, kind: Kind[BooleanPlan]) -> Transducer | None:
        return self.known.last_words.get(Task(kind, self.problem.k))

    def has_ended(self, kind: Kind[BooleanPlan]) -> bool:
        return Task(kind, self.problem.k) in self.known.ended

    @property
    def minimal(self) -> Transducer | None:
        """While FIRST is still wanted, its machine may yet take the place of the table's."""
        first = self.last_word(FIRST)
        if first and len(first.states) == self.standing.lower_bound:
            return first
        return self.last_word(SEARCH)

    def chosen(self, k: int) -> Transducer | None:
        shortened = Task(PROGRAMS, k, self.standing.lower_bound)
        return self.known.last_words.get(shortened) if self.shortens else self.minimal

    def is_finished(self) -> bool:
        goal, standing = self.goal, self.standing
        if standing.exists is False:
            return goal.verdict_only or not goal.explain
        if standing.exists and not goal.needs_machine:
            return True
        return goal.hurried and goal.answer(standing) is not None

    def is_refuted(self) -> bool:
        return self.standing.exists is False

    def conclusions(self) -> dict[int, Standing]:
        """A refutation stands for every k."""
        k = self.known.ks[-1] if self.is_refuted() else self.problem.k
        return {k: replace(self.standing, chosen=self.chosen(self.problem.k))}


# When each kind of job is wanted


def _only_bounds_are_left(plan: BooleanPlan) -> bool:
    exceeded = plan.goal.exceeded_by(plan.standing.lower_bound) and plan.standing.exists
    return bool(exceeded) or not plan.problem.options.switches.game


def _symbolic_can_help(plan: BooleanPlan) -> bool:
    if not plan.has_symbolic or plan.last_word(FIRST) or plan.has_ended(SYMBOLIC):
        return False
    if plan.is_refuted():
        return not plan.table_explains and not plan.standing.explained
    return not _only_bounds_are_left(plan)


def _first_wanted(plan: BooleanPlan) -> Scope | None:
    due = plan.is_wide and not plan.goal.hurried and not plan.has_ended(FIRST)
    return plan.scope if due and _symbolic_can_help(plan) else None


def _symbolic_wanted(plan: BooleanPlan) -> Scope | None:
    if plan.minimal or _first_wanted(plan) or not _symbolic_can_help(plan):
        return None
    slow = plan.is_wide or plan.standing.lower_bound > tuning.QUICK_STATES
    return plan.scope if slow or plan.goal.hurried else None


def _symbolic_leads(plan: BooleanPlan) -> bool:
    return (plan.is_wide or plan.goal.hurried) and bool(plan.tasks(FIRST, SYMBOLIC))


def _search_wanted(plan: BooleanPlan) -> Scope | None:
    early = plan.goal.hurried and plan.elapsed < tuning.HEAD_START_SECONDS
    idle = plan.minimal or plan.is_refuted() or (early and _symbolic_leads(plan))
    return None if idle else plan.scope


def _game_wanted(plan: BooleanPlan) -> Scope | None:
    if plan.is_refuted():
        needed = plan.table_explains or not (plan.standing.explained or _symbolic_leads(plan))
    else:
        needed = not (plan.minimal or _only_bounds_are_left(plan) or _symbolic_leads(plan))
    return plan.scope if needed else None


def _programs_wanted(plan: BooleanPlan) -> Scope | None:
    ready = plan.shortens and plan.minimal and not _first_wanted(plan)
    return Scope(plan.problem.k, plan.standing.lower_bound) if ready else None


# What they do


def _settle(plan: BooleanPlan, _: Task, nodes: int | None = None) -> Work:
    explain = plan.goal.explain and not plan.table_explains
    machine = plan.goal.needs_machine
    return partial(jobs.settle, problem=plan.problem, explain=explain, nodes=nodes, machine=machine)


def _on_table(plan: BooleanPlan, job: Callable[[Reporter[Finding], Problem], None]) -> Work:
    return partial(jobs.on_table, job=job, problem=plan.problem, beside_symbolic=plan.is_wide)


def _shorten(plan: BooleanPlan, task: Task) -> Work:
    assert plan.minimal is not None
    problem = plan.problem_for(task)
    return partial(jobs.shorten, problem=problem, minimal=plan.minimal)


# The table. Where the symbolic engine may be done first, the table's jobs import NumPy themselves.

_VERDICT = Claim.MACHINE | Claim.UNREALIZABLE
FIRST = Kind[BooleanPlan](
    name="first",
    wanted=_first_wanted,
    establishes=_VERDICT,
    work=partial(_settle, nodes=tuning.FIRST_NODES),
    imports=lambda _: jobs.SYMBOLIC_MODULES,
)
SYMBOLIC = Kind[BooleanPlan](
    name="symbolic",
    wanted=_symbolic_wanted,
    establishes=_VERDICT | Claim.REALIZABLE,
    work=_settle,
    imports=lambda _: jobs.SYMBOLIC_MODULES,
)
SEARCH = Kind[BooleanPlan](
    name="search",
    wanted=_search_wanted,
    establishes=Claim.MACHINE | Claim.LOWER_BOUND,
    share=lambda plan, _: Share.THIRD if _symbolic_leads(plan) else Share.FULL,
    work=lambda plan, _: _on_table(plan, jobs.search_sizes),
    imports=lambda plan: () if plan.is_wide else jobs.SEARCH_MODULES,
)
GAME = Kind[BooleanPlan](
    name="game",
    wanted=_game_wanted,
    establishes=_VERDICT,
    work=lambda plan, _: _on_table(plan, jobs.decide),
    imports=lambda plan: () if plan.is_wide else jobs.GAME_MODULES,
)
PROGRAMS = Kind[BooleanPlan](
    name="programs",
    wanted=_programs_wanted,
    establishes=Claim.MACHINE,
    work=_shorten,
)
BooleanPlan.kinds = (FIRST, SYMBOLIC, SEARCH, GAME, PROGRAMS)
