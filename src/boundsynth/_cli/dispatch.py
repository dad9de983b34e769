"""From the first argument to a command. Only that command's module is imported."""

from __future__ import annotations

import importlib
import os

import click

from .._base import inputs
from .._base.errors import InputError, did_you_mean
from .console import BAD_INPUT, tell
from .other_tools import refusal
from .repeats import check_repeats

COMMANDS = {
    "synthesize": "solving",
    "verify": "verifying",
    "simulate": "simulate",
    "monitor": "monitoring",
    "export": "files",
    "automaton": "files",
    "constraints": "files",
    "bench": "bench",
    "report": "bench",
    "generate": "bench",
    "check-encoding": "bench",
}
"""Each with its module, where a function of its name is the command."""
_HELP = ["-h", "--help"]


def command_named(name: str) -> click.Command:
    module = importlib.import_module(f".{COMMANDS[name]}", __package__)
    command: click.Command = getattr(module, name.replace("-", "_"))
    return command


def dispatch(arguments: list[str]) -> int:
    name, arguments = _chosen(arguments)
    command = command_named(name or "synthesize")
    title = f"boundsynth {name}" if name else "boundsynth"
    try:
        with (
            inputs.recording(),
            command.make_context(title, [*arguments], help_option_names=_HELP) as context,
        ):
            check_repeats(command, arguments)
            return int(command.invoke(context))
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.ClickException as error:
        if isinstance(error, click.NoSuchOption | click.BadOptionUsage):
            valued = isinstance(error, click.BadOptionUsage)
            if command.name == "synthesize" and (own := refusal(error.option_name + "=" * valued)):
                raise own from None
        error.show()
        late = next((word for word in arguments if word in COMMANDS), None)
        if name is None and late and not os.path.lexists(late):
            tell(f"A command comes first, as in 'boundsynth {late} ...'.")
        return BAD_INPUT


def _chosen(arguments: list[str]) -> tuple[str | None, list[str]]:
    """The command, if one is named, and its arguments. A file that exists is never a slip."""
    first, *rest = arguments or [""]
    if first in COMMANDS:
        return first, rest
    if not first.replace("-", "_").isidentifier() or first[0] == "-" or os.path.lexists(first):
        return None, arguments
    if first == "help":
        if rest and rest[0] not in COMMANDS and not rest[0].startswith("-"):
            hint = did_you_mean(rest[0], COMMANDS) or f"use one of {', '.join(COMMANDS)}"
            raise InputError(f"there is no command '{rest[0]}'", hint)
        return rest[0] if rest and rest[0] in COMMANDS else None, ["--help"]
    if first == "version":
        return None, ["--version"]
    if close := did_you_mean(first, [*COMMANDS, "help"]):
        raise InputError(f"there is no command or file '{first}'", close)
    return None, arguments
