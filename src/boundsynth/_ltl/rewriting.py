"""Builds terms through equivalences that make their automata smaller.

Most are from Somenzi and Bloem (2000), Etessami and Holzmann (2000) and Babiak and others (2012).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

from .._logic.formula import Formula
from .terms import Kind, Term, Terms

_COMPARED = 24
"""Up to this many operands of `&` or `|` are compared in pairs, at a quadratic cost."""


def split(terms: Iterable[Term], test: Callable[[Term], object]) -> tuple[list[Term], list[Term]]:
    """Those that pass the test, and the others."""
    passed: list[Term] = []
    others: list[Term] = []
    for term in terms:
        (passed if test(term) else others).append(term)
    return passed, others


def flat(kind: Kind, terms: Iterable[Term]) -> list[Term]:
    """The terms, with those of one kind replaced by their operands, and without repeats."""
    return list(dict.fromkeys(p for t in terms for p in (t.operands if t.kind == kind else [t])))


class Rewriter(Terms):
    def literal(self, guard: Formula, positive: bool) -> Term:
        label = self.bdd.of(guard)
        return self.guard(label if positive else self.bdd.negate(label))

    def binary(self, operator: str, left: Term, right: Term) -> Term:
        """`a R b` is `b W (a & b)`, and `a M b` is `b U (a & b)`."""
        if operator in ("R", "M"):
            left, right = right, self.all_of([left, right])
        return self.until(left, right) if operator in ("U", "M") else self.unless(left, right)

    def all_of(self, terms: Iterable[Term]) -> Term:
        guards, rest = split(flat("&", terms), lambda t: t.kind == "guard")
        invariants, rest = split(rest, lambda t: (a := self.under_always(t)) and a.kind == "guard")
        if invariants:
            rest.append(self.always(self._all_guards(t.operands[0] for t in invariants)))
        stable, rest = split(rest, lambda t: (a := self.under_eventually(t)) and a.universal)
        if len(stable) > 1:
            # F G a & F G b = F (G a & G b)
            stable = [self.eventually(self.all_of([t.operands[1] for t in stable]))]
        return self._joined("&", [self._all_guards(guards), *stable, *rest])

    def _all_guards(self, guards: Iterable[Term]) -> Term:
        return self.guard(self.bdd.all_of([term.label for term in guards]))

    def any_of(self, terms: Iterable[Term]) -> Term:
        guards, rest = split(flat("|", terms), lambda t: t.kind == "guard")
        delayed, rest = split(rest, lambda t: t.kind == "X")
        if len(delayed) > 1:
            delayed = [self.later(self.any_of([t.operands[0] for t in delayed]))]
        awaited, others = split(rest, lambda t: t.eventual)
        if len(awaited) > 1 and (goals := [self._goal(t) for t in awaited]) != awaited:
            # One state waits for all of them.
            rest = [*others, self.eventually(self.any_of(goals))]
        recurring, rest = split(rest, lambda t: (a := self.under_always(t)) and a.eventual)
        if len(recurring) > 1:
            # G F a | G F b = G (F a | F b)
            recurring = [self.always(self.any_of([t.operands[0] for t in recurring]))]
        guard = self.guard(self.bdd.any_of([term.label for term in guards]))
        return self._joined("|", [guard, *delayed, *recurring, *rest])

    def _goal(self, term: Term) -> Term:
        """A term without the outer `F`s, such that `F` of it says the same as `F` of this one."""
        if term.kind == "&" and term.lasting:
            return self.all_of([self._goal(part) for part in term.operands])
        return self.under_eventually(term) or term

    def _joined(self, kind: Kind, terms: list[Term]) -> Term:
        neutral, absorbing = (self.true, self.false) if kind == "&" else (self.false, self.true)
        kept = sorted((t for t in flat(kind, terms) if t is not neutral), key=Term.order)
        if absorbing in kept:
            return absorbing
        if len(kept) <= _COMPARED:
            for term in kept[::-1]:
                pairs = ((t, term) if kind == "&" else (term, t) for t in kept if t is not term)
                if any(self.implies(*pair) for pair in pairs):
                    kept.remove(term)
        return self.make(kind, kept) if len(kept) > 1 else kept[0] if kept else neutral

    def later(self, term: Term, rounds: int = 1) -> Term:
        """`X`, several times. It goes inside `&` and stays outside `|`, which delays choices."""
        parts = []
        for part in flat("&", [term]):
            for _ in range(0 if part.lasting else rounds):
                part = self.make("X", [part])
            parts.append(part)
        return self._joined("&", parts)

    def within(self, kind: Kind, term: Term, first: int, last: int) -> Term:
        """`F[]` or `G[]`, from the round `first` to the round `last`."""
        if term.lasting:
            return term
        if first == last <= 1:
            return self.later(term, first)
        return self.bounded("G[]" if first == last else kind, [term], first, last)

    def _delayed(self, term: Term, rounds: int) -> Term:
        return self.all_of([self.within("G[]", t, rounds, rounds) for t in flat("&", [term])])

    def eventually(self, term: Term) -> Term:
        if term.eventual:
            return term
        if term.kind == "X":
            inner, rounds = term.undelayed()
            return self.later(self.eventually(inner), rounds)
        if term.kind == "F[]" or (term.kind == "G[]" and term.bounds[0] == term.bounds[1]):
            return self._delayed(self.eventually(term.operands[0]), term.bounds[0])
        if term.kind == "U":
            return self.eventually(term.operands[1])
        if term.kind == "|" and any(t.kind == "U" for t in term.operands):
            goals = [t.operands[1] if t.kind == "U" else t for t in term.operands]
            return self.eventually(self.any_of(goals))
        if term.kind == "&":
            lasting, rest = split(term.operands, lambda t: t.lasting)
            if lasting:
                return self.all_of([*lasting, self.eventually(self.all_of(rest))])
            if all(t.kind == "X" for t in rest):
                return self.later(self.eventually(self.all_of([t.operands[0] for t in rest])))
        return self.make("U", [self.true, term])

    def always(self, term: Term) -> Term:
        if term.universal:
            return term
        if term.kind == "X":
            inner, rounds = term.undelayed()
            return self.later(self.always(inner), rounds)
        if term.kind == "G[]":
            return self._delayed(self.always(term.operands[0]), term.bounds[0])
        if term.kind == "&":
            return self.all_of([self.always(part) for part in term.operands])
        if term.kind == "|":
            lasting, rest = split(term.operands, lambda t: t.lasting)
            if lasting:
                return self.any_of([*lasting, self.always(self.any_of(rest))])
        if goal := self.under_eventually(term):
            return self._recurring(goal)
        if term.kind in ("U", "W"):
            safe = self.always(self.any_of(term.operands))
            if term.kind == "W":
                return safe
            return self.all_of([safe, self.always(self.eventually(term.operands[1]))])
        return self.make("W", [term, self.false])

    def _recurring(self, goal: Term) -> Term:
        """`G F goal`, for a goal that `eventually` leaves as it is."""
        if goal.kind == "&":
            # G F (a & F b) = G F a & G F b, and G F (a & G b) = G F a & F G b.
            apart, rest = split(goal.operands, lambda t: t.eventual or t.universal)
            if apart and not goal.universal:
                return self.all_of(
                    [self.always(self.eventually(t)) for t in [*apart, self.all_of(rest)]]
                )
        return self.make("W", [self.make("U", [self.true, goal]), self.false])

    def until(self, hold: Term, goal: Term) -> Term:
        if goal.eventual or self.implies(hold, goal):
            return goal
        if self.any_of([hold, goal]) is self.true:
            return self.eventually(goal)
        if hold.kind == goal.kind == "X":
            return self.later(self.until(hold.operands[0], goal.operands[0]))
        if goal.kind in ("U", "W") and self.implies(hold, goal.operands[0]):
            return goal
        return self.make("U", [hold, goal])

    def unless(self, hold: Term, goal: Term) -> Term:
        """`hold W goal`."""
        if self.implies(hold, goal):
            return goal
        if hold.universal or goal.eventual:
            return self.any_of([self.always(hold), goal])
        if self.any_of([hold, goal]) is self.true:
            return self.true
        if hold.kind == goal.kind == "X":
            return self.later(self.unless(hold.operands[0], goal.operands[0]))
        return self.make("W", [hold, goal])
