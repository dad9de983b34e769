"""States of a specification from which the environment alone can make a run reject."""

from __future__ import annotations

from collections.abc import Set
from dataclasses import replace

from .._base.graph import adjacency, on_odd_cycles, reachable
from .._logic.bdd import Bdd
from .._logic.formula import Signal
from .._model.specification import FAIL, Listed, Specification


def without_losing_states(spec: Specification) -> Specification:
    """The specification with `fail` for those states. The same transducers realise both.

    A broken guarantee rejects only if the assumptions hold for ever after. If input signals can
    see to that whatever the outputs and the data are, it is lost already, and no loop need show it.
    """
    bdd, number = Bdd(), {state: n for n, state in enumerate((FAIL, *spec.states))}
    inputs = {Signal(name) for name in spec.input_bits}
    forced = [t for t in spec.transitions if bdd.for_all(bdd.of(t.guard), inputs)]
    edges = [(number[t.source], number[t.target], t.priority) for t in forced]
    size = len(spec.states) + 1
    goals = [number[FAIL], *(edges[index][0] for index in on_odd_cycles(size, edges))]
    losing = reachable(adjacency(size, ((t, s) for s, t, _ in edges)), goals)
    return with_failures(spec, {state for state in spec.states if number[state] in losing})


def with_failures(spec: Specification, losing: Set[str]) -> Specification:
    """The specification with `fail` in place of some states."""
    if losing <= {FAIL}:
        return spec
    transitions = tuple(
        replace(t, target=FAIL, assignments=()) if t.target in losing else t
        for t in spec.transitions
        if t.source not in losing
    )
    initial = tuple(dict.fromkeys(FAIL if s in losing else s for s in spec.initial))
    return replace(spec, runs=Listed(initial, transitions))
