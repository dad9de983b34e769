"""Register-bounded synthesis: from a request to its plan, and from what was found to a result."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial

from .._base.arguments import checked
from .._base.errors import InputError, InternalError
from .._explain.suggestions import typed_suggestion
from .._model.interface import Model
from .._model.specification import Specification
from .._runtime.launchers import sharing
from .._runtime.limits import Limits, limits_of
from .._runtime.supervise import Outcome, Progress, Stopped, supervise, within
from .._search.findings import Standing
from .._search.problem import Options, Problem, options_of
from .._supervisor.boolean import BooleanPlan
from .._supervisor.certificates import certificate_directory, certify
from .._supervisor.data import DataPlan, seeks_programs
from .._supervisor.explaining import diagnose, vacuity
from .._supervisor.goal import Goal
from .._supervisor.plan import Plan
from .._supervisor.registers import MAX_REGISTERS, check_alphabet, register_range
from ..encodings._registry import EncodingChoice
from .objects import public_transducer
from .results import Result, Size, Verdict, count


@checked
def synthesize(
    spec: Specification,
    k: int | range | tuple[int, int] | None = None,
    max_states: int | None = None,
    *,
    timeout: float | None = None,
    max_memory: int | str | None = None,
    any_size: bool = False,
    shortest: bool = False,
    model: Model | None = None,
    certificate: str | os.PathLike[str] | None = None,
    encoding: EncodingChoice = "auto",
    solver: str | None = None,
    without: str | Iterable[str] = (),
    seed: int = 0,
) -> Result:
    """Find a k-register transducer with the fewest states, or prove that there is none.

    `k` is a number, a `range`, or a pair with both ends included; the least that works is taken.
    By default it runs from the least allowed to two more than the specification's registers, and
    further if a machine with more is found.
    `timeout` is in seconds; `max_memory` is in megabytes, or text such as "4G". With `any_size`
    the first checked transducer is returned, and with `shortest` the one with the fewest
    transitions and comparisons that can be found. `model` is "store", "assign" or "typed", and
    overrides the specification's. `certificate` names a directory for the evidence. The other
    arguments choose how to search, and change neither verdict nor least size.

    A limit, and Ctrl-C too, gives a result that says what was proved. Bad input raises InputError.
    """
    limits = limits_of(timeout, max_memory)
    options = options_of(encoding, solver, without, seed)
    if isinstance(spec, Specification):
        spec = spec.in_model(model)
    goal = Goal(max_states, any_size, certificate, shortest, strategy=True)
    return solve(spec, k, goal, options, limits)


def solve(
    spec: Specification,
    k: int | range | tuple[int, int] | None,
    goal: Goal,
    options: Options,
    limits: Limits,
    progress: Progress | None = None,
    announce: Callable[[Result], None] = lambda _: None,
) -> Result:
    """`announce` is given the answer as soon as it stands, and perhaps again: what follows it only
    adds an explanation or warnings.
    """
    if not isinstance(spec, Specification):
        raise InputError(f"{spec!r:.60} is not a specification", "use boundsynth.load or parse")
    register_range(spec, k)  # A wrong k is refused before any work.
    if spec.quantified:
        from .quantified import solve_between
        from .verification import check

        def solve_one(one: Specification, only: int | None, aim: Goal) -> Result:
            def refuted(result: Result) -> None:
                if aim.harder and result.verdict is Verdict.UNREALIZABLE:
                    announce(result)

            aim = replace(aim, is_step=True)
            return solve(one, k if only is None else only, aim, options, limits, progress, refuted)

        check_one = partial(
            check,
            model=spec.model,
            certificate=None,
            options=options,
            limits=limits,
            progress=progress,
        )
        with sharing(limits):
            announce(result := solve_between(spec, goal, solve_one, check_one, limits))
        return result
    if not spec.is_wide:
        return _follow(_plan(spec, k, goal, options, limits), limits, progress, announce)
    with sharing(limits):
        return _solve_wide(spec, k, goal, options, limits, progress, announce)


def _solve_wide(
    spec: Specification,
    k: int | range | tuple[int, int] | None,
    goal: Goal,
    options: Options,
    limits: Limits,
    progress: Progress | None,
    announce: Callable[[Result], None],
) -> Result:
    """A part at a time, and then as a whole if that may still prove more."""
    from .._supervisor.parts import with_runs
    from . import parts

    started = time.monotonic()
    plan, found = _plan(spec, k, goal, options, limits), parts.Findings()
    if parts.has_parts(spec, goal, options):
        search = parts.PartsSearch(spec, k, plan.known.ks, goal, options, limits, progress, solve)
        found = search.run()
    if found.refutation:
        announce(found.refutation)
        return found.refutation
    parts.seed(plan, found)
    reason, stats = found.reason, found.stats
    if seconds := parts.seconds_for_the_whole(plan, found):
        own = replace(limits, deadline=min(limits.deadline, time.monotonic() + seconds))
        try:
            whole = _plan(within(own, with_runs, spec), k, goal, options, limits)
            parts.seed(whole, found)
            if own == limits:
                return _follow(whole, limits, progress, announce)
            plan, (reason, stats) = whole, _search(whole, own, progress, announce)
        except Stopped as stop:
            reason = stop.reason
        except InputError:  # The whole may be past a limit that its parts are within.
            if not any(map(goal.answer, plan.known.standings.values())):
                raise
        if own != limits and reason != "interrupted":  # The user's limits were not reached.
            reason = None
    known = plan.known.standings if plan.problem.spec is spec else plan.conclusions()
    stats = stats | {"seconds": round(time.monotonic() - started, 4)}  # Not of the last job alone.
    announce(result := _result(spec, known, goal, Outcome(reason, stats)))
    if not result.transducer or not goal.explain or goal.verdict_only or reason:
        return result
    return replace(result, warnings=vacuity(spec, result.transducer, limits))


def _plan(
    spec: Specification,
    k: int | range | tuple[int, int] | None,
    goal: Goal,
    options: Options,
    limits: Limits,
) -> Plan:
    ks = register_range(spec, k)
    problem = Problem(
        spec, ks[0], goal.max_states, options, memory=limits.memory, shortest=goal.shortest
    )
    kind = DataPlan if _registers_matter(spec, ks, goal) else BooleanPlan
    return kind(problem, ks, goal, MAX_REGISTERS if k is None else ks[-1])


def _follow(
    plan: Plan, limits: Limits, progress: Progress | None, announce: Callable[[Result], None]
) -> Result:
    """The search on one automaton, with its certificate and its explanation."""
    problem, goal, spec, ks = plan.problem, plan.goal, plan.problem.spec, plan.known.ks
    if not seeks_programs(problem):
        check_alphabet(spec, ks[0], limits)
    directory = certificate_directory(goal.certificate)
    with sharing(limits):
        outcome = _search(plan, limits, progress, announce)
        standings = plan.conclusions()
        result = _result(spec, standings, goal, outcome)
        if result.verdict is Verdict.UNKNOWN and result.reason == "memory" and result.k == ks[0]:
            check_alphabet(spec, ks[0], limits)
        problem, standing = replace(problem, k=result.k), standings[result.k]
        if directory is not None and (evidence := result.transducer or result.strategy):
            done = certify(directory, problem, evidence, standing, limits, progress)
            result = replace(result, certificate=done.directory, certificate_error=done.error)
            result = replace(result, reason=done.reason or result.reason)
        announce(result)
        if not goal.explain or goal.verdict_only or result.reason in ("interrupted", "timeout"):
            return result
        return _explained(result, problem, standing, goal, limits, progress)


def _registers_matter(spec: Specification, ks: range, goal: Goal) -> bool:
    """Registers that can be set to different constants may stand in for states, data or no data."""
    counting = spec.model != "store" and len(spec.domain.constants) > 1
    return spec.reads_data or (counting and len(ks) > 1 and goal.max_states is not None)


def _explained(
    result: Result,
    problem: Problem,
    standing: Standing,
    goal: Goal,
    limits: Limits,
    progress: Progress | None,
) -> Result:
    if result.transducer is not None:
        return replace(result, warnings=vacuity(problem.spec, result.transducer, limits))
    if standing.explained is None:
        return result
    found, reason = diagnose(
        problem.spec, problem.k, standing.explained, limits, progress, goal.harder
    )
    lines = sorted({quote.line for quote in found.conflict or ()})
    return replace(
        result,
        explanation=found.play or result.explanation,
        core=tuple(lines) if found.minimal else None,
        conflict=found.conflict,
        every_k=found.every_k or None,
        hints=found.hints,
        notes=found.notes,
        model_limits=found.model_limits,
        reason=reason,
    )


def _search(
    plan: Plan, limits: Limits, progress: Progress | None, announce: Callable[[Result], None]
) -> Outcome:
    """Follow the plan until nothing more is wanted or a limit is reached."""

    def show(stages: str) -> None:
        assert progress is not None
        for k, standing in plan.known.standings.items():
            if best := plan.goal.answer(standing):
                return progress(f"best: k = {k}, {count(len(best.states), 'state')}; {stages}")
        return progress(stages)

    def heard() -> None:
        if plan.is_refuted():
            announce(_result(plan.problem.spec, plan.conclusions(), plan.goal, Outcome(None, {})))

    return supervise(plan, limits, show if progress else None, heard)


def _result(
    spec: Specification, standings: Mapping[int, Standing], goal: Goal, outcome: Outcome
) -> Result:
    """It is about the least k with a machine, or else about the least that is still open."""
    results = [_result_for(spec, k, standing, goal, outcome) for k, standing in standings.items()]
    realizable = (r for r in results if r.verdict is Verdict.REALIZABLE)
    still_open = (r for r in results if r.exists is not False and r.reason != "max-states")
    result = next(realizable, None) or next(still_open, results[-1])
    earlier = tuple(r for r in results if r.k < result.k)
    if result.verdict is Verdict.UNKNOWN and result.reason is None:
        raise InternalError("every search ended, but none gave an answer")
    if any(r.exists is not False and r.reason != "max-states" for r in earlier):
        result = replace(result, reason=outcome.reason)
    return replace(result, earlier=earlier, stats=outcome.stats)


def _result_for(
    spec: Specification, k: int, standing: Standing, goal: Goal, outcome: Outcome
) -> Result:
    best, bound = goal.answer(standing), standing.lower_bound
    result = Result(
        verdict=Verdict.UNKNOWN,
        k=k,
        model=spec.model,
        constants=spec.domain.constants,
        lower_bound=bound,
        exists=standing.exists,
    )
    if best is not None:
        finished = standing.chosen if goal.shortest else len(best.states) == bound
        short = standing.shortest
        halved = short and 2 * len(short.transitions) + 2 <= len(best.transitions)
        return replace(
            result,
            verdict=Verdict.REALIZABLE,
            transducer=public_transducer(best._from(spec.name)),
            reason=None if finished else outcome.reason,
            shortest=goal.shortest,
            suggestion=typed_suggestion(spec, best),
            shorter=Size(len(short.states), len(short.transitions)) if short and halved else None,
        )
    if standing.exists and not goal.needs_machine:
        return replace(result, verdict=Verdict.REALIZABLE)
    if standing.exists is False:
        explained = standing.explained
        # A job that has run out of memory does not matter if another has explained.
        cut_short = outcome.reason != "memory" or explained is None
        return replace(
            result,
            verdict=Verdict.UNREALIZABLE,
            lower_bound=None,
            explanation=explained.play if explained else None,
            strategy=explained.strategy if explained else None,
            every_k=not spec.reads_data or bool(explained and explained.every_k) or None,
            reason=outcome.reason if cut_short and goal.explain and not goal.verdict_only else None,
        )
    if goal.exceeded_by(bound) and (standing.exists or not outcome.reason):
        return replace(result, reason="max-states")
    return replace(result, reason=outcome.reason)
