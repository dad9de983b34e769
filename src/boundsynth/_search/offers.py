"""Offering a machine that assigns, whichever model is asked for."""

from __future__ import annotations

from dataclasses import replace

from .._base.errors import InputError
from .._machines.registers import compacted
from .._machines.storing import storing_machines
from .._model.transducer import Transducer
from .._model.well_typed import typed_for
from .referee import Referee


def offer_in_any_model(referee: Referee, machine: Transducer) -> list[Transducer]:
    """The machines made of it that the referee has passed, by rising number of registers."""
    spec, k, machine = referee.problem.spec, referee.problem.k, compacted(machine)
    if spec.model != "store":
        try:
            machine = typed_for(spec, replace(machine, model=spec.model))
        except InputError:
            return []
    if machine.model == spec.model:
        return [machine] if machine.k <= k and not referee.offer(machine) else []
    passed: list[Transducer] = []
    for stored in storing_machines(spec, machine, k):
        better = not passed or len(stored.states) < len(passed[-1].states)
        if better and not referee.offer(stored):
            passed.append(stored)
    return passed
