"""The checker module. docs/checking-rtl.md says what a proof with it covers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import PurePath
from typing import NamedTuple

from ..._base.errors import InputError
from ..._base.recursion import room_to_nest
from ..._logic.ago import origin
from ..._logic.formula import TRUE, Finite, Formula, conjoin, disjoin, negate
from ..._model.clause import Clause
from ..._model.interface import Port, Variable
from ..._model.specification import Specification
from ..._model.variables import read_by
from ..._monitor.lines.automata import written_parts
from ..._monitor.lines.formulas import cause_of
from ..._monitor.monitor import sides_of
from ..._monitor.watches import UNCONDITIONAL
from ..verilog.declarations import comparator, constants, header, legend
from ..verilog.values import finite_literal
from .formulas import Checked, Pasts, checked
from .runs import checked_runs, slots_of
from .variables import earlier_values, keep
from .wiring import PROOF, Block, Wiring, quoted

_WAIVED = ("SYMRSVDWORD", "CMPCONST", "UNSIGNED", "DECLFILENAME", "UNUSED", "WIDTH", "VARHIDDEN")
"""A checker need not read every port, and its comparisons hold at any width."""
_MOST_COPIED_BITS = 10
"""Of a name for whose every value an assumption is copied. Verilator unrolls 1,024 turns of a loop,
and a proof is long out of reach by then."""
_WHO_READS = ("`ifdef FORMAL", f"`define {PROOF}", "`elsif YOSYS", f"`define {PROOF}", "`endif")
"""Yosys without `-formal` must not get one value for each name, and so prove too little."""


class _Check(NamedTuple):
    title: str
    """For messages. It has none of the user's text."""
    holds: Formula
    assumed: bool
    tier: int


def checker_module(
    spec: Specification, name: str, width: int | None, warn: Callable[[str], None]
) -> str:
    """The text of a module. `warn` is told of each line that it does not cover in full."""
    with room_to_nest():
        checker = _Checker(spec, name, width)
        sections = [*checker.sections(), checker.verdicts()]
    shell, nets = checker.wiring.shell, checker.wiring.nets
    indices = [line for v in spec.interface.finite for line in checker.wiring.index_of(v)]
    sections[:0] = [constants(nets), *(comparator(nets, own) for own in nets.vectors), indices]
    body = "\n\n".join("\n".join(f"    {line}" for line in lines) for lines in sections if lines)
    for limit in checker.limits:
        warn(limit)
    remarks = [
        f"Written by boundsynth, to check a design against {quoted(PurePath(spec.name).name)}.",
        "Connect every input and output of the design. A clock cycle is a round, and the rising",
        f"edge ends it. {nets.reset} is synchronous and active high, and starts a new run.",
        *legend(shell, nets),
        *["A proof covers the values that fit these widths, and no others."] * bool(nets.vectors),
        *(f"{limit[0].upper()}{limit[1:]}." for limit in checker.limits),
    ]
    ports = header(nets, shell._read + shell._written, (), checker.parameters)
    off, on = ([f"/* verilator lint_{to} {rule} */" for rule in _WAIVED] for to in ("off", "on"))
    head = [*(f"// {line}" for line in remarks), *_WHO_READS, *off]
    return "\n".join([*head, *ports, body, "endmodule", *on, f"`undef {PROOF}", ""])


class _Checker:
    def __init__(self, spec: Specification, name: str, width: int | None) -> None:
        self._spec, self._parts = spec, written_parts(spec)
        clauses = (*spec.clauses, *spec.quantified)
        updates = [formula for variable in spec.variables for formula in variable.formulas]
        self._earlier = earlier_values([*updates, *(clause.formula for clause in clauses)])
        names = [*spec.forall, *(name for clause in spec.quantified for name in clause.bound)]
        names += (variable.name for variable in spec.variables if variable.is_data)
        kept = {name: (name, name) for name in names} | self._earlier
        kept |= (pair for part in self._parts for pair in slots_of(part))
        has_data = any(isinstance(v, Port) for side in sides_of(spec) for v in side)
        self.wiring = Wiring(spec, kept, has_data, name, width)
        self.parameters: list[str] = []
        self.limits: list[str] = []
        self._checks: list[_Check] = []

    def sections(self) -> Iterator[list[str]]:
        yield self._names()
        yield self._types()
        spec, block = self._spec, Block(self.wiring)
        pasts = Pasts(block)
        keep(block, pasts, spec.variables, self._earlier)
        yield block.taken()
        for clause in sorted((*spec.clauses, *spec.quantified), key=lambda c: c.lines[0]):
            line, text = cause_of(clause)
            block.declarations.append(f"// Line {line}: {quoted(text)}")
            if clause.assumed and clause.bound:
                holds = self._for_every_value(block, clause)
            else:
                holds = self._line(block, pasts, clause)
            if holds != TRUE:
                self._checks.append(_Check(f"line {line}", holds, clause.assumed, clause.tier))
            yield block.taken()
        for part in self._parts:
            yield self._transitions(part)

    def _names(self) -> list[str]:
        nets = [net for name in self._spec.forall for net in self.wiring.typed(name)]
        chosen = []
        for kind, identifier in nets:
            parameter = self.wiring.nets.names.fresh(f"FORALL_{identifier.strip(chr(92) + ' ')}")
            self.parameters.append(f"{kind} {parameter} = 0")
            chosen.append(f"initial {identifier} = {parameter};")
        remark = "// The forall names. A proof is for all their values, a simulation for one."
        free = [f"(* anyconst *) reg {kind} {identifier};" for kind, identifier in nets]
        return [remark, *free, f"`ifndef {PROOF}", *chosen, "`endif"] if nets else []

    def _types(self) -> list[str]:
        """A port has codes that are no word, number or label of its type."""
        block, shell = Block(self.wiring), self.wiring.shell
        chosen = (*shell._read, *map(Port, self._spec.forall))
        for side, variables in (("inputs", chosen), ("outputs", shell._written)):
            if bounds := [bound for variable in variables for bound in self._bounds(variable)]:
                holds = block.wire(f"{side}_in_type", conjoin(map(self.wiring.expression, bounds)))
                assumed, tier = (True, UNCONDITIONAL) if side == "inputs" else (False, Clause.tier)
                self._checks.append(_Check(f"the types of the {side}", holds, assumed, tier))
        return block.taken()

    def _bounds(self, variable: Variable) -> list[str]:
        if isinstance(variable, Port):
            count = len(self.wiring.labels_of(variable.name))
            identifier = self.wiring.typed(variable.name)[-1][1]
        elif isinstance(variable, Finite):
            count, identifier = len(variable.values), self.wiring.nets.names[variable.name]
            if isinstance(values := variable.values, range):
                low, high = (finite_literal(values, index) for index in (0, count - 1))
                return [
                    *[f"({identifier} >= {low})"] * (values[0] != 0),
                    f"({identifier} <= {high})",
                ]
        else:
            return []
        return [f"({identifier} < {count})"] * (count == 1 or count.bit_count() > 1)

    def _line(self, block: Block, pasts: Pasts, clause: Clause) -> Formula:
        line = clause.lines[0]
        name = self.wiring.nets.names.fresh(f"line{line}")
        try:
            found = checked(block, pasts.lowered(clause.formula), name)
        except InputError as error:
            raise InputError(f"line {line}: {error.cause}", error.hint) from None
        self._note(f"line {line}", found, clause.assumed)
        return TRUE if found.holds == TRUE else block.wire(f"{name}_holds", found.holds)

    def _for_every_value(self, outer: Block, clause: Clause) -> Formula:
        """A copy of an assumption for each value of its name, with the variables that depend on it.

        A free constant would not do: the prover could pick a value for which it is not broken.
        """
        (name,), wiring, line = clause.bound, self.wiring, clause.lines[0]
        vector, fresh = wiring.vector_of(name), wiring.nets.names.fresh
        if (bits := vector.layout.width * vector.layout.components) > _MOST_COPIED_BITS:
            raise InputError(
                f"line {line}: the checker needs a copy of this assumption for each value of "
                f"'{name}', which has {bits} bits",
                f"give its type at most {_MOST_COPIED_BITS} bits, with 'bits' or with --width",
            )
        variables, inner = self._spec.variables, Block(wiring)
        read, pasts = read_by(variables, [clause.formula]), Pasts(inner)
        own = [v for v in variables if v.name in read and name in read_by(variables, v.formulas)]
        each, index = fresh(f"line{line}_each"), fresh(f"line{line}_value")
        for (kind, net), value in zip(wiring.typed(name), (index, "0"), strict=False):
            inner.declarations.append(f"wire {kind} {net} = {value};")
        earlier = [term for term in self._earlier if origin(term)[0] in {v.name for v in own}]
        keep(inner, pasts, own, earlier)
        holds = wiring.text(self._line(inner, pasts, clause)).text
        count = f"2**({vector.layout.components}*{vector.width})".replace("(1*", "(")
        label = fresh(f"line{line}_for")
        outer.declarations += [
            f"wire [{count}-1:0] {each};",
            f"for (genvar {index} = 0; {index} < {count}; {index}++) begin : {label}",
            *(f"    {text}" for text in (*inner.taken(), f"assign {each}[{index}] = {holds};")),
            "end",
        ]
        return wiring.expression(f"(&{each})")

    def _transitions(self, part: Specification) -> list[str]:
        block = Block(self.wiring)
        block.declarations.append(f"// The runs that start in {quoted(part.initial[0])}.")
        lines, picks = checked_runs(block, part)
        for line, found in lines.items():
            title = "the automaton" if line is None else f"line {line}"
            self._note(title, found, False)
            if found.holds != TRUE:
                holds = block.wire(f"{title.replace(' ', '')}_holds", found.holds)
                self._checks.append(_Check(title, holds, False, UNCONDITIONAL))
        if picks:
            block.declarations.insert(
                1, "// Of runs that meet, a simulation follows one at random."
            )
        return block.taken()

    def _note(self, title: str, found: Checked, assumed: bool) -> None:
        verb = "assumed" if assumed else "checked"
        limit = {
            "nothing": f"{title} is not {verb}: it is liveness, which no finite run breaks",
            "safety": f"{title} is {verb} only as far as a finite run can break it",
        }.get(found.coverage)
        if limit and limit not in self.limits:
            self.limits.append(limit)

    def verdicts(self) -> list[str]:
        """An `assume` excuses everything, so an assumption that does not is only a premise."""
        block, checks = Block(self.wiring), self._checks
        lowest = min((check.tier for check in checks if not check.assumed), default=1)
        trusted: dict[int, Formula] = {}
        for tier in sorted({check.tier for check in checks if not check.assumed}):
            own = [check.holds for check in checks if check.assumed and check.tier <= tier]
            if not own:
                continue
            before = block.flag("assumed_before", True)
            trusted[tier] = block.wire("assumed", conjoin([before, *own]))
            block.set(before, trusted[tier])
        formal, simulated = [], []
        for title, holds, assumed, tier in checks:
            premises = [trusted[tier]] if tier in trusted and not assumed else []
            claim = self.wiring.text(disjoin([*map(negate, premises), holds])).text
            keyword, task = ("assume", "$warning") if assumed else ("assert", "$error")
            label = self.wiring.nets.names.fresh(f"{keyword}_{title.replace(' ', '_')}")
            if not assumed or tier <= lowest:
                formal.append(f"    {label}: {keyword} ({claim});")
            message = f"{'ASSUMPTION BROKEN' if assumed else 'VIOLATED'}: {title}"
            simulated.append(f'    {keyword} ({claim}) else {task}("{message}");')
        nets = self.wiring.nets
        opening = f"always @(posedge {nets.clock}) if (!{nets.reset}) begin"
        either = [f"`ifdef {PROOF}", *formal, "`else", *simulated, "`endif"]
        return [*block.taken(), opening, *either, "end"]
