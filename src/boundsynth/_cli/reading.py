"""Reading the command's inputs within its limits: a pipe can stall, and parsing can take long."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Iterator, Sequence
from functools import partial
from typing import IO, TYPE_CHECKING, Any

import click

from .._base.errors import InputError
from .._base.files import decode, read_bytes, read_stream_bytes
from .._runtime.launchers import sharing
from .._runtime.limits import Limits, limits_of
from .._runtime.supervise import in_time, within
from .console import BAD_INPUT, tell

if TYPE_CHECKING:
    from .._model.interface import Interface
    from .._model.specification import Specification
    from .._model.transducer import Transducer

_SOURCES = {"formula": "-f", "formula_file": "-F", "tlsf": "--tlsf"}


def command_limits(given: dict[str, Any]) -> Limits:
    return limits_of(given["timeout"], given["max_memory"], fork=True)


@contextlib.contextmanager
def limited(given: dict[str, Any], ahead: Sequence[str] = ()) -> Iterator[Limits]:
    """The command's limits. The modules `ahead` are imported for its workers during reading."""
    limits = command_limits(given)
    with sharing(limits, ahead):
        yield limits


def _standard_input() -> IO[bytes]:
    if sys.stdin is None or sys.stdin.isatty():
        context = click.get_current_context()
        tell(context.get_help())
        context.exit(BAD_INPUT)
    # A thread that is left waiting on the buffered stream would keep Python from ending.
    return getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)


def bytes_of(path: str | None, limits: Limits | None = None) -> tuple[bytes, str]:
    """The content and the name of a file, or of standard input."""
    if path is None or path == "-":
        read, path = partial(read_stream_bytes, _standard_input(), "<stdin>"), "<stdin>"
    else:
        read = partial(read_bytes, path)
    return in_time(limits, read) if limits else read(), path


def text_of(path: str | None, limits: Limits | None = None) -> tuple[str, str]:
    data, name = bytes_of(path, limits)
    return decode(data, name), name


def names_specification(given: dict[str, Any]) -> bool:
    """Whether an option stands in for SPEC."""
    return any(given[name] is not None for name in _SOURCES)


def specification(path: str | None, given: dict[str, Any], limits: Limits) -> Specification:
    sources = [option for name, option in _SOURCES.items() if given[name] is not None]
    _refuse_together(*sources, *["SPEC"] * (path is not None))
    if given["semantics"] == "mealy" and given["moore"]:
        _refuse_together("--semantics=Mealy", "--moore")
    moore = given["moore"] or given["semantics"] == "moore"
    if sources in (["-f"], ["-F"]):
        spec = _formula(sources[0], given, moore, limits)
    else:
        spec = _file(path, given, moore, limits)
    if given["semantics"] == "mealy" and spec.moore:
        cause = "the file asks for a Moore machine, and --semantics=Mealy does not"
        raise InputError(cause, "change the file, or leave out the option", spec.name)
    for warning in () if given["quiet"] else spec.warnings:
        tell(f"warning: {warning}")
    for note in spec.notes if given["verbose"] else ():
        tell(note)
    return spec


def _refuse_together(*options: str) -> None:
    if len(options) > 1:
        raise click.UsageError(f"{options[0]} and {options[1]} cannot be used together.")


def _file(path: str | None, given: dict[str, Any], moore: bool, limits: Limits) -> Specification:
    from .._read.parameters import parameters_from

    if given["ins"] or given["outs"] or given["part_file"] is not None:
        raise click.UsageError(
            "--ins, --outs and --part-file go with -f or -F. SPEC declares its own signals."
        )
    settings = [*given["parameters"]]
    if given["tlsf"] is not None:
        path = given["tlsf"]
        file, _, last = given["tlsf"].rpartition("/")
        if "=" in last and os.path.isfile(file):
            path, settings = file, [*settings, last]
    parameters = parameters_from(settings) or None
    text, name = text_of(path, limits)
    how = moore, given["forbidden"], parameters, given["model"]
    return within(limits, _parse_file, text, name, *how)


def _formula(option: str, given: dict[str, Any], moore: bool, limits: Limits) -> Specification:
    for other, name in (("-p", "parameters"), ("--forbidden", "forbidden")):
        if given[name]:
            _refuse_together(option, other)
    inputs, outputs = given["ins"] or None, given["outs"] or None
    if given["part_file"] is not None:
        from .._read.inline.sides import read_partition

        if inputs or outputs:
            _refuse_together("--part-file", "--ins" if inputs else "--outs")
        inputs, outputs = read_partition(*text_of(given["part_file"], limits))
    text, file = given["formula"], None
    if text is None:
        text, file = text_of(given["formula_file"], limits)
    return within(limits, _parse_formula, text, inputs, outputs, moore, given["model"], file)


# The worker imports the readers, so that the fork server is meanwhile importing the engines.


def _parse_file(*arguments: Any) -> Specification:
    from .._read.formats import parse_file

    return parse_file(*arguments)


def _parse_formula(*arguments: Any) -> Specification:
    from .._read.formats import parse_formula

    return parse_formula(*arguments)


def transducer(
    path: str, interface: Interface, given: dict[str, Any], limits: Limits
) -> tuple[Transducer, list[str]]:
    """The transducer, and the warnings about its file."""
    from .._read.controllers import parse_transducer

    machine, warnings = within(limits, parse_transducer, *bytes_of(path, limits), interface)
    for warning in () if given["quiet"] else warnings:
        tell(f"warning: {warning}")
    return machine, warnings
