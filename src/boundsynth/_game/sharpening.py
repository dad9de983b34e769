"""What small games teach about every correct machine, in a form that helps a solver refute sizes.

All of it is implied by the automaton, so it changes no answer. Work is counted in steps and not
in seconds, so the result is the same on every run.
"""

from __future__ import annotations

import contextlib
import itertools
from dataclasses import replace

import numpy as np

from .._automaton.finite import FAIL, Automaton, beside, rename_states
from .._base.arrays import Array, ints, number_rows
from .._base.budget import Budget, OutOfBudget
from .._base.graph import Numbering
from . import tuning
from .determinise import Images
from .play import Game, rules_for


def with_subsets(automaton: Automaton) -> Automaton:
    """Add the subset construction of the safety part, if that is small.

    One of its states says all that is at stake at once, so moves that lose are known to lose.
    Where only FAIL rejects, it replaces the automaton.
    """
    a = automaton
    pairs = len(number_rows(a.source, a.move)[0][0])
    deterministic = pairs == len(a.source) and len(a.initial) <= 1
    if deterministic or FAIL in a.initial or not (a.target == FAIL).any():
        return a
    images = Images(a)
    sets: Numbering[int] = Numbering()
    sets(1 << FAIL)
    sets(sum(1 << state for state in a.initial))
    edges: list[tuple[int, int, int]] = []
    budget = Budget(tuning.SUBSET_STEPS + tuning.SUBSET_STEPS_PER_EDGE * len(a.source))
    try:
        for source, states in enumerate(sets.items):
            budget.spend(images.effort(states))
            for move, after in images.once(states, "all").items():
                edges.append((source, move, FAIL if after >> FAIL & 1 else sets(after)))
    except OutOfBudget:
        return a
    if not a.rejecting.any():
        a = rename_states(a, np.where(np.arange(a.states) == FAIL, FAIL, -1))
    return beside(a, len(sets), *ints(edges).reshape(-1, 3).T)


def with_conflicts(automaton: Automaton) -> Automaton:
    """Find pairs of states that no machine can serve from one state of its own."""
    a = automaton
    if a.states > tuning.PAIRED_STATES:
        return a
    clash = np.zeros((a.states, a.states), dtype=bool)
    clash[FAIL] = clash[:, FAIL] = True
    with contextlib.suppress(OutOfBudget):  # Any part of the relation is as sound.
        _unsafe_together(a, clash, Budget(tuning.PAIR_PRODUCTS))
    if a.rejecting.any() and a.states <= tuning.GAME_STATES:
        _lost_together(a, clash)
    return replace(a, conflicts=np.argwhere(np.triu(clash[1:, 1:])) + 1)


def _unsafe_together(a: Automaton, clash: Array, budget: Budget) -> None:
    """Add a pair if on some letter every move leads to another, until there is none to add."""
    order = np.argsort(a.move, kind="stable")
    first = np.searchsorted(a.move[order], a.first_move)
    known = -1
    while clash.sum() > known:
        known = int(clash.sum())
        for letter in range(a.letters):
            edges = order[first[letter] : first[letter + 1]]
            sources, source = np.unique(a.source[edges], return_inverse=True)
            targets, target = np.unique(a.target[edges], return_inverse=True)
            moves = a.moves_of(letter)
            products = len(moves) * len(sources) * len(targets) * (len(sources) + len(targets))
            budget.spend(products + tuning.PRODUCTS_PER_LETTER)
            step = np.zeros((len(moves), len(sources), len(targets)), dtype=np.float32)
            step[a.move[edges] - moves[0], source, target] = 1
            after = step @ clash[np.ix_(targets, targets)].astype(np.float32)
            bad = after @ step.transpose(0, 2, 1) > 0
            alone = np.einsum("mss->ms", bad)
            bad |= alone[:, None] | alone[:, :, None]
            clash[np.ix_(sources, sources)] |= bad.all(axis=0)


def _lost_together(a: Automaton, clash: Array) -> None:
    """Add the pairs from which the environment wins the whole game."""
    game = Game(rules_for(a, Images(a)))
    pairs = itertools.combinations_with_replacement(range(1, a.states), 2)
    open_pairs = [pair for pair in pairs if not clash[pair]]
    lost = game.lost_from([1 << p | 1 << q for p, q in open_pairs], tuning.GAME_STEPS)
    for p, q in itertools.compress(open_pairs, lost):
        clash[p, q] = clash[q, p] = True
