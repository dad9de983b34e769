"""From a winning strategy to a finite machine, without listing letters.

A state is a position with the progress of the strategy's tours. After a move the machine may go
to any position that is at least as *hard* and in the same goal: one with more runs of the monitors
that work against the player, and fewer of those that work for it. A player who wins with such
imagined burdens wins without them, and one hard position stands for many easy ones.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from ..._base.budget import OutOfBudget
from ..._base.graph import Numbering
from ..._logic.diagrams import Diagram, meet, substitution
from .arena import Arena, Player
from .guide import Guide, Option, Progress
from .machine import Machine, State
from .zielonka import Strategy


@dataclass
class _Known:
    """The states with some progress that lie in some goal."""

    easier: Diagram
    """The positions that one of them can stand for."""
    seen: int = 0
    states: dict[int, list[tuple[int, int]]] = field(default_factory=dict)
    """By the bits that are no burden: each state's position and number."""
    standing_for: dict[int, int] = field(default_factory=dict)


class Unfolding:
    """A position is a number, in which each bit that is a burden is 1 for its harder value."""

    def __init__(self, arena: Arena, player: Player, strategy: Strategy, harden: bool) -> None:
        """With `harden` each new state takes on all the burdens that it can."""
        self.space, self.player, self._guide = arena.space, player, Guide(arena, player, strategy)
        self._harden = harden
        space, bits = arena.space, arena.bits
        flipped = [bit.burden == (-1 if player.is_system else 1) for bit in bits]
        self._flips = sum(flip << i for i, flip in enumerate(flipped))
        self._burdens = sum(bool(bit.burden) << i for i, bit in enumerate(bits))
        self._variables = [bit.variable for bit in bits]
        self._memory = space.cube(self._variables)
        signed = list(zip(bits, flipped, strict=True))
        self._hard = [
            ~space.variables[b.variable] if f else space.variables[b.variable] for b, f in signed
        ]
        self._after = [~bit.after if flip else bit.after for bit, flip in signed]
        self._ending = arena.into(player.safe)
        self._positions: Numbering[tuple[int, Progress]] = Numbering()
        self._by_progress: dict[Progress, list[tuple[int, int, Diagram]]] = {}
        self._known: dict[tuple[Progress, Diagram], _Known] = {}
        self._states: list[State] = []
        self._edges = 0
        start = sum(bit.initial << i for i, bit in enumerate(bits)) ^ self._flips
        self._add(start, self._guide.region, ())

    def machine(self, most_edges: int) -> Machine:
        """Raises OutOfBudget if it has more edges. A later call goes on from there."""
        while len(self._states) < len(self._positions):
            self.space.tidy()
            self._states.append(self._state(*self._positions.items[len(self._states)], most_edges))
        return self._states

    def _add(self, position: int, goal: Diagram, progress: Progress) -> int:
        if self._harden:
            goal &= self._bounded(position, position | ~self._burdens)
            for i, hard in enumerate(self._hard):
                if (self._burdens & ~position) >> i & 1 and (harder := goal & hard).satisfiable():
                    goal, position = harder, position | 1 << i
        point = self._point(position)
        further = self._guide.skipping(point, progress)
        number = self._positions((position, further))
        for served in dict.fromkeys((progress, further)):
            self._by_progress.setdefault(served, []).append((position, number, point))
        return number

    def _point(self, position: int) -> Diagram:
        return self.space.code(self._variables, position ^ self._flips)

    def _bounded(self, position: int, fixed: int) -> Diagram:
        """The positions that agree with one on some bits."""
        chosen = ((i, hard) for i, hard in enumerate(self._hard) if fixed >> i & 1)
        return self.space.all_of([hard if position >> i & 1 else ~hard for i, hard in chosen])

    def _known_in(self, option: Option) -> _Known:
        key = (option.progress, option.goal)
        known = self._known.get(key) or self._known.setdefault(key, _Known(self.space.false))
        states = self._by_progress.get(option.progress, [])
        for position, number, point in states[known.seen :]:
            if (point & option.goal).satisfiable():
                known.states.setdefault(position & ~self._burdens, []).append((position, number))
                known.easier |= self._bounded(position, ~(position & self._burdens))
        known.seen = len(states)
        return known

    def _standing_for(self, position: int, known: _Known) -> int | None:
        if position not in known.standing_for:
            alike = known.states.get(position & ~self._burdens, ())
            number = next((n for harder, n in alike if not position & ~harder), None)
            if number is None:
                return None
            known.standing_for[position] = number
        return known.standing_for[position]

    def _state(self, position: int, progress: Progress, most_edges: int) -> State:
        space, player, point = self.space, self.player, self._point(position)
        ending = meet(self._ending, point, self._memory)
        if player.forces(ending).valid():
            return State(ending, {})
        options = self._guide.options(point, progress, ending)
        after = [meet(f, point, self._memory) for f in self._after]
        fixed = sum(1 << i for i, f in enumerate(after) if f == space.true)
        varying = [(1 << i, f) for i, f in enumerate(after) if f not in (space.true, space.false)]
        step = substitution(
            (v, ~f if self._flips >> i & 1 else f)
            for i, (v, f) in enumerate(zip(self._variables, after, strict=True))
        )
        familiar = [o.letters & self._known_in(o).easier.substitute(step) for o in options]
        left = space.true
        if player.first:
            left = self._committed(ending, familiar, options, varying)
        allowed = ending & left
        left &= ~allowed.exists(player.own)
        targets: dict[int, Diagram] = {}
        tries = [*zip(options, familiar, strict=True), *((o, None) for o in options)]
        for option, usual in tries:
            letters = left & (option.letters if usual is None else usual)
            known = self._known_in(option) if letters.satisfiable() else None
            while known and letters.satisfiable():
                if self._edges + len(targets) > most_edges:
                    raise OutOfBudget
                chosen = self._lightest(letters, varying) if usual is None else letters
                reached = fixed | _hardest(chosen, varying)
                target = self._standing_for(reached, known)
                if target is None:
                    target = self._add(reached, option.goal, option.progress)
                    self._known_in(option)
                served = self._served(letters, self._positions.items[target][0], varying)
                cases = served.exists(player.own)
                targets[target] = targets.get(target, space.false) | cases
                allowed, left, letters = allowed | served, left & ~cases, letters & ~cases
        self._edges += len(targets)
        return State(allowed, targets)

    def _committed(
        self,
        ending: Diagram,
        familiar: list[Diagram],
        options: list[Option],
        varying: list[tuple[int, Diagram]],
    ) -> Diagram:
        """Values for the signals of a player who moves first: if possible, with no new state."""
        space, player = self.space, self.player
        good = space.any_of([ending, *familiar]).forall(player.other)
        if not good.satisfiable():
            good = space.any_of([ending, *(o.letters for o in options)]).forall(player.other)
        for bit, hard in varying:
            if (
                bit & self._burdens
                and (easy := good & (ending | ~hard).forall(player.other)).satisfiable()
            ):
                good = easy
        return space.code(player.variables, space.example(good, player.variables))

    def _lightest(self, letters: Diagram, varying: list[tuple[int, Diagram]]) -> Diagram:
        """The letters in which the player takes on no burden that it can avoid."""
        for bit, hard in varying:
            if bit & self._burdens:
                letters &= ~hard | ~meet(letters, ~hard, self.player.own)
        return letters

    def _served(
        self, letters: Diagram, position: int, varying: list[tuple[int, Diagram]]
    ) -> Diagram:
        """The letters that lead to a position, or to an easier one."""
        for bit, hard in varying:
            if not position & bit:
                letters = hard.imp_strict(letters)
            elif not self._burdens & bit:
                letters &= hard
        return letters


def _hardest(letters: Diagram, varying: list[tuple[int, Diagram]]) -> int:
    """The varying bits of a position to which some of the letters lead, and none to a harder."""
    position = 0
    for bit, hard in varying:
        if (harder := letters & hard).satisfiable():
            letters, position = harder, position | bit
    return position
