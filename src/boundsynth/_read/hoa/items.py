"""The header of an HOA file as items, and which of them are known."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..._base.errors import did_you_mean
from .boolean import Mistake

STRING = r'"(?:[^"\\]++|\\.)*+"'
_TOKEN = re.compile(rf"{STRING}|--(?:BODY|END|ABORT)--|[^\W\d][\w.-]*+:?|@[\w-]+|\d+|\S", re.DOTALL)
PLAYERS = "spot-state-player:"
_ONCE = ("HOA:", "States:", "AP:", "Acceptance:", "controllable-AP:", "synt-moore:", PLAYERS)
_KNOWN = (*_ONCE, "Start:", "Alias:")
_INFORMATIVE = (
    "name:",
    "tool:",
    "acc-name:",
    "properties:",
    "spot.highlight.states:",
    "spot.highlight.edges:",
    "spot-accepted-word:",
    "spot-rejected-word:",
)


class Word(NamedTuple):
    word: str
    offset: int


class Item(NamedTuple):
    name: Word
    arguments: list[Word]
    end: int


def items_of(text: str) -> tuple[list[Item], int]:
    """The header's items, and the offset of --BODY--."""
    items: list[Item] = []
    for match in _TOKEN.finditer(text):
        token = Word(match[0], match.start())
        if not items and token.word != "HOA:":
            raise Mistake(token.offset, "an HOA file starts with HOA: v1")
        if token.word == "--BODY--":
            return items, token.offset
        if token.word == "--ABORT--":
            raise aborted(token.offset)
        if token.word in ("--END--", "State:"):
            raise Mistake(token.offset, f"--BODY-- is missing before {token.word}")
        if token.word == '"':
            raise Mistake(token.offset, "this string is never closed")
        if token.word == ":":
            raise Mistake(token.offset, "a header's colon must follow its name without a space")
        if token.word.endswith(":"):
            items.append(Item(token, [], match.end()))
        else:
            items[-1].arguments.append(token)
            items[-1] = Item(items[-1].name, items[-1].arguments, match.end())
    raise Mistake(len(text.rstrip()), "the file ends before --BODY--")


def aborted(offset: int) -> Mistake:
    return Mistake(offset, "the tool that wrote this automaton gave up on it with --ABORT--")


def arena(offset: int) -> Mistake:
    cause = "this is a game arena, in which a round takes two edges"
    return Mistake(offset, cause, "give the automaton as it was before its edges were split")


def single_items(items: list[Item]) -> dict[str, Item]:
    once: dict[str, Item] = {}
    folded = {_letters(name) for name in _KNOWN}
    for item in items:
        name, offset = item.name
        if name in once:
            raise Mistake(offset, f"the header has {name} twice")
        if name in _ONCE:
            once[name] = item
        elif name.endswith("state-player:"):
            raise arena(offset)
        elif name not in _KNOWN and (name[0].isupper() or _letters(name) in folded):
            # The format reserves capitals for headers that change what the automaton means.
            cause = f"unknown header {name[:-1]}, which may change what the automaton means"
            raise Mistake(offset, cause, did_you_mean(name, _KNOWN))
    return once


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()


def unknown(items: list[Item]) -> tuple[Word, ...]:
    return tuple(item.name for item in items if item.name.word not in (*_KNOWN, *_INFORMATIVE))
