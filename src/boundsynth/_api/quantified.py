"""Exact answers for a specification with quantified assumptions, from two ordinary ones.

Every machine for the harder one is correct, and every correct machine is one for the easier. So
machines count once the harder accepts them, and all else that is claimed comes from the easier.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from .._base.errors import InputError
from .._model.specification import Specification
from .._model.transducer import Transducer
from .._read.formulas.slots import first_slots, try_approximation
from .._runtime.limits import Limits, Reason
from .._runtime.supervise import Stopped, within
from .._supervisor.goal import Goal
from .results import Result, Verdict, Verification

Solve: TypeAlias = Callable[[Specification, int | None, Goal], Result]
"""For an ordinary specification, one k or else the user's, and a goal."""
Check: TypeAlias = Callable[[Specification, Transducer, bool], Verification]
"""For an ordinary specification, a machine, and whether its minimality is asked for."""

_SLOTS_ALWAYS_TRIED = 8
"""Each slot is a register of the specification, and checks with more seldom end."""


class _Bracket(NamedTuple):
    harder: Specification
    easier: Specification


def _bracket(spec: Specification, slots: int) -> _Bracket | None:
    harder = try_approximation(spec, slots, "harder")
    easier = harder and try_approximation(spec, slots, "easier")
    return _Bracket(harder, easier) if harder and easier else None


def _brackets(spec: Specification, limits: Limits) -> Iterator[_Bracket]:
    """With ever more slots. One more than the first is often what a broken guarantee needs."""
    slots = first = first_slots(spec)
    while slots <= max(2 * first + 2, _SLOTS_ALWAYS_TRIED):
        # The reader has built the first, so only the others may take long.
        found = _bracket(spec, slots) if slots == first else within(limits, _bracket, spec, slots)
        if found is None:
            return
        yield found
        slots = slots + 1 if slots == first else 2 * slots


def refuse_certificate(spec: Specification, certificate: object) -> None:
    if certificate is not None:
        raise InputError(
            "a certificate is about one automaton, and no automaton says what this assumption does",
            "leave out the certificate",
            spec.name,
            spec.quantified[0].lines[0],
        )


def solve_between(
    spec: Specification, goal: Goal, solve: Solve, check: Check, limits: Limits
) -> Result:
    """Any machine is sought first, so that too few slots cost little, and a limit leaves one."""
    refuse_certificate(spec, goal.certificate)
    aim = goal if goal.hurried else replace(goal, any_size=True, shortest=False)
    bound = Result(verdict=Verdict.UNKNOWN, k=0, model=spec.model, lower_bound=1)
    best: Result | None = None
    try:
        for harder, easier in _brackets(spec, limits):
            while True:
                bound = solve(easier, None, replace(aim, harder=harder))
                if bound.transducer is None:
                    return _combined(bound, best)
                checked = check(harder, bound.transducer, False)
                if checked.realizes is None:
                    return _combined(replace(bound, reason=checked.reason), best)
                found = bound if checked else solve(harder, bound.k, replace(aim, explain=False))
                if found.transducer and (checked or not best or _size(found) < _size(best)):
                    best = found
                if reason := _limit(bound) or _limit(found):
                    return _combined(replace(bound, reason=reason), best)
                if not (checked or (best and best.k <= bound.k and _meets(best, bound, aim))):
                    break
                if aim is goal:
                    return _combined(bound, best)
                aim = goal
    except Stopped as stop:
        return _combined(replace(bound, reason=stop.reason), best)
    return _combined(replace(bound, reason="quantifier"), best)


def _size(result: Result) -> tuple[int, int]:
    return result.k, result.states or 0


def _limit(result: Result) -> Reason | None:
    return result.reason if result.reason in ("timeout", "interrupted") else None


def _meets(best: Result, bound: Result, aim: Goal) -> bool:
    return aim.hurried or aim.shortest or best.states == bound.lower_bound


def _combined(bound: Result, best: Result | None) -> Result:
    """The bounds from the easier specification, with a machine that the harder one accepts."""
    if bound.verdict is Verdict.UNREALIZABLE and best is None:
        # A guarantee may be spare although the easier specification has a machine without it.
        return bound if len(bound.conflict or ()) == 1 else replace(bound, core=None)
    results = [_unproved(each) for each in (*bound.earlier, bound)]
    if best is None:
        return replace(results[-1], earlier=tuple(results[:-1]))
    by_k = {each.k: each for each in results}
    unknown = Result(verdict=Verdict.UNKNOWN, k=0, model=best.model, lower_bound=1)
    earlier = (by_k.get(k, replace(unknown, k=k)) for k in range(min(by_k), best.k))
    return replace(
        best,
        lower_bound=by_k.get(best.k, unknown).lower_bound,
        earlier=tuple(earlier),
        reason=bound.reason,
        stats=bound.stats,
    )


def _unproved(result: Result) -> Result:
    """Without the claims that rest on a machine."""
    if result.exists is False:
        return result
    return Result(
        verdict=Verdict.UNKNOWN,
        k=result.k,
        model=result.model,
        constants=result.constants,
        lower_bound=result.lower_bound,
        reason=result.reason,
        stats=result.stats,
    )


def check_between(
    spec: Specification, machine: Transducer, minimal: bool, check: Check, limits: Limits
) -> Verification:
    known = Verification(passed=None, states=len(machine.states), realizes=None, model=spec.model)
    try:
        for harder, easier in _brackets(spec, limits):
            if not known.realizes:
                proof = check(harder, machine, False)
                if proof.realizes is None or (proof.realizes and not minimal):
                    return proof
                known = replace(proof, passed=None) if proof.realizes else known
            found = check(easier, machine, minimal and bool(known.realizes))
            if found.realizes is False or (found.minimal and known.realizes):
                return found
            known = replace(known, lower_bound=found.lower_bound) if known.realizes else known
            if found.smaller:
                proof = check(harder, found.smaller, False)
                if proof.realizes:
                    return found
                found = replace(found, reason=found.reason or proof.reason)
            if found.reason:
                return replace(known, reason=found.reason)
    except Stopped as stop:
        return replace(known, reason=stop.reason)
    return replace(known, reason="quantifier")
