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
from .form import Case, Program, State, Truths
from .testing import Visit


def join_states(draft: Draft) -> bool:
    """Whether any state is gone. Registers stay in the order of their roles, or else keep their
    values in place: whichever lets the states share more actions.
    """
    before = len(draft.program.states)
    if all(is_unordered(values.datatype) for values in draft.arena.values):
        return False

    def promise(program: Program) -> tuple[bool, int]:
        return not _pairs(draft, program), len({_deed(action) for _, action in program.edges()})

    if (best := min(draft.program, aligned(draft.program), key=promise)) is not draft.program:
        draft.history.append(best)
    refused: set[tuple[int, int]] = set()
    while pairs := [pair for pair in _pairs(draft, draft.program) if pair not in refused]:
        if not _join(draft, *pairs[0]):
            refused.add(pairs[0])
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


def _pairs(draft: Draft, program: Program) -> list[tuple[int, int]]:
    """Those that can be told apart, the ones that share most actions first."""
    orders = {n: _orders(draft, state) for n, state in program.states.items()}
    deeds = {n: set(map(_deed, state.actions)) for n, state in program.states.items()}
    names = {n: [*map(sorted, state.registers)] for n, state in program.states.items()}
    found = []
    for first, second in itertools.combinations(program.states, 2):
        if any(orders[first]) and names[first] == names[second]:
            shared = len(deeds[first] & deeds[second])
            if shared and orders[first].isdisjoint(orders[second]):
                found.append((-shared / len(deeds[first] | deeds[second]), first, second))
    return [pair[1:] for pair in sorted(found)]


def _join(draft: Draft, first: int, second: int) -> bool:
    program, tester = draft.program, draft.tester
    takes: dict[str, Term] = {n: n for each in program.states[first].registers for n in each}
    states = [program.states[first], program.states[second]]
    if draft.arena.spec.moore and states[0].actions[0].signals != states[1].actions[0].signals:
        return False
    selection = tester.selection(states[1].registers, states[0], takes)
    roots = [Visit(first, each) for each in draft.reached.visits.get(first, ())]
    moved = (draft.arena.kept(each, selection) for each in draft.reached.visits.get(second, ()))
    roots += [Visit(first, each) for each in moved]
    cases = states[0].cases + states[1].cases
    for seen in (False, True):
        own = [draft.met(n) if seen else program.states[n].cases for n in (first, second)]
        examples = [
            (case, action._replace(target=first) if action.target == second else action)
            for state, each in zip(states, _apart(*own), strict=True)
            for case, action in ((case, state.action(case)) for case in each)
        ]
        if lines := draft.learner.lines(first, examples):
            joined = replace(states[0], lines=lines, cases=cases)
            changed = Program({**program.states, first: joined}, program.initial)
            changed = changed.redirected(second, first, takes)
            if draft.adopt(changed, roots, draft.reached.without([first, second])):
                return True
    return False


def _apart(first: Sequence[Case], second: Sequence[Case]) -> Iterator[list[Case]]:
    """Where both states meet a case, since two registers are equal, the first one decides."""

    def key(truths: Truths) -> frozenset[Atom]:
        return frozenset(atom for atom, true in truths.items() if true and atom.predicate != "=")

    taken = {(case.valuation, key(case.truths)) for case in first}
    yield list(first)
    yield [case for case in second if (case.valuation, key(case.truths)) not in taken]
