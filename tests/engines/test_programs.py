"""The shadow and the rules engine, against the table and against models in plain Python."""

import bisect
import random
from dataclasses import replace

import pytest
from check.test_abstract_product import random_machine
from harness import least, random_spec, size_of, spec_named, standing_after

import boundsynth
from boundsynth._check.emptiness import realises
from boundsynth._engines import rules
from boundsynth._engines.shadow import shadow
from boundsynth._machines.registers import padded
from boundsynth._machines.storing import storing_machines
from boundsynth._model.simulation import Simulation
from boundsynth._search.losing_states import without_losing_states
from boundsynth._search.problem import Problem


def of_size(spec, k, size, budget=3_000_000):
    problem = Problem(spec, k, least_states=size)
    return standing_after(lambda referee: rules.of_least_size(referee, budget), problem).chosen


def shadow_of(spec, k, **more):
    return standing_after(shadow, Problem(spec, k, **more)).best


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


@pytest.mark.parametrize("model", ["store", "assign"])
def test_a_shadow_is_correct_and_never_smaller_than_the_least_size(model):
    rng, found = random.Random(model), 0
    for number in range(40):
        domain = ["eq", "N", "Q"][number % 3]
        spec = replace(random_spec(rng, domain, signals=True, moore=number % 4 == 0), model=model)
        if machine := shadow_of(spec, 1):
            found += 1
            assert realises(spec, padded(machine, 1)), spec.text
            assert least(spec, 1, size_of(machine)), spec.text
    assert found >= 8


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


def queue_rounds(rng, count=300):
    for _ in range(count):
        yield {"op": rng.choice(["idle", "push", "push", "pop"]), "item": rng.randrange(6)}


@pytest.mark.parametrize(
    ("name", "room", "model", "add"),
    [
        ("queue8", 8, "assign", list.append),
        ("queue8", 8, "store", list.append),
        ("priority_queue4", 4, "assign", bisect.insort),
        ("priority_queue4", 4, "store", bisect.insort),
    ],
)
def test_the_shadow_of_a_container_behaves_as_a_list(name, room, model, add):
    machine = shadow_of(replace(spec_named(f"controllers/{name}"), model=model), room)
    assert model == "store" or len(machine.states) == room + 1
    run, items = machine.start(), []
    for given in queue_rounds(random.Random(name)):
        answer = run.send(given)
        pushes, pops = given["op"] == "push" and len(items) < room, given["op"] == "pop" and items
        assert answer["ok"] == bool(pushes or pops)
        if pushes:
            add(items, given["item"])
        elif pops:
            assert answer["head"] == items.pop(0)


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


def test_a_shadow_needs_no_states_for_warming_up():
    machine = shadow_of(spec_named("delay5_eq"), 6)
    assert len(machine.states) == 6
    assert machine.run([3, 1, 4, 1, 5, 9, 2, 6])[5:] == [3, 1, 4]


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


def test_names_are_the_specifications_only_where_they_play_the_same_part():
    paxos = spec_named("readable/paxos")
    named = shadow_of(paxos, 3, shortest=True)
    assert (named.registers, set(named.states)) == (("p", "ab", "av"), {"s", "tell", "val"})
    plain = shadow_of(paxos, 3)
    assert (plain.registers, plain.states) == (("r1", "r2", "r3"), ("q0", "q1", "q2"))
    # Its two registers take turns to hold the least item.
    assert shadow_of(spec_named("readable/pq2"), 2, shortest=True).registers == ("r1", "r2")
