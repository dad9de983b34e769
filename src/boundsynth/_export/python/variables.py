"""Ports, words and ranges as typed arguments and results."""

from __future__ import annotations

from collections.abc import Sequence

from ..._logic.formula import Finite, Signal
from ..._logic.text.printing import format_name
from ..._model.interface import Port, Variable
from ..._model.transducer import Transducer
from .domains import Dialect, Dialects
from .names import IMPORTS, Namespace, class_name

_WORD = '''\
class _Word(str, Enum):
    """A member equals its text, and prints as it."""

    __str__ = str.__str__'''

_HELPERS = {
    "_signal": """\
def _signal(value):
    if value not in (None, False, True):
        raise ValueError(repr(value) + " is not a truth value")
    return bool(value)""",
    "_number": """\
def _number(value, low, high):
    if isinstance(value, bool) or value not in range(low, high + 1):
        raise ValueError(f"{value!r} is not a whole number from {low} to {high}")
    return int(value)""",
    "_given": """\
def _given(value):
    if value is None:
        raise ValueError("an input value is missing")
    return value""",
}

_METHODS = '''\
    def step(
{parameters}
    ) -> {outputs}:
        """Play a round. Bad input raises ValueError and changes nothing."""
        return {outputs}(*self._round({arguments}
        ))

    def send(self, inputs):
        """As `step`, with a mapping from the names in INPUTS, and a dict of those in OUTPUTS."""
        for name in inputs:
            if name not in self.INPUTS:
                raise ValueError(repr(name) + " is not an input")
        given = {{self._ARGUMENTS[name]: inputs.get(name) for name in self.INPUTS}}
        return dict(zip(self.OUTPUTS, self.step(**given)))

    _ARGUMENTS = {keywords}'''


class Variables:
    """The identifiers and types of a machine's inputs and outputs. `name` is its class."""

    def __init__(self, machine: Transducer, dialects: Dialects, name: str) -> None:
        self._machine, self._dialects = machine, dialects
        module = Namespace([name, "self", *IMPORTS])
        self.arguments = module.claim_all(v.name for v in machine._read)
        self._fields = Namespace().claim_all(v.name for v in machine._written)
        self._outputs = module.claim("Outputs")
        # Variables with the same words have the same type, and so the same enumeration.
        self._enums: dict[tuple[str, ...], tuple[str, dict[str, str]]] = {}
        for v in machine.interface.finite:
            if isinstance(v.values, tuple) and v.values not in self._enums:
                members = Namespace()
                self._enums[v.values] = (
                    module.claim(class_name(v.name, "Word")),
                    {word: members.claim(word.upper()) for word in v.values},
                )
        self._aliases = [module.claim(class_name(each.name, "Type")) for each in machine.types]
        self.namespace = module

    def aliases(self) -> list[str]:
        """A block that names each data type, if there are types."""
        domains = (each.domain for each in self._machine.types)
        lines = [
            f"{alias} = {self._dialects.of(domain).annotation}  # {format_name(domain.name)}"
            for alias, domain in zip(self._aliases, domains, strict=True)
        ]
        return ["\n".join(["# The data types, each with its domain.", *lines])] * bool(lines)

    def dialect(self, port: str) -> Dialect:
        return self._dialects.of(self._dialects.typing.domain_of(port))

    def literal(self, variable: Finite, index: int) -> str:
        if isinstance(variable.values, range):
            return str(variable.values[index])
        name, members = self._enums[variable.values]
        return f"{name}.{members[variable.values[index]]}"

    def declarations(self) -> list[str]:
        """The module's classes and functions that `methods` needs."""
        blocks = [_WORD] if self._enums else []
        for name, members in self._enums.values():
            lines = [f"{member} = {word!r}" for word, member in members.items()]
            blocks.append(_block(f"class {name}(_Word):", lines))
        fields = [f"{self._fields[v.name]}: {self._type(v)}" for v in self._machine._written]
        blocks.append(_block(f"class {self._outputs}(NamedTuple):", fields or ["pass"]))
        called = {self._checked(v).partition("(")[0] for v in self._machine._read}
        if any(isinstance(v, Port) for v in self._machine._read):
            called.add("_given")
        return blocks + [source for name, source in _HELPERS.items() if name in called]

    def methods(self) -> str:
        inputs = self._machine._read
        declared = [
            f"{self.arguments[v.name]}: {self._type(v)}{' = False' * isinstance(v, Signal)}"
            for v in inputs
        ]
        parameters = ["self", *(["*", *declared] if declared else [])]
        return _METHODS.format(
            parameters="\n".join(f"        {parameter}," for parameter in parameters),
            outputs=self._outputs,
            arguments="".join(f"\n            {self._checked(v)}," for v in inputs),
            keywords={v.name: self.arguments[v.name] for v in inputs},
        )

    def _type(self, variable: Variable) -> str:
        if isinstance(variable, Finite):
            return "int" if isinstance(variable.values, range) else self._enums[variable.values][0]
        if not isinstance(variable, Port):
            return "bool"
        if self._aliases:
            return self._aliases[self._machine.typing.index(variable.name)]
        return self.dialect(variable.name).annotation

    def _checked(self, variable: Variable) -> str:
        name = self.arguments[variable.name]
        if isinstance(variable, Signal):
            return f"_signal({name})"
        if isinstance(variable, Port):
            return f"{self.dialect(variable.name).reader}(_given({name}))"
        if isinstance(variable.values, range):
            return f"_number({name}, {variable.values[0]}, {variable.values[-1]})"
        return f"{self._type(variable)}({name})"


def _block(head: str, body: Sequence[str]) -> str:
    return "\n    ".join([head, *body])
