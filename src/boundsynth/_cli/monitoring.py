"""The command `monitor`."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import click

from .._base.errors import InputError
from .._base.files import ASSUMED_ENCODING
from .._logic.formula import Signal
from .._monitor.monitor import Monitor
from .._monitor.verdicts import Judgement
from .._runtime.supervise import Stopped
from . import options, reading
from .console import NO, UNKNOWN, YES, show, tell
from .rounds.json_lines import is_json, read_objects
from .rounds.lines import Lines, opened
from .rounds.spreadsheet import Wanted, find_header, read_rows
from .rounds.verdicts import report

_REMARK = re.compile(r"\s*($|//|#(?![,;\t|]))")
"""A header may start with a column that is called #."""


@click.command()
@click.argument("files", nargs=-1, metavar="SPEC [LOG]")
@options.reading
@options.as_json
@options.talking
def monitor(files: tuple[str, ...], **given: Any) -> int:
    """Judge the rounds in LOG, or on standard input, against SPEC.

    A log is CSV or JSON Lines with every input and output of each round, or what `simulate --json`
    prints. It is read as it arrives, up to the first violation. With -f, -F or --tlsf, leave out
    SPEC.

    Exit codes: 0 no violation or a broken assumption, 1 violated, 2 bad input, 3 interrupted.
    """
    spec_path, path = _paths(files, given)
    try:
        with reading.limited(given | {"timeout": None, "max_memory": None}) as limits:
            spec = reading.specification(spec_path, given, limits)
    except Stopped as stop:
        tell(f"stopped while the specification was read: {stop.reason}")
        return UNKNOWN
    judge, decided, interrupted = Monitor(spec), None, False

    def warn(text: str) -> None:
        if not given["quiet"]:
            tell(f"warning: {text}")

    with opened(path) as stream:
        lines = Lines(stream, path or "<stdin>", lambda: None)
        try:
            last = judge.verdict
            for verdict in _verdicts(judge, lines, warn):
                if verdict is not last:
                    last, decided = verdict, lines.number
                    if judge._is_final:
                        break
        except InputError as error:
            cause = f"round {judge.rounds + 1}: {error.cause}" if lines.number > 1 else error.cause
            line = error.line if error.file else lines.number
            raise InputError(cause, error.hint, lines.name, line) from None
        except KeyboardInterrupt:
            if not lines.is_waiting:  # The monitor may be in the middle of a round.
                raise
            interrupted = True
    if lines.guessed:
        warn(f"{lines.name}: {ASSUMED_ENCODING}")
    if not judge.rounds:
        warn(f"{lines.name}: the log has no rounds")
    if given["as_json"]:
        more = {"rounds": judge.rounds, "log_line": decided, "warnings": list(spec.warnings)}
        owed = [demand.to_json() for demand in judge.owed()]
        show(json.dumps({**judge.verdict.to_json(), "owed": owed, **more}))
    else:
        show("\n".join(report(spec, judge, f"{lines.name}:{decided}")))
    if interrupted:
        raise KeyboardInterrupt
    return NO if judge.verdict == "violated" else YES


def _paths(files: tuple[str, ...], given: dict[str, Any]) -> tuple[str | None, str | None]:
    """Those of the specification and the log. None is for an option, or for standard input."""
    paths = [None, *files] if reading.names_specification(given) else [*files]
    if not paths:
        raise click.UsageError("Missing argument 'SPEC'.")
    if paths[2:]:
        raise click.UsageError(f"Got unexpected extra argument ({paths[2]})")
    spec, log = (*paths, "-")[:2]
    if log == "-" and "-" in (spec, given["formula_file"], given["tlsf"]):
        raise click.UsageError("SPEC and LOG cannot both be standard input.")
    return spec, None if log == "-" else log


def _verdicts(judge: Monitor, lines: Lines, warn: Callable[[str], None]) -> Iterator[Judgement]:
    """One for each round."""
    # On a pipe, a comment may arrive before the line that tells the format.
    while lines.wait() and all(_REMARK.match(line) for line in lines.waiting):
        next(lines)
    if not lines.wait():
        return
    outputs = frozenset(variable.name for variable in judge._outputs)
    wanted = Wanted(judge._variables, judge._spec.typing, outputs, is_log=True)
    if is_json(lines):
        yield from map(judge.send, _with_every_signal(wanted, read_objects(wanted, lines), warn))
        return
    header = find_header(wanted, lines, certain=True)
    assert header is not None
    names = [variable.name for variable in wanted.variables]
    for row in read_rows(wanted, lines, header, warn):
        yield judge._judge([row[name] for name in names])


def _with_every_signal(
    wanted: Wanted, rounds: Iterator[dict[str, Any]], warn: Callable[[str], None]
) -> Iterator[Mapping[str, Any]]:
    """A log may list only the true signals, but one that it never has may also be misspelt."""
    unseen = {v.name: v for v in wanted.variables if isinstance(v, Signal)}
    try:
        for given in rounds:
            if unseen and not unseen.keys().isdisjoint(given):
                unseen = {name: v for name, v in unseen.items() if name not in given}
            yield given
    finally:
        for variable in unseen.values():
            warn(f"no round so far has {wanted.title(variable)}, so it was false throughout")
