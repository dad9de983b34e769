"""The lines of a `.ura` file, sorted by kind. Guards wait until every name is declared."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..._logic.formula import Finite, Signal
from ..._logic.text.expansion import Expander
from ..._logic.text.nodes import Node
from ..._logic.text.tokens import Token
from ..._model.interface import Interface, Model, Port, Variable
from .declarations import (
    TypeLine,
)
from .lines import Unread
from .loops import Line, Parameter

DECLARATIONS = ("labels", "inputs", "outputs", "registers", "forall", "var")


@dataclass
class Statements:
    domain: Token | None = None
    declared: dict[str, list[Token]] = field(default_factory=lambda: {k: [] for k in DECLARATIONS})
    initial: list[Token] = field(default_factory=list)
    priorities: dict[str, tuple[int, Token]] = field(default_factory=dict)
    variables: dict[str, Variable] = field(default_factory=dict)
    """The inputs, the outputs and those of `var` lines, by name."""
    first_values: dict[str, Node] = field(default_factory=dict)
    parameters: list[Parameter] = field(default_factory=list)
    others: list[Token] = field(default_factory=list)
    """The names of arrays, and those of `forall` lines that are not data."""
    numbers: Expander = field(default_factory=lambda: Expander({}))
    """It knows the parameters, arrays and types so far."""
    types: list[TypeLine] = field(default_factory=list)
    typed: dict[str, Token] = field(default_factory=dict)
    """For each name that is declared with the name of a `type` line, that name."""
    model: tuple[Model, Token] | None = None
    interleaved: bool = False
    repeats: bool = False
    """Whether it has a `for`, which may stand for no line at all."""
    updates: list[Line] = field(default_factory=list)
    definitions: list[Line] = field(default_factory=list)
    arrows: list[Line | Unread] = field(default_factory=list)
    formulas: list[Line] = field(default_factory=list)
    """Each starts with `assume` or `guarantee`."""

    def names(self, *keywords: str) -> tuple[str, ...]:
        return tuple(token.text for keyword in keywords for token in self.declared[keyword])

    @property
    def interface(self) -> Interface:
        sides = (map(self.variables.__getitem__, self.names(k)) for k in ("inputs", "outputs"))
        return Interface(*map(tuple, sides))

    @property
    def chosen_model(self) -> Model:
        usual: Model = "typed" if self.data_types else "assign" if self.ports else "store"
        return self.model[0] if self.model else usual

    @property
    def data_types(self) -> list[TypeLine]:
        return [line for line in self.types if line.domain]

    @property
    def ports(self) -> list[str]:
        held = set(self.data_variables)
        return [n for n, v in self.variables.items() if isinstance(v, Port) and n not in held]

    @property
    def data_variables(self) -> list[str]:
        return [name for name in self.names("var") if isinstance(self.variables[name], Port)]

    @property
    def given_names(self) -> list[Token]:
        """All that a formula may mention, but labels and definitions."""
        declared = (
            t for keyword, tokens in self.declared.items() if keyword != "labels" for t in tokens
        )
        return [*declared, *self.others, *(parameter.name for parameter in self.parameters)]

    @property
    def signals(self) -> list[Signal | Finite]:
        """The inputs, outputs and variables that are not data."""
        return [v for v in self.variables.values() if not isinstance(v, Port)]
