"""What is found or claimed a part at a time, against the search and the checker on the whole."""

import random
from dataclasses import replace

import pytest
from harness import game
from parts.contracts import both_ways, random_contract

from boundsynth._base.budget import Budget
from boundsynth._base.switches import ALL_ON
from boundsynth._check.checker import rejecting_run
from boundsynth._check.invariants import keeps_invariants
from boundsynth._logic.formula import negate
from boundsynth._model.simulation import Simulation
from boundsynth._parts.checking import violation
from boundsynth._runtime.log import Reporter
from boundsynth._supervisor.parts import Product, relaxation, solve_small_parts, with_runs


def by_parts(wide):
    reports = []
    solve_small_parts(Reporter(reports.append), wide, ALL_ON)
    return reports[0], reports[-1].machine if isinstance(reports[-1], Product) else None


def damaged(rng, machine):
    """With one condition of a wire or a choice negated, or with one target changed."""
    rules = list(machine.transitions)
    rule = rules[place := rng.randrange(len(rules))]
    conditions = list(rule.conditions)
    if len(conditions) > 1 and rng.random() < 0.8:
        number = rng.randrange(1, len(conditions))
        conditions[number] = negate(conditions[number])
        rules[place] = rule.with_conditions(iter(conditions))
    else:
        rules[place] = replace(rule, target=rng.choice(machine.states))
    return replace(machine, transitions=tuple(rules))


def test_products_and_their_mutants_are_judged_as_on_the_whole(monkeypatch):
    verdicts = []
    for seed in range(40):
        rng = random.Random(seed)
        wide, whole = both_ways(monkeypatch, random_contract(rng))
        _, machine = by_parts(wide)
        for each in [machine, damaged(rng, machine), damaged(rng, machine)] if machine else ():
            correct, found = rejecting_run(whole, each) is None, violation(wide, each, ALL_ON)
            assert correct == (found is None), wide.text
            assert correct or (each is not machine and not keeps_invariants(wide, each, Budget()))
            verdicts.append(correct)
            simulation = Simulation(each)
            for step in found.rounds if found else ():
                inputs = {name: step.values[name] for name in wide.inputs}
                assert inputs | simulation.send(inputs) == step.values
    assert min(verdicts.count(True), verdicts.count(False)) > 20


def test_a_relaxed_part_without_a_machine_refutes_the_whole(monkeypatch):
    refuted = 0
    for seed in range(100, 120):
        wide, whole = both_ways(monkeypatch, random_contract(random.Random(seed)))
        for family in (family for family in by_parts(wide)[0] if not family.machine):
            if game(with_runs(relaxation(wide, family.numbers[0], False)), 0).exists is False:
                assert game(whole, 0).exists is False, wide.text
                refuted += 1
    assert refuted >= 4


@pytest.mark.parametrize(
    "lines",
    [
        "guarantee G (u > 1)\nguarantee G (v = 2)",  # Another part's constant helps.
        "assume G (y > 1)\nguarantee G (u > 1)",  # So does an input that it does not mention.
        "assume G (a & !a)\nguarantee G (p <-> X b)",
        "assume G (q -> X a)\nguarantee G (p <-> X b)\nassume G (q -> X !a)",
    ],
)
def test_a_part_without_a_machine_of_its_own_may_get_help(monkeypatch, lines):
    head = "domain Z\ninputs a, b, x: data, y: data\noutputs p, q, u: data, v: data\n"
    wide, _ = both_ways(monkeypatch, head + lines)
    assert game(with_runs(by_parts(wide)[0][0].bare), 0).exists is False
    assert game(with_runs(relaxation(wide, 0, False)), 0).exists
