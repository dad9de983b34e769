"""Transducers as synthesisable Verilog-2005. One clock cycle is one round."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..._logic.formula import TRUE, Formula, Signal
from ..._model.interface import Port
from ..._model.spelling import spelled
from ..._model.transducer import Given, Rule, Transducer
from ..expressions import AND
from .declarations import comparator, constants, header, legend
from .nets import Nets
from .values import bit_range

_WAIVED = ("SYMRSVDWORD", "CMPCONST", "DECLFILENAME")
"""A port may be a word of C++, a constant the largest of some width, and a file called anything."""


def verilog_module(transducer: Transducer, name: str, width: int | None) -> str:
    """The text of a module. `width` is the default of its parameter WIDTH."""
    module = _Module(*spelled(transducer), name, width)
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

    def __init__(
        self, machine: Transducer, definitions: dict[str, Formula], name: str, width: int | None
    ) -> None:
        self.machine, self.definitions = machine, definitions
        self.nets = nets = Nets(machine, definitions, name, width)
        self.state = nets.names.fresh("state")
        self.takes = {
            id(rule): nets.names.fresh(f"take{n}") for n, rule in enumerate(machine.transitions, 1)
        }
        self.held = [net for r in machine.registers for net in nets.typed(Port(r))]

    def remarks(self) -> list[str]:
        nets = self.nets
        exact = "On every input that fits, the module does just what the transducer does."
        return [
            "Written by boundsynth. A clock cycle is a round: the outputs follow the inputs",
            f"within it, and the rising edge ends it. {nets.reset} is synchronous, active high.",
            *legend(self.machine, nets),
            *[exact] * bool(nets.vectors),
        ]

    def storage(self) -> list[str]:
        kind, initial = bit_range(len(self.machine.states)), self._code(self.machine.initial)
        return [
            f"reg {kind} {self.state} = {initial};",
            *(f"reg {k} {r} = 0;" for k, r in self.held),
        ]

    def choices(self) -> list[str]:
        nets, lines = self.nets, []
        for rule in self.machine.transitions:
            if (take := self.takes[id(rule)]) in nets.read:
                guard = f" && {nets.condition(rule.guard).within(AND)}" * (rule.guard != TRUE)
                lines.append(f"wire {take} = {self._in_state(rule.source)}{guard};")
        if lines:
            lines.insert(0, "// Whether transition n is taken.")
        shared = [
            f"wire {nets.conditions[name]} = {nets.condition(formula).text};"
            for name, formula in reversed(self.definitions.items())
            if nets.conditions[name] in nets.read
        ]
        return [*reversed(shared), *dict.fromkeys(lines)]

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
        start = [f"{self.state} <= {self._code(machine.initial)};"]
        start += [f"{register} <= 0;" for _, register in self.held]
        moves = []
        for rule in machine.transitions:
            changes = [
                f"{net} <= {self._gets(rule, register, position)};"
                for register in dict.fromkeys(r for r, _ in rule.copies if r in machine._held)
                for position, (_, net) in enumerate(nets.typed(Port(register)))
            ]
            if rule.target != rule.source:
                changes.append(f"{self.state} <= {self._code(rule.target)};")
            if changes[1:] and rule.choices:
                moves += [f"if ({self._any([rule])}) begin", *(f"    {c}" for c in changes), "end"]
            elif changes:
                block = changes[0] if len(changes) == 1 else f"begin {' '.join(changes)} end"
                moves.append(f"if ({self._any([rule])}) {block}")
        return [
            f"always @(posedge {nets.clock})",
            f"    if ({nets.reset}) begin",
            *(f"        {line}" for line in start),
            "    end else begin",
            *(f"        {line}" for line in moves),
            "    end",
        ]

    def unused(self) -> list[str]:
        nets = self.nets
        given = [net for variable in self.machine._read for net in nets.typed(variable)]
        known = [*(name for _, name in (*given, *self.held)), self.state]
        idle = ", ".join(name for name in known if name not in nets.read)
        return [f"wire {nets.names.fresh('unused')} = &{{1'b0, {idle}}};"] if idle else []

    def _code(self, state: str) -> str:
        return self.nets.code("S", state, self.machine.states)

    def _in_state(self, state: str) -> str:
        return f"{self.nets.use(self.state)} == {self._code(state)}"

    def _any(self, rules: Iterable[Rule]) -> str:
        """A state stands for all its transitions, so a Moore output has no path from an input."""
        leaving: dict[str, list[Rule]] = {}
        for rule in rules:
            leaving.setdefault(rule.source, []).append(rule)
        parts = []
        for state, own in leaving.items():
            if len(own) == len(self.machine._leaving[state]):
                parts.append(self._in_state(state))
            else:
                parts += [self.nets.use(self.takes[id(rule)]) for rule in own]
        return " || ".join(parts)

    def _signal(self, name: str) -> str:
        rules = self.machine.transitions
        parts = [self._any(rule for rule in rules if name in rule.signals)]
        for rule in rules:
            if (wire := dict(rule.wires).get(name)) is not None:
                parts.append(f"{self._any([rule])} && {self.nets.condition(wire).within(AND)}")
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
        for rule in self.machine.transitions:
            sources.setdefault(self._gets(rule, name, position), []).append(rule)
        *others, last = sources
        if not others:
            return [f"assign {port} = {last};"]
        cases = (f"    {self._any(sources[source])} ? {source} :" for source in others)
        return [f"assign {port} =", *cases, f"    {last};"]
