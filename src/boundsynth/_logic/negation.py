"""Negation normal form, in which only guards are negated, for any store of terms.

The Boolean checker has its own, so that it shares no mistake with the engines that it checks.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Generic, Literal, Protocol, TypeVar

from .formula import Formula
from .temporal import BOUNDED, Ltl, Temporal

Term = TypeVar("Term")


class Store(Protocol[Term]):
    """What makes the terms, and may simplify them."""

    def literal(self, guard: Formula, positive: bool, /) -> Term: ...
    def all_of(self, terms: Iterable[Term], /) -> Term: ...
    def any_of(self, terms: Iterable[Term], /) -> Term: ...
    def later(self, term: Term, rounds: int, /) -> Term: ...
    def always(self, term: Term, /) -> Term: ...
    def eventually(self, term: Term, /) -> Term: ...

    def binary(self, operator: str, left: Term, right: Term, /) -> Term:
        """U, W, R or M."""

    def within(self, operator: Literal["F[]", "G[]"], term: Term, first: int, last: int, /) -> Term:
        """F or G from one round to another."""


_DUAL = {"U": "R", "R": "U", "W": "M"}


class NegationNormalForm(Generic[Term]):
    """An equivalence becomes two cases, which suits a tableau, or with `clauses` two implications,
    which suits monitors that watch each conjunct.
    """

    def __init__(self, store: Store[Term], clauses: bool = False) -> None:
        self._store, self._clauses = store, clauses
        # Readers share parts of a formula, and hashing one would walk every copy. The formula is
        # kept so that its identity is not used again.
        self._known: dict[tuple[int, bool], tuple[Ltl, Term]] = {}

    def of(self, formula: Ltl, positive: bool = True) -> Term:
        """The term for a formula without past, or for its negation."""
        if (id(formula), positive) not in self._known:
            self._known[id(formula), positive] = formula, self._built(formula, positive)
        return self._known[id(formula), positive][1]

    def _built(self, formula: Ltl, positive: bool) -> Term:
        store, of = self._store, self.of
        if not isinstance(formula, Temporal):
            return store.literal(formula, positive)
        operator, first, last = formula.operator, formula.operands[0], formula.operands[-1]
        both, either = (store.all_of, store.any_of) if positive else (store.any_of, store.all_of)
        if operator == "!":
            return of(first, not positive)
        if operator == "X":
            rounds = 1
            while isinstance(first, Temporal) and first.operator == "X":
                first, rounds = first.operands[0], rounds + 1
            return store.later(of(first, positive), rounds)
        if operator in ("&", "|"):
            parts = [of(operand, positive) for operand in formula.operands]
            return both(parts) if operator == "&" else either(parts)
        if operator == "->":
            return either([of(first, not positive), of(last, positive)])
        if operator == "<->" and positive and self._clauses:
            clauses = [[of(first, not side), of(last, side)] for side in (True, False)]
            return store.all_of([store.any_of(clause) for clause in clauses])
        if operator == "<->":
            cases = [[of(first, side), of(last, side == positive)] for side in (True, False)]
            return store.any_of([store.all_of(case) for case in cases])
        a, b = of(first, positive), of(last, positive)
        if operator in BOUNDED:
            return store.within(
                "G[]" if (operator == "G[]") == positive else "F[]", a, *formula.bounds
            )
        if operator in ("F", "G"):
            return store.eventually(a) if (operator == "F") == positive else store.always(a)
        return store.binary(operator if positive else _DUAL[operator], a, b)
