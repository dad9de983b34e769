"""From a formula as it was read to a term, in which only guards are negated."""

from __future__ import annotations

from .._logic.negation import NegationNormalForm
from .._logic.temporal import Ltl
from .rewriting import Rewriter, flat
from .terms import Term

_TOGETHER = 2
"""Up to this many goals are awaited at once, which is more deterministic but has 2ⁿ states."""


def normal_form(terms: Rewriter, formula: Ltl) -> Term:
    return _in_turns(terms, NegationNormalForm(terms).of(formula))


def _in_turns(terms: Rewriter, whole: Term) -> Term:
    """Many conjuncts `G F a` with a temporal `a` are awaited one by one, and not in every subset.

    This is only for the outermost conjunction: two copies of the turns would share their promise.
    """
    goals, rest = [], []
    for part in flat("&", [whole]):
        goal = terms.under_recurring(part)
        if goal and goal.kind != "guard":
            goals.append(goal)
        else:
            rest.append(part)
    if len(goals) <= _TOGETHER:
        return whole
    return terms.make("&", [*rest, terms.bounded("turns", goals, 0, 0)])
