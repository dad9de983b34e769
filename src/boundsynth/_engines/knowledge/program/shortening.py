"""Fewer and plainer lines: each change that leaves less to read is kept if it passes the test."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ...._logic.formula import Term
from ...._machines.assembly import Action
from .. import tuning
from .draft import Draft
from .form import Line, State
from .guards import has_equality


def compare_less(draft: Draft, number: int) -> None:
    """For each valuation of the signals, try the action for new values whatever the values are."""
    first, tried = draft.program.states[number], set[frozenset[int]]()
    for valuation in dict.fromkeys(case.valuation for case in first.cases):
        state = draft.program.states[number]
        lines = state.lines_for(valuation)
        alike = frozenset(c.valuation for c in state.cases if state.lines_for(c.valuation) == lines)
        if len(lines) == 1 or alike in tried:
            continue
        tried.add(alike)
        generic = (c for c in state.cases if c.valuation in alike and not has_equality(c.truths))
        for action in dict.fromkeys(map(state.action, generic)):
            examples = [
                (c, action if c.valuation in alike else state.action(c)) for c in state.cases
            ]
            plain = Line(draft.arena.places.inputs.pinning(valuation), (), action)
            # A test of one valuation rules most out, before guards are worked out for all.
            if draft.passes(number, replace(state, lines=(plain, *state.lines))):
                shorter = draft.learner.lines(number, examples)
                if shorter and draft.change(number, replace(state, lines=shorter)):
                    break


def share_actions(draft: Draft, number: int) -> bool:
    """Let one action do for another too. Whether the state has fewer."""
    first = draft.program.states[number]
    for old in sorted(first.actions, key=_moves, reverse=True):
        state = draft.program.states[number]
        others = [new for new in state.actions if new != old]
        others.sort(key=lambda new: (new[1:3] != old[1:3], new.target != old.target, _moves(new)))
        any(
            draft.change(number, _replacing(state, old, new))
            for new in others[: tuning.TRIED_ACTIONS]
        )
    return draft.program.states[number] is not first


def _replacing(state: State, old: Action, new: Action) -> State:
    return state.with_actions(lambda action: new if action == old else action)


def _moves(action: Action) -> int:
    return sum(name != term for name, term in action.updates)


def tidy(draft: Draft, number: int) -> None:
    """Drop the conditions, updates and outputs that a state can do without."""
    line = 0
    while line < len(draft.program.states[number].lines) - 1:
        simpler = _with_shorter_guard(draft.program.states[number], line)
        line += not any(draft.change(number, state) for state in simpler)
    for action in draft.program.states[number].actions:
        while action in (state := draft.program.states[number]).actions:
            plainer = _plainer(action, state)
            passing = (
                new for new in plainer if draft.change(number, _replacing(state, action, new))
            )
            if (new := next(passing, None)) is None:
                break
            action = new


def _with_shorter_guard(state: State, number: int) -> Iterator[State]:
    def instead(*lines: Line) -> State:
        return replace(state, lines=(*state.lines[:number], *lines, *state.lines[number + 1 :]))

    line = state.lines[number]
    yield instead()
    for n in range(len(line.literals) if len(line.literals) + len(line.conditions) > 1 else 0):
        yield instead(line._replace(literals=line.literals[:n] + line.literals[n + 1 :]))


def _plainer(action: Action, state: State) -> Iterator[Action]:
    held = {name for each in state.registers for name in each}
    moved = [name for name, term in action.updates if name != term and name in held]

    def keeping(*names: str) -> Action:
        updates: list[tuple[str, Term]] = [(r, r if r in names else t) for r, t in action.updates]
        return action._replace(updates=tuple(updates))

    if moved:
        yield keeping(*moved)
    # Actions that move values alike are easier to read than ones that each spare a move.
    if not any(other != action and other.updates == action.updates for other in state.actions):
        yield from map(keeping, reversed(moved) if len(moved) > 1 else ())
    for n in range(len(action.shows)):
        yield action._replace(shows=action.shows[:n] + action.shows[n + 1 :])
