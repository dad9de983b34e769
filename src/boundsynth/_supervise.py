"""Running workers to a conclusion, and collecting what they prove."""

from __future__ import annotations

import json
import os
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from ._errors import InputError
from ._files import write_atomically
from ._runtime.crew import Crew, Reason
from ._runtime.limits import Limits
from ._search.options import Options
from ._spec.model import Specification
from ._transducer.model import Transducer

Progress: TypeAlias = Callable[[str], None]
Job: TypeAlias = tuple[Any, ...]
"""A worker's name, its task and its arguments."""

_CERTIFICATE_FILES = (
    "transducer.json", "annotation.json", "smaller.cnf", "smaller.drat", "strategy.json",
)  # fmt: skip


@dataclass
class Findings:
    reports: dict[str, Any] = field(default_factory=dict)
    """The latest report of each kind."""
    reason: Reason | None = None
    stats: dict[str, Any] = field(default_factory=dict)

    @property
    def lower_bound(self) -> int:
        return int(self.reports["refuted"][0]) + 1 if "refuted" in self.reports else 1


def supervise(
    jobs: Sequence[Job],
    limits: Limits,
    progress: Progress | None = None,
    unneeded: Callable[[Findings], Iterator[str]] = lambda _: iter(()),
) -> Findings:
    """Run jobs side by side until they end, a limit is hit, or `unneeded` has named them all."""
    findings, crew, started = Findings(), Crew(limits), time.monotonic()
    try:
        with crew:
            for job in jobs:
                crew.start(*job)
            for kind, finding in crew.reports():
                if kind != "tick":
                    findings.reports[kind] = finding
                    for name in unneeded(findings):
                        crew.stop(name)
                elif progress:
                    progress(_describe(crew))
    except KeyboardInterrupt:
        crew.reason = "interrupted"
    findings.reason = crew.reason
    findings.stats = {
        "seconds": round(time.monotonic() - started, 4),
        "peak_memory": crew.peak_memory,
        "stages": {
            f"{name}.{stage}": round(seconds, 4)
            for name, status in sorted(crew.status.items())
            for stage, seconds in status.seconds.items()
            if stage != "start"
        },
        **{
            name: n
            for _, status in sorted(crew.status.items())
            for name, n in status.figures.items()
        },
    }
    return findings


def _describe(crew: Crew) -> str:
    working = [(name, crew.status[name]) for name in crew.running if name in crew.status]
    working = [(name, status) for name, status in working if status.stage != "start"]
    return (
        ", ".join(
            f"size {status.size}: {status.stage}" if status.size else f"{name}: {status.stage}"
            for name, status in working
        )
        or "starting"
    )


def certificate_directory(path: str | os.PathLike[str] | None) -> Path | None:
    if path is None:
        return None
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = f"cannot make the certificate's directory: {error.strerror}"
        raise InputError(cause, None, os.fspath(path)) from None
    return Path(path)


def _install(source: Path, directory: Path) -> None:
    """Replace an earlier certificate, so that files of two never mix."""
    for name in _CERTIFICATE_FILES:
        if (source / name).exists():
            (source / name).replace(directory / name)
        else:
            (directory / name).unlink(missing_ok=True)


def write_certificate(
    directory: Path,
    spec: Specification,
    evidence: Transducer | dict[str, Any],
    findings: Findings,
    options: Options,
    limits: Limits,
    progress: Progress | None,
) -> Reason | None:
    """Certify a transducer, or save a strategy. Gives the limit that prevented it, if any."""
    import tempfile

    with tempfile.TemporaryDirectory(prefix=".partial-", dir=directory) as scratch:
        if isinstance(evidence, Transducer):
            minimal = 1 < findings.lower_bound == len(evidence.states)
            rung = findings.reports["refuted"][1] if minimal else None
            job = ("certificate", "_search.certificate:certify", spec, evidence, rung, options)
            done = supervise([(*job, Path(scratch))], limits, progress)
            if "certified" not in done.reports:
                return done.reason
        else:
            write_atomically(Path(scratch, "strategy.json"), json.dumps(evidence) + "\n")
        _install(Path(scratch), directory)
    return None
