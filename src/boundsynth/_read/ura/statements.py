"""The lines of a `.ura` file, sorted by kind. Guards wait until every name is declared."""

from __future__ import annotations

import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ..._base.errors import InputError, did_you_mean
from ..._logic.formula import Finite, Signal
from ..._logic.text.arithmetic import element
from ..._logic.text.definitions import used_on
from ..._logic.text.expansion import Expander
from ..._logic.text.nodes import KNOWN, WORD, Node
from ..._logic.text.syntax import parse_indices, parse_value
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
    MAX_VARIABLE_RANGE,
    too_many,
)
from .declarations import (
    TypeLine,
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
from .lines import Unread, statements_in
from .loops import Line, Loops, Parameter, evaluate, is_loop, take_parameter

_DECLARATIONS = ("labels", "inputs", "outputs", "registers", "forall", "var")
_KEYWORDS = (
    *("domain", *_DECLARATIONS, "initial", "priority", "rejecting", "interleaved"),
    *("type", "model", "define", "assume", "guarantee", "param", "for"),
)
_ADVICE = {
    "states": "states need no declaration: remove the line",
    "accepting": "runs accept unless told otherwise: list the other states after 'rejecting'",
    **dict.fromkeys(("parameter", "const", "constant"), "did you mean 'param'?"),
    **dict.fromkeys(("variable", "variables", "vars"), "did you mean 'var'?"),
    "start": "did you mean 'initial'?",
    "constants": "constants need no declaration: write the number in the guard",
    "realizable": "this is a printed transducer: give it second, as in verify SPEC TRANSDUCER",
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
    """The inputs, the outputs and those of `var` lines, by name."""
    first_values: dict[str, Node] = field(default_factory=dict)
    parameters: list[Parameter] = field(default_factory=list)
    others: list[Token] = field(default_factory=list)
    """The names of arrays, and those of `forall` lines that are not data."""
    numbers: Expander = field(default_factory=lambda: Expander({}))
    """It knows the parameters, arrays and types so far."""
    types: list[TypeLine] = field(default_factory=list)
    typed: dict[str, Token] = field(default_factory=dict)
    """For each name that is declared with the name of a `type` line, that name."""
    model: tuple[Model, Token] | None = None
    interleaved: bool = False
    repeats: bool = False
    """Whether it has a `for`, which may stand for no line at all."""
    updates: list[Line] = field(default_factory=list)
    definitions: list[Line] = field(default_factory=list)
    arrows: list[Line | Unread] = field(default_factory=list)
    formulas: list[Line] = field(default_factory=list)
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
        held = set(self.data_variables)
        return [n for n, v in self.variables.items() if isinstance(v, Port) and n not in held]

    @property
    def data_variables(self) -> list[str]:
        return [name for name in self.names("var") if isinstance(self.variables[name], Port)]

    @property
    def given_names(self) -> list[Token]:
        """All that a formula may mention, but labels and definitions."""
        declared = (
            t for keyword, tokens in self.declared.items() if keyword != "labels" for t in tokens
        )
        return [*declared, *self.others, *(parameter.name for parameter in self.parameters)]

    @property
    def signals(self) -> list[Signal | Finite]:
        """The inputs, outputs and variables that are not data."""
        return [v for v in self.variables.values() if not isinstance(v, Port)]


def read_statements(text: str, parameters: Mapping[str, int] | None = None) -> Statements:
    """Lines are sorted as they come, until one needs a parameter or a type from later on."""
    found = Statements()
    waiting: list[list[Token] | Unread] = []
    for tokens in statements_in(text):
        if not isinstance(tokens, Unread) and _keyword(tokens) == "param":
            found.parameters.append(take_parameter(_after_keyword(tokens)))
            if len(found.parameters) > MAX_DEFINITIONS:
                raise too_many(tokens[0], "parameters", MAX_DEFINITIONS)
        elif waiting or (not isinstance(tokens, Unread) and _computes(tokens)):
            waiting.append(tokens)
        else:
            _sort(found, tokens if isinstance(tokens, Unread) else Line(tokens))
    evaluate(found.parameters, parameters or {}, found.numbers)
    loops = Loops(found.numbers)
    for tokens in sorted(waiting, key=lambda t: isinstance(t, Unread) or _keyword(t) != "type"):
        if isinstance(tokens, Unread):
            _sort(found, tokens)
            continue
        found.repeats |= is_loop(tokens)
        for line in loops.lines(tokens) if is_loop(tokens) else [Line(tokens)]:
            with used_on((), line.indices):
                _sort(found, line)
    _resolve_types(found)
    _check_declarations(found)
    return found


def _after_name(tokens: Sequence[Token]) -> str:
    """The kind of the token after the first one and its indices."""
    depth = 0
    for token in itertools.islice(tokens, 1, None):
        if not depth and token.kind != "[":
            return token.kind
        depth += (token.kind == "[") - (token.kind == "]")
    return "end"


def _keyword(tokens: Sequence[Token]) -> str:
    """A state or a variable may be called as a keyword is."""
    return (
        "" if tokens[0].kind == "domain" or _after_name(tokens) in ("->", ":=") else tokens[0].word
    )


def _after_keyword(tokens: Sequence[Token]) -> Cursor:
    return Cursor(tokens[2:] if tokens[1].kind == ":" else tokens[1:])


def _computes(tokens: Sequence[Token]) -> bool:
    keyword = _keyword(tokens)
    if keyword not in _KEYWORDS or keyword in ("assume", "guarantee", "define"):
        return False
    return keyword == "for" or any(
        token.kind in ("[", "(", "+", "*")
        or (token.kind == "name" and after.kind in ("..", "-"))
        or (
            after.kind == "name"
            and (token.kind in ("..", "-") or token.word in ("bits", "priority"))
        )
        for token, after in itertools.pairwise(tokens)
    )


def _sort(found: Statements, line: Line | Unread) -> None:
    if isinstance(line, Unread):
        found.arrows.append(line)
        return
    tokens = line.tokens
    first, keyword = tokens[0], _keyword(tokens)
    if first.kind == "domain":
        if found.domain and found.domain.text != first.text:
            hint = f"keep this one or the one on line {found.domain.line}"
            raise first.error("a second domain", hint)
        found.domain = first
    elif _after_name(tokens) == "->":
        found.arrows.append(line)
        if len(found.arrows) > MAX_TRANSITIONS:
            raise too_many(first, "transitions", MAX_TRANSITIONS)
    elif _after_name(tokens) == ":=" and first.kind in ("name", "quoted"):
        found.updates.append(line)
    elif keyword in ("assume", "guarantee"):
        found.formulas.append(Line([first, *_after_keyword(tokens).tokens], line.indices))
    elif keyword == "define":
        found.definitions.append(Line(list(_after_keyword(tokens).tokens), line.indices))
        if len(found.definitions) > MAX_DEFINITIONS:
            raise too_many(first, "definitions", MAX_DEFINITIONS)
    elif keyword in _KEYWORDS:
        _header(found, keyword, _after_keyword(tokens))
    else:
        raise _unknown_statement(tokens)


def _resolve_types(found: Statements) -> None:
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
        _check_counts(found)  # Without reading the rest of a long file.


def _header(found: Statements, keyword: str, cursor: Cursor) -> None:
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
    elif keyword in _DECLARATIONS:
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


def _check_declarations(found: Statements) -> None:
    _check_counts(found)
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
    if second.kind == "=" and not any(token.kind == "->" or token.kind == ">" for token in tokens):
        hint = (
            "a variable is updated with ':=', a name is given with 'define' or 'param', and " + form
        )
        return second.error(f"expected ':=' or '->' after {first}, found {second}", hint)
    if second.kind in ("-", ">", "=", "<->") or (not meant and any(t.kind == "->" for t in tokens)):
        cause = f"expected '->' after the state {first}, found {second}"
        return second.error(cause, f"{form}; a name with spaces or hyphens goes in double quotes")
    keywords = f"a line starts with a transition or with {', '.join(_KEYWORDS)}"
    return first.error(f"unknown keyword {first}", meant or keywords)
