"""The backward search: on machines too large for the others, and its shortcuts against types."""

import json
import random

import pytest
from check.test_abstract_product import random_machine

import boundsynth
from boundsynth._base.budget import Budget
from boundsynth._check.backward import narrowed
from boundsynth._check.checker import Proof, evidence
from boundsynth._check.concrete import concretise
from boundsynth._check.emptiness import examine
from boundsynth._check.pairings import Pairings
from boundsynth._check.runs import Run
from boundsynth._check.symmetry import interchangeable
from boundsynth._stored.transducer import from_json
from boundsynth._stored.writing import to_json


def cache(entries, extra=""):
    """A cache of the last puts, and the machine that shifts them along."""
    places = range(1, entries + 1)
    recent = "".join(
        f"define recent{i} = !put S (put & (key = k | Y recent{i - 1}))\n" for i in places[1:]
    )
    spec = boundsynth.parse(f"""domain eq
        inputs put, key: data, value: data
        outputs hit, result: data
        forall k v
        define written = put & key = k
        define recent1 = !put S written
        {recent}{extra}
        guarantee G (hit & key = k & result = v -> !written S (written & value = v))
        guarantee G (!put & key = k & recent{entries} -> hit)""")
    ports = {"k": "key", "v": "value"}
    filled = {f"{r}{i}": port for r, port in ports.items() for i in places}
    shifted = filled | {f"{r}{i}": f"{r}{i - 1}" for r in ports for i in places[1:]}

    def missed(count):
        return " & ".join(["!put", *(f"key != k{i}" for i in places[:count])])

    def hit(i):
        guard = f"{missed(i - 1)} & key = k{i}"
        return {"guard": guard, "output": {"result": f"v{i}"}, "set": ["hit"]}

    rules = [
        {"from": "empty", "guard": "!put", "to": "empty"},
        {"from": "empty", "guard": "put", "do": filled},
        {"guard": "put", "do": shifted},
        {"guard": missed(entries)},
        *map(hit, places),
    ]
    usual = {"from": "live", "output": {"result": 0}, "to": "live"}
    data = [{"name": name, "type": "data"} for name in ("key", "value", "result")]
    return spec, {
        "format": "boundsynth-transducer", "version": 2, "domain": "eq", "model": "assign",
        "inputs": ["put", *data[:2]], "outputs": ["hit", data[2]], "registers": list(filled),
        "states": ["empty", "live"], "initial": "empty",
        "transitions": [usual | rule for rule in rules],
    }  # fmt: skip


@pytest.mark.parametrize("extra", ["", "assume G F put\nguarantee G F !hit"])
def test_a_cache_of_sixteen_passes_within_few_steps(extra):
    spec, stored = cache(16, extra)
    assert isinstance(evidence(spec, from_json(stored, "cache"), most=50_000), Proof)


def test_a_fault_in_the_last_entry_is_shown_by_a_shortest_word():
    spec, stored = cache(12)
    stored["transitions"][2]["do"]["v12"] = "v10"
    machine = from_json(stored, "cache")
    rounds = concretise(spec, machine, evidence(spec, machine, most=50_000)).rounds
    *puts, get = (r.values for r in rounds)
    latest = {put["key"]: put["value"] for put in puts}
    assert len(puts) == 12
    assert latest[get["key"]] != get["result"]


@pytest.mark.parametrize(
    ("lines", "classes"),
    [
        ("q -> fail if in = a | b = in", [["a", "b"]]),
        ("q -> fail if a = b & in = c", [["a", "b"]]),
        ("q -> fail if in = a | in = b | in = c", [["a", "b", "c"]]),
        ("q -> fail if a < b & c = in", []),
        ("q -> fail if (in = a | in = b) & c = 0\nq -> q if in = a", []),
        ("q -> fail if (in = a | in = b) & c = r\nq -> q do r := a", []),
    ],
)
def test_names_are_interchangeable_only_if_no_transition_tells_them_apart(lines, classes):
    spec = boundsynth.parse(f"domain Q\nregisters r\nforall a b c\ninitial q\n{lines}")
    assert interchangeable(spec) == classes


@pytest.mark.parametrize("domain", ["eq", "Q"])
def test_it_agrees_with_types_where_names_are_interchangeable(domain):
    rng, verdicts = random.Random(domain), set()
    relations = ["=", "!="] + ["<", ">"] * (domain == "Q")

    def guard():
        port, relation = rng.choice(["in", "out"]), rng.choice(relations)
        return f"({port} {relation} a {rng.choice('&|')} {port} {relation} b)"

    for _ in range(40):
        steps = [("p", "q"), ("q", "q"), ("q", "s"), ("s", "fail")]
        lines = "".join(f"{s} -> {t} if {guard()} & {guard()}\n" for s, t in steps)
        spec = boundsynth.parse(f"domain {domain}\nforall a b\ninitial p\np -> p\n{lines}")
        machine = random_machine(rng, spec, k=2 if domain == "eq" else 1)
        assert interchangeable(spec)
        found, exact = (
            narrowed(Pairings(spec, machine, spec.domain), Budget()),
            examine(spec, machine),
        )
        verdicts.add(wrong := isinstance(exact, Run))
        assert isinstance(found, Run) == wrong, json.dumps(to_json(machine))
        assert not wrong or len(found.prefix) == len(exact.prefix)
    assert verdicts == {True, False}
