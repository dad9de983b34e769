"""Parameters, and the lines that a `for` stands for."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ..._base.budget import Budget, OutOfBudget
from ..._logic.text.arithmetic import check_overrides
from ..._logic.text.definitions import Indices, used_on
from ..._logic.text.expansion import Expander
from ..._logic.text.folding import known
from ..._logic.text.nodes import Node, walk
from ..._logic.text.syntax import expect_end, parse_binders, parse_value
from ..._logic.text.tokens import Cursor, Token, check_distinct
from ..limits import MAX_REPEATED_LINES, MAX_REPEATED_TOKENS
from .declarations import take_name


class Line(NamedTuple):
    """A statement, with the values of its indices in their place."""

    tokens: list[Token]
    indices: Indices = ()


class Parameter(NamedTuple):
    name: Token
    value: Node
    tokens: Sequence[Token]
    """Those of the value, and the end of the line."""


def take_parameter(cursor: Cursor) -> Parameter:
    """What follows `param`."""
    name = take_name(cursor, "param")
    cursor.expect("=", "write 'param n = 3'")
    start, value = cursor.position, parse_value(cursor)
    expect_end(cursor, "put each parameter on a line of its own")
    return Parameter(name, value, cursor.tokens[start:])


def evaluate(parameters: Sequence[Parameter], given: Mapping[str, int], expander: Expander) -> None:
    """Tell the expander their values. One may use others, which then follow what is given."""
    check_distinct([parameter.name for parameter in parameters])
    check_overrides([parameter.name for parameter in parameters], given, "'param' line")
    values, by_name = expander.declared.parameters, {p.name.text: p for p in parameters}
    for parameter in parameters:
        path = {parameter.name.text: parameter}
        while path:
            name, value, _ = next(reversed(path.values()))
            used = (part.token for part in walk(value) if part.kind == "name")
            missing = next((t for t in used if t.text in by_name and t.text not in values), None)
            if missing is None:
                values[name.text] = given.get(name.text, expander.number(value, "a parameter"))
                path.popitem()
            elif missing.text in path:
                raise missing.error(f"the parameter {missing} depends on itself", "give a number")
            else:
                path[missing.text] = by_name[missing.text]


def with_values(text: str, parameters: Sequence[Parameter], given: Mapping[str, int]) -> str:
    """The file with these values in place of its own, and every line where it was."""
    starts = [0, 0, *(match.end() for match in re.finditer("\n", text))]
    for name, _, tokens in reversed(parameters):
        if name.text in given:
            start, end = (starts[t.line or 0] + t.column - 1 for t in (tokens[0], tokens[-1]))
            text = (
                text[:start]
                + str(given[name.text])
                + "\n" * text.count("\n", start, end)
                + text[end:]
            )
    return text


def is_loop(tokens: Sequence[Token]) -> bool:
    return tokens[0].word == "for" and tokens[1].kind not in ("->", ":=", "[")


class Loops:
    """The values of all indices are listed first, so that too many are refused at once."""

    def __init__(self, expander: Expander) -> None:
        self._expander = expander
        self._lines, self._tokens = Budget(MAX_REPEATED_LINES), Budget(MAX_REPEATED_TOKENS)

    def lines(self, tokens: list[Token]) -> Iterator[Line]:
        cursor, binders = Cursor(tokens), []
        while is_loop([cursor.peek(), cursor.peek(1)]):
            cursor.take()
            binders += parse_binders(cursor)
        body = tokens[cursor.position :]
        if len(body) == 1:
            raise cursor.unexpected("a line to repeat", "write 'for (i: 0..n - 1) guarantee …'")
        if body[0].word in ("domain", "type", "param") and body[1].kind not in ("->", ":=", "["):
            raise body[0].error(f"a {body[0]} line cannot be repeated", "remove the 'for'")
        check_distinct([name.token for name, _ in binders])
        chosen: list[Indices] = [()]
        try:
            for name, sort in binders:
                chosen = [more for each in chosen for more in self._extended(each, name, sort)]
            self._tokens.spend(len(chosen) * len(body))
        except OutOfBudget:
            raise tokens[0].error(
                f"the 'for' lines stand for more than the limit of {MAX_REPEATED_LINES:,} lines, "
                f"or of {MAX_REPEATED_TOKENS:,} names and symbols",
                "choose smaller parameters",
            ) from None
        return (Line(_substituted(body, dict(indices)), indices) for indices in chosen)

    def _extended(self, indices: Indices, name: Node, sort: Node) -> list[Indices]:
        with used_on((), indices):
            values = self._expander.values(sort, dict(indices))
        if values is None:
            raise sort.token.error(
                f"'for' repeats a line over a range or over words, and {sort.token} is data",
                f"write 'guarantee forall ({name.token.text}: {sort.token.text}) …'",
            )
        self._lines.spend(
            max(values.stop - values.start, 1) if isinstance(values, range) else len(values)
        )
        return [(*indices, (name.token.text, value)) for value in values]


def _substituted(tokens: list[Token], values: Mapping[str, int | str]) -> list[Token]:
    return [
        known(values[t.text], t).token if t.kind == "name" and t.text in values else t
        for t in tokens
    ]
