"""The one interface of a search engine.

An engine is a function of a `Referee`. It reads the problem there, offers candidate machines, and
states the bounds that it has proved. No machine gets any further without passing the checker here.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from .._base.errors import InputError, InternalError
from .._check.checker import rejecting_run
from .._check.runs import Run
from .._model.transducer import Transducer
from .._model.well_typed import typed_for
from .._model.wellformed import find_fault, mealy_state
from .._runtime.log import Reporter
from .findings import (
    About,
    Chosen,
    Effort,
    Explained,
    Finding,
    Found,
    Realizable,
    Standing,
    TooSmall,
    Unrealizable,
)
from .naming import in_users_words
from .problem import Problem


class Referee:
    def __init__(self, problem: Problem, log: Reporter[Finding]) -> None:
        self.problem, self.log = problem, log
        self.standing = Standing(lower_bound=problem.least_states, max_states=problem.max_states)
        """What this engine has found. It never hears of the others, so it repeats itself."""

    def offer(self, candidate: Transducer) -> Run | None:
        """Keep a candidate if it is correct. Otherwise give a run that rejects it."""
        spec = self.problem.spec
        with self.log.stage("check"):
            try:
                candidate = typed_for(spec, candidate)
            except InputError as error:
                raise InternalError(f"a synthesised transducer is ill typed: {error}") from None
            if (
                self.problem.shortest
                or spec.variables
                or (spec.model != "store" and spec.reads_data)
            ):
                candidate = in_users_words(spec, candidate)
            if candidate in (self.standing.best, self.standing.shortest):
                return None  # It has passed already, as when polishing changes nothing.
            if find_fault(candidate) or (spec.moore and mealy_state(candidate)):
                raise InternalError("a synthesised transducer is not well formed")
            if run := rejecting_run(spec, candidate, self.problem.options.switches):
                return run
        self._report(Found(candidate))
        return None

    def vouch(self, transducer: Transducer) -> None:
        """Offer a machine that is correct by its construction, so that a rejection is a defect."""
        if self.offer(transducer):
            raise InternalError("the model checker rejects a synthesised transducer")

    def choose_best(self) -> None:
        """Make the best machine so far the answer. Every smaller size has been refuted."""
        best = self.standing.best
        assert best is not None and len(best.states) == self.standing.lower_bound
        self._report(Chosen(best))

    def choose(self, offered: Transducer) -> None:
        """Make a machine that has passed this engine's last word, whatever its size."""
        self._report(Chosen(offered))

    def choose_shortest(self) -> None:
        if self.standing.shortest is not None:
            self._report(Chosen(self.standing.shortest))

    def spent(self, steps: int) -> None:
        self._report(Effort(steps))

    def proved(self, claim: TooSmall | Unrealizable | Realizable | Explained | About) -> None:
        self._report(claim)

    def _report(self, finding: Finding) -> None:
        if not isinstance(finding, Found) or finding.transducer.k <= self.problem.k:
            self.standing.add(finding)
        self.log.report(finding)


Engine: TypeAlias = Callable[[Referee], None]
