"""Cores, hints and every_k against the file itself, with lines deleted and read again."""

import random
from dataclasses import replace

import pytest
from harness import diagnosis_of, game, random_spec

import boundsynth
from boundsynth._explain import budgets
from boundsynth._explain.games import Games, Lost, Won, least_k

BOOLEAN = ["a", "!a", "b", "x", "!x", "y", "!y", "x & y", "!x | !y", "Y a"]
DATA = ["a", "x", "!x", "out = in", "out != in", "out = prev(in)", "out > 0", "in < 4", "out != 4"]
SHAPES = ["G (({}) -> ({}))", "G (({}) -> X ({}))", "G (({}) -> F ({}))", "({}) | G F ({})"]


def _formulas(rng):
    data = rng.random() < 0.5
    atoms = DATA if data else BOOLEAN
    lines = ["domain N", f"model {rng.choice(['store', 'assign'])}"] * data
    lines += ["inputs a b", "outputs x y", *["assume G F a"] * (rng.random() < 0.3)]
    for _ in range(rng.randint(3, 5)):
        lines.append(
            "guarantee " + rng.choice(SHAPES[: 2 if data else 4]).format(*rng.sample(atoms, 2))
        )
    return boundsynth.parse("\n".join(lines), moore=rng.random() < 0.2)


def _transitions(rng):
    return random_spec(rng, rng.choice([None, "eq", "N"]), signals=True, moore=rng.random() < 0.2)


def _with_only(spec, kept):
    lines = [
        line
        for n, line in enumerate(spec.text.split("\n"), 1)
        if n in kept or not ("->" in line or line.startswith(("guarantee", "priority")))
    ]
    states = " ".join(line for line in lines if "->" in line).split()
    lines += (p for p in spec.text.split("\n") if p.startswith("priority") and p[-1] in states)
    return boundsynth.parse("\n".join([*lines, "guarantee true"]), moore=spec.moore)


def _diagnosis(spec, k):
    explained = game(spec, k).explained
    return explained and diagnosis_of(spec, k, explained)


@pytest.mark.parametrize("make", [_formulas, _transitions])
@pytest.mark.parametrize("seed", [0, 3])
def test_a_core_is_unrealizable_alone_and_has_no_line_to_spare(make, seed):
    rng, cores = random.Random(seed), 0
    while cores < 6:
        spec = make(rng)
        k = least_k(spec)
        if (found := _diagnosis(spec, k)) is None:
            continue
        assert found.minimal
        core, cores = {quote.line for quote in found.conflict}, cores + 1
        assert game(_with_only(spec, core), k).exists is False
        assert all(game(_with_only(spec, core - {line}), k).exists for line in core)
        if found.every_k:
            assert isinstance(Games(10**8).outcome(spec, k + 1), Lost)
        for hint in found.hints:
            changed = replace(spec, model=hint.model, moore=hint.moore)
            assert isinstance(Games(10**8).outcome(changed, hint.k), Won)


@pytest.mark.parametrize("make", [_formulas, _transitions])
def test_the_explanation_is_the_same_whichever_worker_is_faster(make):
    def said(found):
        return replace(found, play=str(found.play))

    rng, refuted = random.Random(5), 0
    while refuted < 8:
        spec = make(rng)
        if explained := game(spec, k := least_k(spec)).explained:
            one, other = (diagnosis_of(spec, k, explained, first) for first in (0, 1))
            assert said(one) == said(other)
            refuted += 1


def test_a_line_is_spare_if_another_needs_its_constant():
    spec = boundsynth.parse("domain N\nmodel assign\nguarantee G (out > 0)\nguarantee G (out != 5)")
    found = _diagnosis(spec, 0)
    assert [quote.line for quote in found.conflict] == [3]
    assert found.notes == ("Alone, these lines give a transducer no constant but 0.",)


def test_a_constant_of_another_line_does_not_put_the_blame_on_the_wrong_one():
    lines = ["G (out > 0)", "G (in = 5 -> x)", "G y", "G !y"]
    text = "domain N\nmodel assign\noutputs x y\n" + "".join(f"guarantee {f}\n" for f in lines)
    assert [quote.line for quote in _diagnosis(boundsynth.parse(text), 0).conflict] == [6, 7]


def test_a_deleted_lines_constant_leaves_the_inferred_types_too():
    lines = ["G (X x <-> O (a = prev(a)))", "G (X x <-> (i & a = 2))"]
    text = "domain Z\ninputs i, a: data\noutputs x\n" + "".join(f"guarantee {f}\n" for f in lines)
    found = _diagnosis(boundsynth.parse(text, moore=True, model="store"), 3)
    assert (found.minimal, [quote.line for quote in found.conflict]) == (True, [4, 5])


def test_without_steps_no_core_is_claimed(monkeypatch):
    monkeypatch.setattr(budgets, "CORE_STEPS", 0)
    found = _diagnosis(boundsynth.parse("outputs x\nguarantee G x\nguarantee G !x"), 0)
    assert (found.minimal, found.conflict) == (False, None)
