"""A universal automaton for recurrent formulas. Its states are what is still owed.

A state is a disjunction. One round turns it into a conjunction of such states, each owed under a
condition on the letter. A run that never ends is rejecting exactly if from some round on its
states have no weak operator: then it puts off a promise for ever, and has no other way out.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import TypeAlias

from ..._base.budget import OutOfBudget
from ..._base.graph import Numbering
from ..._logic.diagrams import Diagram, meet, substitution
from . import tuning
from .terms import Term, Terms, parts, subterms
from .universal import Universal

Owed: TypeAlias = dict[Term, Diagram]
"""What is owed from the next round on, and on which letters. To owe `false` is to fail."""


class Obligations:
    def __init__(self, terms: Terms, previous: Sequence[int]) -> None:
        """`previous` has a variable for what each signal was in the last round."""
        self.terms, self.space = terms, terms.space
        space, now = self.space, list(self.space.signals.values())
        self._now, self._before = space.cube(now), space.cube(previous)
        self._signal_of = dict(zip([*now, *previous], now * 2, strict=True))
        pairs = list(zip(now, previous, strict=True))
        self._back = substitution((v, space.variables[old]) for v, old in pairs)
        self._forth = substitution((old, space.variables[v]) for v, old in pairs)
        self.remembered: dict[int, int] = {}
        """The variables of `previous` that some guard reads, each with its signal."""
        self.step = functools.cache(self._step)
        self._support = functools.cache(space.support)

    def automaton(self, conjuncts: Sequence[Term]) -> Universal:
        terms = self.terms
        states: Numbering[Term] = Numbering()
        looping = [t for t in conjuncts if t.operator not in "&|X"]
        once = terms.all_of(t for t in conjuncts if t.operator in "&|X")
        initial = [states(t) for t in (*looping, once) if t is not terms.true]
        edges, failing = [], []
        for state in states.items:
            owed = dict(self.step(state))
            failing.append(owed.pop(terms.false, self.space.false))
            edges.append({states(term): letters for term, letters in owed.items()})
            if len(states) > tuning.MOST_STATES:
                raise OutOfBudget
        rejecting = [state.cosafe for state in states.items]
        return Universal(initial, edges, failing, rejecting, list(map(self._place, states.items)))

    def _place(self, state: Term) -> float:
        """Among the signals that it is about. What is due in the same far round stays together."""
        guards = (t.guard for t in subterms([state]) if not t.operator)
        about = {self._signal_of[v] for guard in guards for v in self._support(guard)}
        place = sum(about) / max(len(about), 1)
        far = state.bounded and state.lookahead >= tuning.FAR_ROUNDS
        return place + state.lookahead * len(self.space.signals) if far else place

    def _step(self, term: Term) -> Owed:
        space, operator, operands = self.space, term.operator, term.operands
        if not operator:
            return {} if term is self.terms.true else {self.terms.false: ~term.guard}
        if operator == "X":
            return dict.fromkeys(self._conjuncts(operands[0]), space.true)
        if operator == "&":
            return _both(*map(self.step, operands))
        if operator == "|":
            return self._disjunction(term)
        left, right, again = self.step(operands[0]), self.step(operands[1]), {term: space.true}
        if operator in "UW":
            return self._either(right, _both(left, again))
        return _both(right, self._either(left, again))

    def _conjuncts(self, term: Term) -> list[Term]:
        """A guard's literals are owed one by one, so that many guards share few states."""
        found = []
        for part in parts(term, "&"):
            if part.operator:
                found.append(part)
                continue
            guard = part.guard
            for variable in self._support(guard):
                true = self.space.variables[variable]
                for literal in (true, ~true):
                    if guard.imp(literal).valid():
                        found.append(self.terms.guard(literal))
                        guard = guard.exists(true)
            found += [] if guard.valid() else [self.terms.guard(guard)]
        return found

    def _disjunction(self, term: Term) -> Owed:
        near = [t for t in term.operands if t.lookahead <= 1 and not self._looks_back(t)]
        if sum(t.lookahead for t in near) < 2:
            return functools.reduce(self._either, map(self.step, term.operands))
        rest = (self.step(t) for t in term.operands if t not in near)
        relation = self.space.any_of(map(self._relation, near))
        return functools.reduce(self._either, rest, self._two_rounds(relation))

    def _looks_back(self, term: Term) -> bool:
        guards = (t.guard for t in subterms([term]) if not t.operator)
        return any(guard.exists(self._before) != guard for guard in guards)

    def _relation(self, term: Term) -> Diagram:
        """A formula that looks one round ahead, as it is seen from that round."""
        if not term.operator:
            return term.guard.substitute(self._back)
        if term.operator == "X":
            return term.operands[0].guard
        inner = map(self._relation, term.operands)
        return self.space.all_of(inner) if term.operator == "&" else self.space.any_of(inner)

    def _two_rounds(self, relation: Diagram) -> Owed:
        """Owe what each letter leaves of a relation. If that varies much, remember the letter."""
        space, terms = self.space, self.terms
        read = [v for v in self._support(relation) if self._signal_of[v] != v]
        left = demanding = ~relation.forall(self._now)
        cases: list[Owed] = []
        while left.satisfiable() and len(cases) < tuning.FEW_CASES:
            rest = meet(relation, space.code(read, space.example(left, read)), self._before)
            alike = relation.equiv(rest).forall(self._now)
            owed = self._conjuncts(terms.guard(rest))
            cases.append(dict.fromkeys(owed, alike.substitute(self._forth)))
            left &= ~alike
        if not left.satisfiable():
            return _both(*cases)
        self.remembered.update((v, self._signal_of[v]) for v in read)
        return {terms.guard(relation): demanding.substitute(self._forth)}

    def _either(self, first: Owed, second: Owed) -> Owed:
        """The disjunction, multiplied out. Nothing is owed where a part of it is owed anyway."""
        terms, false = self.terms, self.space.false
        if len(first) * len(second) > tuning.MOST_STATES:
            raise OutOfBudget
        owed: Owed = {}
        for a, f in first.items():
            for b, g in second.items():
                if (letters := f & g) != false and (term := terms.any_of([a, b])) is not terms.true:
                    owed[term] = owed.get(term, false) | letters
        if len(first) == 1 and terms.false in first:
            return owed
        disjuncts = {term: set(parts(term, "|")) - {terms.false} for term in owed}
        needed: Owed = {}
        for term, letters in owed.items():
            for other, where in owed.items():
                if disjuncts[other] < disjuncts[term]:
                    letters &= ~where
            if letters != false:
                needed[term] = letters
        return needed


def _both(*conjuncts: Owed) -> Owed:
    owed: Owed = {}
    for conjunct in conjuncts:
        for term, letters in conjunct.items():
            owed[term] = owed[term] | letters if term in owed else letters
    return owed
