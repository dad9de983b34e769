"""Fewer states: two states become one if a comparison of their registers tells them apart.

The game has a position for each order of the values that it holds, but a guard can read the order.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...._logic.formula import Atom, Term
from ...._machines.assembly import Action
from ..values import is_unordered
from .allocation import aligned
from .draft import Draft
from .form import Case, Program, State
from .testing import Visit


def join_states(draft: Draft, fullest: bool = False) -> bool:
    """Whether any state is gone. Registers stay in the order of their roles, or else keep their
    values in place: whichever lets the states share more actions.

    With `fullest`, only states that use every register are joined. The others may yet be folded.
    """
    before = len(draft.program.states)
    if all(is_unordered(values.datatype) for values in draft.arena.values):
        return False

    def promise(program: Program) -> tuple[bool, int]:
        deeds = {_deed(action) for _, action in program.edges()}
        return not _groups(draft, program, fullest), len(deeds)

    if (best := min(draft.program, aligned(draft.program), key=promise)) is not draft.program:
        draft.history.append(best)
    refused: set[tuple[int, ...]] = set()
    while groups := [g for g in _groups(draft, draft.program, fullest) if g not in refused]:
        if not _join(draft, groups[0]):
            refused.add(groups[0])
    return len(draft.program.states) < before


def _deed(action: Action) -> Action:
    return action._replace(target=0)


def _orders(draft: Draft, state: State) -> set[frozenset[Atom]]:
    """For the state's cases, the comparisons among registers and constants that hold."""
    inputs: set[Term] = set(draft.arena.spec.input_ports)
    tables = {id(case.truths): case.truths for case in state.cases}.values()
    draft.arena.budget.spend(sum(map(len, tables)))
    return {
        frozenset(
            atom
            for atom, true in truths.items()
            if true and atom.predicate != "=" and inputs.isdisjoint(atom.terms)
        )
        for truths in tables
    }


def _groups(draft: Draft, program: Program, fullest: bool) -> list[tuple[int, ...]]:
    """States that can be told apart: as many as possible at once, and then pairs.

    Those that share the most actions come first.
    """
    most = max(state.held for state in program.states.values())
    states = {n: s for n, s in program.states.items() if s.held == most or not fullest}
    orders = {n: _orders(draft, state) for n, state in states.items()}
    deeds = {n: set(map(_deed, state.actions)) for n, state in states.items()}
    names = {n: [*map(sorted, state.registers)] for n, state in states.items()}

    def are_apart(first: int, second: int) -> bool:
        is_alike = any(orders[first]) and names[first] == names[second]
        return is_alike and orders[first].isdisjoint(orders[second])

    shared = {
        (first, second): len(deeds[first] & deeds[second]) / len(deeds[first] | deeds[second])
        for first, second in itertools.combinations(states, 2)
        if are_apart(first, second)
    }
    pairs = sorted(filter(shared.get, shared), key=lambda pair: -shared[pair])
    group = list(pairs[0] if pairs else ())
    for pair in pairs:
        if len(new := set(pair).difference(group)) == 1 and all(are_apart(n, *new) for n in group):
            group += new
    return [tuple(group), *pairs] if group else []


def _join(draft: Draft, group: tuple[int, ...]) -> bool:
    program, first = draft.program, group[0]
    states = [program.states[number] for number in group]
    if draft.arena.spec.moore and len({state.actions[0].signals for state in states}) > 1:
        return False
    takes: dict[str, Term] = {name: name for each in states[0].registers for name in each}
    roots = []
    for number, state in zip(group, states, strict=True):
        selection = draft.tester.selection(state.registers, states[0], takes)
        visits = draft.reached.visits.get(number, ())
        roots += [Visit(first, draft.arena.kept(each, selection)) for each in visits]
    cases = tuple(case for state in states for case in state.cases)
    for seen in (False, True):
        own = [draft.met(n) if seen else program.states[n].cases for n in group]
        examples = [
            (case, action._replace(target=first) if action.target in group else action)
            for state, each in zip(states, _apart(own), strict=True)
            for case, action in ((case, state.action(case)) for case in each)
        ]
        if lines := draft.learner.lines(first, examples):
            joined = replace(states[0], lines=lines, cases=cases)
            changed = Program({**program.states, first: joined}, program.initial)
            for number in group[1:]:
                changed = changed.redirected(number, first, takes)
            if draft.adopt(changed, roots, draft.reached.without(group)):
                return True
    return False


def _apart(states: Sequence[Sequence[Case]]) -> Iterator[list[Case]]:
    """Where two states meet one case, since two registers are equal, the first one decides."""

    def key(case: Case) -> tuple[int, frozenset[Atom]]:
        true = (atom for atom, value in case.truths.items() if value and atom.predicate != "=")
        return case.valuation, frozenset(true)

    taken: set[tuple[int, frozenset[Atom]]] = set()
    for cases in states:
        yield [case for case in cases if key(case) not in taken]
        taken.update(map(key, cases))
