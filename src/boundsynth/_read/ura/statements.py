"""The lines of a `.ura` file, sorted by kind. Guards wait until every name is declared."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from ..._base.errors import InputError, did_you_mean
from ..._logic.formula import Finite, Signal
from ..._logic.text.tokens import Cursor, Token, check_distinct
from ..._model.interface import MODELS, Interface, Model, Port, Variable
from ..._model.specification import FAIL
from ..limits import (
    MAX_AUTOMATON_SIGNALS,
    MAX_DEFINITIONS,
    MAX_PORTS,
    MAX_REGISTERS,
    MAX_SIGNALS,
    MAX_TRANSITIONS,
    too_many,
)
from .declarations import (
    TypeLine,
    holds_data,
    items,
    port_named,
    take_data_type,
    take_name,
    take_type,
    take_type_line,
    unknown_type,
)
from .lines import Unread, statements_in

_DECLARATIONS = ("labels", "inputs", "outputs", "registers", "forall")
_KEYWORDS = (
    *("domain", *_DECLARATIONS, "initial", "priority", "rejecting", "interleaved"),
    *("type", "model", "define", "assume", "guarantee"),
)
_ADVICE = {
    "states": "states need no declaration: remove the line",
    "accepting": "runs accept unless told otherwise: list the other states after 'rejecting'",
    "start": "did you mean 'initial'?",
    "constants": "constants need no declaration: write the number in the guard",
    "moore": "ask for a Moore machine with --moore",
    "info": "a TLSF file starts with 'INFO {'",
    **dict.fromkeys(("let", "def", "macro"), "did you mean 'define'?"),
    "enum": "write 'type Op = {idle, busy}', or give the words with the name after 'inputs'",
    **dict.fromkeys(("if", "do"), "keep a transition on one line, or break it inside parentheses"),
    **dict.fromkeys(("g", "f", "x"), "start a formula with 'assume' or 'guarantee'"),
}


@dataclass
class Statements:
    domain: Token | None = None
    declared: dict[str, list[Token]] = field(default_factory=lambda: {k: [] for k in _DECLARATIONS})
    initial: list[Token] = field(default_factory=list)
    priorities: dict[str, tuple[int, Token]] = field(default_factory=dict)
    variables: dict[str, Variable] = field(default_factory=dict)
    """The inputs and outputs, by name."""
    types: list[TypeLine] = field(default_factory=list)
    typed: dict[str, Token] = field(default_factory=dict)
    """For each name that is declared with the name of a `type` line, that name."""
    model: tuple[Model, Token] | None = None
    interleaved: bool = False
    definitions: list[list[Token]] = field(default_factory=list)
    arrows: list[list[Token] | Unread] = field(default_factory=list)
    formulas: list[list[Token]] = field(default_factory=list)
    """Each starts with `assume` or `guarantee`."""

    def names(self, *keywords: str) -> tuple[str, ...]:
        return tuple(token.text for keyword in keywords for token in self.declared[keyword])

    @property
    def interface(self) -> Interface:
        sides = (map(self.variables.__getitem__, self.names(k)) for k in ("inputs", "outputs"))
        return Interface(*map(tuple, sides))

    @property
    def chosen_model(self) -> Model:
        usual: Model = "typed" if self.data_types else "assign" if self.ports else "store"
        return self.model[0] if self.model else usual

    @property
    def data_types(self) -> list[TypeLine]:
        return [line for line in self.types if line.domain]

    @property
    def ports(self) -> list[str]:
        return [name for name, v in self.variables.items() if isinstance(v, Port)]

    @property
    def signals(self) -> list[Signal | Finite]:
        """The inputs and outputs that are not data."""
        return [v for v in self.variables.values() if not isinstance(v, Port)]


def read_statements(text: str) -> Statements:
    found = Statements()
    for tokens in statements_in(text):
        if isinstance(tokens, Unread):
            found.arrows.append(tokens)
            continue
        first, keyword = tokens[0], tokens[0].word
        if first.kind == "domain":
            if found.domain and found.domain.text != first.text:
                hint = f"keep this one or the one on line {found.domain.line}"
                raise first.error("a second domain", hint)
            found.domain = first
        elif tokens[1].kind == "->":
            found.arrows.append(tokens)
            if len(found.arrows) > MAX_TRANSITIONS:
                raise too_many(first, "transitions", MAX_TRANSITIONS)
        elif keyword in _KEYWORDS:
            rest = tokens[2:] if tokens[1].kind == ":" else tokens[1:]
            if keyword in ("assume", "guarantee"):
                found.formulas.append([first, *rest])
            elif keyword == "define":
                found.definitions.append(rest)
                if len(found.definitions) > MAX_DEFINITIONS:
                    raise too_many(first, "definitions", MAX_DEFINITIONS)
            else:
                _header(found, keyword, Cursor(rest))
        else:
            raise _unknown_statement(tokens)
    _resolve_types(found)
    _check_declarations(found)
    return found


def _resolve_types(found: Statements) -> None:
    check_distinct([line.name for line in found.types])
    lines = {line.name.text: line for line in found.types}
    names = {token.text: token for token in found.declared["inputs"] + found.declared["outputs"]}
    for name, token in found.typed.items():
        if (line := lines.get(token.text)) is None:
            raise unknown_type(token, lines)
        if name in names:
            variable = port_named(names[name]) if line.domain else Finite(name, line.values)
            found.variables[name] = variable
        elif not line.domain:
            raise holds_data(token)


def take_state(cursor: Cursor) -> Token:
    token = cursor.peek()
    if token.kind not in ("name", "quoted", "number") or token.word in ("if", "do"):
        raise cursor.unexpected("the name of a state", "a name has letters, digits and _")
    cursor.take()
    return token._replace(text=FAIL) if token.word == FAIL else token


def _header(found: Statements, keyword: str, cursor: Cursor) -> None:
    if keyword == "interleaved":
        if cursor.peek().kind != "end":
            raise cursor.unexpected("nothing after 'interleaved'", "put it on a line of its own")
        found.interleaved = True
    elif keyword == "model":
        _set_model(found, cursor)
    elif keyword == "type":
        found.types.append(take_type_line(cursor))
        if len(found.types) > MAX_DEFINITIONS:
            raise too_many(found.types[-1].name, "types", MAX_DEFINITIONS)
    elif keyword in _DECLARATIONS:
        for _ in items(cursor):
            found.declared[keyword].append(name := take_name(cursor, keyword))
            if keyword in ("inputs", "outputs"):
                given = take_type(cursor, name)
                if isinstance(given, Token):
                    found.typed[name.text], given = given, Signal(name.text)
                found.variables[name.text] = given
            elif keyword != "labels" and (data_type := take_data_type(cursor)):
                found.typed[name.text] = data_type
        if len(found.declared[keyword]) > MAX_SIGNALS + MAX_PORTS and keyword != "labels":
            _check_counts(found)  # Without reading the rest of a long file.
    else:
        priority = _take_priority(cursor) if keyword == "priority" else 1
        states = [take_state(cursor) for _ in items(cursor)]
        if not states and keyword != "rejecting":
            raise cursor.unexpected("the name of a state", f"list the states after '{keyword}'")
        if keyword == "initial":
            found.initial += states
        else:
            for state in states:
                _set_priority(found, state, priority)


def _set_model(found: Statements, cursor: Cursor) -> None:
    token = cursor.peek()
    model = next((model for model in MODELS if model == token.word), None)
    if model is None:
        hint = did_you_mean(token.text, MODELS) or "write 'model assign', for instance"
        raise cursor.unexpected("'store', 'assign' or 'typed'", hint)
    cursor.take()
    if cursor.peek().kind != "end":
        raise cursor.unexpected("nothing after the model", "put it on a line of its own")
    if found.model and found.model[0] != model:
        raise token.error("a second model", f"keep this one or that on line {found.model[1].line}")
    found.model = model, token


def _take_priority(cursor: Cursor) -> int:
    if cursor.peek().kind != "number" or not re.fullmatch("[0-9]{1,9}", cursor.peek().text):
        raise cursor.unexpected("a whole number from 0 to 999999999", "write 'priority 2 q'")
    priority = int(cursor.take().text)
    cursor.skip(":")
    return priority


def _set_priority(found: Statements, state: Token, priority: int) -> None:
    if state.text == FAIL and priority % 2 == 0:
        raise state.error("'fail' is built in, and always rejects", "choose another name")
    earlier, place = found.priorities.setdefault(state.text, (priority, state))
    if earlier != priority:
        raise state.error(
            f"the state {state} already has priority {earlier}, from line {place.line}",
            "give each state one priority; 'rejecting' is priority 1",
        )


def _check_counts(found: Statements) -> None:
    declared = found.declared
    bits = ports = 0
    most = (
        MAX_AUTOMATON_SIGNALS if found.arrows or found.domain or found.data_types else MAX_SIGNALS
    )
    for token in declared["inputs"] + declared["outputs"]:
        variable = found.variables[token.text]
        ports += isinstance(variable, Port)
        if not isinstance(variable, Port):
            bits += max(len(variable.bits), 1) if isinstance(variable, Finite) else 1
        if bits > most:
            typed = any(isinstance(v, Finite) for v in found.variables.values())
            raise too_many(token, "signals" + typed * " and bits of words and ranges", most)
        if ports > MAX_PORTS:
            raise too_many(token, "ports", MAX_PORTS)
    registers = declared["registers"] + declared["forall"]
    if len(registers) > MAX_REGISTERS:
        raise too_many(registers[MAX_REGISTERS], "registers", MAX_REGISTERS)


def _check_declarations(found: Statements) -> None:
    _check_counts(found)
    declared = found.declared
    variables = declared["inputs"] + declared["outputs"]
    check_distinct(variables + declared["registers"] + declared["forall"])
    check_distinct(declared["labels"])
    finite = found.interface.finite
    types = {v.name: set(v.values) for v in finite if not isinstance(v.values, range)}
    for token in variables:
        words = types.get(token.text, set())
        if token.text in words and list(types.values()).count(words) > 1:
            cause = f"{token} is both a variable and a word of its type, so comparing is ambiguous"
            raise token.error(cause, "rename the variable")
        if found.interleaved and isinstance(found.variables[token.text], Port):
            cause = "an interleaved file reads one value a step, so it has no ports"
            raise token.error(cause, "remove the line 'interleaved', and write whole rounds")


def _unknown_statement(tokens: list[Token]) -> InputError:
    first, second = tokens[:2]
    if first.text == "/" or first.text == "%" or first.kind == second.kind == "-":
        return first.error(f"unexpected {first}", "comments start with #")
    if first.kind in ("&", "|", "->", "<->"):
        hint = "to go on over several lines, put the whole condition in parentheses"
        return first.error(f"a line cannot start with {first}", hint)
    form = "a transition is 'p -> q if GUARD do r := in'"
    if first.kind not in ("name", "quoted", "number"):
        return first.error(f"expected a keyword or a state, found {first}", form)
    meant = _ADVICE.get(first.word) or did_you_mean(first.text, _KEYWORDS)
    if second.kind in ("-", ">", "=", "<->") or (not meant and any(t.kind == "->" for t in tokens)):
        cause = f"expected '->' after the state {first}, found {second}"
        return second.error(cause, f"{form}; a name with spaces or hyphens goes in double quotes")
    keywords = f"a line starts with a transition or with {', '.join(_KEYWORDS)}"
    return first.error(f"unknown keyword {first}", meant or keywords)
