"""All that passes between a supervisor and its workers."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import IO, Concatenate, Generic, NamedTuple, ParamSpec, TypeAlias, TypeVar

from .._base.errors import InputError
from .log import Reporter, Status

Report = TypeVar("Report")
Key = TypeVar("Key", bound=Hashable)
"""What tells the jobs of one plan apart."""
Arguments = ParamSpec("Arguments")

_LENGTH_BYTES = 8


def send(stream: IO[bytes], data: bytes) -> None:
    stream.write(len(data).to_bytes(_LENGTH_BYTES) + data)
    stream.flush()


def receive(stream: IO[bytes]) -> bytes:
    """What one `send` sent. Empty if the stream ends first."""
    size = int.from_bytes(stream.read(_LENGTH_BYTES))
    data = stream.read(size)
    return data if len(data) == size else b""


class Job(Generic[Report]):
    """A call to be made in a worker. The function's first argument takes its reports."""

    def __init__(
        self,
        name: str,
        function: Callable[Concatenate[Reporter[Report], Arguments], None],
        *arguments: Arguments.args,
        **named: Arguments.kwargs,
    ) -> None:
        self.name = name
        """For people. Statistics are summed under its first word."""
        self.niceness = 0
        """From 0 to 19. The higher it is, the more the job yields to others when cores are few."""
        home = getattr(function, "__module__", "")
        self.imports: tuple[str, ...] = (home,) if home.startswith("boundsynth.") else ()
        """Modules that are imported before its worker is forked, once for all later workers."""
        self._function: Callable[..., None] = function
        self._arguments, self._named = arguments, named

    def yielding(self, niceness: int) -> Job[Report]:
        self.niceness = niceness
        return self

    def importing(self, *modules: str) -> Job[Report]:
        self.imports += modules
        return self

    def run(self, log: Reporter[Report]) -> None:
        self._function(log, *self._arguments, **self._named)


class Reported(NamedTuple, Generic[Report]):
    report: Report


class Done:
    pass


class OutOfMemory:
    pass


class Refused(NamedTuple):
    error: InputError


class Crashed(NamedTuple):
    traceback: str


Ending: TypeAlias = Done | OutOfMemory | Refused | Crashed
Message: TypeAlias = Status | Reported[Report] | Ending
