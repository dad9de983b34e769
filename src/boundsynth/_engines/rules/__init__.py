"""The rules engine: counterexample-guided inductive synthesis (CEGIS) of short programs.

A SAT solver fills in a template, and the checker's counterexample to that candidate constrains the
next one (Solar-Lezama and others, ASPLOS 2006).

It only offers machines. That it finds none proves nothing, so its shortcuts need no argument: they
can cost a machine, but the checker passes no wrong one.
"""

from __future__ import annotations

from ..._search.referee import Referee
from . import tuning
from .attempt import Attempt, Verifier
from .portfolio import Portfolio
from .programs import Program
from .shapes import shapes_of, sizes_of, useful_registers
from .shortening import offer_tidied, shorten


def of_least_size(referee: Referee, budget: int) -> None:
    """Look for a short machine with `least_states` states, and choose the best if there is one."""
    problem, standing, size = referee.problem, referee.standing, referee.problem.least_states
    is_known = standing.best is not None and len(standing.best.states) == size
    if problem.options.switches.rules and not (is_known and _is_plain(referee)):
        with referee.log.stage("rules"):
            verifier = Verifier(problem)
            portfolio = Portfolio(
                verifier, shapes_of(problem.spec.model, [useful_registers(problem)], [size])
            )
            found = None if is_known else _first(referee, portfolio, budget)
            if is_known or found:
                wait = tuning.SHORTENING_STEPS
                shorten(referee, portfolio, found, wait, tuning.WAITS * wait)
    if standing.best is not None and len(standing.best.states) == size:
        referee.choose_best()


def shortest(referee: Referee) -> None:
    """Look for the shortest machine of any size, and choose it."""
    problem = referee.problem
    if problem.options.switches.rules and not _is_plain(referee):
        with referee.log.stage("rules"):
            shapes = shapes_of(problem.spec.model, [useful_registers(problem)], sizes_of(problem))
            portfolio = Portfolio(Verifier(problem), shapes)
            known = referee.standing.shortest is not None
            found = None if known else _first(referee, portfolio, tuning.SHORTEST_STEPS)
            if known or found:
                left = tuning.SHORTEST_STEPS - portfolio.verifier.steps
                left = max(left, tuning.WAITS * tuning.SHORTENING_STEPS)
                shorten(referee, portfolio, found, tuning.SHORTEST_STEPS // tuning.WAITS, left)
    referee.choose_shortest()


def _is_plain(referee: Referee) -> bool:
    """Whether a machine is at hand that no search is likely to shorten."""
    machine = referee.standing.shortest if referee.problem.shortest else referee.standing.best
    return machine is not None and len(machine.transitions) == (
        1 if referee.problem.shortest else len(machine.states)
    )


def _first(referee: Referee, portfolio: Portfolio, budget: int) -> tuple[Attempt, Program] | None:
    verifier = portfolio.verifier
    while portfolio.open and verifier.steps < budget:
        found = portfolio.turn()
        referee.spent(verifier.steps)
        if found:
            return found[0], offer_tidied(referee, *found)
    return None
