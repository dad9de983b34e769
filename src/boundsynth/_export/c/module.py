"""Transducers as C99 that needs no library and allocates nothing."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

from ..._logic.formula import ZERO, Finite, Signal
from ..._model.interface import Port, Variable
from ..._model.transducer import Link, Rule, Transducer
from ..chains import chains_of
from ..text import credit
from .names import CNames, quoted
from .types import Types

_HEAD = """\
/* A register transducer, written {credit}.
 *
 * Call {init} once, and then {step} for each round. On every input that fits
 * its type, this does just what the transducer does.
 *
 * For the declarations alone, define {header_only} and include this file.
 */"""


def c_source(transducer: Transducer, name: str, width: int | None) -> str:
    """The text of a file, whose global names all start with `name`."""
    source = _Source(transducer, name, width)
    step = source.step()  # First, so that only the functions that it calls are written.
    blocks = [
        [source.head()],
        [f"#ifndef {source.declared}", f"#define {source.declared}"],
        ["#include <stdbool.h>", "#include <stdint.h>"],
        *source.types.declarations(),
        *source.structs(),
        [f"{signature};" for signature in source.signatures],
        ["#endif", f"#ifndef {source.header_only}"],
        *source.types.functions(),
        source.init(),
        step,
        ["#endif"],
    ]
    return "\n\n".join("\n".join(lines) for lines in blocks) + "\n"


class _Source:
    """Users' names are only ever members or parts of longer names, so locals cannot clash."""

    def __init__(self, machine: Transducer, name: str, width: int | None) -> None:
        self._machine, names = machine, CNames()
        self._chains, self._definitions = chains_of(machine)
        self._tag = names.claim(name)
        prefix = self._tag.rstrip("_")
        self._init, self._step, self._inputs, self._outputs = (
            names.claim(f"{prefix}_{word}") for word in ("init", "step", "inputs", "outputs")
        )
        macros = [names.claim(f"{prefix.upper()}_{word}") for word in ("DECLARED", "HEADER_ONLY")]
        self.declared, self.header_only = macros
        self.types = types = Types(machine, prefix, names, width)
        self._given = _members(machine._read, macros)
        self._answered = _members(machine._written, macros)
        self._held = _members(map(Port, machine.registers), macros)
        self._state = CNames(self._held.values()).claim("state") if machine.states[1:] else None
        for place, members in (("in", self._given), ("old", self._held)):
            for v, member in members.items():
                types.places[v if isinstance(v, Signal) else v.name] = f"{place}.{member}"
        types.places |= {Signal(defined): defined for defined in self._definitions}
        own = f"struct {self._tag} *machine"
        self.signatures = (
            f"void {self._init}({own})",
            f"struct {self._outputs} {self._step}({own}, struct {self._inputs} in)",
        )

    def head(self) -> str:
        names = {"init": self._init, "step": self._step, "header_only": self.header_only}
        return _HEAD.format(credit=credit(self._machine, quoted), **names)

    def structs(self) -> list[list[str]]:
        state = [f"{self.types.state_type} {self._state};"] if self._state else []
        return [
            _struct(self._inputs, self._fields(self._given)),
            _struct(self._outputs, self._fields(self._answered)),
            _struct(self._tag, [*state, *self._fields(self._held)]),
        ]

    def _fields(self, members: Mapping[Variable, str]) -> list[str]:
        lines = []
        for v, member in members.items():
            notes = [quoted(v.name)] * (member != v.name)
            if isinstance(v, Finite) and isinstance(v.values, range):
                notes.append(f"from {v.values[0]} to {v.values[-1]}")
            remark = f" /* {', '.join(notes)} */" if notes else ""
            lines.append(f"{self.types.of(v)} {member};{remark}")
        return lines

    def init(self) -> list[str]:
        body = [f"*machine = (struct {self._tag}){{0}};"]
        if self._state:
            body.append(f"machine->{self._state} = {self.types.state(self._machine.initial)};")
        return [self.signatures[0], "{", *_indented(body), "}"]

    def step(self) -> list[str]:
        if self._state:
            body = [f"switch (old.{self._state}) {{"]
            for state, chain in self._chains.items():
                body += [f"case {self.types.state(state)}:"]
                body += _indented([*self._chain(chain), "break;"])
            body.append("}")
        else:
            body = self._chain(self._chains[self._machine.initial])
        read = _locals_in(body)
        for name, formula in reversed(self._definitions.items()):
            if name in read:
                body.insert(0, f"const bool {name} = {self.types.condition(formula).text};")
                read |= _locals_in(body[:1])
        start = [f"const struct {self._tag} old = *machine;"] * ("old" in read)
        start.append(f"struct {self._outputs} out = {{0}};")
        start += ["(void)machine;"] * read.isdisjoint(("old", "machine"))
        start += ["(void)in;"] * ("in" not in read)
        return [self.signatures[1], "{", *_indented([*start, "", *body, "return out;"]), "}"]

    def _chain(self, chain: Sequence[Link]) -> list[str]:
        *tested, last = [(rule, self._actions(rule)) for _, rule in chain]
        if not tested:
            return last[1]
        lines: list[str] = []
        for rule, actions in tested:
            lines.append(
                f"{'} else ' * bool(lines)}if ({self.types.condition(rule.guard).text}) {{"
            )
            lines += _indented(actions or ["/* Nothing happens. */"])
        return [*lines, *(["} else {", *_indented(last[1])] if last[1] else []), "}"]

    def _actions(self, rule: Rule) -> list[str]:
        """Each reads `in` and `old` only, so that they all happen at once."""
        machine, wires, lines = self._machine, dict(rule.wires), []
        for v, member in self._answered.items():
            if not isinstance(v, Signal):
                options = machine.options(rule, v.name)
                if options[1:] or options[0][1] != ZERO:
                    lines.append(f"out.{member} = {self._gets(rule, v.name)};")
            elif v.name in rule.signals:
                lines.append(f"out.{member} = true;")
            elif v.name in wires:
                lines.append(f"out.{member} = {self.types.condition(wires[v.name]).text};")
        for name in dict.fromkeys(r for r, term in rule.copies if r in machine._held and term != r):
            lines.append(f"machine->{self._held[Port(name)]} = {self._gets(rule, name)};")
        if rule.target != rule.source:
            lines.append(f"machine->{self._state} = {self.types.state(rule.target)};")
        return lines

    def _gets(self, rule: Rule, name: str) -> str:
        types = self.types
        *cases, (_, last) = self._machine.options(rule, name)
        tests = (f"{types.condition(when).text} ? {types.given(name, g)} : " for when, g in cases)
        return "".join([*tests, types.given(name, last)])


def _members(variables: Iterable[Variable], macros: Iterable[str]) -> dict[Variable, str]:
    """A signal may be called `in`, like the data. It then comes second, and gives way."""
    listed, names = list(variables), CNames(macros)
    order = sorted(listed, key=lambda v: CNames().claim(v.name) != v.name)
    claimed = {v: names.claim(v.name) for v in order}
    return {v: claimed[v] for v in listed}


def _locals_in(lines: Iterable[str]) -> set[str]:
    """The identifiers that are no members."""
    return {name for line in lines for name in re.findall(r"(?<![\w.>])\w+", line)}


def _struct(tag: str, fields: list[str]) -> list[str]:
    filled = fields or ["char unused; /* C has no empty struct. */"]
    return [f"struct {tag} {{", *_indented(filled), "};"]


def _indented(lines: Iterable[str]) -> list[str]:
    return [line and f"    {line}" for line in lines]
