"""Simulation and bisimulation among the specification's states. Atoms are just letters."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from ..._base.budget import Budget, OutOfBudget
from ..._base.merging import bisimilar
from ..._logic.bdd import Bdd
from ..._logic.formula import Term
from . import tuning

FAILED = 0
"""The number of the state `fail`."""


class Arc(NamedTuple):
    target: int
    guard: int
    takes: tuple[Term, ...]
    """What each register of the specification takes. A dead one takes 0."""
    rejecting: bool | None
    """Whether it adds to a run's count of rejecting steps. None starts the count again."""


def leaders(bdd: Bdd, arcs: Sequence[Sequence[Arc]], kinds: Sequence[Hashable]) -> list[int]:
    """For each state, the first of its kind that is bisimilar. If that is slow, itself."""
    budget = Budget(tuning.SIMULATION_STEPS)

    def behaviour(state: int, leader: Sequence[int]) -> Hashable:
        budget.spend(tuning.STEPS_PER_NODE * (1 + len(arcs[state])))
        ways: dict[Hashable, int] = {}
        for target, guard, takes, rejecting in arcs[state]:
            key = leader[target], takes, rejecting
            ways[key] = bdd.either(ways.get(key, 0), guard)
        return state == FAILED, kinds[state], frozenset(ways.items())

    with contextlib.suppress(OutOfBudget):
        return bisimilar(len(arcs), behaviour)
    return list(range(len(arcs)))


def simulation(
    bdd: Bdd, arcs: Sequence[Sequence[Arc]], groups: Sequence[Sequence[int]]
) -> set[tuple[int, int]]:
    """Pairs within the groups, in which a run from the first fails only if one from the second
    does. There are none if working them out would take long.
    """
    budget = Budget(tuning.SIMULATION_STEPS)

    def follows(easy: int, hard: int) -> bool:
        for arc in arcs[easy]:
            budget.spend(tuning.STEPS_PER_NODE * (1 + len(arcs[hard])))
            matching = (
                other.guard
                for other in arcs[hard]
                if other.target == FAILED
                or (
                    (other.takes, other.rejecting) == (arc.takes, arc.rejecting)
                    and (other.target == arc.target or (arc.target, other.target) in pairs)
                )
            )
            if not bdd.implies(arc.guard, bdd.any_of(matching)):
                return False
        return True

    with contextlib.suppress(OutOfBudget):
        budget.spend(sum(len(group) ** 2 for group in groups))
        pairs = {pair for group in groups for pair in itertools.permutations(group, 2)}
        while broken := [pair for pair in sorted(pairs) if not follows(*pair)]:
            pairs.difference_update(broken)
        return pairs
    return set()
