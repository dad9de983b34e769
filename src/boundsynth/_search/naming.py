"""A machine in the user's words: the specification's names, where they play the same part."""

from __future__ import annotations

import contextlib
import itertools
from collections import Counter

from .._base.budget import Budget, OutOfBudget
from .._check.abstract_product import AbstractProduct, Held
from .._check.emptiness import domain_read
from .._check.pairings import Pairings
from .._logic.formula import Term
from .._machines.registers import register_names, renamed
from .._model.liveness import live_registers
from .._model.specification import Specification, Transition
from .._model.transducer import Transducer
from .variable_names import after_variables

_STEPS = 30_000
"""Of the checker, for each machine that is offered. Past them, the machine keeps plain names."""


def in_users_words(spec: Specification, machine: Transducer) -> Transducer:
    """Only names change, so a mistake here can make a name misleading but no machine wrong."""
    if spec.is_deferred:
        return machine
    states = None if _written(spec) else after_variables(spec, machine)
    machine = renamed(machine, _after_ports(spec, machine), states)
    pairings = Pairings(spec, machine, domain_read(spec, machine))
    for remember in (True, False):
        with contextlib.suppress(OutOfBudget):
            product = AbstractProduct(pairings, remember, Budget(_STEPS))
            if product.failed is None:
                return renamed(machine, _registers(product), _states(product))
    return machine


def _after_ports(spec: Specification, machine: Transducer) -> dict[str, str]:
    """Registers that only one declared port fills are `key1`, `key2`, … if that port is `key`."""
    fed = {name: set[Term]() for name in machine.registers}
    fed |= {port: {port} for port in spec.input_ports if spec.interface.declares_ports}
    copies = [(r, t) for rule in machine.transitions for r, t in rule.updates if t in fed]
    while new := [(r, str(t)) for r, t in copies if not fed[str(t)] <= fed[r]]:
        for register, source in new:
            fed[register] |= fed[source]
    words = (value for variable in spec.interface.finite for value in variable.values[:1000])
    taken = {str(n).casefold() for n in (*spec.inputs, *spec.outputs, *spec.registers, *words)}
    plain, names = iter(register_names(2 * machine.k + len(spec.registers), spec)), {}
    for register in machine.registers:
        port = str(*fed[register]) if len(fed[register]) == 1 else ""
        stem = f"{port}_" if port[-1:].isdigit() else port
        options = (f"{stem}{n}" for n in itertools.count(1)) if port.isidentifier() else plain
        names[register] = next(name for name in options if name.casefold() not in taken)
        taken.add(names[register].casefold())
    return names


def _written(spec: Specification) -> list[Transition]:
    """The names in the others, which come from formulas, are not the user's."""
    of_formulas = {line for clause in spec.clauses for line in clause.lines}
    return [t for t in spec.transitions if of_formulas.isdisjoint(t.lines)]


def _registers(product: AbstractProduct) -> dict[str, str]:
    """A register takes the name of one that holds the same value wherever both are needed."""
    spec, machine = product.spec, product.transducer
    declared = {*spec.forall, *(name for t in _written(spec) for name, _ in t.assignments)}
    declared.update(variable.name for variable in spec.variables)
    live, agree, differ = live_registers(machine), Counter[tuple[str, str]](), set()
    for state, place, held in product.nodes.items:
        assert isinstance(held, Held)
        theirs = dict(zip(spec.registers, held.points[machine.k :], strict=True))
        for mine, point in zip(machine.registers, held.points, strict=False):
            for name in spec.registers if mine in live[state] else ():
                if name in spec.live[place] and name in declared:
                    agree[mine, name] += theirs[name] == point
                    differ.update([(mine, name)] * (theirs[name] != point))
    names: dict[str, str] = {}
    for mine, name in sorted(agree, key=lambda pair: -agree[pair]):
        if (mine, name) not in differ and mine not in names and name not in names.values():
            names[mine] = name
    named = sorted(names, key=lambda mine: spec.registers.index(names[mine]))
    return {mine: names[mine] for mine in named} | {
        mine: mine for mine in machine.registers if mine not in names
    }


def _states(product: AbstractProduct) -> dict[str, str]:
    """A state takes the name of the one written state that it is met with."""
    spec, machine = product.spec, product.transducer
    written = {t.source for t in _written(spec)}
    met: dict[str, set[str]] = {state: set() for state in machine.states}
    for state, place, _ in product.nodes.items:
        met[state] |= {place} & written
    single = {state: min(places) for state, places in met.items() if len(places) == 1}
    shared, turn = Counter(single.values()), Counter[str]()
    names = {}
    for state in machine.states:
        name = single.get(state, state) if len(written) > 1 or len(machine.states) == 1 else state
        turn[name] += 1
        names[state] = f"{name}_{turn[name]}" if shared[name] > 1 else name
    return names if len(set(names.values())) == len(names) else {s: s for s in machine.states}
