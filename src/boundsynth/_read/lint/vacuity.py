"""Vacuity of a whole specification: whether it demands anything at all."""

from __future__ import annotations

from dataclasses import replace

from ..._base.graph import adjacency, on_odd_cycles, reachable
from ..._model.specification import FAIL, Listed, Specification
from .satisfiability import Satisfiability

_STEPS = 3000
"""The steps spent on whether real values can violate a specification. Loading must stay quick."""


def never_rejects(spec: Specification, guards: Satisfiability) -> bool:
    """Whether no word has a rejecting run. False also when that is too costly to tell."""
    if spec.is_deferred or spec.is_wide:
        return False
    shared = {id(t.guard): t.guard for t in spec.transitions}
    impossible = {key for key, guard in shared.items() if not guards.can_hold(guard)}
    transitions = tuple(t for t in spec.transitions if id(t.guard) not in impossible)
    possible = replace(spec, runs=Listed(spec.initial, transitions))
    if not _graph_rejects(possible):
        return True
    # The budget counts steps, and setting up is none.
    if len(possible.transitions) > _STEPS or not possible.reads_data:
        return False
    from ..._check.emptiness import can_reject

    return can_reject(possible, budget=_STEPS) is False


def _graph_rejects(spec: Specification) -> bool:
    """Whether some path reaches `fail`, or a cycle whose largest priority is odd."""
    number = {state: i for i, state in enumerate(spec.states)}
    edges = [(number[t.source], number[t.target], t.priority) for t in spec.transitions]
    graph = adjacency(len(number), (edge[:2] for edge in edges))
    reached = reachable(graph, (number[state] for state in spec.initial))
    if number.get(FAIL) in reached:
        return True
    return bool(on_odd_cycles(len(number), [edge for edge in edges if edge[0] in reached]))
