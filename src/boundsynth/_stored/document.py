"""The JSON of a stored file. Python's quick reader takes it, and ours only places the errors."""

from __future__ import annotations

import json
import re
from typing import Any, TypeAlias

from .._base.errors import InputError
from .._base.json_text import Document

Route: TypeAlias = tuple[str | int, ...]
"""The keys and positions that lead from the top of a document to one of its parts."""

_STRING_OR_ODD_SPACE = re.compile(r'("(?:[^"\\]|\\.)*")|[^\S \t\r\n]')


def plain_spaces(text: str) -> str:
    """The text without the non-breaking spaces that pasting leaves between tokens."""
    return text if text.isascii() else _STRING_OR_ODD_SPACE.sub(lambda m: m[1] or " ", text)


def decode(text: str, name: str) -> Any:
    """The data of a JSON text. Unlike `json.loads`, it refuses a key that is given twice."""
    try:
        return json.loads(text, object_pairs_hook=_unique)
    except (ValueError, RecursionError) as error:
        if not text.lstrip().startswith(("{", "[", "/", "#")):
            hint = "a transducer is what synthesis prints, or the file that -o FILE.json writes"
            cause = "this is not valid JSON" if text.strip() else "the file is empty"
            raise InputError(cause, hint, name) from None
        _placed(text, name)
        raise InputError(f"the JSON cannot be read: {error}", file=name) from None


def place(text: str, name: str, route: Route, column: int) -> tuple[int, int]:
    """The line and column of a part, or if `column` is not 0, of that column of its string."""
    document = _placed(text, name)
    value = document.find(route)
    offsets = [value.start, *(document.offsets(value) if value.kind == "string" else ())]
    return document.place(offsets[min(column, len(offsets) - 1)])


def _placed(text: str, name: str) -> Document:
    try:
        return Document(text, lenient=False)
    except InputError as error:
        raise InputError(error.cause, error.hint, name, error.line, error.column) from None


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise ValueError("a key is given twice")
    return members
