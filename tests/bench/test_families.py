"""Each generated automaton is run on concrete words, and compared with a plain implementation."""

import random
from collections import deque

import pytest
from bench.laboratory import ROOT

import boundsynth
from boundsynth._bench.experiments.families import FAMILIES, generate
from boundsynth._logic.formula import Constant, Signal, evaluate


def fails(spec, rounds):
    def value(term, known):
        return 0 if isinstance(term, Constant) else known[term]

    def holds(guard, known):
        return evaluate(
            guard,
            lambda leaf: (
                known[leaf.name]
                if isinstance(leaf, Signal)
                else spec.domain.evaluate(leaf.predicate, [value(t, known) for t in leaf.terms])
            ),
        )

    runs = {(state, (0,) * len(spec.registers)) for state in spec.initial}
    for now in rounds:
        runs = {
            (t.target, tuple(value(dict(t.assignments).get(r, r), known) for r in spec.registers))
            for state, held in runs
            for known in [now | dict(zip(spec.registers, held, strict=True))]
            for t in spec.leaving[state]
            if holds(t.guard, known)
        }
        if any(state == "fail" for state, _ in runs):
            return True
    return False


def reference(family, n, rounds):
    """For each round, the outputs that are determined."""
    items, seen = deque(), []
    for now in rounds:
        seen.append(now["in"])
        if family == "delay":
            yield {"out": seen[-n - 1]} if len(seen) > n else {}
        elif family == "sliding-max":
            yield {"out": max(seen[-n:])}
        elif family == "nth-largest":
            yield {"out": sorted(seen + [0] * n)[-n]}
        elif now["pop"] and items:
            yield {"valid": True, "out": items.popleft() if family == "queue" else items.pop()}
        else:
            if now["push"] and not now["pop"] and len(items) < n:
                items.append(now["in"])
            yield {"valid": False}


@pytest.mark.parametrize("family", ["delay", "queue", "stack", "sliding-max", "nth-largest"])
@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_the_reference_is_accepted_and_any_one_wrong_output_is_not(family, n):
    spec, rng = boundsynth.parse(generate(family, n)), random.Random(n)
    assert not spec.warnings
    for _ in range(6):
        rounds = [
            {"in": rng.randint(1, 9), "out": 0, "push": rng.random() < 0.8, "pop": rng.random() < p}
            for p in [0.2] * 9 + [0.6] * 7
        ]
        outputs = list(reference(family, n, rounds))
        word = [now | output for now, output in zip(rounds, outputs, strict=True)]
        assert not fails(spec, word)
        for time, output in enumerate(outputs):
            for name, right in output.items():
                wrong = not right if name == "valid" else right - 1
                assert fails(spec, [*word[:time], word[time] | {name: wrong}])


@pytest.mark.parametrize(
    ("family", "n", "file"),
    [
        ("delay", 3, "delay3_eq"),
        ("queue", 3, "fifo3_eq"),
        ("sliding-max", 3, "window_max3_N"),
        ("arbiter", 2, "signal_arbiter_eq"),
    ],
)
def test_a_member_is_the_specification_whose_answers_are_known(family, n, file):
    def edges(spec):
        ends = ((t.source.replace("_", ""), t.target.replace("_", ""), t) for t in spec.transitions)
        return {(source, target, t.assignments, t.priority) for source, target, t in ends}

    made, known = (
        boundsynth.parse(generate(family, n)),
        boundsynth.load(ROOT / f"tests/specs/{file}.ura"),
    )
    assert edges(made) == edges(known)


@pytest.mark.parametrize(
    ("family", "n", "k", "states"), [("arbiter", 3, 0, 3), ("priority-arbiter", 2, 2, 2)]
)
def test_arbiters_have_the_known_least_size(family, n, k, states):
    result = boundsynth.synthesize(boundsynth.parse(generate(family, n)), k)
    assert (result.states, result.minimal) == (states, True)


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_a_priority_grant_must_last_n_rounds(n):
    spec = boundsynth.parse(generate("priority-arbiter", n))
    for length in range(1, n + 1):
        word = [{"in": 5, "out": 7}] + [{"in": 9, "out": 7}] * (length - 1) + [{"in": 9, "out": 2}]
        assert fails(spec, word) == (length < n)


def test_the_command_prints_every_family_that_its_help_names(command):
    _, usage, _ = command("generate", "--help")
    for family in FAMILIES:
        assert family in usage.replace("\n", " ")
        assert command("generate", family, 12)[:2] == (0, generate(family, 12))
    assert "domain Q+" in command("generate", "stack", 2, "--domain", "Q+")[1]


@pytest.mark.parametrize(
    "arguments", ["heap 2", "queue 0", "arbiter 2 --domain N", "sliding-max 2 --domain N^2"]
)
def test_a_member_that_makes_no_sense_is_refused(command, arguments):
    assert command("generate", *arguments.split())[:2] == (2, "")
