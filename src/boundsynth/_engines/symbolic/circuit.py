"""The system's winning strategy as a circuit, whose size does not depend on how many states it has.

Its latches are the bits of the arena, and a counter for each depth at which tours are nested. The
tours of one depth can share a counter: a play ends up in one of them, and may begin it anywhere.
"""

from __future__ import annotations

import itertools

from ..._base.budget import Budget
from ..._check.boolean.circuits import Circuit
from ..._logic.diagrams import Diagram
from .arena import Arena
from .zielonka import Attractor, Strategy, Tour


def circuit_of(arena: Arena, strategy: Strategy, budget: Budget) -> Circuit:
    """A step of the budget is a layer. Tours may share their parts, which then count each time."""
    space, system = arena.space, arena.system
    counters = [[space.fresh() for _ in range(width)] for width in _widths(strategy)]
    counting = [variable for counter in counters for variable in counter]
    places = {v: space.manager.var_to_level(v) for v in range(len(space.variables))}
    space.arrange(places | {v: i - len(counting) for i, v in enumerate(counting)})

    def follow(parts: Strategy, depth: int, allowed: Diagram) -> tuple[Diagram, dict[int, Diagram]]:
        """Adds moves where `allowed` has no answer yet. Also gives when each counter bit flips."""
        flips = dict.fromkeys(itertools.chain(*counters[depth:]), space.false)
        for part in parts:
            if not isinstance(part, Tour):
                for layer in part.layers if isinstance(part, Attractor) else [part]:
                    budget.spend()
                    space.tidy()
                    answered = (
                        system.forces(allowed) if system.first else allowed.exists(system.own)
                    )
                    allowed |= layer.moves & ~answered
                continue
            goals, count = part.subgoals, len(part.subgoals)
            counter = counters[depth][: _width(part)]
            ways = [
                follow([g.target, g.attractor, *g.elsewhere], depth + 1, allowed) for g in goals
            ]
            cases = []
            for value in range(1 << len(counter)):
                number = value % count
                changed = value ^ (number + 1) % count
                done = goals[number].target.moves
                own = {v: done for i, v in enumerate(counter) if changed >> i & 1}
                cases.append((ways[number][0], ways[number][1] | own))
            allowed = space.select(counter, [moves for moves, _ in cases])
            for v in flips:
                flips[v] |= space.select(counter, [when.get(v, space.false) for _, when in cases])
        return allowed, flips

    allowed, flips = follow(strategy, 0, space.false)
    region = allowed.exists(system.own & system.other & space.cube(counting))
    return Circuit(
        space,
        {bit.variable: bit.initial for bit in arena.bits} | dict.fromkeys(counting, False),
        {bit.variable: bit.after for bit in arena.bits}
        | {v: space.variables[v] ^ when for v, when in flips.items()},
        allowed,
        harmless=region & arena.into(region),
    )


def _width(tour: Tour) -> int:
    return (len(tour.subgoals) - 1).bit_length()


def _widths(strategy: Strategy) -> list[int]:
    """The bits that the counter of each depth needs."""
    widths = []
    while tours := dict.fromkeys(part for part in strategy if isinstance(part, Tour)):
        widths.append(max(map(_width, tours)))
        strategy = [part for tour in tours for goal in tour.subgoals for part in goal.elsewhere]
    return widths
