"""Which variable each of a controller's Boolean inputs and outputs stands for."""

from __future__ import annotations

import re
from collections.abc import Container, Sequence
from typing import NamedTuple

from ..._base.errors import InputError, did_you_mean
from ..._base.names import check_writable
from ..._model.interface import Interface, Port, Variable
from ..._model.spelling import bit_names
from ..._model.transducer import Transducer
from ...domains._builtin.equality import Equality


class Pins(NamedTuple):
    shell: Transducer
    """The declarations."""
    inputs: list[str]
    """The bit of each of the controller's inputs. An unread one may have a bit of its own."""
    outputs: list[str]


def pins_of(
    inputs: Sequence[str | None],
    outputs: Sequence[str | None],
    interface: Interface | None,
    unread: Container[str | None],
) -> Pins:
    """None stands for a pin without a name.

    An `unread` input, such as the clock that Yosys keeps, need not be one of the interface's.
    """
    named = [name for name in (*inputs, *outputs) if name is not None]
    seen = set()
    for name in named:
        check_writable(name)
        if name in seen:
            raise InputError(f"two inputs or outputs are named '{name}'", "rename one")
        seen.add(name)
    if interface is None:
        ins, outs = _numbered(inputs, "i", seen), _numbered(outputs, "o", seen)
        return Pins(_shell(Interface.of_signals(ins, outs)), ins, outs)
    shell = _shell(Interface(_boolean(interface.inputs), _boolean(interface.outputs)))
    public = bit_names(shell.input_bits + shell.output_bits)
    return Pins(
        shell,
        _matched(inputs, {public[bit]: bit for bit in shell.input_bits}, "input", unread),
        _matched(outputs, {public[bit]: bit for bit in shell.output_bits}, "output", ()),
    )


def _shell(interface: Interface) -> Transducer:
    return Transducer(Equality(), interface, (), (), "", ())


def _boolean(variables: Sequence[Variable]) -> tuple[Variable, ...]:
    return tuple(variable for variable in variables if not isinstance(variable, Port))


def _numbered(names: Sequence[str | None], prefix: str, taken: set[str]) -> list[str]:
    def fresh(name: str) -> str:
        return fresh(f"{name}_") if name in taken else name

    return [name or fresh(f"{prefix}{number}") for number, name in enumerate(names)]


def _matched(
    names: Sequence[str | None], bits: dict[str, str], kind: str, unread: Container[str | None]
) -> list[str]:
    """By name, or failing that as syfco's other formats spell it. Without names, by position."""
    if None in names:
        if any(names) or len(names) != len(bits):
            raise InputError(
                f"{kind} {names.index(None)} has no name, and cannot be matched by its position",
                f"name every {kind}, or have the specification's {len(bits)} in their order",
            )
        return list(bits.values())
    free = [name for name in bits if name not in names]
    found = []
    for name in map(str, names):
        close = (
            [name] if name in bits else [other for other in free if _loose(other) == _loose(name)]
        )
        if not close and name in unread:
            found.append(f"\0unread {name}")  # No variable can have this name.
            continue
        if len(close) != 1:
            cause = f"the controller's {kind} '{name}' is not an {kind} of the specification"
            raise InputError(cause, did_you_mean(name, bits))
        free = [other for other in free if other != close[0]]
        found.append(bits[close[0]])
    return found


def _loose(name: str) -> str:
    return re.sub(r"\[([0-9]+)\]$", r"_\1", name.strip()).casefold()
