"""A player's machine that still has choices, and how to make it smaller with them.

Two states can be one if some choice suits both, and the states that they then go to can be one as
well. The merged machine does only what each of its members allowed, so it still wins.
"""

from __future__ import annotations

import random
from collections.abc import Hashable, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

from ..._base.budget import Budget
from ..._base.graph import Numbering
from ..._base.merging import bisimilar, merged_greedily
from ..._logic.diagrams import Diagram, Space, meet
from . import tuning
from .arena import Player


class State(NamedTuple):
    allowed: Diagram
    """The letters that the player may bring about. It can force one."""
    targets: dict[int, Diagram]
    """The next state, by the other player's signals. Where there is none, any will do."""


Machine: TypeAlias = list[State]
"""It starts in state 0."""


def reduced(machine: Machine, space: Space, player: Player) -> Machine:
    def behaviour(state: int, leaders: Sequence[int]) -> Hashable:
        return machine[state].allowed, frozenset(_renamed(machine[state], leaders).targets.items())

    distinct = _quotient(machine, bisimilar(len(machine), behaviour))
    join = partial(_join, player, Budget(tuning.MERGING_STEPS))
    return _quotient(*merged_greedily(distinct, join, _alike(distinct, space, player)))


def _renamed(state: State, names: Sequence[int]) -> State:
    targets: dict[int, Diagram] = {}
    for target, cases in state.targets.items():
        name = names[target]
        targets[name] = targets[name] | cases if name in targets else cases
    return State(state.allowed, targets)


def _quotient(machine: Machine, leaders: Sequence[int]) -> Machine:
    """Each state is replaced by its leader, and they are numbered breadth first."""
    order: Numbering[int] = Numbering()
    order(leaders[0])
    for state in order.items:
        for target in machine[state].targets:
            order(leaders[target])
    place = {state: number for number, state in enumerate(order.items)}
    names = [place.get(leader, 0) for leader in leaders]
    return [_renamed(machine[state], names) for state in order.items]


def _alike(machine: Machine, space: Space, player: Player) -> list[int]:
    """For each state, a bit mask of those that can answer a few sample words as it does."""
    alike = [(1 << len(machine)) - 1] * len(machine)
    other, rng = space.support(player.other), random.Random(0)
    for sample in (0, -1, rng.getrandbits(len(other)), rng.getrandbits(len(other))):
        case = space.code(other, sample)
        answers: Numbering[Diagram] = Numbering()
        given = [answers(meet(state.allowed, case, player.other)) for state in machine]
        given.append(answers(space.true))  # For a last state, in which anything will do.
        if len(answers) > tuning.MOST_ANSWERS:
            continue
        fitting = [
            [i for i, g in enumerate(answers.items) if (f & g).satisfiable()] for f in answers.items
        ]
        after = [
            next((t for t, cases in state.targets.items() if (cases & case).satisfiable()), -1)
            for state in machine
        ] + [-1]
        places = list(range(len(machine)))
        for _ in range(tuning.PROBED_ROUNDS):
            giving = [0] * len(answers)
            for state, place in enumerate(places):
                giving[given[place]] |= 1 << state
            masks = [sum(giving[i] for i in own) for own in fitting]
            alike = [mask & masks[given[place]] for mask, place in zip(alike, places, strict=True)]
            places = [after[place] for place in places]
    return alike


def _join(
    player: Player, budget: Budget, one: State, other: State
) -> tuple[State, list[tuple[int, int]]] | None:
    budget.spend(2)
    allowed = one.allowed & other.allowed
    if not player.forces(allowed).valid():
        return None
    targets, pairs = dict(one.targets), []
    same = {cases: target for target, cases in targets.items()}
    for target, cases in other.targets.items():
        budget.spend()
        if cases in same:
            pairs.append((same[cases], target))
            continue
        for own, where in one.targets.items():
            budget.spend()
            if (cases & where).satisfiable():
                pairs.append((own, target))
                if not (cases := cases & ~where).satisfiable():
                    break
        else:
            targets[target] = targets[target] | cases if target in targets else cases
    return State(allowed, targets), pairs
