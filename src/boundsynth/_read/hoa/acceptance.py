"""Priorities in place of any condition on the sets that a run sees infinitely often.

The automaton is universal, so it has to reject exactly when some run satisfies the condition
`bad`. A run ends up in one strongly connected component, and each is treated on its own.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from ..._base.budget import OutOfBudget
from ..._base.graph import adjacency, components
from ..._logic.bdd import Bdd
from ..._logic.cubes import Cube, cubes
from ..._logic.formula import Formula, Signal

MAX_DISJUNCTS = 10_000
"""Of a condition in one component. Each takes a copy of the component, and n Rabin pairs give
2ⁿ."""

Marks: TypeAlias = frozenset[int]
Colour: TypeAlias = frozenset[int]
"""The levels, in the diagram of the condition, of the sets that an arc belongs to."""


class Arc(NamedTuple):
    source: int
    target: int
    marks: Marks
    guard: Formula
    lines: tuple[int, ...]


Prioritised: TypeAlias = tuple[int, int, int, Arc]
"""A source, a target, a priority, and the arc that it stands for."""


class BoundedBdd(Bdd):
    """Gives up, rather than fill the memory, on diagrams of exponential size."""

    LIMIT = 1_000_000
    """Nodes, which with their tables take some hundreds of megabytes."""

    def node(self, level: int, low: int, high: int) -> int:
        if len(self.nodes) > self.LIMIT:
            raise OutOfBudget
        return super().node(level, low, high)


def prioritise(
    size: int, arcs: Sequence[Arc], bad: Formula, limit: int
) -> tuple[list[int], list[Prioritised]]:
    """An automaton in which a run has an odd largest priority just if an old one was `bad`.

    The leaves of `bad` are signals "3" and "!3": an arc in set 3, or outside it, is taken
    infinitely often. Nodes from `size` on are new, and the first list has the node that each
    copies. Raises OutOfBudget past `limit` arcs.
    """
    condition = _Condition(bad)
    result = _Result(size, limit)
    component = components(adjacency(size, ((arc.source, arc.target) for arc in arcs)))
    leaving: dict[int, list[Arc]] = defaultdict(list)
    for arc in arcs:
        leaving[component[arc.source]].append(arc)
    for own, group in leaving.items():
        inside = [arc for arc in group if component[arc.target] == own]
        priorities = condition.priorities(frozenset(arc.marks for arc in inside))
        if priorities is None:
            _guess(condition, group, inside, result)
            continue
        for arc in group:
            priority = priorities[arc.marks] if component[arc.target] == own else 0
            result.arcs.append((arc.source, arc.target, priority, arc))
    return result.originals, result.arcs


class _Condition:
    def __init__(self, bad: Formula) -> None:
        self.bdd = BoundedBdd()
        self._bad = self.bdd.of(bad)
        names = [leaf.name for leaf in self.bdd.leaves if isinstance(leaf, Signal)]
        self._sets = [(int(name.lstrip("!")), not name.startswith("!")) for name in names]
        self._colours: dict[Marks, Colour] = {}
        self._priorities: dict[frozenset[Marks], dict[Marks, int] | None] = {}

    def colour(self, marks: Marks) -> Colour:
        if marks not in self._colours:
            levels = (i for i, (s, member) in enumerate(self._sets) if (s in marks) == member)
            self._colours[marks] = frozenset(levels)
        return self._colours[marks]

    def among(self, present: Iterable[Marks]) -> int:
        """The condition on runs that, in the end, see only these marks."""
        seen = frozenset[int]().union(*map(self.colour, present))
        return self._fixed(self._bad, set(range(len(self._sets))) - seen, False)

    def priorities(self, present: frozenset[Marks]) -> dict[Marks, int] | None:
        """The least priorities that decide all runs over these marks, if there are any.

        Marks that settle the condition whatever else recurs get the top priority. Runs that
        see them finitely often are then decided in the same way, without them. This finds
        every way of writing a parity condition, and it is exact because `bad` is a diagram.
        """
        if present not in self._priorities:
            self._priorities[present] = self._peel(set(present))
        return self._priorities[present]

    def _peel(self, left: set[Marks]) -> dict[Marks, int] | None:
        layers = []
        while left:
            bad = self.among(left)
            outcome = {marks: self._fixed(bad, self.colour(marks), True) for marks in left}
            layer = {marks: value for marks, value in outcome.items() if value < 2}
            if not layer:
                return None
            layers.append(layer)
            left -= layer.keys()
        priorities = {}
        priority = 0
        for layer in reversed(layers):
            # A layer has one outcome: that of a run which sees all of it.
            priority += priority % 2 != next(iter(layer.values()))
            priorities.update(dict.fromkeys(layer, priority))
        return priorities

    def _fixed(self, f: int, levels: Iterable[int], value: bool) -> int:
        for level in sorted(levels):
            f = self.bdd.restrict(f, level, value)
        return f


class _Result:
    def __init__(self, size: int, limit: int) -> None:
        self.originals: list[int] = []
        self.arcs: list[Prioritised] = []
        self._size = size
        self._limit = limit

    def copy(self, node: int) -> int:
        if len(self.arcs) > self._limit:
            raise OutOfBudget
        self.originals.append(node)
        return self._size + len(self.originals) - 1


class _Trap(NamedTuple):
    """Strongly connected arcs. A run that stays on them and keeps meeting each goal is bad."""

    arcs: list[Arc]
    goals: list[int]


def _guess(condition: _Condition, leaving: list[Arc], inside: list[Arc], result: _Result) -> None:
    """Watch each disjunct of the condition with a counter over its Inf sets."""
    bad = condition.among({arc.marks for arc in inside})
    disjuncts = cubes(condition.bdd, bad, MAX_DISJUNCTS)
    found = [traps for cube in disjuncts if (traps := _traps(condition, inside, cube))]
    if len(found) == 1:
        _count_in_place(condition, leaving, found[0], result)
        return
    result.arcs.extend((arc.source, arc.target, 0, arc) for arc in leaving)
    for traps in found:
        for trap in traps:
            _count_in_copy(condition, trap, result)


def _traps(condition: _Condition, inside: Sequence[Arc], disjunct: Cube) -> list[_Trap]:
    """Where a run can end up if it satisfies the disjunct."""
    avoided = {level for level, infinitely in disjunct if not infinitely}
    wanted = [level for level, infinitely in disjunct if infinitely]
    allowed = [arc for arc in inside if avoided.isdisjoint(condition.colour(arc.marks))]
    index: dict[int, int] = defaultdict(lambda: len(index))
    pairs = [(index[arc.source], index[arc.target]) for arc in allowed]
    component = components(adjacency(len(index), pairs))
    parts: dict[int, list[Arc]] = defaultdict(list)
    for arc, (source, target) in zip(allowed, pairs, strict=True):
        if component[source] == component[target]:
            parts[component[source]].append(arc)
    traps = []
    for part in parts.values():
        colours = {condition.colour(arc.marks) for arc in part}
        if all(any(level in colour for colour in colours) for level in wanted):
            goals = [level for level in wanted if not all(level in c for c in colours)]
            traps.append(_Trap(part, goals))
    return traps


def _advance(goals: Sequence[int], met: int, colour: Colour) -> tuple[int, int]:
    """The counter after an arc, and the priority: 1 each time that the last goal is met."""
    while met < len(goals) and goals[met] in colour:
        met += 1
    return (0, 1) if met == len(goals) else (met, 0)


def _count_in_place(
    condition: _Condition, leaving: Sequence[Arc], traps: Sequence[_Trap], result: _Result
) -> None:
    """One disjunct needs no guess: priority 2 on every arc outside its traps says Fin."""
    goals = {id(arc): trap.goals for trap in traps for arc in trap.arcs}
    successors = _by_source(leaving)
    nodes = {(node, 0): node for node in successors}
    pending = list(nodes)
    for node, met in pending:
        for arc in successors[node]:
            count, priority = 0, 2 if arc.target in successors else 0
            if id(arc) in goals:
                count, priority = _advance(goals[id(arc)], met, condition.colour(arc.marks))
            if count and (arc.target, count) not in nodes:
                nodes[arc.target, count] = result.copy(arc.target)
                pending.append((arc.target, count))
            target = nodes[arc.target, count] if count else arc.target
            result.arcs.append((nodes[node, met], target, priority, arc))


def _count_in_copy(condition: _Condition, trap: _Trap, result: _Result) -> None:
    """A run may move to a copy of the trap, where it ends if the real one leaves the trap."""
    successors = _by_source(trap.arcs)
    nodes: dict[tuple[int, int], int] = {}
    pending = []

    def follow(source: int, met: int, arc: Arc) -> None:
        count, priority = _advance(trap.goals, met, condition.colour(arc.marks))
        if (arc.target, count) not in nodes:
            nodes[arc.target, count] = result.copy(arc.target)
            pending.append((arc.target, count))
        result.arcs.append((source, nodes[arc.target, count], priority, arc))

    for arc in trap.arcs:
        # A bad run meets the first goal again and again, so it loses nothing by waiting for it.
        if not trap.goals or trap.goals[0] in condition.colour(arc.marks):
            follow(arc.source, 0, arc)
    for node, met in pending:
        for arc in successors[node]:
            follow(nodes[node, met], met, arc)


def _by_source(arcs: Iterable[Arc]) -> Mapping[int, list[Arc]]:
    successors: dict[int, list[Arc]] = {}
    for arc in arcs:
        successors.setdefault(arc.source, []).append(arc)
    return successors
