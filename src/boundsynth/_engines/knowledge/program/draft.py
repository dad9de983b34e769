"""A program that is changed step by step, where each step must pass the test."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace

from .. import tuning
from ..game import Game, Ties
from .extraction import program_of
from .form import Case, Program, State
from .guards import Learner
from .testing import Reached, Tester, Visit


class Draft:
    """Where the test runs out of steps, `is_correct` is asked too."""

    def __init__(self, game: Game, is_correct: Callable[[Program], bool]) -> None:
        self._is_correct = is_correct
        self.memory, self.arena = game.memory, game.arena
        self.learner = Learner(self.arena)
        # A test must have room for a few positions, however large they are.
        largest = max(
            len(node.position.hardest) * len(node.turns or ()) for node in game.strategy()
        )
        self.tester = Tester(
            self.memory, max(tuning.TEST_STEPS, tuning.TEST_STEPS_PER_MOVE * largest)
        )
        self.history = [program_of(game, self.learner)]
        """Every version so far. The first wins the game."""
        self.reached = replace(self.tester.as_played(self.program), complete=game.ties is Ties.ALL)

    @property
    def program(self) -> Program:
        return self.history[-1]

    def adopt(
        self, program: Program, roots: Iterable[Visit], reached: Reached | None = None
    ) -> bool:
        """Take a version if it passes the test from some roots."""
        if (found := self.tester.test(program, reached or self.reached, roots)) is None:
            return False
        program = Program.reachable(program.states, program.initial)
        is_short = (
            sum(len(state.lines) for state in program.states.values()) <= tuning.CHECKED_LINES
        )
        if not found.complete and not (is_short and self._is_correct(program)):
            return False
        self.history.append(program)
        self.reached = found
        return True

    def change(self, number: int, state: State) -> bool:
        """Give a state other lines, if that passes the test."""
        if self.arena.spec.moore and len({action.signals for action in state.actions}) > 1:
            return False
        return self.adopt(*self._trial(number, state))

    def passes(self, number: int, state: State) -> bool:
        """Whether the test finds no fault with such a change. Nothing is changed."""
        program, roots = self._trial(number, state)
        return self.tester.test(program, self.reached, roots) is not None

    def _trial(self, number: int, state: State) -> tuple[Program, list[Visit]]:
        was = self.program.states[number]
        roots = [Visit(number, each, was) for each in self.reached.visits.get(number, ())]
        return Program({**self.program.states, number: state}, self.program.initial), roots

    def met(self, number: int) -> list[Case]:
        """The rounds that the tests have seen a state meet."""
        state = self.program.states[number]
        return self.tester.cases(state, self.reached.visits.get(number, ()))

    def relearn(self, number: int) -> None:
        """Find a state's guards anew, now that some of its actions may have become the same."""
        state = self.program.states[number]
        for seen in (False, True):
            cases = self.met(number) if seen else state.cases
            examples = [(case, state.action(case)) for case in cases]
            if not (lines := examples and self.learner.lines(number, examples)):
                continue
            new = replace(state, lines=lines)
            if (len(new.actions), new.length) >= (len(state.actions), state.length):
                return
            if self.change(number, new):
                return
