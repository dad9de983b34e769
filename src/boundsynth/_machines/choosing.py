"""Making rules with a choice for each output and register."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache

from .._base.graph import Numbering
from .._guards import cases_for
from .._logic.bdd import Bdd
from .._logic.formula import FALSE, TRUE, Formula, Signal, disjoin
from .._logic.labels import Labels
from .._model.rewriting import first_true
from .._model.sharing import diagrams_of
from .._model.transducer import Choice, Given, Rule, Transducer

_MOST_NODES = 150
"""Of diagrams for which short conditions are sought. That can take exponential time, so larger
ones are written as they are, with their shared parts named."""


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
    if _size(bdd, fits.values()) > _MOST_NODES:
        return _cases_by_structure(bdd, {value: fits[value] for value in values})
    found = cases_for(bdd, [fits[value] for value in values], machine.domain, machine)
    return [(when, values[index]) for when, index in found]


def _cases_by_structure(bdd: Bdd, fits: dict[Given, int]) -> list[tuple[Formula, Given]]:
    """Each condition is written as its diagram is, in time about linear in that."""
    labels, left = Labels(bdd, bdd.leaves), bdd.any_of(fits.values())
    cases: list[tuple[Formula, Given]] = []
    while len(fits) > 1:
        value, fit = fits.popitem()
        if needed := bdd.without(left, bdd.any_of(fits.values())):
            taken = _restricted(bdd, needed, bdd.either(needed, bdd.without(left, fit)))
            cases.append((labels.quick(taken), value))
            left = bdd.without(left, taken)
    return [*cases, (TRUE, fits.popitem()[0])]


def _restricted(bdd: Bdd, diagram: int, care: int) -> int:
    """A small diagram that agrees with it on `care`, by Coudert and Madre's `restrict` (1990)."""

    @cache
    def walk(f: int, c: int) -> int:
        if f <= 1 or c == 1:
            return f
        level = min(bdd.nodes[f][0], bdd.nodes[c][0])
        (f0, f1), (c0, c1) = bdd.branches(f, level), bdd.branches(c, level)
        if not (c0 and c1):
            return walk(f1, c1) if c1 else walk(f0, c0)
        if f0 == f1 or not bdd.both(bdd.both(c0, c1), bdd.ite(f0, bdd.negate(f1), f1)):
            return walk(bdd.ite(c0, f0, f1), bdd.either(c0, c1))
        return bdd.node(level, walk(f0, c0), walk(f1, c1))

    return walk(diagram, care)


def _size(bdd: Bdd, diagrams: Iterable[int]) -> int:
    nodes = Numbering[int]()
    for f in diagrams:
        nodes(f)
    for f in nodes.items:
        for branch in bdd.nodes[f][1:]:
            nodes(branch)
    return len(nodes)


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
