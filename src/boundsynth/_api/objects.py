"""Specifications and transducers as users hold them: the models, with methods to run and save.

The models know nothing of their writers, so the convenience is added here, above both.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from .._base.arguments import checked
from .._base.errors import InputError
from .._model import specification, transducer
from .._model.simulation import Simulation, Step

if TYPE_CHECKING:
    from .._monitor.monitor import Monitor


class Specification(specification.Specification):
    """A universal register automaton. Get one from `load` or `parse`.

    Every run must accept. A run rejects if it reaches `fail`, or if the largest priority that
    it sees infinitely often is odd. A run with no transition to take ends, and accepts.

    `domain`, `inputs`, `outputs`, `registers`, `moore`, `name` and `warnings` are public.
    """

    def monitor(self) -> Monitor:
        """A fresh judge of rounds that have happened, which takes them one at a time by `send`."""
        from .._monitor.monitor import Monitor

        return Monitor(self)

    def _repr_svg_(self) -> str | None:
        from .._export import inline_svg

        return inline_svg(self)


class Transducer(transducer.Transducer):
    """A k-register transducer. Get one from `synthesize` or `load_transducer`.

    In a round it tests its inputs and registers, updates registers and answers as its `model`
    allows, and changes state.
    In each state exactly one guard holds. `str` lists the transitions, and Jupyter draws them.
    """

    def run(
        self, values: Iterable[object] | None, signals: Iterable[Iterable[str]] | None = None
    ) -> list[Any]:
        """The `output` of each round's step. The arguments are those of `trace`."""
        return [step.output for step in self.trace(values, signals)]

    def trace(
        self, values: Iterable[object] | None, signals: Iterable[Iterable[str]] | None = None
    ) -> list[Step]:
        """All that happens in each round, from the initial state.

        `values` has each round's input value, and may be None if the transducer reads none.
        With ports, words or ranges, a round's value is a mapping, as for `Simulation.send`.
        `signals` has each round's true input signals; by default all are false.
        """
        if isinstance(values, str | bytes) or isinstance(signals, str | bytes):
            raise InputError("rounds cannot be given as one string", "pass a list, an item a round")
        if isinstance(values, Mapping) and self.interface.is_typed:
            raise InputError("rounds cannot be given as one mapping", "pass a list, one a round")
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
        """A fresh run, to be advanced one round at a time with its `send` or `step`."""
        return Simulation(self)

    def to_json(self) -> dict[str, Any]:
        """The stored form, as data for `json.dump`."""
        from .._stored.writing import to_json

        return to_json(self)

    @checked
    def save(self, path: str | os.PathLike[str], *, width: int | None = None) -> None:
        """Write a file in the format that its extension names.

        The formats are .json, .txt, .dot, .svg, .png, .pdf, .py, .c, .v and .sv, and without data
        also .hoa, .ehoa, .aag and .aig. `width` is the default number of bits of a value in
        Verilog and C.
        """
        from .._export import write

        write(self, path, width=width)

    def __str__(self) -> str:
        from .._export.text import describe

        return describe(self)

    def __repr__(self) -> str:
        states = f"{len(self.states)} state{'s' * (len(self.states) != 1)}"
        return f"<Transducer over {self.domain.name}: k = {self.k}, {states}>"

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        from .._export import inline_svg

        picture = inline_svg(self)
        return {"text/plain": str(self), **({"image/svg+xml": picture} if picture else {})}


def public_specification(spec: specification.Specification) -> Specification:
    return Specification(**{field.name: getattr(spec, field.name) for field in fields(spec)})


def public_transducer(machine: transducer.Transducer) -> Transducer:
    return Transducer(**{field.name: getattr(machine, field.name) for field in fields(machine)})
