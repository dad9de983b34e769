"""One round on a tree of cells.

Most values are none of the round's, and the round does the same to all of them: that is its *bulk*
effect, which moves whole groups. Only the cells on which it has another effect are visited.
"""

from __future__ import annotations

import bisect
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..._logic.formula import Leaf
from ...domains import Domain
from ...domains._protocol import Value
from ..letters import Record
from ..lines.machine import Effect, Machine, State
from ..tuning import SPARE_CELLS
from .cells import (
    Cut,
    Cuts,
    Group,
    Holding,
    Keys,
    Span,
    cells,
    copied,
    drop_defaults,
    join_neighbours,
    sweep,
)
from .follower import Trail, extended
from .values import cuts_around, floor_of


class Test(NamedTuple):
    """An atom that compares a name with a slot of the row."""

    slot: int
    bit: int
    side: int
    """The name is below the slot's value if this is -1, at it if 0, and above it if 1."""


@dataclass
class Level:
    names: list[str]
    """Several if this table is for the case that they are equal."""
    domain: Domain
    """Without labels."""
    is_ordered: bool
    tests: list[Test] = field(default_factory=list)
    leaves: list[Leaf] = field(default_factory=list)
    unlike: list[int] = field(default_factory=list)
    """The earlier levels that have another value in this table."""


class Late(NamedTuple):
    """What differs from cell to cell, and is worked out only in the cells that are visited."""

    leaves: Sequence[Leaf]
    letter: Callable[[int, tuple[Value, ...]], int]
    """The whole letter, from the rest of it and the cell's data variables."""
    held: tuple[Value, ...]
    """Their first values."""
    written: Callable[[State, Effect, int, tuple[Value, ...]], tuple[Value, ...]]
    """Their values after a round with this effect and letter."""


class Table:
    """`fixed` has the bits of the atoms between names, which no round changes."""

    def __init__(
        self, machine: Machine, row: list[Any], levels: Sequence[Level], fixed: int, late: Late
    ) -> None:
        self.levels, self._machine, self._row = levels, machine, row
        self._fixed, self._late, self._depth = fixed, late, len(levels)
        unknown = [*(level.leaves for level in levels), late.leaves]
        self._effects = [
            machine.effects(leaf for leaves in unknown[known:] for leaf in leaves)
            for known in range(self._depth + 2)
        ]
        """Once so many levels are known, and in the end also the late leaves."""
        self.groups = [Group(machine.initial)]
        self.groups[0].size = 1
        self.root: Any = Holding(self.groups[0], late.held) if late.held else self.groups[0]
        for level in reversed(levels):
            self.root = Cuts([], [self.root]) if level.is_ordered else Keys({}, self.root)
        self.trails: dict[Value, Trail] = {}
        """By the value of the first name. Without names, by None."""
        self._room = SPARE_CELLS
        self._bulk: Effect | None = None
        self._after: dict[State, Group] = {}
        self._marks: list[Any] = [None] * self._depth
        """For each level, this round's bits: by value, or in an order for each region."""
        self._path: list[Value] = [None] * self._depth
        self._record: Record = (0, ())
        self._change: tuple[State, State] | None = None
        self._visited: list[Value] | None = None
        """The values of the first name for which the last round may break the line, if known."""

    def step(self, letter: int, record: Record) -> bool:
        letter |= self._fixed
        bulk = self._effects[0][letter]
        uniform = bulk is not None and not bulk.writes
        if not uniform:
            bulk = self._bulk = self._choose_bulk(letter)
        after = self._after = {}
        self._visited = []
        for group in self.groups:
            state = group.state
            if bulk is not None:
                state = state.after.get(bulk) or self._machine.step(state, bulk)
            if state.breaks:
                self._visited = None
            group.after = after.setdefault(state, group)
        if not uniform:
            self._record, self._change = record, None
            self.root = self._visit(self.root, 0, letter)
        if not self._depth and (self._change or state is not group.state):
            self._note(None, self._change or (group.state, state), record)
            self._change = None
        for group in self.groups:
            if group.after is not group:
                group.parent = group.after
                group.after.size += group.size
        self.groups, breaks, size = [], False, len(self.trails)
        for state, group in after.items():
            if group.size:
                group.state = state
                self.groups.append(group)
                size += group.size
                breaks = breaks or state.breaks is not None
        if size > self._room:
            self._sweep()
        return breaks

    def cells(self, spans: list[Span], breaking: bool) -> Iterator[tuple[State, tuple[Span, ...]]]:
        """Within a span for each level. With `breaking`, at least those just broken."""
        starts = [spans]
        if breaking and self._visited is not None and self._depth:
            starts = [[Span(value), *spans[1:]] for value in self._visited]
        for start in starts:
            yield from cells(
                self.root, start, lambda n, v: cuts_around(self.levels[n].domain, v)[0]
            )

    def _choose_bulk(self, letter: int) -> Effect | None:
        """Any would be right, and the one of the most cells is quickest. None visits them all."""
        node, row = self.root, self._row
        for number, level in enumerate(self.levels):
            if level.is_ordered:
                regions = self._marks[number] = self._regions(level)
                places = [_places(node, low, high) for low, high, _ in regions]
                widest = max(range(len(regions)), key=lambda n: len(places[n]))
                letter |= regions[widest][2]
                node = node.children[places[widest][0]]
            else:
                marks = self._marks[number] = {}
                for slot, bit, _ in level.tests:
                    marks[row[slot]] = marks.get(row[slot], 0) | bit
                node = node.default
        bulk = self._effects[self._depth][letter]
        return None if bulk is None or bulk.writes else bulk

    def _regions(self, level: Level) -> list[tuple[Cut, Cut, int]]:
        """The stretches of the order in which this round's atoms do not change, with their bits."""
        around = [cuts_around(level.domain, self._row[test.slot]) for test in level.tests]
        ends = sorted({cut for pair in around for cut in pair} - {floor_of(level.domain)})
        regions = []
        for low, high in zip([None, *ends], [*ends, None], strict=True):
            bits = 0
            for (below, above), (_, bit, side) in zip(around, level.tests, strict=True):
                over = low is not None and low >= above
                if side == over - (high is not None and high <= below):
                    bits |= bit
            regions.append((low, high, bits))
        return regions

    def _is_bulk(self, known: int, letter: int, cells: int = 0) -> bool:
        """Whether moving the groups is right for all below a node. `cells` are at stake."""
        effect = self._effects[known][letter]
        if effect is None or self._bulk is None:
            return False
        if effect is self._bulk or cells <= len(self.groups) or effect.writes:
            return effect is self._bulk
        step, after = self._machine.step, self._after
        return all(after.get(step(group.state, effect)) is group.after for group in self.groups)

    def _visit(self, node: Any, level: int, letter: int) -> Any:
        if level == self._depth:
            return self._move(node, letter)
        if type(node) is Cuts:
            self._visit_cuts(node, level, letter)
            return node
        children, marks, deeper = node.children, self._marks[level], level + 1
        others = not self._is_bulk(deeper, letter, len(children))
        if unlike := self.levels[level].unlike:
            marks = {
                v: bits for v, bits in marks.items() if all(self._path[n] != v for n in unlike)
            }
        if others:
            values = list(children | marks)
        else:
            values = [v for v, bits in marks.items() if not self._is_bulk(deeper, letter | bits)]
        for value in values:
            self._path[level] = value
            child = children.get(value) or copied(node.default)
            children[value] = self._visit(child, deeper, letter | marks.get(value, 0))
            if not level and self._change:
                if value in marks:
                    self._note(value, self._change, self._record)
                self._change = None
        if others:
            self._path[level] = None
            node.default = self._visit(node.default, deeper, letter)
        if not level and self._visited is not None:
            self._visited = None if others else values
        drop_defaults(node, values)
        return node

    def _visit_cuts(self, node: Cuts, level: int, letter: int) -> None:
        deeper, children = level + 1, node.children
        regions = [
            (low, high, bits)
            for low, high, bits in self._marks[level]
            if not self._is_bulk(deeper, letter | bits, len(_places(node, low, high)))
        ]
        for cut in (cut for low, high, _ in regions for cut in (low, high) if cut is not None):
            node.split(cut)
        visited = [_places(node, low, high) for low, high, _ in regions]
        for places, (low, high, bits) in zip(visited, regions, strict=True):
            for place in places:
                children[place] = self._visit(children[place], deeper, letter | bits)
            if not level:
                self._visited = None
                for value in {self._row[test.slot] for test in self.levels[0].tests}:
                    below, above = cuts_around(self.levels[0].domain, value)
                    if self._change and (low in (below, above) or high in (below, above)):
                        self._note(value, self._change, self._record)
                self._change = None
        for places in reversed(visited):  # Only now, or a cell could be visited twice.
            join_neighbours(node, places[0] - 1, places[-1] + 1)

    def _move(self, leaf: Any, letter: int) -> Any:
        group, held = leaf.root(), leaf.held if self._late.held else ()
        if (effect := self._effects[self._depth][letter]) is None:
            letter = self._late.letter(letter, held)
            effect = self._effects[-1][letter]
            assert effect is not None
        state = group.state.after.get(effect) or self._machine.step(group.state, effect)
        kept = self._late.written(group.state, effect, letter, held) if effect.writes else held
        target = self._after.get(state)
        if target is group.after and kept == held:
            return leaf
        if target is None:
            target = self._after[state] = Group(state)
        group.size -= 1
        target.size += 1
        self._change = group.state, state
        return Holding(target, kept) if held else target

    def _note(self, value: Value, change: tuple[State, State], record: Record) -> None:
        before, after = change
        trail = () if after.owes and not before.owes else self.trails.get(value, ())
        self.trails[value] = extended(trail, record, bool(before.owes))

    def _sweep(self) -> None:
        """It takes time for every cell, but comes only after as many have been made."""
        sweep(self.root)
        if isinstance(self.root, Keys):
            self.trails = {v: t for v, t in self.trails.items() if v in self.root.children}
        elif isinstance(self.root, Cuts):
            cuts, domain = set(self.root.cuts), self.levels[0].domain
            kept = (v for v in self.trails if not cuts.isdisjoint(cuts_around(domain, v)))
            self.trails = {value: self.trails[value] for value in kept}
        self._room = 2 * (sum(group.size for group in self.groups) + len(self.trails)) + SPARE_CELLS


def _places(node: Cuts, low: Cut, high: Cut) -> range:
    """The children that meet the stretch between two cuts."""
    last = len(node.cuts) if high is None else bisect.bisect_left(node.cuts, high)
    return range(0 if low is None else node.place(low), last + 1)
