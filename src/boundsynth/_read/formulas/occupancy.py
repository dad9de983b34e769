"""A quantified assumption for all values at once, as a deterministic register automaton."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from ..._base.budget import Budget
from ..._logic.formula import Atom, Term
from .copies import Assignments
from .safety import Safety

Occupancy: TypeAlias = tuple[int, tuple[int, ...]]
"""The default state, and the state of the value in each slot that is in use."""

_STEPS = 500_000
"""Cases tried for the slots of one assumption: a few seconds."""


@dataclass(frozen=True)
class Overflow:
    default: int
    others: tuple[tuple[int, Term], ...]
    """The states of the values that would need a slot."""


@dataclass(frozen=True)
class Instances:
    """After an overflow: the state of the value of each of some `forall` names."""

    states: tuple[tuple[str, int], ...]


Watch: TypeAlias = Occupancy | Instances


class Move(NamedTuple):
    label: int
    target: Watch | Overflow
    copies: Assignments


class Slots:
    """`names` are those of the registers that serve as slots."""

    def __init__(self, safety: Safety, names: Sequence[str]) -> None:
        self._safety, self._bdd, self._names = safety, safety.bdd, names
        self._budget = Budget(_STEPS)
        self._moves: dict[Watch, list[Move]] = {}

    def moves(self, occupancy: Occupancy) -> list[Move]:
        """On the letters that break the assumption for no value."""
        if occupancy not in self._moves:
            labels: dict[tuple[Watch | Overflow, Assignments], int] = {}
            for label, target, copies in self._each_move(*occupancy):
                labels[target, copies] = self._bdd.either(labels.get((target, copies), 0), label)
            self._moves[occupancy] = [Move(label, *key) for key, label in labels.items()]
        return self._moves[occupancy]

    def instances(self, label: int, overflow: Overflow, names: Sequence[str]) -> Iterator[Move]:
        """The parts of the label of an overflow, by the state that each name's value is in."""
        bdd, cases = self._bdd, []
        for name in names:
            rest, own = 1, dict[int, int]()
            for state, value in overflow.others:
                same = bdd.both(rest, bdd.literal(Atom("=", (value, name))))
                own[state], rest = bdd.either(own.get(state, 0), same), bdd.without(rest, same)
            cases.append(own | {overflow.default: rest})
        return self._combined(label, names, cases)

    def moves_of_instances(self, watch: Instances) -> list[Move]:
        if watch not in self._moves:
            cases = [self._safety.edges_of(name, state) for name, state in watch.states]
            self._moves[watch] = [*self._combined(1, [name for name, _ in watch.states], cases)]
        return self._moves[watch]

    def _combined(
        self, label: int, names: Sequence[str], cases: Sequence[Mapping[int, int]]
    ) -> Iterator[Move]:
        for states in itertools.product(*cases):
            self._budget.spend()
            if letters := self._bdd.all_of(
                [label, *(c[q] for c, q in zip(cases, states, strict=True))]
            ):
                yield Move(letters, Instances(tuple(zip(names, states, strict=True))), ())

    def _each_move(self, default: int, states: tuple[int, ...]) -> Iterator[Move]:
        held = dict[Term, int](zip(self._names, states, strict=False))
        for label, equal in self._equalities(1, dict.fromkeys(held, ()), self._safety.terms):
            values = [
                (default, ()),
                *((held.get(value, default), ts) for value, ts in equal.items()),
            ]
            for letters, (after, *targets) in self._steps(label, values):
                # Sorted, so that the automaton counts the values in each state. Among equals the
                # oldest is first.
                kept = [(q, value) for q, value in zip(targets, equal, strict=True) if q != after]
                kept.sort(key=lambda pair: pair[0])
                if len(kept) > len(self._names):
                    yield Move(letters, Overflow(after, tuple(kept)), ())
                    continue
                pairs = zip(self._names, kept, strict=False)
                copies = tuple((slot, value) for slot, (_, value) in pairs if slot != value)
                yield Move(letters, (after, tuple(q for q, _ in kept)), copies)

    def _equalities(
        self, label: int, equal: Mapping[Term, tuple[Term, ...]], terms: Sequence[Term]
    ) -> Iterator[tuple[int, Mapping[Term, tuple[Term, ...]]]]:
        """The different values among the slots and the terms, each with the terms that have it."""
        self._budget.spend()
        if not terms:
            yield label, equal
            return
        term, bdd = terms[0], self._bdd
        for value, others in equal.items():
            same = bdd.literal(Atom("=", (term, value)))
            yield from self._equalities(
                bdd.both(label, same), {**equal, value: (*others, term)}, terms[1:]
            )
            label = bdd.without(label, same)
        yield from self._equalities(label, {**equal, term: (term,)}, terms[1:])

    def _steps(
        self, label: int, values: Sequence[tuple[int, tuple[Term, ...]]]
    ) -> list[tuple[int, tuple[int, ...]]]:
        """The parts of a label, by where each value goes from its state."""
        parts: list[tuple[int, tuple[int, ...]]] = [(label, ())]
        for state, terms in values:
            edges = self._safety.edges_for(state, terms)
            self._budget.spend(len(parts) * len(edges))
            parts = [
                (both, (*targets, target))
                for letters, targets in parts
                for target, condition in edges.items()
                if (both := self._bdd.both(letters, condition))
            ]
        return parts
