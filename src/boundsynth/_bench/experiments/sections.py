"""The tables of an experiment file, read with a clear message for each mistake."""

from __future__ import annotations

import contextlib
import re
import tomllib
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from ..._base.errors import InputError, did_you_mean

_T = TypeVar("_T")

_LONGEST_RANGE = 10_000
"""Numbers in a range, each of which becomes a run. More is a slip."""
PLACEHOLDER = re.compile(r"\{([A-Za-z_]\w*)\}")
_KINDS = {str: "text in quotes", int: "a whole number", float: "a number", bool: "true or false"}
_ADVICE = (
    ("“”„‘’", 'TOML has straight quotes: "'),
    ("\\", "write / between the parts of a path"),
    ("\xa0", "this line has a no-break space: type a plain one"),
)


def parse_toml(text: str, path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        place = re.search(r" \(at line (\d+), column (\d+)\)$", str(error))
        cause = f"this is not TOML: {str(error)[: place.start() if place else None]}"
        line, column = (int(place[1]), int(place[2])) if place else (None, None)
        written = text.split("\n")[line - 1] if line else ""
        hint = next((advice for signs, advice in _ADVICE if set(signs) & set(written)), None)
        raise InputError(cause, hint, str(path), line, column) from None


@dataclass(frozen=True)
class Section:
    values: Mapping[str, Any]
    file: Path
    variables: Mapping[str, Path]
    """What `{name}` stands for in a path."""
    place: str = ""

    @contextlib.contextmanager
    def blamed(self) -> Iterator[None]:
        """Give this section as the place of any mistake that has none."""
        try:
            yield
        except InputError as error:
            if error.file is not None:
                raise
            cause = f"{self.place}: {error.cause}" if self.place else error.cause
            raise InputError(cause, error.hint, str(self.file)) from None

    def allow(self, keys: Collection[str]) -> None:
        for key in self.values:
            if key not in keys:
                hint = did_you_mean(key, keys) or f"the keys here are {', '.join(keys)}"
                raise InputError(f"unknown key '{key}'", hint)

    def sections(self, key: str) -> list[Section]:
        found = self.values.get(key, [])
        tables = [found] if isinstance(found, dict) else found
        if not isinstance(tables, list) or not all(isinstance(t, dict) for t in tables):
            raise InputError(f"'{key}' must be tables", f"start each with a line [[{key}]]")
        return [
            Section(table, self.file, self.variables, f"[[{key}]] number {number}")
            for number, table in enumerate(tables, 1)
        ]

    def one(self, key: str, kind: type[_T]) -> _T | None:
        return _typed(key, self.values[key], kind) if key in self.values else None

    def several(self, key: str, kind: type[_T]) -> list[_T]:
        """A value or a list of them. Empty only if the key is absent."""
        return [_typed(key, value, kind) for value in self.listed(key)]

    def listed(self, key: str) -> list[Any]:
        if key not in self.values:
            return []
        if self.values[key] == []:
            raise InputError(f"'{key}' is an empty list", "put something in it, or leave it out")
        return list(self.values[key]) if isinstance(self.values[key], list) else [self.values[key]]

    def numbers(self, key: str, n: int | None = None) -> list[int]:
        """Whole numbers, from values such as 3, "1..4" and, if n is given, "n-1..n"."""
        return list(dict.fromkeys(x for value in self.listed(key) for x in _range(key, value, n)))

    def path(self, text: str) -> Path:
        """Relative to the experiment file, unless it starts with a variable."""
        match = PLACEHOLDER.match(text)
        if not match:
            return self.file.parent / text
        if match[1] not in self.variables:
            hint = did_you_mean(match[1], self.variables) or f"add --set {match[1]}=PATH"
            raise InputError(f"{match[0]} has no value", hint)
        return self.variables[match[1]] / text[match.end() :].lstrip("/\\")


def _typed(key: str, value: Any, kind: type[_T]) -> _T:
    value = float(value) if kind is float and type(value) is int else value
    if type(value) is not kind or "\0" in str(value) or value == "":
        raise InputError(f"'{key}' must be {_KINDS[kind]}, not {value!r:.60}")
    return value


def _range(key: str, value: Any, n: int | None) -> range:
    def number(text: str) -> int:
        if re.fullmatch(r"\d{1,18}", text):
            return int(text)
        if n is not None and re.fullmatch(r"n([+-]\d{1,9})?", text):
            return n + int(text[1:] or 0)
        examples = '2, [1, 3] or "1..4"' + (' or "n+1"' if n is not None else "")
        raise InputError(f"'{key}' cannot be {value!r:.60}", f"write it like {examples}")

    ends = [number(end) for end in str(value).replace(" ", "").split("..", 1)]
    if not 0 <= ends[0] <= ends[-1] < ends[0] + _LONGEST_RANGE:
        raise InputError(f"'{key}' cannot be {value!r}: it is negative, falling or far too long")
    return range(ends[0], ends[-1] + 1)
