"""Exact numbers from what users type."""

from __future__ import annotations

import numbers
import re
from fractions import Fraction

from ..._base.errors import InputError

_PLAIN = re.compile("[0-9]{1,1000}")
_NUMBER = re.compile(r"[+-]?(\d{1,1000}(/\d{1,1000})?|\d{0,1000}\.\d{1,1000})")


def number(given: object, domain: str) -> int | Fraction:
    """`given` as an int if it is whole, and as a Fraction if not. 0.1 means exactly 1/10."""
    # Logs have millions of plain numbers, and a Fraction takes twenty times as long to make.
    if type(given) is int or (type(given) is str and _PLAIN.fullmatch(given)):
        return int(given)
    try:
        if isinstance(given, numbers.Rational) and not isinstance(given, bool):
            value = Fraction(int(given.numerator), int(given.denominator))
        elif isinstance(given, float):
            value = Fraction(str(given))
        elif _NUMBER.fullmatch(text := str(given).strip().replace("−", "-")):
            value = Fraction(text)
        else:
            raise ValueError(given)
    except (ValueError, ZeroDivisionError):
        hint = "write a number, such as 3, -2, 0.5 or 1/3"
        if re.fullmatch(r"\s*[-+]?[\d.]+[eE][-+]?\d+\s*", str(given)):
            hint = "write it out in full: with an exponent, a spreadsheet may have dropped digits"
        raise InputError(f"{given!r} is not a value of {domain}", hint) from None
    return value.numerator if value.denominator == 1 else value
