"""Supervising worker processes.

CaDiCaL cannot be interrupted and holds the interpreter lock, so limits are enforced from outside.
"""

from __future__ import annotations

import contextlib
import pickle
import queue
import signal
import threading
import time
from collections.abc import Iterator
from typing import Generic, Self

from .._base import address_space
from .._base.errors import InternalError
from . import system
from .launchers import Channel, sharing
from .limits import Limits, Reason
from .log import Status
from .messages import (
    Crashed,
    Ending,
    Job,
    Key,
    Message,
    OutOfMemory,
    Refused,
    Report,
    Reported,
    receive,
    send,
)

_TICK = 0.05
"""Seconds between two looks at the memory. A worker gains some tens of megabytes in that time,
and a look costs a file read for each worker. Reports do not wait for it."""
_OUT_OF_MEMORY = pickle.dumps(OutOfMemory())


class _Worker(threading.Thread, Generic[Key]):
    """The thread that talks to one worker. It only moves bytes."""

    def __init__(
        self, key: Key, channel: Channel, job: bytes, inbox: queue.SimpleQueue[tuple[Key, bytes]]
    ) -> None:
        super().__init__(daemon=True)
        self._key, self.channel, self._job, self._inbox = key, channel, job, inbox
        self.pid: int | None = None
        self.heard = 0.0
        """When its last status came."""

    def run(self) -> None:
        channel = self.channel
        try:
            with contextlib.suppress(OSError, ValueError), channel.jobs, channel.reports:
                self.pid = int(receive(channel.reports))
                send(channel.jobs, self._job)
                self._job = b""
                while data := receive(channel.reports):
                    self._inbox.put((self._key, data))
        except MemoryError:
            self._inbox.put((self._key, _OUT_OF_MEMORY))
        self._inbox.put((self._key, b""))

    def end(self) -> None:
        self.channel.hang_up()
        if self.is_alive():
            self.join()
        if self.pid:  # Only now is it sure whether the worker has told it, and so has a job.
            self.channel.kill(self.pid)


class Pool(Generic[Key, Report]):
    """A context manager. No worker outlives it."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.reason: Reason | None = None
        """The limit that stopped a worker, if one did."""
        self.status: dict[Key, Status] = {}
        self.names: dict[Key, str] = {}
        """Of every job that has been started."""
        self.peak_memory = 0
        self.running: dict[Key, _Worker[Key]] = {}
        self._inbox: queue.SimpleQueue[tuple[Key, bytes]] = queue.SimpleQueue()
        """Each worker's messages, and an empty one once its channel has closed."""
        self._kernel_kills = system.kernel_kills()
        self._stack = contextlib.ExitStack()

    def __enter__(self) -> Self:
        self._launcher = self._stack.enter_context(sharing(self.limits))
        return self

    def __exit__(self, *_: object) -> None:
        with self._stack:
            for key in list(self.running):
                self.stop(key)

    def start(self, key: Key, job: Job[Report]) -> None:
        pickled = self._launcher.dumps(job)
        channel = self._launcher.launch(job.imports)
        self.names[key] = job.name
        self.running[key] = _Worker(key, channel, pickled, self._inbox)
        try:
            self.running[key].start()
        except RuntimeError:  # There is no room for the thread's stack.
            self._inbox.put((key, _OUT_OF_MEMORY))

    def stop(self, key: Key) -> None:
        worker = self.running.pop(key)
        worker.end()
        if last := self.status.get(key):  # A stage that is cut short counts too.
            spent = time.monotonic() - worker.heard
            last.seconds[last.stage] = last.seconds.get(last.stage, 0.0) + spent

    def events(self) -> Iterator[tuple[Key, Report] | None]:
        """Each report, and None now and then or when a worker ends, until the run must stop."""
        tick = time.monotonic() + _TICK
        while self.reason != "interrupted":
            if (now := time.monotonic()) >= self.limits.deadline:
                self.reason = "timeout"
                return
            if now >= tick:
                tick = now + _TICK
                self._watch_memory()
                yield None
                continue
            try:
                key, data = self._inbox.get(timeout=min(tick, self.limits.deadline) - now)
            except queue.Empty:
                continue
            if key not in self.running:
                continue
            message = self._decoded(data) if data else None
            if isinstance(message, Status):
                self.status[key], self.running[key].heard = message, time.monotonic()
            elif isinstance(message, Reported):
                yield key, message.report
            elif self._survives(key, message):
                yield None

    def _decoded(self, data: bytes) -> Message[Report]:
        try:
            message: Message[Report] = pickle.loads(data)
        except Exception as error:
            if address_space.is_out_of_memory(error):
                return OutOfMemory()
            return Crashed(f"its report cannot be read: {error!r}")
        return message

    def _survives(self, key: Key, ending: Ending | None) -> bool:
        """Whether the run goes on after a worker's end. Without an ending, it has vanished."""
        worker = self.running[key]
        if ending is None:
            time.sleep(_TICK)  # Let it finish dying, so that the status is not that of our kill.
        self.stop(key)
        match ending or self._cause_of_death(key, worker.channel.status(worker.pid)):
            case Refused(error):
                raise error
            case Crashed(traceback):
                raise InternalError(f"the {self.names[key]} worker failed:\n{traceback}")
            case OutOfMemory():
                self.reason = "memory"
            case None:
                self.reason = "interrupted"
        return self.reason != "interrupted"

    def _cause_of_death(self, key: Key, status: int) -> OutOfMemory | None:
        """None if someone killed it."""
        if status not in (system.KILLED, -signal.SIGTERM, -signal.SIGINT):
            if address_space.is_limited():  # Native code aborts or exits when it gets no memory.
                return OutOfMemory()
            raise InternalError(f"the {self.names[key]} worker died with exit status {status}")
        if status == system.KILLED and system.kernel_kills() > self._kernel_kills:
            self._kernel_kills += 1
            return OutOfMemory()
        return None

    def _watch_memory(self) -> None:
        """Over the limit, the largest worker goes, and the others may yet find an answer."""
        used = {key: system.resident_memory(w.pid) for key, w in self.running.items() if w.pid}
        self.peak_memory = max(self.peak_memory, sum(used.values()))
        if sum(used.values()) > self.limits.memory:
            largest = max(used, key=used.__getitem__)
            self.reason = "memory"
            self.stop(largest)
