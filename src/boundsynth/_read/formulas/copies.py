"""Variables that hold data. Each is a register, which the edges of an automaton assign.

While an automaton is built and reduced, it knows only labels. So each update has a *selector*, a
signal that the labels tie to whether that update is the one that applies. Afterwards each edge is
split by its selectors, which become assignments. A run that read a wrong value would have had to
get a selector wrong, so the words stay the same.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from ..._logic.ago import origin
from ..._logic.bdd import Bdd
from ..._logic.formula import ZERO, Atom, Constant, Leaf, Signal, Term, substitute
from ..._logic.temporal import Ltl, apply
from ..._model.specification import Listed, Specification, Transition
from ..._model.variables import StateVariable

Assignments: TypeAlias = tuple[tuple[str, Term], ...]


def selectors(variable: StateVariable) -> list[Signal]:
    return [Signal(f"\0update {n} {variable.name}") for n in range(len(variable.updates))]


def selecting(variable: StateVariable) -> Ltl:
    """That each selector holds exactly if its update is the first whose condition does."""
    ties: list[Ltl] = []
    earlier: list[Ltl] = []
    for selector, update in zip(selectors(variable), variable.updates, strict=True):
        ties.append(apply("<->", [selector, apply("&", [*earlier, update.condition])]))
        earlier.append(apply("!", [update.condition]))
    return apply("&", ties)


def spread_back(needs: dict[int, set[str]], edges: Iterable[tuple[int, int]]) -> None:
    """Give each state also what the states after it need."""
    entering: dict[int, set[int]] = {}
    for source, target in edges:
        entering.setdefault(target, set()).add(source)
    pending = list(needs)
    while pending:
        target = pending.pop()
        for source in entering.get(target, ()):
            if not needs[target] <= needs.setdefault(source, set()):
                needs[source] |= needs[target]
                pending.append(source)


def held_in(bdd: Bdd, label: int, variables: Sequence[StateVariable]) -> set[str]:
    """The data variables that a label reads, and those that are copied into them."""
    atoms = (bdd.leaves[level] for level in bdd.support([label]))
    terms = [term for atom in atoms if isinstance(atom, Atom) for term in atom.terms]
    return copied_into(terms, variables)


def copied_into(terms: Iterable[Term], variables: Sequence[StateVariable]) -> set[str]:
    by_name, found = {v.name: v for v in variables if v.is_data}, set()
    pending: list[object] = list(terms)
    while pending:
        term = pending.pop()
        if isinstance(term, str) and (name := origin(term)[0]) in by_name and name not in found:
            found.add(name)
            pending += (update.value for update in by_name[name].updates)
    return found


def by_selectors(
    bdd: Bdd, label: int, variables: Sequence[StateVariable], kept: set[str]
) -> Iterator[tuple[int, Assignments]]:
    """The parts of a label, without selectors, by what they assign to the variables in `kept`."""
    parts: dict[Assignments, int] = {(): label}
    for variable in (variable for variable in variables if variable.is_data):
        own, split = selectors(variable), dict[Assignments, int]()
        for chosen, update in enumerate([*variable.updates, None]):
            truths: dict[Leaf, bool] = {signal: n == chosen for n, signal in enumerate(own)}
            value = update.value if update and variable.name in kept else variable.name
            assert not isinstance(value, tuple)
            copy = ((variable.name, value),) * (value != variable.name)
            for copies, whole in parts.items():
                if part := bdd.assign(whole, truths):
                    split[copies + copy] = bdd.either(split.get(copies + copy, 0), part)
        parts = split
    return ((part, copies) for copies, part in parts.items())


def with_first_values(
    spec: Specification, initial: Sequence[str], transitions: Sequence[Transition]
) -> tuple[list[str], list[Transition]]:
    """Registers start at 0. So where a variable does not, the first round has a state of its own,
    which reads the constant in the variable's place.
    """
    first: Mapping[Term, Term] = {
        v.name: v.initial
        for v in spec.variables
        if isinstance(v.initial, Constant) and v.initial != ZERO
    }
    if not first:
        return list(initial), list(transitions)
    runs = replace(spec, runs=Listed(tuple(initial), tuple(transitions)))
    taken, starts, added = set(runs.states), [], []
    for state in initial:
        name = state
        if not runs.live[state].isdisjoint(first):
            while name in taken:
                name += "'"
            taken.add(name)
            for t in runs.leaving[state]:
                copies = {
                    r: first[r] for r in runs.registers if r in first and r in runs.live[t.target]
                }
                copies |= {r: first.get(term, term) for r, term in t.assignments}
                guard = substitute(t.guard, first)
                added.append(
                    replace(t, source=name, guard=guard, assignments=tuple(copies.items()))
                )
        starts.append(name)
    return starts, [*added, *transitions]
