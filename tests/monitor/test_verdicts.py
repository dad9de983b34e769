"""What is detected and when, case by case, and what a round costs."""

import pickle
import random
import runpy
from collections import Counter

import pytest
from harness import ROOT

import boundsynth
from boundsynth._logic.formula import Finite, Signal
from boundsynth._monitor.tables import cells, table

EXAMPLES = ROOT / "examples"


def judged(text, *rounds, **options):
    """A round is a pair for `in` and `out`, or a string of the signals that are true."""
    monitor = boundsynth.parse(text.replace("; ", "\n"), **options).monitor()
    for each in rounds:
        monitor.send(
            dict.fromkeys(each, True)
            if isinstance(each, str)
            else dict(zip(("in", "out"), each, strict=True))
        )
    return monitor


SIGNALS = "inputs a c; outputs b; "
WAITING = "domain N; registers r; initial s; rejecting t; s -> s; s -> t do r := in; "
SHARED = "domain eq; forall d; assume G (in = d -> !Y O (in = d)); "
SHARED += "guarantee G (out = d -> O (in = d)); guarantee G (out = d -> !Y O (out = d))"


@pytest.mark.parametrize(
    ("text", "rounds", "expected"),
    [
        (SIGNALS + "guarantee G (a -> F b)", ["a", "", ""], ("ok", None, None)),
        (SIGNALS + "guarantee G (a -> F[1:2] b)", ["a", "", "", ""], ("violated", 3, 3)),
        (SIGNALS + "guarantee G (a -> X[40] b)", ["a"] * 45, ("violated", 41, 3)),
        (SIGNALS + "guarantee G F b & G (c -> G !b)", ["", "c", ""], ("violated", 2, 3)),
        (SIGNALS + "guarantee G F b; guarantee G (c -> G !b)", ["", "c"], ("ok", None, None)),
        (SIGNALS + "assume G !a; guarantee G !b", ["", "ab"], ("excused", 2, 3)),
        (SIGNALS + "assume G !a; guarantee G !b", ["b", "a"], ("violated", 1, 4)),
        (SIGNALS + "assume G F a; guarantee G !b", ["b"], ("violated", 1, 4)),
        (
            SIGNALS + "assume G !a; guarantee G !b; initial s; s -> s; s -> fail if c",
            ["ab", "c"],
            ("violated", 2, 7),
        ),
        (
            SIGNALS + "initial s; rejecting t; s -> s; s -> t if c; t -> t",
            ["", "c"],
            ("violated", 2, 6),
        ),
        ("domain N; guarantee G (next(out) < in)", [(3, 0), (0, 2)], ("violated", 2, 2)),
        ("domain Z; guarantee G (next(out) < in)", [(3, 0), (0, 2)], ("ok", None, None)),
        (
            "domain N; forall d; guarantee G (in = d -> F (out < d))",
            [(3, 5), (0, 5)],
            ("violated", 2, 3),
        ),
        (WAITING + "t -> t if out >= r", [(3, 5), (0, 5)], ("violated", 2, 6)),
        (SHARED, [(1, 1), (1, 1), (2, 1)], ("excused", 2, 3)),
        (SHARED, [(1, 1), (1, 1), (2, 2), (3, 2)], ("violated", 4, 5)),
        (
            "domain N; forall d; assume G (d > in); guarantee G (out != d)",
            [(5, 5), (0, 4)],
            ("excused", 1, 3),
        ),
        (
            "domain N; forall d; guarantee G !(in < d & d < out)",
            [(3, 4), (3, 5)],
            ("violated", 2, 3),
        ),
        (
            "domain Q; forall d; guarantee G !(in < d & d < out)",
            [(3, 4), (3, 5)],
            ("violated", 1, 3),
        ),
    ],
)
def test_the_verdict_its_round_and_its_line(text, rounds, expected):
    verdict = judged(text, *rounds).verdict
    assert (verdict.verdict, verdict.round, verdict.line) == expected
    assert verdict == expected[0] == pickle.loads(pickle.dumps(verdict))


def test_an_assumption_of_tlsf_excuses_only_its_tier():
    text = 'INFO { TITLE: "t" DESCRIPTION: "d" SEMANTICS: Mealy TARGET: Mealy }\n'
    text += (
        "MAIN { INPUTS { a;} OUTPUTS { b;}\nPRESET { X !b;}\nREQUIRE { !a;}\nASSERT { a -> b;} }"
    )
    assert judged(text, "a", "").verdict == "excused"
    assert judged(text, "a", "b").verdict.line == 3


def test_a_parity_automaton_without_fail_is_broken_in_a_rejecting_sink():
    text = 'HOA: v1\nStates: 2\nStart: 0\nAP: 2 "a" "b"\ncontrollable-AP: 1\nAcceptance: 1 Inf(0)\n'
    text += "--BODY--\nState: 0\n[!0] 0 {0}\n[0&1] 0\n[0&!1] 1\nState: 1\n[t] 1\n--END--"
    assert judged(text, "", "ab", "ab").verdict == "ok"
    assert judged(text, "", "ab", "a", "").verdict.round == 3


def test_what_is_owed_has_its_values_and_the_round_that_asked():
    monitor = judged(
        "domain eq; forall d; guarantee G (in = d -> F (out = d))", (1, 0), (2, 0), (3, 1), (2, 0)
    )
    assert [(d.line, d.forall, min(d.shown)) for d in monitor.owed()] == [
        (3, {"d": 2}, 2),
        (3, {"d": 3}, 3),
    ]
    assert not judged(SIGNALS + "guarantee G (a -> F b); guarantee a W c", "a", "ab").owed()


def test_a_bad_round_changes_nothing():
    monitor = judged("domain N; inputs go; guarantee G (go -> out = prev(in))", (3, 0))
    for bad, cause in [
        ({"in": 5}, "the output out is missing"),
        ({"in": 5, "out": -1}, "out: -1 is not in N"),
        ({"in": 5, "out": 1, "go": "no"}, "not a value of go"),
        ({"in": 5, "out": 1, "Go": True}, "'Go' is no signal"),
        ([5, 1], "not a mapping"),
    ]:
        with pytest.raises(boundsynth.InputError, match=cause):
            monitor.send(bad)
    assert monitor.send({"in": 5, "out": 3, "go": True, "time": "noon"}) == "ok"
    assert monitor.rounds == 2


def random_inputs(rng, machine):
    def value(v):
        if isinstance(v, Signal):
            return rng.random() < 0.5
        return (
            rng.choice(v.values)
            if isinstance(v, Finite)
            else machine.typing.domain_of(v.name).sample(rng)
        )

    return {v.name: value(v) for v in machine._read}


@pytest.mark.parametrize("path", sorted(EXAMPLES.rglob("*.transducer.json")), ids=lambda p: p.name)
def test_a_correct_machine_is_never_blamed(path):
    machine, rng = boundsynth.load_transducer(path), random.Random(0)
    monitor = boundsynth.load(str(path).replace(".transducer.json", ".ura")).monitor()
    run = machine.start()
    for _ in range(60):
        given = random_inputs(rng, machine)
        assert monitor.send(given | run.send(given)) != "violated"


def work(monkeypatch, text, rounds):
    """The cells that were made or visited, and those that are left at the end."""
    count, monitor = Counter(), boundsynth.parse(text).monitor()
    with monkeypatch.context() as patch:
        for owner, name in ((table.Table, "_visit"), (cells.Group, "root")):
            inner = getattr(owner, name)
            patch.setattr(
                owner, name, lambda *given, inner=inner: count.update("v") or inner(*given)
            )
        assert all(monitor.send(each) != "violated" for each in rounds)
    lines = [watch.follower for watch in monitor._guarantees]
    tables = [t for line in lines for each in (line, *line._parts.values()) for _, t in each._cases]
    return count["v"], sum(len(t.trails) + sum(group.size for group in t.groups) for t in tables)


BENCHMARK = runpy.run_path(str(ROOT / "scripts/monitor_benchmark.py"))


def rising(rng, keys):
    return ({"in": n, "out": n} for n in range(10**9))


@pytest.mark.parametrize(
    ("generate", "text"),
    [
        (BENCHMARK["cache_rounds"], BENCHMARK["CACHE"].read_text("utf-8")),
        *(stated[:2] for stated in BENCHMARK["PROPERTIES"].values()),
        (rising, "domain N\nforall d\nguarantee G (O (in = d) -> out >= d)"),
        (rising, WAITING.replace("; ", "\n") + "t -> t if out != r\nt -> s if out = r"),
        (rising, "domain eq\nforall d\nassume G (in != d)\nguarantee G (out != d)"),
    ],
    ids=range(7),
)
def test_a_round_costs_the_same_however_many_values_matter(monkeypatch, generate, text):
    costs = []
    for rounds in (300, 2400):
        source = generate(random.Random(0), rounds // 4)
        costs.append(work(monkeypatch, text, [next(source) for _ in range(rounds)])[0] / rounds)
    assert 0 < costs[1] < 1.4 * costs[0]


@pytest.mark.parametrize(
    "line",
    [
        "G (in = d -> F[0:2] (out = d))",
        "G (in = d -> F (out >= d))",
        "G (out = d -> Y Y (in = d) | out <= 0)",
    ],
)
def test_values_that_no_longer_matter_are_forgotten(monkeypatch, line):
    rounds = [{"in": n, "out": max(n - 2, 0)} for n in range(1, 1500)]
    assert work(monkeypatch, f"domain N\nforall d\nguarantee {line}", rounds)[1] < 100


def test_a_wide_contract_is_judged_without_its_automaton():
    text = "domain Q\n" + "".join(
        f"inputs x{n}: data\noutputs y{n}: data\nguarantee G (y{n} = prev(x{n}))\n"
        for n in range(12)
    )
    spec = boundsynth.parse(text)
    monitor, given = spec.monitor(), {f"{port}{n}": 0 for port in "xy" for n in range(12)}
    assert [monitor.send(given | {"x7": 1}) for _ in range(2)] == ["ok", "violated"]
    assert monitor.verdict.line == 25 and spec.is_wide and "_all" not in vars(spec.runs)
