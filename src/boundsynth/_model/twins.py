"""Registers that always hold the same value, as when two parts of a machine delay one input."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from .._base.merging import bisimilar
from .._logic.formula import Term, substitute
from .transducer import Transducer


def twins(machine: Transducer) -> dict[str, str]:
    """For each register, the first that is known to equal it in every round.

    All start at 0, so registers stay equal if equal ones give them their values in the same way.
    """
    registers = machine.registers
    options = [[machine.options(rule, r) for rule in machine.transitions] for r in registers]

    def behaviour(number: int, leaders: Sequence[int]) -> Hashable:
        same: dict[Term, Term] = {r: registers[n] for r, n in zip(registers, leaders, strict=True)}
        return tuple(
            tuple(
                (substitute(when, same), v if isinstance(v, int) else same.get(v, v))
                for when, v in cases
            )
            for cases in options[number]
        )

    leaders = bisimilar(len(registers), behaviour)
    return {name: registers[leader] for name, leader in zip(registers, leaders, strict=True)}
