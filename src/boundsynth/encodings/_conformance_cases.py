"""Small automata for testing encodings, and their answers by exhaustive search.

Nothing here uses a solver, counters, or the graph code that the encodings use.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeAlias

from .._automaton.finite import FAIL

Edge: TypeAlias = tuple[int, int, int, bool]
"""Source, move, target, and whether it is rejecting."""
Table: TypeAlias = Mapping[tuple[int, int], tuple[int, int]]
"""A machine, or part of one: the move and the successor for a state and a letter."""
_Pair: TypeAlias = tuple[int, int]


@dataclass(frozen=True)
class Case:
    name: str
    letter: tuple[int, ...]
    """Each move's letter."""
    edges: tuple[Edge, ...]
    initial: tuple[int, ...] = (1,)
    commitment: tuple[int, ...] | None = None
    largest: int = 3
    """The largest size to ask about."""

    @property
    def letters(self) -> int:
        return self.letter[-1] + 1

    @property
    def states(self) -> int:
        return 1 + max([FAIL, *self.initial, *(max(e[0], e[2]) for e in self.edges)])


def _reached(starts: Iterable[_Pair], steps: Mapping[_Pair, list[_Pair]]) -> set[_Pair]:
    found = set(starts)
    pending = list(found)
    while pending:
        new = set(steps.get(pending.pop(), ())) - found
        found |= new
        pending += new
    return found


def rejection(case: Case, table: Table) -> str | None:
    """Why a machine is wrong, if it is. More entries in the table only add runs."""
    steps: dict[_Pair, list[_Pair]] = {}
    rejecting = []
    for (t, _), (chosen, u) in table.items():
        for p, move, q, marked in case.edges:
            if move == chosen:
                steps.setdefault((p, t), []).append((q, u))
                if marked:
                    rejecting.append(((p, t), (q, u)))
    reached = _reached(((q, 0) for q in case.initial), steps)
    if any(q == FAIL for q, _ in reached):
        return "lets a run reach FAIL"
    for before, after in rejecting:
        if before in reached and before in _reached([after], steps):
            return f"lets a run take the rejecting edge from {before[0]} to {after[0]} for ever"
    if case.commitment is not None:
        promised: dict[int, int] = {}
        for (t, _), (move, _) in table.items():
            if promised.setdefault(t, case.commitment[move]) != case.commitment[move]:
                return f"has moves with different commitments in its state {t}"
    return None


@lru_cache(maxsize=4096)
def smallest_machine(case: Case) -> Table | None:
    """A correct machine with the fewest states, if `case.largest` are enough."""
    found = (_completed(case, {}, 1, size) for size in range(1, case.largest + 1))
    return next(filter(None, found), None)


def _completed(case: Case, table: Table, used: int, size: int) -> Table | None:
    """Try every way to fill the table. States are numbered as they are first gone to."""
    if rejection(case, table):
        return None
    state, letter = divmod(len(table), case.letters)
    if state == used:
        return table
    for move in (m for m, owner in enumerate(case.letter) if owner == letter):
        for successor in range(min(used + 1, size)):
            longer = {**table, (state, letter): (move, successor)}
            if found := _completed(case, longer, max(used, successor + 1), size):
                return found
    return None


def _clock(period: int) -> list[Edge]:
    """Each letter has `period` moves. The machine must show how often letter 0 came, modulo it."""
    return [
        (1 + time, letter * period + shown, after if shown == time else FAIL, False)
        for time in range(period)
        for letter, after in enumerate((1 + (time + 1) % period, 1 + time))
        for shown in range(period)
    ]


def _counting(period: int, length: int, endless: bool = False) -> Case:
    """Beside a clock, a ring of rejecting edges that a run goes round once for each time.

    Unless it is endless, the run ends at the last time, after period × length - 1 of them.
    """
    first, last = period + 1, period + length
    ring = [(q, period + shown, q + 1, True) for q in range(first, last) for shown in range(period)]
    ring += [(last, shown, first, True) for shown in range(period if endless else period - 1)]
    steps = period * length
    name = f"a cycle of {steps} rejecting edges" if endless else f"counters must reach {steps - 1}"
    letter = (0,) * period + (1,) * period
    return Case(name, letter, (*_clock(period), *ring), (1, first), largest=period + 1)


def constructed_cases() -> Iterator[Case]:
    """One for each slip that random automata seldom expose. The simplest come first."""
    one, two = (0, 0), (0, 0, 1, 1)
    yield Case("no edges", one, ())
    yield Case("nothing but FAIL", (0,), (), initial=())
    yield Case("no initial state", (0,), ((1, 0, FAIL, False),), initial=())
    yield Case("FAIL is initial", one, (), initial=(FAIL,))
    yield Case("FAIL is one of two initial states", one, ((1, 0, 1, False),), initial=(FAIL, 1))
    yield Case("one move fails", one, ((1, 0, FAIL, False), (1, 1, 1, False)))
    yield Case("a rejecting loop to avoid", one, ((1, 0, 1, True), (1, 1, 1, False)))
    yield Case("a rejecting loop that cannot be avoided", (0,), ((1, 0, 1, True),))
    yield Case("a rejecting loop that no run reaches", (0,), ((1, 0, 1, False), (2, 0, 2, True)))
    yield Case("a rejecting edge on no cycle", (0,), ((1, 0, 2, True), (2, 0, 2, False)))
    yield Case(
        "one of two runs rejects", (0,), ((1, 0, 1, False), (1, 0, 2, False), (2, 0, 2, True))
    )
    either = ((1, 0, FAIL, False), (2, 1, FAIL, False))
    yield Case("two initial states forbid a move each", one, either, initial=(1, 2))
    in_turn = ((1, 0, 1, True), (2, 1, 2, True), (3, 0, 1, False), (3, 1, 2, False))
    yield Case("both moves must recur", one, (*in_turn, (3, 0, 3, False), (3, 1, 3, False)), (3,))
    copying = ((1, 0, 1, False), (1, 1, FAIL, False), (1, 2, FAIL, False), (1, 3, 1, False))
    echo = Case("the move must copy the letter", two, copying)
    yield echo
    yield replace(echo, name="a Moore machine cannot copy the letter", commitment=(0, 1, 0, 1))
    answer = ((1, 0, 1, False), (1, 1, 1, False), (1, 2, 1, False), (1, 3, 1, False))
    answer_soon = (*answer, (1, 0, 2, False), (1, 3, 3, False))
    waiting = ((2, 0, 2, True), (2, 2, 2, True), (3, 1, 3, True), (3, 3, 3, True))
    yield Case("commitments cost a state", two, (*answer_soon, *waiting), commitment=(0, 1, 0, 1))
    for period in (2, 3, 5):
        letter = (0,) * period + (1,) * period
        yield Case(f"a clock with {period} states", letter, (*_clock(period),), largest=period + 1)
    yield from (_counting(2, 2), _counting(2, 2, True), _counting(3, 11), _counting(2, 16, True))
    chain = [(q, 0, q + 1, True) for q in range(1, 70)]
    closed = (*chain, (70, 1, 1, True), (1, 1, FAIL, False))
    yield Case("counters must reach 69 with one state", one, closed, largest=1)


def random_cases(count: int, seed: int) -> Iterator[Case]:
    """Most random automata need one state or have no machine, so those are thinned out."""
    rng = random.Random(seed)
    for number in range(count):
        for _ in range(1 if number % 2 else 50):
            case = _random_case(f"random automaton {number} of seed {seed}", rng)
            if len(smallest_machine(case) or ()) > case.letters:
                break
        yield case


def _random_case(name: str, rng: random.Random) -> Case:
    letter = tuple(i for i in range(rng.choice((1, 2, 2))) for _ in range(rng.choice((1, 2, 2, 3))))
    states = range(1, rng.randint(2, 4) + 1)
    failing, marking = rng.choice((0, 0.15, 0.3)), rng.choice((0, 0.2, 0.5))
    marks = {
        (p, move, FAIL if rng.random() < failing else rng.choice(states)): rng.random() < marking
        for p in states
        for move in range(len(letter))
        for _ in range(rng.choice((0, 1, 1, 1, 1, 2)))
    }
    initial = tuple(sorted(rng.sample(states, rng.choice((1, 1, 2)))))
    commitment = tuple(rng.randrange(2) for _ in letter) if rng.random() < 0.3 else None
    return Case(name, letter, tuple((*e, mark) for e, mark in marks.items()), initial, commitment)
