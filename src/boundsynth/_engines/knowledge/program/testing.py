"""A quick test of a changed program, in the game's own arena.

It follows only what the change makes new, and only for so many steps.
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from ...._logic.formula import ZERO, Term
from ...._machines.assembly import Action
from .. import tuning
from ..arena import Knowledge, Ports, Selection
from ..memory import Memory
from .extraction import hands, truths_of
from .form import Case, Line, Program, Registers, State


class Visit(NamedTuple):
    state: int
    knowledge: Knowledge
    was: State | None = None
    """If given, the rounds in which this version of the state did the same are skipped."""


@dataclass(frozen=True)
class Reached:
    """Configurations that each state is known to meet, and from which no fault has shown."""

    visits: Mapping[int, tuple[Knowledge, ...]]
    every: Mapping[int, Knowledge]
    complete: bool = True
    """Whether every round from them has been followed."""

    def without(self, states: Iterable[int]) -> Reached:
        gone = set(states)
        return Reached(
            {n: each for n, each in self.visits.items() if n not in gone},
            {n: each for n, each in self.every.items() if n not in gone},
            self.complete,
        )


class Tester:
    def __init__(self, memory: Memory, steps: float) -> None:
        self._steps = steps
        self.memory, self.arena = memory, memory.arena
        self._valuation = {true: n for n, true in enumerate(self.arena.places.outputs.true)}
        self._move, self._lines = cache(self._move_of), cache(self._lines_of)
        self._choice = cache(self._choice_of)

    def as_played(self, program: Program) -> Reached:
        """For the program of a game, which needs no test."""
        positions = {n: self.memory.position(s.knowledge) for n, s in program.states.items()}
        return Reached(
            {n: (position.hardest,) for n, position in positions.items()},
            {n: position.every for n, position in positions.items()},
        )

    def start(self, program: Program) -> Visit:
        counts = [*map(len, program.states[program.initial].registers)]
        return Visit(program.initial, self.arena.start(counts))

    def selection(self, names: Registers, target: State, gets: Mapping[str, Term]) -> Selection:
        """The slots, among some names, from which a state's registers get their values."""
        return tuple(
            tuple(self._slot(index, names, gets[name]) for name in each)
            for index, each in enumerate(target.registers)
        )

    def _slot(self, index: int, names: Registers, term: Term) -> int:
        if isinstance(term, str):
            return names[index].index(term)
        return self.arena.values[index].constants[term]

    def test(self, program: Program, reached: Reached, roots: Iterable[Visit]) -> Reached | None:
        """None if a run fails. The first roots, and what is near them, come first."""
        budget, ticks = self.arena.budget, itertools.count()
        visits, every = dict(reached.visits), dict(reached.every)
        pending: list[tuple[int, int, Visit]] = []

        def arrive(rank: int, state: int, knowledge: Knowledge) -> None:
            if not knowledge <= (known := every.get(state, frozenset())):
                position = self.memory.position(knowledge - known)
                every[state] = known | position.every
                visits[state] = (*visits.get(state, ()), position.hardest)
                heapq.heappush(pending, (rank, next(ticks), Visit(state, position.hardest)))

        for rank, root in enumerate(roots):
            if root.was:
                heapq.heappush(pending, (rank, next(ticks), root))
            else:
                arrive(rank, root.state, root.knowledge)
        until = budget.left - (self._steps if reached.complete else tuning.PARTIAL_TEST_STEPS)
        while pending and budget.left > until:
            rank, _, visit = heapq.heappop(pending)
            for found in self._rounds(program, visit):
                if found is None:
                    return None
                arrive(rank + 1, *found)
        return Reached(visits, every, reached.complete and not pending)

    def _lines_of(self, state: State, valuation: int) -> tuple[tuple[int, ...], frozenset[Term]]:
        """The numbers of the lines that may be taken, and the terms that they read."""
        lines = state.lines_for(valuation)
        return tuple(map(state.lines.index, lines)), frozenset(_terms(lines))

    def _letters(
        self, knowledge: Knowledge, states: Sequence[State]
    ) -> Iterator[tuple[list[int], Ports]]:
        for forks, valuations in self.arena.groups(knowledge).items():
            alike: dict[tuple[tuple[tuple[int, ...], frozenset[Term]], ...], list[int]] = {}
            for valuation in valuations:
                key = tuple([self._lines(state, valuation) for state in states])
                alike.setdefault(key, []).append(valuation)
            for key, group in alike.items():
                yield group, self.arena.ports(forks, frozenset().union(*(read for _, read in key)))

    def _choice_of(
        self, state: State, valuation: int, ports: Ports, views: tuple[int, ...]
    ) -> Action:
        self.arena.budget.spend(tuning.STEPS_PER_LETTER + 2 * len(state.lines))
        truths = truths_of(self.arena, views, hands(state.registers, ports))
        return state.action(Case(valuation, truths))

    def _move_of(
        self, names: Registers, action: Action, registers: Registers
    ) -> tuple[int, Selection]:
        arena, shows, gets = self.arena, dict(action.shows), dict(action.updates)
        arena.budget.spend(tuning.STEPS_PER_LETTER + len(gets))
        shown = [self._slot(n, names, shows.get(port, ZERO)) for port, n in arena.outputs.items()]
        answers = arena.answers(tuple(map(len, names)))
        selection = tuple(
            tuple(self._slot(index, names, gets[name]) for name in each)
            for index, each in enumerate(registers)
        )
        return answers.number(self._valuation[action.signals], shown), selection

    def _rounds(self, program: Program, visit: Visit) -> Iterator[tuple[int, Knowledge] | None]:
        """Where each round leads, or None for one in which a run fails."""
        arena, state, was = self.arena, program.states[visit.state], visit.was
        for (valuation, *_), ports in self._letters(
            visit.knowledge, [state, was] if was else [state]
        ):
            if was and was.lines_for(valuation) == state.lines_for(valuation):
                continue
            names = hands(state.registers, ports)
            answers = arena.answers(tuple(map(len, names)))
            for views, reaction in arena.reactions(visit.knowledge, valuation, ports).items():
                arena.budget.spend(tuning.STEPS_PER_NODE)
                action = self._choice(state, valuation, ports, views)
                if was and action == self._choice(was, valuation, ports, views):
                    continue
                answer, selection = self._move(
                    names, action, program.states[action.target].registers
                )
                if reaction.unsafe >> answer & 1:
                    yield None
                after, _ = arena.successors(reaction, answers, answer)
                yield action.target, arena.kept(after, selection)

    def cases(self, state: State, visits: Iterable[Knowledge]) -> list[Case]:
        """The rounds that a state has been found to meet."""
        arena = self.arena
        letters = {
            (tuple(valuations), ports, views): None
            for knowledge in visits
            for valuations, ports in self._letters(knowledge, [state])
            for views in sorted(arena.reactions(knowledge, valuations[0], ports))
        }
        found = []
        for valuations, ports, views in letters:
            truths = truths_of(arena, views, hands(state.registers, ports))
            found += [Case(valuation, truths) for valuation in valuations]
        return found


def _terms(lines: Iterable[Line]) -> Iterator[Term]:
    for line in lines:
        yield from (term for atom, _ in line.literals for term in atom.terms)
        yield from (term for _, term in line.action.updates + line.action.shows)
