"""Register-bounded synthesis: the size search and the game, side by side, for each k in turn."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ._automaton.tests import estimate_tests, observed_domain
from ._errors import InputError, InternalError
from ._results import Result, Verdict
from ._runtime.limits import Limits, limits_of, show_memory
from ._search.options import Options, options_of
from ._spec.model import Specification
from ._supervise import Findings, Progress, certificate_directory, supervise, write_certificate
from .encodings._registry import EncodingChoice

MAX_REGISTERS = 1000
_BYTES_PER_MOVE = 40
"""Less than any automaton needs: a move has its own numbers, and at least one edge."""


def synthesize(
    spec: Specification,
    k: int | range | tuple[int, int] | None = None,
    max_states: int | None = None,
    *,
    timeout: float | None = None,
    max_memory: int | str | None = None,
    any_size: bool = False,
    certificate: str | os.PathLike[str] | None = None,
    encoding: EncodingChoice = "auto",
    solver: str | None = None,
    without: str | Iterable[str] = (),
    seed: int = 0,
) -> Result:
    """Find a k-register transducer with the fewest states, or prove that there is none.

    `k` is a number, a `range`, or a pair with both ends included; the least that works is taken.
    By default it runs from the least allowed to two more than the specification's registers.
    `timeout` is in seconds; `max_memory` is in megabytes, or text such as "4G". With `any_size`
    the first checked transducer is returned. `certificate` names a directory for the evidence.
    The other arguments choose how to search, and change neither verdict nor size.

    A limit, and Ctrl-C too, gives a result that says what was proved. Bad input raises InputError.
    """
    limits = limits_of(timeout, max_memory)
    options = options_of(encoding, solver, without, seed)
    return solve(spec, k, Goal(max_states, any_size, certificate), options, limits)


@dataclass(frozen=True)
class Goal:
    max_states: int | None = None
    any_size: bool = False
    certificate: str | os.PathLike[str] | None = None

    def __post_init__(self) -> None:
        if self.max_states is not None and (
            type(self.max_states) is not int or self.max_states < 1
        ):
            raise InputError(
                f"the most states must be a whole number from 1, not {self.max_states!r}"
            )

    def unneeded(self, findings: Findings) -> Iterator[str]:
        """The game's transducer is only a fallback, so the answer does not depend on the race."""
        reports = findings.reports
        exceeded = self.max_states is not None and findings.lower_bound > self.max_states
        if "minimal" in reports or (self.any_size and self.fallback(findings)):
            yield from ("search", "game")
        elif "lost" in reports:
            yield "search"
        elif exceeded and ("won" in reports or "transducer" in reports):
            yield "game"

    def fallback(self, findings: Findings) -> bool:
        found = findings.reports.get("transducer")
        return found is not None and len(found.states) <= (self.max_states or len(found.states))


def register_range(spec: Specification, k: int | range | tuple[int, int] | None) -> range:
    least = int(spec.output_reader is not None)
    if k is None:
        return range(least, len(spec.registers) + 3 if spec.reads_data else 1)
    ends = (k.start, k.stop - 1) if isinstance(k, range) and k.step == 1 else k
    first, last = ends if isinstance(ends, tuple) and len(ends) == 2 else (ends, ends)
    if type(first) is not int or type(last) is not int or not 0 <= first <= last <= MAX_REGISTERS:
        raise InputError(
            f"k cannot be {f'{first}..{last}' if first != last else repr(first)}",
            f"give a whole number from 0 to {MAX_REGISTERS}, or a rising range of them",
        )
    if last < least:
        from ._spec.locate import error_at_output

        raise error_at_output(
            spec,
            "with k = 0 there is no register to output, but the specification reads the output",
            "use k = 1 or more",
        )
    return range(max(first, least), last + 1)


def check_alphabet(spec: Specification, k: int, limits: Limits) -> None:
    """Refuse a k whose tests and actions alone would not fit in memory."""
    if not spec.reads_data or k < 2:
        return
    actions = k * 2**k
    domain = observed_domain(spec.domain, (t.guard for t in spec.transitions))
    tests, whole = estimate_tests(domain, k, limits.memory, limits.deadline)
    needed = tests * actions * _BYTES_PER_MOVE if k < 200 else float("inf")
    if needed > limits.memory:
        about = "about" if whole else "more than"
        size = f"{about} {show_memory(needed)}" if k < 200 else "more memory than there is"
        raise InputError(
            f"k = {k} is too large: {about} {tests:.1e} tests, each with {k} × 2^{k} actions, "
            f"need {size}, and the limit is {show_memory(limits.memory)}",
            "use fewer registers, or raise the memory limit",
        )


def solve(
    spec: Specification,
    k: int | range | tuple[int, int] | None,
    goal: Goal,
    options: Options,
    limits: Limits,
    progress: Progress | None = None,
) -> Result:
    if not isinstance(spec, Specification):
        raise InputError(f"{spec!r:.60} is not a specification", "use boundsynth.load or parse")
    ks = register_range(spec, k)
    check_alphabet(spec, ks[0], limits)
    directory = certificate_directory(goal.certificate)
    earlier: list[Result] = []
    for registers in ks:
        result, findings = _solve_for(spec, registers, goal, options, limits, progress)
        if result.transducer or result.reason not in (None, "max-states") or registers == ks[-1]:
            break
        if not spec.reads_data:  # Registers are no help, so the answer stands for all of them.
            result = replace(result, k=ks[-1]) if result.exists is False else result
            break
        earlier.append(result)
        try:
            check_alphabet(spec, registers + 1, limits)
        except InputError:
            result = Result(
                verdict=Verdict.UNKNOWN, k=registers + 1, lower_bound=1, reason="memory"
            )
            break
    seconds = round(sum(r.stats.get("seconds", 0) for r in (*earlier, result)), 4)
    result = replace(result, earlier=tuple(earlier), stats=result.stats | {"seconds": seconds})
    result = replace(result, constants=spec.domain.constants)
    return _certified(result, directory, spec, findings, options, limits, progress)


def _solve_for(
    spec: Specification,
    k: int,
    goal: Goal,
    options: Options,
    limits: Limits,
    progress: Progress | None,
) -> tuple[Result, Findings]:
    jobs: list[tuple[object, ...]] = [
        ("search", "_search.sizes:search_sizes", spec, k, goal.max_states, options)
    ]
    if options.uses("game"):
        jobs.append(("game", "_search.decide:decide", spec, k, options))
    findings = supervise(
        jobs, limits, progress and (lambda text: progress(f"k = {k}, {text}")), goal.unneeded
    )
    reports, bound = findings.reports, findings.lower_bound
    best = reports.get("minimal") or (reports["transducer"] if goal.fallback(findings) else None)
    if best is not None and ("lost" in reports or len(best.states) < bound):
        raise InternalError("the game and the size search contradict each other")
    result = Result(verdict=Verdict.UNKNOWN, k=k, lower_bound=bound, stats=findings.stats)
    if best is not None:
        reason = None if len(best.states) == bound else findings.reason
        result = replace(
            result, verdict=Verdict.REALIZABLE, transducer=best, exists=True, reason=reason
        )
    elif "lost" in reports:
        explanation, strategy = reports.get("explanation", (None, None))
        result = replace(
            result, verdict=Verdict.UNREALIZABLE, lower_bound=None, exists=False,
            explanation=explanation, strategy=strategy,
        )  # fmt: skip
        if findings.reason == "interrupted":
            result = replace(result, reason=findings.reason)
    elif findings.reason or bound > (goal.max_states or bound):
        exists = True if "won" in reports or "transducer" in reports else None
        result = replace(result, exists=exists, reason=findings.reason or "max-states")
    else:
        raise InternalError("the size search found every size hopeless, but the game was won")
    return result, findings


def _certified(
    result: Result,
    directory: Path | None,
    spec: Specification,
    findings: Findings,
    options: Options,
    limits: Limits,
    progress: Progress | None,
) -> Result:
    evidence = result.transducer or result.strategy
    if directory is None or evidence is None:
        return result
    if reason := write_certificate(directory, spec, evidence, findings, options, limits, progress):
        return replace(result, reason=reason)
    return replace(result, certificate=os.fspath(directory))
