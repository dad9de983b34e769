"""The runs of a specification on the concrete values of a play."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from .._base.errors import InputError
from .._check.counterexample import Round, true_bits
from .._logic.formula import IN, OUT, Leaf, Signal, evaluate
from .._model.clause import Clause
from .._model.specification import Listed, Specification, Transition
from .._read.lint.satisfiability import Satisfiability
from ..domains._protocol import Value


class Configuration(NamedTuple):
    state: str
    registers: tuple[Value, ...]


def unassumed(spec: Specification, guarantees: Sequence[Clause]) -> Specification | None:
    """These guarantees alone, so that a bad prefix leads to `fail`. None if they are too large."""
    from .._read.formulas.deferred import with_formulas

    bare = replace(spec, runs=Listed(), registers=spec.forall)
    try:
        alone, _ = with_formulas(bare, guarantees, Satisfiability(spec.domain))
    except InputError:
        return None
    return None if alone.is_deferred else alone


def configurations(
    spec: Specification, forall: Mapping[str, Value], rounds: Iterable[Round]
) -> Iterator[set[Configuration]]:
    """Where the runs are at the start, and after each round."""
    start = tuple(forall.get(r, zero) for r, zero in spec.typing.zeros(spec.registers).items())
    runs = {Configuration(state, start) for state in spec.initial}
    yield runs
    for played in rounds:
        runs = {after for run in runs for after in _successors(spec, run, played)}
        yield runs


def values_in(spec: Specification, run: Configuration, played: Round) -> dict[str, Value]:
    """Of the ports and the run's registers."""
    values = spec.typing.zeros(spec.input_ports + spec.output_ports)
    given = {IN: played.input, OUT: played.output} | played.values
    values |= {port: given[port] for port in values if given[port] is not None}
    values.update(zip(spec.registers, run.registers, strict=True))
    return values


def _successors(spec: Specification, run: Configuration, played: Round) -> list[Configuration]:
    values, true = values_in(spec, run, played), true_bits(spec, played)

    def truth(leaf: Leaf) -> bool:
        if isinstance(leaf, Signal):
            return leaf.name in true
        return spec.typing.holds(leaf, values)

    def after(t: Transition) -> tuple[Value, ...]:
        gets = dict(t.assignments)
        return tuple(spec.typing.fetch(r, gets.get(r, r), values) for r in spec.registers)

    leaving = spec.leaving[run.state]
    return [Configuration(t.target, after(t)) for t in leaving if evaluate(t.guard, truth)]
