"""How many states a program needs for control alone, whatever it does with data."""

from __future__ import annotations

from dataclasses import replace

from ..._logic.formula import FALSE, TRUE, Formula, Leaf, Signal, replace_leaves
from ..._model.inference import variables_of
from ..._model.specification import Listed
from ..._search.problem import Problem
from . import tuning
from .attempt import Attempt, Verifier
from .questions import Freedom
from .template import Shape


def states_for_control(problem: Problem) -> int:
    """The states that seem to be needed even if every value is 0. It proves nothing."""
    spec, domain = problem.spec, problem.spec.domain
    if len(domain.constants) > 1 and spec.output_reader:  # Then not every output need be 0.
        return 1

    def on_zeros(leaf: Leaf) -> Formula:
        if isinstance(leaf, Signal):
            return leaf
        return TRUE if spec.typing.holds(leaf, spec.typing.zeros(variables_of(leaf))) else FALSE

    transitions = tuple(
        replace(t, guard=replace_leaves(t.guard, on_zeros), assignments=())
        for t in spec.transitions
    )
    control = replace(spec, registers=(), forall=(), runs=Listed(spec.initial, transitions))
    verifier, states = Verifier(replace(problem, spec=control)), 1
    while verifier.steps < tuning.CONTROL_STEPS:
        attempt = Attempt(verifier, Shape("assign", 0, states, tuning.CONTROL_LINES, Freedom.FULL))
        if attempt.advance(tuning.CONTROL_STEPS) or not attempt.hopeless:
            break
        states += 1
    return states
