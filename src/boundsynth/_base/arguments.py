"""The arguments of the public functions, checked in one place, by their names."""

from __future__ import annotations

import functools
import inspect
import numbers
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, ParamSpec, TypeVar

from .errors import InputError
from .recursion import room_to_nest

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

_PATH = (str, os.PathLike)
_NOTHING = type(None)
_KINDS: dict[str, tuple[tuple[type, ...], str]] = {
    "k": ((int, range, tuple, _NOTHING), "a whole number, a range or a pair"),
    "max_states": ((int, _NOTHING), "a whole number"),
    "width": ((int, _NOTHING), "a whole number"),
    "seed": ((int,), "a whole number"),
    "encoding": ((*_PATH, type), "a name, a file or a subclass of Encoding"),
    "solver": ((str, _NOTHING), "a solver's name"),
    "model": ((str, _NOTHING), "'store' or 'assign'"),
    "without": ((str, tuple), "a name or several names"),
    "name": (_PATH, "text"),
    "path": ((*_PATH, bytes), "a file's name"),
    "certificate": ((*_PATH, _NOTHING), "a directory's name"),
    "domains": ((Mapping, _NOTHING), "a mapping from names to domains"),
}
"""The types of each argument, and how to say so. Its range is checked where it is used."""


def checked(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Turn NumPy's integers into `int`, and name an argument of the wrong type.

    The call has room for the deepest formula, whatever recursion limit the program has set.
    """
    signature = inspect.signature(function)

    @functools.wraps(function)
    def call(*arguments: Arguments.args, **named: Arguments.kwargs) -> Returned:
        bound = signature.bind(*arguments, **named)
        for name in [name for name in bound.arguments if name in _KINDS]:
            bound.arguments[name] = _accepted(name, bound.arguments[name])
        with room_to_nest():
            return function(*bound.args, **bound.kwargs)

    return call


def _accepted(name: str, given: Any) -> Any:
    value = tuple(map(_plain, given)) if isinstance(given, tuple) else _plain(given)
    if name == "without" and isinstance(given, Iterable) and not isinstance(given, str):
        value = tuple(given)
        value = value if all(isinstance(item, str) for item in value) else None
    types, wanted = _KINDS[name]
    if not isinstance(value, types):
        raise InputError(f"{name} must be {wanted}, not {given!r:.60}")
    return value


def _plain(value: object) -> object:
    whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    return int(value) if whole else value  # type: ignore[call-overload]
