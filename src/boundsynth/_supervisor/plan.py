"""A plan is a table with a row for each kind of job.

Three things are kept apart. `Known` holds what the jobs have established. The rows say what to run
next, and `chosen` says which machine is the answer. Both only read what is known, and neither
starts a process, so a plan can be tried on made-up findings and a made-up clock.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, ClassVar

from .._base.errors import InternalError
from .._model.transducer import Transducer
from .._runtime.messages import Job
from .._search.findings import Finding, Standing
from .._search.problem import Problem
from . import jobs
from .goal import Goal
from .known import Known
from .tasks import Kind, Share, Task, claim_of


class Plan:
    """`problem` is for the first of `ks`. A machine may extend the range as far as `most_k`."""

    kinds: ClassVar[Sequence[Kind[Any]]]
    """The table. Jobs that are wanted at the same time start in this order."""

    def __init__(
        self,
        problem: Problem,
        ks: range,
        goal: Goal,
        most_k: int = 0,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.problem, self.goal, self.known = problem, goal, Known(ks, most_k)
        self._clock, self._started = clock, clock()

    @property
    def elapsed(self) -> float:
        """Seconds. They decide when a job starts, and never which minimal machine is chosen."""
        return self._clock() - self._started

    def receive(self, task: Task, finding: Finding) -> None:
        if claim_of(finding) not in task.kind.establishes:
            raise InternalError(f"the job '{task}' claims what it cannot establish")
        self.known.learn(task, finding, self.elapsed)

    def note_end(self, task: Task) -> None:
        self.known.ended.add(task)

    def wanted(self) -> list[Task]:
        """The jobs that should be running, and perhaps some that have ended."""
        return [] if self.is_finished() else self.tasks(*self.kinds)

    def tasks(self, *kinds: Kind[Any]) -> list[Task]:
        """What these rows ask for now."""
        scopes = ((kind, kind.wanted(self)) for kind in kinds)
        return [Task(kind, *scope) for kind, scope in scopes if scope is not None]

    def share(self, task: Task) -> Share:
        return task.kind.share(self, task)

    def job(self, task: Task) -> Job[Finding]:
        job: Job[Finding] = Job(self._title(task), task.kind.work(self, task))
        niceness = self.share(task).value
        return job.importing(jobs.__name__, *task.kind.imports(self)).yielding(niceness)

    def _title(self, task: Task) -> str:
        return str(task) if len(self.known.ks) > 1 else task.kind.name

    def problem_for(self, task: Task) -> Problem:
        return replace(self.problem, k=task.k, least_states=task.size)

    def is_finished(self) -> bool:
        """Whether the goal is reached, so that no row is asked."""
        raise NotImplementedError

    def chosen(self, k: int) -> Transducer | None:
        """The answer for k once it is settled. It is the same whichever job is faster."""
        raise NotImplementedError

    def is_refuted(self) -> bool:
        """Whether the verdict is UNREALIZABLE for good, though its explanation may be to come."""
        return all(standing.exists is False for standing in self.known.standings.values())

    def conclusions(self) -> dict[int, Standing]:
        """What is known for each k, with the chosen machine."""
        return {k: replace(s, chosen=self.chosen(k)) for k, s in self.known.standings.items()}
