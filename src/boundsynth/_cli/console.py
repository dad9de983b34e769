"""Results on standard output; progress and warnings on standard error."""

from __future__ import annotations

import contextlib
import io
import os
import sys
import time
from collections.abc import Callable, Iterator
from typing import TextIO

from .._base.errors import InputError

YES, NO, BAD_INPUT, UNKNOWN, INTERNAL_ERROR = 0, 1, 2, 3, 70

_QUIET_SECONDS = 0.5
"""Before a progress line appears. A run that is over sooner would only make it flicker."""
_USUAL_COLUMNS = 80
"""For a terminal that does not know its width."""


def prepare_streams() -> None:
    """A name that the terminal cannot show is escaped, and is no error."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)  # A closed one's number must not go to a channel.
    os.close(descriptor)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def show(text: str | bytes, end: str = "\n") -> bool:
    """Print a result. False if the reader has stopped early, as `head` does, which is no error."""
    if sys.stdout is None:
        raise InputError("cannot write to standard output: it is closed")
    try:
        if isinstance(text, bytes):
            sys.stdout.buffer.write(text)
            text = ""
        print(text, end=end, flush=True)
    except OSError as error:
        _abandon(sys.stdout)
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"cannot write to standard output: {error.strerror}") from None
        return False
    return True


def tell(text: str, end: str = "\n") -> None:
    if sys.stderr is None:
        return
    try:
        print(text, end=end, file=sys.stderr, flush=True)
    except OSError:
        _abandon(sys.stderr)


def _abandon(stream: TextIO) -> None:
    """Or what is left in its buffer would fail again as Python ends, and change the exit code."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextlib.contextmanager
def progress_line(quiet: bool, verbose: bool) -> Iterator[Callable[[str], None] | None]:
    """One line that is rewritten on a terminal. Elsewhere, with -v, a line for each change."""
    started, last = time.monotonic(), ""
    terminal = sys.stderr is not None and sys.stderr.isatty()

    def update(text: str) -> None:
        nonlocal last
        elapsed = time.monotonic() - started
        if terminal and elapsed >= _QUIET_SECONDS:
            width = os.get_terminal_size(sys.stderr.fileno()).columns or _USUAL_COLUMNS
            last = f"{elapsed:.1f} s  {text}"[: width - 1]
            tell(f"\r{last}\x1b[K", end="")
        elif not terminal and text != last:
            last = text
            tell(f"{elapsed:.1f} s  {text}")

    try:
        yield update if not quiet and (terminal or verbose) else None
    finally:
        if last:
            clear_progress_line()


def clear_progress_line() -> None:
    if sys.stderr is not None and sys.stderr.isatty():
        tell("\r\x1b[K", end="")
