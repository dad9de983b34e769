"""Warnings about slips that make a universal automaton demand less than its author meant."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence

from ..._base.graph import adjacency, reachable
from ..._logic.text.tokens import Token
from ..._model.specification import FAIL
from ...domains import Domain
from ..lint.remarks import NO_MORE, OF_A_KIND, Remark
from ..lint.satisfiability import Satisfiability
from .similar import similar_names
from .statements import Statements
from .steps import Step


def automaton_remarks(
    statements: Statements, steps: Sequence[Step], guards: Satisfiability
) -> list[Remark]:
    kinds = (
        _unreachable(statements, steps),
        _dead_ends(statements, steps),
        _impossible_guards(steps, guards),
    )
    return [remark for kind in kinds for remark in _capped(kind)]


def respelled_ids(domain: Domain, respelled: Iterable[tuple[Token, str]]) -> list[Remark]:
    """In `eq`, a value that is sent as 007 is not the value 7."""
    if domain.name != "eq":
        return []
    return _capped(
        (
            token,
            f"the constant {token.text} is the number {name}; the ID {token.text} is another value",
        )
        for token, name in respelled
    )


def _capped(remarks: Iterator[Remark]) -> list[Remark]:
    shown = list(itertools.islice(remarks, OF_A_KIND + 1))
    if len(shown) > OF_A_KIND:
        token, text = shown.pop()
        shown.append((token, text + NO_MORE))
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
    meant = similar_names(lost[: OF_A_KIND + 1], [s for s in states if number[s] in reached])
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
        if not guards.can_hold(step.written_guard) and not step.repeated:
            yield step.guard_start, "this guard can never hold, so the transition is never taken"
