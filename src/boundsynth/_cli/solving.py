"""The command that synthesises."""

from __future__ import annotations

import json
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from .. import __version__
from .._base.errors import InputError
from . import options, printing
from .console import NO, UNKNOWN, YES, progress_line, show, tell
from .delivery import Delivery
from .printing import Printing

if TYPE_CHECKING:
    from .._api.results import Result
    from .._model.specification import Specification

_EPILOG = """\b
Other commands, each with its own --help:
  verify          Check a transducer against a specification.
  simulate        Run a transducer on values.
  monitor         Judge a log against a specification.
  export          Write a transducer as code, a circuit or a picture.
  automaton       Write the co-Büchi automaton.
  constraints     Write the formula for one size, for another solver.
  bench           Run a grid of experiments.
  report          Make tables and plots from stored results.
  generate        Print a specification from a family that scales.
  check-encoding  Test that an encoding is sound and complete.

\b
Exit codes: 0 realizable, 1 unrealizable, 2 bad input, 3 unknown, 70 internal error."""


_NEED_MORE_THAN_A_VERDICT = ("shortest", "outputs", "output_file", "certificate", "strategy")
_AHEAD = (
    "numpy",
    "boundsynth._search.referee",
    "boundsynth._engines.knowledge",
    "boundsynth._engines.table.decide",
    "boundsynth._engines.rules",
)
"""What most searches import. NumPy takes about as long as reading SPEC does on another core."""


@click.command(epilog=_EPILOG)
@click.argument("spec", required=False)
@click.option(
    "--k",
    "-k",
    metavar="N|A..B",
    callback=options.register_counts,
    help="The transducer's registers; of a range, the least that works. "
    "[default: up to two more than SPEC has]",
)
@click.option("--max-states", type=click.IntRange(min=1), metavar="N", help="Try no larger size.")
@click.option("--any-size", is_flag=True, help="Take the first checked transducer, minimal or not.")
@click.option("--shortest", is_flag=True, help="The fewest transitions, with states to spare.")
@click.option(
    "--realizability", "-r", is_flag=True, help="The verdict alone, as soon as it is proved."
)
@options.limiting
@options.reading
@options.outputs(
    "Also write the transducer: .json .txt .dot .svg .png .pdf .py .c .v .sv .hoa .aag .aig"
)
@options.width
@options.certifying
@click.option(
    "--strategy", metavar="FILE", help="If unrealizable, save the environment's strategy."
)
@options.searching
@click.option(
    "--seed", type=click.IntRange(min=0), default=0, metavar="N", help="Vary the solver's search."
)
@options.as_json
@printing.choosing
@click.option(
    "--verify", is_flag=True, expose_value=False, help="Every transducer is checked anyway."
)
@options.talking
@click.version_option(__version__, message="boundsynth %(version)s")
def synthesize(**given: Any) -> int:
    """Find a k-register transducer with the fewest states that realises SPEC, or prove that there
    is none.

    SPEC is a .ura file, TLSF, extended HOA or BoSy's JSON. Without it or -f, or with -, standard
    input is read.
    """
    from .._runtime.supervise import Stopped
    from .._search.problem import options_of
    from .._supervisor.goal import Goal
    from . import reading

    printed = printing.printing_of(given)
    given["outputs"] = [path for path in given["outputs"] if not printing.is_format(path)]
    _refuse_clashes(given)
    goal = Goal(
        max_states=given["max_states"],
        any_size=given["any_size"],
        certificate=given["certificate"],
        shortest=given["shortest"],
        verdict_only=given["realizability"],
        explain=bool(given["strategy"] or given["certificate"] or not printed),
        strategy=bool(given["strategy"]),
    )
    delivery = Delivery()
    with reading.limited(given, _AHEAD) as limits:
        how = options_of(given["encoding"], given["solver"], given["without"], given["seed"])
        try:
            spec = reading.specification(given["spec"], given, limits)
        except Stopped as stop:
            from .._api.results import Result, Verdict

            k = given["k"][0] if given["k"] else 0
            result = Result(
                verdict=Verdict.UNKNOWN, k=k, model=given["model"] or "store", lower_bound=1,
                reason=stop.reason, unread=True,
            )  # fmt: skip
        else:
            # Not before reading, so that the workers' own imports start sooner, on another core.
            from .._api.results import Verdict
            from .._api.synthesis import solve

            _check_targets(given, printed, spec)
            with progress_line(given["quiet"], given["verbose"]) as progress:
                announce = (lambda _: None) if printed else partial(delivery.announce, given=given)
                result = solve(spec, given["k"], goal, how, limits, progress, announce)
        _deliver(delivery, result, given, printed)
    codes = {Verdict.REALIZABLE: YES, Verdict.UNREALIZABLE: NO, Verdict.UNKNOWN: UNKNOWN}
    return delivery.exit_code(codes[result.verdict])


def _refuse_clashes(given: dict[str, Any]) -> None:
    spelled = {option.name: option.opts[0] for option in synthesize.params}
    for other in _NEED_MORE_THAN_A_VERDICT:
        if given["realizability"] and given[other]:
            raise click.UsageError(f"--realizability and {spelled[other]} cannot be used together.")


def _check_targets(given: dict[str, Any], printed: Printing | None, spec: Specification) -> None:
    """Refuse before the search what could not be written after it."""
    from pathlib import Path

    from .._base import inputs
    from .._supervisor.registers import register_range

    k = register_range(spec, given["k"])[0]
    for path in given["outputs"]:
        from .._export import check_target

        inputs.protect(path)
        check_target("transducer", path, spec, k=k, width=given["width"])
    for path in filter(None, (given["strategy"], given["output_file"])):
        inputs.protect(path)
        if Path(path).is_dir():
            raise InputError("this is a directory", "give the name of a file", path)
        if not Path(path).parent.is_dir():
            raise InputError("its directory does not exist", "create it first", path)
    has_data = k or spec.reads_data or spec.interface.declares_ports
    if printed and printed.extension != ".dot" and not given["realizability"] and has_data:
        what = "a HOA machine" if printed.extension == ".hoa" else "an AIGER circuit"
        raise InputError(
            f"{printed.option} gives {what}, which has no registers and no data",
            "add --realizability for the verdict alone, or write Verilog with -o FILE.v",
        )


def _deliver(
    delivery: Delivery, result: Result, given: dict[str, Any], printed: Printing | None
) -> None:
    from .._base.files import write_atomically

    if given["as_json"]:
        delivery.present(result, given)
    elif given["realizability"]:
        if not given["hide_status"]:
            with delivery.attempt():
                show(result.verdict.name)
    elif printed:
        with delivery.attempt():
            printed.show(result)
        with delivery.attempt():
            printed.save(result)
    else:
        delivery.announce(result, given)
        for paragraph in result._why():
            with delivery.attempt():
                show(paragraph)
    for warning in () if given["quiet"] else result.warnings:
        tell(f"warning: {warning}")
    delivery.remark_on(result, given)
    if result.transducer is not None:
        for path in given["outputs"]:
            with delivery.attempt():
                result.transducer.save(path, width=given["width"])
    elif not given["quiet"]:
        for path in filter(None, (*given["outputs"], given["output_file"])):
            tell(f"warning: there is no transducer, so {path} was not written")
    if (path := given["strategy"]) and result.strategy is not None:
        with delivery.attempt():
            write_atomically(path, json.dumps(result.strategy, indent=1) + "\n")
    elif path and result.verdict == "unrealizable" and not given["quiet"]:
        tell(f"warning: no strategy was worked out, so {path} was not written")
