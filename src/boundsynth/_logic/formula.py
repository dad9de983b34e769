"""Syntax trees of guards: Boolean combinations of signals and atoms over data."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias


@dataclass(frozen=True, slots=True)
class Constant:
    """A constant of the domain, under the one spelling that `Domain.constant` gives it."""

    name: str


Term: TypeAlias = str | Constant
"""A variable (`in`, `out` or a register) or a constant."""

IN = "in"
OUT = "out"
ZERO = Constant("0")


@dataclass(frozen=True, slots=True)
class Atom:
    """A predicate of the domain applied to terms."""

    predicate: str
    terms: tuple[Term, ...]


@dataclass(frozen=True, slots=True)
class Signal:
    name: str


@dataclass(frozen=True, slots=True)
class Not:
    operand: Formula


@dataclass(frozen=True, slots=True)
class And:
    operands: tuple[Formula, ...]


@dataclass(frozen=True, slots=True)
class Or:
    operands: tuple[Formula, ...]


@dataclass(frozen=True, slots=True)
class Iff:
    operands: tuple[Formula, Formula]


@dataclass(frozen=True, slots=True)
class Finite:
    """A variable with finitely many values: some words, or a range of whole numbers.

    Engines see only its `bits`, which spell the index of a value. A code past the last index
    means the last value, so that no valuation of the bits lies outside the type.
    """

    name: str
    values: tuple[str, ...] | range

    @property
    def bits(self) -> tuple[str, ...]:
        """Names of signals, the highest bit first. No name of a user's has a NUL."""
        width = (len(self.values) - 1).bit_length()
        return tuple(f"{self.name}\0{bit}" for bit in reversed(range(width)))

    def encode(self, index: int) -> tuple[str, ...]:
        """The bits that are true for the value with this index."""
        bits = self.bits
        return tuple(name for place, name in enumerate(bits, 1) if index >> len(bits) - place & 1)

    def decode(self, true: Container[str]) -> int:
        """The index of the value that some true signals spell."""
        code = sum(1 << place for place, name in enumerate(reversed(self.bits)) if name in true)
        return min(code, len(self.values) - 1)


@dataclass(frozen=True, slots=True)
class Among(Or):
    """A finite variable has one of some values. Make one with `finite.among`.

    It is the disjunction over bits that it means, so only what writes formulas tells it from one.
    """

    variable: Finite
    spans: tuple[tuple[int, int], ...]
    """The indices of the values, as rising intervals with both ends included and gaps between."""


Leaf: TypeAlias = Atom | Signal
Formula: TypeAlias = Atom | Signal | Not | And | Or | Iff

TRUE = And(())
FALSE = Or(())


def negate(formula: Formula) -> Formula:
    if isinstance(formula, Not):
        return formula.operand
    return FALSE if formula == TRUE else TRUE if formula == FALSE else Not(formula)


def conjoin(operands: Iterable[Formula]) -> Formula:
    return _join(And, operands, FALSE)


def disjoin(operands: Iterable[Formula]) -> Formula:
    return _join(Or, operands, TRUE)


def _join(kind: type[And | Or], operands: Iterable[Formula], absorbing: Formula) -> Formula:
    flat: list[Formula] = []
    for operand in operands:
        if operand == absorbing:
            return absorbing
        if isinstance(operand, And | Or) and type(operand) is kind:
            flat.extend(operand.operands)
        else:
            flat.append(operand)
    return flat[0] if len(flat) == 1 else kind(tuple(flat))


def leaves(formula: Formula) -> Iterator[Leaf]:
    """Every occurrence of an atom or a signal, from left to right."""
    pending = [formula]
    while pending:
        part = pending.pop()
        if isinstance(part, Atom | Signal):
            yield part
        elif isinstance(part, Not):
            pending.append(part.operand)
        else:
            pending += part.operands[::-1]


def weight(formula: Formula) -> int:
    """About how many conditions there are to read."""
    if isinstance(formula, Atom | Signal):
        return 1
    if isinstance(formula, Not):
        return weight(formula.operand)
    if isinstance(formula, Among):
        allowed = sum(high - low + 1 for low, high in formula.spans)
        ordered = isinstance(formula.variable.values, range)
        return min(
            len(formula.spans) if ordered else allowed, len(formula.variable.values) - allowed
        )
    return sum(map(weight, formula.operands))


def atoms_of(formulas: Iterable[Formula]) -> list[Atom]:
    """The distinct atoms of some formulas, in order of first occurrence."""
    found: dict[Atom, None] = {}
    pending = list(formulas)[::-1]
    while pending:
        formula = pending.pop()
        if isinstance(formula, Atom):
            found[formula] = None
        elif isinstance(formula, Not):
            pending.append(formula.operand)
        elif not isinstance(formula, Signal | Among):
            pending += formula.operands[::-1]
    return list(found)


def terms_of(formulas: Iterable[Formula]) -> list[Term]:
    """The distinct terms of some formulas, in order of first occurrence."""
    return list(dict.fromkeys(term for atom in atoms_of(formulas) for term in atom.terms))


def evaluate(formula: Formula, truth: Callable[[Leaf], bool]) -> bool:
    if isinstance(formula, Atom | Signal):
        return truth(formula)
    if isinstance(formula, Not):
        return not evaluate(formula.operand, truth)
    if isinstance(formula, And):
        return all(evaluate(operand, truth) for operand in formula.operands)
    if isinstance(formula, Or):
        return any(evaluate(operand, truth) for operand in formula.operands)
    left, right = formula.operands
    return evaluate(left, truth) == evaluate(right, truth)


def replace_leaves(formula: Formula, replacement: Callable[[Leaf], Formula]) -> Formula:
    if isinstance(formula, Atom | Signal):
        return replacement(formula)
    return _with_parts(formula, lambda part: replace_leaves(part, replacement))


def _with_parts(formula: Not | And | Or | Iff, changed: Callable[[Formula], Formula]) -> Formula:
    if isinstance(formula, Not):
        return negate(changed(formula.operand))
    parts = [changed(operand) for operand in formula.operands]
    if isinstance(formula, Among) and tuple(parts) == formula.operands:
        return formula
    if isinstance(formula, Iff):
        return Iff((parts[0], parts[1]))
    return conjoin(parts) if isinstance(formula, And) else disjoin(parts)


def substitute(formula: Formula, terms: Mapping[Term, Term]) -> Formula:
    """The formula with all the given terms replaced at once."""
    if isinstance(formula, Signal | Among):
        return formula
    if isinstance(formula, Atom):
        return Atom(formula.predicate, tuple(terms.get(term, term) for term in formula.terms))
    return _with_parts(formula, lambda part: substitute(part, terms))
