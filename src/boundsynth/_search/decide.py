"""The decision for one k, by the game."""

from __future__ import annotations

from .._automaton.alphabet import View
from .._automaton.reduce import shrink
from .._decode.strategies import strategy_table
from .._game.play import Game, play
from .._runtime.log import Log
from .._spec.model import Specification
from .._transducer.model import Transducer
from .explain import losing_play, strategy_json
from .ladder import Built, Ladder
from .options import Options
from .sizes import SizeSearch

_LARGEST_GUESS = 32
_GUESS_CONFLICTS = 30_000


def _transducer(ladder: Ladder, built: Built, game: Game) -> Transducer | None:
    """Where inputs were always fresh, the strategy may still be right if it ignores data."""
    with ladder.log.stage("simplify"):
        strategy = game.system_strategy()
        table = strategy_table(built.alphabet, built.automaton, strategy, not built.proves)
    return None if table is None else ladder.checked(built, table)


def _improve(ladder: Ladder, best: int) -> None:
    """Spend the idle core on smaller transducers, in case the size search runs out of time."""
    search, size, failed = SizeSearch(ladder), min(best - 1, 4), 0
    while failed < size < best:
        if found := search.guess(size, _GUESS_CONFLICTS):
            ladder.log.report("transducer", found)
            best = len(found.states)
        else:
            failed = size
        size = min(failed * 3 // 2, (failed + best + 1) // 2, _LARGEST_GUESS) or best - 1
        size = min(max(size, failed + 1), _LARGEST_GUESS)


def decide(log: Log, spec: Specification, k: int, options: Options) -> None:
    """Report "won" and then ever smaller "transducer"s, or "lost" and then an "explanation"."""
    ladder = Ladder(spec, k, options, log)
    view = View("sorted") if options.uses("symmetry") else ladder.size_view(ladder.k)
    for built in ladder.climb(ladder.k, view, shrink):
        with log.stage("game"):
            game = play(built.automaton)
            won = game.won
            log.figures.update(positions=len(game.nodes))
        if not won and built.refutes:
            log.report("lost")
            with log.stage("explain"):
                strategy = game.environment_strategy()
                explanation = losing_play(ladder, built, strategy)
            log.report("explanation", (explanation, strategy_json(ladder, built, strategy)))
            return
        if won and built.proves:
            log.report("won")
        promising = won and (built.proves or built.rung.view.fresh)
        if promising and (transducer := _transducer(ladder, built, game)):
            log.report("transducer", transducer)
            if options.encoding == "auto" and options.uses("restrictions"):
                _improve(ladder, len(transducer.states))
            return
    raise AssertionError("the exact automaton always decides")
