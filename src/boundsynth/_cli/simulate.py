"""The command that runs a transducer."""

from __future__ import annotations

import contextlib
import io
import os
import re
from collections.abc import Iterator

import click

from .._base.errors import InputError
from .._base.files import ASSUMED_ENCODING
from .._model.simulation import Simulation, Step
from .._model.transducer import Transducer
from .._read.controllers import parse_transducer
from . import options
from .console import YES, show, tell
from .reading import bytes_of
from .rounds.lines import Lines, opened
from .rounds.spreadsheet import Wanted, find_header, read_rows
from .rounds.syntax import Round, parse_arguments, parse_round, round_of
from .rounds.traces import Json, Table

_FILE_NAME = re.compile(r"[/\\]|\.[A-Za-z]\w*\Z")
"""A directory or an extension. Without one, a value may match a file's name by chance."""


class _Unheard(Exception):
    """The reader of standard output has gone, and the input may never end."""


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("transducer")
@click.argument("values", nargs=-1)
@click.option("--csv", "is_csv", is_flag=True, help="The input is CSV, whatever it looks like.")
@options.as_json
def simulate(transducer: str, values: tuple[str, ...], is_csv: bool, as_json: bool) -> int:
    """Run the stored or printed TRANSDUCER on VALUES, one for each round.

    A round is a value with +NAME for each signal that is true, as in 7+req, or names its values,
    as in op=push+item=7+req. VALUES may instead be one file, with a round on each line or as CSV
    with a column for each input. Without VALUES, standard input is answered as it arrives.
    """
    for option in (value for value in values if value.startswith("--")):
        raise click.NoSuchOption(option, ctx=click.get_current_context())
    if is_csv and values[1:]:
        raise click.UsageError("--csv takes one file, or standard input.")
    data, name = bytes_of(transducer)
    machine, warnings = parse_transducer(data, name)
    for warning in warnings:
        _warn(warning)
    is_csv |= len(values) == 1 and values[0].lower().endswith((".csv", ".tsv"))
    if values and not is_csv and not _name_a_file(values):
        simulation = Simulation(machine)
        steps = [simulation.step(*given) for given in parse_arguments(machine, values)]
        show((Json(machine, by_line=False) if as_json else Table(machine)).last(steps), end="")
        return YES
    path = values[0] if values and values[0] != "-" else None
    with opened(path) as stream, contextlib.suppress(_Unheard):
        trace = Json(machine, by_line=True) if as_json else Table(machine)
        _answer(machine, stream, path or "<stdin>", is_csv, trace)
    return YES


def _name_a_file(values: tuple[str, ...]) -> bool:
    """Whether the arguments are one file of rounds. In `eq` its name would pass for a value."""
    for value in values:
        exists = os.path.exists(value) and not os.path.isdir(value)
        if exists and _FILE_NAME.search(value):
            if len(values) > 1:
                hint = f"give one file alone, or name the input, as in in={value}"
                raise InputError(f"'{value}' is a file, among other rounds", hint)
            return True
        if exists and len(values) == 1:
            _warn(f"'{value}' is taken for a round; to read the file, write ./{value}")
        elif value.lower().endswith(".txt") and len(values) == 1:
            _warn(f"there is no file '{value}', so that is taken for a round")
    return False


def _answer(
    machine: Transducer, stream: io.BufferedIOBase, name: str, is_csv: bool, trace: Json | Table
) -> None:
    """Show what has been played whenever the next line may be long in coming."""
    simulation = Simulation(machine)
    steps: list[Step] = []

    def flush() -> None:
        if steps and not show(trace.more(steps), end=""):
            raise _Unheard
        steps.clear()

    lines = Lines(stream, name, flush)
    try:
        for given in _rounds(machine, lines, is_csv):
            steps.append(simulation.step(*given))
    except InputError as error:
        if error.file is None and not error.cause.startswith("cannot write"):
            error = InputError(error.cause, error.hint, name, lines.number)
        show(trace.last(steps, str(error)), end="")
        raise error from None
    finally:
        if lines.guessed:
            _warn(f"{name}: {ASSUMED_ENCODING}")
    show(trace.last(steps), end="")


def _rounds(machine: Transducer, lines: Lines, is_csv: bool) -> Iterator[Round]:
    """Blank lines and those that start with # are skipped."""
    while lines.wait() and not any(map(_says_something, lines.waiting)):
        next(lines)
    wanted = Wanted(machine._read, machine.typing)
    if header := find_header(wanted, lines, is_csv):
        yield from (round_of(machine, row) for row in read_rows(wanted, lines, header, _warn))
        return
    first = None
    for number, line in enumerate(filter(_says_something, lines)):
        first = first or line.strip()
        # The row had yet to arrive when the line above it was taken for a round.
        if number == 1 and (first,) == machine.inputs and line.strip() in ("0", "1"):
            raise InputError("this looks like a row of CSV", "say so with --csv")
        yield parse_round(machine, line)


def _says_something(line: str) -> bool:
    return line.lstrip()[:1] not in ("", "#")


def _warn(text: str) -> None:
    tell(f"warning: {text}")
