"""JSON with the place of each value, for errors that point at them."""

from __future__ import annotations

import bisect
import json
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from .errors import InputError

_MAX_DEPTH = 100
"""Far more than any format here has, and within Python's limit on recursion."""

_BLANK = r"[\s\u200b\u200e\u200f\u2060\ufeff]"
_LENIENT_GAP = re.compile(rf"(?:{_BLANK}++|(?://|#)[^\n]*+|/\*.*?\*/)*+", re.DOTALL)
_STRICT_GAP = re.compile(r"\s*+")
_STRING = re.compile(r'"(?:[^"\\]|\\.)*+"', re.DOTALL)
_SCALAR = re.compile(r"true|false|null|-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?")
_LENIENT_SCALAR = re.compile(r"true|false|null|-?[0-9][0-9.eE+-]*")
_CHARACTER = re.compile(r"\\u[dD][89abAB]..\\u[dD][c-fC-F]..|\\u....|\\.|.", re.DOTALL)
_HINTS = {
    ("'", "‘", "’", "“", "”", "„"): 'JSON has straight double quotes: "',
    ("//", "/*", "#"): "JSON has no comments",
    ("None", "True", "False"): "JSON spells these null, true and false",
}
"""By what stands where something else was expected."""


@dataclass(frozen=True)
class Json:
    kind: str
    """One of "object", "list", "string" and "scalar"."""
    start: int
    text: str = ""
    items: tuple[Json, ...] = ()
    """For an object, its keys and values in turn."""

    @property
    def pairs(self) -> list[tuple[Json, Json]]:
        return list(zip(self.items[::2], self.items[1::2], strict=True))


class Document:
    """Raises InputError, with a line and a column, if the text is not JSON.

    A `lenient` one may have comments, trailing commas and repeated keys, as people write them.
    """

    def __init__(self, source: str, lenient: bool, most_values: float = math.inf) -> None:
        self._source, self._lenient, self._most_values = source, lenient, most_values
        self._line_starts = [0, *(match.end() for match in re.finditer("\n", source))]
        self._at = self._values = 0
        self.root = self._value(0)
        if self._peek():
            raise self._expected("the end of the file", "remove what follows the last bracket")

    def place(self, offset: int) -> tuple[int, int]:
        """The line and the column, counted from 1."""
        line = bisect.bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1

    def find(self, route: Iterable[str | int]) -> Json:
        """The value that these keys and positions lead to, or the last one on the way."""
        value = self.root
        for step in route:
            members: dict[str | int, Json] = dict(enumerate(value.items))
            if value.kind == "object":
                members = {key.text: item for key, item in value.pairs}
            if step not in members:
                break
            value = members[step]
        return value

    def offsets(self, string: Json) -> list[int]:
        """Where each character of a string was written, and then where its closing quote is."""
        offsets = [string.start + 1]
        pieces = _CHARACTER.finditer(self._source, string.start + 1)
        return offsets + [piece.end() for _, piece in zip(string.text, pieces, strict=False)]

    def _error(self, offset: int, cause: str, hint: str) -> InputError:
        return InputError(cause, hint, None, *self.place(offset))

    def _peek(self) -> str:
        if gap := (_LENIENT_GAP if self._lenient else _STRICT_GAP).match(self._source, self._at):
            self._at = gap.end()
        return self._source[self._at : self._at + 1]

    def _expected(self, wanted: str, hint: str) -> InputError:
        found = self._peek()
        for starts, better in _HINTS.items():
            if self._source.startswith(starts, self._at):
                hint = "close the comment" if self._lenient and found == "/" else better
        shown = f"'{found}'" if found else "the end of the file"
        return self._error(self._at, f"expected {wanted}, found {shown}", hint)

    def _value(self, depth: int) -> Json:
        first, start = self._peek(), self._at
        self._values += 1
        if self._values > self._most_values:
            cause = f"more JSON values than the limit of {self._most_values:,}"
            raise self._error(start, cause, "check that this is the right file")
        if first == '"':
            return self._string()
        if first in ("{", "["):
            if depth >= _MAX_DEPTH:
                cause = f"the JSON is nested deeper than the limit of {_MAX_DEPTH} levels"
                raise self._error(start, cause, "check that this is the right file")
            self._at += 1
            items = self._items("}" if first == "{" else "]", depth + 1)
            return Json("object" if first == "{" else "list", start, items=items)
        if scalar := (_LENIENT_SCALAR if self._lenient else _SCALAR).match(self._source, start):
            self._at = scalar.end()
            return Json("scalar", start, scalar[0])
        raise self._expected("a JSON value", "names and formulas go in double quotes")

    def _items(self, close: str, depth: int) -> tuple[Json, ...]:
        items: list[Json] = []
        keys: set[str] = set()
        while self._peek() != close:
            if close == "}":
                items.append(self._key(keys))
            items.append(self._value(depth))
            if self._peek() == ",":
                comma, self._at = self._at, self._at + 1
                if self._peek() == close and not self._lenient:
                    hint = "remove the comma before the closing bracket"
                    raise self._error(comma, "JSON has no comma after the last item", hint)
            elif self._peek() != close:
                raise self._expected(f"',' or '{close}'", "check the commas and quotes before it")
        self._at += 1
        return tuple(items)

    def _key(self, earlier: set[str]) -> Json:
        if self._peek() != '"':
            raise self._expected("a key or '}'", "keys go in double quotes")
        key = self._string()
        if key.text in earlier and not self._lenient:
            cause = f'the key "{key.text}" is given twice'
            raise self._error(key.start, cause, "remove one of them")
        earlier.add(key.text)
        if self._peek() != ":":
            raise self._expected("':'", "put a colon between a key and its value")
        self._at += 1
        return key

    def _string(self) -> Json:
        start = self._at
        match = _STRING.match(self._source, start)
        if not match:
            raise self._error(start, "this string is never closed", 'add the missing "')
        self._at = match.end()
        try:
            return Json("string", start, json.loads(match[0], strict=not self._lenient))
        except json.JSONDecodeError as error:
            cause, hint = "a bad escape in a string", "write a backslash as \\\\"
            if match[0][error.pos] < " ":
                cause, hint = "a string has a line break or a tab", 'look for a missing "'
            raise self._error(start + error.pos, cause, hint) from None
