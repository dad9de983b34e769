"""The search for a state encoding, a numbering of the states, that gives a small circuit."""

from __future__ import annotations

import itertools
from contextlib import suppress

from ..._base.budget import Budget, OutOfBudget
from ..._model.transducer import Transducer
from .graph import Circuit
from .logic import Logic
from .resubstitution import resubstituted

_SEARCH_STEPS = 400_000
"""Of `Logic.effort`, for all numberings together. There are factorially many, and a large machine
spends this on the first."""
_POLISHED = 6
"""Circuits that go on to resubstitution, since the smallest before it need not be the smallest
after."""
_POLISH_STEPS = 300_000
"""Operations on truth tables for each of those circuits. A pass is quadratic in the gates."""


def small_circuit(machine: Transducer) -> tuple[Circuit, dict[str, int]]:
    """The outputs and then the next value of each latch; and the code of each reached state.

    The initial state is 0, as the latches are at the start. Other codes are swapped while it helps.
    """
    states = _reached(machine)
    latches = (len(states) - 1).bit_length()
    found: dict[tuple[int, ...], list[Circuit]] = {}
    budget = Budget(_SEARCH_STEPS)

    def size(codes: tuple[int, ...]) -> int:
        if codes not in found:
            logic = Logic(machine, dict(zip(states, codes, strict=True)))
            found[codes] = logic.circuits()
            budget.spend(logic.effort)
        return found[codes][0].size

    best, before = tuple(range(len(states))), None
    with suppress(OutOfBudget):
        best = min(best, tuple(code ^ code >> 1 for code in best), key=size)  # Binary or Gray.
        while best != before:
            before = best
            for a, b in itertools.combinations(range(1, 1 << latches), 2):
                best = min(best, tuple(b if c == a else a if c == b else c for c in best), key=size)
    ranked = [(circuit, codes) for codes, circuits in found.items() for circuit in circuits]
    ranked.sort(key=lambda pair: pair[0].size)
    polished = (
        (resubstituted(circuit, latches, codes, Budget(_POLISH_STEPS)), codes)
        for circuit, codes in ranked[:_POLISHED]
    )
    circuit, codes = min(polished, key=lambda pair: pair[0].size)
    return circuit, dict(zip(states, codes, strict=True))


def _reached(machine: Transducer) -> list[str]:
    states, seen = [machine.initial], {machine.initial}
    for state in states:
        for rule in machine._leaving[state]:
            if rule.target not in seen:
                seen.add(rule.target)
                states.append(rule.target)
    return states
