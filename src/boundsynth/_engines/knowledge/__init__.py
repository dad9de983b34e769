"""The knowledge game: a safety game on what a machine knows, in which it chooses what to remember.

A position is the set of configurations that the specification may be in, as far as the machine's
registers tell: the subset construction for games of imperfect information (Reif, 1984). The game
finds how many registers are needed, and its winning strategy is shortened to a program.

Its machines go to the checker and its refutations to the strategy checker, so its shortcuts can
cost an answer but never give a wrong one.
"""

from __future__ import annotations

import contextlib
import math
from dataclasses import dataclass

from ..._base.budget import Budget, OutOfBudget
from ..._search.findings import GIVEN_UP, About, Explained, Unrealizable
from ..._search.offers import offer_in_any_model
from ..._search.referee import Referee
from . import tuning
from .search import Search, Solution


@dataclass(kw_only=True)
class _Reporting(Budget):
    """Tells the plan how much has been spent, since other jobs may wait for a while."""

    referee: Referee
    reported: float = 0

    def spend(self, amount: float = 1) -> None:
        self.spent += amount
        self.left -= amount
        if self.spent > self.reported:
            self.referee.spent(int(self.spent))
            self.reported = self.spent + max(tuning.REPORT_STEPS, self.spent / 4)
        if self.left < 0:
            raise OutOfBudget


def find_briefly(referee: Referee, steps: int) -> None:
    """Offer a machine with at most k registers, if so many steps are enough."""
    with referee.log.stage("knowledge"), contextlib.suppress(OutOfBudget):
        search = Search(referee.problem.spec, referee.problem.options.switches, Budget())
        if solution := search.solution(referee.problem.k, steps, shortening=steps):
            offer_in_any_model(referee, solution.machine)


def find_and_bound(referee: Referee, first_k: int, last_k: int | None) -> None:
    """Choose a machine with few registers, and then prove that fewer are not enough.

    Without `last_k`, a data type gets as many registers as all states of the specification have
    between them. One that needs more is taken to need ever more.
    """
    spec, switches = referee.problem.spec, referee.problem.options.switches
    most = last_k
    if most is None:
        most = min(
            max(sum(map(len, spec.live.values())), len(spec.registers) + 2), tuning.MOST_HELD
        )
    budget, solution = _Reporting(referee=referee), None
    with referee.log.stage("knowledge"), contextlib.suppress(OutOfBudget):
        search = Search(spec, switches, budget)
        solution = search.solution(most, tuning.FINDING_STEPS, tuning.SHORTENING_STEPS)
        budget.reported = math.inf
        if solution and (passed := offer_in_any_model(referee, solution.machine)):
            referee.spent(int(budget.spent))
            # Only the referee's copy has its final names. In `store`, the first has the least k.
            named = referee.standing.best if len(passed) == 1 else None
            referee.choose(named or passed[0])
        else:
            referee.spent(GIVEN_UP)
        k = _too_few(solution, last_k)
        if switches.game and k is not None and k >= first_k:
            _refute(referee, search, k, solution, explain=k == last_k)


def _refute(
    referee: Referee, search: Search, k: int, solution: Solution | None, explain: bool
) -> None:
    from .plays import longest_play
    from .refutation import refutation

    if strategies := refutation(search, k, solution):
        if explain and (play := longest_play(search.spec, strategies[0])):
            referee.proved(About(k, Explained(play, None)))
        referee.proved(About(k, Unrealizable()))


def _too_few(solution: Solution | None, last_k: int | None) -> int | None:
    fewer = solution and solution.machine.k - 1
    return min((k for k in (fewer, last_k) if k is not None), default=None)
