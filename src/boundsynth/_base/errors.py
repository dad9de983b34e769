"""The errors that boundsynth raises."""

from __future__ import annotations

from collections.abc import Iterable

_QUOTED_CHARACTERS = 60
"""Enough to recognise the text, while a file with no line breaks cannot flood the terminal."""


class InputError(ValueError):
    """Bad input: a mistake in a file, an argument, or a request that cannot be met.

    `cause` says what is wrong and `hint` what to do. `file`, `line` and `column`
    (counted from 1) say where, and are None when they do not apply.
    """

    def __init__(
        self,
        cause: str,
        hint: str | None = None,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(cause, hint, file, line, column)
        self.cause = cause
        self.hint = hint
        self.file = file
        self.line = line
        self.column = column

    def __str__(self) -> str:
        place = ":".join(str(p) for p in (self.file, self.line, self.column) if p is not None)
        text = f"{place}: {self.cause}" if place else self.cause
        return f"{text}\n  hint: {self.hint}" if self.hint else text


class InternalError(RuntimeError):
    """A defect in boundsynth or in a plug-in. It is never a verdict."""


def excerpt(text: str) -> str:
    """As much of a user's text as a message quotes."""
    return text if len(text) <= _QUOTED_CHARACTERS else f"{text[: _QUOTED_CHARACTERS - 1]}…"


def did_you_mean(word: str, known: Iterable[str]) -> str | None:
    """A hint that names the known word closest to a mistyped one, if any is close."""
    import difflib

    spellings = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(word.casefold(), spellings, n=1)
    return f"did you mean '{spellings[close[0]]}'?" if close else None
