"""From a winning strategy to a program that a person would write."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from functools import partial

from ...._base.budget import OutOfBudget
from .. import tuning
from ..game import Game, Ties
from .allocation import aligned
from .draft import Draft
from .folding import Folding
from .form import Program
from .joining import join_states
from .shortening import compare_less, share_actions, tidy


def programs(game: Game, is_correct: Callable[[Program], bool], steps: float) -> list[Program]:
    """Ever shorter programs. All are correct as far as the game's arena tells.

    There are none if the game has left out ties that turn out to matter.
    """
    draft = Draft(game, is_correct)
    if game.ties is not Ties.ALL and not is_correct(draft.program):
        return []
    game.arena.budget.left, drafts = steps, [draft]
    with contextlib.suppress(OutOfBudget):
        # Folding first may hide what the states have in common, and joining first what sets a tie
        # apart. The second way is tried if the first was quick and leaves more than one state.
        is_joined = join_states(draft, fullest=True)
        _shorten(draft)
        is_quick = steps - game.arena.budget.left < tuning.SECOND_WAY_STEPS
        if is_joined and is_quick and len(draft.program.states) > 1:
            drafts.append(Draft(game, is_correct))
            _shorten(drafts[-1])
    best = min(drafts, key=lambda each: each.program.size)
    return [*best.history, aligned(best.program)]


def _shorten(draft: Draft) -> None:
    folding = Folding(draft)
    if folding.fold(backwards=True):
        _for_each_state(draft, Draft.relearn)
    _fewer_states(draft, folding)
    _for_each_state(draft, _fewer_actions)
    folding = Folding(draft, tuning.LAST_WIDTH)
    while _fewer_states(draft, folding):
        _for_each_state(draft, _fewer_actions)
    draft.history.append(aligned(draft.program))
    _for_each_state(draft, tidy)


def _fewer_states(draft: Draft, folding: Folding) -> bool:
    before = len(draft.program.states)
    while True:
        count = len(draft.program.states)
        for change in (folding.fold, partial(join_states, draft)):
            if change():
                _for_each_state(draft, Draft.relearn)
        if len(draft.program.states) == count:
            return count < before


def _fewer_actions(draft: Draft, number: int) -> None:
    compare_less(draft, number)
    if share_actions(draft, number):
        draft.relearn(number)


def _for_each_state(draft: Draft, change: Callable[[Draft, int], None]) -> None:
    for number in list(draft.program.states):
        if number in draft.program.states:
            change(draft, number)
