"""Checking a machine against a wide contract, a few guarantees and their slice at a time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from .._base.budget import Budget
from .._base.switches import Switches
from .._check import checker
from .._check.concrete import concretise
from .._check.counterexample import Counterexample
from .._check.invariants import keeps_invariants
from .._logic.formula import Finite, Signal
from .._machines.slicing import names_read, sliced
from .._model.clause import Clause
from .._model.simulation import Simulation
from .._model.specification import Specification
from .._model.transducer import Transducer
from .._read.parts.contract import Contract
from .._read.parts.narrowing import narrowed, translated

_INVARIANT_NODES = 4_000_000
"""For the check that builds no automaton: a few seconds. It needs far fewer where it succeeds."""


def violation(
    spec: Specification, machine: Transducer, switches: Switches
) -> Counterexample | None:
    """None proves the machine correct."""
    implied = machine._has_data and not spec.interface.declares_ports
    if implied or not switches.parts:
        return checker.violation(spec, machine, switches)
    contract = Contract(spec)
    for guarantees in contract.pieces:
        if found := _violation_of(contract, guarantees, machine, switches):
            return _on_the_whole(spec, machine, found)
    return None


def _violation_of(
    contract: Contract, guarantees: Sequence[Clause], machine: Transducer, switches: Switches
) -> Counterexample | None:
    """Fewer assumptions only add words. So a pass counts with any, and a violation with all."""
    tried = []
    for assumptions in _growing(contract, guarantees, machine):
        tried.append(sliced_for(contract, [*assumptions, *guarantees], machine))
        if keeps_invariants(*tried[-1], Budget(_INVARIANT_NODES)):
            return None
    for bare, part in tried:
        piece = translated(bare)
        if (run := checker.rejecting_run(piece, part, switches)) is None:
            return None
    assert run is not None
    return concretise(piece, part, run)


def sliced_for(
    contract: Contract, clauses: Sequence[Clause], machine: Transducer
) -> tuple[Specification, Transducer]:
    """Some clauses, untranslated, and the machine's slice for them, over the same variables."""
    part = sliced(machine, contract.outputs(clauses))
    read = names_read(part.transitions) - part._held  # A variable may have a register's name.
    bare = narrowed(contract, clauses, read, part._constants, bool(part.registers))
    return bare, replace(part, domain=bare.domain, interface=bare.interface, types=bare.types)


def _growing(
    contract: Contract, guarantees: Sequence[Clause], machine: Transducer
) -> Iterator[Sequence[Clause]]:
    yield ()
    if contract.assumptions:
        read = names_read(sliced(machine, contract.outputs(guarantees)).transitions)
        if near := contract.touching(contract.names(guarantees) | read):
            yield near
        if len(near) < len(contract.assumptions):
            yield contract.assumptions


def _on_the_whole(
    spec: Specification, machine: Transducer, found: Counterexample
) -> Counterexample:
    """With every variable. An input that does not matter is 0, false or its first value."""
    idle: dict[str, object] = machine.typing.zeros(machine.input_ports) if machine._has_data else {}
    for v in spec.interface.inputs:
        if isinstance(v, Signal | Finite):
            idle[v.name] = v.values[0] if isinstance(v, Finite) else False
    signals = [v.name for v in spec.interface.outputs if isinstance(v, Signal)]
    simulation, rounds = Simulation(machine), []
    for old in found.rounds:
        state = simulation.state
        given = {
            name: value if old.values.get(name) is None else old.values[name]
            for name, value in idle.items()
        }
        values = given | simulation._answer(given)
        raised = tuple(name for name in signals if values[name])
        rounds.append(replace(old, state=state, values=values, outputs=raised))
    columns = (*found._spec.inputs, *found._spec.outputs, *found.forall)
    forall = spec.typing.zeros(spec.forall) | found.forall
    return replace(found, rounds=tuple(rounds), forall=forall, _spec=spec, _columns=columns)
