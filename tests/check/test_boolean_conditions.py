"""Each condition that the checks without data rest on, with machines written by hand."""

from dataclasses import replace

import pytest

import boundsynth
from boundsynth._check.boolean import rejecting_run
from boundsynth._check.boolean.environment import defeats
from boundsynth._logic.formula import TRUE, Signal, negate
from boundsynth._model.interface import Interface
from boundsynth._model.transducer import Rule, Transducer

A, X = Signal("a"), Signal("x")


def spec_of(lines):
    """With its formulas left as they are, as those of a large specification would be."""
    spec = boundsynth.parse("inputs a\noutputs x\n" + lines.replace(";", "\n"))
    return replace(spec, runs=replace(spec.runs, deferred=True)) if spec.plain_clauses else spec


def cycling(spec, *letters, swapped=False):
    """A machine that ignores what it reads, and repeats some letters for ever."""
    states = tuple(f"m{n}" for n in range(len(letters)))
    rules = tuple(
        Rule(state, TRUE, (), (), tuple(letter), states[(n + 1) % len(states)])
        for n, (state, letter) in enumerate(zip(states, letters, strict=True))
    )
    interface = Interface((X,), (A,)) if swapped else spec.interface
    return Transducer(spec.domain, interface, (), states, "m0", rules)


@pytest.mark.parametrize(
    ("lines", "letters", "correct"),
    [
        ("guarantee G F x", ["", "x"], True),
        ("guarantee G F x", [""], False),
        ("guarantee F G x", ["", "x"], False),
        ("guarantee G F x; guarantee G !x", ["x"], False),
        *(("guarantee G (F x & F !x)", [letter], False) for letter in ("x", "")),
        *(("assume G F a; guarantee G F x; guarantee G F !x", [x], False) for x in ("x", "")),
        ("guarantee G (x W a)", ["x"], True),
        ("guarantee G (x U a)", ["x"], False),
        ("guarantee a R x", ["x", ""], False),
        ("guarantee G (x <-> X !x)", ["x", ""], True),
        ("guarantee G (x <-> X !x)", ["x", "x", ""], False),
        ("assume G F a; guarantee G (x U a)", ["x"], True),
        ("assume G F a; assume G F !a; guarantee F G a", ["x"], False),
        ("guarantee G F x; initial p; p -> p; p -> fail if a & x", ["", "x"], False),
        ("initial fail", [""], False),
        ("initial p q; q -> fail if a", [""], False),
        ("initial p; p -> q; q -> p; priority 1 p; priority 2 q", [""], True),
        ("initial p; p -> q; q -> p; p -> p if a; priority 1 p; priority 2 q", [""], False),
    ],
)
def test_a_machine_passes_only_if_all_its_words_do(lines, letters, correct):
    spec = spec_of(lines)
    assert (rejecting_run(spec, cycling(spec, *letters)) is None) == correct


@pytest.mark.parametrize("bad", ["a", "!a"])
def test_rules_with_one_target_all_count(bad):
    spec = spec_of(f"initial p; p -> fail if {bad}")
    rules = tuple(Rule("m0", guard, (), (), (), "m0") for guard in (A, negate(A)))
    assert rejecting_run(spec, replace(cycling(spec, ""), transitions=rules))


@pytest.mark.parametrize(("formula", "correct"), [("G (x <-> a)", True), ("G !x", False)])
def test_a_wire_follows_its_condition(formula, correct):
    spec, rule = spec_of(f"guarantee {formula}"), Rule("m0", TRUE, (), (), (), "m0", (("x", A),))
    assert (rejecting_run(spec, replace(cycling(spec, ""), transitions=(rule,))) is None) == correct


@pytest.mark.parametrize(("tier", "correct"), [(0, True), (1, False)])
def test_an_assumption_does_not_excuse_a_guarantee_of_an_earlier_tier(tier, correct):
    spec = spec_of("assume G a; guarantee G a")
    clauses = tuple(replace(c, tier=tier * c.assumed) for c in spec.plain_clauses)
    spec = replace(spec, runs=replace(spec.runs, clauses=clauses))
    assert (rejecting_run(spec, cycling(spec, "")) is None) == correct


@pytest.mark.parametrize("bad", [A, negate(A)])
def test_every_rule_of_a_state_is_followed(bad):
    spec = spec_of("initial p; p -> p; p -> fail if x")
    machine = cycling(spec, "", "x")
    split = [Rule("m0", g, (), (), (), "m1" if g == bad else "m0") for g in (A, negate(A))]
    assert rejecting_run(spec, replace(machine, transitions=(*split, machine.transitions[1])))


@pytest.mark.parametrize(
    ("lines", "letters", "defeated"),
    [
        ("guarantee G F a", [""], True),
        ("guarantee G F a", ["", "a"], False),
        ("guarantee G F (a | x)", [""], False),
        ("assume G F a; guarantee G !a", ["a"], True),
        ("assume G F !a; guarantee G !a", ["a"], False),
        ("initial p; p -> fail if a", ["a"], True),
        ("initial p; p -> fail if a & x", ["a"], False),
        ("initial p; p -> q; q -> p; priority 1 p", [""], True),
        ("initial p; p -> q; q -> p; priority 1 p; priority 2 q", [""], False),
        ("initial p; p -> q; q -> p; priority 3 p; priority 2 q", [""], True),
        ("initial p; p -> p if a; priority 1 p", [""], False),
        ("initial p; p -> q; q -> s; s -> s; priority 2 q", [""], False),
        ("initial p; p -> p; p -> q; q -> s if a; s -> q if !a; priority 1 q s", ["a"], False),
        ("initial p; p -> q; p -> t; q -> s; s -> s", [""], False),
        ("initial p; p -> p; p -> q; q -> q if a; priority 1 q", ["a"], True),
        ("initial p; p -> p; p -> q; q -> q if a; priority 1 q", ["a", ""], False),
        ("initial p; p -> p; p -> q; q -> q if a; priority 2 q", ["a"], False),
        ("initial p; p -> p; p -> q if a; q -> s; priority 1 p; priority 2 q", [""], True),
        ("initial p; p -> p; p -> q; q -> s; priority 1 q", [""], False),
        ("initial p; p -> q; p -> s; q -> p; s -> p; priority 1 q s; priority 2 p", [""], False),
    ],
)
def test_a_strategy_passes_only_if_all_its_words_are_rejected(lines, letters, defeated):
    spec = spec_of(lines)
    assert defeats(spec, cycling(spec, *letters, swapped=True)) == defeated


def test_a_strategy_must_answer_every_output_and_set_only_inputs():
    spec = replace(spec_of("initial p; p -> fail if x"), moore=True)
    strategy = cycling(spec, "", swapped=True)
    assert not defeats(spec, replace(strategy, transitions=(Rule("m0", X, (), (), (), "m0"),)))
    assert not defeats(spec, cycling(spec, "x"))


def test_a_strategy_may_not_see_the_outputs_of_a_mealy_machine_in_advance():
    spec = spec_of("guarantee G (a <-> x)")
    rules = (Rule("m0", X, (), (), (), "m0"), Rule("m0", negate(X), (), (), ("a",), "m0"))
    peeking = replace(cycling(spec, "", swapped=True), transitions=rules)
    assert defeats(replace(spec, moore=True), peeking)
    assert not defeats(spec, peeking)
