"""The whole winning region of the safety game, with every move that stays in it.

A position is the set of states that runs are in. Positions that can read the same letter form a
*group*. With data, a group is all that the machine's registers may look like, so the machine can
tell groups apart without spending a state.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property
from typing import TypeAlias

import numpy as np

from .._automaton.finite import FAIL, Automaton
from .._base.arrays import Array, ints, run_starts
from .._base.budget import Budget
from .._base.graph import Numbering, adjacency, components
from . import tuning

EMPTY, START = 0, 1
"""The position without runs, and the first one."""
Options: TypeAlias = dict[int, dict[int, int]]
"""For each letter that some run reads, and each of its moves that is safe, the next position."""


@dataclass(frozen=True)
class Region:
    positions: list[frozenset[int]]
    options: dict[int, Options]
    """Of the winning positions that winning moves lead to. START is missing if it is lost."""

    @cached_property
    def groups(self) -> list[list[int]]:
        count = len(self.positions)
        reads = [(p, count + letter) for p, options in self.options.items() for letter in options]
        size = max((letter for _, letter in reads), default=count) + 1
        component = components(adjacency(size, [*reads, *(pair[::-1] for pair in reads)]))
        groups: dict[int, list[int]] = {}
        for position in self.options:
            groups.setdefault(component[position], []).append(position)
        return list(groups.values())


def region_of(automaton: Automaton, budget: Budget) -> Region | None:
    """None if runs start nowhere, or in FAIL. Rejecting edges count as any others."""
    a = automaton
    first = np.searchsorted(a.source, np.arange(a.states + 1)).tolist()
    first_move = a.first_move.tolist()

    @cache
    def row(state: int) -> dict[int, dict[int, tuple[int, ...]]]:
        """For each letter that the state reads: the targets of each move that does not fail."""
        move, target = (c[first[state] : first[state + 1]] for c in (a.move, a.target))
        failing = set(move[target == FAIL].tolist())
        letters = a.letter[move]
        found: dict[int, dict[int, tuple[int, ...]]] = {
            letter: {m: () for m in range(*first_move[letter : letter + 2]) if m not in failing}
            for letter in letters[run_starts(letters)].tolist()
        }
        onwards = (column[target != FAIL].tolist() for column in (letters, move, target))
        for letter, m, after in zip(*onwards, strict=True):
            if m not in failing:
                found[letter][m] += (after,)
        return found

    positions: Numbering[frozenset[int]] = Numbering()
    positions(frozenset())
    if positions(frozenset(a.initial)) != START or FAIL in a.initial:
        return None
    options: list[Options] = []
    for states in positions.items:
        readers: dict[int, list[dict[int, tuple[int, ...]]]] = {}
        for state in sorted(states):
            for letter, moves in row(state).items():
                readers.setdefault(letter, []).append(moves)
        safe = {letter: _common(rows) for letter, rows in sorted(readers.items())}
        budget.spend(sum(len(readers[letter]) * (len(moves) + 1) for letter, moves in safe.items()))
        if not all(safe.values()):
            safe = {min(letter for letter, moves in safe.items() if not moves): []}
        options.append(
            {
                letter: {
                    m: positions(frozenset([q for moves in readers[letter] for q in moves[m]]))
                    for m in moves
                }
                for letter, moves in safe.items()
            }
        )
    return Region(positions.items, _winning(options))


def _common(rows: list[dict[int, tuple[int, ...]]]) -> list[int]:
    fewest = min(rows, key=len)
    return sorted(set(fewest).intersection(*rows))


def _winning(options: list[Options]) -> dict[int, Options]:
    entering: list[list[tuple[int, int, int]]] = [[] for _ in options]
    for position, each in enumerate(options):
        for letter, moves in each.items():
            for move, after in moves.items():
                entering[after].append((position, letter, move))
    pending = [position for position, each in enumerate(options) if not all(each.values())]
    lost = set(pending)
    for after in pending:
        for position, letter, move in entering[after]:
            del options[position][letter][move]
            if not options[position][letter] and position not in lost:
                lost.add(position)
                pending.append(position)
    reached: Numbering[int] = Numbering()
    if START not in lost:
        reached(START)
    for position in reached.items:
        for moves in options[position].values():
            for after in moves.values():
                reached(after)
    return {position: options[position] for position in reached.items if position != EMPTY}


def clashes(region: Region) -> list[Array]:
    """For each group, the pairs of its positions that no machine can serve from one state.

    It is the least relation that has a pair if on some letter every move that is safe for both
    leads to another pair. Stopping early leaves a part of it, which is as sound.
    """
    group_of, place = (np.zeros(len(region.positions), dtype=np.int64) for _ in range(2))
    clash = []
    for number, group in enumerate(region.groups):
        group_of[group], place[group] = number, np.arange(len(group))
        size = len(group) if len(group) <= tuning.PAIRED_STATES else 0
        clash.append(np.zeros((size, size), bool))
    group_of[EMPTY] = -1
    tasks = []
    for number, group in enumerate(region.groups):
        letters: dict[int, tuple[list[int], dict[int, list[tuple[int, int]]]]] = {}
        for index, position in enumerate(group if len(clash[number]) > 1 else ()):
            for letter, moves in region.options[position].items():
                readers, uses = letters.setdefault(letter, ([], {}))
                for move, after in moves.items():
                    uses.setdefault(move, []).append((len(readers), after))
                readers.append(index)
        for readers, uses in letters.values():
            # A move that is safe for one position alone saves no pair.
            shared = dict.fromkeys(tuple(rows) for rows in uses.values() if len(rows) > 1)
            tasks.append((number, ints(readers), [ints(rows).T for rows in shared]))

    def after_clash(after: Array) -> Array | bool:
        number = group_of[after[0]]
        if number < 0 or not len(clash[number]) or (group_of[after] != number).any():
            return False
        return np.asarray(clash[number][place[after][:, None], place[after]])

    steps, known = 0, -1
    while (count := sum(int(c.sum()) for c in clash)) > known and steps < tuning.PAIR_STEPS:
        known = count
        for number, members, shared_moves in tasks:
            cells = (members[:, None], members)
            old = clash[number][cells]
            if old.sum() == len(members) * (len(members) - 1):
                continue
            bad = ~np.eye(len(members), dtype=bool)
            for rows, after in shared_moves:
                bad[rows[:, None], rows] &= after_clash(after)
            steps += len(shared_moves) + len(members) ** 2 // tuning.CELLS_PER_STEP
            clash[number][cells] = old | bad
    return clash


def cliques(clash: Array) -> list[Array]:
    """Large sets of pairwise clashing positions, greedily, until each position is in one."""
    degree = clash.sum(axis=1)
    order = np.argsort(-degree, kind="stable")
    ordered = clash[order[:, None], order]
    found, covered = [], degree[order] == 0
    while not covered.all():
        clique = [int(covered.argmin())]
        left = ordered[clique[0]].copy()
        while left.any():
            clique.append(int(left.argmax()))
            left &= ordered[clique[-1]]
        covered[clique] = True
        found.append(np.sort(order[clique]))
    return found
