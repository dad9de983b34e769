"""The states from which the environment wins by following a single run."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._base.arrays import Array, run_starts
from . import tuning
from .finite import FAIL, Automaton


class Attractor(NamedTuple):
    """A strategy that makes one run reject. Any part of the true set would be sound."""

    states: Array
    """Marks FAIL, and each state from which the strategy wins."""
    edges: Array
    """For each of them but FAIL: on one letter, an edge to follow for each move."""


def attractor_of(automaton: Automaton) -> Attractor:
    """Solve the Büchi game in which the environment picks the letter, and then the edge."""
    a = automaton
    attractor = _Arena(a)
    if a.rejecting.any():
        within = np.ones(a.states, dtype=bool)
        for _ in range(tuning.PASSES):
            attracted = attractor.to(a.rejecting & within[a.target])
            if (attracted.states >= within).all():
                return attracted
            within &= attracted.states
    return attractor.to(np.zeros(len(a.source), dtype=bool))


class _Arena:
    """The edges must be sorted. A *pair* is a state with a move, a *case* one with a letter."""

    def __init__(self, a: Automaton) -> None:
        self.a = a
        starts = run_starts(a.source) | run_starts(a.move)
        self.pairs, self.pair_of = np.flatnonzero(starts), np.cumsum(starts, dtype=np.int32) - 1
        source, letter = a.source[self.pairs], a.letter[a.move[self.pairs]]
        starts = run_starts(source) | run_starts(letter)
        self.cases, self.case_of = np.flatnonzero(starts), np.cumsum(starts, dtype=np.int32) - 1
        self.source, self.choices = source[self.cases], np.diff(a.first_move)[letter[self.cases]]

    def to(self, goals: Array) -> Attractor:
        """Where the environment can force FAIL, or one of some edges."""
        a = self.a
        won = np.arange(a.states) == FAIL
        followed = np.zeros(len(a.source), dtype=bool)
        for _ in range(tuning.PASSES if len(a.source) else 0):
            good = goals | won[a.target]
            answered = np.logical_or.reduceat(good, self.pairs)
            forced = np.add.reduceat(answered, self.cases, dtype=np.int64) == self.choices
            cases = np.flatnonzero(forced & ~won[self.source])
            if not len(cases):
                break
            chosen = np.zeros(len(self.cases), dtype=bool)
            chosen[cases[run_starts(self.source[cases])]] = True
            followed |= good & chosen[self.case_of][self.pair_of]
            won[self.source[cases]] = True
        edges = np.flatnonzero(followed)
        return Attractor(won, edges[run_starts(self.pair_of[edges])])
