"""How a worker tells its supervisor what it is doing and what it has found."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

Report = TypeVar("Report", contravariant=True)


@dataclass(frozen=True)
class Status:
    stage: str
    size: int | None
    seconds: dict[str, float]
    """The time spent in each stage so far."""
    figures: dict[str, int]


class Log:
    """Keeps the time of each stage. By default it tells nobody."""

    def __init__(self, tell: Callable[[Status], None] = lambda _: None) -> None:
        self._tell = tell
        self.size: int | None = None
        self.figures: dict[str, int] = {}
        self._seconds: dict[str, float] = {}
        self._stages = ["start"]
        self._since = time.monotonic()

    @contextlib.contextmanager
    def stage(self, name: str) -> Iterator[None]:
        self._account()
        self._stages.append(name)
        self._send_status()
        try:
            yield
        finally:
            self._account()
            self._stages.pop()
            if len(self._stages) > 1:
                self._send_status()

    def _account(self) -> None:
        now, stage = time.monotonic(), self._stages[-1]
        self._seconds[stage] = self._seconds.get(stage, 0.0) + now - self._since
        self._since = now

    def _send_status(self) -> None:
        self._tell(Status(self._stages[-1], self.size, dict(self._seconds), dict(self.figures)))


class Reporter(Log, Generic[Report]):
    """A log that also takes reports of one type."""

    def __init__(
        self, deliver: Callable[[Report], None], tell: Callable[[Status], None] = lambda _: None
    ) -> None:
        super().__init__(tell)
        self._deliver = deliver

    def report(self, report: Report) -> None:
        self._account()
        self._send_status()
        self._deliver(report)
