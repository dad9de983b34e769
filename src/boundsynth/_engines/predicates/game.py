"""The safety game on the latches of some invariants, and a strategy that reads few of them."""

from __future__ import annotations

from dataclasses import dataclass

from ..._logic.formula import Leaf
from .rounds import Rounds


@dataclass(frozen=True)
class Strategy:
    rounds: Rounds
    allowed: int
    """The rounds that keep a machine winning. Every input has outputs that are allowed."""
    excused: int
    """The rounds that break an assumption, after which nothing matters."""
    latches: list[Leaf]
    """Those that both diagrams read, and those that these are worked out from."""


def strategy_for(rounds: Rounds) -> Strategy | None:
    bdd, latches = rounds.bdd, rounds.latches
    start, winning = dict.fromkeys(latches, False), 1
    while True:
        safe = bdd.both(rounds.guaranteed, *bdd.compose([winning], latches))
        allowed = bdd.ite(rounds.assumed, safe, 1)
        served = bdd.for_all(bdd.ite(rounds.possible, rounds.answered(allowed), 1), latches)
        if not bdd.assign(served, start):
            return None
        if served == winning:
            break
        winning = served
    allowed = bdd.ite(winning, allowed, 1)
    for level in map(bdd.level, reversed(latches)):
        blind = bdd.both(bdd.restrict(allowed, level, False), bdd.restrict(allowed, level, True))
        if blind != allowed and bdd.implies(rounds.possible, rounds.answered(blind)):
            allowed = blind
    kept, diagrams = set[Leaf](), [allowed]
    while more := {bdd.leaves[n] for n in bdd.support(diagrams)}.intersection(latches) - kept:
        kept |= more
        diagrams = [latches[latch] for latch in more]
    excused = bdd.negate(bdd.for_some(rounds.assumed, latches.keys() - kept))
    return Strategy(rounds, allowed, excused, [latch for latch in latches if latch in kept])
