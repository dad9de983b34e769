"""From a transducer to its stored form, in the oldest version that can hold it."""

from __future__ import annotations

import json
import re
from dataclasses import replace
from typing import Any

from .._logic.formula import Finite, Formula, Signal, Term
from .._model.choices import without_wires
from .._model.datatypes import DataType
from .._model.interface import Model, Port, Variable
from .._model.spelling import spelled
from .._model.transducer import Given, Rule, Transducer
from ..domains import Domain

FORMAT = "boundsynth-transducer"
VERSION = 3

_LONGEST = 100_000
"""Leaves in a guard of version 1, which has no names for the parts that it repeats."""


def to_json(transducer: Transducer) -> dict[str, Any]:
    if not transducer._has_data:  # Then its types say nothing, and `typed` is `assign`.
        model: Model = "store" if transducer.model == "store" else "assign"
        domain = transducer.typing.domain_at(0)
        transducer = replace(transducer, domain=domain, model=model, types=())
    assigns = bool(transducer.types) or (transducer.model != "store" and transducer._has_data)
    simple = not (assigns or transducer.interface.is_typed or transducer._chooses)
    if simple and (plain := without_wires(transducer)):
        machine, definitions = spelled(plain, _LONGEST)
        if not definitions:
            return _document(machine, 1, {}, [_storing(machine, r) for r in machine.transitions])
    machine, definitions = spelled(transducer)
    rules = [_general(machine, rule) for rule in machine.transitions]
    return _document(machine, 3 if machine.types or transducer._chooses else 2, definitions, rules)


def dumps(transducer: Transducer) -> str:
    """The text of a file, with one type, definition or transition a line."""
    encode = json.JSONEncoder(ensure_ascii=False).encode

    def member(key: str, value: Any) -> str:
        if key not in ("types", "definitions", "transitions"):
            return f"  {encode(key)}: {encode(value)}"
        items = ",\n".join(f"    {encode(item)}" for item in value)
        return f"  {encode(key)}: [\n{items}\n  ]"

    members = ",\n".join(member(*pair) for pair in to_json(transducer).items())
    return f"{{\n{members}\n}}\n"


def _document(
    machine: Transducer, version: int, definitions: dict[str, Formula], rules: list[dict[str, Any]]
) -> dict[str, Any]:
    defined = [{"name": name, "guard": machine._text(f)} for name, f in definitions.items()]
    return {
        "format": FORMAT,
        "version": version,
        **({"model": machine.model} if version > 1 else {}),
        **({"types": [*map(_type, machine.types)]} if machine.types else _domain(machine.domain)),
        "inputs": list(map(_variable, machine.interface.inputs)),
        "outputs": list(map(_variable, machine.interface.outputs)),
        "registers": list(machine.registers),
        "states": list(machine.states),
        "initial": machine.initial,
        **({"definitions": defined} if defined else {}),
        "transitions": rules,
    }


def _domain(domain: Domain) -> dict[str, Any]:
    return {"domain": domain.stored(), "labels": list(domain.labels)}


def _type(datatype: DataType) -> dict[str, Any]:
    bits = {"bits": datatype.bits} if datatype.bits else {}
    return {"name": datatype.name, **_domain(datatype.domain), **bits, "of": [*datatype.members]}


def _variable(variable: Variable) -> Any:
    if not isinstance(variable, Finite):
        port = isinstance(variable, Port)
        return {"name": variable.name, "type": "data"} if port else variable.name
    values = variable.values
    if isinstance(values, range):
        return {"name": variable.name, "type": "range", "low": values[0], "high": values[-1]}
    return {"name": variable.name, "type": "word", "words": list(values)}


def _storing(machine: Transducer, rule: Rule) -> dict[str, Any]:
    return {
        "from": rule.source,
        "guard": machine._text(rule.guard),
        "store": [register for register, term in rule.updates if term != register],
        "output": next((register for _, register in rule.shows), None),
        "set": list(rule.signals),
        "to": rule.target,
    }


def _general(machine: Transducer, rule: Rule) -> dict[str, Any]:
    def value(name: str, given: Given) -> Any:
        return (
            machine._finite_outputs[name].values[given] if isinstance(given, int) else _term(given)
        )

    def gets(name: str) -> Any:
        *cases, (_, last) = machine.written_options(rule, name)
        listed = [{"if": machine._text(when), "then": value(name, given)} for when, given in cases]
        return [*listed, {"else": value(name, last)}] if cases else value(name, last)

    changed = (name for name, term in rule.copies if name in machine._held and term != name)
    signals = [v.name for v in machine.interface.outputs if isinstance(v, Signal)]
    wires = {name: machine._text(condition) for name, condition in rule.wires}
    return {
        "from": rule.source,
        "guard": machine._text(rule.guard),
        "do": {register: gets(register) for register in changed},
        "output": {v.name: gets(v.name) for v in machine._written if not isinstance(v, Signal)},
        "set": [name for name in signals if name in rule.signals],
        **({"set_if": wires} if wires else {}),
        "to": rule.target,
    }


def _term(term: Term) -> Any:
    """A string is always a name. A number is written only if every JSON reader keeps it exact."""
    if isinstance(term, str):
        return term
    whole = re.fullmatch("0|-?[1-9][0-9]{0,14}", term.name)
    return int(term.name) if whole else {"constant": term.name}
