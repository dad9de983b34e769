"""Transitions without `forall` names, as the set of their runs."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from ..._logic.formula import ZERO, Atom, Signal, Term
from ..._model.sharing import diagrams_of, parts_of, room_for
from ..._model.specification import FAIL, Specification, Transition
from ...domains._protocol import Value
from ..letters import Alphabet, Record, comparison, judge_of
from ..lines.automata import blame, debts, registers_in
from ..lines.diagrams import Diagrams
from ..tuning import MOST_CACHED
from .follower import Finding, Sought, Trail, extended


class _Move(NamedTuple):
    transition: Transition
    sources: tuple[int, ...]
    """Where each register's next value is, among the registers and then the row."""


class _Reading(NamedTuple):
    """How a state makes its letter."""

    mask: int
    atoms: list[tuple[int, Callable[..., bool], list[int]]]
    """Those that read registers: the bit, the comparison, and the places as in `_Move`."""


class Runs:
    """A `Follower`. Dead registers are 0, so that runs which differ only in those are one."""

    names: Sequence[str] = ()

    def __init__(self, part: Specification, alphabet: Alphabet) -> None:
        self._part, self._alphabet = part, alphabet
        self._registers = registers_in(part)
        self._debts = debts(part)
        zeros = tuple(part.typing.zeros(self._registers).values())
        self._runs: dict[tuple[str, tuple[Value, ...]], Trail] = {(part.initial[0], zeros): ()}
        self._failed: Finding | None = None
        self._bdd = Diagrams()
        self._readings = {state: self._reading(part.leaving[state]) for state in part.states}
        self._moves = {state: list(map(self._move, part.leaving[state])) for state in part.states}
        self._guards: dict[str, list[int]] = {}
        self._enabled = lru_cache(MOST_CACHED)(self._find_enabled)

    def step(self, letter: int, record: Record) -> bool:
        after: dict[tuple[str, tuple[Value, ...]], Trail] = {}
        for (state, held), trail in self._runs.items():
            mask, atoms = self._readings[state]
            own, values = letter & mask, (*held, *self._alphabet.row)
            for bit, holds, places in atoms:
                if holds(*map(values.__getitem__, places)):
                    own |= bit
            for transition, sources in self._enabled(state, own):
                if transition.target == FAIL:
                    self._failed = Finding(blame(transition), {}, trail)
                    return True
                run = transition.target, tuple(map(values.__getitem__, sources))
                if run == (state, held):
                    after[run] = trail
                elif run not in after:
                    after[run] = extended(trail, record, False)
        self._runs = after
        return False

    def find(self, sought: Sought, assumptions: Sequence[Any]) -> Iterator[Finding]:
        if sought == "owes":
            for (state, _), trail in self._runs.items():
                if state in self._debts:
                    yield Finding(self._debts[state], {}, trail[-1:])
        elif self._failed:
            yield self._failed

    def _place(self, term: Term, beside: Term) -> int:
        if term in self._registers:
            return self._registers.index(str(term))
        domain = self._part.typing.domain_of(str(beside))
        return len(self._registers) + self._alphabet.slot(term, domain)

    def _reading(self, transitions: Sequence[Transition]) -> _Reading:
        alphabet, mask, atoms = self._alphabet, 0, []
        parts = parts_of(t.guard for t in transitions)
        for leaf in dict.fromkeys(part for part in parts if isinstance(part, Atom | Signal)):
            own = [t for t in leaf.terms if t in self._registers] if isinstance(leaf, Atom) else []
            if isinstance(leaf, Atom) and own:
                holds = comparison(judge_of(alphabet.typing, leaf), leaf.predicate)
                atoms.append(
                    (alphabet.bit(leaf), holds, [self._place(t, own[0]) for t in leaf.terms])
                )
            else:
                mask |= alphabet.watch(leaf)
        return _Reading(mask, atoms)

    def _move(self, transition: Transition) -> _Move:
        assigned, live = dict(transition.assignments), self._part.live[transition.target]
        sources = (
            self._place(assigned.get(r, r) if r in live else ZERO, r) for r in self._registers
        )
        return _Move(transition, tuple(sources))

    def _find_enabled(self, state: str, letter: int) -> list[_Move]:
        bdd, bit = self._bdd, self._alphabet.bit
        if state not in self._guards:
            with room_for(len(self._part.input_bits + self._part.output_bits)):
                self._guards[state] = diagrams_of(bdd, [t.guard for t in self._part.leaving[state]])
        pairs = zip(self._moves[state], self._guards[state], strict=True)
        return [
            move for move, guard in pairs if bdd.holds(guard, lambda n: letter & bit(bdd.leaves[n]))
        ]
