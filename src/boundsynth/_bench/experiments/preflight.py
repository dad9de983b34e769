"""Reading every specification before the first run, so that a mistake costs no waiting."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..._api.loading import load, parse
from ..._base.errors import InputError
from ..._model.specification import Specification
from ..._runtime.limits import limits_of
from ..._runtime.log import Reporter
from ..._runtime.messages import Job
from ..._runtime.supervise import collect
from ..._supervisor.registers import register_range
from .problems import Problem

_LEAST_SECONDS = 30
_LEAST_MEMORY = 1 << 30
"""Seconds and bytes for reading a specification, however tight the limits of the runs are."""


def checked(problems: Sequence[Problem], timeout: float, memory: int) -> list[Problem]:
    """The problems, each with its k. A worker reads them, since formulas can take any time."""
    done: list[Problem] = []
    while waiting := problems[len(done) :]:
        limits = limits_of(max(timeout, _LEAST_SECONDS), None)
        limits = replace(limits, memory=max(memory, _LEAST_MEMORY))
        ks, outcome = collect(Job("reader", read_all, waiting), limits)
        if outcome.reason == "interrupted":
            raise KeyboardInterrupt
        if not ks and waiting[0].k is None:
            raise InputError(f"{waiting[0].name} cannot be read within the limits", "give its k")
        # One that used up the limits alone is kept: its runs will record just that.
        done += [_with_k(p, k) for p, k in zip(waiting, ks, strict=False)] or [waiting[0]]
    return done


def _with_k(problem: Problem, k: int | tuple[int, int]) -> Problem:
    return replace(problem, k=k, default_k=problem.k is None and isinstance(k, tuple))


def read_all(log: Reporter[int | tuple[int, int]], problems: Sequence[Problem]) -> None:
    """Report the k of each problem in turn."""
    last: dict[str, Specification] = {}
    for p in problems:
        if p.digest not in last:
            last = {p.digest: _read(p)}
        try:
            log.report(_registers(p, last[p.digest]))
        except InputError as error:
            raise InputError(error.cause, error.hint, str(p.source or p.name), error.line) from None


def _read(p: Problem) -> Specification:
    flags: dict[str, Any] = {"moore": p.moore, "forbidden": p.forbidden, "model": p.model}
    if p.source is not None:
        return load(p.source, parameters=dict(p.parameters), **flags)
    return parse(p.files[0].content.decode(), name=p.name, **flags)


def _registers(p: Problem, spec: Specification) -> int | tuple[int, int]:
    if p.k is None and not spec.reads_data:
        return 0
    if p.k is None and (p.expected_verdict or p.expected_states):
        raise InputError("its expected answer depends on k", "give k, in the table or beside it")
    ks = register_range(spec, p.k)
    return ks[0] if len(ks) == 1 else (ks[0], ks[-1])
