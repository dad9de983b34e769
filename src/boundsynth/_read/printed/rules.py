"""One rule of a printed transducer."""

from __future__ import annotations

from collections.abc import Collection, Container
from typing import NamedTuple

from ..._base.errors import InputError, did_you_mean
from ..._logic.formula import IN, OUT, TRUE, ZERO, Constant, Finite, Formula, Signal, Term
from ..._logic.text.printing import format_term
from ..._logic.text.tokens import Cursor, Token
from ..._model.transducer import Choice, Given, Keyword, Rule, Transducer
from ..._stored.guards import GuardReader
from . import ACTIONS
from .header import take_name, take_number
from .lines import Statement

_OPERATORS = ("and", "or", "xor")
_OPERANDS = ("name", "quoted", "number", "true", "false", ")")


class Written(NamedTuple):
    keyword: Keyword
    rule: Rule
    """With the guard that follows the keyword."""
    place: Token
    """Of the keyword."""


class RuleReader:
    """`shell` has the declarations. `data` says that they name a domain."""

    def __init__(self, shell: Transducer, data: bool) -> None:
        self._shell, self._data, self._guards = shell, data, GuardReader(shell)
        self._signals = [v.name for v in shell.interface.outputs if isinstance(v, Signal)]
        self._text, self._cursor = "", Cursor([])
        self._gets: dict[str, list[tuple[Formula, Given]]] = {}
        self._set: dict[str, Formula | None] = {}

    def define(self, statement: Statement) -> None:
        self._text, self._cursor = statement.text, statement.cursor()
        self._cursor.take()
        name = take_name(self._cursor, "a name after 'define'")
        if self._guards.knows(name.text):
            raise name.error(f"the name {name} is already in use", "rename the definition")
        self._cursor.expect("=", "write 'define full = a & b'")
        self._guards.define(name.text, self._condition(()))

    def rule(self, statement: Statement) -> Written:
        self._text, self._cursor = statement.text, (cursor := statement.cursor())
        self._gets, self._set = {}, {}
        source = take_name(cursor, "the name of a state")
        cursor.take()
        if cursor.peek().word == "if":
            raise cursor.unexpected("the name of a state", "write 'p -> q if GUARD'")
        target = take_name(cursor, "the name of a state")
        if target.text not in self._shell._leaving:
            hint = did_you_mean(target.text, self._shell.states) or "add its rules"
            raise target.error(f"no rule leaves the state {target}", hint)
        place = cursor.peek() if cursor.peek().word in ("if", "else") else source
        otherwise, tests = self._skip("else"), self._skip("if")
        guard = self._condition(ACTIONS) if tests else TRUE
        while cursor.peek().kind != "end":
            self._action()
        keyword: Keyword = ("else if" if tests else "else") if otherwise else "if"
        return Written(keyword, self._assembled(source, guard, target), place)

    def _skip(self, word: str) -> bool:
        found = self._cursor.peek().word == word
        self._cursor.position += found
        return found

    def _condition(self, ends: Container[str]) -> Formula:
        """Up to a word of `ends` or a comma. Such a word is a name where an operand is due."""
        cursor, depth, complete = self._cursor, 0, False
        start = cursor.peek()
        while (token := cursor.peek()).kind != "end":
            word = token.word
            if not depth and (word == "do" or (complete and (word in ends or token.kind == ","))):
                break
            depth += (token.kind == "(") - (token.kind == ")")
            joins = word == "not" or (complete and word in _OPERATORS)
            complete = token.kind in _OPERANDS and not joins
            cursor.take()
        written = self._text[start.column - 1 : token.column - 1]
        return self._guards.read(written.rstrip(), start.column - 1)

    def _action(self) -> None:
        cursor, stores = self._cursor, self._shell.model == "store"
        if (keyword := cursor.peek()).word not in ACTIONS:
            hint = did_you_mean(keyword.text, (*ACTIONS, "if", "else"))
            order = "the guard comes first, and then store, output, set and do"
            raise cursor.unexpected("an action", order if keyword.word == "if" else hint or order)
        if keyword.word == ("do" if stores else "store"):
            hint = "write 'store r', or add 'model assign'" if stores else "write 'do r := x'"
            raise keyword.error(f"the model {self._shell.model} has no {keyword}", hint)
        cursor.take()
        item = {"output": self._output, "set": self._signal}.get(keyword.word, self._update)
        item(True)
        while cursor.peek().kind != "end":
            if not (comma := cursor.skip(",")) and cursor.peek().word in (*ACTIONS, "if", "else"):
                break
            if not (comma and cursor.peek().word in ACTIONS and self._starts_action()):
                item(comma)

    def _starts_action(self) -> bool:
        """After a comma, a word such as `set` may also be the name of an output or a register."""
        name = self._cursor.peek().text
        return name not in self._shell.outputs and name not in self._shell.registers

    def _named(self, what: str, known: Collection[str]) -> Token:
        token = take_name(self._cursor, f"the name of {what}")
        token = token._replace(text=token.word) if token.word in (IN, OUT) else token
        if token.text not in known:
            listed = f"there are {', '.join(known)}" if known else "the transducer declares none"
            if token.text in self._shell.outputs:
                form = "set {}" if token.text in self._signals else "output {} = …"
                listed = f"write '{form.format(token.text)}'"
            meant = did_you_mean(token.text, (*known, *ACTIONS))
            hint = listed if token.text in self._shell.outputs else meant or listed
            raise token.error(f"{token} is not {what}", hint)
        return token

    def _signal(self, alone: bool) -> None:
        name = self._named("an output signal", self._signals)
        if name.text in self._set:
            raise name.error(f"{name} is set twice in this rule", "remove one of them")
        if self._cursor.peek().word == "if" and not alone:
            cause = "it is not clear which signals this condition is for"
            raise self._cursor.peek().error(cause, f"write 'set {name.text} if …' on its own")
        self._set[name.text] = self._condition(ACTIONS) if self._skip("if") else None

    def _update(self, _: bool) -> None:
        shell, cursor = self._shell, self._cursor
        name = self._named("a register", shell.registers)
        plain = shell.model == "store" and not shell.interface.declares_ports
        if plain and cursor.peek().kind not in (":=", "="):
            self._give(name, [(TRUE, IN)])
            return
        cursor.expect(":=", f"write '{name.text} := {(*shell.input_ports, 0)[0]}'")
        self._give(name, self._options(name.text))

    def _output(self, _: bool) -> None:
        shell, cursor = self._shell, self._cursor
        ports = shell.output_ports if self._data else ()
        named = cursor.peek(1).kind in ("=", ":=") or cursor.peek().text in shell.outputs
        if ports and not shell.interface.declares_ports and not named:
            name = cursor.peek()._replace(text=OUT)
        else:
            name = self._named("an output with a value", (*ports, *shell._finite_outputs))
            cursor.expect("=", f"write 'output {name.text} = …'")
        self._give(name, self._options(name.text))

    def _give(self, name: Token, options: list[tuple[Formula, Given]]) -> None:
        if name.text in self._gets:
            raise name.error(f"{name} is given two values in this rule", "remove one of them")
        self._gets[name.text] = options

    def _options(self, taker: str) -> list[tuple[Formula, Given]]:
        options, form = [], "write 'if CONDITION then A else B'"
        while self._skip("if"):
            when = self._condition(("then", "else"))
            if not self._skip("then"):
                raise self._cursor.unexpected("'then'", form)
            options.append((when, self._value(taker)))
            if not self._skip("else"):
                raise self._cursor.unexpected("'else'", form)
        return [*options, (TRUE, self._value(taker))]

    def _value(self, taker: str) -> Given:
        shell, start = self._shell, self._cursor.peek()
        if finite := shell._finite_outputs.get(taker):
            return self._index(finite)
        term = self._term(taker)
        own = (*shell.input_ports, taker) if taker in shell._held else shell.registers or (ZERO,)
        if shell.model == "store" and term not in own:
            may = "store only a data input" if taker in shell._held else "show only a register"
            cause = f"in the model store, '{taker}' can {may}"
            raise start.error(cause, "for more, write 'model assign'")
        return term

    def _index(self, output: Finite) -> int:
        cursor, values = self._cursor, output.values
        token = cursor.peek()
        if isinstance(values, range):
            if (number := take_number(cursor)) not in values:
                hint = f"its range is {values[0]}..{values[-1]}"
                raise token.error(f"'{output.name}' cannot be {number}", hint)
            return values.index(number)
        if take_name(cursor, "a word").text not in values:
            hint = did_you_mean(token.text, values) or f"its words are {', '.join(values)}"
            raise token.error(f"'{output.name}' cannot be {token}", hint)
        return values.index(token.text)

    def _term(self, taker: str) -> Term:
        shell, cursor = self._shell, self._cursor
        start, sign = cursor.peek(), "-" * cursor.skip("-")
        token = take_name(cursor, "a data input, a register or a constant")
        name, own = token.word if token.word == IN else sign + token.text, shell.typing.of(taker)
        if cursor.peek().kind in ("+", "-", "*", "arithmetic"):
            raise cursor.peek().error("there is no arithmetic", "values can only be copied")
        known = (*shell.input_ports, *shell.registers)
        if name in known and token.kind != "number":
            if (other := shell.typing.of(name)) is not own:
                cause = f"'{taker}' has the type {own.name}, and {token} the type {other.name}"
                raise token.error(cause, "values of two types never meet")
            return name
        if token.kind != "number" and name not in own.domain.constants:
            hint = did_you_mean(name, known) or f"there are {', '.join(map(format_term, known))}"
            raise start.error(f"'{name}' is no data input, register or constant", hint)
        try:
            return Constant(shell.typing.domain_of(taker).constant(name))
        except InputError as error:
            raise start.error(error.cause, error.hint) from None

    def _assembled(self, source: Token, guard: Formula, target: Token) -> Rule:
        shell, gets = self._shell, self._gets
        plain = {name: options[-1][1] for name, options in gets.items()}
        terms = {name: given for name, given in plain.items() if not isinstance(given, int)}
        ports = shell.output_ports if self._data else ()
        if shell.model == "store":
            ports = ports if shell.registers else ()
            for port in (port for port in ports if port not in terms):
                named = f"{port} = " * shell.interface.declares_ports
                raise source.error(
                    f"in the model store, every rule shows a register as '{port}'",
                    f"add 'output {named}{shell.registers[0]}', for instance",
                )
        bits = [
            bit
            for name, given in plain.items()
            if isinstance(given, int)
            for bit in shell._finite_outputs[name].encode(given)
        ]
        return Rule(
            source.text,
            guard,
            tuple((r, term) for r, term in terms.items() if r in shell._held and term != r),
            tuple((port, terms.get(port, ZERO)) for port in ports),
            (*bits, *(name for name, when in self._set.items() if when is None)),
            target.text,
            tuple((name, when) for name, when in self._set.items() if when is not None),
            tuple(Choice(name, tuple(cases[:-1])) for name, cases in gets.items() if cases[1:]),
        )
