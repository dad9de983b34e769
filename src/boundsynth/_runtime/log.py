"""How a worker tells its supervisor what it is doing and what it has found."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Status:
    stage: str
    size: int | None
    seconds: dict[str, float]
    """The time spent in each stage so far."""
    figures: dict[str, int]


class Log:
    def __init__(self, send: Callable[[str, Any], None]) -> None:
        self._send = send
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

    def report(self, kind: str, finding: Any = None) -> None:
        self._account()
        self._send_status()
        self._send(kind, finding)

    def _account(self) -> None:
        now, stage = time.monotonic(), self._stages[-1]
        self._seconds[stage] = self._seconds.get(stage, 0.0) + now - self._since
        self._since = now

    def _send_status(self) -> None:
        status = Status(self._stages[-1], self.size, dict(self._seconds), dict(self.figures))
        self._send("status", status)
