"""The names that a `.ura` file declares, and their types."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple

from ..._base.errors import InputError, did_you_mean
from ..._logic.formula import IN, OUT, Finite, Signal
from ..._logic.text.comparisons import whole_number
from ..._logic.text.tokens import RESERVED, Cursor, Token, check_distinct
from ..._model.datatypes import MAX_BITS
from ..._model.interface import Port, Variable
from ..limits import MAX_RANGE, MAX_WORDS, too_many

_TYPES = (
    "the types are data, words as in {idle, busy}, ranges as in 0..5, and those of 'type' lines"
)
_BUILT_IN_TYPES = ("data", "bool", "boolean")


class TypeLine(NamedTuple):
    """It names a domain, or else words or a range."""

    name: Token
    domain: Token | None = None
    bits: int | None = None
    values: tuple[str, ...] | range = ()


def items(cursor: Cursor, until: str = "end") -> Iterator[Token]:
    """Stops at each item of a list that spaces or commas separate, for the caller to take."""
    while cursor.peek().kind != until:
        if not cursor.skip(","):
            yield cursor.peek()


def take_name(cursor: Cursor, keyword: str) -> Token:
    token = cursor.peek()
    quotable = keyword in ("inputs", "outputs", "labels")
    if token.word in RESERVED:
        hint = "choose another name" + quotable * ", or put this one in double quotes"
        if token.word in (IN, OUT) and keyword in ("inputs", "outputs"):
            hint = "in and out need no declaration; a port has a name of its own, as in 'key: data'"
        raise token.error(f"{token} is a keyword", hint)
    if not (
        token.kind == "name"
        or (token.kind == "quoted" and quotable and token.text)
        or (token.kind == "number" and keyword == "labels")
    ):
        hint = "a name has letters, digits and _" + quotable * "; put any other in double quotes"
        if token.kind in ("=", ":=") and keyword == "registers":
            hint = "every register starts at 0; set it in the first transition"
        elif token.kind in ("{", "[") and quotable:
            hint = "list names without brackets; a type follows a colon, as in 'op: {idle, busy}'"
        raise cursor.unexpected(f"a name after '{keyword}'", hint)
    return cursor.take()


def take_type_line(cursor: Cursor) -> TypeLine:
    """What follows `type`."""
    name = take_name(cursor, "type")
    if name.word in _BUILT_IN_TYPES:
        raise name.error(f"{name} is a type already", "choose another name")
    if not cursor.skip("="):
        raise cursor.unexpected("'='", "write 'type Key = eq' or 'type Op = {idle, busy}'")
    if cursor.peek().kind == "domain":
        line = TypeLine(name, cursor.take(), _bits(cursor))
    else:
        line = TypeLine(name, values=(_words if cursor.peek().kind == "{" else _range)(cursor))
    if cursor.peek().kind != "end":
        wide = cursor.peek().word == "bits" and not line.domain
        hint = "words and ranges take the bits that they need" if wide else "put it on its own line"
        raise cursor.unexpected("nothing after the type", hint)
    return line


def _bits(cursor: Cursor) -> int | None:
    if cursor.peek().word != "bits":
        return None
    cursor.take()
    if cursor.peek().kind != "number" or not 1 <= whole_number(cursor.peek()) <= MAX_BITS:
        raise cursor.unexpected(f"a width from 1 to {MAX_BITS:,}", "write 'type Term = N bits 32'")
    return whole_number(cursor.take())


def unknown_type(token: Token, declared: Collection[str]) -> InputError:
    hint = did_you_mean(token.text, ["data", *declared]) or _TYPES
    return Cursor([token, token]).unexpected("a type", hint)


def take_data_type(cursor: Cursor) -> Token | None:
    """The name of the type of a register or a `forall` name, if it is given one."""
    colon = cursor.peek()
    if not cursor.skip(":"):
        return None
    if cursor.peek().kind != "name" or cursor.peek().word in ("bool", "boolean"):
        raise holds_data(colon)
    return None if (token := cursor.take()).word == "data" else token


def holds_data(place: Token) -> InputError:
    return place.error(
        "registers and 'forall' names hold data, so they take no type but a data type",
        "keep a word or a number in the states",
    )


def take_type(cursor: Cursor, name: Token) -> Variable | Token:
    """The input or output with this name, or else the name of its type, which may be declared
    later. Without a type it is a Boolean signal.
    """
    if not cursor.skip(":"):
        return Signal(name.text)
    token = cursor.peek()
    if token.kind == "{":
        return Finite(name.text, _words(cursor))
    if token.kind in ("number", "-"):
        return Finite(name.text, _range(cursor))
    if token.word == "data":
        cursor.take()
        return port_named(name)
    if token.word in ("bool", "boolean"):
        cursor.take()
        return Signal(name.text)
    if token.kind != "name":
        raise unknown_type(token, ())
    return cursor.take()


def port_named(name: Token) -> Port:
    if name.text in (IN, OUT):
        raise name.error(f"a port cannot be called {name}", "choose another name")
    return Port(name.text)


def _words(cursor: Cursor) -> tuple[str, ...]:
    opening, words = cursor.take(), []
    for token in items(cursor, "}"):
        if token.word in RESERVED - {IN, OUT}:
            raise token.error(f"{token} is a keyword", "put it in double quotes")
        if token.kind not in ("name", "quoted", "number") or not token.text:
            hint = "a word has letters, digits and _; put any other in double quotes"
            raise cursor.unexpected("a word or '}'", hint)
        words.append(cursor.take())
        if len(words) > MAX_WORDS:
            raise too_many(token, "words in a type", MAX_WORDS)
    cursor.take()
    if not words:
        raise opening.error("this type has no words", "list them, as in {idle, busy}")
    check_distinct(words)
    return tuple(token.text for token in words)


def _range(cursor: Cursor) -> range:
    start = cursor.peek()
    low = _end(cursor)
    if not cursor.skip(".."):
        raise cursor.unexpected("'..'", "write a range as 0..5")
    high = _end(cursor)
    if high < low:
        raise start.error(f"the range {low}..{high} is empty", f"did you mean {high}..{low}?")
    if high - low >= MAX_RANGE:
        raise start.error(
            f"more values in a range than the limit of {MAX_RANGE:,}",
            "a number that is only compared and copied can be data, in the domain N or Z",
        )
    return range(low, high + 1)


def _end(cursor: Cursor) -> int:
    sign = -1 if cursor.skip("-") else 1
    if cursor.peek().kind != "number":
        raise cursor.unexpected("a whole number", "write a range as 0..5")
    return sign * whole_number(cursor.take())
