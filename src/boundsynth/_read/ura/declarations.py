"""The names that a `.ura` file declares, and their types."""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

from ..._base.errors import InputError, did_you_mean
from ..._logic.formula import IN, OUT, Finite, Signal
from ..._logic.text.arithmetic import element
from ..._logic.text.expansion import Expander
from ..._logic.text.nodes import KNOWN, WORD
from ..._logic.text.syntax import parse_indices, parse_type, parse_value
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


def take_type_line(cursor: Cursor, numbers: Expander) -> TypeLine:
    """What follows `type`."""
    name = take_name(cursor, "type")
    if name.word in _BUILT_IN_TYPES:
        raise name.error(f"{name} is a type already", "choose another name")
    if not cursor.skip("="):
        raise cursor.unexpected("'='", "write 'type Key = eq' or 'type Op = {idle, busy}'")
    if cursor.peek().kind == "domain":
        line = TypeLine(name, cursor.take(), _bits(cursor, numbers))
    elif cursor.peek().kind == "{":
        line = TypeLine(name, values=_words(cursor))
    else:
        line = TypeLine(name, values=_range(cursor, numbers, may_be_empty=True))
    if cursor.peek().kind != "end":
        wide = cursor.peek().word == "bits" and not line.domain
        hint = "words and ranges take the bits that they need" if wide else "put it on its own line"
        raise cursor.unexpected("nothing after the type", hint)
    return line


def _bits(cursor: Cursor, numbers: Expander) -> int | None:
    if cursor.peek().word != "bits":
        return None
    cursor.take()
    wrong = cursor.unexpected(f"a width from 1 to {MAX_BITS:,}", "write 'type Term = N bits 32'")
    if not starts_number(cursor, numbers):
        raise wrong
    if not 1 <= (width := numbers.number(parse_value(cursor), "a width")) <= MAX_BITS:
        raise wrong
    return width


def starts_number(cursor: Cursor, numbers: Expander) -> bool:
    token = cursor.peek()
    return token.kind in ("number", "(", KNOWN) or token.text in numbers.declared.parameters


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
        "registers take no type but a data type, and 'forall' names also words or a range",
        "for a word or a number, declare a variable with 'var'",
    )


def take_type(cursor: Cursor, name: Token, numbers: Expander) -> Variable | Token:
    """The input or output with this name, or else the name of its type, which may be declared
    later. Without a type it is a Boolean signal.
    """
    if not cursor.skip(":"):
        return Signal(name.text)
    token = cursor.peek()
    if token.kind == "{":
        return Finite(name.text, _words(cursor))
    if _starts_range(cursor):
        return Finite(name.text, _range(cursor, numbers))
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
        if token.kind not in ("name", "quoted", "number", WORD) or not token.text:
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


def starts_values(cursor: Cursor) -> bool:
    """Whether a colon and then words or a range come next."""
    rest = Cursor([cursor.peek(ahead) for ahead in (1, 2)])
    return cursor.peek().kind == ":" and (rest.peek().kind == "{" or _starts_range(rest))


def _starts_range(cursor: Cursor) -> bool:
    computed = cursor.peek().kind == "name" and cursor.peek(1).kind in ("..", "+", "-", "*")
    return computed or cursor.peek().kind in ("number", "-", "(", KNOWN)


def _range(cursor: Cursor, numbers: Expander, may_be_empty: bool = False) -> range:
    """A parameter may leave a range empty, which serves for a `for` or a quantifier."""
    start = cursor.peek()
    if not _starts_range(cursor):
        raise cursor.unexpected("a whole number", "write a range as 0..5")
    written = parse_type(cursor)
    values = numbers.values(written)
    assert isinstance(values, range)
    low, high = values.start, values.stop - 1
    plain = all(end.token.kind == "number" and not end.operands for end in written.operands)
    if high < low and (plain or not may_be_empty):
        hint = f"did you mean {high}..{low}?" if plain else "check the parameters"
        raise start.error(f"the range {low}..{high} is empty", hint)
    if high - low >= MAX_RANGE:
        raise start.error(
            f"more values in a range than the limit of {MAX_RANGE:,}",
            "a number that is only compared and copied can be data, in the domain N or Z",
        )
    return values


def take_elements(cursor: Cursor, name: Token, numbers: Expander, most: int) -> list[Token]:
    """The name, or if lengths follow it the elements of that array."""
    lengths = tuple(numbers.number(length, "a length") for length in parse_indices(cursor))
    if not lengths:
        return [name]
    if min(lengths) < 0:
        raise name.error(f"the array {name} would have {min(lengths)} elements", "check its length")
    if math.prod(max(length, 1) for length in lengths) > most:
        raise too_many(name, "elements in an array", most)
    numbers.declared.arrays[name.text] = lengths
    places = itertools.product(*map(range, lengths))
    return [name._replace(text=element(name.text, indices)) for indices in places]
