"""Better orders of variables, by sifting (Rudell, 1993). No answer depends on the order.

OxiDD can exchange levels, but clears its cache each time. So the diagrams that matter are copied
to a manager with a tiny cache, and the order that is found there is set once.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from oxidd.bcdd import BCDDManager

from .diagrams import Diagram, Space, new_manager, nodes_of

_GROWTH = 1.15
_SMALL = 1500
_NODES_PER_SWAP = 10
"""An exchange of levels costs about as much as an operation spends on so many nodes."""


class Sifter:
    """Reorders once diagrams have doubled, and the work on them has cost as much as that will."""

    def __init__(self, space: Space, lasting: Sequence[Diagram] = ()) -> None:
        self.space, self._lasting = space, lasting
        self._size, self._work = max(_SMALL, sum(f.node_count() for f in lasting) // 2), 0

    def watch(self, f: Diagram, *others: Diagram) -> None:
        """`f` is the largest diagram of a step."""
        size, variables = f.node_count(), len(self.space.variables)
        self._work += size
        if size > self._size and self._work + 20 * size > _NODES_PER_SWAP * variables**2 // 4:
            sift(self.space, [f, *others, *self._lasting])
            self._size, self._work = max(2 * f.node_count(), size, _SMALL), 0


def sift(space: Space, diagrams: Sequence[Diagram]) -> None:
    """Move each variable, the busiest first, to where these diagrams are smallest."""
    nodes = list(nodes_of(diagrams))
    load = Counter(variable for _, variable, _, _ in nodes)
    used = sorted(load, key=space.manager.var_to_level)
    number = {variable: i for i, variable in enumerate(used)}
    scratch = new_manager(8 * len(nodes) + 100_000, cache=16)
    scratch.add_vars(len(used))
    copies = {space.true: scratch.true(), space.false: scratch.false()}
    for node, variable, high, low in nodes:
        copies[node] = scratch.var(number[variable]).ite(copies[high], copies[low])
    kept = [copies[f] for f in diagrams]
    del copies, nodes
    scratch.gc()
    order = list(range(len(used)))
    for variable, _ in load.most_common():
        _settle(scratch, order, order.index(number[variable]))
    del kept
    space.manager.gc()
    space.manager.set_var_order([used[i] for i in order])


def _settle(manager: BCDDManager, order: list[int], level: int) -> None:
    least, best = manager.num_inner_nodes(), level
    home = level
    for step in (1, -1):
        while 0 <= level + step < len(order):
            order[level], order[level + step] = order[level + step], order[level]
            manager.set_var_order(order)
            level += step
            size = manager.num_inner_nodes()
            if size < least:
                least, best = size, level
            if size > _GROWTH * least:
                break
        goal = home if step == 1 else best
        order.insert(goal, order.pop(level))
        manager.set_var_order(order)
        level = goal
