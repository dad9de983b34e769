"""A tree with a level for each `forall` name, whose leaves say what state those values are in."""

from __future__ import annotations

import bisect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

from ...domains._protocol import Value
from ..lines.machine import State

Cut: TypeAlias = Any
"""A place between the values of an order. Cuts compare as the places do."""


class Group:
    """All the cells that are in one state, so that a round can move them together.

    Groups that reach the same state are joined as in union–find. Only a root's fields count.
    """

    __slots__ = ("after", "parent", "size", "state")

    def __init__(self, state: State) -> None:
        self.state = state
        self.size = 0
        self.parent: Group | None = None
        self.after = self
        """During a round, the root that its cells will have when the round is over."""

    def root(self) -> Group:
        group = self
        while group.parent is not None:
            group = group.parent
        if self.parent is not None:
            self.parent = group
        return group


@dataclass(slots=True, eq=False)
class Holding:
    """A leaf of a line with data variables."""

    group: Group
    held: tuple[Value, ...]

    def root(self) -> Group:
        return self.group.root()


@dataclass(slots=True, eq=False)
class Keys:
    """A name that is compared by equality alone."""

    children: dict[Value, Node]
    default: Node


@dataclass(slots=True, eq=False)
class Cuts:
    """A name in a linear order. Child i has the values from cut i - 1 to cut i: at least one."""

    cuts: list[Cut]
    children: list[Node]

    def place(self, cut: Cut) -> int:
        """The child that has the values just above a cut."""
        return bisect.bisect_right(self.cuts, cut)

    def split(self, cut: Cut) -> None:
        place = self.place(cut)
        if not place or self.cuts[place - 1] != cut:
            self.cuts.insert(place, cut)
            self.children.insert(place, copied(self.children[place]))


Node: TypeAlias = Group | Holding | Keys | Cuts


def copied(node: Node) -> Node:
    if isinstance(node, Keys):
        return Keys({v: copied(child) for v, child in node.children.items()}, copied(node.default))
    if isinstance(node, Cuts):
        return Cuts([*node.cuts], list(map(copied, node.children)))
    node.root().size += 1
    return node


def release(node: Node) -> None:
    """Its cells leave their groups."""
    if isinstance(node, Keys):
        for child in (node.default, *node.children.values()):
            release(child)
    elif isinstance(node, Cuts):
        for child in node.children:
            release(child)
    else:
        node.root().size -= 1


def alike(a: Any, b: Any) -> bool:
    """Whether two nodes of one level will say the same once the round is over."""
    if type(a) is Keys:
        ours, theirs = a.children, b.children
        return (
            len(ours) == len(theirs)
            and alike(a.default, b.default)
            and all(v in theirs and alike(child, theirs[v]) for v, child in ours.items())
        )
    if type(a) is Cuts:
        return a.cuts == b.cuts and all(map(alike, a.children, b.children))
    return a.root().after is b.root().after and (type(a) is Group or a.held == b.held)


def drop_defaults(node: Keys, values: list[Value]) -> None:
    for value in values:
        if alike(node.children[value], node.default):
            release(node.children.pop(value))


def join_neighbours(node: Cuts, first: int, last: int) -> None:
    """Among the children from `first` to `last`."""
    first, last = max(first, 0), min(last, len(node.cuts))
    cuts, children = [], [node.children[first]]
    for place in range(first, last):
        if alike(children[-1], child := node.children[place + 1]):
            release(child)
        else:
            cuts.append(node.cuts[place])
            children.append(child)
    node.cuts[first:last], node.children[first : last + 1] = cuts, children


def sweep(node: Node) -> None:
    """Forget every value that no longer differs from the default, or from its neighbour."""
    if isinstance(node, Keys):
        for child in (node.default, *node.children.values()):
            sweep(child)
        drop_defaults(node, list(node.children))
        node.children = dict(node.children)  # A dictionary never shrinks by itself.
    elif isinstance(node, Cuts):
        for child in node.children:
            sweep(child)
        join_neighbours(node, 0, len(node.cuts))


@dataclass(frozen=True)
class Span:
    """Some values of one name: just `point`, or all between two cuts that are not excluded."""

    point: Value = None
    low: Cut = None
    high: Cut = None
    excluded: tuple[dict[Value, Node], ...] = ()


def cells(
    node: Node, spans: list[Span], below: Callable[[int, Value], Cut], level: int = 0
) -> Iterator[tuple[State, tuple[Span, ...]]]:
    """The leaves that meet a span of each level, each with what is left of the spans.

    `below` gives the cut just below a value of a level.
    """
    if isinstance(node, Group | Holding):
        yield node.root().state, ()
        return
    for child, narrowed in _branches(node, spans[level], lambda value: below(level, value)):
        for state, rest in cells(child, spans, below, level + 1):
            yield state, (narrowed, *rest)


def _branches(
    node: Keys | Cuts, span: Span, below: Callable[[Value], Cut]
) -> Iterator[tuple[Node, Span]]:
    low, high = span.low, span.high
    if isinstance(node, Keys):
        if span.point is not None:
            yield node.children.get(span.point, node.default), span
            return
        yield node.default, Span(None, low, high, (*span.excluded, node.children))
        for value, child in node.children.items():
            inside = (low is None or low <= below(value)) and (high is None or below(value) < high)
            if inside and not any(value in others for others in span.excluded):
                yield child, Span(value)
    elif span.point is not None:
        yield node.children[node.place(below(span.point))], span
    else:
        first = 0 if low is None else node.place(low)
        last = len(node.cuts) if high is None else bisect.bisect_left(node.cuts, high)
        for place in range(first, last + 1):
            start = low if place == first else node.cuts[place - 1]
            end = high if place == last else node.cuts[place]
            yield node.children[place], Span(None, start, end, span.excluded)
