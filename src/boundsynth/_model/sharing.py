"""Formulas whose parts are shared. Spelled out as trees, they may be exponentially larger.

A part is known by its identity, since comparing or hashing one would walk all of its tree.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager

from .._base.recursion import more_frames
from .._logic.bdd import Bdd
from .._logic.formula import Among, And, Atom, Formula, Iff, Not, Or, Signal, weight
from .._logic.temporal import Ltl, bottom_up, operands_in

_SHALLOW = 50
"""Levels that pickle follows within Python's default limit, at about six frames for each."""
_MOST_LEAVES = 1000
"""Leaves of a formula that are counted. No one reads a longer one."""
_MOST_QUESTIONS = 24
"""Distinct atoms and variables of guards that are small. In the worst order, the diagram of a
short formula over them has a few thousand nodes."""


def operands_of(formula: Formula, bits: bool = True) -> tuple[Formula, ...]:
    """Without `bits`, a test of a word or range counts as a leaf."""
    if isinstance(formula, Atom | Signal) or (not bits and isinstance(formula, Among)):
        return ()
    return (formula.operand,) if isinstance(formula, Not) else formula.operands


def parts_of(formulas: Iterable[Formula], bits: bool = True) -> list[Formula]:
    """Every part once, after its operands, from left to right."""
    done: dict[int, Formula] = {}
    pending = [(formula, False) for formula in formulas][::-1]
    while pending:
        part, ready = pending.pop()
        if ready:
            done[id(part)] = part
        elif id(part) not in done:
            pending.append((part, True))
            pending += [(operand, False) for operand in reversed(operands_of(part, bits))]
    return list(done.values())


def rebuilt(
    formulas: Sequence[Formula], change: Callable[[Formula, Formula], Formula]
) -> list[Formula]:
    """Each part becomes `change(part, the part with its new operands)`. Shared ones stay shared."""
    made: dict[int, Formula] = {}
    for old in parts_of(formulas, bits=False):
        operands = operands_of(old, bits=False)
        inner = tuple(made[id(operand)] for operand in operands)
        part = old
        if any(map(operator.is_not, inner, operands)):
            if isinstance(old, And | Or):
                part = And(inner) if isinstance(old, And) else Or(inner)
            else:
                part = Not(inner[0]) if isinstance(old, Not) else Iff((inner[0], inner[1]))
        made[id(old)] = change(old, part)
    return [made[id(formula)] for formula in formulas]


def atoms_in(formulas: Iterable[Formula]) -> list[Atom]:
    """The distinct atoms, in order of first occurrence."""
    return list(dict.fromkeys(part for part in parts_of(formulas, False) if isinstance(part, Atom)))


def printed_length(formula: Formula) -> int:
    """The conditions in its text, up to a limit. `a < b | a = b` is printed as one."""
    count, pending = 0, [formula]
    while pending and count < _MOST_LEAVES:
        part = pending.pop()
        if isinstance(part, Atom | Signal | Among):
            count += weight(part)
        elif isinstance(part, Or):
            count += len({frozenset(p.terms) for p in part.operands if isinstance(p, Atom)})
            pending += (operand for operand in part.operands if not isinstance(operand, Atom))
        else:
            pending += operands_of(part)
    return count


def is_small(formulas: Sequence[Formula]) -> bool:
    """Whether they can be walked as trees, and have small diagrams in any order."""
    if sum(map(printed_length, formulas)) >= _MOST_LEAVES:
        return False
    parts = (part for part in parts_of(formulas, bits=False) if not operands_of(part, bits=False))
    return len({p.variable if isinstance(p, Among) else p for p in parts}) <= _MOST_QUESTIONS


def pickling_order(formulas: Iterable[Ltl]) -> list[Ltl]:
    """Nothing if they are shallow, and otherwise every part after its operands.

    Pickle recurses into what it has not seen yet, and gives up after a few hundred levels.
    """
    layer = roots = list({id(formula): formula for formula in formulas}.values())
    for _ in range(_SHALLOW):
        inner = map(operands_in, layer)
        layer = list({id(part): part for operands in inner for part in operands}.values())
    return bottom_up(roots, guards=True) if layer else []


def room_for(signals: int) -> AbstractContextManager[None]:
    """Operations on diagrams take a few calls for each signal, and a caller may allow few."""
    return more_frames(6 * signals)


def diagrams_of(
    bdd: Bdd, formulas: Iterable[Formula], meaning: Callable[[Atom | Signal], int] | None = None
) -> list[int]:
    """`meaning` gives the diagram of a leaf, if that is not simply its variable."""
    wanted = list(formulas)
    made: dict[int, int] = {}
    for part in parts_of(wanted):
        inner = [made[id(operand)] for operand in operands_of(part)]
        if isinstance(part, Atom | Signal):
            made[id(part)] = (meaning or bdd.literal)(part)
        elif isinstance(part, Not):
            made[id(part)] = bdd.negate(inner[0])
        elif isinstance(part, And | Or):
            made[id(part)] = bdd.any_of(inner) if isinstance(part, Or) else bdd.all_of(inner)
        else:
            made[id(part)] = bdd.ite(inner[0], inner[1], bdd.negate(inner[1]))
    return [made[id(formula)] for formula in wanted]
