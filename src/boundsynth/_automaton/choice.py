"""One automaton for several, of which a machine may choose which to satisfy."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._base.arrays import Array, distinct, ints, stacked
from .finite import FAIL, Automaton, Edges, with_edges


def any_of(automata: Sequence[Automaton]) -> Automaton:
    """It has a machine with n states exactly if one of the automata has.

    Its letters are those of all of them, and a state's commitment also names an automaton. To the
    letters of the others, the state can only answer with a move that *declines*. That ends the runs
    of their automata in the first round, and fails them in any later one. So a machine must satisfy
    the automaton that its first state names, and need satisfy no other.
    """
    if len(automata) == 1:
        return automata[0]
    commitments, taken = [], 0
    for a in automata:
        own = np.zeros(a.moves, dtype=np.int64) if a.commitment is None else a.commitment
        commitments.append(ints(own + taken))
        taken += int(own.max()) + 1
    every = distinct(np.concatenate(commitments))
    columns: list[tuple[Array, Array, Array]] = []
    edges, initial = [], []
    states, letters, moves, actions = 1, 0, 0, taken
    for a, own in zip(automata, commitments, strict=True):
        others = np.setdiff1d(every, own)
        declines = np.tile(others, a.letters)
        letter = np.concatenate([a.letter, np.arange(a.letters).repeat(len(others))])
        order = np.argsort(letter, kind="stable")
        number = ints(np.argsort(order) + moves)
        action, commitment = np.append(a.action + actions, declines), np.append(own, declines)
        columns.append((letter[order] + letters, action[order], commitment[order]))
        edges += _edges(a, number[: a.moves], number[a.moves :], states)
        initial.append(states)
        states, letters = states + a.states, letters + a.letters
        moves, actions = moves + len(letter), actions + int(a.action.max()) + 1
    letter, action, commitment = (ints(np.concatenate(c)) for c in zip(*columns, strict=True))
    joined = Edges(*stacked(edges))
    return with_edges(
        Automaton(states, tuple(initial), letter, action, commitment, *joined), *joined
    )


def _edges(a: Automaton, own: Array, declining: Array, start: int) -> list[Edges]:
    """`start` stands for the initial states in the first round. The other states follow it."""

    def failing(sources: Array, moves: Array) -> Edges:
        source, move = sources.repeat(len(moves)), np.tile(moves, len(sources))
        return Edges(source, move, 0 * move + FAIL, np.zeros(len(move), dtype=bool))

    target = ints(np.where(a.target == FAIL, FAIL, a.target + start))
    first = np.isin(a.source, a.initial)
    return [
        Edges(a.source + start, own[a.move], target, a.rejecting),
        Edges(0 * a.source[first] + start, own[a.move[first]], target[first], a.rejecting[first]),
        failing(ints(range(start + 1, start + a.states)), declining),
        failing(ints([start] * (FAIL in a.initial)), own),
    ]
