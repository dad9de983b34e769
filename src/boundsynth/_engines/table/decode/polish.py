"""Among the machines of one size, look for one with few transitions and few questions.

Every call to the solver has a budget of conflicts, so the result is the same on every run.
"""

from __future__ import annotations

import numpy as np

from ...._automaton.alphabet import Alphabet
from ...._automaton.finite import Automaton, Machine
from ...._base.arrays import Array, distinct, ints
from ...._base.budget import OutOfBudget
from ....encodings._protocol import DEFAULT_SAT_SOLVER, Settings
from ....encodings._sat import SatBinary
from .. import tuning


class _Polisher:
    def __init__(self, encoding: SatBinary, assumptions: list[int], size: int) -> None:
        self.encoding, self.assumptions, self.size = encoding, assumptions, size
        self.cnf, self.runs = encoding.cnf, encoding.runs
        self.machine = self.runs.machine(size)

    def demand(self, literal: int) -> bool:
        """Make a literal true for good, if a machine can soon be found that allows it."""
        try:
            met = self.encoding.satisfiable([*self.assumptions, literal], tuning.QUICK_CONFLICTS)
        except OutOfBudget:
            met = False
        if met:
            self.machine = self.runs.machine(self.size)
        self.cnf.add(literal if met else -literal)
        return met

    def fewer_transitions(self, known: int) -> None:
        a, cnf = self.encoding.automaton, self.cnf
        meanings, meaning = np.unique(a.action, return_inverse=True)
        used = cnf.fresh(self.size, self.size, len(meanings))
        for (t, u), goes in self.runs.successor.items():
            cnf.add(-self.runs.move[t], -goes[a.letter], used[t, u][meaning])

        exceeds = self._counter(used.ravel(), known + 1)
        # Each success shows its own count, so only the last call has to fail.
        while self.transitions() > self.size:
            if not self.demand(-int(exceeds[min(self.transitions() - 1, known)])):
                break

    def transitions(self) -> int:
        kinds = (
            self.encoding.automaton.action[self.machine.move] * self.size + self.machine.successor
        )
        return sum(len(set(row)) for row in kinds.tolist())

    def _counter(self, literals: Array, width: int) -> Array:
        """Sinz's (2005) sequential counter. Result j holds if more than j literals do."""
        exceeds = self.cnf.fresh(len(literals), width)
        self.cnf.add(-literals, exceeds[:, 0])
        self.cnf.add(-exceeds[:-1], exceeds[1:])
        self.cnf.add(-literals[1:, None], -exceeds[:-1, :-1], exceeds[1:, 1:])
        return ints(exceeds[-1])

    def fewer_questions(self, alphabet: Alphabet) -> None:
        """Let each state ignore as many comparisons as it can, the least readable first."""
        topics: dict[frozenset[int], int] = {}
        for bit, (_, slots) in enumerate(alphabet.vocabulary.questions):
            topics[frozenset(slots)] = topics.get(frozenset(slots), 0) | 1 << bit
        for state in range(self.size):
            asked = -1
            for topic in reversed(topics.values()):
                if self._ignore(alphabet, state, asked & ~topic):
                    asked &= ~topic

    def _ignore(self, alphabet: Alphabet, state: int, asked: int) -> bool:
        """Demand the same behaviour on tests that agree on the atoms in `asked`."""
        a, classes = self.encoding.automaton, len(alphabet.signals.classes)
        first: dict[int, int] = {}
        like = ints([first.setdefault(t & asked, n) for n, t in enumerate(alphabet.tests.items)])
        letter = (like[:, None] * classes + np.arange(classes)).ravel()
        move = np.arange(a.moves) - a.first_move[a.letter] + a.first_move[letter[a.letter]]
        literal = int(self.cnf.fresh())
        goes = [(self.runs.successor[state, u], letter) for u in range(self.size)]
        for variables, twin in [(self.runs.move[state], move), *goes]:
            other = variables != variables[twin]
            self.cnf.add(-literal, variables[other], -variables[twin][other])
            self.cnf.add(-literal, -variables[other], variables[twin][other])
        return self.demand(literal)


def polish(alphabet: Alphabet, automaton: Automaton, size: int, known: int) -> Machine | None:
    """None if it would cost too much. Every test must have all its moves.

    `known` is a number of transitions that is enough.
    """
    if size * size * len(distinct(automaton.action)) * known > tuning.POLISH_COUNTER_VARIABLES:
        return None
    encoding = SatBinary(automaton, Settings(DEFAULT_SAT_SOLVER, symmetry=False))
    try:
        assumptions = encoding.attempt(size, tuning.QUICK_CONFLICTS)
    except OutOfBudget:
        return None
    assert assumptions is not None
    polisher = _Polisher(encoding, assumptions, size)
    if len(alphabet.tests) > 1:
        polisher.fewer_questions(alphabet)
    polisher.fewer_transitions(known)
    return polisher.machine
