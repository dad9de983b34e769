"""The plan for a specification with data. Its table is at the end of the file.

The *open* k is the least that may still have a machine. For that k, three jobs run side by side: a
game that decides whether any machine exists, a search for the fewest states, and a search for a
short program of that size. The last waits a little for the knowledge game, which belongs to no k:
it finds a machine with as many registers as it needs, and then refutes the k below.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

from .._machines.registers import padded
from .._model.transducer import Transducer
from .._search.findings import GIVEN_UP, by_length, length
from .._search.problem import Problem
from . import choice, jobs, tuning
from .plan import Plan
from .tasks import Claim, Kind, Scope, Share, Task, Work


def seeks_programs(problem: Problem) -> bool:
    """Whoever names an encoding wants to see it at work."""
    options = problem.options
    on = options.switches.rules or options.switches.knowledge
    return on and (options.encoding == "auto" or problem.shortest)


def plays_on_knowledge(problem: Problem) -> bool:
    return seeks_programs(problem) and problem.options.switches.knowledge


class DataPlan(Plan):
    @property
    def open_k(self) -> int | None:
        return next((k for k in self.known.ks if not self._is_passed(k)), None)

    def _is_passed(self, k: int) -> bool:
        """Whether k has no transducer within `max_states`, and its verdict is not awaited."""
        standing = self.known.standings[k]
        awaited = standing.exists is None and self.plays and Task(GAME, k) not in self.known.ended
        return standing.exists is False or (self.is_too_large(k) and not awaited)

    @property
    def plays(self) -> bool:
        return self.problem.options.switches.game

    def is_too_large(self, k: int) -> bool:
        return self.goal.exceeded_by(self.known.standings[k].lower_bound)

    def is_served(self, k: int) -> bool:
        """Whether k has a machine that is not the game's, which is large and hard to read."""
        found = self.known.fewest_registers.items()
        return any(n <= k for kind, n in found if kind not in (GAME, GAME_AHEAD))

    @property
    def knowledge(self) -> Task:
        return Task(KNOWLEDGE, self.known.ks[0])

    def awaits_knowledge(self, steps: float) -> bool:
        """Whether the knowledge game may yet find a machine within so many of its steps."""
        task, known = self.knowledge, self.known
        is_done = task in known.ended or task in known.last_words
        is_early = known.steps.get(task, 0) <= min(steps, GIVEN_UP - 1)
        return plays_on_knowledge(self.problem) and not is_done and is_early

    def head_start(self, k: int) -> float:
        """The steps within which the knowledge game's machine is where programs start from."""
        soon = choice.soon(self.problem.spec, k) / tuning.STEPS_PER_KNOWLEDGE_STEP
        return math.inf if self.goal.shortest else soon

    def first_program(self, k: int) -> Transducer | None:
        """The knowledge game's machine, if it fits k and came within the head start."""
        found = self.known.last_words.get(self.knowledge)
        counts = found and found.k <= k and self.known.steps[self.knowledge] <= self.head_start(k)
        return found if counts else None

    @property
    def may_grow(self) -> bool:
        """Whether a machine with more registers than any k so far would be the answer."""
        last = self.known.standings[self.known.ks[-1]]
        is_hopeless = last.explained is not None and last.explained.every_k
        return self.known.most_k > self.known.ks[-1] and last.exists is False and not is_hopeless

    def is_refuted(self) -> bool:
        return super().is_refuted() and not (self.may_grow and self.awaits_knowledge(math.inf))

    def program_size(self, k: int) -> int:
        """Each size starts afresh, so its program does not depend on when the one before fell."""
        return 1 if self.goal.shortest else self.known.standings[k].lower_bound

    def may_have_program(self, k: int) -> bool:
        size, start = self.program_size(k), self.known.last_words.get(self.knowledge)
        fits = start is not None and start.k <= k and len(start.states) == size
        fits = fits and self.known.steps[self.knowledge] <= self.head_start(k)
        return seeks_programs(self.problem) and (size <= tuning.PROGRAM_STATES or fits)

    def _table_or_shorter(self, k: int) -> tuple[Transducer | None, bool]:
        """The table's machine, or the knowledge game's if that is as small and shorter, and whether
        that is settled. The longer the table's is, the longer the other is waited for.
        """
        known = self.known
        if (table := known.last_words.get(Task(SEARCH, k))) is None:
            return None, True
        excess = length(table) - tuning.READABLE_LENGTH
        steps = min(excess * tuning.STEPS_PER_LENGTH, tuning.READABLE_STEPS)
        other = known.last_words.get(self.knowledge)
        is_as_small = other and other.k <= k and len(other.states) == len(table.states)
        if other and is_as_small and known.steps[self.knowledge] <= steps:
            return min(table, padded(other, k), key=by_length), True
        return table, not self.awaits_knowledge(steps)

    def chosen(self, k: int) -> Transducer | None:
        if self.goal.any_size:
            return None
        known = self.known
        programs, search = Task(PROGRAMS, k, self.program_size(k)), Task(SEARCH, k)
        is_needless = not (self.may_have_program(k) or self.awaits_knowledge(self.head_start(k)))
        table, is_final = self._table_or_shorter(k)
        contest = choice.Contest(
            soon=choice.soon(self.problem.spec, k),
            steps=known.steps.get(programs, 0),
            program=known.last_words.get(programs),
            programs_ended=programs in known.ended or is_needless,
            table=table if is_final else None,
            table_ended=is_final and search in known.ended,
        )
        return contest.shortest() if self.goal.shortest else contest.winner()

    def is_finished(self) -> bool:
        if (k := self.open_k) is None:
            return False
        if self.goal.verdict_only and self.goal.answer(self.known.standings[self.known.ks[-1]]):
            return True
        return self._is_good_enough(k) if self.goal.any_size else self.chosen(k) is not None

    def _is_good_enough(self, k: int) -> bool:
        """`any_size` waits a little for fewer registers, or for a machine that can be read."""
        known, now = self.known, self.elapsed
        if found := self.goal.answer(known.standings[k]):
            is_long = length(found) > tuning.READABLE_LENGTH
            return not (is_long and self.awaits_knowledge(tuning.READABLE_STEPS))
        since = known.first_machine_at
        if since is None or not self.goal.answer(known.standings[known.ks[-1]]):
            return False
        quiet = now - max(since, known.last_refutation_at)
        return quiet > tuning.GRACE_SECONDS or now - since > tuning.MOST_GRACE_SECONDS


# When each kind of job is wanted


def _programs_wanted(plan: DataPlan) -> Scope | None:
    k = plan.open_k
    if k is None or plan.goal.hurried or plan.is_too_large(k) or not seeks_programs(plan.problem):
        return None
    if plan.awaits_knowledge(plan.head_start(k)) or not plan.may_have_program(k):
        return None
    return Scope(k, plan.program_size(k))


def _game_wanted(plan: DataPlan) -> Scope | None:
    k, last = plan.open_k, plan.known.ks[-1]
    if k is None:  # The game that has refuted the last k goes on to explain it.
        explains = plan.goal.explain and not plan.goal.verdict_only
        standing = plan.known.standings[last]
        # The knowledge game's explanation has no strategy to store, but is better than a long wait.
        is_late = plan.elapsed > plan.known.last_refutation_at + tuning.GRACE_SECONDS
        if standing.explained and is_late and not (plan.goal.strategy or plan.goal.certificate):
            return None
        return Scope(last) if explains and standing.exists is False else None
    # Once there is a machine, the game could only add a larger one.
    return Scope(k) if plan.plays and not plan.is_served(k) else None


def _search_wanted(plan: DataPlan) -> Scope | None:
    k = plan.open_k
    if k is None or plan.is_too_large(k):
        return None
    # Programs that start from a machine of one state give the answer, and no size is below it.
    start, programs = plan.first_program(k), plan.tasks(PROGRAMS)
    is_needless = start and len(start.states) == 1 and programs and not plan.goal.shortest
    return None if is_needless else Scope(k)


def _looks_ahead(plan: DataPlan, k: int) -> bool:
    """Whether larger values of k deserve time, in case a limit comes first or this k stalls."""
    standing = plan.known.standings[k]
    if plan.goal.hurried:
        return True
    if standing.best and len(standing.best.states) == standing.lower_bound:
        return False
    stuck = plan.known.ended.issuperset(plan.tasks(PROGRAMS, GAME, SEARCH))
    return stuck or plan.elapsed > tuning.LOOK_AHEAD_SECONDS


def _knowledge_wanted(plan: DataPlan) -> Scope | None:
    k, known = plan.open_k, plan.known
    if k is None:
        wanted = plan.may_grow
    elif best := known.standings[k].best:  # Then only a shorter or a smaller machine is of use.
        is_least = len(best.states) == known.standings[k].lower_bound and not plan.goal.hurried
        steps = max(plan.head_start(k), tuning.READABLE_STEPS)
        wanted = plan.awaits_knowledge(steps if is_least else math.inf)
    else:
        wanted = True
    return Scope(known.ks[0]) if wanted and plays_on_knowledge(plan.problem) else None


def _game_ahead_wanted(plan: DataPlan) -> Scope | None:
    k, known = plan.open_k, plan.known
    if k is None or not plan.plays or not _looks_ahead(plan, k):
        return None
    if (works := known.least_with_machine) is not None:  # Refuting k refutes all below it.
        return Scope(works - 1) if works > k + 1 else None
    if plan.awaits_knowledge(math.inf):
        return None
    untried = (n for n in known.ks if n > k and Task(GAME_AHEAD, n) not in known.ended)
    return next(map(Scope, untried), None)


# Their shares of the cores


def _knowledge_share(plan: DataPlan, _: Task) -> Share:
    """With a small alphabet the table is linear in a long specification, and this game is not."""
    spec, known = plan.problem.spec, plan.known
    is_small = choice.soon(spec, known.most_k) <= tuning.LEAST_SOON_STEPS
    is_long = len(spec.transitions) > tuning.FEW_TRANSITIONS
    return Share.TENTH if is_small and is_long else Share.FULL


def _programs_share(plan: DataPlan, task: Task) -> Share:
    """Beside a known machine, a smaller size is more often refuted than found."""
    best = plan.known.standings[task.k].best
    hopeful = best is None or len(best.states) == task.size
    return Share.FULL if hopeful or plan.goal.shortest else Share.THIRD


# What they do


def _find_programs(plan: DataPlan, task: Task) -> Work:
    steps = choice.budget(plan.problem.spec, task.k)
    start = plan.first_program(task.k)
    return partial(jobs.find_programs, problem=plan.problem_for(task), budget=steps, start=start)


def _play_on_knowledge(plan: DataPlan, task: Task) -> Work:
    known = plan.known
    problem, is_fixed = replace(plan.problem, k=known.most_k), known.most_k == known.ks[-1]
    last_k = known.most_k if is_fixed else None
    return partial(jobs.play_on_knowledge, problem=problem, first_k=task.k, last_k=last_k)


def _decide(plan: DataPlan, task: Task) -> Work:
    return partial(jobs.decide, problem=plan.problem_for(task))


# The table

KNOWLEDGE = Kind[DataPlan](
    name="knowledge",
    wanted=_knowledge_wanted,
    establishes=Claim.MACHINE | Claim.UNREALIZABLE,
    share=_knowledge_share,
    work=_play_on_knowledge,
    imports=lambda _: jobs.KNOWLEDGE_MODULES,
)
PROGRAMS = Kind[DataPlan](
    name="programs",
    wanted=_programs_wanted,
    establishes=Claim.MACHINE,
    share=_programs_share,
    work=_find_programs,
    imports=lambda _: jobs.PROGRAM_MODULES,
)
GAME = Kind[DataPlan](
    name="game",
    wanted=_game_wanted,
    establishes=Claim.MACHINE | Claim.UNREALIZABLE,
    work=_decide,
    imports=lambda _: jobs.GAME_MODULES,
)
SEARCH = Kind[DataPlan](
    name="search",
    wanted=_search_wanted,
    establishes=Claim.MACHINE | Claim.LOWER_BOUND,
    share=lambda plan, _: Share.TENTH if plan.goal.hurried else Share.FULL,
    work=lambda plan, task: partial(jobs.search_sizes, problem=plan.problem_for(task)),
    imports=lambda _: jobs.SEARCH_MODULES,
)
GAME_AHEAD = Kind[DataPlan](
    name="game ahead",
    wanted=_game_ahead_wanted,
    establishes=Claim.MACHINE | Claim.UNREALIZABLE,
    share=lambda _plan, _task: Share.THIRD,
    work=_decide,
    imports=lambda _: jobs.GAME_MODULES,
)
DataPlan.kinds = (KNOWLEDGE, PROGRAMS, GAME, SEARCH, GAME_AHEAD)
