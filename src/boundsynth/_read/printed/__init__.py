"""The printed form of a transducer. docs/transducers.md describes it."""

from __future__ import annotations

import re

from ..._logic.text.tokens import ARROW_LINE, BLANK

DECLARATIONS = ("domain", "labels", "type", "model", "inputs", "outputs", "registers", "initial")
ACTIONS = ("store", "output", "set", "do")
OF_SPECIFICATIONS = ("assume", "guarantee", "forall", "rejecting", "priority", "interleaved")
ORDER = "this looks like a specification, which goes first: boundsynth verify SPEC TRANSDUCER"

_INDENT = rf"^(?:(?!\n)[{BLANK}])*+"
VERDICT = re.compile(
    rf"[{BLANK}]*+(?:(?:UN)?REALIZABLE|UNKNOWN|NOT MINIMAL|VERIFIED|VIOLATED)[{BLANK}]*$"
    rf"|[{BLANK}]*+[0-9]+ (?:state|transition)s?, "
)
"""The first line of an answer, or the one after it."""
_DECLARATION = re.compile(rf"(?im){_INDENT}(?:{'|'.join(DECLARATIONS)})[{BLANK}:]")
_OF_SPECIFICATIONS = re.compile(rf"(?im){_INDENT}(?:{'|'.join(OF_SPECIFICATIONS)})\b(?! *->)")
_OF_MACHINES = re.compile(r"(?im)^[^#\n]*\s(?:(?:store|output|set) +[\w\"]|else\b)")
_TO_FAIL = re.compile(r"(?im)^[^#\n]*(?:->|→)\s*fail\b")


def may_be_printed(text: str) -> bool:
    """Whether the reader of the printed form is the one to say what is wrong with a text."""
    if text.lstrip().startswith(("{", "[", "/")):
        return False
    answered = VERDICT.match(text.lstrip().partition("\n")[0])
    return bool(answered or _DECLARATION.search(text) or ARROW_LINE.search(text))


def is_machine(text: str) -> bool:
    """Whether a text that could also be a `.ura` file has the marks of a transducer."""
    if not may_be_printed(text) or _OF_SPECIFICATIONS.search(text):
        return False
    return bool(_OF_MACHINES.search(text)) or not _TO_FAIL.search(text)
