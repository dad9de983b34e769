"""Reading specifications and transducers."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Literal

from .._base.arguments import checked
from .._base.errors import InputError
from .._base.file_kinds import refuse_stand_in
from .._base.files import (
    MAX_BYTES,
    plain_lines,
    read_bytes,
    read_text,
    too_large,
)
from .._read.controllers import parse_transducer
from .._read.formats import read
from ..domains import Domain
from .objects import Specification, Transducer, public_specification, public_transducer


@checked
def load(
    path: str | os.PathLike[str],
    *,
    domains: Mapping[str, Domain] | None = None,
    moore: bool = False,
    forbidden: bool = False,
    parameters: Mapping[str, int] | None = None,
    model: Literal["store", "assign", "typed"] | None = None,
) -> Specification:
    """Read the specification in a file.

    The content decides the format: `.ura`, TLSF, extended HOA, or BoSy's JSON. The file
    may be in UTF-8, UTF-16, UTF-32 or Windows-1252. A `.domain` file that it names is looked for
    beside it. The options are those of `parse`.

    Raises InputError, with the file, line and column, if it cannot be read or has a mistake.
    Likely slips that are not mistakes are listed in the result's `warnings`.
    """
    text, name = read_text(path), os.fspath(path)
    spec = read(text, name, Path(path).parent, domains, moore, forbidden, parameters, model)
    return public_specification(spec)


@checked
def parse(
    text: str,
    *,
    name: str = "<text>",
    domains: Mapping[str, Domain] | None = None,
    moore: bool = False,
    forbidden: bool = False,
    parameters: Mapping[str, int] | None = None,
    model: Literal["store", "assign", "typed"] | None = None,
) -> Specification:
    """Read a specification from its text: `.ura`, TLSF, extended HOA, or BoSy's JSON.

    `name` stands for the file in messages. `domains` maps more names for the `domain` line to
    your own domains; a `.domain` file is looked for in the working directory. `moore` asks
    that the output signals depend on the transducer's state alone. `forbidden` reads a HOA
    automaton, which may then be nondeterministic, as the behaviours that must not occur.
    `parameters` sets those of a `.ura` or TLSF file. `model` overrides its model of transducer.

    Raises InputError, with the line and column, if the text has a mistake. Likely slips that
    are not mistakes are listed in the result's `warnings`.
    """
    if not isinstance(text, str):
        cause = f"parse takes the text of a specification, not {type(text).__name__}"
        raise InputError(cause, "use load for a file")
    if len(text) > MAX_BYTES:
        raise too_large(name)
    text = plain_lines(text)
    refuse_stand_in(text, name)
    spec = read(text, name, None, domains, moore, forbidden, parameters, model)
    return public_specification(spec)


@checked
def load_transducer(
    path: str | os.PathLike[str], *, domains: Mapping[str, Domain] | None = None
) -> Transducer:
    """Read a stored or printed transducer, the output of `boundsynth`, or another's controller.

    A controller is an AIGER circuit or a HOA Mealy machine; a choice that it leaves open is made,
    with a warning. `domains` gives any domains written in Python, by name. Raises InputError for
    a mistake in the file, which includes guards that overlap or leave a case out. In the printed
    form, a rule that never applies gets a warning.
    """
    transducer, remarks = parse_transducer(read_bytes(path), os.fspath(path), domains=domains)
    for remark in remarks:
        warnings.warn(remark, stacklevel=3)
    return public_transducer(transducer)
