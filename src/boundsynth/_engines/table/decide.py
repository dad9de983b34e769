"""The decision for one k, by the game."""

from __future__ import annotations

import math

from ..._automaton.reduce import shrink
from ..._automaton.views import ANY, Form, Inputs, Sends, View
from ..._base.budget import OutOfBudget
from ..._game.play import play
from ..._game.strategies import Solved
from ..._model.transducer import Transducer
from ..._runtime import system
from ..._search.referee import Referee
from . import tuning
from .built import Built, Confirming, Refuting
from .decode.strategies import strategy_table
from .explain import Refuted
from .hierarchy import Hierarchy
from .sizes import SizeSearch
from .splits import Refutations, refute


def winning_transducer(
    referee: Referee, hierarchy: Hierarchy, built: Built, game: Solved
) -> Transducer | None:
    """Where inputs were always fresh, the strategy may still be right if it ignores data."""
    with hierarchy.log.stage("simplify"):
        blind = not isinstance(built, Confirming)
        table = strategy_table(built.alphabet, built.automaton, game.system_strategy(), blind)
    if table is None:
        return None
    if sum(len(choices.behaviours) for choices in table) > tuning.LAST_RESORT_TRANSITIONS:
        system.lower_priority(system.LOWEST_PRIORITY)
    return hierarchy.offer(referee, built, table)


def _improve(referee: Referee, hierarchy: Hierarchy, best: int) -> None:
    """Spend the idle core on smaller transducers, in case the size search runs out of time."""
    search = SizeSearch(referee, hierarchy)
    size, failed = min(best - 1, tuning.FIRST_GUESS_STATES), 0
    while failed < size < best:
        if found := search.guess(size, tuning.SPARE_GUESS_CONFLICTS):
            best = len(found.states)
        else:
            failed = size
        # Sizes grow by half until one has a machine, and then the gap is halved.
        size = min(failed * 3 // 2, (failed + best + 1) // 2, tuning.MOST_GUESS_STATES) or best - 1
        size = min(max(size, failed + 1), tuning.MOST_GUESS_STATES)


def decide(referee: Referee) -> None:
    """Offer a transducer and then ever smaller ones, or prove that there is none and say why.

    A won game is never reported by itself: only its machine is, once the checker has passed it.
    """
    problem, unsettled = referee.problem, None
    refutations = Refutations(problem.spec, problem.k)
    for split in refutations.open_splits():
        try:
            refuted = _decide_split(referee, Hierarchy(problem, referee.log, split))
        except OutOfBudget as limit:  # Another split may still have a transducer.
            unsettled = limit
            continue
        if refuted is None:
            return
        with referee.log.stage("check"):
            refutations.add(refuted)
    if unsettled and not refutations.is_complete:
        raise unsettled
    refute(referee, refutations)


def _decide_split(referee: Referee, hierarchy: Hierarchy) -> Refuted | None:
    """None once a transducer has been offered."""
    log = referee.log
    view = View(Form.SORTED) if hierarchy.switches.symmetry else hierarchy.size_view(hierarchy.k)
    for built in hierarchy.climb(
        hierarchy.k, view, shrink, hierarchy.against_registers(hierarchy.k)
    ):
        inputs = built.approximation.view.inputs
        with log.stage("game"):
            game = play(built.automaton, math.inf if inputs == ANY else tuning.CHEAP_STEPS)
            if game is None:
                continue
            won = game.won
            log.figures.update(positions=game.positions)
        if not won and isinstance(built, Refuting):
            with log.stage("check"):
                return Refuted(hierarchy, built, game)
        promising = isinstance(built, Confirming) or inputs == Inputs(Sends.FRESH)
        if (
            won
            and promising
            and (transducer := winning_transducer(referee, hierarchy, built, game))
        ):
            if hierarchy.options.encoding == "auto" and hierarchy.switches.restrictions:
                _improve(referee, hierarchy, len(transducer.states))
            return None
    raise AssertionError("the exact automaton always decides")
