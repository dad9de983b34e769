"""Controllers that other tools made, in AIGER or as HOA Mealy machines, as transducers."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Mapping

from ..._base.errors import InputError
from ..._base.file_kinds import naming_other_formats
from ..._base.files import decode, doubting_encoding, encoding_warnings
from ..._model.interface import Interface
from ..._model.transducer import Transducer
from ..._stored.transducer import loads
from ...domains import Domain
from ..printed import may_be_printed

_HEAD = 4096
"""Bytes in which the format shows, even after a comment."""
_VERDICT = re.compile(rb"\s*REALIZABLE[ \t]*(?:\r\n?|\n)")
_START = re.compile(
    rb"\s*(?:(?:UN)?REALIZABLE\s+)?(?:a[ai]g\s+[0-9]|(?:/\*.*?\*/\s*)?HOA:)", re.DOTALL
)


def is_controller(data: bytes) -> bool:
    """Whether a file starts as AIGER or HOA does, perhaps after the verdict of a synthesis tool."""
    # Without its marks and zero bytes, the start of a text in UTF-16 or UTF-32 is ASCII.
    head = data[:_HEAD].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return bool(_START.match(head))


def parse_transducer(
    data: bytes,
    name: str,
    interface: Interface | None = None,
    domains: Mapping[str, Domain] | None = None,
) -> tuple[Transducer, list[str]]:
    """A stored or printed transducer, or another tool's controller, with the warnings about it."""
    if is_controller(data):
        warnings: list[str] = []
        return read_controller(data, name, interface, warnings.append)._from(name), warnings
    text = decode(data, name)
    with naming_other_formats(text):
        if not may_be_printed(text):
            transducer = loads(text, name, domains)._from(name)
            return transducer, [*encoding_warnings(text, name, re.findall(r'[^"]+', text))]
        from ..printed.reader import read_printed

        transducer, warnings = read_printed(text, name, domains)
    words = (str(word) for variable in transducer.interface.finite for word in variable.values)
    names = (*transducer.inputs, *transducer.outputs, *transducer.registers, *transducer.states)
    doubts = encoding_warnings(text, name, itertools.chain(names, words))
    return transducer._from(name), [*warnings, *doubts]


def read_controller(
    data: bytes,
    name: str,
    interface: Interface | None = None,
    warn: Callable[[str], None] = lambda text: None,
) -> Transducer:
    """The states that the controller reaches. With an interface, it is in that one's variables.

    `warn` hears of each kind of choice that the file leaves open, and how it was made.
    """
    from .aiger import read_aiger
    from .circuit import CircuitSteps
    from .mealy import MealySteps
    from .unfolding import unfolded

    text = ""
    if not re.match(rb"(?:REALIZABLE\r?\n)?aig ", data):
        text = decode(data, name)
        data = text.encode()
    if data.lstrip().startswith(b"UNREALIZABLE"):
        cause = "the tool answered UNREALIZABLE, so this is no controller"
        raise InputError(cause, "what follows that word is a strategy of the environment", name)
    if verdict := _VERDICT.match(data):  # Its line stays, for the numbers of the others.
        data = b"\n" * verdict[0].count(b"\n") + data[verdict.end() :]
    with doubting_encoding(text):
        try:
            if data.lstrip().startswith((b"aag", b"aig")):
                return unfolded(CircuitSteps(read_aiger(data), interface))
            steps = MealySteps(data.decode(), interface)
            transducer = unfolded(steps)
        except InputError as error:
            raise InputError(error.cause, error.hint, name, error.line, error.column) from None
    for choice in steps.choices:
        warn(f"{name}: {choice}")
    return transducer
