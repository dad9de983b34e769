"""What gets given in place of a file that is read: stand-ins for it, and other tools' formats."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator

from .errors import InputError

_UNPACK = "unpack it first"
_AS_TEXT = "save it as plain text in UTF-8"
_DOWNLOAD = "download the file itself; on GitHub or GitLab that is the 'Raw' link"

_BINARY = (
    (rb"\x1f\x8b", "compressed with gzip", _UNPACK),
    (rb"BZh[1-9]1AY&SY", "compressed with bzip2", _UNPACK),
    (rb"\xfd7zXZ\0", "compressed with xz", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "compressed with zstd", _UNPACK),
    (rb"PK\x03\x04", "a ZIP archive, or an office document", f"{_UNPACK}, or {_AS_TEXT}"),
    (rb"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", _UNPACK),
    (rb"(?s:.{257})ustar(?:\0|  \0)", "a tar archive", _UNPACK),
    (rb"\xd0\xcf\x11\xe0", "an office document", _AS_TEXT),
    (rb"%PDF-\d", "a PDF document", _AS_TEXT),
    (rb"\0\x05\x16\x07", "the metadata that macOS keeps beside a file", "name the one without ._"),
)
_TEXT = (
    (r"version https://(?:git-lfs|hawser)\.", "a Git LFS pointer", "fetch it: git lfs pull"),
    (r"(?:/|[./]*\.git/)annex/objects/\S+\s*\Z", "a git-annex pointer", "fetch it: git annex get"),
    (r"(?i)(?:<[?!][^>]*+>\s*+)*?<(?:!doctype html|html|head|body)\b", "a web page", _DOWNLOAD),
    (r"(?i)(?:40[034]|429|50[023]):? [a-z ]{5,30}\s*\Z", "a web server's error", _DOWNLOAD),
    (r"\{\\rtf", "a rich-text (RTF) document", _AS_TEXT),
)
_OTHER_FORMATS = {
    "XML": r"\A<(?:\?xml|!--|!DOCTYPE|[A-Za-z][\w:.-]*[\s/>])",
    "a Graphviz picture": r"\A(?:strict\s+)?(?:di)?graph\b[^\n{]*\s*\{",
    "Verilog": r"^module\s+\S+\s*[#(;]",
    "SMV": r"^MODULE\s+main\b",
    "SMT-LIB": r"^\((?:set-logic|set-info|declare-fun|declare-const)\s",
    "DIMACS": r"^p cnf \d",
    "TSL": r"^(?:always|initially)\s+(?:assume|guarantee)\s*\{",
    "the format of Slugs": r"^\[(?:INPUT|OUTPUT)\]\s*$",
}
_READ = (
    "a specification is a .ura file, TLSF, HOA or BoSy's JSON, "
    "and a transducer is boundsynth's JSON or printed form, AIGER or HOA"
)
_HEAD = 1 << 12
"""Characters at the start of a text in which its kind shows, even below a licence."""


@contextlib.contextmanager
def naming_other_formats(text: str) -> Iterator[None]:
    """If reading `text` fails and it is in another format, the error says that instead."""
    try:
        yield
    except InputError as error:
        head = text[:_HEAD].lstrip()
        if re.match(r"(?:REALIZABLE\s+)?a[ai]g \d", head):
            hint = "to check it, put it after the specification: boundsynth verify SPEC FILE"
            raise InputError("this is an AIGER circuit, not a specification", hint) from None
        for what, mark in _OTHER_FORMATS.items():
            if re.search(mark, head, re.MULTILINE):
                raise InputError(f"this is {what}, which is not read", _READ, error.file) from None
        raise


def refuse_binary(data: bytes, name: str) -> None:
    for start, what, hint in _BINARY:
        if re.match(start, data):
            raise InputError(f"this is {what}", hint, name)


def refuse_stand_in(text: str, name: str) -> None:
    head = text[:_HEAD].lstrip()
    for start, what, hint in _TEXT:
        if re.match(start, head):
            raise InputError(f"this is {what}, not the file that it stands for", hint, name)
    if head.startswith("```"):
        raise InputError("this starts with a fence of Markdown", "remove the lines with ```", name)
