"""The values of inputs, from what users give."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from .._base.errors import InputError, did_you_mean
from .._logic.formula import Finite, Signal
from .datatypes import Typing
from .interface import Variable

_MOST_LISTED = 12


def value_of(variable: Variable, given: object, typing: Typing) -> Any:
    """A truth value, a word, a number of a range or a data value. Errors name the variable."""
    if isinstance(variable, Signal):
        # NumPy's truth values are no numbers, but compare like them.
        if getattr(given, "ndim", 0) or given not in (None, False, True):
            raise InputError(f"{given!r} is not a value of {variable.name}", "give True or False")
        return bool(given)
    if given is None:
        raise InputError(f"the input {variable.name} is missing", "only a signal may be left out")
    if isinstance(variable, Finite):
        return _finite(variable, given)
    try:
        return typing.domain_of(variable.name).value(given)
    except InputError as error:
        raise InputError(f"{variable.name}: {error.cause}", error.hint) from None


def _finite(variable: Finite, given: object) -> str | int:
    values = variable.values
    if isinstance(values, range):
        whole = isinstance(given, numbers.Integral) and not isinstance(given, bool)
        text = str(given).strip().replace("−", "-") if whole or isinstance(given, str) else ""
        if re.fullmatch(r"[-+]?\d{1,100}", text) and int(text) in values:
            return int(text)
        hint = f"it is a whole number from {values[0]} to {values[-1]}"
    elif isinstance(given, str) and given in values:
        return values[values.index(given)]
    else:
        hint = did_you_mean(str(given), values) or f"its words are {_listed(values)}"
    raise InputError(f"{given!r} is not a value of {variable.name}", hint)


def unknown_input(name: object, inputs: Sequence[str], kind: str = "input") -> InputError:
    known = f"the {kind}s are {_listed(inputs)}" if inputs else f"there are no {kind}s"
    return InputError(f"{name!r} is not an {kind}", did_you_mean(str(name), inputs) or known)


def true_signals(given: object, signals: Sequence[str]) -> tuple[str, ...]:
    """The signals meant by one name, a collection of names, or a mapping to truth values."""
    if isinstance(given, str):
        given = [given]
    if not isinstance(given, Iterable):
        raise InputError(f"{given!r} is not a list of signals", "name the signals that are true")
    names = list(given)
    for name in names:
        if name not in signals:
            raise unknown_input(name, signals, "input signal")
    if isinstance(given, Mapping):
        names = [name for name in names if given[name]]
    return tuple(name for name in signals if name in names)


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_LISTED]) + ", ..." * (len(names) > _MOST_LISTED)
