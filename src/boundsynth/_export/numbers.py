"""How the values of a domain are held as whole numbers of a fixed width, in Verilog and C."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from operator import eq, ge, gt, le, lt, ne

from .._base.errors import InputError
from .._logic.formula import Constant
from .._model.datatypes import DATA, MAX_BITS, DataType, Typing
from ..domains import Domain
from ..domains._builtin.equality import Equality
from ..domains._builtin.labels import Labelled
from ..domains._builtin.order import Order
from ..domains._builtin.vectors import Vectors

MIRRORED = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">=": "<=", ">": "<"}
HOLDS: dict[str, Callable[[Fraction | int, Fraction | int], bool]] = {
    "==": eq, "!=": ne, "<": lt, "<=": le, ">=": ge, ">": gt,
}  # fmt: skip


@dataclass(frozen=True)
class Layout:
    """A value is `components` whole numbers of `width` bits each, the first in the high bits."""

    signed: bool
    components: int
    width: int
    least_width: int
    """The least width that has room for the constants."""


def layouts_of(typing: Typing, width: int | None, language: str, usual: int) -> list[Layout]:
    """One for each data type. Those that were given no `bits` share `width`, or else `usual`."""

    def layout(datatype: DataType, default: int | None) -> Layout:
        try:
            return _layout_of(datatype.domain, datatype.bits or default, language, usual)
        except InputError as error:
            if datatype.name == DATA:
                raise
            raise InputError(f"the type {datatype.name}: {error.cause}", error.hint) from None

    shared = max((layout(t, width).width for t in typing.types if not t.bits), default=None)
    return [layout(datatype, shared) for datatype in typing.types]


def _layout_of(domain: Domain, width: int | None, language: str, usual: int) -> Layout:
    """Raises InputError if the domain is not numeric, or a constant does not fit `width`."""
    base = domain.base if type(domain) is Labelled else domain
    if type(base) not in (Equality, Order, Vectors):
        raise InputError(
            f"values of {domain.name} have no fixed form in bits, "
            f"so there is no {language} for them",
            f"{language} covers eq, N, Z, Q, Q+, N^d and Z^d; write .py or .json instead",
        )
    constants = [Fraction(name) for name in base.constants]
    signed = base.name[0] == "Z" or base.name == "Q" or min(constants) < 0
    components = base.dimension if isinstance(base, Vectors) else 1
    bits = {
        c: max(bits_for(math.floor(c), signed), bits_for(math.ceil(c), signed)) for c in constants
    }
    widest = max(bits, key=bits.__getitem__)
    if width is None:
        width = max(usual, bits[widest])
    if type(width) is not int or not 1 <= width <= MAX_BITS:
        raise InputError(f"the width must be from 1 to {MAX_BITS} bits, not {width!r}")
    if width < bits[widest]:
        raise InputError(
            f"the constant {widest} does not fit into {width} bits",
            f"use a width of at least {bits[widest]}",
        )
    return Layout(signed, components, width, bits[widest])


def bits_for(number: int, signed: bool) -> int:
    return max(1, (~number if number < 0 else number).bit_length() + signed)


def rounded(
    left: str | Fraction, operator: str, right: str | Fraction
) -> tuple[str, str, str | int] | bool:
    """A comparison of variables and constants that says the same of whole numbers, with a variable
    on the left and no fraction. It is a truth value where there can be none such.
    """
    if isinstance(left, Fraction):
        if isinstance(right, Fraction):
            return HOLDS[operator](left, right)
        return rounded(right, MIRRORED[operator], left)
    if isinstance(right, str):
        return left, operator, right
    if operator in ("==", "!=") and right.denominator != 1:
        return operator == "!="
    return left, operator, math.ceil(right) if operator in ("<", ">=") else math.floor(right)


def whole(constant: Constant, language: str) -> int:
    """A constant that a register or an output gets."""
    if (number := Fraction(constant.name)).denominator != 1:
        cause = f"the transducer keeps or outputs {constant.name}, and {language} has whole numbers"
        raise InputError(cause, "scale the constants of the specification")
    return number.numerator
