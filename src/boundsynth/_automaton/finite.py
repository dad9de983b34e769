"""Finite automata and machines: all that the encodings and the game see."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._base.arrays import Array, distinct_rows, ints, stacked
from .._base.graph import adjacency, components

FAIL = 0
"""The state in which a run rejects. Every automaton has it, and no edge leaves it."""


@dataclass(frozen=True, eq=False)
class Automaton:
    """A universal co-Büchi automaton over rounds, as NumPy arrays.

    In a round the environment picks a letter, and the machine one of that letter's moves. Edge
    i leads from `source[i]` to `target[i]` on `move[i]`. A run rejects if it reaches state 0
    (`FAIL`) or takes rejecting edges infinitely often; one that has no edge to take accepts.
    """

    states: int
    """How many states there are. They are numbered from 0."""
    initial: tuple[int, ...]
    """The states in which runs start. There may be none, and `FAIL` may be among them."""
    letter: Array
    """Each move's letter, in ascending order. Every letter has a move."""
    action: Array
    """Each move's meaning. Moves of different letters that do the same share a number."""
    commitment: Array | None
    """For Moore machines, a number for each move: one state's moves must all share theirs."""
    source: Array
    move: Array
    target: Array
    rejecting: Array
    conflicts: Array | None = None
    """A hint, if any: rows (p, q) of states that no correct machine meets in one of its own."""
    letter_bits: Array | None = None
    """A hint, if any: [letter, input signal], a valuation that stands for the letter."""
    action_bits: Array | None = None
    """A hint, if any: [meaning, output signal], the valuation that a move sets."""

    @property
    def letters(self) -> int:
        """How many letters there are. They are numbered from 0."""
        return int(self.letter[-1]) + 1

    @property
    def moves(self) -> int:
        """How many moves there are, over all letters. They are numbered from 0."""
        return len(self.letter)

    @cached_property
    def first_move(self) -> Array:
        """The moves of letter l are those from `first_move[l]` up to `first_move[l + 1]`."""
        return ints(np.searchsorted(self.letter, np.arange(self.letters + 1)))

    def moves_of(self, letter: int) -> range:
        """The moves with which a machine may answer a letter."""
        return range(self.first_move[letter], self.first_move[letter + 1])

    def edges(self) -> list[tuple[int, int, int, bool]]:
        """Each edge as (source, move, target, rejecting)."""
        columns = (self.source, self.move, self.target, self.rejecting)
        return list(zip(*(column.tolist() for column in columns), strict=True))

    @cached_property
    def component(self) -> Array:
        """Each state's strongly connected component."""
        return ints(components(successor_lists(self.states, self.source, self.target)))

    @cached_property
    def counted(self) -> Array:
        """Which edges lie inside a component with a rejecting cycle. Only they need counters."""
        component = self.component[self.source]
        inside = component == self.component[self.target]
        dangerous = np.zeros(self.states, dtype=bool)
        dangerous[component[inside & self.rejecting]] = True
        return np.asarray(inside & dangerous[component])

    def counter_bound(self, size: int) -> int:
        """The value that counters must be able to reach for machines with `size` states.

        A correct machine lets no path enter the same pair of states by two rejecting edges,
        since the second would close a rejecting cycle.
        """
        (entered,) = distinct_rows(self.target[self.counted & self.rejecting])
        return size * int(np.bincount(self.component[entered]).max(initial=0))


@dataclass(frozen=True, eq=False)
class Machine:
    """A finite Mealy machine that starts in state 0. Both arrays are indexed [state, letter]."""

    move: Array
    """The move with which a state answers a letter."""
    successor: Array
    """The state that follows."""

    @property
    def size(self) -> int:
        """The number of states."""
        return len(self.move)


class Edges(NamedTuple):
    """The columns of some edges, as an `Automaton` has them."""

    source: Array
    move: Array
    target: Array
    rejecting: Array


def successor_lists(states: int, source: Array, target: Array) -> list[list[int]]:
    source, target = distinct_rows(source, target)
    return adjacency(states, zip(source.tolist(), target.tolist(), strict=True))


def with_edges(
    automaton: Automaton, source: Array, move: Array, target: Array, rejecting: Array
) -> Automaton:
    """The automaton with these edges, sorted. Of two parallel edges the rejecting one stays."""
    source, move, target, mark = distinct_rows(source, move, target, rejecting)
    keep = np.ones(len(source), dtype=bool)
    keep[:-1] = (source[1:] != source[:-1]) | (move[1:] != move[:-1]) | (target[1:] != target[:-1])
    return replace(
        automaton,
        source=source[keep],
        move=move[keep],
        target=target[keep],
        rejecting=mark[keep].astype(bool),
    )


def beside(
    automaton: Automaton, states: int, source: Array, move: Array, target: Array
) -> Automaton:
    """Run a safety automaton as well. Its states are FAIL, the initial state 1, and so on."""
    a, shift = automaton, automaton.states - 1
    target = np.where(target == FAIL, FAIL, target + shift)
    own = Edges(a.source, a.move, a.target, a.rejecting)
    added = Edges(source + shift, move, target, np.zeros(len(move), dtype=bool))
    both = replace(a, states=shift + states, initial=(*a.initial, a.states))
    return with_edges(both, *stacked([own, added]))


def keep_edges(automaton: Automaton, keep: Array) -> Automaton:
    a = automaton
    return replace(
        a, source=a.source[keep], move=a.move[keep], target=a.target[keep],
        rejecting=a.rejecting[keep],
    )  # fmt: skip


def keep_moves(automaton: Automaton, keep: Array) -> Automaton:
    """The automaton in which the machine has only the marked moves."""
    a = keep_edges(automaton, keep[automaton.move])
    return replace(
        a,
        letter=a.letter[keep],
        action=a.action[keep],
        commitment=None if a.commitment is None else a.commitment[keep],
        move=(np.cumsum(keep, dtype=np.int32) - 1)[a.move],
    )


def rename_states(automaton: Automaton, name: Array) -> Automaton:
    """Merge the states that get the same name, and drop those that get a negative one."""
    a = automaton
    a = keep_edges(a, (name[a.source] > FAIL) & (name[a.target] >= 0))
    initial = tuple(sorted({int(name[state]) for state in a.initial if name[state] >= 0}))
    conflicts = None if a.conflicts is None else name[a.conflicts]
    if conflicts is not None:
        conflicts = conflicts[(conflicts > FAIL).all(axis=1)]
    a = replace(a, states=int(name.max()) + 1, initial=initial, conflicts=conflicts)
    return with_edges(a, name[a.source], a.move, name[a.target], a.rejecting)
