"""Formulas in negation normal form, each stored once, and which of them imply which."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from .._base.budget import Budget
from .._logic.bdd import Bdd
from . import costs

Kind: TypeAlias = Literal["guard", "&", "|", "X", "U", "W", "F[]", "G[]", "turns"]
WINDOWS = ("F[]", "G[]")


@dataclass(frozen=True, slots=True, eq=False)
class Term:
    """`F a` is `true U a`, `G a` is `a W false`, and `a R b` is `b W (a & b)`.

    A window, `F[]` or `G[]`, asks for its operand in some or in all of the rounds in its bounds.
    "turns" is `G F` of each operand, and its bounds say which one it waits for.
    """

    number: int
    """Higher than that of every part. Terms that differ only in their bounds share it."""
    kind: Kind
    operands: tuple[Term, ...]
    label: int
    """The diagram of a guard."""
    eventual: bool
    """It is equivalent to `F` of itself."""
    universal: bool
    """It is equivalent to `G` of itself."""
    cosafe: bool
    """It has no `W`, so a finite prefix shows that it holds."""
    levels: int
    """The levels of the diagrams that it reads, as bits."""
    parts: int
    """The numbers of itself and of all terms inside it, as bits."""
    bounds: tuple[int, int] = (0, 0)

    def order(self) -> tuple[int, tuple[int, int]]:
        return self.number, self.bounds

    @property
    def lasting(self) -> bool:
        """No finite prefix matters to it, as to `G F a` and `F G a`."""
        return self.eventual and self.universal

    def undelayed(self) -> tuple[Term, int]:
        """What stands under its outer `X`s, and how many they are."""
        term, rounds = self, 0
        while term.kind == "X":
            term, rounds = term.operands[0], rounds + 1
        return term, rounds


class Terms:
    """A store of terms. It rewrites nothing."""

    def __init__(self, bdd: Bdd, budget: Budget) -> None:
        self.bdd = bdd
        self.budget = budget
        self._stored: dict[tuple[Kind, tuple[Term, ...]], Term] = {}
        self._guards: dict[int, Term] = {}
        self._bounded: dict[tuple[Term, int, int], Term] = {}
        self._implied: dict[tuple[Term, Term], bool] = {}
        self.false, self.true = self.guard(0), self.guard(1)

    def guard(self, label: int) -> Term:
        if label not in self._guards:
            number, constant = self._next_number(), label in (0, 1)
            levels = sum(1 << level for level in self.bdd.support([label]))
            self._guards[label] = Term(
                number, "guard", (), label, constant, constant, True, levels, 1 << number
            )
        return self._guards[label]

    def make(self, kind: Kind, operands: Iterable[Term]) -> Term:
        inner = tuple(operands)
        self.budget.spend(len(inner))
        if (kind, inner) not in self._stored:
            eventual = all(term.eventual for term in inner)
            universal = all(term.universal for term in inner)
            eventual |= kind == "U" and inner[0] is self.true
            universal |= kind == "W" and inner[1] is self.false
            if kind == "turns":
                eventual = universal = True
            cosafe = kind not in ("W", "turns") and all(term.cosafe for term in inner)
            number = self._next_number()
            levels, parts = 0, 1 << number
            for term in inner:
                levels, parts = levels | term.levels, parts | term.parts
            self._stored[kind, inner] = Term(
                number, kind, inner, 0, eventual, universal, cosafe, levels, parts
            )
        return self._stored[kind, inner]

    def bounded(self, kind: Kind, operands: Iterable[Term], first: int, last: int) -> Term:
        key = self.make(kind, operands), first, last
        if key not in self._bounded:
            self.budget.spend(costs.WINDOW + len(self._bounded) // costs.STORED_WINDOWS)
            self._bounded[key] = replace(key[0], bounds=(first, last))
        return self._bounded[key]

    def _next_number(self) -> int:
        number = len(self._stored) + len(self._guards)
        self.budget.spend(1 + number // costs.BITS)
        return number

    def under_eventually(self, term: Term) -> Term | None:
        """The `a` of `F a`."""
        return term.operands[1] if term.kind == "U" and term.operands[0] is self.true else None

    def under_always(self, term: Term) -> Term | None:
        """The `a` of `G a`."""
        return term.operands[0] if term.kind == "W" and term.operands[1] is self.false else None

    def under_recurring(self, term: Term) -> Term | None:
        """The `a` of `G F a`."""
        inner = self.under_always(term)
        return inner and self.under_eventually(inner)

    def implies(self, strong: Term, weak: Term) -> bool:
        """Whether their syntax shows it (Somenzi and Bloem, 2000). False says nothing."""
        while strong.kind == weak.kind == "X":
            strong, weak = strong.operands[0], weak.operands[0]
        if strong is weak or strong is self.false or weak is self.true:
            return True
        if not strong.levels & weak.levels:
            return False
        known = self._implied.get((strong, weak))
        if known is None:
            self.budget.spend(len(strong.operands) + len(weak.operands) + 1)
            known = self._implied[strong, weak] = self._follows(strong, weak)
        return known

    def _follows(self, strong: Term, weak: Term) -> bool:
        implies = self.implies
        if strong.kind == weak.kind == "guard":
            return self.bdd.implies(strong.label, weak.label)
        if weak.kind == "&":
            return all(implies(strong, term) for term in weak.operands)
        if strong.kind == "|":
            return all(implies(term, weak) for term in strong.operands)
        if weak.kind == "|" and any(implies(strong, term) for term in weak.operands):
            return True
        if strong.kind == "&" and any(implies(term, weak) for term in strong.operands):
            return True
        if weak.kind in ("U", "W"):
            hold, goal = weak.operands
            if implies(strong, goal) or (
                weak.kind == "W" and strong.universal and implies(strong, hold)
            ):
                return True
            if strong.kind in ("U", weak.kind):
                before, after = strong.operands
                if implies(before, hold) and implies(after, weak):
                    return True
        if strong.kind in ("U", "W") and all(implies(term, weak) for term in strong.operands):
            return True
        if strong.kind == weak.kind and weak.kind in WINDOWS:
            inner, outer = (strong, weak) if weak.kind == "F[]" else (weak, strong)
            inside = outer.bounds[0] <= inner.bounds[0] and inner.bounds[1] <= outer.bounds[1]
            return inside and implies(strong.operands[0], weak.operands[0])
        if strong.kind in ("X", *WINDOWS) and weak.eventual:
            return implies(strong.operands[0].undelayed()[0], weak)
        later = weak.kind in ("X", *WINDOWS)
        return later and strong.universal and implies(strong, weak.operands[0].undelayed()[0])
