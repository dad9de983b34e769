"""What a strategy allows at one position, given how far its tours have come."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from ..._logic.diagrams import Diagram, meet
from .arena import Arena, Player
from .zielonka import Attractor, Layer, Strategy, Tour

Progress: TypeAlias = tuple[tuple[Tour, int], ...]
"""The subgoal of each tour that the play is in, unless it is the first."""


class Option(NamedTuple):
    letters: Diagram
    goal: Diagram
    progress: Progress


class Guide:
    """A `point` is the cube of one position."""

    def __init__(self, arena: Arena, player: Player, strategy: Strategy) -> None:
        self.player, self.strategy = player, strategy
        self._memory = arena.space.cube(bit.variable for bit in arena.bits)
        self.region = _region(strategy, arena)

    def skipping(self, point: Diagram, progress: Progress) -> Progress:
        """Pass over the subgoals that every move from a position finishes."""
        for tour in self.strategy:
            if isinstance(tour, Tour) and (moves := tour.moves & point).satisfiable():
                current, count = dict(progress).get(tour, 0), len(tour.subgoals)
                turns = (step % count for step in range(current, current + count))
                undone = (i for i in turns if not moves.imp(tour.subgoals[i].target.moves).valid())
                number = next(undone, 0)
                return progress if number == current else ((tour, number),) if number else ()
        return progress

    def options(self, point: Diagram, progress: Progress, ending: Diagram) -> list[Option]:
        """The layers up to the first with which the player can force one of them."""
        options: dict[object, list[Option]] = {}
        allowed = ending
        for part, layer, kept in _layers(self.strategy, dict(progress), ()):
            letters = meet(layer.moves, point, self._memory)
            if letters.satisfiable():
                options[part] = [Option(letters, layer.goal, kept)]
                if isinstance(part, Tour):
                    options[part] = self._onwards(part, progress, options[part][0], point)
                allowed |= letters
                if self.player.forces(allowed).valid():
                    return [option for found in options.values() for option in found]
        raise AssertionError("a winning strategy has no move")

    def _onwards(self, tour: Tour, old: Progress, done: Option, point: Diagram) -> list[Option]:
        """A move that finishes a subgoal may finish the following ones too."""
        current, count = dict(old).get(tour, 0), len(tour.subgoals)
        letters, options = done.letters, []
        for i in (step % count for step in range(current + 1, current + count)):
            further = letters & meet(tour.subgoals[i].target.moves, point, self._memory)
            if further != letters:
                progress = (*done.progress, (tour, i)) if i else done.progress
                options.append(Option(letters & ~further, done.goal, progress))
            letters = further
            if not letters.satisfiable():
                return options[::-1]
        return [done._replace(letters=letters), *options[::-1]]


def _layers(
    strategy: Strategy, subgoals: dict[Tour, int], outer: Progress
) -> Iterator[tuple[object, Layer, Progress]]:
    """The layers in order, each with the part that it belongs to and the progress that it keeps."""
    for part in strategy:
        if isinstance(part, Layer):
            yield part, part, outer
        elif isinstance(part, Attractor):
            yield from ((part, layer, outer) for layer in part.layers)
        else:
            number = subgoals.get(part, 0)
            subgoal, inner = part.subgoals[number], (*outer, (part, number)) if number else outer
            yield part, subgoal.target, outer
            yield from _layers([subgoal.attractor, *subgoal.elsewhere], subgoals, inner)


def _region(strategy: Strategy, arena: Arena) -> Diagram:
    """The positions from which the strategy wins."""
    regions = []
    for part in strategy:
        if isinstance(part, Tour):
            regions.append(part.subgoals[0].target.goal)
        else:
            regions.append(part.goal if isinstance(part, Layer) else part.layers[-1].goal)
    return arena.space.any_of(regions)
