"""The header of an HOA file (Babiak et al., CAV 2015), with SYNTCOMP's `controllable-AP`."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import NamedTuple

from ..._base.errors import InputError, excerpt
from ..._base.names import check_writable
from ..._logic.formula import Formula, Signal, negate
from ..limits import MAX_SIGNALS
from .boolean import (
    Expression,
    Labels,
    Mistake,
    integer,
    parse_expression,
    proposition,
)
from .items import PLAYERS, STRING, Item, Word, arena, items_of, single_items, unknown

MAX_CONDITION = 200
"""Occurrences of Fin and Inf in the acceptance condition."""

_STRING_OR_COMMENT = re.compile(rf'{STRING}|/\*|"', re.DOTALL)
_COMMENT_BRACKET = re.compile(r"/\*|\*/")


class Start(NamedTuple):
    states: frozenset[int]
    offset: int


@dataclass(frozen=True)
class Header:
    propositions: tuple[str, ...]
    outputs: frozenset[int]
    state_count: int | None
    starts: tuple[Start, ...]
    set_count: int
    condition: Formula
    """Over signals named "3" or "!3": that set, or its complement, is seen infinitely often."""
    condition_offset: int
    labels: Labels
    end: int
    moore: bool
    answering: frozenset[int] | None
    """If Spot has split each round into two edges, the states in the middle of a round."""
    skipped: tuple[tuple[str, int], ...]
    """The headers whose meaning is not known, with their offsets."""


def without_comments(text: str) -> str:
    """The text with spaces for its comments, so that all else stays where it is."""
    if "/*" not in text:
        return text
    pieces = []
    copied = position = 0
    while opening := _STRING_OR_COMMENT.search(text, position):
        position = opening.end()
        if opening[0] == '"':
            raise Mistake(opening.start(), "this string is never closed")
        if opening[0] == "/*":
            depth = 1
            while depth:
                bracket = _COMMENT_BRACKET.search(text, position)
                if bracket is None:
                    raise Mistake(opening.start(), "this comment is never closed", "comments nest")
                depth += 1 if bracket[0] == "/*" else -1
                position = bracket.end()
            lines = text[opening.start() : position].split("\n")
            pieces += [text[copied : opening.start()], "\n".join(" " * len(x) for x in lines)]
            copied = position
    return "".join([*pieces, text[copied:]])


def unquoted(string: str) -> str:
    return re.sub(r"\\(.)", r"\1", string[1:-1], flags=re.DOTALL)


def read_header(text: str, may_be_split: bool = False) -> Header:
    items, end = items_of(text)
    once = single_items(items)
    if PLAYERS in once and not may_be_split:
        raise arena(once[PLAYERS].name.offset)
    version = " ".join(token.word for token in once["HOA:"].arguments)
    if not re.fullmatch(r"v1(\.\d+)?", version):
        raise Mistake(items[0].name.offset, f"unknown HOA version '{excerpt(version)}'", "write v1")
    names = _propositions(once["AP:"]) if "AP:" in once else ()
    labels = Labels(text, names)
    starts = []
    for item in items:
        if item.name.word == "Start:":
            starts.append(_start(item))
        elif item.name.word == "Alias:":
            alias, offset = _first(item)
            if not alias.startswith("@"):
                raise Mistake(offset, f"an alias starts with @, and '{excerpt(alias)}' does not")
            labels.define(alias, offset, offset + len(alias), item.end)
    if "Acceptance:" not in once:
        raise Mistake(end, "the header has no Acceptance:", "acc-name: is only a comment")
    set_count, condition = _acceptance(text, once["Acceptance:"])
    if "controllable-AP:" not in once:
        raise Mistake(
            once["AP:"].name.offset if "AP:" in once else end,
            "the header does not say which propositions are outputs",
            "list their numbers after controllable-AP: (an empty list means that there are none)",
        )
    outputs = [proposition(*token, len(names)) for token in once["controllable-AP:"].arguments]
    return Header(
        propositions=names,
        outputs=frozenset(outputs),
        state_count=_state_count(once["States:"]) if "States:" in once else None,
        starts=tuple(starts),
        set_count=set_count,
        condition=condition,
        condition_offset=once["Acceptance:"].name.offset,
        labels=labels,
        end=end + len("--BODY--"),
        moore="synt-moore:" in once and _truth(once["synt-moore:"]),
        answering=_answering(once[PLAYERS]) if PLAYERS in once else None,
        skipped=unknown(items),
    )


def _answering(item: Item) -> frozenset[int]:
    for word, offset in item.arguments:
        if word not in ("0", "1"):
            raise Mistake(offset, f"{PLAYERS} takes 0 or 1 for each state")
    return frozenset(n for n, token in enumerate(item.arguments) if token.word == "1")


def _truth(item: Item) -> bool:
    value = " ".join(token.word for token in item.arguments).strip('"').lower()
    if value not in ("true", "false", "t", "f"):
        raise Mistake(_first(item).offset, f"{item.name.word} takes true or false")
    return value.startswith("t")


def _first(item: Item) -> Word:
    if not item.arguments:
        raise Mistake(item.end, f"{item.name.word} needs something after it")
    return item.arguments[0]


def _state_count(item: Item) -> int:
    if len(item.arguments) > 1:
        raise Mistake(item.arguments[1].offset, "States: takes one number")
    return integer(*_first(item))


def _propositions(item: Item) -> tuple[str, ...]:
    count = integer(*_first(item))
    if count > MAX_SIGNALS:
        raise Mistake(item.name.offset, f"{count} propositions: the limit is {MAX_SIGNALS}")
    names: dict[str, None] = {}
    for word, offset in item.arguments[1:]:
        if not word.startswith('"') or word == '""':
            raise Mistake(offset, f"expected a name in double quotes, found '{excerpt(word)}'")
        try:
            check_writable(word)
        except InputError as error:
            raise Mistake(offset, error.cause, error.hint) from None
        if unquoted(word) in names:
            raise Mistake(offset, f"the proposition {word} is declared twice")
        names[unquoted(word)] = None
    if len(names) != count:
        raise Mistake(item.name.offset, f"AP: announces {count} names and lists {len(names)}")
    return tuple(names)


def _start(item: Item) -> Start:
    _first(item)
    for word, offset in item.arguments[1::2]:
        if word != "&":
            hint = "write 0&1 to start in both states, or two Start: lines to start in either"
            raise Mistake(offset, f"expected &, found '{excerpt(word)}'", hint)
    if len(item.arguments) % 2 == 0:
        raise Mistake(item.end, "a state is missing after &")
    return Start(frozenset(integer(*token) for token in item.arguments[::2]), item.name.offset)


def _acceptance(text: str, item: Item) -> tuple[int, Formula]:
    first = _first(item)
    count = integer(*first)

    def operand(word: str, offset: int) -> Expression:
        match = re.fullmatch(r"(Fin|Inf)\((!?)([0-9]+)\)", "".join(word.split()))
        if match is None:
            hint = "combine Fin(n), Inf(n), Fin(!n), Inf(!n), t and f with & and |"
            raise Mistake(offset, f"'{excerpt(word)}' is not an acceptance condition", hint)
        seen = Signal(f"{match[2]}{acceptance_set(match[3], offset, count)}")
        return Expression(seen if match[1] == "Inf" else negate(seen))

    start = first.offset + len(first.word)
    condition = parse_expression(text, start, item.end, operand, negation=False)
    if condition.size > MAX_CONDITION:
        raise Mistake(start, f"the condition has more than {MAX_CONDITION} parts, the limit")
    return count, condition.formula


def acceptance_set(word: str, offset: int, count: int) -> int:
    number = integer(word, offset)
    if number >= count:
        hint = f"Acceptance: declares {count}, numbered from 0"
        raise Mistake(offset, f"there is no acceptance set {number}", hint)
    return number
