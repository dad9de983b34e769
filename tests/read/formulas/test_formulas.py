"""Temporal formulas with data, against their definition on concrete lassos."""

import csv
import random
from pathlib import Path

import pytest
from read.concrete_runs import Lasso, accepts, random_lasso
from read.formulas.definitions import COMPARE, satisfies, written

import boundsynth
from boundsynth import InputError, parse
from boundsynth._read.formulas import skeleton
from boundsynth._read.ura.locate import error_at_output

ROOT = Path(__file__).parents[3]
HEAD = "domain N\ninputs a\noutputs b\nforall d\n"
DEEPEST = 3


def random_term(rng):
    term = rng.choice(["in", "in", "out", "out", "d", 0, 1])
    for _ in range(rng.choice([0, 0, 0, 1, 1, 2, DEEPEST])):
        term = (rng.choice(["prev", "prev", "next"]), term)
    return term


def random_formula(rng, depth):
    if depth == 0 or rng.random() < 0.15:
        if rng.random() < 0.4:
            return rng.choice("ab")
        return (rng.choice(list(COMPARE)), random_term(rng), random_term(rng))
    kind = rng.choice([*"!GFXUWR&|", "->", "<->", "GF"])
    count = 1 if kind in ("!", "G", "F", "X", "GF") else 2
    return (kind, *(random_formula(rng, depth - 1) for _ in range(count)))


@pytest.mark.parametrize("seed", [0, 1])
def test_random_formulas_accept_the_lassos_that_satisfy_them(monkeypatch, seed):
    monkeypatch.setattr("boundsynth._read.lint.vacuity._STEPS", 20)
    rng, verdicts = random.Random(seed), []
    for _ in range(70):
        assumed = [random_formula(rng, 1) for _ in range(rng.choice([0, 0, 1, 2]))]
        promised = [random_formula(rng, rng.randint(1, 3)) for _ in range(rng.randint(1, 2))]
        lines = [f"assume {written(f)}" for f in assumed]
        spec = parse(HEAD + "\n".join(lines + [f"guarantee {written(f)}" for f in promised]))
        for _ in range(10):
            lasso, d = random_lasso(rng, "ab"), rng.randint(0, 2)
            chosen = Lasso([values | {"d": d} for values in lasso.rounds], lasso.loop)
            met = [all(satisfies(chosen, f) for f in fs) for fs in (assumed, promised)]
            verdicts.append(met[1] or not met[0])
            assert accepts(spec, lasso, {"d": d}) == verdicts[-1], (spec.text, lasso, d)
    assert 0.3 < sum(verdicts) / len(verdicts) < 0.8


@pytest.mark.parametrize(
    ("text", "parsed"),
    [
        ("G a -> F b & a", "(G a) -> ((F b) & a)"),
        ("a U b W a & !b R a", "(a U (b W a)) & ((!b) R a)"),
        ("GF out >= prev(d)", "G (F (out >= prev(d)))"),
        ("g (a → f(b u a))", "G (a -> (F (b U a)))"),
        ("□◇a ∨ []<>○b", "(G (F a)) | (G (F (X b)))"),
    ],
)
def test_notes_show_how_a_formula_was_parsed(text, parsed):
    assert parse(f"{HEAD}guarantee {text}").notes == (f"line 5: guarantee {parsed}",)


def test_signals_may_be_called_like_operators():
    spec = parse("inputs g X\noutputs U\nguarantee G (g -> (X X) U U)")
    assert spec.notes == ('line 3: guarantee G (g -> ((X "X") U "U"))',)


def test_a_file_is_the_conjunction_of_its_transitions_and_its_formulas():
    automaton = "registers prev_in\ninitial guarantee1_0\nguarantee1_0 -> fail if b\n"
    formulas = "assume a\nguarantee X (out != prev(in))\n"
    both, *parts = (parse(HEAD + text) for text in (automaton + formulas, automaton, formulas))
    rng = random.Random(4)
    for lasso in (random_lasso(rng, "ab") for _ in range(60)):
        assert accepts(both, lasso) == all(accepts(part, lasso) for part in parts)
    assert {t.lines for t in both.transitions} == {(7,), (9,)}


def test_guarantees_share_their_hidden_registers():
    text = "domain N\nguarantee G (out >= prev(in))\nguarantee G (next(out) >= out)"
    assert len(parse(text).registers) == 1
    assert parse(HEAD + "guarantee G (prev(d) < out | out = prev(next(in)))").registers == ("d",)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("domain N\nassume G (next(in) < in)\nguarantee out = 0", "2:8: the assumptions cannot"),
        ("inputs a\nassume G a\nassume F !a\nguarantee a", "2:8: the assumptions cannot"),
        ("inputs a\nassume G a\ninitial q\nq -> fail if a", "2:8: the assumptions have no effect"),
        ("domain N\nguarantee G (X out > in)", "2:14: X moves the whole comparison"),
        ("domain N\nguarantee G (out >= 0)", "2:11: nothing can violate"),
    ],
)
def test_doubtful_formulas_get_a_warning(text, warning):
    assert warning in parse(text).warnings[0]


def test_assumptions_that_can_hold_get_no_warning():
    assert not parse("domain Z\nassume G (next(in) < in)\nguarantee out = 0").warnings


def test_an_output_read_by_an_assumption_is_located():
    spec = parse(HEAD + "guarantee G b\nassume G (in = prev(out))")
    error = error_at_output(spec, "k = 0", None)
    assert (error.line, error.column) == (6, 21)


def test_a_translation_that_explodes_is_stopped(monkeypatch):
    monkeypatch.setattr(skeleton, "MAX_STEPS", 100_000)
    lines = [f"inputs a{i} b{i}\nassume G (a{i} -> F b{i})" for i in range(25)]
    with pytest.raises(InputError, match=r"2:11: .* past the limits"):
        parse("outputs g\nguarantee G F g\n" + "\n".join(lines)).transitions  # noqa: B018


def known_answer(name, k):
    with open(ROOT / "tests/specs/expected.tsv", newline="") as table:
        rows = {(row["spec"], row["k"]): row for row in csv.DictReader(table, delimiter="\t")}
    row = rows[f"{name}.ura", str(k)]
    return row["verdict"], int(row["min_states"]) if row["min_states"].isdigit() else None


@pytest.mark.parametrize(
    ("example", "automaton", "k"),
    [
        ("priority_arbiter.ura", "priority_arbiter_N", 2),
        ("running_max.ura", "running_max_N", 1),
        ("delay2.ura", "delay2_eq", 3),
        ("fair_echo.ura", "fair_echo_N", 2),
        ("request_grant.ura", "request_grant_eq", 2),
        ("signal_arbiter.bosy", "signal_arbiter_eq", 0),
    ],
)
def test_formula_examples_have_the_answers_of_their_automata(example, automaton, k):
    spec = boundsynth.load(ROOT / "examples/formulas" / example)
    result = boundsynth.synthesize(spec, k=k)
    assert (result.verdict, result.states) == known_answer(automaton, k)
    assert not spec.warnings
    if result.transducer:
        assert result.minimal
        original = boundsynth.load(ROOT / f"tests/specs/{automaton}.ura")
        rng = random.Random(5)
        for lasso in (random_lasso(rng, spec.inputs + spec.outputs) for _ in range(100)):
            assert accepts(original, lasso) == all(accepts(spec, lasso, c) for c in choices(spec))


def choices(spec):
    return [dict.fromkeys(spec.forall, d) for d in range(4)]


@pytest.mark.parametrize(("domain", "verdict"), [("N", "realizable"), ("Q", "unrealizable")])
def test_rising_inputs_pass_every_bound_only_in_a_discrete_order(domain, verdict):
    text = (ROOT / "examples/formulas/unbounded_climb.ura").read_text()
    spec = parse(text.replace("domain N", f"domain {domain}"))
    assert boundsynth.synthesize(spec, k=1).verdict == verdict


def test_next_does_not_show_the_future_to_the_transducer():
    spec = parse("domain eq\nguarantee G (out = next(in))")
    assert boundsynth.synthesize(spec, k=2).verdict == "unrealizable"


@pytest.mark.parametrize("page", ["specifications.md", "formulas.md"])
def test_the_specifications_in_the_manual_are_read_without_warnings(page):
    blocks = (ROOT / "docs" / page).read_text(encoding="utf-8").split("```")[1::2]
    shown = [block.removeprefix("ura") for block in blocks if block.startswith("ura\n#")]
    assert len(shown) >= 2
    assert not any(parse(text).warnings for text in shown)
