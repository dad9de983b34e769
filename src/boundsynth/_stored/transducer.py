"""The stored form of a transducer: JSON, in versions 1 to 3. docs/transducers.md describes it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from .._base.files import doubting_encoding
from .._model.transducer import Transducer
from .._model.well_typed import with_own_vocabulary
from .._model.wellformed import find_fault
from ..domains import Domain
from . import document
from .declarations import declared
from .part import Part
from .rules import RuleReader
from .writing import FORMAT, VERSION, dumps, to_json

__all__ = ["FORMAT", "dumps", "from_json", "loads", "to_json"]

_REQUIRED = ("format", "version", "states", "initial", "transitions")
_OPTIONAL = ("inputs", "outputs", "registers")


def loads(text: str, name: str, domains: Mapping[str, Domain] | None = None) -> Transducer:
    """The transducer in the text of a file, which may be the output of `boundsynth --json`."""
    with doubting_encoding(text):
        text = document.plain_spaces(text)
        return _read(Part(document.decode(text, name), (), name, text), domains)


def from_json(data: object, name: str, domains: Mapping[str, Domain] | None = None) -> Transducer:
    """As `loads`, from decoded JSON. `name` stands for the file in messages."""
    return _read(Part(data, (), name, None), domains)


def _read(top: Part, domains: Mapping[str, Domain] | None) -> Transducer:
    top = _unwrapped(top)
    first = top.data.get("version") == 1
    if first:
        top.fields((*_REQUIRED, "domain"), ("labels", *_OPTIONAL))
    elif top.data.get("version") != 2 and "types" in top.data:
        top.fields((*_REQUIRED, "model", "types"), (*_OPTIONAL, "definitions"))
    else:
        top.fields((*_REQUIRED, "model", "domain"), ("labels", *_OPTIONAL, "definitions"))
    shell = declared(top, first, domains)
    reader, listed = RuleReader(shell, choices=top.data["version"] >= 3), top.at("transitions")
    for definition in top.at("definitions", []).items():
        reader.define(definition)
    rules = tuple(map(reader.storing if first else reader.general, listed.items()))
    transducer = replace(shell, transitions=rules)
    with listed.blamed():
        transducer = with_own_vocabulary(transducer)
    try:
        fault = find_fault(transducer)
    except RecursionError:
        listed.refuse("the guards of one state are too large to be checked")
    if fault and fault.transition is not None:
        listed.at(fault.transition).at("guard").point(fault.cause, fault.hint)
    if fault:
        top.at("states").at(shell.states.index(fault.state)).point(fault.cause, fault.hint)
    return transducer


def _unwrapped(top: Part) -> Part:
    """The transducer's own object, once its format and version are known to be ours."""
    if isinstance(top.data, Mapping) and "format" not in top.data and "transducer" in top.data:
        if top.data["transducer"] is None:
            verdict = top.data.get("verdict", "unknown")
            top.at("transducer").refuse(f"this result has no transducer: its verdict is {verdict}")
        top = top.at("transducer")
    if not isinstance(top.data, Mapping) or top.data.get("format") != FORMAT:
        top.refuse("this is not a stored transducer", f'one starts with {{"format": "{FORMAT}"')
    version = top.at("version", VERSION)
    if type(version.data) is not int or version.data < 1:
        version.mistyped(f"a number from 1 to {VERSION}")
    if version.data > VERSION:
        cause = (
            f"the file has format version {version.data}, and this boundsynth reads up to {VERSION}"
        )
        version.refuse(cause, "upgrade boundsynth")
    return top
