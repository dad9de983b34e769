"""Which signals of a formula are inputs and which are outputs: `--ins`, `--outs`, `--part-file`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..._base.errors import InputError, did_you_mean
from ..._base.names import check_writable
from ..._logic.text.tokens import Token
from ..._model.interface import Interface
from ..limits import MAX_SIGNALS, too_many

_OPTIONS = ("--ins", "--outs")
_ITEM = re.compile(r'\s*(?:/((?:[^/\\]|\\.)*)/|"((?:[^"\\]|\\.)*)"|([^,]*?))\s*(?:,|\Z)', re.DOTALL)
_POSIX_CLASSES = {
    "alnum": "0-9A-Za-z", "alpha": "A-Za-z", "digit": "0-9", "lower": "a-z", "upper": "A-Z",
    "xdigit": "0-9A-Fa-f", "blank": r" \t", "space": r"\s", "punct": r"!-/:-@\[-`{-~",
    "graph": "!-~", "print": " -~", "cntrl": r"\x00-\x1f\x7f", "d": "0-9", "s": r"\s", "w": r"\w",
}  # fmt: skip
"""ltlsynt's patterns are those of C++, which has these. Python would read `[:digit:]` as a set."""


@dataclass(frozen=True)
class Side:
    """What `--ins` or `--outs` gives: names, and patterns by their text between slashes."""

    names: tuple[str, ...]
    patterns: dict[str, re.Pattern[str]]


def side_of(lists: Sequence[str] | None) -> Side | None:
    if lists is None:
        return None
    items = [item for text in lists for item in _ITEM.finditer(text)]
    names = [item[3] or re.sub(r"\\(.)", r"\1", item[2] or "") for item in items]
    patterns = {item[1]: _compiled(item[1]) for item in items if item[1] is not None}
    return Side(tuple(dict.fromkeys(filter(None, names))), patterns)


def _compiled(pattern: str) -> re.Pattern[str]:
    def members(match: re.Match[str]) -> str:
        if match[1] not in _POSIX_CLASSES:
            raise re.error(f"there is no class {match[0]}")
        return _POSIX_CLASSES[match[1]]

    def bracket(match: re.Match[str]) -> str:
        return re.sub(r"(?<!^)\[:(\w+):\]", members, match[0])

    try:
        return re.compile(re.sub(r"\\.|\[(?:\[:\w+:\]|\\.|[^\]\\])*+\]", bracket, pattern))
    except re.error as error:
        raise InputError(f"/{pattern}/ is not a regular expression: {error.msg}") from None


def read_partition(text: str, name: str) -> tuple[list[str] | None, list[str] | None]:
    """The lists of a `.part` file, as `--ins` and `--outs` would give them."""
    lists: dict[str, list[str]] = {}
    current = None
    for number, line in enumerate(text.split("\n"), 1):
        for word in re.findall(r'"(?:[^"\\]|\\.)*"|#.*|\S+', line):
            if word in (".inputs", ".outputs"):
                current = lists.setdefault(word, [])
            elif word.startswith("#"):
                continue
            elif current is None or word.startswith("."):
                cause = f"expected .inputs or .outputs, found '{word}'"
                raise InputError(cause, "write a line such as: .inputs a b", name, number)
            else:
                current.append(word)
    if not lists:
        raise InputError("the file has neither .inputs nor .outputs", None, name)
    return lists.get(".inputs"), lists.get(".outputs")


def divided(used: Sequence[Token], sides: Sequence[Side | None]) -> tuple[Interface, list[str]]:
    """The interface of a formula with these signals, and warnings about the two lists."""
    found = [dict.fromkeys(side.names if side else ()) for side in sides]
    if both := [name for name in found[0] if name in found[1]]:
        raise InputError(f"'{both[0]}' is in both --ins and --outs", "remove it from one")
    for token in used:
        if token.text in found[0] or token.text in found[1]:
            continue
        matching = [
            i
            for i, side in enumerate(sides)
            if side and any(pattern.search(token.text) for pattern in side.patterns.values())
        ] or [i for i, side in enumerate(sides) if side is None]
        if not token.text:
            raise token.error("a signal needs a name", None)
        if len(matching) == 2:
            raise token.error(f"{token} matches both --ins and --outs", "list it in one of them")
        if not matching:
            hint = did_you_mean(token.text, [*found[0], *found[1]]) or "add it to one of them"
            raise token.error(f"{token} is in neither --ins nor --outs", hint)
        found[matching[0]][token.text] = None
    if len(found[0]) + len(found[1]) > MAX_SIGNALS:
        raise too_many(Token("name", "", 1, 1), "signals", MAX_SIGNALS)
    for name in (*found[0], *found[1]):
        check_writable(name)
    signals = {token.text for token in used}
    warnings = [text for i in (0, 1) for text in _unmatched(i, sides, signals, list(found[1 - i]))]
    return Interface.of_signals(*found), warnings


def _unmatched(
    which: int, sides: Sequence[Side | None], signals: set[str], opposite: Sequence[str]
) -> list[str]:
    """Warnings for the items of one list that match no signal. Raises for a likely slip.

    A slip leaves the signal that was meant to the opposite side, which can change the verdict.
    That cannot happen to a signal that the opposite list names. If it names all of its signals,
    an unused name here is just a pin of the circuit. Nor is a formula's only signal meant as an
    input, which would leave nothing to control.
    """
    side, other = sides[which], sides[1 - which]
    if side is None:
        return []
    unnamed = [name for name in opposite if other is None or name not in other.names]
    names = [name for name in side.names if name not in signals and unnamed]
    patterns = [f"/{text}/" for text, p in side.patterns.items() if not any(map(p.search, signals))]
    wholly = len(names) + len(patterns) == len(side.names) + len(side.patterns)
    misses_all = wholly and other is None and len(unnamed) > (_OPTIONS[which] == "--ins")
    warnings = []
    for item in (*names, *patterns):
        cause = f"'{item}' in {_OPTIONS[which]} matches no signal of the formula"
        close = did_you_mean(item, unnamed) if item in names else None
        if close or misses_all:
            remedy = f"correct it, or name the other signals in {_OPTIONS[1 - which]}"
            raise InputError(cause, f"{close} Either {remedy}" if close else remedy)
        warnings.append(cause)
    return warnings
