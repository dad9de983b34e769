"""Variables and quantified assumptions, against concrete values for each choice of the names."""

import itertools
import random

import pytest
from monitor.logs import DOMAINS, TRACKER, random_log, random_with_variables

import boundsynth
from boundsynth._model.variables import Valuation
from boundsynth._monitor.tables import table


@pytest.mark.parametrize("domain", ["eq", "N"])
def test_a_guarantee_reads_variables_as_they_are_for_each_value(domain, monkeypatch):
    """The guarantee's condition is also the update of `good`, which the plain valuation follows."""
    monkeypatch.setattr(table, "SPARE_CELLS", 0)
    rng, (logged, candidates), ends = random.Random(domain), DOMAINS[domain], set()
    for _ in range(30):
        spec = boundsynth.parse(random_with_variables(rng, domain))
        choices = [{"c": c, "d": d} for c, d in itertools.product(candidates[:6], repeat=2)]
        valuations = [Valuation(spec.variables, spec.typing, chosen) for chosen in choices]
        monitor, lenient = spec.monitor(), rng.randrange(10)
        for t, each in enumerate(random_log(rng, logged, 10)):
            for valuation in valuations:
                valuation.step({p: each[p] for p in "xy"}, {s for s in "ab" if each[s]})
            broken = not all(valuation.values["good"] for valuation in valuations)
            verdict = monitor.send(each | {"fine": broken and t < lenient})
            assert (verdict == "violated") == (broken and t >= lenient), (spec.text, t)
            if verdict == "violated":
                break
        ends.add(verdict)
    assert ends == {"ok", "violated"}


def tracked(*rounds):
    monitor = boundsynth.parse(TRACKER).monitor()
    for op, id_, ready in rounds:
        monitor.send({"op": op, "id": id_, "ready": ready})
    return monitor.verdict


def test_a_quantified_assumption_that_is_broken_for_one_value_excuses_all():
    verdict = tracked(("request", 1, True), ("response", 7, False), ("request", 2, False))
    assert (verdict, verdict.round, verdict.line, verdict.forall) == ("excused", 2, 8, {"i": 7})
    verdict = tracked(("request", 1, True), ("response", 1, False), ("request", 2, False))
    assert (verdict, verdict.round, verdict.line) == ("violated", 3, 9)


def test_a_value_outside_its_range_breaks_the_line_of_the_update():
    verdict = tracked(*(("request", n, True) for n in range(4)))
    assert (verdict, verdict.round, verdict.line) == ("violated", 3, 6)


def test_the_report_has_the_round_that_set_a_variable():
    text = "domain Z\ninputs set\nvar high: data = 90\nhigh := in if set\nguarantee G (out <= high)"
    monitor = boundsynth.parse(text).monitor()
    for n in range(1, 21):
        monitor.send({"set": n == 2, "in": 15, "out": n})
    assert list(monitor.verdict.shown) == [2, 14, 15, 16]


@pytest.mark.parametrize(("domain", "p", "q"), [("eq", 1, "x"), ("prefix(2)", "a", "ab")])
def test_a_quantified_assumption_with_a_shared_name_excuses_only_that_value(domain, p, q):
    lines = [f"type I = {domain}", "inputs a, x: I, y: I", "outputs b", "forall k: I"]
    lines += ["assume forall (i: I) G (a & x = i & y = k -> Y O (x = i))"]
    monitor = boundsynth.parse("\n".join([*lines, "guarantee G (y = k -> !b)"])).monitor()
    assert monitor.send({"a": True, "x": q, "y": p}).forall == {"i": q, "k": p}
    assert monitor.send({"b": True, "x": q, "y": p}) == "excused"
    assert monitor.send({"b": True, "x": q, "y": q}).forall == {"k": q}


def test_transitions_may_read_variables():
    lines = ["domain N", "inputs set", "var high: data = 5", "high := in if set", "var n: 0..1"]
    lines += ["n := 1 if set", "guarantee G (in <= high | set)", "initial s", "s -> s"]
    monitor = boundsynth.parse("\n".join([*lines, "s -> fail if n = 1 & out > high"])).monitor()
    rounds = [{"in": 3, "out": 9, "set": True}, {"in": 1, "out": 3}, {"in": 1, "out": 4}]
    assert [monitor.send(each).line for each in rounds] == [None, None, 10]
