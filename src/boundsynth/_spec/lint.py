"""Warnings about slips that make a universal automaton demand less than its author meant."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from .._graph import adjacency, components, reachable
from .._logic.tokens import Token
from .model import FAIL, Specification
from .similar import similar_names
from .statements import Statements
from .steps import Step
from .witness import Satisfiability

Remark = tuple[Token, str]
"""A warning and its place."""

_OF_A_KIND = 10
_BUDGET = 3000
"""The steps spent on whether real values can violate a specification. Loading must stay quick."""


def format_remarks(name: str, remarks: Iterable[Remark]) -> tuple[str, ...]:
    ordered = sorted(remarks, key=lambda remark: (remark[0].line, remark[0].column))
    return tuple(f"{name}:{token.line}:{token.column}: {text}" for token, text in ordered)


def automaton_remarks(
    statements: Statements, steps: Sequence[Step], guards: Satisfiability
) -> list[Remark]:
    kinds = (
        _unreachable(statements, steps),
        _dead_ends(statements, steps),
        _impossible_guards(steps, guards),
    )
    return [remark for kind in kinds for remark in _capped(kind)]


def _capped(remarks: Iterator[Remark]) -> list[Remark]:
    shown = list(itertools.islice(remarks, _OF_A_KIND + 1))
    if len(shown) > _OF_A_KIND:
        token, text = shown.pop()
        shown.append((token, f"{text} (no more warnings of this kind are shown)"))
    return shown


def _first_mentions(tokens: Iterable[Token]) -> dict[str, Token]:
    first: dict[str, Token] = {}
    for token in tokens:
        first.setdefault(token.text, token)
    return first


def _unreachable(statements: Statements, steps: Sequence[Step]) -> Iterator[Remark]:
    ends = [step.source for step in steps] + [step.target for step in steps]
    states = _first_mentions(ends + statements.initial)
    number = {state: i for i, state in enumerate(states)}
    graph = adjacency(len(states), ((number[s.source.text], number[s.target.text]) for s in steps))
    reached = reachable(graph, (number[token.text] for token in statements.initial))
    lost = [state for state in states if number[state] not in reached and state != FAIL]
    meant = similar_names(lost[: _OF_A_KIND + 1], [s for s in states if number[s] in reached])
    for state in lost:
        hint = f"did you mean '{meant[state]}'?" if state in meant else "check its name"
        text = f"the state {states[state]} is unreachable from the initial states; {hint}"
        yield states[state], text


def _dead_ends(statements: Statements, steps: Sequence[Step]) -> Iterator[Remark]:
    going_on = dict.fromkeys([*(step.source.text for step in steps), FAIL])
    entered = _first_mentions(statements.initial + [step.target for step in steps])
    dead = [state for state in entered if state not in going_on]
    meant = similar_names(dead, list(going_on))
    for state in dead:
        token = entered[state]
        text = f"the state {token} is a dead end, where a run stops and accepts"
        if state in meant:
            yield token, f"{text}; did you mean '{meant[state]}'?"
        elif state in statements.priorities and statements.priorities[state][0] % 2:
            yield token, f"{text} whatever its priority; go to 'fail' to reject at once"


def _impossible_guards(steps: Sequence[Step], guards: Satisfiability) -> Iterator[Remark]:
    for step in steps:
        if not guards.can_hold(step.guard):
            yield step.guard_start, "this guard can never hold, so the transition is never taken"


def never_rejects(spec: Specification, guards: Satisfiability) -> bool:
    """Whether no word has a rejecting run. False also when that is too costly to tell."""
    possible = replace(
        spec, transitions=tuple(t for t in spec.transitions if guards.can_hold(t.guard))
    )
    if not _graph_rejects(possible):
        return True
    # The budget counts steps, and setting up is none.
    if len(possible.transitions) > _BUDGET or not possible.reads_data:
        return False
    from .._check.emptiness import can_reject

    return can_reject(possible, budget=_BUDGET) is False


def _graph_rejects(spec: Specification) -> bool:
    """Whether some path reaches `fail`, or a cycle whose largest priority is odd."""
    number = {state: i for i, state in enumerate(spec.states)}
    edges = [(number[t.source], number[t.target], t.priority) for t in spec.transitions]
    graph = adjacency(len(number), (edge[:2] for edge in edges))
    reached = reachable(graph, (number[state] for state in spec.initial))
    if number.get(FAIL) in reached:
        return True
    edges = [edge for edge in edges if edge[0] in reached]
    while edges:
        component = components(adjacency(len(number), (edge[:2] for edge in edges)))
        edges = [edge for edge in edges if component[edge[0]] == component[edge[1]]]
        top: dict[int, list[int]] = {}
        for source, _, priority in edges:
            largest = top.setdefault(component[source], [-1, -1])
            largest[priority % 2] = max(largest[priority % 2], priority)
        if any(odd > even for even, odd in top.values()):
            return True
        edges = [edge for edge in edges if edge[2] <= top[component[edge[0]]][1]]
    return False
