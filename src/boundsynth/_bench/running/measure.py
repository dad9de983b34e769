"""Running a command under limits, and measuring it from outside."""

from __future__ import annotations

import contextlib
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import psutil

from ..._base.files import MAX_BYTES
from ..._runtime import reaper

_TICK = 0.05
"""Seconds between two looks at a run's memory. Each walks the process tree, on a measured core."""
_ERROR_BYTES = 4000
"""From the end of standard error: enough for a traceback, and small beside a stored result."""


@dataclass(frozen=True)
class Measurement:
    status: int
    seconds: float
    peak_memory: int
    """The largest sum of resident memory seen over the process and all its descendants."""
    stopped: str | None
    """Why it was killed, if it was: "timeout", "memory" or "interrupted"."""
    output: str
    errors: str


def measure(
    command: Sequence[str], directory: Path, timeout: float, memory: int, stop: threading.Event
) -> Measurement:
    """No process of the command outlives the call, nor this process if it is killed outright."""
    with (
        tempfile.TemporaryFile(dir=directory) as output,
        tempfile.TemporaryFile(dir=directory) as errors,
        _reaper() as register,
    ):
        started = time.monotonic()
        process = subprocess.Popen(
            command, cwd=directory, env=_environment(), start_new_session=True,
            stdin=subprocess.DEVNULL, stdout=output, stderr=errors,
        )  # fmt: skip
        tree = _Tree(process.pid, register)
        ended: list[float] = []

        def wait() -> None:
            process.wait()  # Blocking, because a wait with a timeout polls and so ends late.
            ended.append(time.monotonic())

        waiter = threading.Thread(target=wait, daemon=True)
        waiter.start()
        try:
            stopped = _watch(waiter, tree, started + timeout, memory, stop)
            seconds = (ended[0] if ended else time.monotonic()) - started
        finally:
            tree.kill()
            waiter.join()
        if seconds > timeout:
            stopped = stopped or "timeout"
        texts = _tail(output, MAX_BYTES), _tail(errors, _ERROR_BYTES)
        return Measurement(process.returncode, seconds, tree.peak, stopped, *texts)


def _watch(
    waiter: threading.Thread, tree: _Tree, deadline: float, memory: int, stop: threading.Event
) -> str | None:
    while waiter.is_alive():
        tree.sample()
        if stop.is_set():
            return "interrupted"
        if tree.peak > memory:
            return "memory"
        if time.monotonic() >= deadline:
            return "timeout"
        waiter.join(min(_TICK, deadline - time.monotonic()))
    return None


class _Tree:
    """A process and its descendants, which may have sessions of their own, or lose their parent."""

    def __init__(self, root: int, register: IO[bytes]) -> None:
        self.root, self.register, self.peak = root, register, 0
        self.members: set[psutil.Process] = set()
        self._tell(root)
        with contextlib.suppress(psutil.Error):
            self.members.add(psutil.Process(root))

    def _tell(self, number: int) -> None:
        with contextlib.suppress(OSError):
            self.register.write(b"%d\n" % number)

    def sample(self) -> None:
        used = 0
        for gone in [member for member in self.members if not member.is_running()]:
            self.members.remove(gone)
            self._tell(-gone.pid)
        for root in [member for member in self.members if member.pid == self.root]:
            with contextlib.suppress(psutil.Error):
                for new in set(root.children(recursive=True)) - self.members:
                    self.members.add(new)
                    self._tell(new.pid)
        for member in self.members:
            with contextlib.suppress(psutil.Error):
                used += member.memory_info().rss
        self.peak = max(self.peak, used)

    def kill(self) -> None:
        for member in self.members:  # Frozen, they start nothing that the last look would miss.
            with contextlib.suppress(psutil.Error):
                member.suspend()
        self.sample()
        reaper.kill(self.root)
        for member in self.members:
            with contextlib.suppress(psutil.Error):
                member.kill()


@contextlib.contextmanager
def _reaper() -> Iterator[IO[bytes]]:
    with subprocess.Popen(
        [sys.executable, "-I", "-S", reaper.__file__],
        stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
        bufsize=0, start_new_session=True,
    ) as process:  # fmt: skip
        assert process.stdin is not None
        try:
            yield process.stdin
        finally:
            process.kill()


def _environment() -> dict[str, str]:
    """Ours, but with a PYTHONPATH that means the same in another directory."""
    paths = [os.path.abspath(p) for p in os.environ.get("PYTHONPATH", "").split(os.pathsep) if p]
    return {**os.environ, **({"PYTHONPATH": os.pathsep.join(paths)} if paths else {})}


def _tail(stream: IO[bytes], size: int) -> str:
    stream.seek(max(0, stream.seek(0, os.SEEK_END) - size))
    return stream.read(size).decode(errors="replace")
