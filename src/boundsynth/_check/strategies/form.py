"""A strategy of the environment, as the check is given it. Nothing in it is taken on trust.

Numbers are slots: the system's registers from 0, then the input ports, and the constants below 0.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from ..._logic.bdd import Bdd
from ..._model.datatypes import Typing
from ..._model.splits import Split
from ...domains import Domain
from ...domains._slots import slots_of
from ...domains._sum import identifying

Question: TypeAlias = tuple[str, tuple[int, ...]]


def questions(typing: Typing, sorts: Sequence[int]) -> list[Question]:
    """What tells values apart, and all that guards can ask, for slots of these data types."""
    names = [str(slot) for slot in range(len(sorts))]
    slots, found = slots_of(typing.domain, names), list[Question]()
    for sort, each in enumerate(typing.types):
        own = [slot for slot, other in enumerate(sorts) if other == sort]
        pairs = itertools.combinations([*sorted(typing.slots(each.constants)), *own], 2)
        same = identifying(each.domain) if each.identifies else ()
        found += [(predicate, pair) for pair in pairs for predicate in same if pair[1] >= 0]
        atoms = each.atoms([names[slot] for slot in own])
        found += [(atom.predicate, tuple(slots[term] for term in atom.terms)) for atom in atoms]
    return list(dict.fromkeys(found))


class Answer(NamedTuple):
    keeps: tuple[int, ...]
    """Where each register gets its value."""
    shows: tuple[int, ...]
    """Where each of `Strategy.outputs` does."""
    signals: int
    """A diagram of the output valuations that it stands for."""
    target: int | None
    """The next state. None claims that some run has failed."""


class Challenge(NamedTuple):
    test: tuple[bool, ...]
    """The truth of each of the `questions`."""
    signals: frozenset[str]
    """The input bits that are true."""
    answers: tuple[Answer, ...]


@dataclass(frozen=True)
class Strategy:
    """It starts in state 0. Having no states claims that a run has failed from the start."""

    domain: Domain
    """The specification's, perhaps without labels and orders that nothing reads."""
    split: Split
    outputs: tuple[str, ...]
    diagrams: Bdd
    states: tuple[tuple[Challenge, ...], ...]
    """Against a Moore machine a state may choose its challenge by the output signals."""

    @property
    def k(self) -> int:
        return len(self.split)
