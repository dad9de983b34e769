"""The work that follows an answer. It has a budget of steps, and a limit leaves the answer."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from .._explain.findings import Diagnosis
from .._explain.inquiry import ABOUT_SETTINGS, ABOUT_THE_CORE, Answer, Inquiry, Question
from .._model.specification import Specification
from .._model.transducer import Transducer
from .._runtime.limits import Limits, Reason
from .._runtime.log import Reporter
from .._runtime.messages import Job
from .._runtime.supervise import Progress, collect, supervise
from .._search.findings import Explained

_Agenda: TypeAlias = tuple[Question, ...]
"""What one worker answers, in order."""
_Answered: TypeAlias = tuple[Question, Answer]


class ExplainingPlan:
    """One worker shrinks the conflict to a core, while another tries other settings."""

    def __init__(
        self, spec: Specification, k: int, explained: Explained, harder: Specification | None = None
    ) -> None:
        self._spec, self._k, self._harder = spec, k, harder or spec
        self._brief = Explained(explained.play, {}, explained.used, explained.every_k)
        self.inquiry = Inquiry(spec, explained.every_k)
        self._settings: _Agenda = ()

    def wanted(self) -> list[_Agenda]:
        """A worker that is busy with a question that no longer matters makes way for a new one."""
        settings = self.inquiry.open(ABOUT_SETTINGS)
        current = next((q for q in self._settings if q not in self.inquiry.answers), None)
        if current not in settings:
            self._settings = settings
        core = ABOUT_THE_CORE if self.inquiry.open(ABOUT_THE_CORE) else ()
        return [agenda for agenda in (core, self._settings) if agenda]

    def job(self, agenda: _Agenda) -> Job[_Answered]:
        if agenda == ABOUT_THE_CORE:
            job = Job("explain", _core, self._spec, self._k, self._brief, self._harder)
        else:
            helps = bool(self.inquiry.answers.get(Question.REGISTERS))
            job = Job("explain", _settings, self._harder, self._k, agenda, helps)
        return job.importing("boundsynth._explain.diagnosis")

    def receive(self, _: _Agenda, answered: _Answered) -> None:
        self.inquiry.answers.update([answered])

    def note_end(self, _: _Agenda) -> None:
        pass


def diagnose(
    spec: Specification,
    k: int,
    explained: Explained,
    limits: Limits,
    progress: Progress | None,
    harder: Specification | None = None,
) -> tuple[Diagnosis, Reason | None]:
    """Why there is no transducer, and the limit that cut that short."""
    plan = ExplainingPlan(spec, k, explained, harder)
    outcome = supervise(plan, limits, progress)
    return plan.inquiry.diagnosis, outcome.reason if plan.inquiry.open(Question) else None


def _core(
    log: Reporter[_Answered],
    spec: Specification,
    k: int,
    explained: Explained,
    harder: Specification,
) -> None:
    from .._explain.diagnosis import about_the_core

    _report(log, "core", about_the_core(spec, k, explained, harder))


def _settings(
    log: Reporter[_Answered], spec: Specification, k: int, agenda: _Agenda, more_helps: bool
) -> None:
    from .._explain.diagnosis import about_settings

    _report(log, "hints", about_settings(spec, k, agenda, more_helps))


def _report(log: Reporter[_Answered], stage: str, answers: Iterable[_Answered]) -> None:
    with log.stage(stage):
        for answered in answers:
            log.report(answered)


def vacuity(spec: Specification, machine: Transducer, limits: Limits) -> tuple[str, ...]:
    """Warnings. Only an assumption or a condition can make an answer vacuous."""
    guarantees = [clause for clause in spec.clauses if not clause.assumed]
    if not guarantees or not any(c.assumed or c.antecedents for c in spec.clauses):
        return ()
    return tuple(collect(Job("warnings", _vacuity, spec, machine), limits)[0])


def _vacuity(log: Reporter[str], spec: Specification, machine: Transducer) -> None:
    if spec.is_wide:
        from .._parts.vacuity import vacuity_warnings
    else:
        from .._explain.vacuity import vacuity_warnings

    for warning in vacuity_warnings(spec, machine):
        log.report(warning)
