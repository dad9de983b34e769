"""The paper's register transducers, with Boolean signals."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .._errors import InputError
from .._logic.formula import Formula, atoms_of
from ..domains import Domain
from .simulation import Simulation, Step


@dataclass(frozen=True, slots=True)
class Rule:
    """A transition: if `guard` holds, store `in`, then output a register and set signals."""

    source: str
    guard: Formula
    store: tuple[str, ...]
    output: str | None
    signals: tuple[str, ...]
    target: str


@dataclass(frozen=True, repr=False)
class Transducer:
    """A k-register transducer. Get one from `synthesize` or `load_transducer`.

    In a round it tests the input value, the input signals and its registers, stores the input
    value into some registers, outputs one register, sets output signals and changes state.
    In each state exactly one guard holds. `str` lists the transitions, and Jupyter draws them.
    """

    domain: Domain
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    registers: tuple[str, ...]
    states: tuple[str, ...]
    initial: str
    transitions: tuple[Rule, ...]

    @property
    def k(self) -> int:
        """The number of registers."""
        return len(self.registers)

    def run(
        self, values: Iterable[object] | None, signals: Iterable[Iterable[str]] | None = None
    ) -> list[Any]:
        """The output value of each round (None if k = 0). The arguments are those of `trace`."""
        return [step.output for step in self.trace(values, signals)]

    def trace(
        self, values: Iterable[object] | None, signals: Iterable[Iterable[str]] | None = None
    ) -> list[Step]:
        """All that happens in each round, from the initial state.

        `values` has each round's input value, and may be None if the transducer reads none.
        `signals` has each round's true input signals; by default all are false.
        """
        if isinstance(values, str | bytes) or isinstance(signals, str | bytes):
            raise InputError("rounds cannot be given as one string", "pass a list, an item a round")
        given = None if values is None else list(values)
        raised = [()] * len(given or ()) if signals is None else list(signals)
        if given is None:
            given = [None] * len(raised)
        if len(given) != len(raised):
            raise InputError(
                f"there are values for {len(given)} rounds but signals for {len(raised)}",
                "give [] for a round in which no signal is true",
            )
        simulation = self.start()
        steps = []
        for number, (value, true) in enumerate(zip(given, raised, strict=True), 1):
            try:
                steps.append(simulation.step(value, true))
            except InputError as error:
                raise InputError(f"round {number}: {error.cause}", error.hint) from None
        return steps

    def start(self) -> Simulation:
        """A fresh run, to be advanced one round at a time with its `step`."""
        return Simulation(self)

    def to_json(self) -> dict[str, Any]:
        """The stored form, as data for `json.dump`."""
        from .storage import to_json

        return to_json(self)

    def save(self, path: str | os.PathLike[str], *, width: int | None = None) -> None:
        """Write a file in the format that its extension names.

        The formats are .json, .txt, .dot, .svg, .png, .pdf, .py and .v, and without data also
        .hoa, .ehoa, .aag and .aig. `width` is the default number of bits of a value in Verilog.
        """
        from .._export import write

        write(self, path, width=width)

    def __str__(self) -> str:
        from .text import describe

        return describe(self)

    def __repr__(self) -> str:
        states = f"{len(self.states)} state{'s' * (len(self.states) != 1)}"
        return f"<Transducer over {self.domain.name}: k = {self.k}, {states}>"

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        from .._export import inline_svg

        picture = inline_svg(self)
        return {"text/plain": str(self), **({"image/svg+xml": picture} if picture else {})}

    @cached_property
    def _leaving(self) -> dict[str, list[Rule]]:
        leaving: dict[str, list[Rule]] = {state: [] for state in self.states}
        for rule in self.transitions:
            leaving[rule.source].append(rule)
        return leaving

    @cached_property
    def _has_data(self) -> bool:
        return bool(self.registers or atoms_of(rule.guard for rule in self.transitions))
