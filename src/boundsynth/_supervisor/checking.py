"""The plan that checks a given transducer, and looks for a smaller one."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from .._model.transducer import Transducer
from .._search.findings import Finding, Standing
from .._search.problem import Problem
from . import jobs, tuning
from .data import plays_on_knowledge
from .goal import Goal
from .plan import Plan
from .tasks import Claim, Kind, Scope, Share, Task, Work


class CheckingPlan(Plan):
    """The table settles minimality. Where it is slow, the knowledge game may refute it."""

    def __init__(
        self,
        problem: Problem,
        transducer: Transducer,
        minimal: bool,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        super().__init__(problem, range(problem.k, problem.k + 1), Goal(), clock=clock)
        self.transducer, self.minimal = transducer, minimal
        self.checked: jobs.Checked | None = None

    def receive(self, task: Task, finding: jobs.Checked | Finding) -> None:
        if isinstance(finding, jobs.Checked):
            self.checked = finding
        else:
            super().receive(task, finding)

    @property
    def standing(self) -> Standing:
        return self.known.standings[self.problem.k]

    def chosen(self, k: int) -> Transducer | None:
        return self.known.last_words.get(Task(CHECK, k))

    @property
    def smaller(self) -> Transducer | None:
        found = self.chosen(self.problem.k) or self.standing.best
        return found if found and len(found.states) < len(self.transducer.states) else None

    @property
    def is_stalled(self) -> bool:
        """Whether the transducer is correct, and the table is slow to say if it is minimal."""
        problem, ended = self.problem, Task(CHECK, self.problem.k) in self.known.ended
        if not self.minimal or self.checked is None or self.checked.violation is not None:
            return False
        if self.chosen(problem.k) or self.standing.lower_bound >= len(self.transducer.states):
            return False
        slow = ended or self.elapsed > tuning.LOOK_AHEAD_SECONDS
        return slow and problem.spec.reads_data and plays_on_knowledge(problem)

    def is_finished(self) -> bool:
        smaller = self.smaller if self.is_stalled else None
        return smaller is not None and len(smaller.states) == self.standing.lower_bound


def _check(plan: CheckingPlan, _: Task) -> Work:
    return partial(
        jobs.check, problem=plan.problem, transducer=plan.transducer, minimal=plan.minimal
    )


def _find(plan: CheckingPlan, task: Task) -> Work:
    problem = replace(plan.problem, max_states=len(plan.transducer.states) - 1)
    return partial(jobs.play_on_knowledge, problem=problem, first_k=task.k + 1, last_k=task.k)


CHECK = Kind[CheckingPlan](
    name="check",
    wanted=lambda plan: Scope(plan.problem.k),
    establishes=Claim.MACHINE | Claim.LOWER_BOUND,
    work=_check,
)
KNOWLEDGE = Kind[CheckingPlan](
    name="knowledge",
    wanted=lambda plan: Scope(plan.problem.k) if plan.is_stalled and not plan.smaller else None,
    establishes=Claim.MACHINE,
    share=lambda _plan, _task: Share.THIRD,
    work=_find,
)
CheckingPlan.kinds = (CHECK, KNOWLEDGE)
