"""Transducers as Python modules that need only the standard library."""

from __future__ import annotations

import json
import re
from dataclasses import replace

from ..._logic.formula import IN, Formula, Signal, Term
from ..._model.interface import Variable
from ..._model.sharing import parts_of
from ..._model.transducer import Given, Rule, Transducer
from ...domains._builtin.equality import Equality
from ..chains import chains_of
from ..expressions import COMPARISON, Text, expression
from ..text import credit
from .domains import Dialects, python_syntax
from .names import IMPORTS, Namespace, class_name
from .variables import Variables

_CLASS = '''\
class {name}:
    """Call `step` once for each round. `state` and `registers` say where the machine is."""

    DOMAIN = {domain}
    INPUTS = {inputs}
    OUTPUTS = {outputs}

    def __init__(self):
        self.reset()

    def reset(self):
        """Go back to before the first round."""
        self.state = {initial}
        self.registers = {registers}

{methods}

    def _round(self, *inputs):
        self.state, updates, outputs = _STATES[self.state](self.registers, *inputs)
        self.registers.update(updates)
        return outputs
'''

_STEP = '''\
    def step(self, {value}, signals=()):
        """Play a round on an input value and the names of the input signals that are true.

        Returns the output value, or None if there is none, and the names of the output
        signals that are true. Bad input raises ValueError and changes nothing.
        """
{reading}
        names = [signals] if isinstance(signals, str) else list(signals)
        for name in names:
            if name not in self.INPUTS:
                raise ValueError(repr(name) + " is not an input signal")
        if isinstance(signals, dict):
            names = [name for name in names if signals[name]]
        output, *raised = self._round(value, names)
        return output, tuple(name for name, true in zip(self.OUTPUTS, raised) if true)'''

_READING = """\
        if value is None:
            raise ValueError("the input value is missing")
        value = {}(value)"""

_NO_READING = """\
        if isinstance(value, (list, set, dict)) or value in self.INPUTS:
            raise ValueError("pass the input signals as signals=...")"""

_STATES = """\
# Each state's function takes the registers as the round finds them, and the inputs.
# It returns the next state, the registers that change, and the outputs in their order."""


def python_module(transducer: Transducer, name: str) -> str:
    """The text of a module whose class is named after `name`."""
    module = _Module(transducer, class_name(name))
    code = "\n\n\n".join([*module.declarations(), module.main().rstrip(), *module.states()])
    imports = "\n".join(line for word, line in IMPORTS.items() if re.search(rf"\b{word}\b", code))
    written = credit(transducer, json.dumps)
    raw = "r" * ("\\" in written)
    head = f'{raw}"""A register transducer, written {written}."""\n\n{imports}'
    return f"{head.rstrip()}\n\n\n{code}\n"


class _Module:
    """With only signals, `step` takes a value and names. Otherwise it has typed arguments."""

    def __init__(self, transducer: Transducer, name: str) -> None:
        self.machine = transducer
        self.chains, self.definitions = chains_of(transducer)
        self.name, self.data = name, transducer._has_data
        if not self.data:
            transducer = replace(transducer, domain=Equality(), types=())
        self.typing = transducer.typing
        self.dialects = Dialects(self.typing)
        self.typed = Variables(transducer, self.dialects, name)
        if transducer.interface.is_typed:
            transducer._check_named()
            local, self.names = self.typed.namespace, dict(self.typed.arguments)
            self.parameters = [self.names[v.name] for v in transducer._read]
        else:
            self.parameters = ["value", "signals"]
            local, self.names = Namespace(self.parameters), {IN: "value"}
        self.registers = local.claim("r")
        self.names |= {r: f"{self.registers}[{r!r}]" for r in transducer.registers}
        self.names |= local.claim_all(self.definitions)
        self.syntax = python_syntax(
            self.dialects.of_atom, self.names, self._signal, self.typed.literal
        )

    def declarations(self) -> list[str]:
        typed = self.typed.declarations() if self.machine.interface.is_typed else []
        return [*self.typed.aliases(), *typed, *(self.dialects.source if self.data else ())]

    def main(self) -> str:
        machine = self.machine
        if machine.interface.is_typed:
            inputs, outputs = (tuple(v.name for v in s) for s in (machine._read, machine._written))
            methods = self.typed.methods()
        else:
            inputs, outputs = machine.inputs, machine.outputs
            methods = _STEP.format(
                value="value" if self.data else "value=None",
                reading=_READING.format(self.typed.dialect(IN).reader)
                if self.data
                else _NO_READING,
            )
        return _CLASS.format(
            name=self.name,
            domain=repr(self.typing.domain.name if self.data else None),
            inputs=inputs,
            outputs=outputs,
            initial=repr(machine.initial),
            registers=self.typing.zeros(machine.registers),
            methods=methods,
        )

    def states(self) -> list[str]:
        functions = Namespace().claim_all(f"in_{state}" for state in self.machine.states)
        parameters = ", ".join([self.registers, *self.parameters])
        blocks, table = [], []
        for state, chain in self.chains.items():
            rules = [link.rule for link in chain]
            function = f"_{functions[f'in_{state}']}"
            lines = [f"def {function}({parameters}):"]
            lines += [f"{self.names[n]} = {self._text(f)}" for n, f in self._needed(rules)]
            for rule in rules:
                always = rule is rules[-1]
                answer = f"return {self._answer(rule, ' ' * (4 if always else 8))}"
                lines += [answer] if always else [f"if {self._text(rule.guard)}:", f"    {answer}"]
            blocks.append("\n    ".join(lines))
            table.append(f"    {state!r}: {function},\n")
        return [f"{_STATES}\n{blocks[0]}", *blocks[1:], f"_STATES = {{\n{''.join(table)}}}"]

    def _needed(self, rules: list[Rule]) -> list[tuple[str, Formula]]:
        """The definitions that some transitions rest on, in their order."""

        def mentioned(*formulas: Formula) -> set[str]:
            return {part.name for part in parts_of(formulas) if isinstance(part, Signal)}

        wanted = mentioned(*(formula for rule in rules for formula in rule.conditions))
        for name, formula in reversed(self.definitions.items()):
            if name in wanted:
                wanted |= mentioned(formula)
        return [(name, formula) for name, formula in self.definitions.items() if name in wanted]

    def _answer(self, rule: Rule, indent: str) -> str:
        machine = self.machine
        wires = dict(rule.wires)

        def value(name: str, given: Given) -> str:
            if isinstance(given, int):
                return self.typed.literal(machine._finite_outputs[name], given)
            return self._term(name, given)

        def gets(name: str) -> str:
            *cases, (_, last) = machine.options(rule, name)
            tests = (f"{value(name, given)} if {self._text(when)} else " for when, given in cases)
            return "".join([*tests, value(name, last)])

        def output(v: Variable) -> str:
            if not isinstance(v, Signal):
                return gets(v.name)
            return self._text(wires[v.name]) if v.name in wires else str(v.name in rule.signals)

        outputs = [output(v) for v in machine._written]
        if not machine.interface.is_typed and len(outputs) == len(machine.outputs):
            outputs.insert(0, "None")
        changed = dict.fromkeys(r for r, term in rule.copies if r in machine._held and term != r)
        changes = [f"{r!r}: {gets(r)}" for r in changed]
        if rule.choices:
            updates, listed = (
                "".join(f"\n{indent}    {x}," for x in xs) for xs in (changes, outputs)
            )
            updates += f"\n{indent}" * bool(changes)
            return f"{rule.target!r}, {{{updates}}}, ({listed}\n{indent})"
        updates = ", ".join(changes)
        return f"{rule.target!r}, {{{updates}}}, ({', '.join(outputs)}{',' * (len(outputs) == 1)})"

    def _term(self, taker: str, term: Term) -> str:
        return (
            self.names[term] if isinstance(term, str) else repr(self.typing.fetch(taker, term, {}))
        )

    def _signal(self, name: str) -> Text:
        if self.machine.interface.is_typed or name in self.definitions:
            return Text(self.names[name])
        return Text(f"{name!r} in signals", COMPARISON)

    def _text(self, formula: Formula) -> str:
        return expression(formula, self.syntax).text
