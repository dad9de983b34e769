"""`prev` and `next`, in terms of X, Y and the data of earlier rounds.

A comparison that looks m rounds ahead is made m rounds later, under m times X, where all its
values are in the present or the past. Only the specification waits; the transducer learns nothing.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass

from ..._logic.ago import ago
from ..._logic.finite import complement, within
from ..._logic.formula import (
    TRUE,
    ZERO,
    Among,
    And,
    Atom,
    Finite,
    Formula,
    Not,
    Or,
    Signal,
    Term,
)
from ..._logic.temporal import Ltl, apply


@dataclass(frozen=True)
class Shifted:
    """In round t this is `base` as it is in round t + `offset`. If t < `start` it is instead 0,
    false, the first word or the low end."""

    base: Term
    offset: int = 0
    start: int = 0

    def prev(self) -> Shifted:
        return Shifted(self.base, self.offset - 1, self.start + 1)

    def next(self) -> Shifted:
        return Shifted(self.base, self.offset + 1, max(self.start - 1, 0))


def shifted_condition(condition: Ltl, shift: Shifted, wait: int = 0) -> Ltl:
    """What holds `wait` rounds later exactly if the shifted condition holds now."""
    back, first = wait - shift.offset, shift.start + wait
    moved = _repeated("Y", back, condition) if back > 0 else _repeated("X", -back, condition)
    # Y is false until there are enough rounds before, which serves unless false must last longer.
    return moved if first <= max(back, wait) else apply("&", [from_round(first), moved])


def shifted_comparisons(
    guard: Formula, shifted: Mapping[Term, Shifted], changing: Container[Term]
) -> Ltl:
    """The comparisons of one chain without their placeholders. `changing` has the ports."""
    conditions = list(_conditions(guard))
    names = [c.variable.name for c in conditions if isinstance(c, Among)]
    terms = [term for c in conditions if isinstance(c, Atom) for term in c.terms]
    if not any(name in shifted for name in (*names, *terms)):
        return guard
    wait = max([0, *(shifted[name].offset for name in names if name in shifted)])

    def lowered(condition: Atom | Among) -> Ltl:
        if isinstance(condition, Atom):
            arguments = [shifted.get(term, Shifted(term)) for term in condition.terms]
            return _atom(condition.predicate, arguments, changing)
        name = condition.variable.name
        return _among(condition, shifted.get(name, Shifted(name)), wait)

    return _repeated("X", wait, _rebuilt(guard, lowered))


def _among(condition: Among, shift: Shifted, wait: int) -> Ltl:
    assert isinstance(shift.base, str)
    if condition.spans[0][0] == 0 and (shift.offset, shift.start) != (wait, 0):
        # Before the first round a variable has the value with index 0, and Y is false.
        others = complement(condition)
        assert isinstance(others, Among)
        return apply("!", [_among(others, shift, wait)])
    variable = Finite(shift.base, condition.variable.values)
    return shifted_condition(within(variable, condition.spans), shift, wait)


def _atom(predicate: str, arguments: list[Shifted], changing: Container[Term]) -> Ltl:
    wait = max([0, *(s.offset for s in arguments if s.base in changing)])
    terms: list[tuple[Term, int]] = []
    for s in arguments:
        back = wait - s.offset if s.base in changing else 0
        # A register holds 0 until it is filled, which serves unless 0 must last longer.
        zero_until = s.start + wait
        served = s.base == ZERO or zero_until <= max(back, wait)
        terms.append((ago(s.base, back), 0 if served else zero_until))
    bounds = sorted({0, *(until for _, until in terms)})
    cases = []
    for low, high in itertools.zip_longest(bounds, bounds[1:]):
        atom = Atom(predicate, tuple(term if until <= low else ZERO for term, until in terms))
        before = apply("!", [from_round(high)]) if high else TRUE
        cases.append(apply("&", [from_round(low), before, atom]))
    return _repeated("X", wait, cases[0] if len(cases) == 1 else apply("|", cases))


def from_round(number: int) -> Ltl:
    return _repeated("Y", number, TRUE)


def _repeated(operator: str, times: int, formula: Ltl) -> Ltl:
    for _ in range(times):
        formula = apply(operator, [formula])
    return formula


def _conditions(guard: Formula) -> Iterator[Atom | Among]:
    if isinstance(guard, Atom | Among):
        yield guard
    elif isinstance(guard, Not):
        yield from _conditions(guard.operand)
    elif not isinstance(guard, Signal):
        for operand in guard.operands:
            yield from _conditions(operand)


def _rebuilt(guard: Formula, lowered: Callable[[Atom | Among], Ltl]) -> Ltl:
    if isinstance(guard, Atom | Among):
        return lowered(guard)
    if isinstance(guard, Signal):
        return guard
    if isinstance(guard, Not):
        return apply("!", [_rebuilt(guard.operand, lowered)])
    operator = "&" if isinstance(guard, And) else "|" if isinstance(guard, Or) else "<->"
    return apply(operator, [_rebuilt(operand, lowered) for operand in guard.operands])
