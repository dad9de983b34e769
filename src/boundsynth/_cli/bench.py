"""The commands for experiments: `bench`, `report`, `generate` and `check-encoding`."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from .._base import inputs
from .._base.errors import InputError
from . import options
from .console import INTERNAL_ERROR, NO, UNKNOWN, YES, show, tell

if TYPE_CHECKING:
    from .._bench.records import Record


def _assignments(_: click.Context, __: click.Parameter, given: Sequence[str]) -> dict[str, Path]:
    parts = [text.partition("=") for text in given]
    if not all(name and value for name, _, value in parts):
        raise click.BadParameter("write it as NAME=PATH")
    paths = {name: value for name, _, value in parts}
    for name in dict.fromkeys(name for name, _, value in parts if value != paths[name]):
        tell(f"warning: --set gives {name} several paths, and only the last, {paths[name]}, counts")
    return {name: Path(value).expanduser() for name, value in paths.items()}


@click.command()
@click.argument("experiment", type=click.Path(path_type=Path))
@click.option(
    "-j",
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="Runs at a time. [default: one for two cores, as far as memory allows]",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
@click.option(
    "--set",
    "variables",
    multiple=True,
    metavar="NAME=PATH",
    callback=_assignments,
    help="What {NAME} stands for in the experiment's paths.",
)
@click.option(
    "-o", "--output", metavar="DIR", help="[default: NAME.results beside the experiment NAME.toml]"
)
@click.option("--fresh", is_flag=True, help="Repeat the runs that already have a result.")
@click.option("--dry-run", is_flag=True, help="Check the experiment and list its runs.")
@click.option("-q", "--quiet", is_flag=True, help="No warnings and no progress.")
def bench(experiment: Path, **given: Any) -> int:
    """Run the grid in the TOML file EXPERIMENT, and write its results and a report.

    Started again, it does only the runs that have no result yet.

    Exit codes: 0 all answers agree, 1 some conflict, 2 bad input, 3 stopped, 70 a run crashed.
    """
    from .._bench import session, store
    from .._bench.experiments.experiment import read_experiment
    from .._bench.reports.tables import one_line
    from .._bench.running.schedule import ClusterLost

    if given["scheduler"] is not None and (given["jobs"] or not given["scheduler"].strip()):
        raise click.UsageError("Give --scheduler an address, and no --jobs: its workers decide.")

    def progress(text: str) -> None:
        if not given["quiet"]:
            tell(one_line(text))

    runs = read_experiment(
        experiment, given["variables"], lambda text: progress(f"warning: {text}")
    )
    if given["dry_run"]:
        for run in runs:
            words = (run.problem.name, f"k = {run.problem.k_text}", run.configuration.name)
            show("\t".join([*map(one_line, words), f"seed {run.seed}"]))
        return YES
    directory = Path(given["output"] or experiment.parent / f"{experiment.stem}.results")
    plan = session.Plan(directory, given["jobs"], given["scheduler"], given["fresh"])
    _spare_inputs(directory)
    with store.locked(directory) as scratch:
        try:
            records = session.complete(runs, plan, scratch, progress)
        except (KeyboardInterrupt, ClusterLost) as stop:
            why = "the cluster was lost" if isinstance(stop, ClusterLost) else "interrupted"
            tell(f"{why}: the results so far are kept, and bench goes on from them")
            return UNKNOWN
        return _reported(records, directory, None, given["quiet"])


def _spare_inputs(directory: Path) -> None:
    """Before anything is run or written."""
    from .._bench.reports.report import FILES

    for name in FILES:
        inputs.protect(directory / name)


def _reported(records: Sequence[Record], directory: Path, baseline: str | None, quiet: bool) -> int:
    from .._bench.reports.agreement import conflicts, crashes
    from .._bench.reports.machines import against_baseline
    from .._bench.reports.report import summary, write_csv, write_report
    from .._bench.reports.scores import grid_of
    from .._bench.reports.tables import as_plain

    grid = grid_of(records, baseline)
    if not grid.rows:
        raise InputError("no row has a result for every configuration", "let bench finish first")
    write_csv(directory, records)
    if not write_report(directory, records, grid) and not quiet:
        tell("warning: no plots without matplotlib: pip install 'boundsynth[plot]', "
             f"then boundsynth report {directory}")  # fmt: skip
    tables = map(as_plain, [summary(grid), *against_baseline(grid)])
    show("\n\n".join([*tables, f"The report is {directory / 'report.md'}"]))
    if grid.incomplete and not quiet:
        tell(f"warning: rows left out because some runs are missing: {grid.incomplete}")
    wrong, broken = conflicts(records), crashes(records)
    for text in broken:
        tell("CRASH " + text.replace("\n", "\n  "))
    for text in wrong:
        tell(f"CONFLICT {text}")
    if wrong or broken:
        tell(f"FAILED. Conflicts: {len(wrong)}. Crashes: {len(broken)}.")
    return NO if wrong else INTERNAL_ERROR if broken else YES


@click.command()
@click.argument("results", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--baseline", metavar="NAME", help="The configuration to compare the others with.")
@click.option("-o", "--output", metavar="DIR", help="[default: where the results are]")
@click.option("-q", "--quiet", is_flag=True, help="No warnings.")
def report(results: tuple[Path, ...], baseline: str | None, output: str | None, quiet: bool) -> int:
    """Make the tables and plots for stored RESULTS: directories of bench, or .jsonl files.

    Exit codes: 0 all answers agree, 1 some conflict, 2 bad input, 70 a run crashed.
    """
    from .._bench.store import RESULTS, read_records

    if len(results) > 1 and not output:
        raise click.UsageError("With several RESULTS, say where the report goes with -o.")
    files = [path / RESULTS if path.is_dir() else path for path in results]
    records = [record for file in files for record in read_records(file)]
    if not records:
        raise InputError("there are no results in it", None, str(files[0]))
    directory = Path(output or files[0].parent)
    _spare_inputs(directory)
    try:
        directory.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the directory: {error.strerror}", None, output) from None
    return _reported(records, directory, baseline, quiet)


@click.command()
@click.argument("family")
@click.argument("n", type=int)
@click.option(
    "--domain", metavar="NAME", help="A built-in domain. [default: eq, or N for an order]"
)
def generate(family: str, n: int, domain: str | None) -> int:
    """Print the specification of size N in a FAMILY.

    \b
    The families are delay, queue, stack, sliding-max, nth-largest, arbiter,
    priority-arbiter, words, range, deadline, port-queue, selectors, holders and wires.
    """
    from .._bench.experiments import families

    show(families.generate(family, n, domain), end="")
    return YES


@click.command("check-encoding")
@click.argument("encoding")
@click.option("--solver", metavar="NAME", help="A solver of the kind that the encoding needs.")
@click.option(
    "--cases",
    type=click.IntRange(min=0),
    default=60,
    metavar="N",
    help="Random ones. [default: 60]",
)
@click.option("--seed", type=int, default=0, metavar="N", help="Draw other random cases.")
@options.limiting
def check_encoding(**given: Any) -> int:
    """Test on small automata that ENCODING, a .py file or a name, is sound and complete.

    Exit codes: 0 it is, 1 it is not, 2 bad input, 3 a limit came first.
    """
    from .._runtime.supervise import Stopped, within
    from . import reading

    limits = reading.command_limits(given)
    try:
        passed, text = within(limits, conformance, given)
    except Stopped as stop:
        show(f"UNKNOWN\nThe check was stopped: {stop.reason}.")
        return UNKNOWN
    show(text)
    return YES if passed else NO


def conformance(given: dict[str, Any]) -> tuple[bool, str]:
    """It runs in a worker, since an encoding may never return."""
    from ..encodings._conformance import check_encoding as check

    outcome = check(given["encoding"], given["solver"], cases=given["cases"], seed=given["seed"])
    return bool(outcome), str(outcome)
