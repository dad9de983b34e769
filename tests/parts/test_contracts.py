"""Wide contracts as users meet them."""

import csv
import dataclasses
import functools
import random
from pathlib import Path

import pytest
from parts.test_against_the_whole import by_parts

import boundsynth
from boundsynth._api.objects import public_transducer
from boundsynth._api.parts import Findings, seed
from boundsynth._api.synthesis import _plan
from boundsynth._runtime.limits import limits_of
from boundsynth._search.problem import Options
from boundsynth._supervisor.goal import Goal

FOLDER = Path(__file__).parents[2] / "examples" / "wide"
KNOWN = list(csv.DictReader((FOLDER / "known.tsv").read_text().splitlines(), delimiter="\t"))


def names(prefix, count, kind=""):
    return ", ".join(f"{prefix}{i}{kind}" for i in range(count))


def nested(operator, pattern, count):
    parts = [pattern.format(i=i) for i in range(count)]
    return functools.reduce(lambda a, b: f"({a} {operator} {b})", parts)


def machine_for(text):
    return public_transducer(by_parts(boundsynth.parse(text))[1])


def holders(count, more=""):
    holding = "(ok{i} -> o{i} = x{i}) & (!ok{i} -> o{i} = prev(o{i}))"
    return (
        f"domain Z\ninputs {names('ok', count)}, {names('x', count, ': data')}\n"
        f"outputs {names('o', count, ': data')}\nguarantee G {nested('&', holding, count)}\n{more}"
    )


@pytest.mark.parametrize("row", KNOWN, ids=lambda row: row["spec"])
def test_the_examples_get_the_machine_that_a_person_would_write(row):
    machine = machine_for((FOLDER / row["spec"]).read_text())
    assert machine.k <= int(row["k"]) and len(machine.states) <= int(row["states"])
    if row["states"] == "1":
        assert len(str(machine).split("\n\n")[1].splitlines()) <= 3 * len(machine.outputs)


def test_equal_parts_are_solved_once_however_the_lines_are_split():
    families, machine = by_parts(boundsynth.parse(holders(120)))
    assert [len(family.numbers) for family in families] == [120]
    assert (machine.k, len(machine.transitions)) == (120, 1)


def test_parts_follow_data_variables_from_their_own_first_values():
    spec = boundsynth.parse(
        "domain Z\ninputs ok[5], x[5]: data\noutputs u[5]: data\n"
        "var last[4]: data\nvar high: data = 7\nhigh := x[4] if ok[4]\n"
        "for (i: 0..3) last[i] := x[i] if ok[i]\n"
        "for (i: 0..3) guarantee G (u[i] = last[i])\nguarantee G (u[4] = high)"
    )
    families, machine = by_parts(spec)
    assert [len(family.numbers) for family in families] == [4, 1]
    run, given = public_transducer(machine).start(), {f"x_{i}": i + 1 for i in range(5)}
    rounds = [given | {"ok_1": True, "ok_4": ok} for ok in (False, True, True)]
    answers, monitor = [*map(run.send, rounds)], spec.monitor()
    assert [[*a.values()] for a in answers] == [[0, 0, 0, 0, 7], [0, 2, 0, 0, 7], [0, 2, 0, 0, 5]]
    assert all(monitor.send(r | a) == "ok" for r, a in zip(rounds, answers, strict=True))


def test_a_product_is_called_minimal_only_where_that_is_proved():
    one = boundsynth.synthesize(boundsynth.parse(holders(8)))
    assert (one.k, one.states, one.minimal) == (8, 1, True)
    toggles = "outputs p, q\nguarantee G (p <-> Y !p) & G (q <-> Y ok0)"
    four = boundsynth.synthesize(boundsynth.parse(holders(8, toggles)))
    assert (four.states, four.minimal, four.least_k) == (4, False, False)


def test_the_only_part_with_memory_gives_the_least_k():
    text = (FOLDER / "selectors.ura").read_text() + "outputs old: data\n"
    result = boundsynth.synthesize(boundsynth.parse(text + "guarantee G (old = prev(fallback))"))
    assert (result.k, result.least_k, result.minimal) == (1, True, True)


def test_the_core_comes_from_the_part_that_fails():
    more = "outputs p\nassume G (2 <= x3 <= 9)\nguarantee G (ok0 -> p)\nguarantee G (ok1 -> !p)"
    result = boundsynth.synthesize(boundsynth.parse(holders(30, more)))
    assert (result.verdict, result.core, result.every_k) == ("unrealizable", (7, 8), True)


def test_lines_are_no_core_if_one_of_them_fails_in_another_part():
    more = "outputs p, q\nguarantee G (ok0 -> p) & G (q <-> X ok2)\nguarantee G (ok1 -> !p)"
    result = boundsynth.synthesize(boundsynth.parse(holders(8, more)))
    assert result.verdict == "unrealizable" and result.core in (None, (6,))


def test_verify_names_the_broken_line_and_shows_only_its_variables():
    machine = machine_for(holders(30))
    assert boundsynth.verify(boundsynth.parse(holders(30)), machine)
    found = boundsynth.verify(boundsynth.parse(holders(30, "guarantee G o7 <= x7")), machine)
    last = found.counterexample.rounds[-1]
    assert last.values["o7"] > last.values["x7"] and last.lines == (5,)
    assert "x8" not in str(found) and "x8" in last.values


def test_parts_that_delay_one_input_share_their_registers():
    lines = "".join(f"guarantee G (o{i} = {'prev(' * i}x{')' * i})\n" for i in range(6))
    machine = machine_for(f"domain Z\ninputs x: data\noutputs {names('o', 6, ': data')}\n{lines}")
    assert machine.k == 5
    assert list(machine.run([1, 2, 3, 4, 5, 6])[-1].values()) == [6, 5, 4, 3, 2, 1]


def rising(before, now):
    return [value and not earlier for earlier, value in zip(before, now, strict=True)]


LONG = {
    "all of thirty": (
        f"G (o0 <-> {nested('&', 'Y a{i}', 30)})",
        lambda before, now: [all(before)],
    ),
    "any edge": (
        f"G (o0 <-> {nested('|', '(a{i} & !Y a{i})', 30)}) & G (level = 7)",
        lambda before, now: [any(rising(before, now))],
    ),
    "thirty edges": (
        f"G {nested('&', '(o{i} <-> a{i} & !Y a{i})', 30)} & G (level = 7)",
        rising,
    ),
}


@pytest.mark.parametrize(("formula", "wanted"), LONG.values(), ids=LONG)
def test_long_formulas_about_the_past_are_solved(formula, wanted):
    head = f"domain Z\ninputs {names('a', 30)}\noutputs {names('o', 30)}, level: data\n"
    simulation = machine_for(f"{head}guarantee {formula}").start()
    rng, before = random.Random(0), [False] * 30
    for _ in range(60):
        now = [rng.random() < 0.97 for _ in before]
        answer = simulation.send({f"a{i}": value for i, value in enumerate(now)})
        assert all(answer[f"o{i}"] == value for i, value in enumerate(wanted(before, now)))
        before = now


def test_the_past_of_data_that_only_meets_constants_needs_no_register():
    cases = " & ".join(f"(prev(x) = {i} -> o = {10 * i})" for i in range(1, 9))
    machine = machine_for(f"domain Z\ninputs x: data\noutputs o: data\nguarantee G ({cases})")
    assert machine.k == 0
    assert [answer["o"] for answer in machine.run([3, 8, 1, 5])][1:] == [30, 80, 10]


def test_outputs_that_follow_from_others_link_nothing():
    steps = "".join(
        f"guarantee G (o{i} = if e{i} then o{i - 1} else o{i - 2})\n" for i in range(2, 14)
    )
    machine = machine_for(
        f"domain Z\ninputs x: data, {names('e', 14)}\noutputs {names('o', 14, ': data')}\n"
        f"guarantee G (o0 = x & o1 = 5)\n{steps}"
    )
    rng = random.Random(1)
    for _ in range(20):
        taken, wanted = [rng.random() < 0.5 for _ in range(14)], [9, 5]
        for step in taken[2:]:
            wanted.append(wanted[-1] if step else wanted[-2])
        inputs = {"x": 9} | {f"e{i}": step for i, step in enumerate(taken)}
        assert list(machine.start().send(inputs).values()) == wanted


def test_a_small_contract_still_gets_its_least_k_whatever_else_it_declares():
    spec = boundsynth.parse(holders(2, f"inputs {names('spare', 4, ': data')}"))
    result = boundsynth.synthesize(spec)
    assert spec.is_wide and (result.k, result.least_k, result.minimal) == (2, True, True)


@pytest.mark.parametrize(("model", "carried"), [("assign", [4, 3, 2]), ("typed", [4, 1, 1])])
def test_with_types_a_part_bounds_the_size_only_without_registers(model, carried):
    *earlier, last = (
        boundsynth.Result(verdict=boundsynth.Verdict.UNKNOWN, k=k, model=model, lower_bound=4 - k)
        for k in range(3)
    )
    spec = boundsynth.parse(holders(4), model=model)
    plan = _plan(spec, (0, 2), Goal(), Options(), limits_of(None, None))
    seed(plan, Findings(bounds=dataclasses.replace(last, earlier=tuple(earlier))))
    assert [standing.lower_bound for standing in plan.known.standings.values()] == carried


def test_the_seconds_include_the_searches_of_the_parts(monkeypatch):
    solve, of_parts = boundsynth._api.synthesis.solve, []

    def recording(*arguments, **options):
        result = solve(*arguments, **options)
        of_parts.append(result.stats["seconds"])
        return result

    monkeypatch.setattr("boundsynth._api.synthesis.solve", recording)
    spec = boundsynth.parse(
        "domain N\ninputs bad, reset, level[12]: data\noutputs trip, high[12]\n"
        "for (i: 0..11) guarantee G (high[i] <-> level[i] > 60)\n"
        "guarantee G (trip <-> (!reset S bad))"
    )
    boundsynth.synthesize(spec)
    *inner, whole = of_parts
    assert inner
    assert whole >= sum(inner)
