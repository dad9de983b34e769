"""Two ways to start workers: forked from a fork server, or where that cannot be, each afresh.

Neither uses `multiprocessing`: nothing imports the caller's main module, and it does not matter
which thread starts a worker.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import signal
import socket
import sys
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from typing import IO, TYPE_CHECKING, Any, NamedTuple, Protocol

from . import forkserver, reaper, system
from .limits import Limits

if TYPE_CHECKING:
    from subprocess import Popen


class Channel(NamedTuple):
    """The supervisor's end of a worker."""

    jobs: IO[bytes]
    reports: IO[bytes]
    hang_up: Callable[[], None]
    """Ends any read or write that is under way."""
    kill: Callable[[int], None]
    status: Callable[[int | None], int]
    """The exit status, given the process ID if the worker lived to tell it."""


class Launcher(Protocol):
    def dumps(self, job: object) -> bytes: ...

    def launch(self, imports: Sequence[str]) -> Channel:
        """Start a worker that will need these modules."""

    def close(self) -> None:
        """No process that it started outlives this, nor the supervisor."""


_shared: ContextVar[Launcher | None] = ContextVar("launcher", default=None)


@contextlib.contextmanager
def sharing(limits: Limits, ahead: Sequence[str] = ()) -> Iterator[Launcher]:
    """One launcher for all the workers that start meanwhile.

    The modules `ahead` are imported for later workers, in order, while no worker waits to start.
    """
    if outer := _shared.get():
        yield outer
        return
    launcher = _Forking(limits.fork, ahead) if system.can_fork() else _Spawning()
    token = _shared.set(launcher)
    try:
        yield launcher
    finally:
        _shared.reset(token)
        launcher.close()


def _interpreter(module: str, **streams: Any) -> Popen[bytes]:
    """A fresh one, which finds modules where this one does, and calls the module's `main`."""
    import subprocess

    boot = f"import sys; sys.path[:] = sys.argv[1:]; from {__package__}.{module} import main"
    line = [sys.executable, "-P", "-c", f"{boot}; main()", *map(str, sys.path)]
    return subprocess.Popen(line, start_new_session=True, **streams)


def _by_value(job: object) -> bytes:
    """A fresh interpreter cannot import the classes that a script or a notebook defines."""
    import cloudpickle

    return bytes(cloudpickle.dumps(job))


class _Forking:
    """The fork server starts with the first worker, as a copy of this process if that is `ours`."""

    def __init__(self, ours: bool, ahead: Sequence[str]) -> None:
        self._ours, self._ahead = ours, ahead
        self._control, self._theirs = socket.socketpair()
        self._pid: int | None = None
        self._process: Popen[bytes] | None = None
        self._forkserver_status = 0

    def dumps(self, job: object) -> bytes:
        return pickle.dumps(job) if self._ours else _by_value(job)

    def launch(self, imports: Sequence[str]) -> Channel:
        if self._pid is None:
            self._begin()
        near, far = socket.socketpair()
        with far:
            for module in imports:
                self._ask(forkserver.IMPORT + module.encode())
            self._ask(forkserver.START, far.fileno())
        for module in self._ahead:
            self._ask(forkserver.AHEAD + module.encode())
        self._ahead = ()

        def hang_up() -> None:
            with near, contextlib.suppress(OSError):
                near.shutdown(socket.SHUT_RDWR)

        near.setblocking(True)
        return Channel(near.makefile("wb"), near.makefile("rb"), hang_up, system.kill, self._status)

    def _begin(self) -> None:
        def serve() -> None:
            _shared.set(None)
            self._control.close()
            forkserver.serve(self._theirs, pickle.dumps)

        for end in (self._control, self._theirs):
            end.setblocking(True)  # The caller may have set a default time-out for sockets.
        with self._theirs:
            if self._ours:
                self._pid = system.fork(serve)
            else:
                self._process = _interpreter("forkserver", stdin=self._theirs.fileno())
                self._pid = self._process.pid

    def _ask(self, request: bytes, *channels: int) -> None:
        """If the fork server is gone, the worker's channel closes, which is how it is noticed."""
        with contextlib.suppress(OSError):
            socket.send_fds(self._control, [request.ljust(forkserver.REQUEST_BYTES)], channels)

    def _status(self, pid: int | None) -> int:
        if pid is None:
            return self._status_of_forkserver()
        self._ask(forkserver.WAIT + b"%d" % pid)
        try:
            return int(self._control.recv(forkserver.REQUEST_BYTES))
        except (OSError, ValueError):
            return self._status_of_forkserver()

    def _status_of_forkserver(self) -> int:
        """Whatever ended it has ended all its workers, and those that were still to start."""
        self._forkserver_status = self._forkserver_status or self._end_forkserver()
        return self._forkserver_status or system.KILLED

    def _end_forkserver(self) -> int:
        pid, self._pid = self._pid, 0
        if not pid:
            return 0
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, signal.SIGTERM)  # It may be in the middle of an import.
        if self._process:
            return self._process.wait()
        with contextlib.suppress(ChildProcessError):
            return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
        return 0

    def close(self) -> None:
        self._control.close()
        self._theirs.close()
        self._end_forkserver()


class _Spawning:
    def __init__(self) -> None:
        import subprocess

        self._reaper = subprocess.Popen(
            [sys.executable, "-I", "-S", reaper.__file__],
            stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
            bufsize=0, start_new_session=True,
        )  # fmt: skip

    def dumps(self, job: object) -> bytes:
        return _by_value(job)

    def launch(self, imports: Sequence[str]) -> Channel:
        from subprocess import PIPE

        process = _interpreter("worker", stdin=PIPE, stdout=PIPE)
        assert process.stdin is not None and process.stdout is not None
        self._tell_reaper(process.pid)  # Before the worker has its job, so it cannot be missed.

        def hang_up() -> None:
            system.kill(process.pid)
            process.wait()
            self._tell_reaper(-process.pid)

        streams = process.stdin, process.stdout
        return Channel(*streams, hang_up, kill=lambda _: None, status=lambda _: process.wait())

    def _tell_reaper(self, number: int) -> None:
        assert self._reaper.stdin is not None
        with contextlib.suppress(OSError):
            self._reaper.stdin.write(b"%d\n" % number)

    def close(self) -> None:
        self._reaper.communicate()
