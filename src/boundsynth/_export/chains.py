"""Each state's rules as a chain of `if`, `else if` and `else`, as a person would write them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from .._logic.formula import TRUE, ZERO, And, Atom, Formula, Not
from .._model.sharing import is_small, printed_length
from .._model.spelling import spelled
from .._model.transducer import Link, Rule, Transducer

_MOST_PAIRS = 400
"""Pairs of rules of one state, over the whole machine, for which a shorter guard is sought. Each
takes up to 0.5 ms. A larger machine is not read rule by rule, and only gets its `else`."""


class Chains(NamedTuple):
    links: dict[str, list[Link]]
    """For each state. Of several links the last is `else`, and a single one always holds."""
    definitions: dict[str, Formula]
    """As in `Spelled`."""


def chains_of(machine: Transducer) -> Chains:
    """A chain that was read from text stays as its author wrote it."""
    pairs = sum(len(rules) * (len(rules) - 1) // 2 for rules in machine._leaving.values())
    listing = machine._listing
    given = listing.chains if listing and listing.transitions is machine.transitions else {}
    links = [
        link
        for state, rules in machine._leaving.items()
        for link in given.get(state) or _chain(machine, rules, pairs <= _MOST_PAIRS)
    ]
    short, definitions = spelled(replace(machine, transitions=tuple(link.rule for link in links)))
    chains: dict[str, list[Link]] = {state: [] for state in machine.states}
    for link, rule in zip(links, short.transitions, strict=True):
        chains[rule.source].append(Link(link.keyword, rule))
    return Chains(chains, definitions)


def _chain(machine: Transducer, rules: Sequence[Rule], thorough: bool) -> list[Link]:
    if len(rules) < 2:
        return [Link("if", replace(rule, guard=TRUE)) for rule in rules]
    rules = sorted(rules, key=lambda rule: _dullness(machine, rule))
    guards = [rule.guard for rule in rules]
    sizes = [*map(printed_length, guards)]
    # With two rules, or only single tests before the longest guard, nothing can get shorter.
    if thorough and len(rules) > 2 and sorted(sizes)[-2] > 1 and is_small(guards):
        from .._guards.lists import decision_list

        listed = decision_list(machine, guards)
    else:
        last = max(range(len(rules)), key=lambda n: (sizes[n], n))
        listed = [*((n, guard) for n, guard in enumerate(guards) if n != last), (last, TRUE)]
    links, complete = list[Link](), True
    for position, test in listed[:-1]:
        # Nothing comes before the first, so even a new guard is complete there.
        complete &= test is guards[position] or not links
        links.append(Link("if" if complete else "else if", replace(rules[position], guard=test)))
    return [*links, Link("else", replace(rules[listed[-1][0]], guard=TRUE))]


def _dullness(machine: Transducer, rule: Rule) -> tuple[bool, bool]:
    """A rule that does nothing reads best as the `else`, and next one that only denies."""
    acts = rule.updates or rule.signals or rule.wires or rule.choices or rule.target != rule.source
    shows = machine.model != "store" and any(term != ZERO for _, term in rule.shows)
    tests = rule.guard.operands if isinstance(rule.guard, And) else (rule.guard,)
    return not (acts or shows), all(map(_denies, tests))


def _denies(test: Formula) -> bool:
    """The negation of `<` is printed as `>=`."""
    inner = test.operand if isinstance(test, Not) else None
    return inner is not None and not (isinstance(inner, Atom) and inner.predicate == "<")
