"""Machines for disjoint outputs as one machine that runs them side by side."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace

from .._base.budget import Budget
from .._base.graph import Numbering
from .._logic.bdd import Bdd
from .._logic.finite import within
from .._logic.formula import (
    FALSE,
    TRUE,
    Among,
    And,
    Atom,
    Constant,
    Formula,
    Signal,
    Term,
    conjoin,
    negate,
)
from .._model.choices import before_the_round
from .._model.rewriting import first_true, with_leaves
from .._model.sharing import diagrams_of
from .._model.specification import Specification
from .._model.transducer import Choice, Given, Rule, Transducer
from .._model.twins import twins
from .choosing import joined_rule, with_cases
from .registers import compacted, register_names


def rule_with_names(rule: Rule, names: Mapping[str, str]) -> Rule:
    """With other names for some variables and registers."""

    def bit(old: str) -> str:
        name, mark, place = old.partition("\0")
        return names.get(name, name) + mark + place

    def term(old: Term) -> Term:
        return names.get(old, old) if isinstance(old, str) else old

    def leaf(old: Formula) -> Formula:
        if isinstance(old, Among):
            return within(replace(old.variable, name=bit(old.variable.name)), old.spans)
        if isinstance(old, Atom):
            return Atom(old.predicate, tuple(map(term, old.terms)))
        assert isinstance(old, Signal)
        return Signal(bit(old.name))

    rule = rule.with_conditions(iter(with_leaves(rule.conditions, leaf)))
    return replace(
        rule,
        updates=tuple((bit(name), term(given)) for name, given in rule.updates),
        shows=tuple((bit(name), term(given)) for name, given in rule.shows),
        signals=tuple(map(bit, rule.signals)),
        wires=tuple((bit(name), when) for name, when in rule.wires),
        choices=tuple(
            Choice(bit(name), tuple((w, v if isinstance(v, int) else term(v)) for w, v in cases))
            for name, cases in rule.choices
        ),
    )


def product(
    spec: Specification, parts: Sequence[tuple[Transducer, Mapping[str, str]]], rules: Budget
) -> Transducer:
    """Each machine comes with the specification's name for each of its variables.

    The states are the tuples that can be reached. Raises OutOfBudget if `rules` are too few.
    """
    registers = register_names(sum(machine.k for machine, _ in parts), spec)
    fresh = iter(registers)
    leaving = []
    for machine, variables in parts:
        names = {**variables, **{register: next(fresh) for register in machine.registers}}
        own = machine._leaving.items()
        leaving.append({q: [rule_with_names(r, names) for r in listed] for q, listed in own})
    tuples: Numbering[tuple[str, ...]] = Numbering()
    tuples(tuple(machine.initial for machine, _ in parts))
    joined = []
    for number, states in enumerate(tuples.items):
        options = (own[state] for own, state in zip(leaving, states, strict=True))
        for taken in itertools.product(*options):
            rules.spend()
            if _can_hold(guard := conjoin(rule.guard for rule in taken)):
                target = tuples(tuple(rule.target for rule in taken))
                joined.append(_together(f"q{number}", guard, taken, f"q{target}"))
    listed = tuple(f"q{number}" for number in range(len(tuples)))
    return Transducer(
        spec.domain, spec.interface, registers, listed, "q0", tuple(joined), spec.model
    )


def _can_hold(guard: Formula) -> bool:
    """Parts may read the same inputs."""
    return diagrams_of(Bdd(), [guard]) != [0]


def _together(source: str, guard: Formula, rules: Sequence[Rule], target: str) -> Rule:
    if isinstance(guard, And):
        guard = conjoin(dict.fromkeys(guard.operands))
    return Rule(
        source,
        guard,
        tuple(update for rule in rules for update in rule.updates),
        tuple(shown for rule in rules for shown in rule.shows),
        tuple(bit for rule in rules for bit in rule.signals),
        target,
        tuple(wire for rule in rules for wire in rule.wires),
        tuple(choice for rule in rules for choice in rule.choices),
    )


def without_twins(machine: Transducer) -> Transducer:
    """With one register for those that always hold the same value."""
    names = twins(machine)
    if len(set(names.values())) == machine.k:
        return machine

    def merged(rule: Rule) -> Rule:
        updates = tuple(update for update in rule.updates if names[update[0]] == update[0])
        choices = tuple(c for c in rule.choices if names.get(c.name, c.name) == c.name)
        return rule_with_names(replace(rule, updates=updates, choices=choices), names)

    return compacted(replace(machine, transitions=tuple(map(merged, machine.transitions))))


def with_defined(
    machine: Transducer, defined: Sequence[tuple[str, Sequence[tuple[Formula, Given]]]]
) -> Transducer:
    """With more outputs, each with a decision list over the round's inputs and other outputs."""

    def completed(rule: Rule) -> Rule:
        for name, cases in defined:
            conditions = before_the_round(machine, rule, [when for when, _ in cases])
            flat = [
                (conjoin([when, also]), value)
                for when, (_, given) in zip(conditions, cases, strict=True)
                for also, value in (
                    machine.options(rule, given)
                    if isinstance(given, str) and given in machine.output_ports
                    else [(TRUE, given)]
                )
            ]
            rule = with_cases(machine, rule, name, _once_each(flat))
        return rule

    return replace(machine, transitions=tuple(map(completed, machine.transitions)))


def _once_each(cases: list[tuple[Formula, Given]]) -> list[tuple[Formula, Given]]:
    """The same decision list with one case for each value, or chains of outputs could double it."""
    cases = [case for case in cases if case[0] != FALSE]
    last = next(number for number, (when, _) in enumerate(cases) if when == TRUE)
    cases = cases[: last + 1]
    values = dict.fromkeys(value for _, value in cases)
    if len(values) == len(cases):
        return cases
    del values[cases[last][1]]
    exact = (first_true([(w, TRUE if v == value else FALSE) for w, v in cases]) for value in values)
    return [*zip(exact, values, strict=True), cases[last]]


def with_state_in_registers(machine: Transducer, digits: Sequence[Constant]) -> Transducer:
    """The same machine with one state. New registers spell the old one in these digits.

    The first digit is 0, at which registers start, and no guard compares a register with it.
    """
    width = next(n for n in itertools.count() if len(digits) ** n >= len(machine.states))
    unused = (r for r in register_names(machine.k + width, machine) if r not in machine._held)
    places = tuple(itertools.islice(unused, width))
    states = dict.fromkeys((machine.initial, *machine.states))
    codes = dict(zip(states, itertools.product(digits, repeat=width), strict=False))

    def spells(register: str, digit: Constant) -> Formula:
        if digit != digits[0]:
            return Atom("=", (register, digit))
        return conjoin(negate(Atom("=", (register, other))) for other in digits[1:])

    one = replace(machine, registers=machine.registers + places, states=("q0",), initial="q0")
    rules = [
        replace(
            rule,
            guard=conjoin([*map(spells, places, codes[rule.source]), rule.guard]),
            updates=(*rule.updates, *zip(places, codes[rule.target], strict=True)),
        )
        for rule in machine.transitions
    ]
    rule = replace(joined_rule(one, rules), source="q0", guard=TRUE, target="q0")
    return replace(one, transitions=(rule,))
