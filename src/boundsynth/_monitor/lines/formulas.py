"""The circuit of an `assume` or `guarantee` line."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence

from ..._logic.ago import origin
from ..._logic.formula import Formula, Signal
from ..._logic.temporal import Ltl, Temporal, bottom_up
from ..._logic.text.nodes import PAST
from ..._model.clause import Clause
from ..._model.sharing import atoms_in
from ..._model.specification import Specification
from .circuit import Builder, Cause, Circuit, Part
from .hope import hope_of


def cause_of(clause: Clause) -> Cause:
    return Cause(clause.lines[0], f"{'assume' if clause.assumed else 'guarantee'} {clause.text}")


def guards_of(spec: Specification, formulas: Iterable[Ltl]) -> list[Formula]:
    return [f for f in bottom_up(list(formulas), guards=False) if not isinstance(f, Temporal)]


def read_by(spec: Specification, formulas: Iterable[Ltl]) -> set[str]:
    guards = guards_of(spec, formulas)
    return {origin(t)[0] for atom in atoms_in(guards) for t in atom.terms if isinstance(t, str)}


def names_of(spec: Specification, clause: Clause) -> list[str]:
    read = read_by(spec, [clause.formula])
    return [name for name in spec.forall if name in read]


def whole_circuit(spec: Specification, clause: Clause) -> Circuit:
    circuit = _demanding(spec, clause, {})
    circuit.hope = hope_of(circuit, spec.typing, names_of(spec, clause))
    return circuit


def circuit_in_parts(spec: Specification, clause: Clause) -> Circuit | None:
    """If it remembers things of different names, such as who is logged in and what is open.

    One table would have a cell for each user and file, where two have one for each user or file.
    """
    names = names_of(spec, clause)
    pasts = [
        (part, [n for n in names if n in read_by(spec, [part])]) for part in _pasts(clause.formula)
    ]
    pasts = [(part, own) for part, own in pasts if 0 < len(own) < len(names)]
    pairs = itertools.combinations({frozenset(own) for _, own in pasts}, 2)
    if all(a <= b or b <= a for a, b in pairs):
        return None
    leaves = {id(part): Signal(f"\0part {n}") for n, (part, _) in enumerate(pasts)}
    circuit = _demanding(spec, clause, leaves)
    circuit.parts = {leaves[id(p)]: _part(spec, p, own, circuit.cause) for p, own in pasts}
    return circuit


def _demanding(spec: Specification, clause: Clause, apart: dict[int, Signal]) -> Circuit:
    builder = Builder(cause_of(clause), apart)
    (builder.circuit.demand,) = builder.later(builder.now(clause.formula, True), range(1, 2), True)
    return builder.circuit


def _part(spec: Specification, formula: Ltl, names: Sequence[str], cause: Cause) -> Part:
    builder = Builder(cause)
    circuit, holds = builder.circuit, builder.now(formula, True)
    circuit.shown = circuit.bdd.fresh()
    circuit.memory[circuit.shown] = holds
    return Part(circuit, names)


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
