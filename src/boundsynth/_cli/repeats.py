"""An option that takes one value and is given several. Click keeps the last without a word."""

from __future__ import annotations

import click

from .._base.errors import InputError
from .console import tell

_ONE_RUN = "run the command once for each"
_REFUSED = {
    "formula": f"join the formulas with & if all must hold, or {_ONE_RUN}",
    "formula_file": _ONE_RUN,
    "tlsf": _ONE_RUN,
    "part_file": "put all signals in one file",
}
"""Dropping one of these drops a part of the problem. A later setting may override an earlier one,
as a script that adds to its defaults expects."""


def check_repeats(command: click.Command, arguments: list[str]) -> None:
    """Refuse or warn of each. The command has accepted the arguments."""
    options = {o.name: o for o in command.params if isinstance(o, click.Option) and o.name}
    gathering = click.Command(
        None,
        params=[
            click.Option([*o.opts, name], is_flag=o.is_flag, multiple=not o.is_flag)
            for name, o in options.items()
        ],
        context_settings={"ignore_unknown_options": True, "allow_extra_args": True},
    )
    for name, values in gathering.make_context(None, [*arguments]).params.items():
        option = options[name]
        if option.is_flag or option.multiple or len(set(values)) < 2:
            continue
        cause = f"{option.opts[0]} is given {len(values)} times"
        if name in _REFUSED:
            raise InputError(cause, _REFUSED[name])
        tell(f"warning: {cause}, and only the last value, {values[-1]}, counts")
