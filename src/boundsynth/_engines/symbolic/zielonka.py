"""Emerson–Lei games, by the recursion of McNaughton (1993) and Zielonka (1998).

A subgame is a diagram of moves, in which every position has some.
"""

from __future__ import annotations

import functools
from dataclasses import dataclass, field
from typing import TypeAlias

from ..._logic.diagrams import Diagram, meet
from ..._logic.sifting import Sifter
from . import tuning
from .arena import Arena, Player
from .conditions import Condition, Finally, Junction, Often


@dataclass(frozen=True, eq=False)
class Layer:
    """Some moves, and a set of positions in which they all end."""

    moves: Diagram
    goal: Diagram


@dataclass(frozen=True, eq=False)
class Attractor:
    """The strategy of an attractor.

    Each layer's goal can be left by the layers, or the parts of the strategy, before it.
    """

    layers: list[Layer]


@dataclass(frozen=True, eq=False)
class Subgoal:
    """Make a move of `target` if that can be forced, and meanwhile win `elsewhere`."""

    target: Layer
    attractor: Attractor
    elsewhere: Strategy


@dataclass(frozen=True, eq=False)
class Tour:
    """Subgoals that take turns. A play that finishes each of them for ever is won."""

    moves: Diagram
    subgoals: list[Subgoal]


Strategy: TypeAlias = list[Layer | Attractor | Tour]
"""A play never goes on to a later part, and is won if it stays in a layer or in a tour."""


@dataclass
class Winnings:
    positions: Diagram
    strategy: Strategy = field(default_factory=list)


def solve(arena: Arena) -> tuple[Player, Strategy]:
    """Who wins from the start, and how."""
    solver = _Solver(arena)
    won = solver.solve(arena.space.true, frozenset(range(len(solver.colours))), outermost=True)
    system = (won[True].positions & arena.start).satisfiable()
    return solver.players[system], won[system].strategy


class _Solver:
    """A colour is a set of moves in the condition. Lists of two are indexed by `is_system`."""

    def __init__(self, arena: Arena) -> None:
        self.arena, self.space = arena, arena.space
        self.players = [arena.environment, arena.system]
        self.letters = arena.system.own & arena.system.other
        self.second = self.players[not arena.system.first].own
        self._numbers: dict[Diagram, int] = {}
        self._variables: list[int] = []
        self.condition = self._over_colours(arena.condition)
        self.colours = list(self._numbers)
        self._colour_of = {variable: i for i, variable in enumerate(self._variables)}
        self._turns: dict[frozenset[int], tuple[bool, list[frozenset[int]]]] = {}
        self._sifter = Sifter(self.space, [bit.after for bit in arena.bits])
        # Different subgoals often leave the same subgame.
        self._solved = functools.lru_cache(tuning.REMEMBERED_SUBGAMES)(self.solve)
        self._attract = functools.lru_cache(tuning.REMEMBERED_SUBGAMES)(self._attractor)

    def _over_colours(self, condition: Condition) -> Diagram:
        space = self.space
        match condition:
            case Finally(positions):
                return self._over_colours(Often(positions))
            case Junction(every, parts):
                return (space.all_of if every else space.any_of)(map(self._over_colours, parts))
            case Often(moves, wanted):
                if moves not in self._numbers:
                    self._numbers[moves] = len(self._numbers)
                    self._variables.append(space.fresh())
                recurs = space.variables[self._variables[self._numbers[moves]]]
                return recurs if wanted else ~recurs

    def _turning(self, present: frozenset[int]) -> tuple[bool, list[frozenset[int]]]:
        """Who wins if all these colours recur, and the least sets whose absence changes that."""
        if present not in self._turns:
            space = self.space
            absent = [v for i, v in enumerate(self._variables) if i not in present]
            left = meet(self.condition, space.code(absent, 0), space.cube(absent))
            system = (left & space.cube(self._variables)).satisfiable()
            known = {space.true: [frozenset[int]()], space.false: []}

            def least(f: Diagram) -> list[frozenset[int]]:
                if f not in known:
                    branches, variable = f.cofactors(), f.node_var()
                    assert branches and variable is not None
                    kept = least(branches[0])
                    more = (d for d in least(branches[1]) if not any(k <= d for k in kept))
                    known[f] = kept + [d | {self._colour_of[variable]} for d in more]
                return known[f]

            self._turns[present] = system, least(~left if system else left)[::-1]
        return self._turns[present]

    def _present(self, game: Diagram, colours: frozenset[int]) -> frozenset[int]:
        return frozenset(c for c in colours if (game & self.colours[c]).satisfiable())

    def solve(
        self, game: Diagram, colours: frozenset[int], outermost: bool = False
    ) -> list[Winnings]:
        """The outermost call stops as soon as it knows who wins from the start."""
        space = self.space
        won = [Winnings(space.false), Winnings(space.false)]
        first = 0
        while game.satisfiable():
            colours = self._present(game, colours)
            system, turning = self._turning(colours)
            positions = game.exists(self.letters)
            subgoals = {}
            for i in range(first, first + len(turning)):
                missed = turning[i % len(turning)]
                target = game & space.any_of(self.colours[c] for c in sorted(missed))
                attractor, _, rest = self._attract(self.players[system], game, target, space.false)
                inner = self._solved(rest, self._present(rest, colours - missed))
                if inner[not system].positions.satisfiable():
                    first = i + 1
                    break
                subgoal = Subgoal(Layer(target, positions), attractor, inner[system].strategy)
                subgoals[i % len(turning)] = subgoal
            else:
                tour = Tour(game, [subgoals[i] for i in sorted(subgoals)])
                won[system].strategy.append(tour if subgoals else Layer(game, positions))
                won[system].positions |= positions
                break
            # The favoured player cannot leave what the other has won in the rest.
            lost, other = inner[not system], self.players[not system]
            attractor, attracted, game = self._attract(other, game, space.false, lost.positions)
            won[not system].strategy += [*lost.strategy, attractor]
            won[not system].positions |= attracted
            if outermost and (attracted & self.arena.start).satisfiable():
                break
        return won

    def _attractor(
        self, player: Player, game: Diagram, target: Diagram, reached: Diagram
    ) -> tuple[Attractor, Diagram, Diagram]:
        """How the player forces a move of `target` or a position of `reached`, from where, and
        the subgame in which it cannot.
        """
        layers, moves = [], target
        offered = game.exists(self.second)
        inside = offered.exists(self.letters)
        while True:
            if reached.satisfiable():
                layers.append(Layer(game & self.arena.into(reached), reached))
                moves = target | layers[-1].moves
                self._sifter.watch(moves, game, reached)
            if player.first:
                halfway = offered & ~meet(game, ~moves, self.second)
                more = reached | halfway.exists(player.own)
            else:
                halfway = moves.exists(self.second)
                more = reached | inside & ~meet(offered, ~halfway, player.other)
            if more == reached:
                return Attractor(layers), reached, game & ~reached & ~halfway & ~moves
            reached = more
