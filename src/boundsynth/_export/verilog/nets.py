"""A transducer's variables, terms and guards in Verilog."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from ..._logic.formula import Atom, Constant, Finite, Formula, Leaf, Signal, Term
from ..._model.datatypes import DATA, DataType, Typing
from ..._model.interface import Port, Variable
from ..._model.transducer import Transducer
from ...domains._builtin.equality import Equality
from ...domains._builtin.labels import SAME_LABEL
from ..expressions import COMPARISON, TIGHT, Syntax, Text, expression
from ..numbers import MIRRORED, Layout, whole
from .names import VerilogNames
from .values import (
    bit_range,
    compared,
    finite_literal,
    finite_type,
    literal,
    verilog_layouts,
)


@dataclass(frozen=True)
class Vector:
    """How the values of one data type are held."""

    datatype: DataType
    layout: Layout
    width: str
    """The parameter for the bits of a number."""
    below: str
    """The function for the order of tuples."""

    @property
    def labels(self) -> tuple[str, ...]:
        return self.datatype.domain.labels

    @property
    def word(self) -> str:
        if self.layout.components > 1:
            return f"[{self.layout.components}*{self.width}-1:0]"
        return f"{'signed ' * self.layout.signed}[{self.width}-1:0]"


class Nets:
    """It notes each identifier that is read, since linters object to any that is not."""

    def __init__(
        self, machine: Transducer, definitions: Iterable[str], module: str, width: int | None
    ) -> None:
        self._machine = machine
        self._typing = machine.typing if machine._has_data else Typing.single(Equality())
        self.names = names = VerilogNames([*machine.inputs, *machine.outputs, *machine.registers])
        ports = [v.name for v in (*machine._read, *machine._written) if isinstance(v, Port)]
        own = names.__getitem__ if machine.interface.declares_ports else names.fresh
        self.clock, self.reset, self.width = map(names.fresh, ("clk", "rst", "WIDTH"))
        self.value = {port: own(port) for port in ports} | {r: names[r] for r in machine.registers}
        labelled = (name for name in self.value if self._typing.of(name).domain.labels)
        self.label = {name: names.fresh(f"{name}_label") for name in labelled}
        self.module = names.module(module)
        self._vectors = [
            *map(self._vector, self._typing.types, verilog_layouts(self._typing, width))
        ]
        self.vectors = [self._vectors[n] for n in sorted({*map(self._typing.index, self.value)})]
        """Those that some net has."""
        self.conditions = {name: names.fresh(name) for name in definitions}
        self.read: set[str] = set()
        self._codes: dict[tuple[tuple[str, ...], str, str], str] = {}
        self._syntax = Syntax(
            "1'b1",
            "1'b0",
            " && ",
            " || ",
            lambda operand: Text(f"!{operand.within(TIGHT)}", COMPARISON),
            lambda a, b: Text(f"{a.within(TIGHT)} == {b.within(TIGHT)}", COMPARISON),
            self._leaf,
            self._comparison,
            lambda v, operator, i: f"{self.use(names[v.name])} {operator} {self.finite(v, i)}",
        )

    def _vector(self, datatype: DataType, layout: Layout) -> Vector:
        name, fresh = datatype.name, self.names.fresh
        if name == DATA and not datatype.bits:
            return Vector(datatype, layout, self.width, fresh("below"))
        return Vector(datatype, layout, fresh(f"{name.upper()}_WIDTH"), fresh(f"below_{name}"))

    def _vector_of(self, atom: Atom) -> Vector:
        own = self._typing.of_atom(atom)
        return next(vector for vector in self._vectors if vector.datatype is own)

    def typed(self, variable: Variable) -> list[tuple[str, str]]:
        """The type and the identifier of each net that holds a variable or a register."""
        if isinstance(variable, Port):
            name, own = variable.name, self._vectors[self._typing.index(variable.name)]
            label = [(bit_range(len(own.labels)), self.label[name])] if own.labels else []
            return [(own.word, self.value[name]), *label]
        kind = finite_type(variable) if isinstance(variable, Finite) else ""
        return [(kind, self.names[variable.name])]

    def use(self, identifier: str) -> str:
        self.read.add(identifier)
        return identifier

    def code(self, prefix: str, name: str, among: tuple[str, ...]) -> str:
        """The local parameter for the position of a state, a label or a word."""
        key = among, prefix, name
        if key not in self._codes:
            self._codes[key] = self.names.fresh(f"{prefix}_{name}")
        return self._codes[key]

    def parameters(self) -> list[str]:
        """The declarations of the codes that have been read."""
        return [
            f"localparam {bit_range(len(among))} {self._codes[among, prefix, name]} = {number};"
            for among, prefix in dict.fromkeys(key[:2] for key in self._codes)
            for number, name in enumerate(among)
            if (among, prefix, name) in self._codes
        ]

    def finite(self, variable: Finite, index: int) -> str:
        if isinstance(variable.values, range):
            return finite_literal(variable.values, index)
        return self.code(variable.name, variable.values[index], variable.values)

    def term(self, taker: str, term: Term) -> list[str]:
        """An expression for each net of the value that a register or an output is given."""
        if isinstance(term, str):
            return [self.use(identifier) for _, identifier in self.typed(Port(term))]
        own = self._vectors[self._typing.index(taker)]
        label = [self._label(own, term)] if own.labels else []
        return [literal(whole(term, "Verilog"), own.layout), *label]

    def condition(self, formula: Formula) -> Text:
        return expression(formula, self._syntax)

    def _label(self, own: Vector, term: Term) -> str:
        if isinstance(term, Constant):
            return self.code("L", own.labels[0], own.labels)
        return self.use(self.label[term])

    def _leaf(self, leaf: Leaf) -> Text:
        if isinstance(leaf, Signal):
            return Text(self.use(self.conditions.get(leaf.name) or self.names[leaf.name]))
        own = self._vector_of(leaf)
        if leaf.predicate.startswith(SAME_LABEL):
            sides = [self._label(own, term) for term in leaf.terms]
            if len(sides) == 1:
                sides.append(self.code("L", leaf.predicate.removeprefix(SAME_LABEL), own.labels))
            return Text(" == ".join(sides), COMPARISON)
        if comparison := self._comparison("==" if leaf.predicate == "=" else "<", leaf):
            return comparison
        values = (self.use(self.value[t]) if isinstance(t, str) else "0" for t in leaf.terms)
        return Text(f"{self.use(own.below)}({', '.join(values)})")

    def _comparison(self, operator: str, atom: Atom) -> Text | None:
        layout = self._vector_of(atom).layout
        if layout.components > 1 and operator not in ("==", "!="):
            return None
        left, right = (
            self.value[t] if isinstance(t, str) else Fraction(t.name) for t in atom.terms
        )
        if atom.terms[1] in self._machine.input_ports and atom.terms[0] in self._machine.registers:
            left, operator, right = right, MIRRORED[operator], left
        found = compared(left, operator, right, layout)
        if isinstance(found, bool):
            return Text(f"1'b{found:d}")
        self.read.update(side for side in (left, right) if isinstance(side, str))
        return Text(found, COMPARISON)
