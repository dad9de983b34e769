"""Machines as tables of tests, with the freedom that is left in each row."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from ...._automaton.actions import Action
from ...._automaton.alphabet import Alphabet
from ...._automaton.annotation import alternatives, annotate
from ...._automaton.finite import Automaton, Machine
from ...._automaton.vocabulary import Test
from ...._base.arrays import Array
from ...._base.errors import InternalError
from .. import tuning


class Behaviour(NamedTuple):
    action: Action
    signals: frozenset[str]
    target: int


@dataclass(frozen=True)
class Choices:
    """One state. Tests that cannot come up there have no row."""

    behaviours: list[Behaviour]
    rows: dict[int, dict[Test, int]]
    """For each class of inputs and each test, a bit mask of the behaviours that will do."""


Table: TypeAlias = list[Choices]


def table_of(alphabet: Alphabet, automaton: Automaton, machine: Machine) -> Table:
    """Cover each state's letters with few behaviours, all of which keep the annotation valid."""
    annotation = annotate(automaton, machine)
    if annotation is None:
        raise InternalError("the encoding returned a machine that violates its automaton")
    a, size = automaton, machine.size
    meanings, meaning = np.unique(a.action, return_inverse=True)
    columns = _columns(alphabet, meanings)
    table = []
    for state in range(size):
        matters, allowed = alternatives(a, annotation, state)
        if a.commitment is not None:
            allowed[a.commitment != a.commitment[machine.move[state, 0]]] = False
        matters[0] |= not matters.any()
        options: Array = np.zeros((a.letters, len(meanings) + 1, size), dtype=bool)
        options[a.letter, meaning] = allowed
        letters = np.flatnonzero(matters)
        tests = letters // len(alphabet.signals.classes)
        options = options[letters[:, None], columns[tests % len(columns)]].reshape(len(letters), -1)
        taken = np.zeros(options.shape[1], dtype=bool)
        taken[(meaning[machine.move[state]] * size + machine.successor[state])[matters]] = True
        cover = min(_greedy_cover(options), _greedy_cover(options & taken), key=len)
        rows: dict[int, dict[Test, int]] = {}
        for letter, row in zip(letters.tolist(), options[:, cover].tolist(), strict=True):
            test, inputs = alphabet.read_letter(letter)
            mask = sum(1 << bit for bit, will_do in enumerate(row) if will_do)
            rows.setdefault(inputs, {})[alphabet.tests.items[test]] = mask
        read = alphabet.read_action
        behaviours = [Behaviour(*read(int(meanings[c // size])), c % size) for c in cover]
        table.append(Choices(behaviours, rows))
    return table


def _columns(alphabet: Alphabet, meanings: Array) -> Array:
    """[test, i]: where the meaning with the effect of `meanings[i]` is, or else one past the end.

    One row stands for all tests, if actions are taken as they are.
    """
    same = alphabet.equivalents(tuning.EQUIVALENT_ACTIONS)
    if same is None:
        return np.arange(len(meanings))[None]
    action = meanings % len(alphabet.actions)
    wanted = meanings - action + same[:, action]
    place = np.searchsorted(meanings, wanted)
    return np.where(np.append(meanings, -1)[place] == wanted, place, len(meanings))


def _greedy_cover(options: Array) -> list[int]:
    """Few columns that between them have a true entry in every row."""
    cover: list[int] = []
    left = options
    while len(left):
        cover.append(int(left.sum(axis=0).argmax()))
        left = left[~left[:, cover[-1]]]
    for column in reversed(cover.copy()):
        others = [c for c in cover if c != column]
        if options[:, others].any(axis=1).all():
            cover = others
    return cover
