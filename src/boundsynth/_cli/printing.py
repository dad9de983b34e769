"""Output as ltlsynt and Strix give it: the verdict alone on a line, and then the machine."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from .._base.errors import InputError
from . import options
from .console import show

if TYPE_CHECKING:
    from .._api.results import Result

_FORMATS = ("hoa", "aag", "aig", "dot")
_ONLY_OF_STRIX = ("pg", "bdd")

choosing = options.together(
    click.option(
        "--syntcomp", "--aiger", "-a", "syntcomp", is_flag=True,
        help="Print the verdict and an AIGER circuit instead.",
    ),
    click.option("-H", "--hoaf", is_flag=True, help="Print the verdict and HOA instead."),
    click.option("--dot", is_flag=True, help="Print the verdict and a Graphviz picture instead."),
    click.option(
        "--output-format", metavar="NAME",
        help="Print the verdict and hoa, aag, aig or dot instead. So does -o NAME.",
    ),
    click.option("-O", "--output-file", metavar="FILE", help="Write that format to a file."),
    click.option("--hide-status", is_flag=True, help="Print that format without the verdict."),
)  # fmt: skip


@dataclass(frozen=True)
class Printing:
    option: str
    """One of those that ask for it, for messages."""
    extension: str
    file: str | None
    status: bool

    def show(self, result: Result) -> None:
        if self.status:
            show(result.verdict.name)
        if result.transducer is not None and self.file is None:
            show(self._content(result), end="")

    def save(self, result: Result) -> None:
        from .._base.files import write_atomically

        if result.transducer is not None and self.file is not None:
            write_atomically(self.file, self._content(result))

    def _content(self, result: Result) -> str | bytes:
        from .._export import render

        assert result.transducer is not None
        return render(result.transducer, self.extension)


def is_format(output: str) -> bool:
    """Whether the value of -o is a format, as in Strix. A file's name has an extension."""
    return output in (*_FORMATS, *_ONLY_OF_STRIX)


def printing_of(given: dict[str, Any]) -> Printing | None:
    """None if the answer is to be printed in boundsynth's own way."""
    asked = {f"-o {name}": name for name in given["outputs"] if is_format(name)}
    if (name := given["output_format"]) is not None:
        asked[f"--output-format {name}"] = name
    if given["syntcomp"]:  # Strix takes --aiger beside -o aig.
        asked["--syntcomp"] = "aig" if "aig" in asked.values() else "aag"
    asked |= {f"--{flag}": flag.removesuffix("f") for flag in ("hoaf", "dot") if given[flag]}
    if not asked:  # HOA is the default of both tools.
        if given["output_file"] is not None:
            asked["-O"] = "hoa"
        elif given["hide_status"]:
            asked["--hide-status"] = "hoa"
        else:
            return None
    (option, name), *others = asked.items()
    for other in (other for other, its in others if its != name):
        raise click.UsageError(f"{option} and {other} cannot be used together.")
    if name not in _FORMATS:
        raise InputError(f"the format '{name}' is not written", f"use {', '.join(_FORMATS)}")
    if given["as_json"]:
        raise click.UsageError(f"{option} and --json cannot be used together.")
    return Printing(option, f".{name}", given["output_file"], not given["hide_status"])
