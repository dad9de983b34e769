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


def _transducer(ladder: Ladder, built: Built, game: Game) -> Transducer | None:
    """Where inputs were always fresh, the strategy may still be right if it ignores data."""
    with ladder.log.stage("simplify"):
        strategy = game.system_strategy()
        table = strategy_table(built.alphabet, built.automaton, strategy, not built.proves)
    return None if table is None else ladder.checked(built, table)


def decide(log: Log, spec: Specification, k: int, options: Options) -> None:
    """Report "won" and then a "transducer", or "lost" and then an "explanation"."""
    ladder = Ladder(spec, k, options, log)
    view = View("sorted") if options.uses("symmetry") else ladder.size_view(ladder.k)
    tried = set()
    for rung in ladder.rungs(ladder.k, view):
        built = ladder.build(rung, shrink)
        if built in tried:
            continue
        tried.add(built)
        with log.stage("game"):
            game = play(built.automaton)
            log.figures.update(positions=len(game.nodes))
        if not game.won and built.refutes:
            log.report("lost")
            with log.stage("explain"):
                strategy = game.environment_strategy()
                explanation = losing_play(ladder, built, strategy)
            log.report("explanation", (explanation, strategy_json(ladder, built, strategy)))
            return
        if game.won and built.proves:
            log.report("won")
        promising = game.won and (built.proves or rung.view.fresh)
        if promising and (transducer := _transducer(ladder, built, game)):
            log.report("transducer", transducer)
            return
    raise AssertionError("the exact automaton always decides")
