"""Synthesis, verification and simulation in every domain."""

import csv
import dataclasses
import itertools
import random
import re
from pathlib import Path

import pytest

import boundsynth
from boundsynth._check.emptiness import can_reject, realises
from boundsynth.domains import built_in, load_domain
from boundsynth.domains._builtin.strings import Strings
from boundsynth.domains._builtin.vectors import Vectors

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples" / "domains"
SPECS = ROOT / "tests" / "specs"


def answer(spec, k):
    result = boundsynth.synthesize(spec, k=k, timeout=60)
    assert result.minimal or result.verdict == "unrealizable"
    return result.verdict, result.states


def known_answer(name, k):
    with open(SPECS / "expected.tsv") as file:
        rows = csv.DictReader(file, delimiter="\t")
        (row,) = (row for row in rows if (row["spec"], row["k"]) == (f"{name}.ura", str(k)))
    return row["verdict"], None if row["min_states"] == "-" else int(row["min_states"])


@pytest.mark.parametrize(
    ("name", "k"),
    [
        ("no_endless_descent_Z", 0),
        ("no_negative_climb_Z", 0),
        ("settling_minimum_Z", 1),
        ("priority_arbiter_Z", 1),
        ("descent_alarm_N", 1),
        ("fair_echo_N", 1),
    ],
)
def test_another_encoding_of_a_domain_gives_the_same_answers(name, k):
    encodings = {"Z": load_domain(EXAMPLES / "integers.domain"), "N": built_in("N^1")}
    spec = boundsynth.load(SPECS / f"{name}.ura", domains=encodings)
    assert spec.domain.name in ("integers", "N^1")
    assert answer(spec, k) == known_answer(name, k)


def rising(domain, top, rises):
    """Forbids so many rising inputs in a row between 0 and `top`."""
    states = [*(f"s{i}" for i in range(rises)), "fail"]
    steps = [f"{p} -> {q} if r < in < {top} do r := in" for p, q in itertools.pairwise(states)]
    return boundsynth.parse("\n".join([f"domain {domain}", "registers r", "initial s0", *steps]))


def test_only_two_values_fit_between_0_and_3():
    assert [answer(rising("N", 3, n), 0)[0] for n in (2, 3)] == ["unrealizable", "realizable"]


@pytest.mark.parametrize("top", [1, 3, 4, 6, 7, 13, 14, 20])
def test_inputs_can_rise_below_a_constant_exactly_as_often_as_values_fit(top):
    assert can_reject(rising("N", top, top)) is False
    assert can_reject(rising("N", top + 1, top))
    assert can_reject(rising("Q+", top, top))


def random_lasso(rng):
    """A specification that rejects one random lasso of comparisons."""

    def step(source, target):
        pairs = rng.sample(["in < a", "a < in", "in < b", "b < in", "0 < in", "in < 0"], 2)
        guard = " & ".join(rng.choice(["({})"] * 4 + ["!({})"]).format(pair) for pair in pairs)
        return f"{source} -> {target} if {guard} do {rng.choice('ab')} := in"

    start = ["domain D", "registers a b", "initial p", "rejecting s"]
    loop = rng.choice([[step("s", "s")], [step("s", "t"), step("t", "s")]])
    return "\n".join([*start, "p -> q do a := in", "q -> s do b := in", *loop])


class ExactPairs(Vectors):
    def coarser(self):
        return ()

    narrower = coarser


class ExactStrings(Strings):
    def coarser(self):
        return ()

    narrower = coarser


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (built_in("Z"), load_domain(EXAMPLES / "integers.domain")),
        (built_in("N"), built_in("N^1")),
        (built_in("N^2"), ExactPairs("N", 2)),
        (built_in("prefix(2)"), ExactStrings("prefix", 2)),
    ],
    ids=["Z", "N", "N^2", "prefix(2)"],
)
def test_two_routes_agree_on_which_lassos_are_possible(one, other):
    rng = random.Random(4)
    seen = set()
    for _ in range(25):
        text = random_lasso(rng)
        first, second = (can_reject(boundsynth.parse(text, domains={"D": d})) for d in (one, other))
        assert first == second, text
        seen.add(first)
    assert seen == {True, False}


def test_a_transducer_over_prefixes_cannot_see_where_strings_part():
    # It must say whether the third input shares more with the first than with the second.
    text = """
        outputs first
        registers x y z
        initial p
        p -> q do x := in
        q -> ask do y := in
        ask -> wrong if first do x := y, y := x, z := in
        ask -> wrong if !first do z := in
        wrong -> fail if in <= x & in <= z & !(in <= y)
    """
    assert answer(boundsynth.parse(f"domain prefix(2){text}"), 2)[0] == "unrealizable"


def test_fifty_components_are_settled_without_their_exact_types():
    text = (SPECS / "settling_minimum_N2.ura").read_text().replace("N^2", "N^50")
    assert answer(boundsynth.parse(text), 1) == ("realizable", 1)


# For each example: inputs, and the outputs and the signals that its description promises.
TRACES = {
    "threshold": ([80, 95, 75, 69], [None] * 4, ["", "alarm", "alarm", ""]),
    "labelled_traffic": (
        ["data:4", "probe:9", "data:2", "data:6"],
        [("data", 4)] * 3 + [("data", 6)],
        ["", "", "duplicate", ""],
    ),
    "version_vectors": (
        ["1,0,0", "1,2,0", "2,1,0", "0,1,0"],
        [(1, 0, 0), (1, 2, 0), (1, 2, 0), (1, 2, 0)],
        ["", "", "conflict", ""],
    ),
    "routing_prefixes": (["abba", "a", "ba", "abb", "ab"], ["", "a", "a", "abb", "abb"], [""] * 5),
    "nearest_peer": (
        ["abba", "bb", "aab", "abaa", "ab"],
        ["", "", "aab", "abaa", "abaa"],
        [""] * 5,
    ),
    "booking_intervals": (
        ["9,11", "10,12", "11,13", "7,8"],
        [(9, 11), (9, 11), (11, 13), (11, 13)],
        ["accept", "clash", "accept", ""],
    ),
    "log_positions": (["1,9", "2,1", "1,10"], [(1, 9), (2, 1), (2, 1)], ["", "", "reject"]),
}


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.ura")))
def test_an_example_behaves_as_described_and_a_broken_copy_is_refuted(name):
    spec = boundsynth.load(EXAMPLES / f"{name}.ura")
    transducer = boundsynth.load_transducer(EXAMPLES / f"{name}.transducer.json")
    inputs, outputs, signals = TRACES[name]
    trace = transducer.trace(inputs)
    assert [step.output for step in trace] == outputs
    assert [" ".join(step.outputs) for step in trace] == signals
    assert realises(spec, transducer)

    forgetful = [
        dataclasses.replace(r, updates=(), target=r.source) for r in transducer.transitions
    ]
    broken = dataclasses.replace(transducer, transitions=tuple(forgetful))
    rounds = boundsynth.verify(spec, broken).counterexample.rounds
    values = [round.input for round in rounds]
    assert broken.run(values) == [round.output for round in rounds]
    # Each example allows one behaviour only, so the right transducer must answer otherwise.
    right = [(step.output, tuple(step.outputs)) for step in transducer.trace(values)]
    assert right != [(round.output, round.outputs) for round in rounds]


def test_the_recipes_in_the_manual_run(tmp_path):
    manual = (ROOT / "docs" / "custom-domains.md").read_text()
    names = {"__name__": "recipes"}
    for recipe in re.findall(r"```python\n(.*?)```", manual, re.DOTALL):
        exec(recipe, names)

    path = tmp_path / "parity.json"
    names["result"].transducer.save(path)
    loaded = boundsynth.load_transducer(path, domains={"parity": names["Parity"]()})
    assert loaded.run([2, 3]) == [2, 2]
    with pytest.raises(boundsynth.InputError, match="domains="):
        boundsynth.load_transducer(path)
