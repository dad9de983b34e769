"""Reductions that keep, for every size, whether a machine of that size exists.

A machine for the reduced automaton is also one for the original.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .._base.arrays import Array, distinct_rows, ints, number_rows, run_starts
from .._base.graph import reachable
from . import tuning
from .attractor import attractor_of
from .finite import FAIL, Automaton, Machine, keep_edges, keep_moves, rename_states, successor_lists


def useful_states(automaton: Automaton) -> Array:
    """FAIL, and the states on a path from the start to it or to a rejecting cycle."""
    a = automaton
    ahead = reachable(successor_lists(a.states, a.source, a.target), a.initial)
    (goals,) = distinct_rows(a.source[a.rejecting & a.counted])
    behind = reachable(successor_lists(a.states, a.target, a.source), [FAIL, *goals.tolist()])
    useful = np.zeros(a.states, dtype=bool)
    useful[[FAIL, *(ahead & behind)]] = True
    return useful


def trim(automaton: Automaton) -> Automaton:
    """Keep the useful states, and the marks that lie on cycles."""
    keep = useful_states(automaton)
    a = replace(automaton, rejecting=automaton.rejecting & automaton.counted)
    return a if keep.all() else rename_states(a, np.where(keep, np.cumsum(keep) - 1, -1))


def merge_losing(automaton: Automaton) -> Automaton:
    """Merge into FAIL each state from which the environment can make a run reject."""
    a = automaton
    losing = attractor_of(a).states
    if losing.sum() > 1:
        a = rename_states(a, np.where(losing, FAIL, np.cumsum(~losing)))
    # Edges are sorted, so the one into FAIL comes first, and makes the others pointless.
    first = run_starts(a.source) | run_starts(a.move)
    fails = (a.target[first] == FAIL)[np.cumsum(first) - 1]
    return keep_edges(a, first | ~fails)


def quotient(automaton: Automaton) -> Automaton:
    """Merge bisimilar states."""
    a = automaton
    block = ints(np.arange(a.states) != FAIL)
    for _ in range(tuning.PASSES):
        source, move, target, mark = distinct_rows(a.source, a.move, block[a.target], a.rejecting)
        signature = np.zeros(a.states, dtype=np.uint64)
        np.add.at(signature, source, _scramble((ints(move) * a.states + target) * 2 + mark))
        _, finer = number_rows(block, np.unique(signature, return_inverse=True)[1])
        if finer.max() == block.max():
            # Equal signatures are only likely to mean equal edges. Each state's edges are among
            # its block's, so they are the same exactly if they are as many.
            merged = distinct_rows(block[source], move, target, mark)[0]
            expected = np.bincount(merged, minlength=a.states)[block]
            exact = np.array_equal(np.bincount(source, minlength=a.states), expected)
            return rename_states(a, block) if exact else a
        block = finer
    return a


def _scramble(values: Array) -> Array:
    """The finaliser of SplitMix64."""
    x = values.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.asarray(x ^ (x >> np.uint64(31)))


def drop_dominated_moves(automaton: Automaton) -> Automaton:
    """Drop a move if another of its letter has, from each state where it is safe, no more edges."""
    a = automaton
    (letter, source, _, _), column = number_rows(a.letter[a.move], a.source, a.target, a.rejecting)
    first_column = np.searchsorted(letter, np.arange(a.letters + 1))
    order = np.argsort(a.move, kind="stable")
    first_edge = np.searchsorted(a.move[order], a.first_move)
    keep = np.ones(a.moves, dtype=bool)
    for index in range(a.letters):
        low, high = a.first_move[index : index + 2]
        left, right = first_column[index : index + 2]
        if high - low == 1 or (high - low) * max(high - low, right - left) > tuning.DOMINANCE_CELLS:
            continue
        edges = order[first_edge[index] : first_edge[index + 1]]
        move, place = a.move[edges] - low, column[edges] - left
        has = np.zeros((high - low, right - left), dtype=np.float32)
        has[move, place] = 1
        state = np.cumsum(run_starts(source[left:right])) - 1
        fails = np.zeros(has.shape, dtype=bool)
        failing = a.target[edges] == FAIL
        fails[move[failing], state[place[failing]]] = True
        lacks = ((has == 0) & ~fails[:, state]).astype(np.float32)
        as_good = has @ lacks.T == 0  # [m, n]: m is at least as good as n
        if a.commitment is not None:
            as_good &= a.commitment[low:high, None] == a.commitment[None, low:high]
        earlier = np.tri(high - low, k=-1, dtype=bool).T
        keep[low:high] = ~(as_good & (~as_good.T | earlier)).any(axis=0)
    return keep_moves(a, keep)


def shrink(automaton: Automaton) -> Automaton:
    """The reductions that leave every move, and every step of a run into FAIL."""
    return quotient(trim(automaton))


def reduce_states(automaton: Automaton) -> Automaton:
    """The reductions that keep exactly the same machines correct."""
    return shrink(merge_losing(automaton))


def reduce_moves(automaton: Automaton) -> Automaton:
    """The reductions that only keep some correct machine of each size."""
    return trim(drop_dominated_moves(automaton))


def lift(machine: Machine, reduced: Automaton, original: Automaton) -> Machine:
    """The same machine, with its moves numbered as in the automaton that has more of them."""
    actions = int(original.action.max()) + 1
    key = original.letter * actions + original.action
    order = np.argsort(key)
    wanted = (reduced.letter * actions + reduced.action)[machine.move]
    return Machine(order[np.searchsorted(key[order], wanted)], machine.successor)
