"""Temporal formulas whose propositions are guards."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

from .formula import Atom, Formula, Not, Signal
from .text.nodes import FUTURE, TEMPORAL
from .text.parsing import connect

Syntax = TypeVar("Syntax")

BOUNDED = frozenset({"F[]", "G[]"})


@dataclass(frozen=True, slots=True)
class Temporal:
    """An operator of the grammar that is temporal, or has a temporal one somewhere below it."""

    operator: str
    operands: tuple[Ltl, ...]
    bounds: tuple[int, int] = (0, 0)
    """The first and the last round of an operator in `BOUNDED`."""

    @property
    def looks_ahead(self) -> bool:
        ahead = FUTURE | BOUNDED
        return any(isinstance(f, Temporal) and f.operator in ahead for f in _parts(self))


Ltl: TypeAlias = Formula | Temporal


def apply(operator: str, operands: Sequence[Ltl]) -> Ltl:
    """The operator applied, with as much as possible kept together in single guards."""
    if operator in ("Z", "T"):
        negated = [apply("!", [operand]) for operand in operands]
        return apply("!", [apply("Y" if operator == "Z" else "S", negated)])
    if operator in TEMPORAL:
        return Temporal(operator, tuple(operands))
    if operator == "xor":
        return apply("!", [apply("<->", operands)])
    guards = [f for f in operands if not isinstance(f, Temporal)]
    temporal = [f for f in operands if isinstance(f, Temporal)]
    if not temporal:
        return connect(operator, guards)
    if not guards and all(f.operator == "X" for f in temporal):
        # Words are infinite, so X commutes with every Boolean operator.
        return Temporal("X", (apply(operator, [f.operands[0] for f in temporal]),))
    if operator in ("&", "|"):
        parts = [connect(operator, guards), *temporal] if guards else [*temporal]
        return parts[0] if len(parts) == 1 else Temporal(operator, tuple(parts))
    return Temporal(operator, tuple(operands))


def bounded(operator: str, first: int, last: int, operand: Ltl) -> Ltl:
    """An operator over the rounds from `first` to `last`, where the present one is 0."""
    if operator == "H":
        return apply("!", [bounded("O", first, last, apply("!", [operand]))])
    if operator in ("Y", "O"):
        # Nested so, each remembered truth implies the next, and n of them take n + 1 states.
        found = operand
        for _ in range(last - first):
            found = apply("|", [operand, apply("Y", [found])])
        for _ in range(first):
            found = apply("Y", [found])
        return found
    if first == last <= 1:
        return apply("X", [operand]) if first else operand
    return Temporal("G[]" if operator == "G" else "F[]", (operand,), (first, last))


def antecedents(
    syntax: Syntax,
    split: Callable[[Syntax], tuple[str, Sequence[Syntax]]],
    meaning: Callable[[Syntax], Ltl],
) -> Iterator[Ltl]:
    """For each implication under G, X and &: that its condition is met where it applies.

    It takes syntax, since within a guard `a -> b` is `!a | b`, which nobody wrote as a condition.
    `split` gives an operator and its operands.
    """
    operator, operands = split(syntax)
    if operator == "->":
        yield meaning(operands[0])
    elif operator in ("G", "X", "&"):
        around = {"G": "F", "X": "X"}.get(operator)
        for operand in operands:
            for met in antecedents(operand, split, meaning):
                yield apply(around, [met]) if around else met


def operands_in(node: Ltl) -> Sequence[Ltl]:
    if isinstance(node, Atom | Signal):
        return ()
    return [node.operand] if isinstance(node, Not) else node.operands


def bottom_up(formulas: Sequence[Ltl], guards: bool) -> list[Ltl]:
    """All parts, each after its operands, and shared ones once. `guards` looks inside those too."""
    found: list[Ltl] = []
    seen: set[int] = set()
    pending = [(formula, False) for formula in reversed(formulas)]
    while pending:
        node, finished = pending.pop()
        if finished:
            found.append(node)
        elif id(node) not in seen:
            seen.add(id(node))
            pending.append((node, True))
            if guards or isinstance(node, Temporal):
                pending += [(operand, False) for operand in reversed(operands_in(node))]
    return found


def _parts(formula: Ltl) -> Iterator[Ltl]:
    """From left to right, and without recursion: a chain of X may be long."""
    pending = [formula]
    while pending:
        yield (part := pending.pop())
        if isinstance(part, Temporal):
            pending += reversed(part.operands)


def guards_in(formula: Ltl) -> Iterator[Formula]:
    """The largest parts without a temporal operator, from left to right."""
    return (part for part in _parts(formula) if not isinstance(part, Temporal))
