"""Rounds as JSON Lines, or as `simulate --json` prints them."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..._base.errors import InputError, excerpt
from ..._logic.formula import IN, OUT, Signal
from .lines import Lines
from .spreadsheet import Wanted
from .syntax import truth

_OPENING = re.compile(r'\s*(\{\s*"rounds"\s*:\s*)?\[')
_BETWEEN = re.compile(r"[\s,]*")
_STEP = {"state", "input", "inputs", "output", "outputs", "target"}
"""The fields by which a round of `simulate --json` is known."""
_MOST_LINES = 10_000
"""Of a round that is spread over several. One that is never closed must not fill the memory."""
_MOST_DIGITS = 1000
"""As for a number that is typed. An exponent could otherwise ask for any amount of memory."""


def is_json(lines: Lines) -> bool:
    """By the lines that have arrived."""
    first = next(filter(_says_something, lines.waiting), "")
    return bool(re.match(r'\s*(\{\s*("|\}|$)|\[\s*(\{|\]|$))', first))


def _says_something(line: str) -> bool:
    return bool(line.strip()) and not line.lstrip().startswith(("#", "//"))


def read_objects(wanted: Wanted, lines: Lines) -> Iterator[dict[str, Any]]:
    """The values of each round, by name. They are yet to be checked against their types."""
    signals = [variable for variable in wanted.variables if isinstance(variable, Signal)]
    for given in _objects(lines):
        if given.keys() >= _STEP and isinstance(given["inputs"], list):
            given = _from_step(given, signals)
        for signal in signals:
            if isinstance(value := given.get(signal.name), str):
                given[signal.name] = truth(signal, value.strip())
        yield given


def _objects(lines: Lines) -> Iterator[dict[str, Any]]:
    """They may be in a list, several on a line, or each on several lines."""
    decoder = json.JSONDecoder(parse_float=_exact, object_pairs_hook=_object)
    content = filter(_says_something, lines)
    text = next(content, "")
    if text.strip() == "{":
        text += next(content, "")
    opening = _OPENING.match(text)
    place, start = opening.end() if opening else 0, lines.number
    while True:
        place = _BETWEEN.match(text, place).end()  # type: ignore[union-attr]
        if place == len(text):
            text, place, start = next(content, ""), 0, lines.number
            if not text and opening:
                raise InputError("the list of rounds is never closed", "the log may be cut short")
            if not text:
                return
        elif opening and text[place] == "]":
            return _check_end(text[place + 1 :], content)
        else:
            try:
                given, place = decoder.raw_decode(text, place)
            except InputError:
                raise
            except (ValueError, RecursionError) as error:
                open_ended = isinstance(error, json.JSONDecodeError) and error.pos >= len(text)
                more = (
                    next(content, "") if open_ended and lines.number < start + _MOST_LINES else ""
                )
                if not more:
                    reason = getattr(error, "msg", "it is too long or too deep")
                    hint = "give one object on each line, with every input and output"
                    raise InputError(
                        f"this is not valid JSON: {reason}", hint, lines.name, start
                    ) from None
                text, place = f"{text[place:]}\n{more}", 0
                continue
            if not isinstance(given, dict):
                raise InputError(
                    f"{excerpt(repr(given))} is not a round", 'give {"name": value, ...}'
                )
            yield given


def _check_end(rest: str, content: Iterator[str]) -> None:
    if rest.strip() in ("", ","):
        rest += next(content, "")
    if '"error"' in rest:
        raise InputError("the simulation that wrote this log ended in an error", "mend its input")
    if rest.strip() not in ("", "}") or next(content, ""):
        raise InputError("there is more text after the list of rounds", "give one list, or none")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    given = dict(pairs)
    if len(given) < len(pairs):
        ((twice, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {twice!r} is given twice", "give one value for each round")
    return given


def _exact(text: str) -> int | Fraction:
    """0.1 is a tenth, however many digits it has."""
    if abs((number := Decimal(text)).adjusted()) > _MOST_DIGITS:
        raise InputError(f"the number {excerpt(text)} has more than {_MOST_DIGITS:,} digits")
    value = Fraction(number)
    return value.numerator if value.denominator == 1 else value


def _from_step(step: dict[str, Any], signals: Sequence[Signal]) -> dict[str, Any]:
    """A machine with ports, words or ranges lists every value. Others list the true signals."""
    given: dict[str, Any] = dict.fromkeys((signal.name for signal in signals), False)
    for side, port in (("input", IN), ("output", OUT)):
        value, true = step[side], step[f"{side}s"]
        given |= value if isinstance(value, dict) else {port: value} if value is not None else {}
        given |= dict.fromkeys(map(str, true), True) if isinstance(true, list) else {}
    return given
