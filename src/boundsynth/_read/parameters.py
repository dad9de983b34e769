"""Values for the parameters of a file, as users give them."""

from __future__ import annotations

import operator
import re
from collections.abc import Iterable, Mapping

from .._base.errors import InputError

_SETTING = re.compile(r"\s*([^\s=]+)\s*=\s*([-+]?[0-9]{1,30})\s*")


def parameters_from(settings: Iterable[str]) -> dict[str, int]:
    """The parameters in texts such as `n=3` and `n=3,u=6`."""
    found: dict[str, int] = {}
    for setting in (part for text in settings for part in text.split(",")):
        match = _SETTING.fullmatch(setting)
        if not match:
            cause = f"cannot read the parameter '{setting.strip()[:60]}'"
            raise InputError(cause, "write a name and a whole number, as in n=3")
        if found.setdefault(match[1], int(match[2])) != int(match[2]):
            raise InputError(f"the parameter '{match[1]}' is given two values", "remove one")
    return found


def checked_parameters(parameters: Mapping[str, int] | None) -> dict[str, int]:
    """The argument of the API as a plain dict. NumPy's integers count as whole numbers."""
    if parameters is None:
        return {}
    hint = "write parameters={'n': 3}"
    if not isinstance(parameters, Mapping):
        raise InputError(f"parameters must be a mapping, not {type(parameters).__name__}", hint)
    for name, value in parameters.items():
        if not isinstance(name, str) or isinstance(value, bool) or not hasattr(value, "__index__"):
            cause = f"parameters must map names to whole numbers, not {name!r} to {value!r}"
            raise InputError(cause, hint)
    return {name: operator.index(value) for name, value in parameters.items()}
