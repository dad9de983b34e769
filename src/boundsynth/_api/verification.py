"""Checking a given transducer, and its minimality."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import partial

from .._base.arguments import checked
from .._base.errors import InputError
from .._model.interface import Model
from .._model.specification import Specification
from .._model.transducer import Transducer
from .._runtime.launchers import sharing
from .._runtime.limits import Limits, limits_of
from .._runtime.supervise import Outcome, Progress, supervise
from .._search.problem import Options, Problem, options_of
from .._supervisor.certificates import Certified, certificate_directory, certify
from .._supervisor.checking import CheckingPlan
from ..encodings._registry import EncodingChoice
from .fitting import fitted
from .objects import public_transducer
from .results import Verification


@checked
def verify(
    spec: Specification,
    transducer: Transducer,
    minimal: bool = False,
    *,
    model: Model | None = None,
    timeout: float | None = None,
    max_memory: int | str | None = None,
    certificate: str | os.PathLike[str] | None = None,
    encoding: EncodingChoice = "auto",
    solver: str | None = None,
    without: str | Iterable[str] = (),
) -> Verification:
    """Check that a transducer realises a specification, and with `minimal` that none is smaller.

    The result is true only if all of that is proved, so `assert verify(...)` is a test. The other
    arguments are those of `synthesize`. A transducer that does not fit raises InputError.
    """
    limits = limits_of(timeout, max_memory)
    options = options_of(encoding, solver, without, 0)
    with sharing(limits):
        return check(spec, transducer, minimal, model, certificate, options, limits)


def check(
    spec: Specification,
    transducer: Transducer,
    minimal: bool,
    model: Model | None,
    certificate: str | os.PathLike[str] | None,
    options: Options,
    limits: Limits,
    progress: Progress | None = None,
) -> Verification:
    if isinstance(spec, Specification) and spec.quantified:
        from .quantified import check_between, refuse_certificate

        refuse_certificate(spec, certificate)
        check_one = partial(
            check, model=model, certificate=None, options=options, limits=limits, progress=progress
        )
        return check_between(spec, transducer, minimal, check_one, limits)
    given = spec
    spec, transducer = fitted(spec, transducer, minimal, model)
    extra = tuple(c for c in spec.domain.constants if c not in given.domain.constants)
    states = len(transducer.states)
    directory = certificate_directory(certificate)
    problem = Problem(spec, transducer.k, None, options, memory=limits.memory)
    plan = CheckingPlan(problem, transducer, minimal)
    outcome, standing = _outcome(plan, limits, progress), plan.standing
    violation = plan.checked.violation if plan.checked else None
    realizes = violation is None if plan.checked else None
    smaller = public_transducer(found) if (found := plan.smaller) else None
    least = None
    if minimal and realizes:
        least = False if smaller else standing.lower_bound == states or None
    passed = least if minimal and realizes else realizes
    unfinished = smaller is not None and len(smaller.states) > standing.lower_bound
    reason = outcome.reason if passed is None or unfinished else None
    certified = Certified()
    if directory is not None and passed:
        certified = certify(directory, problem, transducer, standing, limits, progress)
        if certified.reason:
            passed, reason = None, certified.reason
    return Verification(
        passed=passed, states=states, realizes=realizes, minimal=least, counterexample=violation,
        smaller=smaller, lower_bound=standing.lower_bound, reason=reason,
        certificate=certified.directory, certificate_error=certified.error, model=spec.model,
        stats=outcome.stats, extra_constants=extra,
    )  # fmt: skip


def _outcome(plan: CheckingPlan, limits: Limits, progress: Progress | None) -> Outcome:
    spec = plan.problem.spec
    try:
        return supervise(plan, limits, progress)
    except InputError as error:
        # Formulas that were checked as they stand may be too large for the search's automaton.
        if plan.checked and spec.is_deferred and error.file == spec.name:
            return Outcome("memory", {})
        raise
