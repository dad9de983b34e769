"""What searches report about one problem, and what the reports add up to."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

from .._base.errors import InternalError
from .._check.counterexample import Counterexample
from .._logic.formula import weight
from .._model.transducer import Transducer
from .._runtime.log import Log
from .problem import Problem


class Refutation(Protocol):
    """Enough to write out later why a size is too small."""

    def files(self, problem: Problem, size: int, log: Log) -> dict[str, str]:
        """The names and contents of a proof that another tool can check."""


@dataclass(frozen=True)
class Found:
    """A transducer that the checker has passed. It may need fewer registers than it could have."""

    transducer: Transducer


@dataclass(frozen=True)
class Chosen:
    """An engine's last word, which is the same on every run that reaches no limit."""

    transducer: Transducer


@dataclass(frozen=True)
class TooSmall:
    """No transducer has this many states, or fewer."""

    states: int
    refutation: Refutation


@dataclass(frozen=True)
class Unrealizable:
    """No transducer of any size exists: the environment's strategy has passed its checker."""


@dataclass(frozen=True)
class Realizable:
    """A transducer exists: the system's strategy has passed its checker, and was not unfolded."""


@dataclass(frozen=True)
class Explained:
    """Why there is none: the environment's strategy as JSON data, and one play of it."""

    play: Counterexample
    strategy: dict[str, Any] | None
    """None if it answers only some of a machine's choices, which the stored form cannot say."""
    used: frozenset[int] | None = None
    """If known: the indices of the transitions that its rejecting runs take."""
    every_k: bool = False
    """Whether it is checked to win against any number of registers."""


@dataclass(frozen=True)
class Effort:
    """The steps that an engine has spent on a machine of the least size: so far, or to find one."""

    steps: int


@dataclass(frozen=True)
class About:
    """A claim about another number of registers than the problem's own."""

    k: int
    claim: TooSmall | Unrealizable | Explained


GIVEN_UP = 1 << 62
"""The effort of an engine that has stopped looking for a machine."""

Finding: TypeAlias = (
    Found | Chosen | TooSmall | Unrealizable | Realizable | Explained | Effort | About
)


def length(transducer: Transducer) -> int:
    """How much there is to read. A transition counts as much as three comparisons."""
    return 3 * len(transducer.transitions) + sum(map(weight, transducer._conditions))


def by_states(transducer: Transducer) -> tuple[int, ...]:
    """Lower is better."""
    return len(transducer.states), *by_length(transducer)


def by_length(transducer: Transducer) -> tuple[int, ...]:
    moves = sum(len(rule.copies) for rule in transducer.transitions)
    return length(transducer), len(transducer.states), moves


@dataclass
class Standing:
    """All that is known about one problem."""

    best: Transducer | None = None
    """The one with the fewest states."""
    shortest: Transducer | None = None
    """Of those within `max_states`."""
    chosen: Transducer | None = None
    lower_bound: int = 1
    """The least size not yet excluded."""
    refutation: Refutation | None = None
    """Of the size just below."""
    exists: bool | None = None
    explained: Explained | None = None
    max_states: int | None = None

    def add(self, finding: Finding) -> None:
        match finding:
            case Found(transducer):
                self._decide(True)
                self.best = min(self.best or transducer, transducer, key=by_states)
                if self.max_states is None or len(transducer.states) <= self.max_states:
                    self.shortest = min(self.shortest or transducer, transducer, key=by_length)
            case Chosen(transducer):
                self.chosen = transducer
            case TooSmall(states, refutation) if states >= self.lower_bound:
                self.lower_bound, self.refutation = states + 1, refutation
            case Realizable():
                self._decide(True)
            case Unrealizable():
                self._decide(False)
            case Explained(strategy=strategy) if strategy or self.explained is None:
                self.explained = finding
        if self.best and len(self.best.states) < self.lower_bound:
            raise InternalError(f"size {len(self.best.states)} was refuted, yet has a transducer")

    def _decide(self, exists: bool) -> None:
        if self.exists not in (None, exists):
            raise InternalError("two searches contradict each other on the verdict")
        self.exists = exists
