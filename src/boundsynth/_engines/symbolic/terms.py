"""LTL in negation normal form, with diagrams for guards. Equal formulas are one object."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from ..._logic.diagrams import Diagram, Space
from ..._logic.formula import Formula
from ..._logic.negation import NegationNormalForm

STRONG = {"U": "W", "M": "R"}
"""The operators that promise something, each with the weak one that does not."""
WEAK = {"W": "U", "R": "M"}
_DUAL = {"&": "|", "|": "&", "X": "X", "U": "R", "R": "U", "W": "M", "M": "W"}
_UNBOUNDED = 1 << 20


@dataclass(frozen=True, eq=False, slots=True)
class Term:
    """F a is `true U a`, and G a is `false R a`. `a M b` is `b U (a & b)`."""

    number: int
    operator: str
    """One of & | X U W R M, or nothing for a guard."""
    operands: tuple[Term, ...]
    guard: Diagram
    """Unused if there is an operator."""
    safe: bool
    """It has no strong operator."""
    cosafe: bool
    """It has no weak operator."""
    recurrent: bool
    """It has no weak operator below a strong one: the class Π₂."""
    lookahead: int
    """How deeply X is nested. It is huge if there is another temporal operator."""

    @property
    def bounded(self) -> bool:
        return self.lookahead < _UNBOUNDED


class Terms:
    def __init__(self, space: Space) -> None:
        self.space = space
        self._terms: dict[object, Term] = {}
        self._negations: dict[Term, Term] = {}
        self.of = NegationNormalForm(self, clauses=True).of
        self.true, self.false = self.guard(space.true), self.guard(space.false)

    def guard(self, diagram: Diagram) -> Term:
        if diagram not in self._terms:
            self._terms[diagram] = Term(len(self._terms), "", (), diagram, True, True, True, 0)
        return self._terms[diagram]

    def _made(self, operator: str, operands: tuple[Term, ...]) -> Term:
        key = (operator, operands)
        if key not in self._terms:
            cosafe = operator not in WEAK and all(t.cosafe for t in operands)
            ahead = max(t.lookahead for t in operands) + (operator == "X")
            self._terms[key] = Term(
                len(self._terms),
                operator,
                operands,
                self.space.true,
                safe=operator not in STRONG and all(t.safe for t in operands),
                cosafe=cosafe,
                recurrent=cosafe if operator in STRONG else all(t.recurrent for t in operands),
                lookahead=ahead if operator in "&|X" else _UNBOUNDED,
            )
        return self._terms[key]

    def all_of(self, terms: Iterable[Term]) -> Term:
        return self._joined("&", terms)

    def any_of(self, terms: Iterable[Term]) -> Term:
        return self._joined("|", terms)

    def _joined(self, operator: str, terms: Iterable[Term]) -> Term:
        both = operator == "&"
        neutral, absorbing = (self.true, self.false) if both else (self.false, self.true)
        flat = dict.fromkeys(part for term in terms for part in parts(term, operator))
        guards = [t.guard for t in flat if not t.operator]
        guard = self.guard(self.space.all_of(guards) if both else self.space.any_of(guards))
        rest = sorted((t for t in flat if t.operator), key=lambda t: t.number)
        if guard is absorbing or not rest:
            return guard
        operands = rest if guard is neutral else [guard, *rest]
        return operands[0] if len(operands) == 1 else self._made(operator, tuple(operands))

    def next(self, term: Term) -> Term:
        if term is self.true or term is self.false:
            return term
        if term.operator in ("&", "|") and not term.bounded:
            return self._joined(term.operator, map(self.next, term.operands))
        return self._made("X", (term,))

    def always(self, term: Term) -> Term:
        return self.binary("R", self.false, term)

    def eventually(self, term: Term) -> Term:
        return self.binary("U", self.true, term)

    def is_always(self, term: Term) -> bool:
        return term.operator == "R" and term.operands[0] is self.false

    def is_eventually(self, term: Term) -> bool:
        return term.operator == "U" and term.operands[0] is self.true

    def binary(self, operator: str, left: Term, right: Term) -> Term:
        """The rules for R and M are those for U and W, with true and false exchanged."""
        until = operator in "UW"
        top, bottom = (self.true, self.false) if until else (self.false, self.true)
        if right is top or left is bottom or left is right:
            return right
        if operator in "WM":
            if right is bottom:
                return self.always(left) if until else self.eventually(left)
            return top if left is top else self._made(operator, (left, right))
        if right is bottom or (right.operator == operator and right.operands[0] is top):
            return right
        if left is top and right.operator == ("|" if until else "&"):
            spread = (self.binary(operator, top, part) for part in right.operands)
            return self._joined(right.operator, spread)
        return self._made(operator, (left, right))

    def rebuilt(self, operator: str, operands: Iterable[Term]) -> Term:
        if operator in "&|":
            return self._joined(operator, operands)
        return self.next(*operands) if operator == "X" else self.binary(operator, *operands)

    def negate(self, term: Term) -> Term:
        if not term.operator:
            return self.guard(~term.guard)
        if term not in self._negations:
            dual = self.rebuilt(_DUAL[term.operator], map(self.negate, term.operands))
            self._negations[term] = dual
        return self._negations[term]

    def literal(self, guard: Formula, positive: bool) -> Term:
        diagram = self.space.of(guard)
        return self.guard(diagram if positive else ~diagram)

    def later(self, term: Term, rounds: int) -> Term:
        for _ in range(rounds):
            term = self.next(term)
        return term

    def within(self, operator: str, term: Term, first: int, last: int) -> Term:
        rounds = [self.later(term, ahead) for ahead in range(first, last + 1)]
        return self.all_of(rounds) if operator == "G[]" else self.any_of(rounds)


def parts(term: Term, operator: str) -> tuple[Term, ...]:
    """Its conjuncts for &, and its disjuncts for |."""
    return term.operands if term.operator == operator else (term,)


def subterms(terms: Iterable[Term]) -> list[Term]:
    """Each once, the given ones included."""
    found = list(dict.fromkeys(terms))
    seen = set(found)
    for term in found:
        for operand in term.operands:
            if operand not in seen:
                seen.add(operand)
                found.append(operand)
    return found
