"""The rules engine, against the table and against models in plain Python."""

import random
from dataclasses import replace

import pytest
from check.test_abstract_product import random_machine
from harness import least, random_spec, size_of, spec_named, standing_after

import boundsynth
from boundsynth._check.emptiness import realises
from boundsynth._engines import rules
from boundsynth._machines.registers import padded
from boundsynth._machines.storing import storing_machines
from boundsynth._model.simulation import Simulation
from boundsynth._search.losing_states import without_losing_states
from boundsynth._search.problem import Problem


def of_size(spec, k, size, budget=3_000_000):
    problem = Problem(spec, k, least_states=size)
    return standing_after(lambda referee: rules.of_least_size(referee, budget), problem).chosen


@pytest.mark.parametrize("domain", ["eq", "N", "Z", "Q", None])
def test_the_rules_find_the_machines_that_the_table_finds(domain):
    rng, found, missed = random.Random(f"rules {domain}"), 0, 0
    for number in range(16):
        spec = random_spec(rng, domain, signals=True, moore=number % 4 == 3, forall=number % 5 == 4)
        k = int(spec.reads_data)
        size = size_of(least(spec, k, 2))
        machine = of_size(spec, k, size or 1, 400_000)
        assert size or machine is None, spec.text
        if machine:
            assert realises(spec, padded(machine, k)), spec.text
        found += machine is not None
        missed += bool(size) and machine is None
    assert found >= 3
    assert missed <= 1


@pytest.mark.parametrize("name", ["pareto_front_N2", "settling_minimum_prefix2", "fair_echo_N"])
def test_the_rules_work_for_tuples_strings_and_liveness(name):
    spec = spec_named(name)
    machine = of_size(spec, 1 + (name == "fair_echo_N"), 1)
    assert realises(spec, machine)
    assert len(machine.transitions) <= 3


@pytest.mark.parametrize(
    ("name", "k", "states", "transitions"),
    [("cache1", 2, 3, 6), ("dedup_window3", 3, 3, 6), ("paxos", 3, 3, 5)],
)
def test_a_program_is_as_short_as_a_known_one(name, k, states, transitions):
    machine = of_size(spec_named(f"readable/{name}"), k, states, 20_000_000)
    assert len(machine.transitions) <= transitions


def test_a_cache_that_is_specified_for_all_keys_answers_as_a_dictionary():
    run = of_size(spec_named("controllers/cache2"), 4, 2, 60_000_000).start()
    rng, puts = random.Random(1), []
    for _ in range(400):
        op, key, value = rng.choice(["idle", "put", "get"]), rng.randrange(4), rng.randrange(4)
        answer = run.send({"op": op, "key": key, "value": value})
        if answer["hit"]:
            assert (op, answer["result"]) == ("get", dict(puts)[key])
        else:
            assert op != "get" or key not in dict(puts[-2:])
        puts += [(key, value)] * (op == "put")


def test_a_machine_that_stores_does_what_the_one_that_assigns_did():
    rng, spec = random.Random(2), boundsynth.parse("domain Q\noutputs x\nguarantee G out < in")
    for _ in range(40):
        machine = random_machine(rng, replace(spec, model="assign"), k=3)
        word = [{"in": rng.randrange(-2, 4)} for _ in range(60)]
        wanted = list(map(Simulation(machine).send, word))
        stored = list(storing_machines(spec, machine, 5))
        assert all(each.model == "store" and each.k <= 5 for each in stored)
        assert any(list(map(Simulation(padded(s, 1)).send, word)) == wanted for s in stored)


def test_losing_states_change_no_verdict():
    rng, changed = random.Random(3), 0
    for _ in range(120):
        spec = random_spec(rng, "eq", signals=True)
        simpler, machine = without_losing_states(spec), random_machine(rng, spec, k=1)
        changed += simpler is not spec
        assert realises(simpler, machine) == realises(spec, machine), spec.text
    assert changed >= 10
