"""The work that follows an answer. It has a budget of steps, and a limit leaves the answer."""

from __future__ import annotations

from .._explain.findings import Diagnosis
from .._model.specification import Specification
from .._model.transducer import Transducer
from .._runtime.limits import Limits, Reason
from .._runtime.log import Reporter
from .._runtime.messages import Job
from .._runtime.supervise import Progress, collect
from .._search.findings import Explained


def diagnose(
    spec: Specification,
    k: int,
    explained: Explained,
    limits: Limits,
    progress: Progress | None,
    harder: Specification | None = None,
) -> tuple[Diagnosis, Reason | None]:
    """Why there is no transducer, and the limit that cut that short."""
    brief = Explained(explained.play, {}, explained.used, explained.every_k)
    reports, outcome = collect(Job("explain", _diagnose, spec, k, brief, harder), limits, progress)
    bare = Diagnosis(every_k=explained.every_k or not spec.reads_data)
    return reports[-1] if reports else bare, outcome.reason


def _diagnose(
    log: Reporter[Diagnosis],
    spec: Specification,
    k: int,
    explained: Explained,
    harder: Specification | None,
) -> None:
    from .._explain.diagnosis import diagnoses

    with log.stage("core and hints"):
        for diagnosis in diagnoses(spec, k, explained, harder):
            log.report(diagnosis)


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
