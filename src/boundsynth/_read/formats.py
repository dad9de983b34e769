"""The way in: a specification from a file or from text, in whichever format it is."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Literal

from .._base.errors import InputError
from .._base.file_kinds import naming_other_formats
from .._base.files import doubting_encoding, encoding_warnings
from .._base.recursion import room_to_nest
from .._model.interface import MODELS, Model
from .._model.specification import Specification
from ..domains import Domain
from .parameters import checked_parameters
from .ura import reader as ura

# None of these can begin a line of a `.ura` file.
_COMMENTS = r"(?:\s|//[^\n]*+|/\*(?s:.*?)\*/)*+"
_TLSF_START = rf"(?:INFO|GLOBAL|MAIN){_COMMENTS}\{{"
_TLSF = re.compile(rf"{_COMMENTS}{_TLSF_START}")
_TLSF_AFTER_NESTED_COMMENTS = re.compile(r"\s*+/[*/](?s:.*?)\b(?:INFO|MAIN)\s*+\{")
_HOA = re.compile(r"\A\s*+(?:HOA\s*:|/\*(?s:.*?)HOA\s*:)|^[ \t]*+--BODY--", re.MULTILINE)
_PARAMETER = re.compile(r"^\s*+param\b[\s:]++\w", re.MULTILINE | re.IGNORECASE)
_JSON = re.compile(rf"{_COMMENTS}[{{\[]")


def format_of(text: str) -> Literal["tlsf", "hoa", "bosy", "ura"]:
    if _TLSF.match(text):
        return "tlsf"
    if _HOA.search(text):
        return "hoa"
    if _JSON.match(text):
        return "bosy"
    return "tlsf" if _TLSF_AFTER_NESTED_COMMENTS.match(text) else "ura"


def parse_file(
    text: str,
    name: str,
    moore: bool = False,
    forbidden: bool = False,
    parameters: Mapping[str, int] | None = None,
    model: Model | None = None,
) -> Specification:
    """The specification in a file whose text has been read already."""
    return read(text, name, Path(name).parent, None, moore, forbidden, parameters, model)


def parse_formula(
    formula: str,
    inputs: Sequence[str] | None,
    outputs: Sequence[str] | None,
    moore: bool = False,
    model: Model | None = None,
    file: str | None = None,
) -> Specification:
    """The specification of `-f`, or with `file` of `-F`.

    Each item of the lists is the text of one `--ins` or `--outs`.
    """
    from .inline.reader import NAME, read_formula

    with _errors_in(file or NAME), doubting_encoding(formula):
        if file and format_of(formula) in ("tlsf", "hoa"):
            hint = "give it without -F, --ins and --outs"
            raise InputError(f"this is {format_of(formula).upper()}, not a formula", hint)
        spec = read_formula(formula, inputs, outputs, file or NAME)
    warnings = spec.warnings + encoding_warnings(formula, spec.name, (*spec.inputs, *spec.outputs))
    return replace(spec, moore=moore, model=model or spec.model, warnings=warnings)


def read(
    text: str,
    name: str,
    directory: Path | None,
    domains: Mapping[str, Domain] | None,
    moore: bool,
    forbidden: bool,
    parameters: Mapping[str, int] | None = None,
    model: Model | None = None,
) -> Specification:
    values = checked_parameters(parameters)
    if model is not None and model not in MODELS:
        raise InputError(f"unknown model {model!r}", "the models are 'store', 'assign' and 'typed'")
    kind = format_of(text)
    with _errors_in(name), doubting_encoding(text), naming_other_formats(text):
        if forbidden and kind != "hoa":
            raise InputError(
                "only a HOA automaton can be read as the forbidden behaviours, and this is not one",
                "leave out --forbidden",
            )
        if values and kind not in ("tlsf", "ura"):
            raise _no_parameters(values)
        if kind == "tlsf":
            from .tlsf.reader import read_tlsf

            spec = read_tlsf(text, name, values)
        elif kind == "hoa":
            from .hoa.reader import read_hoa

            spec = read_hoa(text, name, forbidden)
        elif kind == "bosy":
            from .bosy.reader import read_bosy

            spec = read_bosy(text, name)
        else:
            spec = ura.read_ura(text, name, directory, domains, values)
        spec = spec.in_model(model)
    spec = replace(spec, warnings=spec.warnings + encoding_warnings(text, name, _names(spec)))
    notes = (*_inferred_types(spec), *spec.notes)
    return replace(spec, moore=spec.moore or bool(moore), notes=notes)


def _inferred_types(spec: Specification) -> Iterator[str]:
    for each in spec.types if spec.model == "typed" and spec.reads_data else ():
        if not each.declared:
            words = ", ".join((*each.predicates, *each.constants)) or "nothing"
            members = ", ".join(each.members)
            yield f"type {each.name} = {each.domain.name}: {members}; guards may use {words}"


def has_parameters(text: str) -> bool:
    """Whether it is TLSF, or a `.ura` file with a `param` line."""
    kind = format_of(text)
    return kind == "tlsf" or (kind == "ura" and _PARAMETER.search(text) is not None)


def with_parameters(text: str, name: str, parameters: Mapping[str, int]) -> str:
    """A file with these values written in, for tools that cannot be told of them."""
    from .tlsf import reader

    with _errors_in(name), room_to_nest():
        if format_of(text) == "ura":
            return ura.with_parameters(text, parameters)
        if format_of(text) != "tlsf":
            raise _no_parameters(parameters)
        return reader.with_parameters(text, parameters)


def _no_parameters(parameters: Mapping[str, int]) -> InputError:
    cause = "only .ura and TLSF files have parameters, and this is neither"
    return InputError(cause, f"leave out the value for '{next(iter(parameters))}'")


def _names(spec: Specification) -> Iterator[str]:
    """Those that a result can show."""
    yield from (*spec.inputs, *spec.outputs, *spec.registers, *spec.domain.constants)
    yield from (str(word) for variable in spec.interface.finite for word in variable.values)
    written = () if spec.is_wide else spec.written.transitions
    yield from (state for t in written for state in (t.source, t.target))


@contextmanager
def _errors_in(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if error.file is not None:
            raise
        raise InputError(error.cause, error.hint, name, error.line, error.column) from None
