"""Whether every play of a strategy has a rejecting run.

Against a transducer a play is a prefix and a loop. A prefix matters only by the configurations that
it reaches, and a loop by the relation that it makes between them. Both are finitely many, and only
the least need a look (Abdulla and others, CAV 2010). Nothing is determinised, and no game solved.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from ..._base.budget import Budget
from ..._base.graph import components, reachable
from .. import tuning
from .following import FAILED, Following
from .rounds import Round, members

Relation: TypeAlias = tuple[tuple[int, int], ...]
"""For each configuration: where it leads, and where it does by way of a rejecting arc."""

_FAILED = 1 << FAILED


def _is_new(least: list[int], mask: int) -> bool:
    """Add a mask to an antichain, unless it is around one of them."""
    if any(not other & ~mask for other in least):
        return False
    least[:] = [*(other for other in least if mask & ~other), mask]
    return True


class Plays:
    def __init__(
        self, following: Following, rounds: Sequence[Sequence[Round]], budget: Budget
    ) -> None:
        self._following, self._rounds, self._budget = following, rounds, budget
        self._prefixes: list[list[int]] = [[] for _ in rounds]
        """For each state, the least sets of configurations in which none has failed."""

    def are_rejected(self) -> bool:
        return self._follow_prefixes() and all(self._loops(*each) for each in self._heads())

    def _follow_prefixes(self) -> bool:
        """False if the strategy stops before a run has failed, or if all runs end."""
        start = sum(1 << number for number in self._following.initial)
        pending = [] if start & _FAILED else [(0, 0, start)]
        while pending:
            _, state, reached = heapq.heappop(pending)
            if not reached or not self._rounds[state]:
                return False
            self._budget.spend(1 + len(self._prefixes[state]) // tuning.SETS_PER_STEP)
            for step in self._rounds[state] if _is_new(self._prefixes[state], reached) else ():
                if not (after := step.image(reached)[0]) & _FAILED:
                    heapq.heappush(pending, (after.bit_count(), step.target, after))
        return True

    def _heads(self) -> Iterator[tuple[int, set[int]]]:
        """States with parts of the graph, so that each loop lies in a part and passes its state."""
        pending = [[state for state, prefixes in enumerate(self._prefixes) if prefixes]]
        while pending:
            local = {state: n for n, state in enumerate(pending.pop())}
            successors = [
                {local[r.target] for r in self._rounds[state] if r.target in local}
                for state in local
            ]
            parts: dict[int, list[int]] = {}
            for state, part in zip(local, components(successors), strict=True):
                parts.setdefault(part, []).append(state)
            entering = [0] * len(local)
            for node in (node for targets in successors for node in targets):
                entering[node] += 1
            for states in parts.values():
                head = max(states, key=lambda s: entering[local[s]] * len(successors[local[s]]))
                if len(states) > 1 or local[head] in successors[local[head]]:
                    yield head, set(states)
                    pending.append([state for state in states if state != head])

    def _loops(self, head: int, inside: set[int]) -> bool:
        prefixes = self._prefixes[head]
        count = len(self._following.configurations[head])
        width = max(len(self._following.configurations[state]) for state in inside)
        everywhere = (1 << width) - 1
        least: dict[int, list[int]] = {state: [] for state in inside}
        pending: list[tuple[int, int, int, Relation]] = []

        def extend(state: int, relation: Relation) -> None:
            for step in (r for r in self._rounds[state] if r.target in inside):
                self._budget.spend(count + len(least[step.target]) // tuning.SETS_PER_STEP)
                rows, packed, failing = [], 0, 0
                for number, (reached, marked) in enumerate(relation):
                    if reached and not reached & _FAILED:
                        reached, newly = step.image(reached)
                        marked = newly | step.image(marked)[0]
                    if reached & _FAILED:  # Nothing is worse.
                        reached, marked, failing = everywhere, everywhere, failing | 1 << number
                    rows.append((reached, marked))
                    packed = (packed << width | reached) << width | marked
                going_on = any(not prefix & failing for prefix in prefixes)
                if going_on and _is_new(least[step.target], packed):
                    heapq.heappush(pending, (packed.bit_count(), step.target, packed, tuple(rows)))

        extend(head, tuple((1 << number, 0) for number in range(count)))
        while pending:
            _, state, packed, relation = heapq.heappop(pending)
            if packed in least[state]:
                if state == head and not self._rejects(head, relation):
                    return False
                extend(state, relation)
        return True

    def _rejects(self, head: int, loop: Relation) -> bool:
        """Whether the loop, after each prefix, leads to a failure or around a rejecting cycle."""
        onwards = [[FAILED] if reached & _FAILED else list(members(reached)) for reached, _ in loop]
        part = components(onwards)
        goals = [FAILED] + [
            number
            for number, (reached, marked) in enumerate(loop)
            if not reached & _FAILED and any(part[m] == part[number] for m in members(marked))
        ]
        before: list[list[int]] = [[] for _ in loop]
        for number, targets in enumerate(onwards):
            for target in (*targets, *self._following.guesses.get((head, number), ())):
                before[target].append(number)
        rejecting = sum(1 << number for number in reachable(before, goals))
        return all(prefix & rejecting for prefix in self._prefixes[head])
