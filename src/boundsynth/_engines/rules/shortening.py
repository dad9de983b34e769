"""Making a correct program shorter."""

from __future__ import annotations

from functools import partial

from ..._base.errors import InternalError
from ..._search.offers import offer_in_any_model
from ..._search.referee import Referee
from . import tuning
from .attempt import Attempt
from .portfolio import Portfolio
from .programs import Program
from .shapes import has_room


def offer_tidied(referee: Referee, attempt: Attempt, program: Program) -> Program:
    program = attempt.verifier.tidied(program)
    if not offer_in_any_model(referee, program.transducer()):
        raise InternalError("the model checker rejects a program that it has passed")
    return program


def shorten(
    referee: Referee,
    portfolio: Portfolio,
    found: tuple[Attempt, Program] | None,
    wait: int,
    budget: int,
) -> None:
    """Fewer lines in any template, then fewer conditions in the last that had a program.

    Each part ends when `wait` steps have brought nothing. Without `found`, the machine to beat
    is the referee's.
    """
    verifier, known = portfolio.verifier, referee.standing.shortest
    assert known is not None
    end, until = verifier.steps + budget, verifier.steps + wait
    lines = found[1].lines if found else len(known.transitions) + 1
    while verifier.steps < min(end, until):
        portfolio.keep(partial(has_room, lines))
        better = None
        while portfolio.open and verifier.steps < min(end, until) and not better:
            better = portfolio.turn(lines - 1)
        if better is None:
            break
        found = (better[0], offer_tidied(referee, *better))
        lines, until = found[1].lines, verifier.steps + wait
    if found:
        attempt, program = found
        until = verifier.steps + min(wait, 2 * tuning.SHORTENING_STEPS)
        while program.conditions > program.lines - len(program.states):
            bounds = attempt.at_most(program.lines, program.conditions - 1)
            if (shorter := attempt.advance(until, bounds)) is None:
                break
            program = offer_tidied(referee, attempt, shorter)
