"""Transitions in place of wires and choices, for the formats and the checkers that have none."""

from __future__ import annotations

import itertools
import math
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace

from .._logic.bdd import Bdd
from .._logic.formula import (
    FALSE,
    TRUE,
    Among,
    Atom,
    Finite,
    Formula,
    Signal,
    Term,
    conjoin,
    disjoin,
    negate,
)
from .rewriting import first_true, with_leaves
from .sharing import atoms_in, diagrams_of, room_for
from .transducer import Rule, Transducer

_MOST_CASES = 256
"""Transitions of one state. Each independent wire doubles them."""


def without_wires(transducer: Transducer) -> Transducer | None:
    """The same machine with a transition for each value of its wires and choices, or None if they
    are many."""
    return multiplied_out(transducer, _MOST_CASES, plain_wires=True)


def without_choices(machine: Transducer) -> Transducer:
    """For the checkers. A wide machine gets there a slice at a time, so its choices are few."""
    plain = multiplied_out(machine, math.inf)
    assert plain is not None
    return plain


def multiplied_out(
    machine: Transducer, most: float, plain_wires: bool = False
) -> Transducer | None:
    """The same machine with no choice and no wire that compares data, or None if a state would need
    more than `most` transitions. With `plain_wires`, the other wires go too.
    """
    if not machine._chooses and not (plain_wires and any(r.wires for r in machine.transitions)):
        return machine
    rules: list[Rule] = []
    for leaving in machine._leaving.values():
        bdd, room = Bdd(), len(rules) + max(most, len(leaving))
        for rule in leaving:
            with room_for(len(machine.input_bits) + len(atoms_in(rule.conditions))):
                cases = _cases(machine, bdd, rule, room - len(rules), plain_wires)
            if cases is None:
                return None
            rules += cases
    return replace(machine, transitions=tuple(rules))


def _cases(
    machine: Transducer, bdd: Bdd, rule: Rule, most: float, plain_wires: bool
) -> list[Rule] | None:
    going = [wire for wire in rule.wires if plain_wires or atoms_in([wire[1]])]
    staying = tuple(wire for wire in rule.wires if not any(wire is other for other in going))
    guard, *_ = diagrams_of(bdd, rule.conditions)
    cases = [(guard, replace(rule, wires=staying, choices=()))]
    for name, condition in going:
        cases = [
            (part, case if taken else replace(case, signals=(*case.signals, name)))
            for letters, whole in cases
            for taken, part, case in _divided(bdd, letters, whole, [condition])
        ]
        if len(cases) > most:
            return None
    for name, options in rule.choices:
        cases = [
            (part, machine.giving(case, name, options[n][1]) if n < len(options) else case)
            for letters, whole in cases
            for n, part, case in _divided(bdd, letters, whole, [when for when, _ in options])
        ]
        if len(cases) > most:
            return None
    return [case for _, case in cases]


def _divided(
    bdd: Bdd, letters: int, rule: Rule, conditions: list[Formula]
) -> Iterator[tuple[int, int, Rule]]:
    """The rule where each condition is the first to hold, and then where none does."""
    for number, condition in enumerate([*conditions, TRUE]):
        [diagram] = diagrams_of(bdd, [condition])
        high, low = bdd.both(letters, diagram), bdd.without(letters, diagram)
        if not low:
            yield number, letters, rule
            return
        if high:
            yield number, high, replace(rule, guard=conjoin([rule.guard, condition]))
            letters, rule = low, replace(rule, guard=conjoin([rule.guard, negate(condition)]))


def bits_as_wires(machine: Transducer) -> Transducer:
    """For circuits: a wire for each bit of a word or range, in place of its choice."""
    finite = machine._finite_outputs

    def rewired(rule: Rule) -> Rule:
        wires, signals = list(rule.wires), rule.signals
        for output in (finite[name] for name, _ in rule.choices if name in finite):
            signals = tuple(name for name in signals if name not in output.bits)
            for bit in output.bits:
                wires.append((bit, _bit_of(machine, rule, output, bit)))
        others = tuple(choice for choice in rule.choices if choice.name not in finite)
        return replace(rule, signals=signals, wires=tuple(wires), choices=others)

    if not any(rule.choices for rule in machine.transitions):
        return machine
    return replace(machine, transitions=tuple(map(rewired, machine.transitions)))


def before_the_round(machine: Transducer, rule: Rule, formulas: Sequence[Formula]) -> list[Formula]:
    """Formulas about a round's outputs, with what the rule gives put in their place."""
    wires, true, ports = dict(rule.wires), set(rule.signals), set(machine.output_ports)
    bits = set(machine.output_bits)

    def put(leaf: Formula) -> Formula:
        if isinstance(leaf, Atom):
            return leaf if ports.isdisjoint(leaf.terms) else _compared(machine, rule, leaf, ports)
        if isinstance(leaf, Among) and leaf.variable.name in machine._finite_outputs:
            if not wires.keys().isdisjoint(leaf.variable.bits):
                return disjoin(with_leaves(leaf.operands, put))
            inside = set(itertools.chain(*(range(low, high + 1) for low, high in leaf.spans)))
            options = machine.options(rule, leaf.variable.name)
            return first_true([(when, TRUE if v in inside else FALSE) for when, v in options])
        if not (isinstance(leaf, Signal) and leaf.name in bits):
            return leaf
        output = machine._finite_outputs.get(leaf.name.partition("\0")[0])
        if output is None or leaf.name in wires:
            return wires.get(leaf.name, TRUE if leaf.name in true else FALSE)
        return _bit_of(machine, rule, output, leaf.name)

    return with_leaves(formulas, put)


def after_the_round(machine: Transducer, rule: Rule, atom: Atom) -> Formula:
    """When a comparison of registers and constants holds in the next round."""
    return _compared(machine, rule, atom, machine._held)


def _compared(machine: Transducer, rule: Rule, atom: Atom, changed: Container[Term]) -> Formula:
    """The atom with what the rule gives in place of some names."""
    names = [t for t in dict.fromkeys(atom.terms) if isinstance(t, str) and t in changed]

    def putting(given: dict[Term, Term]) -> Formula:
        if len(given) < len(names):
            name = names[len(given)]
            options = ((w, v) for w, v in machine.options(rule, name) if not isinstance(v, int))
            return first_true([(when, putting(given | {name: term})) for when, term in options])
        terms = tuple(given.get(term, term) for term in atom.terms)
        if not any(isinstance(term, str) for term in terms):
            return TRUE if machine.typing.holds(Atom(atom.predicate, terms), {}) else FALSE
        if atom.predicate in ("=", "<") and terms[0] == terms[1]:
            return TRUE if atom.predicate == "=" else FALSE
        return Atom(atom.predicate, terms)

    return putting({})


def _bit_of(machine: Transducer, rule: Rule, output: Finite, bit: str) -> Formula:
    options = machine.options(rule, output.name)
    high = (isinstance(index, int) and bit in output.encode(index) for _, index in options)
    pairs = zip(options, high, strict=True)
    return first_true([(when, TRUE if true else FALSE) for (when, _), true in pairs])
