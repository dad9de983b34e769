"""The shadow: a machine that keeps the specification's own states and registers.

Many specifications are a model, whose runs say what to remember and which outputs are wrong. Then
only the outputs are left to choose, by a small safety game over the specification's own atoms. This
gives queues and heaps, whose tables are far too large. It only offers machines, and proves nothing.
"""

from __future__ import annotations

import contextlib
from dataclasses import replace

from ..._base.budget import OutOfBudget
from ..._base.graph import adjacency, reachable
from ..._check.checker import rejecting_run
from ..._machines.registers import renamed
from ..._model.specification import Specification
from ..._model.transducer import Transducer
from ..._search.losing_states import without_losing_states
from ..._search.offers import offer_in_any_model
from ..._search.referee import Referee
from ...domains._sum import Sum
from .game import Game

_PATIENCE = (0, 1, 2)
"""How many rejecting steps a run may take in a row. More make more positions."""


_STARTS = 6


def shadow(referee: Referee) -> None:
    spec = referee.problem.spec
    # A run for every value cannot be kept in registers, and the moves know of one domain only.
    if spec.forall or isinstance(spec.domain, Sum):
        return
    with referee.log.stage("shadow"), contextlib.suppress(OutOfBudget):
        spec = replace(without_losing_states(spec), model="assign")
        safety = not any(t.priority % 2 for t in spec.transitions)
        for patience in _PATIENCE[:1] if safety else _PATIENCE:
            if machine := Game(spec, referee.problem.k, patience).machine():
                offer_in_any_model(referee, _without_warming_up(spec, machine))
                return


def _without_warming_up(spec: Specification, machine: Transducer) -> Transducer:
    """Runs often start one by one, and a machine may as well act as if all had started."""
    number = {state: n for n, state in enumerate(machine.states)}
    edges = ((number[rule.source], number[rule.target]) for rule in machine.transitions)
    successors = adjacency(len(number), edges)
    ahead = {state: reachable(successors, [n]) for state, n in number.items()}
    later = sorted((s for s in ahead if len(ahead[s]) < len(number)), key=lambda s: len(ahead[s]))
    for initial in later[:_STARTS]:
        states = (initial, *(s for s in number if number[s] in ahead[initial] and s != initial))
        rules = tuple(rule for state in states for rule in machine._leaving[state])
        shorter = replace(machine, states=states, initial=initial, transitions=rules)
        if rejecting_run(spec, shorter) is None:
            names = {state: f"q{n}" for n, state in enumerate(states)}
            return renamed(shorter, {r: r for r in machine.registers}, names)
    return machine
