"""Parity games, solved by Zielonka's (1998) algorithm."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

SYSTEM, ENVIRONMENT = 0, 1
"""A player wins if the largest priority seen infinitely often has that player's parity."""


@dataclass
class Arena:
    """Every node needs a successor."""

    owner: list[int] = field(default_factory=list)
    priority: list[int] = field(default_factory=list)
    successors: list[tuple[int, ...]] = field(default_factory=list)

    def add(self, owner: int, priority: int, successors: Iterable[int]) -> int:
        self.owner.append(owner)
        self.priority.append(priority)
        self.successors.append(tuple(successors))
        return len(self.owner) - 1


@dataclass(frozen=True)
class Solution:
    winner: list[int]
    choice: list[int]
    """A winning successor for each node that its owner wins."""


def solve(arena: Arena) -> Solution:
    owner, priority, successors = arena.owner, arena.priority, arena.successors
    predecessors: list[list[int]] = [[] for _ in owner]
    for node, targets in enumerate(successors):
        for target in targets:
            predecessors[target].append(node)
    choice = [targets[0] for targets in successors]

    def attract(player: int, goal: Iterable[int], within: set[int]) -> set[int]:
        queue = sorted(goal)
        region = set(queue)
        escapes: dict[int, int] = {}
        for target in queue:
            for node in predecessors[target]:
                if node in region or node not in within:
                    continue
                if owner[node] == player:
                    choice[node] = target
                else:
                    left = escapes.get(node) or sum(s in within for s in successors[node])
                    escapes[node] = left - 1
                    if left > 1:
                        continue
                region.add(node)
                queue.append(node)
        return region

    def regions(nodes: set[int]) -> tuple[set[int], set[int]]:
        won: tuple[set[int], set[int]] = (set(), set())
        while nodes:
            present = {priority[node] for node in nodes}
            player = max(present) % 2
            rival = max((p for p in present if p % 2 != player), default=-1)
            best = [node for node in nodes if priority[node] > rival]
            lost = regions(nodes - attract(player, best, nodes))[1 - player]
            if not lost:
                for node in best:
                    if owner[node] == player:
                        choice[node] = next(s for s in successors[node] if s in nodes)
                won[player].update(nodes)
                break
            lost = attract(1 - player, lost, nodes)
            won[1 - player].update(lost)
            nodes = nodes - lost
        return won

    _, lost = regions(set(range(len(owner))))
    return Solution([int(node in lost) for node in range(len(owner))], choice)
