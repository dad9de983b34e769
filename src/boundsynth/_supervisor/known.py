"""What the jobs of one search have established, for every k. It decides nothing."""

from __future__ import annotations

from typing import Any

from .._machines.registers import padded
from .._model.transducer import Transducer
from .._search.findings import About, Chosen, Effort, Finding, Found, Standing, Unrealizable
from .tasks import Kind, Task


class Known:
    """More registers never hurt. So a machine counts for every larger k too, and a refutation for
    every smaller one.
    """

    def __init__(self, ks: range, most_k: int = 0) -> None:
        self.standings = {k: Standing() for k in ks}
        self.ks, self.most_k = ks, max(most_k, ks[-1])
        self.ended: set[Task] = set()
        """The jobs that have finished, run out of memory or been stopped."""
        self.last_words: dict[Task, Transducer] = {}
        """The machine that each job has chosen."""
        self.steps: dict[Task, int] = {}
        """What each job has spent on its first machine, or so far."""
        self.fewest_registers: dict[Kind[Any], int] = {}
        """Of the machines that each kind of job has found."""
        self.first_machine_at: float | None = None
        self.last_refutation_at = 0.0
        """Both are in seconds from the start."""

    def learn(self, task: Task, finding: Finding, now: float) -> None:
        """Raises InternalError if the finding contradicts an earlier one."""
        k, finding = (finding.k, finding.claim) if isinstance(finding, About) else (task.k, finding)
        match finding:
            case Found(transducer):
                self._learn_machine(task.kind, transducer, now)
            case Chosen(transducer):
                self.last_words[task] = padded(transducer, k)
            case Effort(steps):
                self.steps[task] = steps
            case Unrealizable():
                self.last_refutation_at = now
                self._extend(k)
                for other in (n for n in self.ks if n <= k):
                    self.standings[other].add(finding)
            case _ if k in self.standings:
                self.standings[k].add(finding)

    def _learn_machine(self, finder: Kind[Any], machine: Transducer, now: float) -> None:
        if machine.k > self.most_k:
            return
        self._extend(machine.k)
        if self.first_machine_at is None:
            self.first_machine_at = now
        self.fewest_registers[finder] = min(self.fewest_registers.get(finder, machine.k), machine.k)
        for k in (k for k in self.ks if k >= machine.k):
            self.standings[k].add(Found(padded(machine, k)))

    def _extend(self, last: int) -> None:
        """The new values of k inherit the machines, and none of the bounds."""
        old = self.standings[self.ks[-1]]
        for k in range(self.ks.stop, last + 1) if last <= self.most_k else ():
            self.ks, self.standings[k] = range(self.ks.start, k + 1), Standing()
            for machine in filter(None, (old.best, old.shortest)):
                self.standings[k].add(Found(padded(machine, k)))

    @property
    def least_with_machine(self) -> int | None:
        return next((k for k in self.ks if self.standings[k].best), None)
