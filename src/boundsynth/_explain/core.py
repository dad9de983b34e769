"""An unrealizable core: requirements that cannot be met together, with none to spare."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

from .._model.specification import Specification
from .games import Games, Lost, Won
from .requirements import Requirement, Requirements

_GRAINS: tuple[Callable[[Requirement], Hashable], ...] = (
    lambda requirement: requirement.lines[0],
    lambda requirement: requirement.statement,
    lambda requirement: requirement,
)
"""Whole lines go first, so that no line is spare either where several formulas share one."""


@dataclass(frozen=True)
class Conflict:
    members: tuple[Requirement, ...]
    spec: Specification
    """What they make of the specification."""
    lost: Lost


class Shrinking:
    """`conflict` is always proved. While the constants stay, fewer members are never harder."""

    def __init__(self, requirements: Requirements, k: int, lost: Lost, games: Games) -> None:
        self._requirements, self._k, self._games = requirements, k, games
        self.conflict = Conflict(tuple(requirements.every), requirements.spec, lost)
        self._won: list[frozenset[Requirement]] = []
        self._unknown: set[frozenset[Requirement]] = set()

    def minimise(self) -> bool:
        """Whether the rest is proved realizable without any one member."""
        self._keep_used()
        proved = True
        for grain in _GRAINS:
            size = len(self.conflict.members)
            settled = self._sweep(grain)
            if not settled and len(self.conflict.members) < size:
                settled = self._sweep(grain)  # What was too hard may not be any more.
            proved &= settled
        return proved

    def _keep_used(self) -> None:
        """Try the requirements that the environment's strategy needs, alone."""
        while (used := self.conflict.lost.used) is not None:
            members, transitions = self.conflict.members, self.conflict.spec.transitions
            needed = self._requirements.behind(transitions[index] for index in used)
            lines = {requirement.lines[0] for requirement in needed}
            fewer = [member for member in members if member.lines[0] in lines]
            if len(fewer) == len(members) or not self._is_lost(fewer):
                return

    def _sweep(self, grain: Callable[[Requirement], Hashable]) -> bool:
        """Leave out blocks, which grow while that works and shrink where it does not."""
        open_groups = list(dict.fromkeys(map(grain, self.conflict.members)))
        size = max(len(open_groups) // 2, 1)
        settled = True
        while open_groups:
            if self._games.is_spent and not self._won:  # Nothing more can be settled.
                return False
            block = set(open_groups[-size:])
            lost = self._is_lost([m for m in self.conflict.members if grain(m) not in block])
            if lost:
                self._keep_used()
                left = set(map(grain, self.conflict.members))
                open_groups = [group for group in open_groups if group in left]
                size = max(min(2 * size, len(open_groups) // 2), 1)
            elif len(block) > 1:
                size = len(block) // 2
            else:
                settled &= lost is not None
                open_groups.pop()
        return settled

    def _is_lost(self, members: Sequence[Requirement]) -> bool | None:
        """If so, they become the conflict."""
        chosen = frozenset(members)
        if any(chosen <= won for won in self._won):
            return False
        if chosen in self._unknown or self._games.is_spent:
            return None
        spec = self._requirements.only(members)
        outcome = self._games.outcome(spec, self._k)
        if isinstance(outcome, Lost):
            self.conflict = Conflict(tuple(members), spec, outcome)
        elif outcome:
            self._won.append(chosen)
        else:
            self._unknown.add(chosen)
        return isinstance(outcome, Lost) if outcome else None

    def minimise_with_own_constants(self) -> bool:
        """Deleting a line also deletes its constants, and a transducer may have needed those."""
        requirements, members = self._requirements, self.conflict.members
        for member in reversed(members):
            rest = tuple(other for other in members if other is not member)
            if spec := requirements.with_own_constants(rest):
                outcome = self._games.outcome(spec, self._k)
                if isinstance(outcome, Lost):
                    self.conflict = Conflict(rest, spec, outcome)
                    return self.minimise_with_own_constants()
                if not isinstance(outcome, Won):
                    return False
        return True
