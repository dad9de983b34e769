"""The environment's quickest wins, by iterative deepening.

The first win that a game finds may take a detour, which a machine that forgets more than it must
can prolong for ever. A quickest win cannot be prolonged, since knowing less never gains a round.
"""

from __future__ import annotations

import itertools

from . import tuning
from .arena import Knowledge, Selection
from .game import Game, Letter


class Quickest:
    def __init__(self, game: Game) -> None:
        self._game = game
        self._survives: dict[Knowledge, int] = {}
        """The most rounds that the machine is known to get through."""
        self._defeats: dict[Knowledge, list[Letter]] = {}

    def defeat(self, knowledge: Knowledge) -> tuple[Selection, list[Letter]] | None:
        """As `Game.defeat`."""
        if self._game.defeat(knowledge) is None:
            return None
        choice = self._game.as_it_is(knowledge)
        any(self._loses(choice.position.hardest, rounds) for rounds in itertools.count(1))
        return choice.selection, self._defeats[choice.position.hardest]

    def _loses(self, knowledge: Knowledge, rounds: int) -> bool:
        """Whether the machine fails within so many rounds."""
        self._game.arena.budget.spend(tuning.STEPS_PER_LETTER)
        while self._survives.setdefault(knowledge, 0) < rounds and knowledge not in self._defeats:
            survived = self._survives[knowledge]
            if letters := self._fatal(knowledge, survived):
                self._defeats[knowledge] = letters
            else:
                self._survives[knowledge] = max(self._survives[knowledge], survived + 1)
        return self._survives[knowledge] < rounds

    def _fatal(self, knowledge: Knowledge, rounds: int) -> list[Letter]:
        """Letters after which every move fails within so many more rounds, as in `Node.defeats`."""
        game, found = self._game, []
        for valuation in range(game.tries):
            for letter, reaction, answers in game.letters(knowledge):
                options = game.options(reaction, answers, game.safe(reaction, answers, valuation))
                if all(self._loses(choice.position.hardest, rounds) for _, choice in options):
                    found.append(letter)
                    break
            else:
                return []
        return found
