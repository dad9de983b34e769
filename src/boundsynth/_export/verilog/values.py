"""Vectors, literals and comparisons in Verilog."""

from __future__ import annotations

from fractions import Fraction

from ..._logic.formula import Finite
from ..._model.datatypes import Typing
from ..numbers import Layout, bits_for, layouts_of, rounded

_DEFAULT_WIDTH = 32
"""Bits of a value: those of Verilog's own `integer`."""


def verilog_layouts(typing: Typing, width: int | None) -> list[Layout]:
    return layouts_of(typing, width, "Verilog", _DEFAULT_WIDTH)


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
    width = max(bits_for(values[0], signed), bits_for(values[-1], signed))
    return Layout(signed, 1, width, width)


def compared(
    left: str | Fraction, operator: str, right: str | Fraction, layout: Layout
) -> str | bool:
    """It is a truth value if it holds, or fails, whatever the nets carry."""
    if isinstance(found := rounded(left, operator, right), bool):
        return found
    net, operator, other = found
    if other == 0 and operator in ("<", ">=") and not layout.signed:
        return operator == ">="
    return f"{net} {operator} {other if isinstance(other, str) else literal(other, layout)}"


def literal(number: int, layout: Layout) -> str:
    # A number without a size is only sure to have 32 bits.
    return str(number) if abs(number) < 1 << 31 else _sized(number, layout)


def _sized(number: int, layout: Layout) -> str:
    if number == -1 << layout.width - 1:  # Its magnitude has no room, so give its bits.
        return f"{layout.width}'sh{-number:x}"
    return f"{'-' * (number < 0)}{layout.width}'{'s' * layout.signed}d{abs(number)}"
