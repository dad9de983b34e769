"""All of a stored transducer but its transitions."""

from __future__ import annotations

from collections.abc import Mapping

from .._base.errors import InputError
from .._logic.formula import IN, OUT, Finite, Signal
from .._model.interface import MODELS, Interface, Port, Variable
from .._model.transducer import Transducer
from ..domains import Domain
from ..domains._registry import stored_domain
from .part import Part

_TYPES = {"data": (), "word": ("words",), "range": ("low", "high")}
"""Each with its further keys."""
_MOST_VALUES = 1 << 20
"""Of a word or range. Some checks and exports go through them all, and a range costs a file
nothing."""


def declared(top: Part, first: bool, domains: Mapping[str, Domain] | None) -> Transducer:
    """A transducer without transitions. `first` says that the file has version 1."""
    labels = top.at("labels", []).names("label")
    try:
        domain = stored_domain(top.data["domain"], labels, domains)
    except InputError as error:
        top.at("domain").refuse(error.cause, error.hint)
    model = top.at("model", "store")
    if model.data not in MODELS:
        model.mistyped('"store" or "assign"')
    inputs, outputs = (
        tuple(_variable(item, f"{key[:-1]} signal", first) for item in top.at(key, []).items())
        for key in ("inputs", "outputs")
    )
    registers = top.at("registers", []).names("register")
    held = tuple(map(Port, registers))
    seen: dict[str, str] = {}
    for key, variables in (("inputs", inputs), ("outputs", outputs), ("registers", held)):
        for part, variable in zip(top.at(key, []).items(), variables, strict=True):
            name = variable.name
            if seen.get(name) == key:
                part.refuse(f"the {key[:-1]} '{name}' is listed twice", "remove one of them")
            if name in seen:
                part.refuse(f'\'{name}\' is in both "{seen[name]}" and "{key}"', "rename one")
            if isinstance(variable, Port) and name in (IN, OUT):
                kind = "register" if key == "registers" else "port"
                part.refuse(f"a {kind} cannot be called '{name}'", "rename it")
            seen[name] = key
    states = top.at("states").names("state")
    initial = top.at("initial").name("state", states)
    interface = Interface(inputs, outputs)
    return Transducer(domain, interface, registers, states, initial, (), model.data)


def _variable(part: Part, kind: str, first: bool) -> Variable:
    if first or not isinstance(part.data, Mapping):
        return Signal(part.name(kind))
    part.fields(("name", "type"), [key for keys in _TYPES.values() for key in keys])
    name, chosen = part.at("name").name(kind), part.at("type")
    if chosen.data not in tuple(_TYPES):
        chosen.mistyped('"data", "word" or "range"', "a signal is just its name")
    part.fields(("name", "type", *_TYPES[chosen.data]), ())
    if chosen.data == "data":
        return Port(name)
    values: tuple[str, ...] | range
    if chosen.data == "word":
        values = part.at("words").names("word")
    else:
        for end in (part.at("low"), part.at("high")):
            if type(end.data) is not int:
                end.mistyped("a whole number")
        values = range(part.data["low"], part.data["high"] + 1)
    if not values:
        part.refuse(f"the type of '{name}' is empty", "it needs at least one value")
    if values[_MOST_VALUES:]:
        part.refuse(f"the type of '{name}' has more values than the limit of {_MOST_VALUES:,}")
    return Finite(name, values)
