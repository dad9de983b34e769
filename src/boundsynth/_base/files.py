"""Reading and writing files: the one place that decodes text, and the one that replaces files."""

from __future__ import annotations

import codecs
import contextlib
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from typing import IO

from . import inputs
from .errors import InputError, did_you_mean
from .file_kinds import refuse_binary, refuse_stand_in

MAX_BYTES = 32 << 20
"""The size of the largest input. An endless stream or a wrong file must not fill the memory."""

# The mark of UTF-32 LE begins with that of UTF-16 LE, so it must be tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CHUNK = 1 << 20
"""Bytes read at a time, and so by how much an input may pass the limit before it is refused."""
_SAMPLE, _ASCII_SHARE = 1 << 16, 1 / 20
"""Bytes in which UTF-16 without a mark is looked for, and the share of them that must be zero bytes
on one side. Text has that much ASCII, and a binary file has its zeros on both sides."""
_MOST_COMPARED = 2000
"""Files that a mistyped name is compared with, so that a huge directory does not delay the
error."""
_SAVE_AS_TEXT = "save it as plain text in UTF-8"
ASSUMED_ENCODING = "the file is not UTF-8, so it was read as Windows-1252"


class Guessed(str):
    """The text of a file in some legacy code page, which nothing in a file identifies."""

    __slots__ = ()


@contextlib.contextmanager
def doubting_encoding(text: str) -> Iterator[None]:
    """Errors that may come from a wrong guess at the encoding of `text` say what was assumed."""
    try:
        yield
    except InputError as error:
        lines = text.split("\n") if isinstance(text, Guessed) else []
        quoted = "".join(lines[error.line - 1 : error.line]) if error.line else ""
        if not lines or (f"{error}{quoted}").isascii() or ASSUMED_ENCODING in str(error):
            raise
        hint = "; ".join(filter(None, (error.hint, f"{ASSUMED_ENCODING}: save it as UTF-8")))
        raise InputError(error.cause, hint, error.file, error.line, error.column) from None


def encoding_warnings(text: str, name: str, names: Iterable[str]) -> tuple[str, ...]:
    """A warning if the encoding of `text` was guessed, and one of the names depends on that."""
    doubtful = next((n for n in names if not n.isascii()), "") if isinstance(text, Guessed) else ""
    warning = f"{name}: {ASSUMED_ENCODING}; if '{doubtful}' looks wrong, save it as UTF-8"
    return (warning,) if doubtful else ()


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file, a pipe or a device."""
    return decode(read_bytes(path), os.fspath(path))


def read_stream(stream: IO[bytes], name: str) -> str:
    return decode(read_stream_bytes(stream, name), name)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    name = os.fspath(path)
    if os.path.isdir(name):
        raise InputError("this is a directory", "name a file in it", name)
    try:
        stream = open(name, "rb")  # noqa: SIM115
    except FileNotFoundError:
        raise InputError("no such file", _similar_file(name), name) from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {_reason(error)}", None, name) from None
    with stream:
        if os.fstat(stream.fileno()).st_size > MAX_BYTES:
            raise too_large(name)
        return read_stream_bytes(stream, name)


def read_stream_bytes(stream: IO[bytes], name: str) -> bytes:
    """An endless stream is refused as soon as it passes the limit."""
    inputs.note(stream, name)
    data = bytearray()
    try:
        while chunk := stream.read(_CHUNK):
            data += chunk
            if len(data) > MAX_BYTES:
                raise too_large(name)
    except OSError as error:
        raise InputError(f"cannot read it: {_reason(error)}", None, name) from None
    return bytes(data)


def too_large(name: str) -> InputError:
    return InputError(
        f"the input is larger than the limit of {MAX_BYTES >> 20} MiB",
        "check that this is the right file",
        name,
    )


def decode(data: bytes, name: str) -> str:
    """Text in UTF-8, UTF-16, UTF-32 or Windows-1252, with "\\n" between its lines."""
    refuse_binary(data, name)
    guessed = False
    encoding = marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            cause = f"the file starts as {encoding.upper()} text, but byte {error.start} is not"
            raise InputError(cause, _SAVE_AS_TEXT, name) from None
        text, guessed = legacy_text(data), True
    if "\0" in text:
        raise InputError("this is not a text file", _SAVE_AS_TEXT, name)
    text = plain_lines(text)
    refuse_stand_in(text, name)
    return Guessed(text) if guessed else text


def marked_encoding(head: bytes) -> str | None:
    """The encoding that the start of a text shows, by a byte-order mark or by its zero bytes."""
    return next((e for mark, e in _MARKS if head.startswith(mark)), None) or _wide(head)


def legacy_text(data: bytes) -> str:
    # One character for each byte keeps different names different in any legacy code page.
    table = {b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(0x80, 0xA0)}
    return data.decode("latin-1").translate(table)


def plain_lines(text: str) -> str:
    """The text without a byte-order mark or a DOS end mark, and with "\\n" between its lines."""
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _wide(data: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, told by where the zero bytes of its ASCII part fall."""
    head = data[:_SAMPLE]
    if 0 not in head or len(data) % 2:
        return None
    if len(data) % 4 == 0:
        if not any(head[3::4]) and max(head[2::4]) <= 0x10:
            return "utf-32-le"
        if not any(head[0::4]) and max(head[1::4]) <= 0x10:
            return "utf-32-be"
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) < _ASCII_SHARE * len(head):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _similar_file(name: str) -> str:
    directory, base = os.path.split(name)
    try:
        return (
            did_you_mean(base, sorted(os.listdir(directory or "."))[:_MOST_COMPARED])
            or "check the name"
        )
    except OSError:
        return f"there is no directory {directory}"


def _reason(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write a file so that it holds either all of `content` or what it held before.

    A link is followed. A pipe, a device or a standard stream is written to, not replaced.
    """
    name = os.fspath(path)
    inputs.protect(name)
    try:
        data = content.encode() if isinstance(content, str) else content
        try:
            old = os.stat(name)
        except FileNotFoundError:
            old = None
        if old is not None and (descriptor := _standard_stream(old)):
            for text_stream in filter(None, (sys.stdout, sys.stderr)):
                text_stream.flush()
            with open(descriptor, "wb", closefd=False) as stream:
                stream.write(data)
        elif name.endswith(("/", os.sep)) or (old is not None and not stat.S_ISREG(old.st_mode)):
            with open(name, "wb") as stream:
                stream.write(data)
        elif old is not None and not os.access(name, os.W_OK):
            raise PermissionError("the file is read-only")
        else:
            _replace(os.path.realpath(name), data, old)
    except (OSError, ValueError) as error:
        missing = isinstance(error, FileNotFoundError)
        hint = "create its directory first" if missing else "choose another place"
        raise InputError(f"cannot write it: {_reason(error)}", hint, name) from None


def _standard_stream(status: os.stat_result) -> int | None:
    """The descriptor of standard output or error, if it is this very file."""
    for descriptor in (1, 2):
        with contextlib.suppress(OSError):
            if status.st_ino and os.path.samestat(status, os.fstat(descriptor)):
                return descriptor
    return None


def _replace(target: str, data: bytes, old: os.stat_result | None) -> None:
    # Not `tempfile`, whose files are private: a new file gets what the umask allows.
    temporary = os.path.join(os.path.dirname(target), f".boundsynth-{os.urandom(8).hex()}.tmp")
    try:
        with open(temporary, "xb") as stream:
            if old is not None:
                os.chmod(temporary, stat.S_IMODE(old.st_mode))
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(temporary, target)
    except BaseException:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
        raise
