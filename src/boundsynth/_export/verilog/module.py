"""Transducers as synthesisable Verilog-2005. One clock cycle is one round."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence

from ..._logic.formula import Signal
from ..._model.interface import Port
from ..._model.transducer import Given, Rule, Transducer
from ..chains import chains_of
from ..expressions import AND
from ..text import credit
from .declarations import comparator, constants, header, legend
from .nets import Nets
from .values import bit_range

_ALWAYS = "1'b1"
_WAIVED = ("SYMRSVDWORD", "CMPCONST", "DECLFILENAME")
"""A port may be a word of C++, a constant the largest of some width, and a file called anything."""


def verilog_module(transducer: Transducer, name: str, width: int | None) -> str:
    """The text of a module. `width` is the default of its parameter WIDTH."""
    module = _Module(transducer, name, width)
    # Written from the end, so that only what is read gets declared.
    outputs, update = module.outputs(), module.update()
    choices, storage = module.choices(), module.storage()
    machine, nets = module.machine, module.nets
    sections = [constants(nets), *(comparator(nets, own) for own in nets.vectors)]
    sections += [storage, choices, outputs, update]
    sections.append(module.unused())
    body = "\n\n".join("\n".join(f"    {line}" for line in lines) for lines in sections if lines)
    head = [f"// {line}" for line in module.remarks()]
    off, on = ([f"/* verilator lint_{to} {rule} */" for rule in _WAIVED] for to in ("off", "on"))
    ports = header(nets, machine._read, machine._written)
    return "\n".join([*head, *off, *ports, body, "endmodule", *on, ""])


class _Module:
    """Outputs are continuous assignments, which no simulator leaves undefined at time 0."""

    def __init__(self, machine: Transducer, name: str, width: int | None) -> None:
        self.machine = machine
        self.chains, self.definitions = chains_of(machine)
        self.rules = [link.rule for chain in self.chains.values() for link in chain]
        self.nets = nets = Nets(machine, self.definitions, name, width)
        self.state = nets.names.fresh("state") if machine.states[1:] else None
        self.takes = {
            id(rule): nets.names.fresh(f"take{n}") for n, rule in enumerate(self.rules, 1)
        }
        self.held = [net for r in machine.registers for net in nets.typed(Port(r))]

    def remarks(self) -> list[str]:
        nets = self.nets
        exact = "On every input that fits, the module does just what the transducer does."
        return [
            f"Written {credit(self.machine, json.dumps)}.",
            "A clock cycle is a round: the outputs follow the inputs within it, and the rising",
            f"edge ends it. {nets.reset} is synchronous, active high.",
            *legend(self.machine, nets),
            *[exact] * bool(nets.vectors),
        ]

    def storage(self) -> list[str]:
        lines = [f"reg {kind} {register} = 0;" for kind, register in self.held]
        if self.state:
            kind, initial = bit_range(len(self.machine.states)), self._code(self.machine.initial)
            lines.insert(0, f"reg {kind} {self.state} = {initial};")
        return lines

    def choices(self) -> list[str]:
        nets, lines = self.nets, []
        for state, chain in reversed(self.chains.items()):
            for position, (keyword, rule) in reversed([*enumerate(chain)]):
                if (take := self.takes[id(rule)]) in nets.read:
                    earlier = chain[:position] if keyword != "if" else ()
                    parts = [self._in_state(state)] if self.state else []
                    parts += (f"!{nets.use(self.takes[id(link.rule)])}" for link in earlier)
                    if keyword != "else":
                        guard = nets.condition(rule.guard)
                        parts.append(guard.within(AND) if parts else guard.text)
                    lines.append(f"wire {take} = {' && '.join(parts)};")
        if lines:
            lines.append("// Whether rule n of the printed form is taken.")
        shared = [
            f"wire {nets.conditions[name]} = {nets.condition(formula).text};"
            for name, formula in reversed(self.definitions.items())
            if nets.conditions[name] in nets.read
        ]
        return [*reversed(shared), *reversed(lines)]

    def outputs(self) -> list[str]:
        lines = []
        for variable in self.machine._written:
            for position, (_, port) in enumerate(self.nets.typed(variable)):
                if isinstance(variable, Signal):
                    lines.append(f"assign {port} = {self._signal(variable.name)};")
                else:
                    lines += self._choice(port, variable.name, position)
        return lines

    def update(self) -> list[str]:
        machine, nets = self.machine, self.nets
        if not self.state and not self.held:
            return []
        start = [f"{self.state} <= {self._code(machine.initial)};"] if self.state else []
        start += [f"{register} <= 0;" for _, register in self.held]
        moves = []
        for rule in self.rules:
            changes = [
                f"{net} <= {self._gets(rule, register, position)};"
                for register in dict.fromkeys(r for r, _ in rule.copies if r in machine._held)
                for position, (_, net) in enumerate(nets.typed(Port(register)))
            ]
            if rule.target != rule.source:
                changes.append(f"{self.state} <= {self._code(rule.target)};")
            if not self.state and not self.rules[1:]:
                moves += changes
            elif changes[1:] and rule.choices:
                moves += [f"if ({self._any([rule])}) begin", *(f"    {c}" for c in changes), "end"]
            elif changes:
                block = changes[0] if len(changes) == 1 else f"begin {' '.join(changes)} end"
                moves.append(f"if ({self._any([rule])}) {block}")
        return [
            f"always @(posedge {nets.use(nets.clock)})",
            f"    if ({nets.use(nets.reset)}) begin",
            *(f"        {line}" for line in start),
            "    end else begin",
            *(f"        {line}" for line in moves),
            "    end",
        ]

    def unused(self) -> list[str]:
        nets = self.nets
        given = [net for variable in self.machine._read for net in nets.typed(variable)]
        known = [nets.clock, nets.reset, *(name for _, name in (*given, *self.held)), self.state]
        idle = ", ".join(name for name in known if name and name not in nets.read)
        return [f"wire {nets.names.fresh('unused')} = &{{1'b0, {idle}}};"] if idle else []

    def _code(self, state: str) -> str:
        return self.nets.code("S", state, self.machine.states)

    def _in_state(self, state: str) -> str:
        return f"{self.nets.use(self.state)} == {self._code(state)}" if self.state else _ALWAYS

    def _any(self, rules: Iterable[Rule]) -> str:
        """A state stands for all its transitions, so a Moore output has no path from an input."""
        leaving: dict[str, list[Rule]] = {}
        for rule in rules:
            leaving.setdefault(rule.source, []).append(rule)
        parts = []
        for state, own in leaving.items():
            if len(own) == len(self.chains[state]):
                parts.append(self._in_state(state))
            else:
                parts += [self.nets.use(self.takes[id(rule)]) for rule in own]
        return " || ".join(parts)

    def _signal(self, name: str) -> str:
        rules = self.rules
        parts = [self._any(rule for rule in rules if name in rule.signals)]
        for rule in rules:
            if (wire := dict(rule.wires).get(name)) is not None:
                taken, holds = self._any([rule]), self.nets.condition(wire)
                parts.append(holds.text if taken == _ALWAYS else f"{taken} && {holds.within(AND)}")
        return " || ".join(filter(None, parts)) or "1'b0"

    def _gets(self, rule: Rule, name: str, position: int) -> str:
        """What a rule gives to one net of a register, or of an output that is no signal."""
        machine, nets = self.machine, self.nets

        def value(given: Given) -> str:
            if isinstance(given, int):
                return nets.finite(machine._finite_outputs[name], given)
            return nets.term(name, given)[position]

        *cases, (_, last) = machine.options(rule, name)
        tests = (f"{nets.condition(when).text} ? {value(given)} : " for when, given in cases)
        return f"({''.join(tests)}{value(last)})" if cases else value(last)

    def _choice(self, port: str, name: str, position: int) -> Sequence[str]:
        sources: dict[str, list[Rule]] = {}
        for rule in self.rules:
            sources.setdefault(self._gets(rule, name, position), []).append(rule)
        *others, last = sorted(sources, key=lambda source: len(sources[source]))
        if not others:
            return [f"assign {port} = {last};"]
        cases = (f"    {self._any(sources[source])} ? {source} :" for source in others)
        return [f"assign {port} =", *cases, f"    {last};"]
