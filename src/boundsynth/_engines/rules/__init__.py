"""The rules engine: counterexample-guided inductive synthesis (CEGIS) of short programs.

A SAT solver fills in a template, and the checker's counterexample to that candidate constrains the
next one (Solar-Lezama and others, ASPLOS 2006).

It only offers machines. That it finds none proves nothing, so its shortcuts need no argument: they
can cost a machine, but the checker passes no wrong one.
"""

from __future__ import annotations

import itertools
from functools import partial

from ..._model.interface import Model
from ..._model.transducer import Transducer
from ..._search.offers import offer_in_any_model
from ..._search.referee import Referee
from . import tuning
from .attempt import Attempt, Verifier
from .portfolio import Portfolio
from .programs import Program
from .shapes import is_below, is_not_above, shapes_of, sizes_of, useful_registers
from .shortening import offer_tidied, shorten
from .template import Shape


def of_least_size(referee: Referee, budget: int) -> None:
    """Look for a short machine with `least_states` states, and choose the best if there is one."""
    problem, standing, size = referee.problem, referee.standing, referee.problem.least_states
    shadowed = standing.best is not None and len(standing.best.states) == size
    if problem.options.switches.rules and not (shadowed and _is_plain(referee)):
        with referee.log.stage("rules"):
            verifier = Verifier(problem)
            portfolio = Portfolio(
                verifier, shapes_of(problem.spec.model, [useful_registers(problem)], [size])
            )
            if shadowed:
                wait = tuning.SHORTENING_STEPS
                shorten(referee, portfolio, None, wait, tuning.WAITS * wait)
            elif found := _first(referee, portfolio, budget):
                wait = max(tuning.LEAST_SHORTENING_STEPS, verifier.steps)
                wait = min(wait, tuning.MOST_SHORTENING_STEPS)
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
                left = max(left, tuning.MOST_SHORTENING_STEPS)
                shorten(referee, portfolio, found, tuning.SHORTEST_STEPS // tuning.WAITS, left)
    referee.choose_shortest()


def scout(referee: Referee, fewest_registers: int) -> None:
    """Offer machines with ever fewer registers, and then with ever fewer states.

    A program that assigns is often far smaller than one that stores, so it is sought in any case.
    """
    problem, model = referee.problem, referee.problem.spec.model
    ks = range(min(fewest_registers, useful_registers(problem)), useful_registers(problem) + 1)
    with referee.log.stage("rules"):
        verifier, sizes = Verifier(problem), sizes_of(problem)
        models: tuple[Model, ...] = ("assign", model) if model == "store" else (model,)
        shapes = (shapes_of(each, ks, sizes) for each in models)
        portfolio = Portfolio(verifier, itertools.chain(*shapes))
        passed = [referee.standing.best] if referee.standing.best else []
        while portfolio.open and verifier.steps < tuning.SCOUTING_STEPS:
            if passed:
                best = min((machine.k, len(machine.states)) for machine in passed)
                portfolio.keep(partial(is_below, *best))
                passed = []
            elif found := portfolio.turn():
                passed = offer_in_any_model(referee, verifier.tidied(found[1]).transducer())
                passed = passed or _with_a_register_to_spare(referee, verifier, found[0].shape)
                portfolio.keep(partial(is_not_above, found[0].shape))


def _with_a_register_to_spare(
    referee: Referee, verifier: Verifier, full: Shape
) -> list[Transducer]:
    """To store what a program assigns may take a register more than it has."""
    portfolio = Portfolio(
        verifier, shapes_of(full.model, [max(full.registers - 1, 0)], [full.states])
    )
    until = verifier.steps + 10 * tuning.SHORTENING_STEPS
    while portfolio.open and verifier.steps < until:
        if found := portfolio.turn():
            return offer_in_any_model(referee, verifier.tidied(found[1]).transducer())
    return []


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
