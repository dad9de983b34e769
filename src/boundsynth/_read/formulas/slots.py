"""Assumptions that hold for every value of a name, followed with a few *slots*.

The assumption for one value is a deterministic safety automaton. A value that is compared by `=`
alone is in the *default* state, that of a value never seen, until a round mentions it. The slots
are registers for the values in other states. While they suffice, the assumption is followed
exactly. When they overflow it is either

  no longer watched, which gives a *harder* specification: its machines are correct; or
  taken as broken, which gives an *easier* one: its counterexamples and refutations are real.

The harder one goes on watching it for the values of the guarantee's own `forall` names. That needs
no slot, and is often all that the guarantee rests on.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Literal, TypeAlias

from ..._base.budget import Budget, OutOfBudget
from ..._base.graph import Numbering
from ..._logic.bdd import Bdd
from ..._logic.formula import TRUE, Atom, Finite, Formula, conjoin, substitute
from ..._logic.labels import Labels
from ..._model.clause import Clause
from ..._model.datatypes import with_members
from ..._model.specification import FAIL, Listed, Specification, Transition
from ..._model.variables import read_by
from ..limits import MAX_FORMULA_EDGES
from ..lint.satisfiability import Satisfiability
from .copies import Assignments
from .history import allocate, reach, remembered
from .occupancy import Instances, Move, Overflow, Slots, Watch
from .safety import Safety, safety_automata

Side: TypeAlias = Literal["harder", "easier"]

MOST_FIRST_SLOTS = 16
"""A wider range is more likely a timer or a level than a count of values."""

_MOST_INSTANCES = 3
"""The `forall` names that are watched after an overflow. Each multiplies the states."""


@dataclass(frozen=True)
class Approximate(Listed):
    """The runs of the harder specification, with what it takes to make others."""

    unassumed: Listed = field(default_factory=Listed, repr=False)
    """The runs without the quantified assumptions."""
    added: tuple[str, ...] = ()
    """The registers that only following those takes."""


def first_slots(spec: Specification) -> int:
    """A specification that bounds the values in play usually counts them in a range."""
    kinds = (*(variable.kind for variable in spec.variables), *spec.interface.outputs)
    tops = [
        len(v.values) - 1 for v in kinds if isinstance(v, Finite) and isinstance(v.values, range)
    ]
    return max([1, *(top for top in tops if top <= MOST_FIRST_SLOTS)])


def with_quantified(spec: Specification) -> Specification:
    """As a reader gives it: with the runs of a harder specification."""
    try:
        harder = approximation(spec, first_slots(spec), "harder")
    except OutOfBudget:
        raise spec.quantified[0].start.error(
            "following this assumption for several values at once is past the limits on an "
            "automaton's size",
            "let it tell fewer kinds of value apart, or compare its name with fewer ports",
        ) from None
    added = tuple(name for name in harder.registers if name not in spec.registers)
    unassumed = Listed(spec.initial, spec.transitions)
    runs = Approximate(harder.initial, harder.transitions, unassumed, added)
    return replace(harder, runs=runs, quantified=spec.quantified)


def try_approximation(spec: Specification, slots: int, side: Side) -> Specification | None:
    """None if it is too large."""
    with suppress(OutOfBudget):
        return approximation(spec, slots, side)
    return None


def approximation(spec: Specification, slots: int, side: Side) -> Specification:
    """An ordinary specification, with no quantified assumption. May raise OutOfBudget."""
    if isinstance(runs := spec.runs, Approximate):
        registers = tuple(name for name in spec.registers if name not in runs.added)
        types = tuple(
            replace(t, members=tuple(m for m in t.members if m not in runs.added))
            for t in spec.types
        )
        spec = replace(spec, runs=runs.unassumed, registers=registers, types=types)
    bdd = Bdd()
    automata = safety_automata(spec, bdd, Satisfiability(spec.domain))
    # If some inputs keep the assumptions for ever, whatever the outputs, then every machine has a
    # word that goes on from a bad prefix and meets them. So that prefix may fail at once.
    can_be_kept = bdd.all_of(each.harmless_inputs(spec) for each in automata) != 0
    for each in automata:
        spec = _Product(spec, each, slots, side, can_be_kept).specification()
    return replace(spec, quantified=())


class _Product:
    """Each run of a guarantee follows the assumption too. Written transitions are not excused."""

    def __init__(
        self, spec: Specification, safety: Safety, slots: int, side: Side, can_be_kept: bool
    ) -> None:
        self._spec, self._safety, self._side, self._can_be_kept = spec, safety, side, can_be_kept
        self._taken = {*spec.registers, *spec.inputs, *spec.outputs, *spec.domain.constants}
        self._taken.update(variable.name for variable in spec.variables)
        self._taken.update(name for clause in spec.quantified for name in clause.bound)
        numbered = (f"{safety.name}{number}" for number in itertools.count(1))
        self._names = [*itertools.islice((n for n in numbered if n not in self._taken), slots)]
        self._slots = Slots(safety, self._names)
        self._nodes: Numbering[tuple[str, int, Watch]] = Numbering()
        """A state, the identity of its guarantee, and what is known of the assumption."""
        self._clauses: dict[int, Clause] = {}

    def specification(self) -> Specification:
        spec, bdd = self._spec, self._safety.bdd
        owners = {t.source: t.clause for t in spec.transitions if t.clause}
        self._clauses = {id(clause): clause for clause in owners.values()}
        initial = [
            self._name(state, id(owners[state]), (0, ())) if state in owners else state
            for state in spec.initial
        ]
        found = list(self._edges())
        labels = Labels(bdd, list(bdd.leaves))
        written = {label: labels.formula(label) for _, label in found}
        pasts = reach(
            [*written.values(), *(Atom("=", (term, term)) for term in self._safety.terms)]
        )
        hidden, (memory,) = allocate([pasts], remembered(spec), [*self._taken, *self._names])
        named = {label: substitute(guard, memory.registers) for label, guard in written.items()}
        guards: dict[tuple[int, int], Formula] = {}
        transitions = [t for t in spec.transitions if not t.clause]
        for t, label in found:
            if (id(t.guard), label) not in guards:
                guards[id(t.guard), label] = conjoin([t.guard, named[label]])
            copies = () if t.target == FAIL else memory.after(t.assignments)
            transitions.append(replace(t, guard=guards[id(t.guard), label], assignments=copies))
        filled = {name for t in transitions for name, _ in t.assignments}
        sort = spec.written_typing.index(self._safety.name)
        added = {name: sort for name in self._names if name in filled} | hidden
        return replace(
            spec,
            registers=(*spec.registers, *added),
            types=with_members(spec.types, added),
            runs=Listed(tuple(initial), tuple(transitions)),
        )

    def _name(self, state: str, owner: int, watch: Watch) -> str:
        # While there is something to watch, `fail` becomes a state that keeps rejecting.
        if state == FAIL and (watch == Instances(()) or self._can_be_kept):
            return FAIL
        return f"{state} with slots {self._nodes((state, owner, watch))}"

    def _moves_of(self, owner: int, watch: Watch) -> list[Move]:
        """An overflow is left only on the easier side."""
        if isinstance(watch, Instances):
            return self._slots.moves_of_instances(watch)
        spec, found = self._spec, list[Move]()
        read = read_by(spec.variables, [self._clauses[owner].formula])
        sort = spec.written_typing.index(self._safety.name)
        names = [n for n in spec.forall if n in read and spec.written_typing.index(n) == sort]
        for move in self._slots.moves(watch):
            if isinstance(move.target, Overflow) and self._side == "harder":
                found += self._slots.instances(move.label, move.target, names[:_MOST_INSTANCES])
            else:
                found.append(move)
        return found

    def _edges(self) -> Iterator[tuple[Transition, int]]:
        """Each with the label that its guard still lacks."""
        bdd, edges = self._safety.bdd, Budget(MAX_FORMULA_EDGES * len(self._clauses))
        diagrams: dict[int, int] = {}
        moves_of = cache(self._moves_of)
        for state, owner, watch in self._nodes.items:
            clause, source = self._clauses[owner], self._name(state, owner, watch)
            stays = Transition(FAIL, FAIL, TRUE, (), 1, clause.lines, clause=clause)
            for t in [stays] if state == FAIL else self._spec.leaving[state]:
                if id(t.guard) not in diagrams:
                    diagrams[id(t.guard)] = bdd.of(t.guard)
                labels: dict[tuple[str, Assignments], int] = {}
                for label, after, copies in moves_of(owner, watch):
                    edges.spend(1 / 4)
                    if not bdd.both(diagrams[id(t.guard)], label):
                        continue
                    if t.target == FAIL and self._can_be_kept:
                        end: tuple[str, Assignments] = FAIL, ()
                    elif isinstance(after, Overflow):
                        continue
                    else:
                        end = self._name(t.target, owner, after), t.assignments + copies
                    labels[end] = bdd.either(labels.get(end, 0), label)
                for (target, copies), label in labels.items():
                    yield replace(t, source=source, target=target, assignments=copies), label
