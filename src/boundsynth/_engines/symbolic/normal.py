"""Any formula as a Boolean combination of recurrent ones, which need no Safra trees.

This is the normal form of Sickert and Esparza, "An Efficient Normalisation Procedure for Linear
Temporal Logic and Very Weak Alternating Automata" (LICS 2020). It guesses which weak subformulas
hold from some round on. The right guess loses no word, and a guess that is checked adds none.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator, Sequence

from ..._base.budget import OutOfBudget
from . import tuning
from .terms import STRONG, WEAK, Term, Terms, parts, subterms


class Normaliser:
    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.normal = functools.cache(self._normal)
        self.recurring = functools.cache(self._recurring)
        self.settled = functools.cache(self._settled)
        self.advised = functools.cache(self._advised)

    def _normal(self, term: Term) -> Term:
        """An equivalent formula in which each temporal part, or its negation, is recurrent."""
        terms = self.terms
        if term.operator in ("&", "|"):
            return terms.rebuilt(term.operator, map(self.normal, term.operands))
        dual = terms.negate(term)
        if term.recurrent or dual.recurrent:
            return term
        if term.operator == "X":
            return terms.next(self.normal(term.operands[0]))
        if terms.is_always(term) and terms.is_eventually(term.operands[1]):
            return self.recurring(term.operands[1])
        if terms.is_always(dual) and terms.is_eventually(dual.operands[1]):
            return terms.negate(self.recurring(dual.operands[1]))
        if len(_nested(dual)) < len(_nested(term)):
            return terms.negate(self._by_cases(dual))
        return self._by_cases(term)

    def _by_cases(self, term: Term) -> Term:
        return self.terms.any_of(
            self.terms.all_of([self.advised(term, guess), *map(self._persisting, guess)])
            for guess in _guesses(_nested(term))
        )

    def _persisting(self, term: Term) -> Term:
        """The normal form of F G `term`."""
        return self.terms.negate(self.recurring(self.terms.negate(term)))

    def _recurring(self, term: Term) -> Term:
        """The normal form of G F `term`."""
        terms, operator, operands = self.terms, term.operator, term.operands
        if operator == "|":
            return terms.any_of(map(self.recurring, operands))
        if operator in ("X", "U"):
            return self.recurring(operands[-1])
        if operator == "M":
            return self.recurring(terms.all_of(operands))
        if operator in WEAK:
            kept = operands[operator == "R"]
            ended = terms.binary(WEAK[operator], *operands)
            return terms.any_of([self.recurring(ended), self._persisting(kept)])
        conjuncts = parts(term, "&")
        apart = [t for t in conjuncts if terms.is_always(t) or terms.is_eventually(t)]
        if apart:  # From some round on, each of these is always true or always false.
            rest = terms.all_of(t for t in conjuncts if t not in apart)
            return terms.all_of(map(self.recurring, [*apart, rest]))
        cases = []
        for guess in _guesses([t for t in subterms([term]) if t.operator in WEAK]):
            often = terms.always(terms.eventually(self.settled(term, guess)))
            cases.append(terms.all_of([often, *map(self._persisting, guess)]))
        return terms.any_of(cases)

    def _settled(self, term: Term, guess: tuple[Term, ...]) -> Term:
        """What a formula comes to late in the word. It has no weak operator."""
        if term.cosafe:
            return term
        if term in guess:
            return self.terms.true
        operands = (self.settled(operand, guess) for operand in term.operands)
        return self.terms.rebuilt(WEAK.get(term.operator, term.operator), operands)

    def _advised(self, term: Term, guess: tuple[Term, ...]) -> Term:
        """A recurrent formula: a promise is kept if it can be put off only while it is in sight."""
        if term.recurrent:
            return term
        terms = self.terms
        operands = [self.advised(operand, guess) for operand in term.operands]
        if term.operator in STRONG:
            goal = int(term.operator == "U")
            in_sight = terms.eventually(self.settled(term.operands[goal], guess))
            operands[1 - goal] = terms.all_of([operands[1 - goal], in_sight])
        return terms.rebuilt(STRONG.get(term.operator, term.operator), operands)


def _nested(term: Term) -> list[Term]:
    """The weak subformulas below a strong one."""
    strong = [t for t in subterms([term]) if t.operator in STRONG]
    return [t for t in subterms(strong) if t.operator in WEAK]


def _guesses(terms: Sequence[Term]) -> Iterator[tuple[Term, ...]]:
    if len(terms) > tuning.MOST_GUESSED:
        raise OutOfBudget
    for size in range(len(terms) + 1):
        yield from itertools.combinations(terms, size)
