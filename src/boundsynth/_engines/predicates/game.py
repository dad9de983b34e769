"""The safety game whose positions are sets of the specification's states."""

from __future__ import annotations

from typing import TypeAlias

from ..._base.graph import on_odd_cycles
from ..._model.specification import FAIL
from .rounds import Rounds

Position: TypeAlias = frozenset[str]

_NODES_PER_MOVE = 20
"""What a move from one position to another costs beside its diagram."""


class Game:
    """No run may enter `fail`, or a state from which it could take a rejecting edge again and
    again. So an obligation such as `F grant` is met at once, or the game is lost."""

    def __init__(self, rounds: Rounds) -> None:
        self.rounds, spec = rounds, rounds.spec
        number = {state: n for n, state in enumerate(spec.states)}
        edges = [(number[t.source], number[t.target], t.priority) for t in spec.transitions]
        looping = (spec.transitions[index] for index in on_odd_cycles(len(number), edges))
        self._banned = {FAIL, *(t.source for t in looping if t.priority % 2)}
        self._outputs = {leaf for output in rounds.outputs for leaf in output.leaves}
        self.initial = frozenset(spec.initial)
        self.moves: dict[Position, dict[Position, int]] = {}
        """For each position, the safe rounds that lead to each other."""
        self.winning: list[Position] = []
        if FAIL not in self.initial:
            self._explore(self.initial)
        if self.initial in self.winning:  # A machine with one state may serve them all.
            self._explore(frozenset[str]().union(*self.winning))

    def _explore(self, start: Position) -> None:
        pending = [start]
        while pending:
            if (position := pending.pop()) not in self.moves:
                self.moves[position] = moves = self._moves_from(position)
                pending += moves
        winning = dict.fromkeys(self.moves)
        while lost := [p for p in winning if not self._is_served(p, winning)]:
            winning = {p: None for p in winning if p not in set(lost)}
        self.winning = list(winning)

    def _moves_from(self, position: Position) -> dict[Position, int]:
        rounds, bdd = self.rounds, self.rounds.bdd
        entering: dict[str, int] = {}
        for t in (t for state in sorted(position) for t in rounds.spec.leaving[state]):
            entering[t.target] = bdd.either(entering.get(t.target, 0), rounds.guards[id(t.guard)])
        safe = bdd.negate(
            bdd.any_of(entering.pop(s) for s in sorted(self._banned & entering.keys()))
        )
        if not self.answers_all(safe):
            return {}
        cells = {frozenset[str](): safe}
        for state, guard in entering.items():
            rounds.budget.spend(len(cells))
            for targets, cell in list(cells.items()):
                inside, outside = bdd.both(cell, guard), bdd.without(cell, guard)
                if bdd.both(inside, rounds.possible):
                    del cells[targets]
                    if bdd.both(outside, rounds.possible):
                        cells[targets], cell = outside, inside
                    cells[targets | {state}] = cell
        rounds.budget.spend(_NODES_PER_MOVE * len(cells))
        return cells

    def _is_served(self, position: Position, winning: dict[Position, None]) -> bool:
        good = (cell for target, cell in self.moves[position].items() if target in winning)
        return self.answers_all(self.rounds.bdd.any_of(good))

    def answered(self, allowed: int) -> int:
        """The inputs for which some outputs are allowed."""
        return self.rounds.without(allowed, self._outputs)

    def answers_all(self, allowed: int) -> bool:
        return self.rounds.bdd.implies(self.rounds.possible, self.answered(allowed))
