"""The statements of a `.ura` file, as tokens. Limits are checked before anything is costly."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..._base.errors import InputError
from ..._base.recursion import MAX_DEPTH
from ..._logic.text.nodes import too_deep
from ..._logic.text.tokens import ARROW_LINE, BLANK, Token, fold, tokenize
from ..limits import MAX_LINE, MAX_TRANSITIONS, too_many

# Some editors break lines at these. Taken for spaces, they would hide a line in a comment.
_LINE_BREAK = re.compile("[\v\x85\u2028\u2029]")
_LONG_LINE = re.compile(f"^.{{{MAX_LINE}}}(?=.)", re.MULTILINE)
_NO_BRACKETS = r"[^(){}\"“„#\uff01-\uff5e]*+"
"""Nor what could hide one, or be one in full width."""
_CLOSED = re.compile(rf"{_NO_BRACKETS}(?:\({_NO_BRACKETS}\){_NO_BRACKETS})*+(?:#.*)?")
_HEAD = re.compile(rf"[{BLANK}]*+(\w++)[{BLANK}]*+[:：]?[{BLANK}]*+")
_BEFORE_COMMENT = re.compile(r'(?:[^#＃"]|"[^"]*"|")*+')
_TYPE_HEAD = re.compile(rf"[{BLANK}]*+(\w++)[{BLANK}]++\w++[{BLANK}]*+[=＝][{BLANK}]*+")
_WORDS_OR_RANGE = re.compile(r"[{｛]|[-−\w\s+*()]++\.\.")
_BITS = re.compile(rf"[{BLANK}]++bits\b(?![./])", re.IGNORECASE)


class Unread(NamedTuple):
    """A transition on a line of its own, whose tokens wait until the declarations are checked."""

    number: int
    text: str

    def tokens(self) -> list[Token]:
        return tokenize(self.text, self.number, comments=True)


def with_plain_breaks(text: str) -> str:
    return _LINE_BREAK.sub("\n", text) if "\v" in text or not text.isascii() else text


def lines_of(tokens: Sequence[Token]) -> tuple[int, ...]:
    return tuple(dict.fromkeys(token.line for token in tokens if token.line))


def as_written(source: Sequence[str], tokens: Sequence[Token]) -> str:
    """The text from the first token to the end of the statement, on one line, without comments."""
    starts = {token.line: token.column for token in reversed(tokens) if token.line}
    parts = []
    for number, start in reversed(starts.items()):
        line = source[number - 1]
        parts.append(line[start - 1 : tokenize(line, comments=True)[-1].column - 1])
    return " ".join(parts)


def _check_size(text: str) -> None:
    def place(offset: int) -> Token:
        return Token(
            "end", "", text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
        )

    if text.count("\n") >= MAX_TRANSITIONS:
        for extra in itertools.islice(ARROW_LINE.finditer(text), MAX_TRANSITIONS, None):
            raise too_many(place(extra.start()), "transitions", MAX_TRANSITIONS)
    if long := _LONG_LINE.search(text):
        raise too_many(place(long.end()), "characters in a line", MAX_LINE)


def statements_in(text: str) -> Iterator[list[Token] | Unread]:
    """The tokens of each statement. One goes on over the next line while a bracket is open."""
    _check_size(text)
    pending: list[Token] = []
    opened: list[Token] = []
    for number, line in enumerate(text.split("\n"), 1):
        if not line:
            continue
        if not opened and ARROW_LINE.match(line) and _CLOSED.fullmatch(line):
            yield Unread(number, line)
            continue
        if not opened and (domain := _domain(line, number)):
            yield [domain]
            continue
        if not opened and (data_type := _data_type(line, number)):
            yield data_type
            continue
        *tokens, end = tokenize(line, number, comments=True)
        for token in tokens:
            if token.kind in ("(", "{"):
                opened.append(token)
                if len(opened) > MAX_DEPTH:
                    raise too_deep(token)
            elif token.kind in (")", "}") and opened:
                opened.pop()
        pending += tokens
        if pending and not opened:
            yield [*pending, end]
            pending = []
    if opened:
        closing = ")" if opened[0].kind == "(" else "}"
        raise opened[0].error(f"this {opened[0]} is never closed", f"add the missing '{closing}'")


def _domain(line: str, number: int) -> Token | None:
    """What follows `domain`, as one token: a path or `ℕ²` is not made of words."""
    head = _HEAD.match(line)
    if not head or fold(head[1]) != "domain":
        return None
    try:
        if tokenize(line, comments=True)[1].kind == "->":
            return None
    except InputError:
        pass
    written = _BEFORE_COMMENT.findall(line[head.end() :])[0]
    text = re.sub(f"[{BLANK}]", " ", written).strip()
    token = Token("domain", text, number, head.end() + 1)
    if not text:
        raise token.error("the domain is missing", "name one, as in 'domain N'")
    return token


def _data_type(line: str, number: int) -> list[Token] | None:
    """The tokens of `type NAME = DOMAIN`, with the domain as one, and of a `bits` after it."""
    head = _TYPE_HEAD.match(line)
    if not head or fold(head[1]) != "type" or _WORDS_OR_RANGE.match(line, head.end()):
        return None
    written = _BEFORE_COMMENT.findall(line[head.end() :])[0]
    bits = _BITS.search(written, written.rfind('"') + 1)
    end = bits.start() if bits else len(written)
    text = re.sub(f"[{BLANK}]", " ", written[:end]).strip()
    token = Token("domain", text, number, head.end() + 1)
    if not text:
        raise token.error("the type is missing", "write a domain such as N, {idle, busy} or 0..5")
    rest = " " * (head.end() + end) + line[head.end() + end :]
    return [*tokenize(head[0], number)[:-1], token, *tokenize(rest, number, comments=True)]
