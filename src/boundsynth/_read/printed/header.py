"""All of a printed transducer but its rules and definitions."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ..._base.errors import InputError, did_you_mean
from ..._base.names import check_writable
from ..._logic.formula import IN, OUT, Finite, Signal
from ..._logic.text.comparisons import whole_number
from ..._logic.text.tokens import RESERVED, Cursor, Token, check_distinct, narrow, scan
from ..._model.datatypes import DATA, MAX_BITS, DataType, joint_domain
from ..._model.interface import MODELS, Interface, Model, Port, Variable
from ..._model.transducer import Transducer
from ..._stored.declarations import MOST_VALUES
from ...domains import Domain
from ...domains._registry import domain_named, with_labels
from .domains import read_domain, without_comment
from .lines import Statement

_BITS = re.compile(r'(.*?)\s+bits\b\s*([^\s"]*)', re.IGNORECASE)
_TYPES = (
    "the types are data, words as in {idle, busy}, ranges as in 0..5, and those of 'type' lines"
)


def take_name(cursor: Cursor, what: str) -> Token:
    token = cursor.peek()
    if token.kind not in ("name", "quoted", "number") or not token.text:
        raise cursor.unexpected(what, "a name has letters, digits and _; put any other in quotes")
    return cursor.take()


def _items(cursor: Cursor, until: str = "end") -> Iterator[None]:
    """Stops at each item of a list that spaces or commas separate, for the caller to take."""
    while cursor.peek().kind != until:
        if not cursor.skip(","):
            yield None


class Header:
    def __init__(
        self, statements: Sequence[Statement], directory: Path, custom: Mapping[str, Domain] | None
    ) -> None:
        self._directory, self._custom = directory, custom
        self._once: dict[str, Token] = {}
        self._types: dict[str, DataType] = {}
        self._finite: dict[str, tuple[str, ...] | range] = {}
        self._sides: dict[str, list[Variable]] = {"inputs": [], "outputs": [], "registers": []}
        self._names: list[Token] = []
        self._labels: list[Token] = []
        self._type_of: dict[str, str] = {}
        # A type may be used above the line that declares it.
        for statement in sorted(statements, key=lambda s: s.keyword not in ("domain", "type")):
            with statement.blamed():
                self._read(statement)
        check_distinct(self._names)
        check_distinct(self._labels)

    @property
    def names_data(self) -> bool:
        return bool(self._types)

    def shell(self, states: Sequence[str], first_rule: Token) -> Transducer:
        """A transducer without transitions."""
        if "initial" not in self._once:
            raise first_rule.error("there is no initial state", f"add: initial {first_rule.text}")
        if (initial := self._once["initial"]).text not in states:
            hint = did_you_mean(initial.text, states) or "add its rules"
            raise initial.error(f"no rule leaves the initial state {initial}", hint)
        interface = Interface(*(tuple(self._sides[side]) for side in ("inputs", "outputs")))
        registers = tuple(register.name for register in self._sides["registers"])
        types, model = self._data_types(interface), self._model(interface)
        domain = joint_domain(types) if types else domain_named("eq")
        if [*self._types] == [DATA] and model != "typed" and not types[0].bits:
            types = ()
        shape = registers, tuple(states), initial.text
        return Transducer(domain, interface, *shape, (), model, types)

    def _model(self, interface: Interface) -> Model:
        if token := self._once.get("model"):
            if token.word == "store" and len(self._types) > 1:
                raise token.error("the model store has one data type", "write 'model typed'")
            return next(model for model in MODELS if model == token.word)
        if self._types.keys() - {DATA}:
            return "typed"
        return "assign" if interface.declares_ports else "store"

    def _data_types(self, interface: Interface) -> tuple[DataType, ...]:
        types = dict(self._types)
        if self._labels:
            self._need_domain(self._labels[0])
            try:
                labelled = with_labels(types[DATA].domain, [token.text for token in self._labels])
            except InputError as error:
                raise self._labels[0].error(error.cause, error.hint) from None
            types[DATA] = replace(types[DATA], domain=labelled)
        for port in (IN, OUT):
            if interface.declares_ports and (token := self._once.get(port)):
                raise token.error(f"there is no {token} where ports are declared", "remove it")
            if types and not interface.declares_ports:
                self._type_of.setdefault(port, next(iter(types)))
        for token in self._names:
            own = types.get(self._type_of.get(token.text, ""))
            if own and token.text in own.domain.constants:
                raise token.error(f"{token} is a constant of {own.domain.name}", "rename it")
        return tuple(
            replace(each, members=tuple(n for n, own in self._type_of.items() if own == name))
            for name, each in types.items()
        )

    def _need_domain(self, user: Token) -> None:
        if DATA not in self._types:
            hint = "add a line such as 'domain eq' or 'domain N'"
            if self._types:
                hint = f"give it a type, as in '{user.text}: {next(iter(self._types))}', or {hint}"
            raise user.error(f"{user} is used as data, but the file names no domain", hint)

    def _read(self, statement: Statement) -> None:
        keyword = statement.keyword
        if not statement.tokens:
            self._data_type(statement)
            return
        cursor = statement.cursor()
        start = cursor.take()
        cursor.skip(":")
        if keyword in self._sides:
            for _ in _items(cursor):
                self._declare(keyword, cursor)
        elif keyword == "labels":
            self._labels += (take_name(cursor, "a label") for _ in _items(cursor))
        elif keyword == "type":
            name = self._type_name(take_name(cursor, "the name of a type"))
            cursor.expect("=", "write 'type Key = eq' or 'type Op = {idle, busy}'")
            self._finite[name] = _values(cursor)
        elif keyword in ("model", "initial"):
            self._only(keyword, start)
            self._once[keyword] = token = take_name(cursor, f"a name after '{keyword}'")
            if keyword == "model" and token.word not in MODELS:
                hint = did_you_mean(token.text, MODELS) or f"the models are {', '.join(MODELS)}"
                raise token.error(f"unknown model {token}", hint)
        if cursor.peek().kind != "end":
            hint = "a transducer has one initial state" if keyword == "initial" else "remove it"
            raise cursor.peek().error(f"unexpected {cursor.peek()}", hint)

    def _only(self, keyword: str, token: Token) -> None:
        if earlier := self._once.get(keyword):
            hint = f"keep this one or that on line {earlier.line}"
            raise token.error(f"there is a second '{keyword}'", hint)
        self._once[keyword] = token

    def _type_name(self, name: Token) -> str:
        if name.text in (*self._types, *self._finite):
            raise name.error(f"{name} is a type already", "choose another name")
        return name.text

    def _data_type(self, statement: Statement) -> None:
        """What follows `domain` or `type NAME =` is no tokens: it may be `N^2` or a path."""
        text, number, name = statement.text, statement.number, DATA
        head = [*itertools.islice(scan(narrow(text), text, 0, number, True), 1)]
        if statement.keyword == "domain":
            self._only("domain", head[0][0])
        else:
            head = [*itertools.islice(scan(narrow(text), text, 0, number, True), 3)]
            cursor = Cursor(
                [*(token for token, _ in head[1:]), Token("end", "", number, len(text))]
            )
            name = self._type_name(take_name(cursor, "the name of a type"))
            cursor.expect("=", "write 'type Key = eq' or 'type Op = {idle, busy}'")
        rest = text[head[-1][1] :].lstrip().removeprefix(":").lstrip()
        start, written, bits = len(text) - len(rest), without_comment(rest), None
        if statement.keyword == "type" and re.match(r"[-−\s0-9]+\.\.", written):
            statement.tokens = [token for token, _ in scan(narrow(text), text, 0, number, True)]
            self._read(statement)
            return
        if wide := _BITS.fullmatch(written):
            written, bits = wide[1], int(wide[2]) if re.fullmatch("[0-9]{1,9}", wide[2]) else 0
            if not 1 <= bits <= MAX_BITS:
                cause = f"expected a width from 1 to {MAX_BITS:,}"
                raise InputError(cause, "write 'bits 32'", None, number, start + wide.start(2) + 1)
        try:
            check_writable(written)
            domain = read_domain(written, statement.block, self._directory, self._custom)
        except InputError as error:
            if error.line is not None:
                raise
            raise InputError(error.cause, error.hint, None, number, start + 1) from None
        self._types[name] = DataType(name, domain, bits=bits, declared=True)

    def _declare(self, side: str, cursor: Cursor) -> None:
        name = take_name(cursor, f"a name after '{side}'")
        implied = name.word == {"inputs": IN, "outputs": OUT}.get(side)
        if name.word in RESERVED and not (implied and cursor.peek().kind == ":"):
            hint = "in and out need no declaration" if implied else "put it in double quotes"
            raise name.error(f"{name} is a keyword", hint)
        kind = self._kind(cursor) if cursor.skip(":") else DATA if side == "registers" else None
        if not isinstance(kind, str) and (side == "registers" or implied):
            raise name.error(f"{name} holds data", "keep a word or a number in the states")
        if kind == DATA:
            self._need_domain(name)
        if isinstance(kind, str):
            self._type_of[name.word if implied else name.text] = kind
        if implied:
            self._only(name.word, name)
            return
        if isinstance(kind, str) and name.text in (IN, OUT):
            raise name.error(f"a port or a register cannot be called {name}", "rename it")
        self._names.append(name)
        if kind is None:
            self._sides[side].append(Signal(name.text))
        else:
            variable = Port(name.text) if isinstance(kind, str) else Finite(name.text, kind)
            self._sides[side].append(variable)

    def _kind(self, cursor: Cursor) -> str | tuple[str, ...] | range | None:
        """The name of a data type, the values of a word or range, or None for a signal."""
        if cursor.peek().kind in ("{", "number", "-"):
            return _values(cursor)
        token = take_name(cursor, "a type")
        if token.text in self._types or token.text in self._finite:
            return self._finite.get(token.text, token.text)
        if token.word not in (DATA, "bool", "boolean"):
            hint = did_you_mean(token.text, [DATA, *self._types, *self._finite]) or _TYPES
            raise token.error(f"unknown type {token}", hint)
        return DATA if token.word == DATA else None


def _values(cursor: Cursor) -> tuple[str, ...] | range:
    start = cursor.peek()
    values: tuple[str, ...] | range
    if cursor.skip("{"):
        words = [take_name(cursor, "a word or '}'") for _ in _items(cursor, "}")]
        cursor.take()
        check_distinct(words)
        values = tuple(word.text for word in words)
    else:
        low = take_number(cursor)
        cursor.expect("..", "write a range as 0..5")
        values = range(low, take_number(cursor) + 1)
    if not values:
        raise start.error("this type is empty", "it needs at least one value")
    if values[MOST_VALUES:]:
        raise start.error(f"this type has more values than the limit of {MOST_VALUES:,}", None)
    return values


def take_number(cursor: Cursor) -> int:
    sign = -1 if cursor.skip("-") else 1
    if cursor.peek().kind != "number":
        raise cursor.unexpected("a whole number")
    return sign * whole_number(cursor.take())
