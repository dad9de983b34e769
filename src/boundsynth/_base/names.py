"""What no name may hold, in any format."""

from __future__ import annotations

import re

from .errors import InputError, excerpt

_UNWRITABLE = re.compile("[\0\ud800-\udfff]")


def check_writable(name: str, line: int | None = None, column: int | None = None) -> None:
    """Refuse a name that could be read, but not written to a file and read back."""
    if found := _UNWRITABLE.search(name):
        what = "the character NUL" if found[0] == "\0" else "half of a surrogate pair"
        cause = f"the name {excerpt(name)!r} has {what}, which no text file can hold"
        raise InputError(cause, f"remove U+{ord(found[0]):04X} from it", None, line, column)
