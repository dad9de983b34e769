"""The whole numbers that are worked out while a file is read, in `.ura` and in TLSF."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence

from ..._base.errors import InputError, did_you_mean
from .tokens import Token

MAX_NUMBER = (1 << 63) - 1
"""Without a limit, repeated squaring would fill the memory in a few steps."""

_OPERATIONS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.floordiv,
    "%": operator.mod,
}
ORDERS: dict[str, Callable[[int, int], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def arithmetic(kind: str, token: Token, numbers: Sequence[int]) -> int:
    result = numbers[0] if numbers else int(kind == "*")
    for number in numbers[1:]:
        if number == 0 and kind in "/%":
            raise token.error("division by zero", "check the parameters")
        result = _OPERATIONS[kind](result, number)
        if abs(result) > MAX_NUMBER:
            raise token.error(f"the result is past the limit of {MAX_NUMBER:,}", None)
    return result


def element(name: str, indices: Iterable[int]) -> str:
    """What an element of an array or a bus is called."""
    return "_".join([name, *map(str, indices)])


def check_overrides(declared: Sequence[Token], given: Mapping[str, int], keyword: str) -> None:
    """Refuse a value for a parameter that a file lacks. `keyword` is what would declare one."""
    names = [token.text for token in declared]
    for name, value in given.items():
        if name not in names:
            if not declared:
                raise InputError(f"unknown parameter '{name}'", f"this file has no {keyword}")
            hint = did_you_mean(name, names) or f"the file has {', '.join(names)}"
            raise declared[0].error(f"unknown parameter '{name}'", hint)
        if abs(value) > MAX_NUMBER:
            place = declared[names.index(name)]
            raise place.error(f"the value for {place} is past the limit of {MAX_NUMBER:,}", None)
