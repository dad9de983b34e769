"""`verify`, counterexamples and the environment's strategy."""

import itertools
import json
import random
from dataclasses import replace

import pytest
from harness import (
    ARBITER,
    ROOT,
    SPECS,
    assert_replays,
    game,
    least,
    rejects,
    spec_named,
    successors,
)

import boundsynth
from boundsynth._check.concrete import concretise
from boundsynth._check.emptiness import Run, examine
from boundsynth._logic.formula import IN, ZERO, evaluate
from boundsynth._logic.text.parsing import parse_guard

PAPER = SPECS / "paper_arbiter.transducer.json"
STORED = sorted((ROOT / "examples").rglob("*.transducer.json"))


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.name)
def test_each_stored_example_is_minimal(path):
    spec = boundsynth.load(path.with_name(path.name.replace(".transducer.json", ".ura")))
    assert boundsynth.verify(spec, boundsynth.load_transducer(path), minimal=True)


def test_the_papers_figure_is_correct_but_not_minimal(command):
    assert command("verify", ARBITER, PAPER).returncode == 0
    done = command("verify", ARBITER, PAPER, "--minimal", "--json")
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["realizes"], answer["minimal"]) == (1, True, False)
    assert len(answer["smaller"]["states"]) == 2


@pytest.mark.parametrize(
    ("old", "new", "code", "said"),
    [
        ('"in <= r1"', '"in < r1"', 2, "no guard"),
        ('"in > r1"', '"in >= r1"', 2, "overlap"),
        ('"domain": "N"', '"domain": "Q"', 2, "over Q"),
        ('"inputs": []', '"inputs": ["clock"]', 0, "VERIFIED"),
        ('"outputs": []', '"outputs": ["ack"]', 2, "ack"),
        ('"store": ["r2"]', '"store": []', 1, "VIOLATED"),
    ],
)
def test_a_changed_transducer_is_refused_or_violated(command, tmp_path, old, new, code, said):
    (tmp_path / "t.json").write_text(PAPER.read_text().replace(old, new))
    done = command("verify", ARBITER, "t.json")
    assert done.returncode == code
    assert said in done.stdout + done.stderr


def test_a_mealy_machine_is_no_answer_to_a_moore_specification():
    text = "inputs a\noutputs b\ninitial q\nq -> q\nq -> fail if !(a <-> b)"
    copier = least(boundsynth.parse(text), 0, 1)
    with pytest.raises(boundsynth.InputError, match="no Moore machine"):
        boundsynth.verify(boundsynth.parse(text, moore=True), copier)


def test_a_limit_is_not_a_pass():
    outcome = boundsynth.verify(
        spec_named("priority_arbiter_N"), boundsynth.load_transducer(PAPER), timeout=1e-6
    )
    assert (bool(outcome), outcome.passed, outcome.reason) == (False, None, "timeout")


def mutations(transducer):
    for index, rule in enumerate(transducer.transitions):
        changes = [{"target": state} for state in transducer.states]
        changes += [{"shows": (("out", r),)} for r in transducer.registers]
        changes += [
            {"updates": tuple(sorted({*rule.updates} ^ {(r, "in")}))} for r in transducer.registers
        ]
        changes += [{"signals": tuple(sorted({*rule.signals} ^ {s}))} for s in transducer.outputs]
        for mutant in dict.fromkeys(replace(rule, **change) for change in changes):
            rules = transducer.transitions
            yield replace(transducer, transitions=(*rules[:index], mutant, *rules[index + 1 :]))


@pytest.mark.parametrize(
    ("name", "k"),
    [("priority_arbiter_N", 2), ("priority_arbiter_Q", 2), ("fifo1_eq", 1), ("fair_echo_N", 2),
     ("settling_minimum_Z", 1), ("signal_arbiter_eq", 0), ("urgent_max_N", 1),
     ("pareto_front_N2", 1), ("settling_minimum_prefix2", 1)],
)  # fmt: skip
def test_each_rejected_mutation_replays_and_each_accepted_one_survives_real_words(name, k):
    spec, rng, rejected = spec_named(name), random.Random(name), 0
    for mutant in mutations(least(spec, k, 2)):
        run = examine(spec, mutant)
        if isinstance(run, Run):
            assert_replays(spec, concretise(spec, mutant, run), mutant)
            rejected += 1
            continue
        for _ in range(10):
            word = [
                (spec.domain.sample(rng), [s for s in spec.inputs if rng.random() < 0.5])
                for _ in range(8)
            ]
            assert not rejects(spec, mutant, word[:5], word[5:], {})
    assert rejected


def test_a_violation_that_needs_ever_new_values_says_so():
    example = game(spec_named("no_endless_descent_Z"), 0).explained.play
    values = [r.input for r in example.rounds[example.loop :]]
    assert not example.periodic
    assert values == sorted(set(values), reverse=True)


@pytest.mark.parametrize(("name", "k"), [("delay2_eq", 2), ("fifo2_eq", 1), ("window_max3_N", 2)])
def test_the_saved_strategy_beats_random_answers_on_real_values(name, k):
    spec, rng = spec_named(name), random.Random(name)
    strategy = json.loads(json.dumps(game(spec, k).explained.strategy))
    names = strategy["registers"]
    for _ in range(20):
        state, registers = 0, dict.fromkeys(names, 0)
        runs = {(place, (0,)) for place in spec.initial}
        history = [0]
        while state is not None:
            (challenge,) = strategy["states"][state]
            guard = parse_guard(challenge["test"], spec.domain, [IN, *names], [])
            ordered = sorted(set(history))
            fresh = [
                ordered[-1] + 2**20,
                *((a + b) // 2 for a, b in itertools.pairwise(ordered)),
            ]
            value = next(v for v in fresh + ordered if _holds(spec, guard, {**registers, IN: v}))
            history.append(value)
            answer = rng.choice(challenge["answers"])
            registers |= dict.fromkeys(answer["store"], value)
            step = boundsynth.Step(
                "",
                value,
                tuple(challenge["inputs"]),
                registers[answer["output"]],
                tuple(answer["set"]),
                {},
                "",
            )
            runs = {(t.target, after) for run in runs for t, after in successors(spec, *run, step)}
            registers = dict(zip(names, (registers[r] for r in answer["rename"]), strict=True))
            state = answer["to"]
        assert "fail" in {place for place, _ in runs}


def _holds(spec, guard, values):
    values = {**values, ZERO: 0}
    return evaluate(
        guard, lambda a: spec.domain.evaluate(a.predicate, [values[t] for t in a.terms])
    )


def test_claims_name_the_constants_that_they_are_about():
    text = """domain N
        outputs o
        registers r
        initial s
        s -> t if 0 < in < 3 do r := in
        t -> fail if 0 < in < 3 & !(o <-> in = r)"""
    spec, richer = boundsynth.parse(text), boundsynth.parse(text + "\ns -> s2 if in = 1")
    result = boundsynth.synthesize(spec, 0)
    assert result.verdict == "unrealizable"
    assert "the constants 0, 3" in str(result)
    outcome = boundsynth.verify(spec, least(richer, 0, 4))
    assert (outcome.passed, outcome.extra_constants) == (True, ("1",))
