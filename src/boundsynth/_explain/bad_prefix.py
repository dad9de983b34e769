"""The round in which a play breaks a guarantee, if that shows after finitely many.

With assumptions, the rejecting run goes on for ever to show that they hold. A reader wants to see
where things went wrong, so the guarantee is followed on its own.
"""

from __future__ import annotations

from dataclasses import replace

from .._base.errors import InputError
from .._check.counterexample import Counterexample, Round
from .._logic.formula import IN, OUT, ZERO, Constant, Leaf, Signal, Term, evaluate
from .._model.clause import Clause
from .._model.specification import FAIL, Listed, Specification
from .._read.lint.satisfiability import Satisfiability
from ..domains._protocol import Value


def breaking_round(spec: Specification, guarantee: Clause, play: Counterexample) -> int | None:
    from .._read.formulas import with_formulas

    bare = replace(spec, runs=Listed(), registers=spec.forall)
    try:
        alone, _ = with_formulas(bare, [guarantee], Satisfiability(spec.domain))
    except InputError:
        return None
    if alone.is_deferred:
        return None
    zero = spec.domain.value_of(ZERO.name)
    start = tuple(play.forall.get(register, zero) for register in alone.registers)
    runs = {(place, start) for place in alone.initial}
    for number, played in enumerate(play.rounds, 1):
        runs = {after for run in runs for after in _successors(alone, *run, played)}
        if any(place == FAIL for place, _ in runs):
            return number
    return None


def _successors(
    spec: Specification, place: str, registers: tuple[Value, ...], played: Round
) -> list[tuple[str, tuple[Value, ...]]]:
    domain = spec.domain
    values: dict[Term, Value] = {Constant(name): domain.value_of(name) for name in domain.constants}
    given = {IN: played.input, OUT: played.output} | played.values
    for port in spec.input_ports + spec.output_ports:
        values[port] = values[ZERO] if given[port] is None else given[port]
    values.update(zip(spec.registers, registers, strict=True))
    true = {*played.inputs, *played.outputs}
    for variable in spec.interface.finite:
        true.update(variable.encode(variable.values.index(given[variable.name])))

    def truth(leaf: Leaf) -> bool:
        if isinstance(leaf, Signal):
            return leaf.name in true
        return domain.evaluate(leaf.predicate, [values[term] for term in leaf.terms])

    return [
        (t.target, tuple(values[dict(t.assignments).get(r, r)] for r in spec.registers))
        for t in spec.leaving[place]
        if evaluate(t.guard, truth)
    ]
