"""The lines of a stream as they arrive, in constant memory."""

from __future__ import annotations

import codecs
import contextlib
import io
import os
import re
import sys
from collections import deque
from collections.abc import Callable
from typing import cast

from ..._base.errors import InputError
from ..._base.files import decode, legacy_text, marked_encoding
from ..console import tell

_CHUNK = 1 << 16
"""Bytes asked for at a time: what a pipe holds."""
_LONGEST = 1 << 20
"""Characters in a line. Without a limit, a stream with no line breaks would fill the memory."""
_STRAY = re.compile("[\udc80-\udcff]")


def opened(path: str | None) -> contextlib.AbstractContextManager[io.BufferedIOBase]:
    """A file of rounds, or standard input."""
    if path is not None:
        try:
            return open(path, "rb")
        except OSError as error:
            cause = f"cannot read it: {error.strerror}".lower()
            raise InputError(
                cause if os.path.lexists(path) else "no such file", None, path
            ) from None
    if sys.stdin is None:
        raise InputError("standard input is closed", "give the rounds in a file")
    if sys.stdin.isatty():
        tell("Type one round on each line, and end with Ctrl-D.")
    return contextlib.nullcontext(cast(io.BufferedIOBase, sys.stdin.buffer))


class Lines:
    """An iterator. `idle` is called whenever it may have to wait for the stream."""

    def __init__(self, stream: io.BufferedIOBase, name: str, idle: Callable[[], None]) -> None:
        self._stream, self.name, self._idle = stream, name, idle
        self.waiting: deque[str] = deque()
        """The whole lines that have arrived and are yet to be taken."""
        self.number = 0
        """That of the last line taken."""
        self.guessed = False
        """Whether some line was not in Unicode."""
        self.is_waiting = False
        """Whether it is reading from the stream, or was when an interrupt came."""
        self._decoder: codecs.IncrementalDecoder | None = None
        self._rest, self._after_return, self._ended = "", False, False

    def __iter__(self) -> Lines:
        return self

    def __next__(self) -> str:
        if not self.wait():
            raise StopIteration
        self.number += 1
        return self.waiting.popleft()

    def wait(self) -> bool:
        """Whether there is another line."""
        while not self.waiting and not self._ended:
            self._idle()
            self.is_waiting = True
            text = self._read()
            self.is_waiting = False
            # A line is answered at its CR, without waiting to see whether an LF follows.
            skipped = self._after_return and text.startswith("\n")
            self._after_return = text.endswith("\r") if text else self._after_return
            *whole, self._rest = re.split("\r\n?|\n", self._rest + text[skipped:])
            if self._ended and self._rest.rstrip("\x1a"):
                whole.append(self._rest.rstrip("\x1a"))
            self.waiting.extend(map(self._repaired, whole))
            if not self.waiting and len(self._rest) > _LONGEST:
                raise self._error(f"the line is longer than the limit of {_LONGEST:,} characters")
        return bool(self.waiting)

    def _read(self) -> str:
        try:
            data = self._stream.read1(_CHUNK)
            if self._decoder is None:
                if len(data) == 1 and data not in b"\r\n":  # It may be half of a byte-order mark.
                    data += self._stream.read1(_CHUNK)
                encoding = marked_encoding(data) or "utf-8"
                if encoding == "utf-8":
                    decode(data.removeprefix(codecs.BOM_UTF8), self.name)  # Refuses a workbook.
                errors = "surrogateescape" if encoding == "utf-8" else "strict"
                self._decoder = codecs.getincrementaldecoder(encoding)(errors)
            self._ended = not data
            return self._decoder.decode(data, final=self._ended)
        except OSError as error:
            raise self._error(f"cannot read it: {error.strerror}") from None
        except UnicodeDecodeError as error:
            raise self._error(f"the input stops being {error.encoding.upper()} text") from None

    def _repaired(self, line: str) -> str:
        if line.isascii():
            return line
        if _STRAY.search(line):
            self.guessed, line = True, legacy_text(line.encode(errors="surrogateescape"))
        return line.lstrip("\ufeff")

    def _error(self, cause: str) -> InputError:
        return InputError(
            cause, "give plain text, with one round a line", self.name, self.number + 1
        )
