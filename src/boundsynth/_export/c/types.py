"""The types of a transducer's variables in C, and its terms and guards over them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..._base.errors import InputError
from ..._logic.formula import Atom, Finite, Formula, Leaf, Signal, Term
from ..._model.datatypes import DataType, Typing
from ..._model.interface import Port, Variable
from ..._model.transducer import Given, Transducer
from ...domains._builtin.equality import Equality
from ...domains._builtin.labels import SAME_LABEL
from ..expressions import COMPARISON, TIGHT, Syntax, Text, expression
from ..numbers import HOLDS, MIRRORED, Layout, layouts_of, rounded, whole
from .names import CNames, quoted

_WIDTHS = (8, 16, 32, 64)
"""Those of <stdint.h>. A value gets the last unless its type or the user says otherwise."""


def c_layouts(typing: Typing, width: int | None) -> list[Layout]:
    """One for each data type, with a width that C has. Raises InputError if there is none."""
    found = []
    for layout in layouts_of(typing, width, "C", _WIDTHS[-1]):
        if layout.width > _WIDTHS[-1]:
            cause = f"a value needs {layout.width} bits, and C has at most {_WIDTHS[-1]}"
            raise InputError(cause, "use a smaller width or smaller constants, or write .v or .py")
        fitting = next(bits for bits in _WIDTHS if bits >= layout.width)
        found.append(Layout(layout.signed, layout.components, fitting, layout.least_width))
    return found


@dataclass(frozen=True)
class _Data:
    """How the values of one data type are held: as a number, or else in a struct."""

    datatype: DataType
    layout: Layout
    name: str
    functions: Mapping[str, str]
    """For tuples, the name of the one for "=" and for "<"."""

    @property
    def number(self) -> str:
        return f"{'u' * (not self.layout.signed)}int{self.layout.width}_t"

    @property
    def is_struct(self) -> bool:
        return self.layout.components > 1 or bool(self.datatype.domain.labels)

    @property
    def ends(self) -> tuple[int, int]:
        low = -self.layout.signed << self.layout.width - 1
        return low, low + (1 << self.layout.width) - 1


class Types:
    """`places` has an expression for each input, register and definition that a guard may read."""

    def __init__(self, machine: Transducer, prefix: str, names: CNames, width: int | None) -> None:
        self._machine, self._prefix, self._names = machine, prefix, names
        self._typing = machine.typing if machine._has_data else Typing.single(Equality())
        self._data = [*map(self._held, self._typing.types, c_layouts(self._typing, width))]
        self._enums: dict[object, tuple[str, dict[str, str]]] = {}
        self._called: dict[str, tuple[_Data, str]] = {}
        self.places: dict[Term | Signal, str] = {}
        if machine.states[1:]:
            self._enumerate(None, "state", machine.states)
        for own in (own for own in self._data if own.datatype.domain.labels):
            self._enumerate(own.name, f"{own.datatype.name}_label", own.datatype.domain.labels)
        # Variables with the same words have the same type.
        for v in machine.interface.finite:
            if isinstance(v.values, tuple) and v.values not in self._enums:
                self._enumerate(v.values, v.name, v.values)
        self._syntax = Syntax(
            "true",
            "false",
            " && ",
            " || ",
            lambda operand: Text(f"!{operand.within(TIGHT)}", COMPARISON),
            # With ==, compilers warn if both sides happen to say the same.
            lambda a, b: Text(f"!({a.within(TIGHT)} ^ {b.within(TIGHT)})", COMPARISON),
            self._leaf,
            self._comparison,
            lambda v, operator, index: f"{self.places[v.name]} {operator} {self._finite(v, index)}",
            brackets=True,
        )

    def _held(self, datatype: DataType, layout: Layout) -> _Data:
        name = self._names.claim(f"{self._prefix}_{datatype.name}")
        functions = {"=": f"{name}_equal", "<": f"{name}_below"} if layout.components > 1 else {}
        return _Data(
            datatype, layout, name, {p: self._names.claim(functions[p]) for p in functions}
        )

    def _enumerate(self, key: object, name: str, members: Sequence[str]) -> None:
        claim, stem = self._names.claim, f"{self._prefix}_{name}"
        self._enums[key] = f"enum {claim(stem)}", {m: claim(f"{stem}_{m}".upper()) for m in members}

    @property
    def state_type(self) -> str:
        return self._enums[None][0]

    def state(self, name: str) -> str:
        return self._enums[None][1][name]

    def of(self, variable: Variable) -> str:
        if isinstance(variable, Port):
            return self._data[self._typing.index(variable.name)].name
        if isinstance(variable, Signal):
            return "bool"
        if isinstance(variable.values, tuple):
            return self._enums[variable.values][0]
        return "int32_t" if max(-variable.values[0], variable.values[-1]) < 1 << 31 else "int64_t"

    def declarations(self) -> list[list[str]]:
        blocks = []
        for name, members in self._enums.values():
            lines = [
                f"    {member},"
                + f" /* {quoted(word)} */" * (not member.endswith(f"_{word.upper()}"))
                for word, member in members.items()
            ]
            blocks.append([f"{name} {{", *lines, "};"])
        for own in self._data if self._machine._has_data else ():
            count, labelled = own.layout.components, bool(own.datatype.domain.labels)
            kind = f"{own.number} {own.name};"
            if own.is_struct:
                label = f" {self._enums[own.name][0]} label;" if labelled else ""
                value = f"{own.number} value{f'[{count}]' * (count > 1)};"
                kind = f"struct {{{label} {value} }} {own.name};"
            blocks.append([f"typedef {kind} /* Of the domain {own.datatype.domain.name}. */"])
        return blocks

    def functions(self) -> list[list[str]]:
        """Those that some condition so far has called. The order of tuples is componentwise."""
        blocks = []
        for name, (own, predicate) in self._called.items():
            fields = range(own.layout.components)
            same = " && ".join(f"a[{i}] == b[{i}]" for i in fields)
            below = " && ".join(f"a[{i}] <= b[{i}]" for i in fields)
            body = same if predicate == "=" else f"{below} && !({same})"
            head = f"static bool {name}(const {own.number} *a, const {own.number} *b)"
            blocks.append([head, "{", f"    return {body};", "}"])
        return blocks

    def condition(self, formula: Formula) -> Text:
        return expression(formula, self._syntax)

    def given(self, taker: str, given: Given) -> str:
        """What a register, or an output that is no signal, gets."""
        if isinstance(given, int):
            return self._finite(self._machine._finite_outputs[taker], given)
        if isinstance(given, str):
            return self.places[given]
        own, number = self._data[self._typing.index(taker)], whole(given, "C")
        if not own.is_struct:
            return _literal(number)
        return f"({own.name}){{{f'.value = {_literal(number)}' if number else '0'}}}"

    def _finite(self, variable: Finite, index: int) -> str:
        if isinstance(variable.values, range):
            return _literal(variable.values[index])
        return self._enums[variable.values][1][variable.values[index]]

    def _of_atom(self, atom: Atom) -> _Data:
        datatype = self._typing.of_atom(atom)
        return next(own for own in self._data if own.datatype is datatype)

    def _values(self, own: _Data, terms: Iterable[Term]) -> list[str | Fraction]:
        field = ".value" * own.is_struct
        return [self.places[t] + field if isinstance(t, str) else Fraction(t.name) for t in terms]

    def _leaf(self, leaf: Leaf) -> Text:
        if isinstance(leaf, Signal):
            return Text(self.places[leaf])
        own = self._of_atom(leaf)
        if leaf.predicate.startswith(SAME_LABEL):
            labels = self._enums[own.name][1]
            first = next(iter(labels.values()))
            sides = [f"{self.places[t]}.label" if isinstance(t, str) else first for t in leaf.terms]
            if len(sides) == 1:
                sides.append(labels[leaf.predicate.removeprefix(SAME_LABEL)])
            return Text("true") if sides[0] == sides[1] else Text(" == ".join(sides), COMPARISON)
        if comparison := self._comparison("==" if leaf.predicate == "=" else "<", leaf):
            return comparison
        self._called[name := own.functions[leaf.predicate]] = own, leaf.predicate
        zero = f"(const {own.number}[{own.layout.components}]){{0}}"
        values = (v if isinstance(v, str) else zero for v in self._values(own, leaf.terms))
        return Text(f"{name}({', '.join(values)})")

    def _comparison(self, operator: str, atom: Atom) -> Text | None:
        """One that no value can change is a constant, since compilers warn of it."""
        own = self._of_atom(atom)
        if own.layout.components > 1:
            return None
        left, right = self._values(own, atom.terms)
        if atom.terms[1] in self._machine.input_ports and atom.terms[0] in self._machine.registers:
            left, operator, right = right, MIRRORED[operator], left
        found = HOLDS[operator](0, 0) if left == right else rounded(left, operator, right)
        if not isinstance(found, bool):
            net, operator, other = found
            if isinstance(other, str):
                return Text(f"{net} {operator} {other}", COMPARISON)
            truths = {HOLDS[operator](value, other) for value in (*own.ends, other)}
            if len(truths) > 1:
                return Text(f"{net} {operator} {_literal(other)}", COMPARISON)
            found = truths.pop()
        return Text("true" if found else "false")


def _literal(number: int) -> str:
    """C has no negative literals, and a decimal one without a suffix is signed."""
    if number == -1 << 63:
        return "INT64_MIN"
    return f"{number}{'u' * (number >= 1 << 63)}"
