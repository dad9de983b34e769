"""Dropping the updates that a machine can do without, and the tests that only chose among them.

A solver is free to store a value that nothing needs. If some guard then reads that register in
order to choose between two such stores, liveness cannot see that all of it is idle.
"""

from __future__ import annotations

import contextlib
from dataclasses import replace

from ...._base.budget import OutOfBudget
from ...._check.checker import evidence
from ...._check.runs import Run
from ...._logic.bdd import Bdd
from ...._machines.assembly import Action, assembled
from ...._model.specification import Specification
from ...._model.transducer import Transducer
from .. import tuning


def tidied(spec: Specification, machine: Transducer) -> Transducer | None:
    """A correct machine with fewer updates, or None if it needs them all or has too many to try."""
    updates = [(n, pair) for n, rule in enumerate(machine.transitions) for pair in rule.updates]
    if len(updates) > tuning.TIDIED_UPDATES:
        return None
    tidy = machine
    for number, update in updates:
        rules = list(tidy.transitions)
        kept = tuple(pair for pair in rules[number].updates if pair != update)
        rules[number] = replace(rules[number], updates=kept)
        fewer = replace(tidy, transitions=tuple(rules))
        with contextlib.suppress(OutOfBudget):
            if not isinstance(evidence(spec, fewer, most=tuning.TIDYING_STEPS), Run):
                tidy = fewer
    return None if tidy is machine else _merged(spec, tidy)


def _merged(spec: Specification, machine: Transducer) -> Transducer:
    """With one transition for each thing that a state does."""
    bdd, names = Bdd(), list(dict.fromkeys((machine.initial, *machine.states)))
    states: list[dict[Action, int]] = [{} for _ in names]
    for rule in machine.transitions:
        action = Action(rule.updates, rule.shows, rule.signals, names.index(rule.target))
        fits = states[names.index(rule.source)]
        fits[action] = bdd.either(fits.get(action, 0), bdd.of(rule.guard))
    return assembled(spec, machine.registers, bdd, states)
