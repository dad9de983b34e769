"""The command `verify`."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import click

from . import options
from .console import NO, UNKNOWN, YES, progress_line
from .delivery import Delivery

_ONE_STREAM = "SPEC and TRANSDUCER cannot both be standard input."


@click.command()
@click.argument("files", nargs=-1, metavar="SPEC TRANSDUCER")
@click.option(
    "--minimal", is_flag=True, help="Also prove that no smaller one has as many registers."
)
@options.limiting
@options.reading
@options.certifying
@options.searching
@options.as_json
@options.talking
def verify(files: tuple[str, ...], **given: Any) -> int:
    """Check that TRANSDUCER realises SPEC.

    TRANSDUCER is a stored or printed one, an AIGER circuit or a HOA Mealy machine. With -f, -F or
    --tlsf, leave out SPEC.

    Exit codes: 0 it does, 1 it does not (or is not minimal), 2 bad input, 3 unknown.
    """
    from .._api.results import Verification
    from .._api.verification import check
    from .._runtime.supervise import Stopped
    from .._search.problem import options_of
    from . import reading

    spec_path, path = _paths(files, reading.names_specification(given))
    if path == "-" and "-" in (given["formula_file"], given["tlsf"]):
        raise click.UsageError(_ONE_STREAM)
    with reading.limited(given, ahead=["boundsynth._check.checker"]) as limits:
        how = options_of(given["encoding"], given["solver"], given["without"], 0)
        try:
            spec = reading.specification(spec_path, given, limits)
            transducer, warnings = reading.transducer(path, spec.interface, given, limits)
        except Stopped as stop:
            outcome = Verification(
                passed=None,
                states=None,
                realizes=None,
                reason=stop.reason,
                model=given["model"] or "store",
            )
        else:
            with progress_line(given["quiet"], given["verbose"]) as progress:
                asked = (given["minimal"], given["model"], given["certificate"])
                outcome = check(spec, transducer, *asked, how, limits, progress)
            outcome = replace(outcome, warnings=(*spec.warnings, *warnings))
        delivery = Delivery()
        delivery.present(outcome, given)
    delivery.remark_on(outcome, given)
    return delivery.exit_code(UNKNOWN if outcome.passed is None else YES if outcome.passed else NO)


def _paths(files: tuple[str, ...], has_formula: bool) -> tuple[str | None, str]:
    if has_formula and len(files) == 1:
        return None, files[0]
    if len(files) < 2:
        missing = "TRANSDUCER" if files or has_formula else "SPEC"
        raise click.UsageError(f"Missing argument '{missing}'.")
    if len(files) > 2:
        raise click.UsageError(f"Got unexpected extra argument ({files[2]})")
    if files == ("-", "-"):
        raise click.UsageError(_ONE_STREAM)
    return files[0], files[1]
