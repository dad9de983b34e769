"""A chain of `if`, `else if` and `else` takes the rule that the complete guards do."""

import random
from dataclasses import replace

import pytest
from export.machines import TYPED, domain_of, random_transducer, random_typed

from boundsynth import Transducer
from boundsynth._export.chains import chains_of
from boundsynth._logic.formula import TRUE, conjoin, disjoin, negate
from boundsynth._logic.text.parsing import parse_guard
from boundsynth._model.interface import Interface, Port
from boundsynth._model.transducer import Rule
from boundsynth.domains._satisfy import satisfy


def machine_with(domain, *guards):
    domain, registers = domain_of(domain), ("r1", "r2", "r3")
    interface = Interface((TYPED.inputs[0], Port("x")), (Port("y"),))
    rules = tuple(
        Rule(
            "q", parse_guard(text, domain, registers, interface.inputs[:1], "x"), (), shows, (), "q"
        )
        for text, shows in zip(guards, [*((("y", r),) for r in registers), ()], strict=True)
    )
    return Transducer(domain, interface, registers, ("q",), "q", rules, "assign")


def heads(machine):
    return [line.split("  ")[1] for line in str(machine).partition("\n\n")[2].splitlines()]


def test_a_lookup_asks_about_each_entry_once():
    machine = machine_with(
        "eq",
        "op = pop & x = r1",
        "op = pop & x != r1 & x = r2",
        "op = pop & x != r1 & x != r2 & x = r3",
        "op != pop | x != r1 & x != r2 & x != r3",
    )
    assert heads(machine) == [
        "if op = pop & x = r1",
        "else if op = pop & x = r2",
        "else if op = pop & x = r3",
        "else",
    ]


def test_an_insertion_compares_with_each_entry_once():
    machine = machine_with(
        "Q", "x < r2 & r3 <= x < r1", "r2 <= x < r1", "x >= r1", "x < r1 & x < r2 & x < r3"
    )
    assert heads(machine) == ["if x >= r1", "else if x >= r2", "else if x >= r3", "else"]


@pytest.mark.parametrize("name", ["eq", "N", "Z", "N^2"])
def test_z3_finds_no_values_on_which_a_chain_takes_another_rule(name):
    rng, relative = random.Random(name), 0
    for number in range(8):
        domain = domain_of(name)
        machine = random_typed(rng, domain) if number % 2 else random_transducer(rng, domain)
        # The chain must lead to the very same rule, so each is known by its target.
        rules = [replace(rule, target=str(n)) for n, rule in enumerate(machine.transitions)]
        chains, definitions = chains_of(replace(machine, transitions=tuple(rules)))
        assert not definitions and sum(map(len, chains.values())) == len(rules)
        wrong = []
        for chain in chains.values():
            failed = TRUE
            for keyword, rule in chain:
                taken = rule.guard if keyword == "if" else conjoin([failed, rule.guard])
                own = rules[int(rule.target)].guard
                wrong += [conjoin([taken, negate(own)]), conjoin([negate(taken), own])]
                failed = conjoin([failed, negate(rule.guard)])
                relative += keyword == "else if"
        assert satisfy(machine.domain, [disjoin(wrong)]) is None
    assert relative
