"""Reading the command's inputs in a worker, since translating formulas can take any time."""

from __future__ import annotations

import sys
from typing import Any

import click

from .._files import read_stream, read_text
from .._runtime.crew import Reason
from .._runtime.limits import Limits, limits_of
from .._runtime.log import Log
from .._spec.model import Specification
from .._spec.read import parse_file
from .._supervise import supervise
from .._transducer.model import Transducer
from .console import tell


class Stopped(Exception):
    """A limit came before a worker had its result."""

    def __init__(self, reason: Reason | None) -> None:
        self.reason: Reason = reason or "interrupted"


def command_limits(given: dict[str, Any]) -> Limits:
    return limits_of(given["timeout"], given["max_memory"], fork=sys.platform == "linux")


def within(limits: Limits, kind: str, task: str, *arguments: Any) -> Any:
    """What one worker reports as `kind`."""
    findings = supervise([("input", task, *arguments)], limits)
    if kind not in findings.reports:
        raise Stopped(findings.reason)
    return findings.reports[kind]


def text_of(path: str | None) -> tuple[str, str]:
    """The text and the name of a file, or of standard input."""
    if path not in (None, "-"):
        return read_text(str(path)), str(path)
    if sys.stdin is None or sys.stdin.isatty():
        context = click.get_current_context()
        tell(context.get_help())
        context.exit(2)
    return read_stream(sys.stdin.buffer, "<stdin>"), "<stdin>"


def parse_specification(log: Log, text: str, name: str, moore: bool, forbidden: bool) -> None:
    log.report("read", parse_file(text, name, moore=moore, forbidden=forbidden))


def parse_transducer(log: Log, text: str, name: str) -> None:
    from .._transducer.storage import loads

    log.report("read", loads(text, name))


def specification(path: str | None, given: dict[str, Any], limits: Limits) -> Specification:
    task = ("_cli.reading:parse_specification", *text_of(path), given["moore"], given["forbidden"])
    spec: Specification = within(limits, "read", *task)
    for warning in () if given["quiet"] else spec.warnings:
        tell(f"warning: {warning}")
    for note in spec.notes if given["verbose"] else ():
        tell(note)
    return spec


def transducer(path: str, limits: Limits) -> Transducer:
    found: Transducer = within(limits, "read", "_cli.reading:parse_transducer", *text_of(path))
    return found
