"""What a controller reads and writes in a round."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

from .._logic.formula import IN, OUT, Finite, Signal
from .datatypes import Typing

Model: TypeAlias = Literal["store", "assign", "typed"]
"""
store: each register keeps its value or stores a data input; then each data output shows a register.
assign: each register and data output takes, all at once, a data input, a register or a constant.
typed: as assign, but a register has one type, and guards keep to the specification's vocabulary.
"""
MODELS: tuple[Model, ...] = ("store", "assign", "typed")


@dataclass(frozen=True, slots=True)
class Port:
    """A value of the domain, each round. In a guard it is the term with this name."""

    name: str


Variable: TypeAlias = Signal | Finite | Port


@dataclass(frozen=True)
class Interface:
    """The variables as they were declared. If none is a port, the ports are `in` and `out`."""

    inputs: tuple[Variable, ...] = ()
    outputs: tuple[Variable, ...] = ()

    @classmethod
    def of_signals(cls, inputs: Iterable[str], outputs: Iterable[str]) -> Interface:
        return cls(tuple(map(Signal, inputs)), tuple(map(Signal, outputs)))

    @cached_property
    def declares_ports(self) -> bool:
        return any(isinstance(variable, Port) for variable in self.inputs + self.outputs)

    @cached_property
    def is_typed(self) -> bool:
        """Whether it declares anything but Boolean signals."""
        return not all(isinstance(variable, Signal) for variable in self.inputs + self.outputs)

    @cached_property
    def finite(self) -> tuple[Finite, ...]:
        return tuple(v for v in self.inputs + self.outputs if isinstance(v, Finite))


class Connected:
    """The views of an interface that specifications and transducers both offer."""

    interface: Interface
    model: Model

    @property
    def typing(self) -> Typing:
        raise NotImplementedError

    @cached_property
    def inputs(self) -> tuple[str, ...]:
        """The names of the declared inputs."""
        return tuple(variable.name for variable in self.interface.inputs)

    @cached_property
    def outputs(self) -> tuple[str, ...]:
        """The names of the declared outputs."""
        return tuple(variable.name for variable in self.interface.outputs)

    @cached_property
    def input_bits(self) -> tuple[str, ...]:
        """The Boolean signals and the bits of words and ranges, for engines."""
        return _bits(self.interface.inputs)

    @cached_property
    def output_bits(self) -> tuple[str, ...]:
        return _bits(self.interface.outputs)

    @cached_property
    def input_ports(self) -> tuple[str, ...]:
        return _ports(self.interface.inputs) if self.interface.declares_ports else (IN,)

    @cached_property
    def output_ports(self) -> tuple[str, ...]:
        return _ports(self.interface.outputs) if self.interface.declares_ports else (OUT,)


def _bits(variables: Iterable[Variable]) -> tuple[str, ...]:
    return tuple(
        name
        for variable in variables
        if not isinstance(variable, Port)
        for name in (variable.bits if isinstance(variable, Finite) else (variable.name,))
    )


def _ports(variables: Iterable[Variable]) -> tuple[str, ...]:
    return tuple(variable.name for variable in variables if isinstance(variable, Port))
