"""The transitions of a stored transducer."""

from __future__ import annotations

from collections.abc import Mapping

from .._base.errors import did_you_mean
from .._logic.formula import Constant, Finite, Formula, Signal, Term
from .._model.sharing import atoms_in
from .._model.transducer import Choice, Given, Rule, Transducer
from .._model.values import value_of
from .guards import GuardReader
from .part import Part


class RuleReader:
    """`shell` has the declarations. `choices` says that the version has those."""

    def __init__(self, shell: Transducer, choices: bool) -> None:
        self._shell, self._has_choices = shell, choices
        self._signals = [v.name for v in shell.interface.outputs if isinstance(v, Signal)]
        self._guards = GuardReader(shell)

    def define(self, part: Part) -> None:
        part.fields(("name", "guard"), ())
        name = part.at("name").name("definition")
        if self._guards.knows(name):
            part.at("name").refuse(f"the name '{name}' is already in use", "rename the definition")
        self._guards.define(name, self._guard(part.at("guard")))

    def storing(self, part: Part) -> Rule:
        """A transition of version 1."""
        shell = self._shell
        part.fields(("from", "guard", "to"), ("store", "output", "set"))
        source = part.at("from").name("state", shell._leaving)
        guard = self._guard(part.at("guard"))
        store = part.at("store", []).names("register", shell.registers)
        output = part.at("output")
        if output.data is None and shell.registers:
            output.refuse(
                "a transducer with registers outputs one of them in every round",
                f'write "output": "{shell.registers[0]}", for instance',
            )
        register = None if output.data is None else output.name("register", shell.registers)
        signals = part.at("set", []).names("output signal", self._signals)
        target = part.at("to").name("state", shell._leaving)
        return Rule.storing(source, guard, store, register, signals, target)

    def general(self, part: Part) -> Rule:
        shell = self._shell
        part.fields(("from", "guard", "to"), ("do", "output", "set", "set_if"))
        source = part.at("from").name("state", shell._leaving)
        guard = self._guard(part.at("guard"))
        changed = part.at("do", {}).members("register", shell.registers)
        choices: list[Choice] = []
        updates = tuple(
            (r, self._term(r, self._otherwise(r, given, choices))) for r, given in changed.items()
        )
        chosen = {choice.name for choice in choices}
        updates = tuple((r, term) for r, term in updates if r != term or r not in chosen)
        shows, bits = self._answers(part.at("output", {}), choices)
        signals = part.at("set", []).names("output signal", self._signals)
        wires = []
        for name, given in part.at("set_if", {}).members("output signal", self._signals).items():
            wires.append((name, self._guard(given)))
            if name in signals:
                given.refuse(f'\'{name}\' is in both "set" and "set_if"', "remove one of them")
            if not self._has_choices and atoms_in([wires[-1][1]]):
                given.refuse(
                    'in version 2, a condition of "set_if" cannot compare data',
                    'do that in the guard, or write "version": 3',
                )
        target = part.at("to").name("state", shell._leaving)
        true = (*bits, *signals)
        return Rule(source, guard, updates, shows, true, target, tuple(wires), tuple(choices))

    def _otherwise(self, name: str, part: Part, choices: list[Choice]) -> Part:
        """The plain value in `part`. If that lists cases, it is the last, and they are noted."""
        if not isinstance(part.data, list) or not self._has_choices:
            return part
        if not part.data:
            part.refuse("a choice has no cases", 'end it with {"else": ...}')
        *cases, last = part.items()
        for case in cases:
            case.fields(("if", "then"), ())
        last.fields(("else",), ())
        read = ((self._guard(c.at("if")), self._given(name, c.at("then"))) for c in cases)
        choices += [Choice(name, tuple(read))] if cases else []
        return last.at("else")

    def _given(self, name: str, part: Part) -> Given:
        finite = self._shell._finite_outputs.get(name)
        return self._index(finite, part) if finite else self._term(name, part)

    def _index(self, output: Finite, part: Part) -> int:
        with part.blamed():
            return output.values.index(value_of(output, part.data, self._shell.typing))

    def _answers(
        self, part: Part, choices: list[Choice]
    ) -> tuple[tuple[tuple[str, Term], ...], list[str]]:
        """What the ports show, and the true bits of the words and ranges."""
        shell = self._shell
        finite = [v for v in shell.interface.outputs if isinstance(v, Finite)]
        given = part.members("output", [*shell.output_ports, *(v.name for v in finite)])
        # Only a transducer without data may be silent about `out`.
        silent = not shell.interface.declares_ports and not shell.registers
        for name in [*(() if silent else shell.output_ports), *(v.name for v in finite)]:
            if name not in given:
                part.refuse(f"\"output\" has no value for '{name}'", "give every output one")
        given = {name: self._otherwise(name, value, choices) for name, value in given.items()}
        bits = [bit for v in finite for bit in v.encode(self._index(v, given[v.name]))]
        ports = [port for port in shell.output_ports if port in given]
        if shell.model == "store" and not shell.registers:
            ports = [port for port in ports if given[port].data != 0]
        return tuple((port, self._term(port, given[port])) for port in ports), bits

    def _term(self, taker: str, part: Part) -> Term:
        """What a register or an output port is given."""
        shell = self._shell
        in_store = shell.input_ports if taker in shell._held else shell.registers
        keeps = self._has_choices and part.data == taker and taker in shell._held
        if shell.model == "store" and part.data not in in_store and not keeps:
            choice = f"one of {', '.join(in_store)}" if in_store else "nothing"
            part.mistyped(f"{choice} in the model store", 'for more, use "model": "assign"')
        if isinstance(part.data, str):
            known = (*shell.input_ports, *shell.registers)
            if part.data not in known:
                hint = did_you_mean(part.data, known) or 'a constant is 7 or {"constant": "1/2"}'
                part.refuse(f"'{part.data}' is neither a data input nor a register", hint)
            if (own := shell.typing.of(taker)) is not (other := shell.typing.of(part.data)):
                part.refuse(
                    f"'{taker}' has the type {own.name}, and '{part.data}' the type {other.name}",
                    "values of two types never meet",
                )
            return part.data
        if isinstance(part.data, Mapping):
            part.fields(("constant",), ())
            text = part.at("constant").name("constant")
        elif type(part.data) is int:
            text = str(part.data)
        else:
            part.mistyped('a name, a whole number or {"constant": "..."}')
        with part.blamed():
            return Constant(shell.typing.domain_of(taker).constant(text))

    def _guard(self, part: Part) -> Formula:
        if not isinstance(part.data, str):
            part.mistyped("text in double quotes", 'a guard that always holds is "true"')
        with part.blamed():
            return self._guards.read(part.data)
