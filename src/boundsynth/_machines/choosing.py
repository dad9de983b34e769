"""Making rules with a choice for each output and register."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from .._guards import cases_for
from .._logic.bdd import Bdd
from .._logic.formula import FALSE, TRUE, Formula, Signal, disjoin
from .._model.rewriting import first_true
from .._model.sharing import diagrams_of
from .._model.transducer import Choice, Given, Rule, Transducer


def with_cases(
    machine: Transducer, rule: Rule, name: str, cases: Sequence[tuple[Formula, Given]]
) -> Rule:
    """With a decision list for a name that the rule says nothing of. A signal's has 0 and 1."""
    *others, (_, last) = cases
    if Signal(name) not in machine.interface.outputs:
        choices = (Choice(name, tuple(others)),) if others else ()
        return replace(machine.giving(rule, name, last), choices=rule.choices + choices)
    return with_wire(rule, name, first_true([(when, TRUE if v else FALSE) for when, v in cases]))


def with_wire(rule: Rule, name: str, condition: Formula) -> Rule:
    if condition in (TRUE, FALSE):
        return replace(rule, signals=(*rule.signals, *[name] * (condition == TRUE)))
    return replace(rule, wires=(*rule.wires, (name, condition)))


def chosen_cases(
    machine: Transducer, bdd: Bdd, fits: Mapping[Given, int]
) -> list[tuple[Formula, Given]]:
    """A short decision list, from a diagram of where each value may be given."""
    values = [value for value, fit in fits.items() if fit] or [*fits]
    if len(values) == 1:
        return [(TRUE, values[0])]
    found = cases_for(bdd, [fits[value] for value in values], machine.domain, machine)
    return [(when, values[index]) for when, index in found]


def factored(machine: Transducer) -> Transducer:
    """With one rule for each state and target, and choices for the rest. It must not store."""
    rules = []
    for leaving in machine._leaving.values():
        groups: dict[str, list[Rule]] = {}
        for rule in leaving:
            groups.setdefault(rule.target, []).append(rule)
        for group in groups.values():
            rule = joined_rule(machine, group) if group[1:] else group[0]
            rules.append(replace(rule, guard=TRUE) if len(groups) == 1 else rule)
    return replace(machine, transitions=tuple(rules))


def joined_rule(machine: Transducer, rules: Sequence[Rule]) -> Rule:
    """One rule that does what each of these does. It has the states of the first."""
    bdd = Bdd()
    guard = disjoin(rule.guard for rule in rules)
    joined = Rule(rules[0].source, guard, (), (), (), rules[0].target)
    for name in (*machine.outputs, *machine.registers):
        fits: dict[Given, int] = {}
        for rule in rules:
            [left] = diagrams_of(bdd, [rule.guard])
            for when, given in _options(machine, rule, name):
                [diagram] = diagrams_of(bdd, [when])
                fits[given] = bdd.either(fits.get(given, 0), bdd.both(left, diagram))
                left = bdd.without(left, diagram)
        joined = with_cases(machine, joined, name, chosen_cases(machine, bdd, fits))
    return joined


def _options(machine: Transducer, rule: Rule, name: str) -> list[tuple[Formula, Given]]:
    if Signal(name) not in machine.interface.outputs:
        return machine.options(rule, name)
    return [(dict(rule.wires).get(name, TRUE if name in rule.signals else FALSE), 1), (TRUE, 0)]
