"""The circuit of an `assume` or `guarantee` line, with the variables that it reads."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence

from ..._logic.ago import ago, origin
from ..._logic.formula import ZERO, Atom, Constant, Signal, terms_of
from ..._logic.temporal import Ltl, Temporal
from ..._logic.text.nodes import PAST
from ..._model.clause import Clause
from ..._model.specification import Specification
from ..._model.variables import StateVariable, names_in, read_by
from .circuit import Builder, Cause, Circuit, Part, Write
from .hope import hope_of


def cause_of(clause: Clause) -> Cause:
    return Cause(clause.lines[0], f"{'assume' if clause.assumed else 'guarantee'} {clause.text}")


def names_of(spec: Specification, formulas: Iterable[Ltl], bound: Sequence[str] = ()) -> list[str]:
    """The `forall` names that some formulas depend on."""
    read = read_by(spec.variables, formulas)
    return [name for name in dict.fromkeys((*spec.forall, *bound)) if name in read]


def common_variables(spec: Specification) -> list[StateVariable]:
    """The data variables with a single copy. To a line they are values of the round."""
    return [v for v in spec.variables if v.is_data and not names_of(spec, v.formulas)]


def bookkeeping(spec: Specification) -> Circuit:
    """It demands nothing, and holds the common variables."""
    builder = Builder(Cause(None, "the variables"))
    for variable in common_variables(spec):
        _add(builder, variable)
    return _with_variables(spec, builder)


def whole_circuit(spec: Specification, clause: Clause) -> Circuit:
    circuit = _with_variables(spec, _demanding(clause, {}))
    circuit.hope = hope_of(circuit, spec.typing, names_of(spec, [clause.formula], clause.bound))
    return circuit


def circuit_in_parts(spec: Specification, clause: Clause) -> Circuit | None:
    """If it remembers things of different names, such as who is logged in and what is open.

    One table would have a cell for each user and file, where two have one for each user or file.
    """
    mentioned = names_in([clause.formula])
    bits = [Signal(bit) for v in spec.variables if v.name in mentioned for bit in v.bits]
    count = len(names_of(spec, [clause.formula], clause.bound))
    pasts = [(p, names_of(spec, [p], clause.bound)) for p in (*_pasts(clause.formula), *bits)]
    pasts = [(part, names) for part, names in pasts if 0 < len(names) < count]
    pairs = itertools.combinations({frozenset(names) for _, names in pasts}, 2)
    if all(a <= b or b <= a for a, b in pairs):
        return None
    leaves = {id(p): p if isinstance(p, Signal) else Signal(f"\0part {id(p)}") for p, _ in pasts}
    builder = _demanding(clause, leaves)
    builder.circuit.parts = {leaves[id(part)]: _part(spec, part, names) for part, names in pasts}
    return _with_variables(spec, builder)


def _demanding(clause: Clause, apart: Mapping[int, Signal]) -> Builder:
    builder = Builder(cause_of(clause), apart)
    (builder.circuit.demand,) = builder.later(builder.now(clause.formula, True), range(1, 2), True)
    return builder


def _part(spec: Specification, formula: Ltl, names: Sequence[str]) -> Part:
    builder = Builder(Cause(None, "a part"))
    circuit, holds = builder.circuit, builder.now(formula, True)
    circuit.shown = circuit.bdd.fresh()
    circuit.memory[circuit.shown] = holds
    return Part(_with_variables(spec, builder), names)


def _pasts(formula: Ltl) -> Iterator[Ltl]:
    """The outermost parts whose operator looks back, once each."""
    pending, seen = [formula], set()
    while pending:
        if id(part := pending.pop()) not in seen and isinstance(part, Temporal):
            seen.add(id(part))
            if part.operator in PAST:
                yield part
            else:
                pending += part.operands


def _with_variables(spec: Specification, builder: Builder) -> Circuit:
    """With all that it reads, but for the common ones and those that are parts."""
    circuit, common = builder.circuit, {variable.name for variable in common_variables(spec)}
    left = {variable.name: variable for variable in spec.variables if variable.name not in common}
    while True:
        leaves = [leaf for leaf in circuit.bdd.leaves if leaf not in circuit.parts]
        leaves.append(Atom("", tuple(write.value for write in circuit.writes)))
        read = names_in(leaves)
        if not (more := [left.pop(name) for name in list(left) if name in read]):
            break
        for variable in more:
            _add(builder, variable)
    for term in terms_of(leaf for leaf in leaves if isinstance(leaf, Atom)):
        name, deepest = origin(term) if isinstance(term, str) else ("", 0)
        for back in range(1, deepest + 1) if name in circuit.held and name not in common else ():
            if (earlier := str(ago(name, back))) not in circuit.held:
                circuit.held[earlier] = ZERO
                circuit.writes.append(Write(1, earlier, ago(name, back - 1)))
    return circuit


def _add(builder: Builder, variable: StateVariable) -> None:
    """The bits of a truth, a word or a range are memory."""
    circuit, bdd = builder.circuit, builder.circuit.bdd
    levels = [bdd.level(Signal(bit)) for bit in variable.bits]
    after, waiting = list(map(bdd.variable, levels)), 1
    for update in variable.updates:
        condition = builder.now(update.condition, True)
        applies, waiting = bdd.both(waiting, condition), bdd.without(waiting, condition)
        if isinstance(update.value, tuple):
            pairs = zip(update.value, after, strict=True)
            after = [bdd.ite(applies, builder.now(bit, True), other) for bit, other in pairs]
        else:
            circuit.writes.append(Write(applies, variable.name, update.value))
    circuit.memory.update(zip(levels, after, strict=True))
    circuit.raised.update(bdd.level(Signal(bit)) for bit in variable.initial_bits)
    if isinstance(variable.initial, Constant):
        circuit.held[variable.name] = variable.initial
