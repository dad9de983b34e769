"""Running jobs to a conclusion, within limits."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any, Generic, NamedTuple, Protocol, TypeAlias

from .._base import inputs
from .limits import Limits, Reason
from .log import Reporter
from .messages import Arguments, Job, Key, Report
from .pool import Pool

Progress: TypeAlias = Callable[[str], None]


class Outcome(NamedTuple):
    reason: Reason | None
    """The limit that stopped a job, if one did."""
    stats: dict[str, Any]
    """JSON data for people, whose keys may change."""


class Plan(Protocol[Key, Report]):
    """What to run. It is asked again after every report, every end of a job and every tick."""

    def wanted(self) -> Sequence[Key]: ...

    def job(self, key: Key, /) -> Job[Report]: ...

    def receive(self, key: Key, report: Report, /) -> None: ...

    def note_end(self, key: Key, /) -> None:
        """A job has finished, run out of memory, or been stopped because it was not wanted."""


def supervise(
    plan: Plan[Key, Report],
    limits: Limits,
    progress: Progress | None = None,
    heard: Callable[[], None] = lambda: None,
) -> Outcome:
    """Keep the jobs that are wanted running, until none is left or a limit is hit.

    A job runs at most once. One that runs out of memory ends, and the others go on. `heard` is
    called whenever the plan has received a report.
    """
    pool: Pool[Key, Report] = Pool(limits)
    started, live = time.monotonic(), set[Key]()

    def adjust() -> bool:
        for key in live - pool.running.keys():
            live.remove(key)
            plan.note_end(key)
        wanted = plan.wanted()
        for key in [key for key in pool.running if key not in wanted]:
            pool.stop(key)
        for key in [key for key in wanted if key not in pool.names]:
            live.add(key)
            pool.start(key, plan.job(key))
        return bool(pool.running)

    try:
        with pool:
            for event in pool.events() if adjust() else ():
                if event is not None:
                    plan.receive(*event)
                    heard()
                if not adjust():
                    break
                if progress and event is None:
                    progress(_stages(pool))
    except KeyboardInterrupt:
        pool.reason = "interrupted"
    return Outcome(pool.reason, _stats(pool, time.monotonic() - started))


class _Alone(Generic[Report]):
    """The plan of one job."""

    def __init__(self, job: Job[Report]) -> None:
        self._job = job
        self.reports: list[Report] = []

    def wanted(self) -> Sequence[None]:
        return [None]

    def job(self, _: None) -> Job[Report]:
        return self._job

    def receive(self, _: None, report: Report) -> None:
        self.reports.append(report)

    def note_end(self, _: None) -> None:
        pass


def collect(
    job: Job[Report], limits: Limits, progress: Progress | None = None
) -> tuple[list[Report], Outcome]:
    """All that one job reports."""
    plan = _Alone(job)
    return plan.reports, supervise(plan, limits, progress)


class Stopped(Exception):
    """A limit came before a worker had its result."""

    def __init__(self, reason: Reason | None) -> None:
        self.reason: Reason = reason or "interrupted"


def within(
    limits: Limits,
    function: Callable[Arguments, Report],
    *arguments: Arguments.args,
    **named: Arguments.kwargs,
) -> Report:
    """The result of a call that is made in a worker. Raises Stopped if a limit comes first."""
    job: Job[tuple[Report, inputs.Ledger]] = Job("input", _call, function, arguments, named)
    reports, outcome = collect(job, limits)
    if not reports:
        raise Stopped(outcome.reason)
    result, read = reports[0]
    inputs.adopt(read)
    return result


def _call(
    log: Reporter[tuple[Report, inputs.Ledger]],
    function: Callable[..., Report],
    arguments: tuple[object, ...],
    named: dict[str, object],
) -> None:
    with inputs.recording() as read:
        log.report((function(*arguments, **named), read))


def in_time(limits: Limits, wait: Callable[[], Report]) -> Report:
    """The result of a call that may block in this process, as on a pipe. Raises Stopped.

    A call that is given up stays blocked in its thread, so this is for the command alone.
    """
    endings: list[tuple[Report] | Exception] = []

    def call() -> None:
        try:
            endings.append((wait(),))
        except Exception as error:
            endings.append(error)

    try:
        if limits.deadline == math.inf:
            return wait()
        thread = threading.Thread(target=call, daemon=True)
        thread.start()
        thread.join(min(limits.deadline - time.monotonic(), threading.TIMEOUT_MAX))
    except KeyboardInterrupt:
        raise Stopped("interrupted") from None
    if not endings:
        raise Stopped("timeout")
    if isinstance(endings[0], Exception):
        raise endings[0]
    return endings[0][0]


def _stats(pool: Pool[Key, Report], seconds: float) -> dict[str, Any]:
    """Jobs whose names start with the same word count together. Figures are the latest job's."""
    stages: dict[str, float] = {}
    for job, status in sorted(pool.status.items(), key=lambda item: pool.names[item[0]]):
        for stage, spent in status.seconds.items():
            key = f"{pool.names[job].split()[0]}.{stage}"
            stages[key] = round(stages.get(key, 0) + spent, 4)
    return {
        "seconds": round(seconds, 4),
        "peak_memory": pool.peak_memory,
        "stages": {key: spent for key, spent in stages.items() if not key.endswith(".start")},
        **{name: n for status in pool.status.values() for name, n in status.figures.items()},
    }


def _stages(pool: Pool[Key, Report]) -> str:
    working = [(pool.names[key], pool.status[key]) for key in pool.running if key in pool.status]
    return (
        ", ".join(
            f"size {status.size}: {status.stage}" if status.size else f"{name}: {status.stage}"
            for name, status in working
            if status.stage != "start"
        )
        or "starting"
    )
