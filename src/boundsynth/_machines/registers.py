"""Naming, dropping and adding a transducer's registers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from .._logic.formula import Term, substitute, terms_of
from .._model.datatypes import DataType, with_members
from .._model.interface import Connected
from .._model.transducer import Choice, Rule, Transducer


def register_names(k: int, owner: Connected) -> tuple[str, ...]:
    """r1, r2, …, or rr1, rr2, … if an input, an output or a word has one of those names."""
    words = (value for variable in owner.interface.finite for value in variable.values[:1000])
    used = {str(name).casefold() for name in (*owner.inputs, *owner.outputs, *words)}
    prefix = "r"
    while any(f"{prefix}{i + 1}" in used for i in range(k)):
        prefix += "r"
    return tuple(f"{prefix}{i + 1}" for i in range(k))


def renamed(
    machine: Transducer, registers: Mapping[str, str], states: Mapping[str, str] | None = None
) -> Transducer:
    """`registers` has every register that the rules mention, in the order to declare them in."""
    terms: dict[Term, Term] = dict(registers.items())
    order, state = list(registers), states or {name: name for name in machine.states}

    def rule(old: Rule) -> Rule:
        updates = sorted(old.updates, key=lambda update: order.index(update[0]))
        old = old.with_conditions(substitute(condition, terms) for condition in old.conditions)
        return replace(
            old,
            source=state[old.source],
            updates=tuple((registers[r], terms.get(term, term)) for r, term in updates),
            shows=tuple((port, terms.get(term, term)) for port, term in old.shows),
            target=state[old.target],
            choices=tuple(map(choice, old.choices)),
        )

    def choice(old: Choice) -> Choice:
        cases = ((when, t if isinstance(t, int) else terms.get(t, t)) for when, t in old.cases)
        return Choice(registers.get(old.name, old.name), tuple(cases))

    def retyped(old: DataType) -> DataType:
        ports = (name for name in old.members if name not in machine.registers)
        own = (new for name, new in registers.items() if name in old.members)
        return replace(old, members=(*ports, *own))

    return replace(
        machine,
        registers=tuple(registers.values()),
        states=tuple(state[name] for name in machine.states),
        initial=state[machine.initial],
        transitions=tuple(map(rule, machine.transitions)),
        types=tuple(map(retyped, machine.types)),
    )


def compacted(machine: Transducer) -> Transducer:
    """With only the registers that it mentions, numbered as it first writes to them."""
    rules = machine.transitions
    written = (register for rule in rules for register, _ in rule.copies)
    read = (term for rule in rules for _, term in rule.copies)
    mentioned = dict.fromkeys((*written, *read, *terms_of(machine._conditions)))
    used = [name for name in mentioned if isinstance(name, str) and name in machine.registers]
    return renamed(machine, dict(zip(used, register_names(len(used), machine), strict=True)))


def padded(machine: Transducer, k: int) -> Transducer:
    """With more registers, which hold 0 for ever."""
    if machine.k >= k:
        return machine
    spare = (name for name in register_names(k, machine) if name not in machine.registers)
    registers, rules = (*machine.registers, *spare)[:k], machine.transitions
    if machine.model == "store" and not machine.registers:
        shows = tuple((port, registers[0]) for port in machine.output_ports)
        rules = tuple(replace(rule, shows=shows) for rule in rules)
    types = with_members(machine.types, dict.fromkeys(registers[machine.k :], 0))
    return replace(machine, registers=registers, transitions=rules, types=types)


def as_assigning(machine: Transducer) -> Transducer:
    """A machine that stores, in `assign`: to show a register is to show what it is given."""

    def recast(rule: Rule) -> Rule:
        shows, choices = [], [c for c in rule.choices if c.name not in machine.output_ports]
        for port, _ in rule.shows:
            *cases, (_, last) = machine.options(rule, port)
            assert not isinstance(last, int)
            shows.append((port, last))
            choices += [Choice(port, tuple(cases))] if cases else []
        return replace(rule, shows=tuple(shows), choices=tuple(choices))

    return replace(machine, transitions=tuple(map(recast, machine.transitions)), model="assign")
