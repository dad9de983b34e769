"""Merging the states of a machine or an automaton, whatever its states are made of.

States are numbered from 0. Each is given a *leader*: the first state of those that it merges with.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeAlias, TypeVar

from .budget import OutOfBudget

State = TypeVar("State")
Join: TypeAlias = Callable[[State, State], tuple[State, Iterable[tuple[int, int]]] | None]
"""One state that does the work of two, and the pairs of successors that must then merge as well.
None if the two disagree. It may raise OutOfBudget."""


def bisimilar(count: int, behaviour: Callable[[int, Sequence[int]], Hashable]) -> list[int]:
    """The leaders under bisimilarity, by Moore's (1956) refinement of a partition.

    `behaviour` is what a state does, with each successor replaced by its leader so far.
    """
    leaders, blocks = [0] * count, 1
    while blocks < count:
        first: dict[Hashable, int] = {}
        leaders = [first.setdefault((leaders[q], behaviour(q, leaders)), q) for q in range(count)]
        if len(first) == blocks:
            break
        blocks = len(first)
    return leaders


def merged_greedily(
    states: Sequence[State], join: Join[State], alike: Sequence[int] | None = None
) -> tuple[list[State], list[int]]:
    """The states, with each leader doing the work of its followers, and the leaders.

    Each state joins the first earlier one that it can, as in RPNI (Oncina and García, 1992).
    `alike` has a bit mask for each state of those that are worth trying. Once `join` is out of
    budget, the remaining states stay as they are.
    """
    merged, parents = list(states), list(range(len(states)))

    def leader(state: int) -> int:
        while parents[state] != state:
            state = parents[state]
        return state

    def merge(first: int, second: int) -> None:
        """Merge two states and all that this entails, or else change nothing."""
        pairs = [(first, second)]
        undo: list[tuple[int, int, State]] = []
        try:
            for pair in pairs:
                kept, gone = sorted(map(leader, pair))
                if kept != gone:
                    if (joined := join(merged[kept], merged[gone])) is None:
                        return
                    undo.append((kept, gone, merged[kept]))
                    merged[kept], parents[gone] = joined[0], kept
                    pairs += joined[1]
            undo.clear()
        finally:
            for kept, gone, before in reversed(undo):
                merged[kept], parents[gone] = before, gone

    earlier = 0
    with contextlib.suppress(OutOfBudget):
        for state in range(len(states)):
            candidates = earlier if alike is None else earlier & alike[state]
            while candidates and parents[state] == state:
                other = (candidates & -candidates).bit_length() - 1
                candidates ^= 1 << other
                if parents[other] == other:
                    merge(other, state)
            earlier |= (parents[state] == state) << state
    return merged, [leader(state) for state in range(len(states))]
