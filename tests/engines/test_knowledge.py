"""The knowledge game, against the table's game, the checker on types, and models in Python."""

import bisect
import csv
import random
import re
from collections import Counter
from dataclasses import replace

import pytest
from harness import SPECS, game, least, random_spec, size_of, spec_named, standing_after
from typed_specs import typed_spec

import boundsynth
from boundsynth._base.budget import Budget
from boundsynth._base.switches import ALL_ON
from boundsynth._check.emptiness import realises
from boundsynth._engines.knowledge import find_briefly
from boundsynth._engines.knowledge.places import Places
from boundsynth._engines.knowledge.plays import longest_play
from boundsynth._engines.knowledge.refutation import refutation
from boundsynth._engines.knowledge.search import Search
from boundsynth._machines.registers import padded
from boundsynth._search.problem import Problem

with (SPECS / "requirements" / "known.tsv").open() as table:
    KNOWN = {row["spec"].removesuffix(".ura"): row for row in csv.DictReader(table, delimiter="\t")}


def machine_of(spec, k, steps=5_000_000, **more):
    problem = Problem(spec, k, **more)
    return standing_after(lambda referee: find_briefly(referee, steps), problem).best


def is_refuted(spec, k):
    return bool(refutation(Search(spec, ALL_ON, Budget()), k, None))


def requirement(name):
    return spec_named(f"requirements/{name}").in_model("typed")


def random_specs(model, count):
    rng = random.Random(f"knowledge {model}")
    for number in range(count):
        domain, moore, forall = ["eq", "N", "Q"][number % 3], number % 4 == 0, number % 5 == 0
        if model == "typed" or (model == "assign" and number % 2):
            yield typed_spec(rng, domain, moore=moore, forall=forall).in_model(model)
        else:
            spec = random_spec(rng, domain, signals=True, moore=moore, forall=forall)
            yield spec.in_model(model)


def without_liveness(spec):
    """Every run that would reject for ever in its last state fails there at once."""
    text = re.sub(r"priority \d \w+\n", "", spec.text).replace("s -> s if", "s -> fail if")
    text = re.sub(r"(-> fail if .*) do .*", r"\1", text)
    return boundsynth.parse(text, moore=spec.moore).in_model(spec.model)


@pytest.mark.parametrize("safety", [False, True])
@pytest.mark.parametrize("model", ["store", "assign", "typed"])
def test_it_agrees_with_the_tables_game_in_both_directions(model, safety):
    counts = Counter()
    for spec in random_specs(model, 16):
        spec = without_liveness(spec) if safety else spec
        machine, refuted = machine_of(spec, 1, 200_000), is_refuted(spec, 1)
        if game(spec, 1).exists:
            assert not refuted, spec.text
            assert machine is None or realises(spec, padded(machine, 1)), spec.text
            counts.update(realizable=1, found=machine is not None)
        else:
            assert machine is None, spec.text
            counts.update(unrealizable=1, refuted=refuted)
    assert counts["found"] >= 0.7 * counts["realizable"] > 1, counts
    assert not safety or counts["refuted"] >= 0.7 * counts["unrealizable"] > 0, counts


def test_its_machines_are_never_below_the_least_size():
    found = [(spec, machine_of(spec, 1, 300_000)) for spec in random_specs("assign", 16)]
    assert sum(machine is not None for _, machine in found) >= 4
    assert all(least(spec, 1, size_of(machine)) for spec, machine in found if machine)


@pytest.mark.parametrize(
    "name",
    [
        *("abd_replica", "axi_ids3", "best_bid_ask", "cache3", "fair_lock2", "lru_tags3"),
        *("raft_vote", "retransmit", "rob2", "skid", "tlb2", "top3", "twopc_coord"),
    ],
)
def test_requirements_get_the_known_machine_and_a_proof_that_k_is_least(name):
    spec, known = requirement(name), KNOWN[name]
    search = Search(spec, ALL_ON, Budget())
    solution = search.solution(8, 5_000_000, 5_000_000)
    machine = solution.machine
    assert (machine.k, len(machine.states)) == (int(known["k"]), int(known["states"]))
    assert len(machine.transitions) <= int(known["transitions"])
    assert refutation(search, machine.k - 1, solution)


@pytest.mark.parametrize("name", ["cache3", "raft_vote", "top2"])
def test_the_play_of_a_refutation_is_a_violation_for_the_monitor(name):
    spec = spec_named(f"requirements/{name}")
    (strategy,) = refutation(Search(spec, ALL_ON, Budget()), int(KNOWN[name]["k"]) - 1, None)
    monitor, signals = spec.monitor(), dict.fromkeys(spec.inputs + spec.outputs, False)
    for each in longest_play(spec, strategy).rounds:
        true = dict.fromkeys((*each.inputs, *each.outputs), True)
        verdict = monitor.send(signals | true | each.values)
    assert verdict == "violated"


def test_a_win_with_a_detour_gives_way_to_the_quickest():
    assert is_refuted(requirement("rob3"), 2)


def test_orders_of_the_registers_need_no_states():
    machine = machine_of(requirement("watermark2"), 2)
    assert len(machine.states) == 1
    rng, run, marks = random.Random(0), machine.start(), {"a": 0, "b": 0, "none": 0}
    for number in range(200):
        source, mark = rng.choice(list(marks)), rng.randrange(number + 1)
        marks[source] = max(marks[source], mark)
        assert run.send({"src": source, "w": mark})["mark"] == min(marks["a"], marks["b"])


def test_a_cache_answers_as_a_dictionary_and_stores_only_on_a_put():
    machine = machine_of(spec_named("requirements/cache3"), 6)
    assert machine.model == "assign"
    assert machine.registers == ("key1", "key2", "key3", "value1", "value2", "value3")
    assert sum(bool(rule.updates) for rule in machine.transitions) == 2
    rng, run, puts = random.Random(1), machine.start(), []
    for _ in range(400):
        op, key, value = rng.choice(["idle", "put", "get"]), rng.randrange(5), rng.randrange(4)
        answer = run.send({"op": op, "key": key, "value": value})
        if answer["hit"]:
            assert (op, answer["result"]) == ("get", dict(puts)[key])
        else:
            assert op != "get" or key not in dict(puts[-3:])
        puts += [(key, value)] * (op == "put")


@pytest.mark.parametrize(
    ("name", "room", "model", "add"),
    [
        ("queue8", 8, "assign", list.append),
        ("queue8", 8, "store", list.append),
        ("priority_queue4", 4, "assign", bisect.insort),
        ("priority_queue4", 4, "store", bisect.insort),
    ],
)
def test_a_container_behaves_as_a_list(name, room, model, add):
    machine = machine_of(replace(spec_named(f"controllers/{name}"), model=model), room)
    assert model == "store" or len(machine.states) == room + 1
    rng, run, items = random.Random(name), machine.start(), []
    for _ in range(300):
        op, item = rng.choice(["idle", "push", "push", "pop"]), rng.randrange(6)
        answer = run.send({"op": op, "item": item})
        pushes, pops = op == "push" and len(items) < room, op == "pop" and items
        assert answer["ok"] == bool(pushes or pops)
        if pushes:
            add(items, item)
        elif pops:
            assert answer["head"] == items.pop(0)


def test_keys_and_values_may_share_a_port():
    machine = machine_of(spec_named("readable/cache2_kv").in_model("assign"), 4, 1_000_000)
    assert (len(machine.states), len(machine.transitions)) == (3, 7)


def test_a_sliding_window_is_one_shift_register():
    machine = machine_of(spec_named("controllers/window_max5"), 4)
    assert (len(machine.states), len({rule.updates for rule in machine.transitions})) == (1, 1)
    assert machine.run([3, 1, 4, 1, 2, 0, 0, 0, 1]) == [3, 3, 4, 4, 4, 4, 4, 2, 2]


def test_a_delay_needs_no_states_for_warming_up():
    machine = machine_of(spec_named("delay5_eq"), 6)
    assert len(machine.states) == 6
    assert machine.run([3, 1, 4, 1, 5, 9, 2, 6])[5:] == [3, 1, 4]


@pytest.mark.parametrize(
    ("name", "k"), [("pareto_front_N2", 1), ("pareto_front_prefix2", 1), ("fair_echo_N", 2)]
)
def test_tuples_strings_and_liveness(name, k):
    spec = spec_named(name)
    assert realises(spec, padded(machine_of(spec, k), k))


def test_only_names_that_play_the_same_part_are_interchangeable():
    assert Places(requirement("lru_tags4")).interchangeable == [["x1", "x2", "x3"]]
    assert Places(requirement("cache3")).interchangeable == []


def test_names_are_the_specifications_only_where_they_play_the_same_part():
    paxos = spec_named("readable/paxos")
    named = machine_of(paxos, 3, shortest=True)
    assert "av" in named.registers
    assert machine_of(paxos, 3).registers == ("r1", "r2", "r3")


def test_more_registers_than_the_default_range_are_found():
    result = boundsynth.synthesize(spec_named("requirements/top4"), model="typed")
    assert (result.k, result.least_k, result.minimal) == (4, True, True)


def test_a_specification_that_needs_ever_more_registers_ends_by_itself():
    text = "domain eq\ninputs id: data\noutputs again\nforall i\n"
    spec = boundsynth.parse(text + "guarantee G (id = i -> (again <-> Y O id = i))")
    result = boundsynth.synthesize(spec)
    assert (result.verdict, result.reason) == ("unrealizable", None)
