"""The safety part of the game, on antichains (Filiot, Jin and Raskin, CAV 2009).

Sets of states are bit masks. More runs are never better for the system. So a set inside one that
is taken to be safe needs no exploring, and a lost set is cut down to a *core*, which then stands
for every set around it. The search goes depth first, towards large sets.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .._automaton.attractor import attractor_of
from .._automaton.finite import FAIL, Automaton, keep_edges
from .._base.graph import Numbering
from . import tuning
from .determinise import Images, members
from .families import Family
from .strategies import Answers, Challenge, EnvironmentStrategy, SystemStrategy, menus_of


@dataclass
class _Candidate:
    """A set that is taken to be safe, until every commitment has met a challenge."""

    image: dict[int, int]
    answers: Answers = field(default_factory=dict)
    challenges: list[int] = field(default_factory=list)
    """For each commitment that was given up, the letter that beats it."""
    users: list[tuple[int, int]] = field(default_factory=list)
    """The candidates and letters whose answers have led here."""


class Antichains:
    """The system must keep every run out of the losing states."""

    def __init__(self, automaton: Automaton, images: Images) -> None:
        a = self._automaton = automaton
        self._images, self._menus = images, menus_of(a)
        self._letter = a.letter.tolist()
        self._attracted = attractor_of(a)
        self._losing = sum(1 << state for state in np.flatnonzero(self._attracted.states).tolist())
        self._cores, self._safe = Family(a.states), Family(a.states)
        self._challenges: dict[int, list[tuple[int, dict[int, int]]]] = {}
        """For each core and commitment: a letter, and the core after each of its moves."""
        self._looked_up: dict[int, tuple[int, int]] = {}
        self._candidates: list[_Candidate] = []
        self._tasks: list[tuple[int, int]] = []
        self._steps = 0
        self._start = sum(1 << state for state in a.initial)
        self._add_candidate(0)
        self._first = self._add_candidate(self._start)

    @property
    def won(self) -> bool:
        return not self._core_in(self._start)

    @property
    def positions(self) -> int:
        return len(self._candidates)

    @cached_property
    def is_conclusive(self) -> bool:
        """A win is, if no rejecting cycle avoids the losing states."""
        a = self._automaton
        return not self.won or not keep_edges(a, ~self._attracted.states[a.target]).counted.any()

    def settled_within(self, steps: float) -> bool:
        while self._tasks and self.won:
            if self._steps > steps:
                return False
            number, letter = self._tasks.pop()
            if self._safe.present >> number & 1 and self._is_needed(number):
                self._answer(number, letter)
        return True

    def _core_in(self, states: int) -> int:
        """A lost set inside this one, or 0."""
        self._steps += 1
        if losing := states & self._losing:
            return losing & -losing
        core, known = self._looked_up.get(states, (0, 0))
        if not core and known < len(self._cores.sets):
            self._steps += tuning.LOOKUP_STEPS
            inside = self._cores.inside(states)
            core = inside and self._cores.sets[(inside & -inside).bit_length() - 1]
            self._looked_up[states] = (core, len(self._cores.sets))
        return core

    def _add_candidate(self, states: int) -> int:
        self._steps += self._images.effort(states) // tuning.IMAGES_PER_STEP
        self._candidates.append(_Candidate(self._images.once(states, "all")))
        number = self._safe.add(states)
        self._commit(number)
        return number

    def _commit(self, number: int) -> None:
        """Queue the letters for the next commitment, so that a hopeless one comes up first."""
        candidate = self._candidates[number]
        menu = self._menus[len(candidate.challenges)]

        def burden(letter: int) -> float:
            images = {candidate.image.get(move, 0) for move in menu[letter]}
            after = sorted(images, key=int.bit_count)
            return next((s.bit_count() for s in after if not self._core_in(s)), float("inf"))

        letters = sorted({self._letter[move] for move in candidate.image}, reverse=True)
        self._tasks += ((number, letter) for letter in sorted(letters, key=burden))

    def _is_needed(self, number: int) -> bool:
        """Drop a candidate that no answer leads to any more."""
        candidate, present = self._candidates[number], self._safe.present
        if number == self._first or any(
            present >> user & 1 and self._candidates[user].answers[letter][1] == number
            for user, letter in candidate.users
            if user != number
        ):
            return True
        self._drop(number)
        return False

    def _drop(self, number: int) -> None:
        self._safe.present ^= 1 << number
        self._tasks += self._candidates[number].users
        self._candidates[number].image = {}

    def _answer(self, number: int, letter: int) -> None:
        candidate = self._candidates[number]
        moves = self._menus[len(candidate.challenges)][letter]
        options = {candidate.image.get(move, 0): move for move in reversed(moves)}
        left = sorted((s for s in options if not self._core_in(s)), key=int.bit_count)
        if not left:
            candidate.challenges.append(letter)
            if len(candidate.challenges) < len(self._menus):
                self._commit(number)
            else:
                self._learn(self._safe.sets[number], candidate.challenges)
            return
        for after in left:
            if around := self._safe.around(after):
                target = around.bit_length() - 1 if after else 0
                break
        else:
            after, target = left[0], self._add_candidate(left[0])
        candidate.answers[letter] = (options[after], target)
        self._candidates[target].users.append((number, letter))

    def _learn(self, states: int, letters: list[int]) -> None:
        """Cut a lost set down to a core, and give up every candidate around that."""
        moves = [m for menu, letter in zip(self._menus, letters, strict=True) for m in menu[letter]]
        rows = {state: self._images.row(state, "all") for state in members(states)}

        def after(kept: list[int], move: int) -> int:
            image = 0
            for state in kept:
                image |= rows[state].get(move, 0)
            return image

        kept: list[int] = []
        for move in moves:
            if not self._core_in(image := after(kept, move)):
                missing = self._core_in(after(list(rows), move)) & ~image
                for state in reversed(rows):
                    if missing & (targets := rows[state].get(move, 0)):
                        kept.append(state)
                        missing &= ~targets
        for state in list(kept):
            others = [other for other in kept if other != state]
            if all(self._core_in(after(others, move)) for move in moves):
                kept = others
        core = sum(1 << state for state in kept)
        self._challenges[core] = [
            (letter, {move: self._core_in(after(kept, move)) for move in menu[letter]})
            for menu, letter in zip(self._menus, letters, strict=True)
        ]
        self._cores.add(core)
        for lost in members(self._safe.around(core)):
            self._drop(lost)

    def system_strategy(self) -> SystemStrategy:
        numbers: Numbering[int] = Numbering()
        numbers(self._first)
        return SystemStrategy(
            [
                {letter: (move, numbers(to)) for letter, (move, to) in sorted(answers.items())}
                for number in numbers.items
                for answers in [self._candidates[number].answers]
            ]
        )

    def environment_strategy(self) -> EnvironmentStrategy:
        """Each core leads to older ones, and from a losing state one run is followed."""
        numbers: Numbering[int] = Numbering()

        def number(core: int) -> int | None:
            return None if core == 1 << FAIL else numbers(core)

        number(self._core_in(self._start))
        return EnvironmentStrategy(
            [
                [
                    Challenge(letter, {move: number(after) for move, after in onwards.items()})
                    for letter, onwards in self._challenges.get(core) or self._following(core)
                ]
                for core in numbers.items
            ]
        )

    def _following(self, core: int) -> list[tuple[int, dict[int, int]]]:
        a, edges = self._automaton, self._attracted.edges
        edges = edges[a.source[edges] == core.bit_length() - 1]
        target = dict(zip(a.move[edges].tolist(), a.target[edges].tolist(), strict=True))
        letter = self._letter[next(iter(target))]
        return [(letter, {m: 1 << target[m] for m in menu[letter]}) for menu in self._menus]
