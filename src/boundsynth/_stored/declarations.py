"""All of a stored transducer but its transitions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .._base.errors import InputError, did_you_mean
from .._logic.formula import IN, OUT, Finite, Signal
from .._model.datatypes import MAX_BITS, DataType, joint_domain
from .._model.interface import MODELS, Interface, Port, Variable
from .._model.transducer import Transducer
from ..domains import Domain
from ..domains._registry import stored_domain
from .part import Part

_TYPES = {"data": (), "word": ("words",), "range": ("low", "high")}
"""Each with its further keys."""
MOST_VALUES = 1 << 20
"""Of a word or range. Some checks and exports go through them all, and a range costs a file
nothing."""


def declared(top: Part, first: bool, domains: Mapping[str, Domain] | None) -> Transducer:
    """A transducer without transitions. `first` says that the file has version 1."""
    types = [_type(part, domains) for part in top.at("types", []).items()]
    if "types" in top.data and not types:
        top.at("types").refuse("there are no types", 'list at least one, or give a "domain"')
    domain = joint_domain(types) if types else _domain(top, domains)
    model = top.at("model", "store")
    if model.data not in MODELS or (model.data == "typed" and not types):
        model.mistyped('"store", "assign" or, beside "types" in version 3, "typed"')
    if model.data == "store" and types[1:]:
        model.refuse("the model store has one data type", 'write "typed" or "assign"')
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
    shell = Transducer(domain, interface, registers, states, initial, (), model.data, tuple(types))
    if types:
        _check_members(top.at("types"), (*shell.input_ports, *shell.output_ports, *registers))
    return shell


def _domain(part: Part, domains: Mapping[str, Domain] | None) -> Domain:
    labels = part.at("labels", []).names("label")
    try:
        return stored_domain(part.data["domain"], labels, domains)
    except InputError as error:
        part.at("domain").refuse(error.cause, error.hint)


def _type(part: Part, domains: Mapping[str, Domain] | None) -> DataType:
    part.fields(("name", "domain", "of"), ("labels", "bits"))
    bits = part.at("bits")
    if bits.data is not None and not (type(bits.data) is int and 1 <= bits.data <= MAX_BITS):
        bits.mistyped(f"a whole number from 1 to {MAX_BITS:,}")
    name, members = part.at("name").name("type"), part.at("of").names("port or register")
    return DataType(name, _domain(part, domains), members, bits=bits.data, declared=True)


def _check_members(listed: Part, holders: Sequence[str]) -> None:
    """Each port and register has exactly one type, and no two types have one name."""
    owners: dict[str, str] = {}
    names: set[str] = set()
    for part in listed.items():
        if (name := part.data["name"]) in names:
            part.at("name").refuse(f"the type '{name}' is listed twice", "rename one of them")
        names.add(name)
        for member in part.at("of").items():
            if member.data not in holders:
                cause = f"'{member.data}' is neither a data port nor a register"
                member.refuse(cause, did_you_mean(member.data, holders))
            if owners.setdefault(member.data, name) != name:
                cause = f"'{member.data}' has both the type {owners[member.data]} and {name}"
                member.refuse(cause, "remove it from one of them")
    for holder in (holder for holder in holders if holder not in owners):
        listed.refuse(f"'{holder}' has no type", 'add it to the "of" of one')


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
    if values[MOST_VALUES:]:
        part.refuse(f"the type of '{name}' has more values than the limit of {MOST_VALUES:,}")
    return Finite(name, values)
