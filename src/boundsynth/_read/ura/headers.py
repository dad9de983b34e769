"""The lines of a `.ura` file that declare names, states and settings."""

from __future__ import annotations

import re
from dataclasses import replace

from ..._base.errors import did_you_mean
from ..._logic.formula import Finite, Signal
from ..._logic.text.arithmetic import element
from ..._logic.text.expansion import Expander
from ..._logic.text.nodes import KNOWN, WORD
from ..._logic.text.syntax import parse_indices, parse_value
from ..._logic.text.tokens import Cursor, Token, check_distinct
from ..._model.interface import MODELS, Port, Variable
from ..._model.specification import FAIL
from ..limits import (
    MAX_AUTOMATON_SIGNALS,
    MAX_DEFINITIONS,
    MAX_PORTS,
    MAX_REGISTERS,
    MAX_SIGNALS,
    MAX_VARIABLE_RANGE,
    too_many,
)
from .declarations import (
    holds_data,
    items,
    port_named,
    starts_number,
    starts_values,
    take_data_type,
    take_elements,
    take_name,
    take_type,
    take_type_line,
    unknown_type,
)
from .statements import DECLARATIONS, Statements


def resolve_types(found: Statements) -> None:
    check_distinct([line.name for line in found.types])
    lines = {line.name.text: line for line in found.types}
    names = {token.text: token for token in found.given_names if token.text in found.variables}
    for name, token in found.typed.items():
        if (line := lines.get(token.text)) is None:
            raise unknown_type(token, lines)
        if name in names and not line.domain and not line.values:
            raise token.error(f"the range {token} is empty", "check the parameters")
        if name in names:
            variable = port_named(names[name]) if line.domain else Finite(name, line.values)
            found.variables[name] = variable
        elif not line.domain and name in found.names("forall"):
            found.numbers.declared.open[name] = line.values
        elif not line.domain:
            raise holds_data(token)
    forall, finite = found.declared["forall"], found.numbers.declared.open
    found.others += (token for token in forall if token.text in finite)
    forall[:] = (token for token in forall if token.text not in finite)
    found.typed = {name: token for name, token in found.typed.items() if name not in finite}


def take_state(cursor: Cursor, numbers: Expander) -> Token:
    token = cursor.peek()
    if token.kind not in ("name", "quoted", "number", KNOWN, WORD) or token.word in ("if", "do"):
        raise cursor.unexpected("the name of a state", "a name has letters, digits and _")
    cursor.take()
    if cursor.peek().kind == "[":
        indices = (numbers.number(index, "an index") for index in parse_indices(cursor))
        return token._replace(text=element(token.text, indices))
    return token._replace(text=FAIL) if token.word == FAIL else token


def _declare(found: Statements, keyword: str, cursor: Cursor) -> None:
    """One name or array, with its type."""
    name, numbers = take_name(cursor, keyword), found.numbers
    names = [name] if keyword == "labels" else take_elements(cursor, name, numbers, MAX_SIGNALS)
    found.declared[keyword] += names
    found.others += [name] * (names != [name])
    given: Variable | Token | None = None
    if keyword in ("inputs", "outputs", "var"):
        given = take_type(cursor, name, numbers)
    elif keyword == "forall" and starts_values(cursor):
        given = take_type(cursor, name, numbers)
        assert isinstance(given, Finite)
        numbers.declared.open.update((token.text, given.values) for token in names)
    elif keyword != "labels":
        given = take_data_type(cursor)
    first = parse_value(cursor) if keyword == "var" and cursor.skip("=") else None
    for text in (token.text for token in names):
        if isinstance(given, Token):
            found.typed[text] = given
        if keyword in ("inputs", "outputs", "var") and given is not None:
            found.variables[text] = (
                Signal(text) if isinstance(given, Token) else replace(given, name=text)
            )
        if first:
            found.first_values[text] = first
    if len(found.declared[keyword]) > MAX_SIGNALS + MAX_PORTS and keyword != "labels":
        check_counts(found)  # Without reading the rest of a long file.


def read_header(found: Statements, keyword: str, cursor: Cursor) -> None:
    if keyword == "interleaved":
        if cursor.peek().kind != "end":
            raise cursor.unexpected("nothing after 'interleaved'", "put it on a line of its own")
        found.interleaved = True
    elif keyword == "model":
        _set_model(found, cursor)
    elif keyword == "type":
        found.types.append(line := take_type_line(cursor, found.numbers))
        found.numbers.declared.types[line.name.text] = None if line.domain else line.values
        if len(found.types) > MAX_DEFINITIONS:
            raise too_many(found.types[-1].name, "types", MAX_DEFINITIONS)
    elif keyword in DECLARATIONS:
        for _ in items(cursor):
            _declare(found, keyword, cursor)
    else:
        priority = _take_priority(cursor, found.numbers) if keyword == "priority" else 1
        states = [take_state(cursor, found.numbers) for _ in items(cursor)]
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


def _take_priority(cursor: Cursor, numbers: Expander) -> int:
    wrong = cursor.unexpected("a whole number from 0 to 999999999", "write 'priority 2 q'")
    plain = cursor.peek().kind == "number"
    if not starts_number(cursor, numbers) or (
        plain and not re.fullmatch("[0-9]{1,9}", cursor.peek().text)
    ):
        raise wrong
    if not 0 <= (priority := numbers.number(parse_value(cursor), "a priority")) < 10**9:
        raise wrong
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


def check_counts(found: Statements) -> None:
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
    if len(declared["var"]) > MAX_AUTOMATON_SIGNALS:
        raise too_many(declared["var"][MAX_AUTOMATON_SIGNALS], "variables", MAX_AUTOMATON_SIGNALS)
    registers = declared["registers"] + declared["forall"]
    for token in declared["var"]:
        variable = found.variables[token.text]
        registers += [token] * isinstance(variable, Port)
        if isinstance(variable, Finite) and len(variable.values) > MAX_VARIABLE_RANGE:
            raise too_many(token, "values of a variable", MAX_VARIABLE_RANGE)
    if len(registers) > MAX_REGISTERS:
        raise too_many(registers[MAX_REGISTERS], "registers", MAX_REGISTERS)


def check_declarations(found: Statements) -> None:
    check_counts(found)
    declared = found.declared
    variables = declared["inputs"] + declared["outputs"] + declared["var"]
    check_distinct(found.given_names)
    check_distinct(declared["labels"])
    finite = [variable for variable in found.signals if isinstance(variable, Finite)]
    types = {v.name: set(v.values) for v in finite if not isinstance(v.values, range)}
    for token in variables:
        words = types.get(token.text, set())
        if token.text in words and list(types.values()).count(words) > 1:
            cause = f"{token} is both a variable and a word of its type, so comparing is ambiguous"
            raise token.error(cause, "rename the variable")
        if found.interleaved and token.text in found.ports:
            cause = "an interleaved file reads one value a step, so it has no ports"
            raise token.error(cause, "remove the line 'interleaved', and write whole rounds")
