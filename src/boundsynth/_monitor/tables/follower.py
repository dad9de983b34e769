"""What the three ways to follow a line have in common."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias

from ...domains._protocol import Value
from ..letters import Record
from ..lines.circuit import Cause
from ..tuning import ROUNDS_SHOWN

Trail: TypeAlias = tuple[Record, ...]
"""Earlier rounds that a report should show."""
Sought: TypeAlias = Literal["breaks", "owes"]
"""The field of a state that must have a cause."""


class Finding(NamedTuple):
    cause: Cause
    values: dict[str, Value]
    """Of the line's `forall` names."""
    trail: Trail = ()


class Follower(Protocol):
    names: Sequence[str]

    def step(self, letter: int, record: Record) -> bool:
        """Play a round. False if it breaks the line for no values; true if it may."""

    def find(self, sought: Sought, assumptions: Sequence[Any]) -> Iterator[Finding]:
        """With values for which no assumption is broken. They are followed in the same way."""


def extended(trail: Trail, record: Record, owing: bool) -> Trail:
    """While something is owed, the round that asked for it stays."""
    first = trail[: int(owing)]
    return (*first, *trail[len(first) :][1 - ROUNDS_SHOWN :], record)
