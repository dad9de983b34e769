"""Plain graph algorithms on numbered nodes."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Generic, TypeVar

Item = TypeVar("Item", bound=Hashable)


class Numbering(Generic[Item]):
    """Numbers things from 0 as they are first seen."""

    def __init__(self) -> None:
        self.items: list[Item] = []
        self._numbers: dict[Item, int] = {}

    def __call__(self, item: Item) -> int:
        number = self._numbers.get(item)
        if number is None:
            number = self._numbers[item] = len(self.items)
            self.items.append(item)
        return number

    def __len__(self) -> int:
        return len(self.items)


def components(successors: Sequence[Iterable[int]]) -> list[int]:
    """Each node's strongly connected component (Tarjan, 1972).

    Components are numbered from 0, and no edge leads to a higher number.
    """
    size = len(successors)
    component = [-1] * size
    order = [0] * size
    low = [0] * size
    open_nodes: list[int] = []
    visited = found = 0
    for root in range(size):
        if order[root]:
            continue
        visited += 1
        order[root] = low[root] = visited
        open_nodes.append(root)
        path = [(root, iter(successors[root]))]
        while path:
            node, rest = path[-1]
            for child in rest:
                if not order[child]:
                    visited += 1
                    order[child] = low[child] = visited
                    open_nodes.append(child)
                    path.append((child, iter(successors[child])))
                    break
                if component[child] < 0 and order[child] < low[node]:
                    low[node] = order[child]
            else:
                path.pop()
                if low[node] == order[node]:
                    while component[node] < 0:
                        component[open_nodes.pop()] = found
                    found += 1
                elif low[node] < low[path[-1][0]]:
                    low[path[-1][0]] = low[node]
    return component


def adjacency(size: int, edges: Iterable[tuple[int, int]]) -> list[list[int]]:
    """The successor lists of a graph given by its edges."""
    successors: list[list[int]] = [[] for _ in range(size)]
    for source, target in edges:
        successors[source].append(target)
    return successors


def reachable(successors: Sequence[Iterable[int]], roots: Iterable[int]) -> set[int]:
    """The nodes that some path from a root reaches, the roots included."""
    seen = set(roots)
    pending = list(seen)
    while pending:
        for child in successors[pending.pop()]:
            if child not in seen:
                seen.add(child)
                pending.append(child)
    return seen


def on_odd_cycles(size: int, edges: Sequence[tuple[int, int, int]]) -> list[int]:
    """The indices of the edges that lie on a closed walk whose largest priority is odd.

    An edge is a source, a target and a priority. For the even ones, add 1 to each priority.
    """
    found: list[int] = []
    left = dict(enumerate(edges))
    while left:
        part = components(adjacency(size, (edge[:2] for edge in left.values())))
        inside = {n: (part[s], p) for n, (s, t, p) in left.items() if part[s] == part[t]}
        tops: dict[int, list[int]] = {}
        for own, priority in inside.values():
            top = tops.setdefault(own, [-1, -1])
            top[priority % 2] = max(top[priority % 2], priority)
        left = {}
        for index, (own, priority) in inside.items():
            even, odd = tops[own]
            if odd > even:
                found.append(index)
            elif priority <= odd:  # An edge above every odd priority is on no such walk.
                left[index] = edges[index]
    return sorted(found)


def ranks(size: int, edges: Sequence[tuple[int, int, bool]]) -> list[int] | None:
    """The least ranks that never fall along an edge and rise along a marked one.

    This is the annotation of Schewe and Finkbeiner. None if a marked edge lies on a cycle.
    """
    component = components(adjacency(size, ((s, t) for s, t, _ in edges)))
    rank = [0] * size
    for source, target, marked in sorted(edges, key=lambda edge: -component[edge[0]]):
        before, after = component[source], component[target]
        if before != after:
            rank[after] = max(rank[after], rank[before] + marked)
        elif marked:
            return None
    return [rank[c] for c in component]


def shortest_path(successors: Sequence[Iterable[int]], start: int, goal: int) -> list[int]:
    """The nodes of a shortest path, both ends included. There must be one."""
    parent = {start: start}
    queue = [start]
    for node in queue:
        if node == goal:
            break
        for child in successors[node]:
            if child not in parent:
                parent[child] = node
                queue.append(child)
    path = [goal]
    while path[-1] != start:
        path.append(parent[path[-1]])
    return path[::-1]
