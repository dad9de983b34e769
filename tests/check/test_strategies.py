"""The check of the environment's strategy, and strategies played on concrete values."""

import itertools
import random
from dataclasses import replace
from fractions import Fraction

import pytest
from harness import game, random_spec, rejects, spec_named, successors

import boundsynth
from boundsynth._api.objects import public_transducer
from boundsynth._check.strategies import defeating_transitions, form
from boundsynth._engines.table import explain
from boundsynth._explain.games import least_k
from boundsynth._logic.formula import Signal, conjoin, negate
from boundsynth._model.transducer import Rule, Transducer


@pytest.fixture
def claimed(monkeypatch):
    """The strategy that the game hands to the check, or None if the system wins."""
    claims, claim_of = [], explain.claim_of
    monkeypatch.setattr(explain, "claim_of", lambda *a: claims.append(claim_of(*a)) or claims[-1])
    return lambda spec, k: None if game(spec, k).exists else claims[-1]


def _stands_for(claim, answer, true):
    values = {leaf: getattr(leaf, "name", None) in true for leaf in claim.diagrams.leaves}
    return claim.diagrams.assign(answer.signals, values) == 1


@pytest.mark.parametrize("seed", range(4))
def test_no_strategy_passes_for_a_specification_that_has_a_transducer(claimed, seed):
    rng, refused = random.Random(seed), 0
    for _ in range(25):
        domain = rng.choice([None, "eq", "N", "Q"])
        spec = random_spec(rng, domain, signals=True, moore=rng.random() < 0.3)
        spec = replace(spec, model=rng.choice(["store", "assign"]))
        k = least_k(spec)
        if (claim := claimed(spec, k)) is None:
            continue
        lines = spec.text.split("\n")
        for n in (n for n, line in enumerate(lines) if "->" in line and "p -> p" not in line):
            dropped = tuple(t for t in spec.transitions if t.lines != (n + 1,))
            weaker = replace(spec, runs=type(spec.runs)(spec.initial, dropped))
            if defeating_transitions(weaker, claim, k) is None:
                refused += 1
            else:
                assert game(weaker, k).exists is False
        if spec.moore and defeating_transitions(replace(spec, moore=False), claim, k) is not None:
            assert game(replace(spec, moore=False), k).exists is False
        if spec.reads_data and defeating_transitions(spec, claim, None) is not None:
            assert game(spec, k + 1).exists is False
    assert refused


@pytest.mark.parametrize("name", ["no_endless_descent", "no_bounded_climb"])
def test_a_win_that_needs_dense_values_does_not_pass_over_the_naturals(claimed, name):
    claim, discrete = claimed(spec_named(f"{name}_Qplus"), 1), spec_named(f"{name}_N")
    assert defeating_transitions(discrete, replace(claim, domain=discrete.domain), 1) is None


def test_a_strategy_must_answer_everything_and_fit_its_k(claimed):
    spec = spec_named("delay2_eq")
    claim = claimed(spec, 2)
    assert defeating_transitions(spec, claim, 2)
    assert defeating_transitions(spec, claim, 3) is None
    assert defeating_transitions(replace(spec, model="assign"), claim, 2) is None
    for number, (challenge,) in enumerate(claim.states):
        others = tuple(a for a in challenge.answers if a.shows != challenge.answers[0].shows)
        fewer = (challenge._replace(answers=others),)
        states = (*claim.states[:number], fewer, *claim.states[number + 1 :])
        assert defeating_transitions(spec, replace(claim, states=states), 2) is None


def test_a_failed_check_is_an_error_and_no_verdict(monkeypatch):
    monkeypatch.setattr(explain, "defeating_transitions", lambda *_: None)
    with pytest.raises(boundsynth.InternalError, match="strategy"):
        game(spec_named("delay1_eq"), 1)


@pytest.mark.parametrize("model", ["store", "assign"])
@pytest.mark.parametrize(("name", "k"), [("delay3_eq", 2), ("fifo3_eq", 2), ("window_max3_N", 1)])
def test_random_transducers_fail_on_concrete_values(claimed, name, k, model):
    """They also copy and waste registers, which no listed answer does."""
    spec, rng = replace(spec_named(name), model=model), random.Random(name)
    claim = claimed(spec, k)
    asked = form.questions(spec.typing, [0] * (k + 1))
    for _ in range(30):
        state, imagined, real, seen = 0, [0] * k, [0] * k, [0]
        runs = {(place, (0,) * len(spec.registers)) for place in spec.initial}
        while state is not None:
            (challenge,) = claim.states[state]
            between = (Fraction(a + b, 2) for a, b in itertools.pairwise(sorted(seen)))
            for value in (max(seen) + 2**20, *map(int, between), *seen):
                slots = [*imagined, value, 0]
                truth = (spec.domain.evaluate(p, [slots[s] for s in on]) for p, on in asked)
                if tuple(truth) == challenge.test:
                    break
            else:
                pytest.fail("no value passes the test")
            seen.append(value)
            sources = [*real, value, 0]
            real = [rng.choice([r, value] if model == "store" else sources) for r in real]
            output = rng.choice(real if model == "store" else sources)
            true = tuple(name for name in spec.outputs if rng.random() < 0.5)
            answer = next(
                a
                for a in challenge.answers
                if {*real} <= {*(slots[s] for s in a.keeps), *[0] * (model == "assign")}
                and slots[a.shows[0]] == output
                and _stands_for(claim, a, true)
            )
            step = boundsynth.Step("", value, tuple(challenge.signals), output, true, {}, "")
            runs = {(t.target, r) for run in runs for t, r in successors(spec, *run, step)} | {
                run for run in runs if run[0] == "fail"
            }
            state, imagined = answer.target, [slots[s] for s in answer.keeps]
        assert "fail" in {place for place, _ in runs}


def test_endless_plays_against_random_machines_are_rejected(claimed):
    rng, played = random.Random(0), 0
    letters = [(), ("a",), ("b",), ("a", "b")]
    while played < 40:
        spec = random_spec(rng, None)
        for claim in [c] * 5 if (c := claimed(spec, 0)) else ():
            table = {
                (state, letter): (tuple(o for o in "xy" if rng.random() < 0.5), rng.choice("uvw"))
                for state in "uvw"
                for letter in letters
            }
            rules = tuple(
                Rule(
                    s,
                    conjoin(Signal(n) if n in on else negate(Signal(n)) for n in "ab"),
                    (),
                    (),
                    *t,
                )
                for (s, on), t in table.items()
            )
            machine = Transducer(spec.domain, spec.interface, (), tuple("uvw"), "u", rules)
            here, word = (0 if claim.states else None, "u"), {}
            while here not in word:
                challenge = None if here[0] is None else claim.states[here[0]][0]
                letter = tuple(sorted(challenge.signals)) if challenge else ()
                word[here] = (None, letter)
                true, target = table[here[1], letter]
                answers = challenge.answers if challenge else ()
                here = (
                    next((a.target for a in answers if _stands_for(claim, a, true)), None),
                    target,
                )
            rounds, start = list(word.values()), list(word).index(here)
            assert rejects(spec, public_transducer(machine), rounds[:start], rounds[start:], {})
            played += 1
