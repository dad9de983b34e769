"""The way in: a specification from a file or from text, in whichever format it is."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from .._errors import InputError
from .._files import MAX_BYTES, plain_lines, read_text, too_large
from ..domains import Domain
from .model import Specification
from .ura import read_ura

# None of these can begin a line of a `.ura` file.
_HOA = re.compile(r"\A\s*+(?:HOA\s*:|/\*(?s:.*?)HOA\s*:)|^[ \t]*+--BODY--", re.MULTILINE)
_JSON = re.compile(r"(?:\s|//[^\n]*+|/\*(?s:.*?)\*/)*+[{\[]")


def load(
    path: str | os.PathLike[str],
    *,
    domains: Mapping[str, Domain] | None = None,
    moore: bool = False,
    forbidden: bool = False,
) -> Specification:
    """Read the specification in a file.

    The content decides the format: `.ura`, extended HOA, or BoSy's JSON. The file may be in
    UTF-8, UTF-16, UTF-32 or Windows-1252. A `.domain` file that it names is looked for
    beside it. The options are those of `parse`.

    Raises InputError, with the file, line and column, if it cannot be read or has a mistake.
    Likely slips that are not mistakes are listed in the result's `warnings`.
    """
    return _read(read_text(path), os.fspath(path), Path(path).parent, domains, moore, forbidden)


def parse(
    text: str,
    *,
    name: str = "<text>",
    domains: Mapping[str, Domain] | None = None,
    moore: bool = False,
    forbidden: bool = False,
) -> Specification:
    """Read a specification from its text: `.ura`, extended HOA, or BoSy's JSON.

    `name` stands for the file in messages. `domains` maps more names for the `domain` line to
    your own domains; a `.domain` file is looked for in the working directory. `moore` asks
    that the output signals depend on the transducer's state alone. `forbidden` reads a HOA
    automaton, which may then be nondeterministic, as the behaviours that must not occur.

    Raises InputError, with the line and column, if the text has a mistake. Likely slips that
    are not mistakes are listed in the result's `warnings`.
    """
    if not isinstance(text, str):
        cause = f"parse takes the text of a specification, not {type(text).__name__}"
        raise InputError(cause, "use load for a file")
    if len(text) > MAX_BYTES:
        raise too_large(name)
    return _read(plain_lines(text), name, None, domains, moore, forbidden)


def parse_file(text: str, name: str, moore: bool = False, forbidden: bool = False) -> Specification:
    """`load`, for a file whose text has been read already."""
    return _read(text, name, Path(name).parent, None, moore, forbidden)


def _read(
    text: str,
    name: str,
    directory: Path | None,
    domains: Mapping[str, Domain] | None,
    moore: bool,
    forbidden: bool,
) -> Specification:
    try:
        if _HOA.search(text):
            from .hoa import read_hoa

            spec = read_hoa(text, name, forbidden)
        elif forbidden:
            raise InputError(
                "only a HOA automaton can be read as the forbidden behaviours, and this is not one",
                "leave out --forbidden",
            )
        elif _JSON.match(text):
            from .bosy import read_bosy

            spec = read_bosy(text, name)
        else:
            spec = read_ura(text, name, directory, domains)
    except InputError as error:
        if error.file is not None:
            raise
        raise InputError(error.cause, error.hint, name, error.line, error.column) from None
    return replace(spec, moore=True) if moore else spec
