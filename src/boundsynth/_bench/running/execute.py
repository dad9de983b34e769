"""One run from start to record. It works the same here and on a worker of a cluster."""

from __future__ import annotations

import re
import sys
import tempfile
import threading
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from ... import __version__
from ..._base.errors import InputError
from ..experiments.embedded_files import unpack
from ..experiments.experiment import Run
from ..experiments.sections import PLACEHOLDER
from ..records import Record
from . import machine
from .answers import answer_of, answered
from .measure import measure

_TIME_MARGIN, _LEAST_SECONDS, _MOST_TIME_MARGIN = 1 / 50, 1.0, 1 / 4
"""The share of a run's time in which the command is to start and to report: as a rule, at least in
seconds, and at most. With less it is killed before it says what it proved."""
_MEMORY_MARGIN, _LEAST_BYTES = 1 / 20, 64 << 20
"""The same for memory. The command's own limit counts its workers, but not its supervisor."""
_DIRECTORIES = re.compile(
    r"""(?<=")(?:/|[A-Za-z]:\\)[^"\n]*[/\\]|(?<![\w./\\}])(?:/|[A-Za-z]:\\)(?:[^\s/\\"']+[/\\])+"""
)
"""The directories of an absolute path: in quotes, as a traceback has them, or bare."""


def execute(run: Run, scratch: Path | None = None, stop: threading.Event | None = None) -> Record:
    if run.release != __version__:
        return crashed(run, f"the worker has boundsynth {__version__}, not {run.release}")
    record = replace(_blank(run), versions=machine.versions(), hardware=machine.hardware())
    with tempfile.TemporaryDirectory(dir=scratch, ignore_cleanup_errors=True) as root:
        directory = Path(root, run.configuration.directory)
        try:
            directory.mkdir(parents=True)
            unpack((*run.problem.files, *run.configuration.files), Path(root))
            command = _command(run, sys.executable, str(Path(root, run.problem.files[0].path)))
            seen = measure(command, directory, run.timeout, run.memory, stop or threading.Event())
        except OSError as error:
            return replace(record, error=_anonymous(f"it could not be started: {error}"))
    record = replace(
        record,
        seconds=max(round(seen.seconds, 4), 1e-4),
        peak_memory=seen.peak_memory,
        finished=datetime.now(UTC).isoformat(timespec="seconds"),
    )
    if seen.stopped in ("timeout", "memory"):
        return replace(record, outcome=seen.stopped, reason=seen.stopped)
    try:
        return answered(record, answer_of(seen), run.chooses_k)
    except InputError as error:
        return replace(record, error=_anonymous(f"{error.cause}\n{seen.errors}".strip()))


def crashed(run: Run, error: str) -> Record:
    return replace(_blank(run), error=_anonymous(error))


def _blank(run: Run) -> Record:
    p, c = run.problem, run.configuration
    return Record(
        spec=p.name, k=p.k_text, seed=run.seed, outcome="crashed", seconds=run.timeout,
        encoding=c.encoding, solver=c.solver, without=c.without, any_size=c.any_size,
        shortest=c.shortest, time_limit=run.timeout, memory_limit=run.memory,
        spec_digest=p.digest, key=run.key,
        command=" ".join(map(_anonymous, _command(run, "python", p.name))), **run.labels,
    )  # fmt: skip


def _anonymous(text: str) -> str:
    """Results get published, so an absolute path is cut to its last part."""
    return _DIRECTORIES.sub("…/", text)


def _command(run: Run, python: str, spec: str) -> list[str]:
    """Its own limits lie inside ours, which leaves it room to start, and to say what it proved."""
    margin = min(max(_LEAST_SECONDS, run.timeout * _TIME_MARGIN), run.timeout * _MOST_TIME_MARGIN)
    reserve = max(int(run.memory * _MEMORY_MARGIN), _LEAST_BYTES)
    values = {
        "python": python,
        "spec": spec,
        "k": run.problem.k_text,
        "seed": str(run.seed),
        "timeout": f"{run.timeout - margin:g}",
        "memory": str(max(1, (run.memory - reserve) >> 20)),
    }
    command = [
        PLACEHOLDER.sub(lambda match: values.get(match[1], match[0]), argument)
        for argument in run.configuration.command
    ]
    if run.chooses_k:
        del command[command.index("--k") : command.index("--k") + 2]
    return command + run.problem.flags
