"""How the values of a domain are held in bits, and how Verilog compares them."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from operator import eq, ge, gt, le, lt, ne

from ..._base.errors import InputError
from ..._logic.formula import Finite
from ..._model.datatypes import DATA, MAX_BITS, DataType, Typing
from ...domains import Domain
from ...domains._builtin.equality import Equality
from ...domains._builtin.labels import Labelled
from ...domains._builtin.order import Order
from ...domains._builtin.vectors import Vectors

MIRRORED = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">=": "<=", ">": "<"}
_HOLDS: dict[str, Callable[[Fraction, Fraction], bool]] = {
    "==": eq, "!=": ne, "<": lt, "<=": le, ">=": ge, ">": gt,
}  # fmt: skip

DEFAULT_WIDTH = 32
"""Bits of a value: those of Verilog's own `integer`."""


@dataclass(frozen=True)
class Layout:
    """A value is `components` whole numbers of `width` bits each, the first in the high bits."""

    signed: bool
    components: int
    width: int
    least_width: int
    """The least width that has room for the constants."""


def layouts_of(typing: Typing, width: int | None) -> list[Layout]:
    """One for each data type. Those that were given no `bits` share `width`."""

    def layout(datatype: DataType, default: int | None) -> Layout:
        try:
            return _layout_of(datatype.domain, datatype.bits or default)
        except InputError as error:
            if datatype.name == DATA:
                raise
            raise InputError(f"the type {datatype.name}: {error.cause}", error.hint) from None

    shared = max((layout(t, width).width for t in typing.types if not t.bits), default=None)
    return [layout(datatype, shared) for datatype in typing.types]


def _layout_of(domain: Domain, width: int | None) -> Layout:
    """Raises InputError if the domain is not numeric, or a constant does not fit `width`."""
    base = domain.base if type(domain) is Labelled else domain
    if type(base) not in (Equality, Order, Vectors):
        raise InputError(
            f"values of {domain.name} have no fixed form in bits, so there is no Verilog for them",
            "Verilog covers eq, N, Z, Q, Q+, N^d and Z^d; write .py or .json instead",
        )
    constants = [Fraction(name) for name in base.constants]
    signed = base.name[0] == "Z" or base.name == "Q" or min(constants) < 0
    components = base.dimension if isinstance(base, Vectors) else 1
    bits = {c: max(_bits(math.floor(c), signed), _bits(math.ceil(c), signed)) for c in constants}
    widest = max(bits, key=bits.__getitem__)
    if width is None:
        width = max(DEFAULT_WIDTH, bits[widest])
    if type(width) is not int or not 1 <= width <= MAX_BITS:
        raise InputError(f"the width must be from 1 to {MAX_BITS} bits, not {width!r}")
    if width < bits[widest]:
        raise InputError(
            f"the constant {widest} does not fit into {width} bits",
            f"use a width of at least {bits[widest]}",
        )
    return Layout(signed, components, width, bits[widest])


def _bits(number: int, signed: bool) -> int:
    return max(1, (~number if number < 0 else number).bit_length() + signed)


def bit_range(count: int) -> str:
    """The bits that number `count` things."""
    return f"[{max(1, (count - 1).bit_length()) - 1}:0]"


def finite_type(variable: Finite) -> str:
    """A word is its position, and a number of a range is itself."""
    if isinstance(variable.values, range):
        layout = _range_layout(variable.values)
        return f"{'signed ' * layout.signed}[{layout.width - 1}:0]"
    return bit_range(len(variable.values))


def finite_literal(values: range, index: int) -> str:
    return _sized(values[index], _range_layout(values))


def _range_layout(values: range) -> Layout:
    signed = values[0] < 0
    width = max(_bits(values[0], signed), _bits(values[-1], signed))
    return Layout(signed, 1, width, width)


def compared(
    left: str | Fraction, operator: str, right: str | Fraction, layout: Layout
) -> str | bool:
    """A comparison of whole numbers that is exact even if a constant is not whole.

    It is a truth value if it holds, or fails, whatever the nets carry.
    """
    if isinstance(left, Fraction):
        if isinstance(right, Fraction):
            return _HOLDS[operator](left, right)
        return compared(right, MIRRORED[operator], left, layout)
    if isinstance(right, str):
        return f"{left} {operator} {right}"
    if operator in ("==", "!=") and right.denominator != 1:
        return operator == "!="
    whole = math.ceil(right) if operator in ("<", ">=") else math.floor(right)
    if whole == 0 and operator in ("<", ">=") and not layout.signed:
        return operator == ">="
    return f"{left} {operator} {literal(whole, layout)}"


def literal(number: int, layout: Layout) -> str:
    # A number without a size is only sure to have 32 bits.
    return str(number) if abs(number) < 1 << 31 else _sized(number, layout)


def _sized(number: int, layout: Layout) -> str:
    if number == -1 << layout.width - 1:  # Its magnitude has no room, so give its bits.
        return f"{layout.width}'sh{-number:x}"
    return f"{'-' * (number < 0)}{layout.width}'{'s' * layout.signed}d{abs(number)}"
