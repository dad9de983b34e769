"""The symbolic tableau of Clarke, Grumberg and Hamaguchi, "Another Look at LTL Model Checking".

A variable prophesies that a signal, or an `a U b`, is true some rounds from now. The prophecies
before a round follow from its letter and those after it. The true prophecies of any word make a
path on which each `a U b` is infinitely often fulfilled or not prophesied. So a formula that no
such fair path begins with holds of no word.

The rewriting of operators is written again here on purpose, so that a defect in the normal forms of
the translator or of the symbolic engine cannot pass its own check.
"""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator, Sequence

from ..._base.graph import Numbering
from ..._logic.diagrams import Diagram, Space
from ..._logic.formula import And, Atom, Iff, Not, Signal
from ..._logic.temporal import Ltl, Temporal
from .. import tuning


class Tableau:
    """A formula is a number, and `~f` is its negation. Its operators are &, X and U."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self._nodes: Numbering[tuple[str, tuple[int, ...]]] = Numbering()
        self.true = self._nodes(("&", ()))
        self._read: dict[int, tuple[Ltl, int]] = {}
        self._variables: dict[tuple[int, int], int] = {}
        self.value = functools.cache(self._value)
        self._about = functools.cache(self._signals_in)
        self._bounded = functools.cache(self._is_bounded)

    def all_of(self, formulas: Iterable[int]) -> int:
        flat = tuple(dict.fromkeys(part for f in formulas for part in self.conjuncts(f)))
        return flat[0] if len(flat) == 1 else self._nodes(("&", flat))

    def any_of(self, formulas: Iterable[int]) -> int:
        return ~self.all_of(~f for f in formulas)

    def conjuncts(self, f: int) -> tuple[int, ...]:
        return self._nodes.items[f][1] if f >= 0 and self._nodes.items[f][0] == "&" else (f,)

    def _until(self, a: int, b: int) -> int:
        return self._nodes(("U", (a, b)))

    def of(self, formula: Ltl) -> int:
        if id(formula) not in self._read:
            self._read[id(formula)] = formula, self._translated(formula)
        return self._read[id(formula)][1]

    def _translated(self, formula: Ltl) -> int:
        assert not isinstance(formula, Atom)
        if isinstance(formula, Signal):
            return self._nodes(("signal", (self.space.signals[formula.name],)))
        if isinstance(formula, Not):
            return ~self.of(formula.operand)
        parts = [self.of(operand) for operand in formula.operands]
        plain = "&" if isinstance(formula, And) else "<->" if isinstance(formula, Iff) else "|"
        operator = formula.operator if isinstance(formula, Temporal) else plain
        if operator in ("&", "|"):
            return self.all_of(parts) if operator == "&" else self.any_of(parts)
        a, b = parts[0], parts[-1]
        return {
            "!": lambda: ~a,
            "->": lambda: self.any_of([~a, b]),
            "<->": lambda: self.any_of([self.all_of([a, b]), self.all_of([~a, ~b])]),
            "X": lambda: self._nodes(("X", (a,))),
            "F": lambda: self._until(self.true, a),
            "G": lambda: ~self._until(self.true, ~a),
            "U": lambda: self._until(a, b),
            "R": lambda: ~self._until(~a, ~b),
            "W": lambda: ~self._until(~b, self.all_of([~a, ~b])),
        }[operator]()

    def cases(self, f: int) -> list[int]:
        """Smaller formulas whose disjunction is `f`. The part that was split comes first."""
        operator, operands = self._nodes.items[max(f, ~f)]
        if self._bounded(f):
            return [f]
        if operator == "&" and f < 0:
            return [case for operand in operands for case in self.cases(~operand)]
        if operator == "&":
            split = [self.cases(operand) for operand in operands]
            most = max(range(len(split)), key=lambda i: (len(split[i]), i))
            rest = operands[:most] + operands[most + 1 :]
            return [self.all_of([case, *rest]) for case in split[most]]
        if operator == "U" and f >= 0:
            return [self._until(operands[0], case) for case in self.cases(operands[1])]
        return [f]

    def _is_bounded(self, f: int) -> bool:
        operator, operands = self._nodes.items[max(f, ~f)]
        return operator == "signal" or (operator != "U" and all(map(self._bounded, operands)))

    def _signals_in(self, f: int) -> frozenset[int]:
        operator, operands = self._nodes.items[max(f, ~f)]
        inner = [frozenset(operands)] if operator == "signal" else map(self._about, operands)
        return frozenset[int]().union(*inner)

    def _prophecies(self, formulas: Iterable[int]) -> Iterator[tuple[int, int]]:
        """What the variables for some formulas prophesy, and for how many rounds from now."""
        pending = Numbering[tuple[int, int]]()
        for f in formulas:
            pending((max(f, ~f), 1))
        for f, ahead in pending.items:
            operator, operands = self._nodes.items[f]
            if operator in ("signal", "U") and ahead:
                yield f, ahead
                pending((f, ahead - 1))
            elif operator != "signal":
                if operator == "U":
                    pending((f, 1))
                for operand in operands:
                    pending((max(operand, ~operand), ahead + (operator == "X")))

    def declare(self, formulas: Iterable[int]) -> dict[int, float]:
        """Make the variables for some formulas. Gives each one's place among the signals."""
        places: dict[int, float] = {}
        for f, ahead in self._prophecies(formulas):
            variable = self._variables[f, ahead] = self.space.fresh()
            about = self._about(f)
            far = ahead * len(self.space.signals) if ahead > tuning.NEAR_ROUNDS else 0
            middle = sum(about) / max(len(about), 1)
            places[variable] = middle + far - ahead / tuning.ROUNDS_PER_PLACE
        return places

    def _value(self, f: int, ahead: int) -> Diagram:
        """Whether `f` holds some rounds from now, by this round's letter and the prophecies."""
        if f < 0:
            return ~self.value(~f, ahead)
        space = self.space
        operator, operands = self._nodes.items[f]
        if operator == "&":
            return space.all_of([self.value(operand, ahead) for operand in operands])
        if operator == "X":
            return self.value(operands[0], ahead + 1)
        if ahead:
            return space.variables[self._variables[f, ahead]]
        if operator == "signal":
            return space.variables[operands[0]]
        return self.value(operands[1], 0) | self.value(operands[0], 0) & self.value(f, 1)

    def before(self, formulas: Iterable[int]) -> dict[int, Diagram]:
        """What each variable for some declared formulas was before a round."""
        prophecies = self._prophecies(formulas)
        return {self._variables[f, ahead]: self.value(f, ahead - 1) for f, ahead in prophecies}

    def fairness(self, f: int) -> Iterator[Diagram]:
        """The rounds of which a path needs infinitely many. A negated U promises nothing."""
        seen, pending = {f}, [f]
        while pending:
            part = pending.pop()
            operator, operands = self._nodes.items[max(part, ~part)]
            if operator == "U" and part >= 0:
                yield self.value(operands[1], 0) | ~self.value(part, 1)
            if not self._bounded(part):
                inner = [g if part >= 0 else ~g for g in reversed(operands)]
                pending += [g for g in dict.fromkeys(inner) if g not in seen]
                seen.update(inner)

    def broken(self, formulas: Sequence[int], word: Sequence[Diagram], loop: int) -> list[int]:
        """Those that are false of a word of cubes that goes back to the place `loop` for ever.

        They come with the simplest first.
        """
        every, last = (1 << len(word)) - 1, len(word) - 1

        def earlier(places: int) -> int:
            return places >> 1 | (places >> loop & 1) << last

        @functools.cache
        def true_at(f: int) -> int:
            if f < 0:
                return every ^ true_at(~f)
            operator, operands = self._nodes.items[f]
            if operator == "signal":
                signal = self.space.variables[operands[0]]
                return sum((letter & signal).satisfiable() << i for i, letter in enumerate(word))
            parts = [true_at(operand) for operand in operands]
            if operator == "&":
                return functools.reduce(int.__and__, parts, every)
            if operator == "X":
                return earlier(parts[0])
            places = 0
            while (more := parts[1] | parts[0] & earlier(places)) != places:
                places = more
            return places

        return sorted(
            (f for f in formulas if not true_at(f) & 1), key=lambda f: len(list(self.fairness(f)))
        )
