"""Emerson–Lei conditions: Boolean combinations of "these moves are made infinitely often".

See Emerson and Lei, "Modalities for Model Checking: Branching Time Logic Strikes Back" (1987).
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from ..._logic.diagrams import Diagram


@dataclass(frozen=True)
class Finally:
    """A set of positions that a play ends up inside. Every play ends up inside or outside it."""

    positions: Diagram


@dataclass(frozen=True)
class Often:
    """Some moves are made infinitely often, or if not `wanted`, only finitely often."""

    moves: Diagram
    wanted: bool = True


@dataclass(frozen=True)
class Junction:
    every: bool
    """A conjunction, and not a disjunction."""
    parts: tuple[Condition, ...]


Condition: TypeAlias = Finally | Often | Junction


def negation(condition: Condition) -> Condition:
    match condition:
        case Finally(positions):
            return Finally(~positions)
        case Often(moves, wanted):
            return Often(moves, not wanted)
        case Junction(every, parts):
            return Junction(not every, tuple(map(negation, parts)))


def conjunction(conditions: Iterable[Condition], true: Diagram) -> Condition:
    """It has as few sets of moves as can be, since the game is exponential in their number."""
    inside, rare = true, ~true
    rest: list[Condition] = []
    for condition in conditions:
        whole = isinstance(condition, Junction) and condition.every
        for part in condition.parts if isinstance(condition, Junction) and whole else [condition]:
            if isinstance(part, Finally):
                inside &= part.positions
            elif isinstance(part, Often) and not part.wanted:
                rare |= part.moves
            elif part not in rest:
                rest.append(part)
    if rare.satisfiable():
        rest.append(Often(rare, wanted=False))
    if not rest or not inside.satisfiable():
        return Finally(inside)
    return _within(rest[0] if len(rest) == 1 else Junction(True, tuple(rest)), inside)


def disjunction(conditions: Iterable[Condition], true: Diagram) -> Condition:
    return negation(conjunction(map(negation, conditions), true))


def _within(condition: Condition, inside: Diagram) -> Condition:
    """The condition, and the play ends up inside. Outside, each of its parts is now false."""
    match condition:
        case Finally(positions):
            return Finally(positions & inside)
        case Often(moves, wanted):
            return Often(moves & inside if wanted else moves | ~inside, wanted)
        case Junction(every, parts):
            return Junction(every, tuple(_within(part, inside) for part in parts))
