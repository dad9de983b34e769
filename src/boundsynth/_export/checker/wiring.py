"""The nets of a checker: the ports of a transducer, and registers for all that it keeps."""

from __future__ import annotations

import itertools
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..._logic.ago import origin
from ..._logic.formula import OUT, TRUE, ZERO, Finite, Formula, Signal, Term, substitute
from ..._model.datatypes import with_members
from ..._model.interface import Port
from ..._model.specification import Specification
from ..._model.transducer import Rule, Transducer
from ..expressions import Text
from ..verilog.nets import Nets, Vector
from ..verilog.values import bit_range, finite_literal

PROOF = "BOUNDSYNTH_PROOF"
"""The macro that is defined for a formal tool, and not for a simulator."""


def quoted(text: str) -> str:
    """For a comment. Nothing in it can end one, start one, or call a macro."""
    return re.sub(r"`|/(?=[*/])|(?<=\*)/", lambda c: f"\\u{ord(c[0]):04x}", json.dumps(text))


class Wiring:
    """`kept` has the terms that need a register, each with the name to wish for and its model.

    A term has the type of its model, which is a port or a register of the specification.
    """

    def __init__(
        self,
        spec: Specification,
        kept: Mapping[str, tuple[str, str]],
        has_data: bool,
        module: str,
        width: int | None,
    ) -> None:
        finite = tuple(variable.kind for variable in spec.variables if not variable.is_data)
        taken = {*spec.inputs, *spec.outputs, *spec.input_ports, *spec.output_ports}
        taken.update(variable.name for variable in finite)
        self._registers: dict[Term, Term] = {}
        members = {}
        for term, (wish, model) in kept.items():
            while wish in taken:
                wish += "_"
            taken.add(wish)
            self._registers[term], members[wish] = wish, spec.typing.index(origin(model)[0])
        shows = ((OUT, ZERO),) * (has_data and not spec.interface.declares_ports)
        idle = Rule("idle", TRUE, (), shows, (), "idle")
        shell = Transducer(spec.domain, spec.interface, tuple(members), ("idle",), "idle", (idle,))
        self.shell = replace(shell, model="assign", types=with_members(spec.typing.types, members))
        # As outputs, the variables get names and can be compared, but they are no ports.
        named = replace(spec.interface, outputs=spec.interface.outputs + finite)
        self.nets = Nets(replace(self.shell, interface=named), (), module, width)
        self.number = itertools.count(1).__next__
        """For the name of a net."""
        self._indices: dict[str, tuple[Finite, str]] = {}
        for variable in named.finite:
            index = self.nets.names.fresh(f"{variable.name}_index")
            self._indices[variable.name] = variable, index
            for place, bit in enumerate(reversed(variable.bits)):
                self.nets.conditions[bit] = f"{index}[{place}]"

    def signal(self, wish: str) -> Signal:
        """A new one-bit net, which formulas can mention."""
        return self.expression(self.nets.names.fresh(wish))

    def expression(self, text: str) -> Signal:
        """Verilog as a part of formulas. It must bind as tightly as an identifier."""
        self.nets.conditions[f"\0{text}"] = text
        return Signal(f"\0{text}")

    def vector_of(self, term: str) -> Vector:
        own = self.shell.typing.of(str(self._registers[term]))
        return next(vector for vector in self.nets.vectors if vector.datatype == own)

    def labels_of(self, term: str) -> tuple[str, ...]:
        return self.shell.typing.of(str(self._registers.get(term, term))).domain.labels

    def text(self, formula: Formula) -> Text:
        return self.nets.condition(substitute(formula, self._registers))

    def typed(self, term: str) -> list[tuple[str, str]]:
        return self.nets.typed(Port(str(self._registers.get(term, term))))

    def value(self, taker: str, term: Term) -> list[str]:
        """An expression for each net of `taker`."""
        return self.nets.term(str(self._registers[taker]), self._registers.get(term, term))

    def index_of(self, variable: Finite, always: bool = False) -> list[str]:
        """The declaration of the bits that number its values, if a formula has read them."""
        if not always and self.nets.read.isdisjoint(map(self.nets.conditions.get, variable.bits)):
            return []
        values, index = variable.values, self._indices[variable.name][1]
        low = f" - {finite_literal(values, 0)}" if isinstance(values, range) and values[0] else ""
        return [f"wire {bit_range(len(values))} {index} = {self.nets.names[variable.name]}{low};"]


class Block:
    """Some declarations, and the registers among them with what a round does to each."""

    def __init__(self, wiring: Wiring) -> None:
        self.wiring = wiring
        self.declarations: list[str] = []
        self._resets: list[str] = []
        self._updates: list[str] = []

    def wire(self, wish: str, formula: Formula) -> Signal:
        signal = self.wiring.signal(wish)
        self.declarations.append(f"wire {self._text(signal)} = {self._text(formula)};")
        return signal

    def flag(self, wish: str, first: bool = False) -> Signal:
        signal = self.wiring.signal(wish)
        self.register("", self._text(signal), f"1'b{first:d}")
        return signal

    def register(self, kind: str, identifier: str, first: str) -> None:
        self.declarations.append(f"reg {kind}{' ' * bool(kind)}{identifier} = {first};")
        self._resets.append(f"{identifier} <= {first};")

    def free(self, kind: str, wish: str) -> str:
        """A net that takes any value in each round."""
        nets = self.wiring.nets
        identifier = nets.names.fresh(wish)
        self.declarations += [
            f"`ifdef {PROOF}",
            f"(* anyseq *) wire {kind} {identifier};",
            "`else",
            f"reg {kind} {identifier} = 0;",
            f"always @(posedge {nets.clock}) {identifier} <= $random;",
            "`endif",
        ]
        return identifier

    def data(self, term: str, first: Term = ZERO) -> None:
        nets = zip(self.wiring.typed(term), self.wiring.value(term, first), strict=True)
        for (kind, identifier), value in nets:
            self.register(kind, identifier, value)

    def set(self, flag: Signal, formula: Formula) -> None:
        self.update(TRUE, [(self._text(flag), self._text(formula))])

    def copy(self, condition: Formula, pairs: Sequence[tuple[str, Term]]) -> None:
        """Each register takes its term. Of several copies in one round the last wins."""
        wiring = self.wiring
        changes = [
            (identifier, value)
            for taker, term in pairs
            for (_, identifier), value in zip(
                wiring.typed(taker), wiring.value(taker, term), strict=True
            )
        ]
        self.update(condition, changes)

    def update(self, condition: Formula, changes: Sequence[tuple[str, str]]) -> None:
        statements = [f"{net} <= {value};" for net, value in changes]
        if condition == TRUE or not statements:
            self._updates += statements
        else:
            block = f"begin {' '.join(statements)} end" if statements[1:] else statements[0]
            self._updates.append(f"if ({self._text(condition)}) {block}")

    def taken(self) -> list[str]:
        """Its lines so far. It then starts afresh."""
        nets = self.wiring.nets
        clocked = [
            f"always @(posedge {nets.clock})",
            f"    if ({nets.reset}) begin",
            *(f"        {line}" for line in self._resets),
            "    end else begin",
            *(f"        {line}" for line in self._updates),
            "    end",
        ]
        lines = self.declarations + clocked * bool(self._resets)
        self.declarations, self._resets, self._updates = [], [], []
        return lines

    def _text(self, formula: Formula) -> str:
        return self.wiring.text(formula).text
