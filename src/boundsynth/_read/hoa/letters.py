"""Sets of letters, as truth tables or as decision diagrams. Both have `&`, `|`, `^` and `==`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from operator import and_, or_
from typing import Any, Protocol

from ..._base.budget import OutOfBudget

MAX_NODES = 1_000_000
"""For the labels of one state. A bad order of the propositions makes them exponential."""
_CROWDED = MAX_NODES // 4
"""Nodes left by earlier states at which a store counts as full, so that the next state has room."""
_MOST_TABULATED = 14
"""With at most this many propositions, bits of an integer are quicker than a diagram."""


class Letters(Protocol):
    nothing: Any
    everything: Any
    columns: dict[str, Any]
    """For each proposition that has been asked for, the letters in which it is true."""

    def column(self, name: str, /) -> Any: ...
    def all_of(self, sets: Iterable[Any], /) -> Any: ...
    def any_of(self, sets: Iterable[Any], /) -> Any: ...
    def crowded(self) -> bool:
        """Whether it is time to start afresh, so that the limit is each state's own."""


def letters_over(propositions: Sequence[str]) -> Letters:
    return (
        _Tables(propositions) if len(propositions) <= _MOST_TABULATED else _Diagrams(propositions)
    )


class _Tables:
    """Bit n stands for the letter that has proposition i true if bit i of n is set."""

    def __init__(self, propositions: Sequence[str]) -> None:
        self.nothing, self.everything = 0, (1 << (1 << len(propositions))) - 1
        self.columns = {
            name: self.everything // ((1 << (1 << i)) + 1) << (1 << i)
            for i, name in enumerate(propositions)
        }

    def column(self, name: str) -> int:
        return self.columns[name]

    def all_of(self, sets: Iterable[int]) -> int:
        return reduce(and_, sets, self.everything)

    def any_of(self, sets: Iterable[int]) -> int:
        return reduce(or_, sets, 0)

    def crowded(self) -> bool:
        return False


class _Diagrams:
    """Propositions are ordered as they are met, so those that stand together stay together."""

    def __init__(self, propositions: Sequence[str]) -> None:
        from ..._logic.diagrams import Space

        self._space = Space(propositions)
        self.nothing, self.everything = self._space.false, self._space.true
        self.columns: dict[str, Any] = {}

    def column(self, name: str) -> Any:
        if name not in self.columns:
            self.columns[name] = self._space.variables[len(self.columns)]
        return self.columns[name]

    def all_of(self, sets: Iterable[Any]) -> Any:
        return self._fold(and_, [*sets], self.everything)

    def any_of(self, sets: Iterable[Any]) -> Any:
        return self._fold(or_, [*sets], self.nothing)

    def _fold(self, join: Any, sets: list[Any], result: Any) -> Any:
        # From the last, since a writer lists a cube's literals from the top of the order.
        for part in reversed(sets):
            result = join(part, result)
            if self._space.manager.approx_num_inner_nodes() > MAX_NODES:
                raise OutOfBudget
        return result

    def crowded(self) -> bool:
        return self._space.manager.approx_num_inner_nodes() > _CROWDED
