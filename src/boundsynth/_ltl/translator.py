"""The stages of a translation, in order."""

from __future__ import annotations

from functools import cache, partial

from .._base.budget import Budget, OutOfBudget
from .._logic.bdd import Bdd
from .._logic.temporal import Ltl
from .automaton import Automaton, trimmed
from .degeneralise import degeneralised
from .determinise import determinised
from .normal_form import normal_form
from .rewriting import Rewriter
from .simulation import reduced
from .tableau import Tableau

EFFORT = 200_000
"""The steps that one attempt to shrink an automaton may take before it is given up. Simulation
is quadratic, so more would mostly delay the reading of large formulas."""
_STEPS_PER_EDGE = 100
"""About what shrinking takes for each edge. A second attempt is made only if it would fit."""


class Translator:
    """Translates formulas into one store of diagrams. What they have in common is expanded once.

    Leaves are unrelated propositions to it. Its methods raise OutOfBudget when the budget is spent.
    """

    def __init__(self, bdd: Bdd, budget: Budget, effort: int = EFFORT) -> None:
        self.bdd, self.budget, self.effort = bdd, budget, effort
        self._terms = Rewriter(bdd, budget)
        self._tableau = Tableau(self._terms)

    def generalised(self, formula: Ltl) -> Automaton:
        """An automaton for the words of a formula without past. Each state accepts some word."""
        try:
            term = normal_form(self._terms, formula)
            whole, harder = self._tableau.automaton(term)
        except RecursionError:
            raise OutOfBudget from None
        found = self._reduced(whole)
        if term.cosafe and not self._is_deterministic(found):
            stage = partial(determinised, self.bdd, whole, cache(harder))
            if subsets := self.budget.attempt(stage, self.effort):
                found = min(self._reduced(subsets), found, key=lambda a: len(a.edges))
        return found

    def buchi(self, formula: Ltl) -> Automaton:
        """The same with a single promise, 1. Accepting edges lie on cycles."""
        general = self.generalised(formula)
        made = 0
        for edges in general.edges:
            for edge in edges:
                made |= edge.promises
        if made <= 1:
            return general
        both_ways = made.bit_count() > 1 and self._is_small(general, made.bit_count())
        orders = [False, True] if both_ways else [False]
        plain = (degeneralised(self.bdd, general, self.budget, order) for order in orders)
        return min(map(self._reduced, plain), key=_size)

    def _reduced(self, automaton: Automaton) -> Automaton:
        """Edges between components may promise anything, and each choice merges other states."""
        for passing in (False, True):
            if passing and not self._is_small(automaton):
                break
            automaton = trimmed(self.bdd, automaton, passing)
            automaton = reduced(self.bdd, automaton, self.effort, self.budget)
        return trimmed(self.bdd, automaton)

    def _is_small(self, automaton: Automaton, copies: int = 1) -> bool:
        return _STEPS_PER_EDGE * copies * _size(automaton)[1] < self.effort

    def _is_deterministic(self, automaton: Automaton) -> bool:
        for edges in automaton.edges:
            seen = 0
            for edge in edges:
                if self.bdd.both(seen, edge.label):
                    return False
                seen = self.bdd.either(seen, edge.label)
        return len(automaton.initial) < 2


def _size(automaton: Automaton) -> tuple[int, int]:
    return len(automaton.edges), sum(map(len, automaton.edges))
