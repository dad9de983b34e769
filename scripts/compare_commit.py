"""Time the working tree against an earlier commit, and compare their answers.

    python scripts/compare_commit.py 6cd4b15 tests/specs/expected.tsv --tier core

The two take turns on each row, so that a change in the machine's load meets both alike. The exit
code is 1 if an answer contradicts the other tree's or the expected one, or if a run crashes.
"""

from __future__ import annotations

import argparse
import compileall
import os
import re
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from boundsynth import InputError
from boundsynth._bench.experiments.known import rows_of, size_in
from boundsynth._bench.running.answers import answer_of, length_of
from boundsynth._bench.running.measure import measure

ROOT = Path(__file__).resolve().parent.parent
WORST_ROWS = 8
MEMORY = 4 << 30


@dataclass(frozen=True)
class Answer:
    """What is None is not known."""

    verdict: str | None = None
    k: int | None = None
    least_states: int | None = None

    def contradicts(self, other: Answer) -> bool:
        pairs = [(self.verdict, other.verdict)]
        if self.k == other.k:
            pairs.append((self.least_states, other.least_states))
        return any(None not in pair and pair[0] != pair[1] for pair in pairs)

    def __str__(self) -> str:
        size = f", {self.least_states} states" if self.least_states else ""
        return f"{self.verdict or 'unknown'} at k = {self.k}{size}"


@dataclass(frozen=True)
class Row:
    path: Path
    expected: Answer
    parameters: str = ""

    @property
    def flags(self) -> list[str]:
        k = [] if self.expected.k is None else ["--k", str(self.expected.k)]
        return k + (["-p", self.parameters] if self.parameters else [])

    def __str__(self) -> str:
        return " ".join([self.path.stem, *self.flags])


@dataclass(frozen=True)
class Run:
    wall: float
    cpu: float
    answer: Answer
    transitions: int | None = None
    characters: int | None = None
    """Of all guards."""
    error: str | None = None


def rows_in(source: Path, tier: str | None) -> Iterator[Row]:
    """A table, a specification, or a folder with a table or else with specifications."""
    if source.is_dir():
        for path in sorted(source.glob("*.tsv")) or sorted(source.glob("*.ura")):
            yield from rows_in(path, tier)
    elif source.suffix not in (".tsv", ".csv"):
        yield Row(source, Answer())
    else:
        for _, row in rows_of(source.read_text(encoding="utf-8-sig"), source):
            if tier in (None, row.get("tier")):
                verdict = row.get("verdict", "realizable").strip("?") or None
                expected = Answer(verdict, size_in(row, "k"), size_in(row, "min_states"))
                parameters = row.get("parameters", "").removeprefix("-")
                yield Row(source.parent / row["spec"], expected, parameters)


def source_of(commit: str | None, folder: Path) -> Path:
    """A copy with its bytecode, so that no run pays for compiling. None is the working tree."""
    if commit is None:
        shutil.copytree(ROOT / "src", folder / "src", ignore=shutil.ignore_patterns("__pycache__"))
    else:
        archive = folder.with_suffix(".tar")
        subprocess.run(["git", "-C", ROOT, "archive", "-o", archive, commit, "src"], check=True)
        shutil.unpack_archive(archive, folder)
    compileall.compile_dir(folder / "src", quiet=1)
    return folder / "src"


def run(source: Path, row: Row, flags: Sequence[str], timeout: float) -> Run:
    command = ["env", f"PYTHONPATH={source}", sys.executable, "-P", "-m", "boundsynth"]
    command += [str(row.path), *row.flags, *flags, "--json", "--quiet", f"--timeout={timeout}"]
    before = os.times()
    seen = measure(command, source, 2 * timeout, MEMORY, threading.Event())
    after = os.times()
    cpu = sum(after[2:4]) - sum(before[2:4])  # Of the children, in user and in system mode.
    try:
        said = {} if seen.stopped else answer_of(seen)
    except InputError as error:
        return Run(seen.seconds, cpu, Answer(), error=f"{error.cause}: {seen.errors[-300:]}")
    verdict = None if said.get("verdict") == "unknown" else said.get("verdict")
    answer = Answer(verdict, said.get("k"), said["states"] if said.get("minimal") else None)
    return Run(seen.seconds, cpu, answer, *length_of(said))


def side_by_side(sources: Sequence[Path], row: Row, given: argparse.Namespace) -> tuple[Run, Run]:
    """Each tree's last run, with its median times. They go first in turn."""
    runs: tuple[list[Run], list[Run]] = ([], [])
    for turn in range(given.repeat):
        for side in (turn % 2, 1 - turn % 2):
            flags = shlex.split(f"{given.flags} {given.new_flags if side else ''}")
            runs[side].append(run(sources[side], row, flags, given.timeout))
    old, new = (
        replace(
            next((r for r in each if r.error), each[-1]),
            wall=statistics.median(r.wall for r in each),
            cpu=statistics.median(r.cpu for r in each),
        )
        for each in runs
    )
    return old, new


def timing(row: Row, old: Run, new: Run) -> str:
    return (
        f"{row!s:36} wall {old.wall:6.2f} -> {new.wall:6.2f} s ({new.wall / old.wall:4.2f})"
        f"   CPU {old.cpu:6.2f} -> {new.cpu:6.2f} s ({new.cpu / old.cpu:4.2f})"
    )


def report(results: Sequence[tuple[Row, Run, Run]], clock: str) -> bool:
    """Whether all is well with the answers."""
    print(f"\nNew over old on {len(results)} rows, as a geometric mean:")
    for name in ("wall", "cpu"):
        ratios = [getattr(new, name) / getattr(old, name) for _, old, new in results]
        print(f"  {name} {statistics.geometric_mean(ratios):.3f}, at worst {max(ratios):.2f}")
    print(f"\nThe worst rows by {clock} time:")
    by_ratio = sorted(results, key=lambda r: getattr(r[1], clock) / getattr(r[2], clock))
    for result in by_ratio[:WORST_ROWS]:
        print(f"  {timing(*result)}")

    machines = [(row, old, new) for row, old, new in results if old.transitions and new.transitions]
    print(f"\nTransitions and characters of guards, in the {len(machines)} machines of both:")
    for row, old, new in machines:
        if (lengths := [(r.transitions, r.characters) for r in (old, new)])[0] != lengths[1]:
            print(f"  {row!s:36} {lengths[0]} -> {lengths[1]}")
    totals = [
        (sum(m[side].transitions for m in machines), sum(m[side].characters or 0 for m in machines))
        for side in (1, 2)
    ]
    print(f"  {'in all':36} {totals[0]} -> {totals[1]}")

    print("\nAnswers that differ:")
    well = True
    for row, old, new in results:
        wrong = new.error or any(map(new.answer.contradicts, (old.answer, row.expected)))
        well = well and not wrong
        if wrong or old.answer != new.answer:
            said = f"{old.error or old.answer} -> {new.error or new.answer}"
            print(f"  {row!s:36} {said}{f'; WRONG, expected {row.expected}' if wrong else ''}")
    print("  No contradiction." if well else "  Some are wrong.")
    return well


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("commit")
    parser.add_argument("specs", nargs="+", type=Path, help="tables, folders or specifications")
    parser.add_argument("--tier", help="only the rows of a table with this tier")
    parser.add_argument("--only", default="", metavar="REGEX", help="only rows with such a name")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only every Nth row")
    parser.add_argument("--repeat", type=int, default=1, metavar="N", help="the median of N runs")
    parser.add_argument("--timeout", type=float, default=60, metavar="SECONDS")
    parser.add_argument("--flags", default="", help="for both trees, as in --flags=--any-size")
    parser.add_argument("--new-flags", default="", help="for the working tree alone")
    parser.add_argument("--clock", choices=("wall", "cpu"), default="wall", help="to rank rows by")
    given = parser.parse_args()
    rows = [row for source in given.specs for row in rows_in(source.resolve(), given.tier)]
    rows = [row for row in rows if re.search(given.only, str(row))][:: given.every]
    if not rows or given.repeat < 1:
        parser.error("there is nothing to run")
    results = []
    with tempfile.TemporaryDirectory() as scratch:
        sources = [source_of(given.commit, Path(scratch, "old")), source_of(None, Path(scratch))]
        for row in rows:
            results.append((row, *side_by_side(sources, row, given)))
            print(timing(*results[-1]), flush=True)
    sys.exit(0 if report(results, given.clock) else 1)


if __name__ == "__main__":
    main()
