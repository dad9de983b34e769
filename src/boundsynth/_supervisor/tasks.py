"""The columns of a plan's table, and the identity of a job."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Flag, IntEnum, auto
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

from .._runtime.log import Reporter
from .._search.findings import About, Explained, Finding, Found, Realizable, TooSmall, Unrealizable

AnyPlan = TypeVar("AnyPlan")
Work: TypeAlias = Callable[[Reporter[Any]], None]
"""What a worker runs. It must pickle."""


class Claim(Flag):
    """What a finding establishes."""

    NOTHING = 0
    MACHINE = auto()
    """A machine that the checker has passed."""
    REALIZABLE = auto()
    """A machine exists, by a strategy that the checker has passed."""
    UNREALIZABLE = auto()
    """No machine with k registers exists."""
    LOWER_BOUND = auto()
    """No machine with k registers has so few states."""


def claim_of(finding: Finding) -> Claim:
    match finding:
        case About(_, inner):
            return claim_of(inner)
        case Found():
            return Claim.MACHINE
        case Realizable():
            return Claim.REALIZABLE
        case Unrealizable() | Explained():
            return Claim.UNREALIZABLE
        case TooSmall():
            return Claim.LOWER_BOUND
    return Claim.NOTHING


class Share(IntEnum):
    """A job's share of a core that others want too, as its niceness. It is set when the job starts.

    Linux takes a fifth of a process's weight for each step of niceness.
    """

    FULL = 0
    THIRD = 5
    """For a job that settles the answer only now and then."""
    TENTH = 10
    """For a job that matters only if the others fail or a limit comes first."""


class Scope(NamedTuple):
    """What a job is about."""

    k: int
    size: int = 1
    """The least number of states that it considers."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Kind(Generic[AnyPlan]):
    """One row of a plan. Its functions read the plan and change nothing."""

    name: str
    """For people. Statistics are summed under its first word."""
    wanted: Callable[[AnyPlan], Scope | None]
    """When it is wanted, and on what. A running job that is no longer wanted is stopped."""
    establishes: Claim
    """Any other claim from it is a defect."""
    share: Callable[[AnyPlan, Task], Share] = lambda _plan, _task: Share.FULL
    work: Callable[[AnyPlan, Task], Work]
    imports: Callable[[AnyPlan], Sequence[str]] = lambda _plan: ()
    """Modules to import before its worker is forked, once for all later workers."""


@dataclass(frozen=True)
class Task:
    """The identity of a job. Each runs at most once."""

    kind: Kind[Any]
    k: int
    size: int = 1

    def __str__(self) -> str:
        size = f" of size {self.size}" if self.size > 1 else ""
        return f"{self.kind.name}{size} for k = {self.k}"
