"""Options that several commands share."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, TypeAlias

import click

from .._base import switches

Command: TypeAlias = Callable[..., Any]


def together(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def register_counts(
    _: click.Context, __: click.Parameter, text: str | None
) -> tuple[int, int] | None:
    if text is None:
        return None
    match = re.fullmatch(r"\s*(\d{1,9})\s*(?:\.\.\s*(\d{1,9})\s*)?", text)
    if not match:
        raise click.BadParameter(f"'{text}' is neither a number, as in 2, nor a range, as in 1..3")
    return int(match[1]), int(match[2] or match[1])


parameters = click.option(
    "-p",
    "--param",
    "parameters",
    multiple=True,
    metavar="NAME=VALUE",
    help="Set a parameter of a .ura or TLSF file.",
)
reading = together(
    click.option("-f", "--formula", metavar="LTL", help="A formula over signals, instead of SPEC."),
    click.option(
        "-F", "--file", "--formula-file", "formula_file", metavar="FILE", help="A file with one."
    ),
    click.option("--ins", multiple=True, metavar="A,B", help="Its inputs. [default: the others]"),
    click.option("--outs", multiple=True, metavar="C,D", help="Its outputs. [default: the others]"),
    click.option("--part-file", metavar="FILE", help="Both, as .inputs A B and .outputs C D."),
    click.option("--tlsf", metavar="FILE[/N=3]", help="The same as SPEC, and -p N=3."),
    parameters,
    click.option(
        "--model",
        type=click.Choice(["store", "assign", "typed"]),
        help="The kind of transducer. [default: that of SPEC]",
    ),
    click.option("--moore", is_flag=True, help="Output signals depend on the state alone."),
    click.option(
        "--semantics",
        type=click.Choice(["mealy", "moore"], case_sensitive=False),
        help="Moore is the same as --moore.",
    ),
    click.option(
        "--forbidden", is_flag=True, help="Read a HOA automaton as the forbidden behaviours."
    ),
)
limiting = together(
    click.option("--timeout", type=float, metavar="SECONDS", help="Stop after this long."),
    click.option(
        "--max-memory", metavar="SIZE", help="Such as 500M or 4G. [default: 3/4 of the machine's]"
    ),
)
switching = click.option(
    "--without",
    multiple=True,
    metavar="NAMES",
    help=f"Switch off {', '.join(switches.NAMES)}, or all.",
)
searching = together(
    click.option(
        "--encoding",
        default="auto",
        metavar="NAME",
        help="auto (default), sat-binary, sat-unary, lazy, smt, qbf, a plug-in or a .py file.",
    ),
    click.option("--solver", metavar="NAME", help="One of PySAT or pySMT, or for qbf depqbf."),
    switching,
)
certifying = click.option("--certificate", metavar="DIR", help="Write the evidence to a directory.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object instead.")
talking = together(
    click.option("-q", "--quiet", is_flag=True, help="No warnings and no progress."),
    click.option(
        "-v", "--verbose", is_flag=True, help="Show how formulas were read, and statistics."
    ),
)
width = click.option(
    "--width",
    type=click.IntRange(min=1),
    metavar="BITS",
    help="The default width in Verilog and C.",
)


def outputs(text: str) -> Callable[[Command], Command]:
    return click.option("-o", "--output", "outputs", multiple=True, metavar="FILE", help=text)
