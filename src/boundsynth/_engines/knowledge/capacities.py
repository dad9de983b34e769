"""How many registers of each data type a machine needs, found by playing with more and more."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from . import tuning
from .arena import Numbers
from .game import Game, Ties
from .memory import Memory


@dataclass(eq=False)
class _Attempt:
    game: Game
    spent: float = 0
    since_forgetting: float = 0

    def play(self, most: float) -> None:
        """Go on until it is decided, or has spent so many steps since it first had to forget."""
        game, budget = self.game, self.game.arena.budget
        while game.won is None and self.since_forgetting < most:
            before = budget.left
            game.step()
            self.spent += before - budget.left
            self.since_forgetting += (before - budget.left) * bool(game.forgets)


class Capacities:
    def __init__(self, memory: Memory, most: int, ties: Ties) -> None:
        """No data type gets more than `most` registers."""
        self._most, self._types = most, len(memory.arena.values)
        self._game = partial(Game, memory, ties=ties)
        self._lost: list[Numbers] = []

    def won_game(self) -> Game | None:
        """A won game with few registers. None if all games that were tried are lost."""
        won = self._ascend()
        while won is not None and (smaller := self._descend(won)):
            won = smaller
        return won.game if won else None

    def _ascend(self) -> _Attempt | None:
        """A game that has too few registers may take long to lose. So it soon has to share the
        time with a larger one.
        """
        top: _Attempt | None = _Attempt(self._game((0,) * self._types))
        undecided: list[_Attempt] = []
        spent = 0.0
        while top or undecided:
            if top:
                top.play(tuning.FIRST_SLICE)
                if not top.game.forgets_demand:  # Then it is likely to be large enough.
                    top.play(tuning.FIRST_SLICE + 2 * spent)
                spent += top.spent
                if top.game.won:
                    return top
                if top.game.won is None:
                    undecided.append(top)
                else:
                    self._lost.append(top.game.capacities)
                    undecided = [
                        each for each in undecided if not self._is_lost(each.game.capacities)
                    ]
            if undecided:
                least = min(undecided, key=lambda each: each.since_forgetting)
                least.play(least.since_forgetting + (top.spent if top else tuning.FIRST_SLICE))
                if least.game.won:
                    return least
                if least.game.won is False:
                    self._lost.append(least.game.capacities)
                    undecided.remove(least)
            top = top and self._larger(top.game)
        return None

    def _larger(self, game: Game) -> _Attempt | None:
        lacking = game.forgets if game.won is None else game.lacking()
        more = tuple(
            min(count + (index in lacking), self._most)
            for index, count in enumerate(game.capacities)
        )
        return _Attempt(self._game(more)) if more != game.capacities else None

    def _is_lost(self, capacities: Numbers) -> bool:
        return any(all(map(int.__le__, capacities, lost)) for lost in self._lost)

    def _descend(self, won: _Attempt) -> _Attempt | None:
        used = won.game.used()
        for index in (index for index, count in enumerate(used) if count):
            fewer = tuple(count - (n == index) for n, count in enumerate(used))
            if not self._is_lost(fewer):
                attempt = _Attempt(self._game(fewer))
                attempt.play(tuning.FIRST_SLICE + won.spent)
                if attempt.game.won:
                    return attempt
                self._lost.append(fewer)
        return None
