"""The bad prefix of a play: the rounds after which a guarantee can no longer be met.

With assumptions, the rejecting run goes on for ever to show that they hold. A reader wants to see
where things went wrong, so the guarantees are followed on their own.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from .._check.counterexample import Counterexample
from .._model.specification import FAIL, Specification
from . import budgets
from .replay import configurations, unassumed


def breaking_round(guarantees: Specification, play: Counterexample) -> int | None:
    """The length of the shortest bad prefix, for `guarantees` without assumptions."""
    for number, runs in enumerate(configurations(guarantees, play.forall, play.rounds)):
        if any(run.state == FAIL for run in runs):
            return number
    return None


def with_breaking_round(play: Counterexample) -> Counterexample:
    """The same play, told only up to the round that breaks its guarantee, if one round does."""
    if play.loop is None or play._clause is None:
        return play
    alone = unassumed(play._spec, [play._clause])
    return replace(play, _broken_in=breaking_round(alone, play)) if alone else play


def longest_play(
    guarantees: Specification,
    first: Counterexample,
    play_with: Callable[[Sequence[int]], Counterexample | None],
) -> Counterexample:
    """A play in which the system breaks a guarantee late, or never in a single round.

    To the game, a system that has broken a guarantee holds out for ever, since the environment has
    yet to meet the assumptions. So in the round that breaks one, the system's other answers are
    tried. `play_with` takes the rank of the answer in each of the first rounds.
    """
    best, length = first, breaking_round(guarantees, first)
    ranks: list[int] = []
    for _ in range(budgets.OTHER_PLAYS):
        if not length:
            break
        ranks += [0] * (length - len(ranks))
        ranks[length - 1] += 1
        if (other := play_with(ranks)) is None:
            break
        reached = breaking_round(guarantees, other)
        if reached is None or reached > length:
            best, length = other, reached
    return best
