"""Verdicts on random specifications and logs, against the meaning of formulas and automata."""

import itertools
import os
import random
from fractions import Fraction

import pytest
from harness import random_spec
from monitor.logs import DOMAINS, invariants, random_formula, random_log, random_past, truths
from read.concrete_runs import Lasso, accepts, holds, value
from read.formulas.definitions import satisfies, written

import boundsynth
from boundsynth._monitor.lines import machine
from boundsynth._monitor.tables import groups, table

MORE = int(os.environ.get("BOUNDSYNTH_MORE_CASES", "1"))


@pytest.fixture(autouse=True)
def _forgetful(monkeypatch):
    """Short logs must reach the sweeps of tables and the emptying of caches."""
    monkeypatch.setattr(table, "SPARE_CELLS", 0)
    monkeypatch.setattr(machine, "MOST_CACHED", 30)


def check_invariants(rng, domain, names, assumption, guarantee):
    logged, candidates = DOMAINS[domain]
    text = invariants(domain, names, assumption, guarantee)
    spec = boundsynth.parse(text)
    log = random_log(rng, logged, 12)
    choices = [
        dict(zip(names, v, strict=True)) for v in itertools.product(candidates, repeat=len(names))
    ]
    owed = [truths(guarantee, log, spec.domain, chosen) for chosen in choices]
    assumed = [truths(assumption or ("->", "a", "a"), log, spec.domain, c) for c in choices]
    monitor, excused, first, lenient = spec.monitor(), set(), None, rng.randrange(len(log))
    for t, each in enumerate(log):
        each["spare"] = rng.random() < 0.8
        if not each["spare"]:
            excused |= {n for n in range(len(choices)) if not assumed[n][t]}
            first = first or (t + 1 if excused else None)
        broken = any(not owed[n][t] for n in range(len(choices)) if n not in excused)
        each["fine"] = broken and t < lenient
        verdict = monitor.send(each)
        if broken and not each["fine"]:
            assert (verdict, verdict.round, verdict.line) == ("violated", t + 1, 2), (text, log)
            chosen = dict.fromkeys(names, logged[0]) | verdict.forall
            assert not truths(guarantee, log, spec.domain, chosen)[t], (text, log)
            return "violated"
        assert (verdict, verdict.round) == ("excused" if first else "ok", first), (text, log, t)
    return verdict


@pytest.mark.parametrize("domain", DOMAINS)
def test_invariants_with_names_and_assumptions(domain):
    rng, seen = random.Random(domain), set()
    slow = domain in ("N^2", "prefix(2)")
    for _ in range((8 if slow else 25) * MORE):
        names = ["c", "d", "e"][: rng.choice([1] if slow else [0, 1, 2, 2, 2 + (domain == "eq")])]
        assumption = random_past(rng, domain, names, 2) if rng.random() < 0.5 else None
        guarantee = random_past(rng, domain, names, 3)
        seen.add(check_invariants(rng, domain, names, assumption, guarantee))
    assert "violated" in seen and len(seen) > 1


@pytest.mark.parametrize("domain", ["eq", "N"])
def test_pasts_of_different_names_are_kept_apart(domain):
    rng = random.Random(domain)
    for _ in range(15 * MORE):
        c, d = (("S", *(random_past(rng, domain, [name], 1) for _ in "pq")) for name in "cd")
        asked = "&", ("=", "x", "c"), ("=", rng.choice(["y", ("prev", "x")]), "d")
        guarantee = "->", asked, (rng.choice(["&", "|", "<->"]), c, d)
        check_invariants(rng, domain, ["c", "d"], None, guarantee)


def test_z3_agrees_where_trees_would_do(monkeypatch):
    monkeypatch.setattr(groups.Leaves, "fit_trees", lambda leaves, _: not leaves.names)
    rng = random.Random(1)
    for domain in ["eq", "N"] * 4 * MORE:
        formulas = (random_past(rng, domain, ["c", "d"], 2) for _ in "ag")
        check_invariants(rng, domain, ["c", "d"], *formulas)


def continuations(rng, log, values, count):
    for tried in range(count):
        more = [
            {"in": rng.choice(values), "out": rng.choice(values)}
            | {signal: rng.random() < 0.5 for signal in "ab"}
            for _ in range(rng.randint(1, min(2 + tried // 20, 6)))
        ]
        yield Lasso([*log, *more], len(log) + rng.randrange(len(more)))


@pytest.mark.parametrize("domain", [None, "eq", "Q+"])
def test_a_formula_is_broken_in_the_first_round_that_no_continuation_mends(domain):
    rng, broken = random.Random(str(domain)), 0
    leaves = ["a", "b", ("!", "a"), ("Y", "b"), ("S", "a", "b"), ("O", "a")]
    if domain:
        less = "!=" if domain == "eq" else "<"
        leaves[3:] = [("=", "in", "d"), (less, "out", "d"), ("=", "out", "d"), ("=", "d", 0)]
        leaves += [(less, ("next", "out"), "in"), ("=", ("prev", "in"), "d")]
    values = [0, 1, 2, 3, *([Fraction(n, 4) for n in (1, 2, 6)] if domain == "Q+" else [4])]
    for _ in range(40 * MORE):
        asked = "&", *rng.sample(leaves, 2)
        formula = "G", ("->", asked, random_formula(rng, leaves, 2))
        if rng.random() < 0.5:
            formula = rng.choice(["&", "|", "<->"]), formula, random_formula(rng, leaves, 2)
        head = f"domain {domain}\nforall d\n" if domain else ""
        text = f"{head}inputs a\noutputs b\nguarantee {written(formula)}"
        monitor = boundsynth.parse(text).monitor()
        log = next(continuations(rng, [], [0, 1, 2], 100)).rounds
        log += next(continuations(rng, [], [0, 1, 2], 100)).rounds * 2
        verdict = [monitor.send(each) for each in log][-1]

        def mendable(length, d, count, formula=formula, log=log):
            lassos = continuations(rng, log[:length], values, count)
            return any(
                satisfies(Lasso([r | {"d": d} for r in w.rounds], w.loop), formula) for w in lassos
            )

        if verdict == "violated":
            broken += 1
            assert not mendable(verdict.round, verdict.forall.get("d", 0), 15), (text, log)
        if length := len(log) if verdict == "ok" else verdict.round - 1:
            assert all(mendable(length, d, 20_000) for d in values[: 4 if domain else 1]), (
                text,
                log,
            )
    assert 5 < broken < 38 * MORE


def failing_round(spec, log, chosen):
    runs = {(state, tuple(chosen.get(r, 0) for r in spec.registers)) for state in spec.initial}
    for number, each in enumerate(log, 1):
        before, runs = runs, set()
        for state, held in before:
            values = each | dict(zip(spec.registers, held, strict=True))
            for t in (t for t in spec.leaving[state] if holds(spec.domain, t.guard, values)):
                after = values | {r: value(spec.domain, v, values) for r, v in t.assignments}
                runs.add((t.target, tuple(after[r] for r in spec.registers)))
        if any(state == "fail" for state, _ in runs):
            return number
    return None


@pytest.mark.parametrize("domain", ["eq", "N", "Q"])
@pytest.mark.parametrize("once", [False, True])
def test_transitions_are_broken_by_the_time_a_run_fails_and_never_too_early(domain, once):
    rng, broken = random.Random(domain), 0
    for _ in range(20 * MORE):
        spec = random_spec(rng, domain, signals=True, forall=rng.random() < 0.4)
        if once:  # Only the way out of the first state stores.
            lines = [line.split(" do ")[0] for line in spec.text.split("\n")]
            spec = boundsynth.parse(
                "\n".join(s + " do r := in" * s.startswith("p -> q") for s in lines)
            )
        log = [
            {
                "in": rng.randint(0, 2),
                "out": rng.randint(0, 2),
                "a": rng.random() < 0.5,
                "x": rng.random() < 0.5,
            }
            for _ in range(12)
        ]
        monitor = spec.monitor()
        verdict = [monitor.send(each) for each in log[:8]][-1]
        names = [0, 1, 2, 3] + [Fraction(n, 2) for n in (-1, 1, 3) if domain == "Q"]
        ends = [failing_round(spec, log[:8], dict.fromkeys(spec.forall, d)) for d in names]
        assert (verdict.round or 99) <= min(end or 99 for end in ends), (spec.text, log)
        if verdict == "violated":
            broken += 1
            for _ in range(5):
                lasso = Lasso(
                    log[: verdict.round] + rng.sample(log, 3), verdict.round + rng.randrange(3)
                )
                assert not accepts(spec, lasso, verdict.forall), (spec.text, log)
    assert broken > 3
