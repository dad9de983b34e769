"""Running a transducer on concrete values."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from .._base.errors import InputError
from .._logic.formula import IN, OUT, And, Atom, Finite, Formula, Not, Or, Signal
from .interface import Port
from .sharing import operands_of, parts_of
from .transducer import Rule, Transducer
from .values import true_signals, unknown_input, value_of


@dataclass(frozen=True, slots=True)
class Step:
    """One round of a transducer."""

    state: str
    """The state before the round."""
    input: Any
    """The input value, or None if a transducer without data was given none.
    With ports, words or ranges, it is a dict of every input."""
    inputs: tuple[str, ...]
    """The input signals that are true, in the order of their declaration."""
    output: Any
    """The output value, or None if there is none.
    With ports, words or ranges, it is a dict of every output."""
    outputs: tuple[str, ...]
    """The output signals that are true, in the order of their declaration."""
    registers: dict[str, Any]
    """The registers after the round."""
    target: str
    """The state after the round."""


class Simulation:
    """A transducer in mid-run. `state` and `registers` say where it is.

    Bad input raises InputError and changes nothing.
    """

    def __init__(self, transducer: Transducer) -> None:
        interface = transducer.interface
        self._transducer = transducer
        self._signals = tuple(v.name for v in interface.inputs if isinstance(v, Signal))
        self._answered = tuple(v.name for v in interface.outputs if isinstance(v, Signal))
        self._tests: dict[str, _Tests] = {}
        self.state = transducer.initial
        self.registers: dict[str, Any] = transducer.typing.zeros(transducer.registers)

    def send(self, inputs: Mapping[str, object]) -> dict[str, Any]:
        """Play one round on the value of every input, and return the value of every output.

        A signal that is left out is false. Without ports, the data is "in" and "out".
        """
        if not isinstance(inputs, Mapping):
            raise InputError(f"{inputs!r} is not a mapping of inputs", "give {name: value, ...}")
        return self._answer(self._checked(inputs))

    def step(self, value: object = None, signals: Iterable[str] = ()) -> Step:
        """Play one round on an input value and the input signals that are true.

        With ports, words or ranges, the value is a mapping as for `send`.
        """
        machine, state = self._transducer, self.state
        true = true_signals(signals, self._signals)
        given: Any
        if machine.interface.is_typed:
            given = self._checked({**self._named(value), **dict.fromkeys(true, True)})
            output = self._answer(given)
            true = tuple(name for name in self._signals if given[name])
            raised = tuple(name for name in self._answered if output[name])
            return Step(state, given, true, output, raised, dict(self.registers), self.state)
        if value is None and machine._has_data:
            raise InputError("the input value is missing", "this transducer reads one each round")
        given = None if value is None else machine.typing.domain_of(IN).value(value)
        shown, bits = self._play({IN: given}, true)
        raised = tuple(name for name in self._answered if name in bits)
        out = shown[OUT] if len(machine._written) > len(machine.outputs) else None
        return Step(state, given, true, out, raised, dict(self.registers), self.state)

    def _named(self, value: object) -> Mapping[str, object]:
        """A bare value will do if only one input can take it."""
        if value is None or isinstance(value, Mapping):
            return value or {}
        takers = [v.name for v in self._transducer._read if not isinstance(v, Signal)]
        if len(takers) != 1:
            raise InputError(f"{value!r} is not a mapping of inputs", "give {name: value, ...}")
        return {takers[0]: value}

    def _checked(self, inputs: Mapping[str, object]) -> dict[str, Any]:
        machine = self._transducer
        machine._check_named()
        given = dict.fromkeys(variable.name for variable in machine._read)
        for name in inputs:
            # A machine that has no use for `in` still stands for a specification that has it.
            if name not in given and (name != IN or machine.interface.declares_ports):
                raise unknown_input(name, list(given))
        return {v.name: value_of(v, inputs.get(v.name), machine.typing) for v in machine._read}

    def _answer(self, given: Mapping[str, Any]) -> dict[str, Any]:
        machine = self._transducer
        true = {name for name in self._signals if given[name]}
        for v in machine.interface.inputs:
            if isinstance(v, Finite):
                true.update(v.encode(v.values.index(given[v.name])))
        shown, bits = self._play({port: given.get(port) for port in machine.input_ports}, true)
        answer = {}
        for v in machine._written:
            if isinstance(v, Finite):
                answer[v.name] = v.values[v.decode(bits)]
            else:
                answer[v.name] = shown[v.name] if isinstance(v, Port) else v.name in bits
        return answer

    def _play(
        self, ports: Mapping[str, Any], true: Container[str]
    ) -> tuple[dict[str, Any], set[str]]:
        """From the input ports and the true input bits, to the same of the outputs."""
        machine = self._transducer
        values, fetch = {**self.registers, **ports}, machine.typing.fetch
        if self.state not in self._tests:
            self._tests[self.state] = _Tests(machine, machine._leaving[self.state])
        holds = self._tests[self.state].truth(values, true)
        enabled = [rule for rule in machine._leaving[self.state] if holds[id(rule.guard)]]
        if len(enabled) != 1:
            raise InputError(f"in state {self.state}, {len(enabled)} guards hold instead of one")
        rule = machine.decided(enabled[0], lambda condition: holds[id(condition)])
        effect = machine.effect(rule)
        self.registers = {name: fetch(name, effect[name], values) for name in machine.registers}
        self.state = rule.target
        bits = set(rule.signals)
        return {port: fetch(port, effect[port], values) for port in machine.output_ports}, bits


class _Tests:
    """The conditions of one state. A part that they share is evaluated once."""

    def __init__(self, transducer: Transducer, rules: Iterable[Rule]) -> None:
        self._holds = transducer.typing.holds
        self._parts: list[tuple[Formula, list[int]]] = [
            (part, [id(operand) for operand in operands_of(part)])
            for part in parts_of(formula for rule in rules for formula in rule.conditions)
        ]

    def truth(self, values: Mapping[str, Any], true: Container[str]) -> dict[int, bool]:
        """Whether each part holds, by its identity."""
        holds: dict[int, bool] = {}
        for part, inner in self._parts:
            if isinstance(part, Signal):
                found = part.name in true
            elif isinstance(part, Atom):
                found = self._holds(part, values)
            elif isinstance(part, Not):
                found = not holds[inner[0]]
            elif isinstance(part, And):
                found = all(map(holds.__getitem__, inner))
            elif isinstance(part, Or):
                found = any(map(holds.__getitem__, inner))
            else:
                found = holds[inner[0]] == holds[inner[1]]
            holds[id(part)] = found
        return holds
