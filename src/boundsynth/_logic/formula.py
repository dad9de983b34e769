"""Syntax trees of guards: Boolean combinations of signals and atoms over data."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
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
    if isinstance(formula, Atom | Signal):
        yield formula
    elif isinstance(formula, Not):
        yield from leaves(formula.operand)
    else:
        for operand in formula.operands:
            yield from leaves(operand)


def atoms_of(formulas: Iterable[Formula]) -> list[Atom]:
    """The distinct atoms of some formulas, in order of first occurrence."""
    found = (leaf for formula in formulas for leaf in leaves(formula))
    return list(dict.fromkeys(leaf for leaf in found if isinstance(leaf, Atom)))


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
    if isinstance(formula, Not):
        return negate(replace_leaves(formula.operand, replacement))
    parts = [replace_leaves(operand, replacement) for operand in formula.operands]
    if isinstance(formula, Iff):
        return Iff((parts[0], parts[1]))
    return conjoin(parts) if isinstance(formula, And) else disjoin(parts)


def substitute(formula: Formula, terms: Mapping[Term, Term]) -> Formula:
    """The formula with all the given terms replaced at once."""

    def rename(leaf: Leaf) -> Formula:
        if isinstance(leaf, Signal):
            return leaf
        return Atom(leaf.predicate, tuple(terms.get(term, term) for term in leaf.terms))

    return replace_leaves(formula, rename)
