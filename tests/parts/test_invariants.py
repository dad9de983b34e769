"""Conjuncts, latches and ranges mean what the formulas do, by the automata of those formulas."""

import random
from dataclasses import replace

from export.machines import random_transducer

import boundsynth
from boundsynth._base.budget import Budget
from boundsynth._check.checker import rejecting_run
from boundsynth._check.invariants import keeps_invariants
from boundsynth._model.specification import Listed
from boundsynth._read.parts.contract import Contract
from boundsynth._read.parts.narrowing import translated


def random_formula(rng, depth, ahead):
    if not depth:
        return rng.choice(["a", "b", "x", "y", "true"])
    operator = rng.choice(["&", "&", "|", "|", "->", "<->", "!", "Y", "Y", "S", "O", "H", "X"])
    if operator == "X" and not ahead:
        operator = "Y"
    inner = [random_formula(rng, depth - 1, ahead and operator not in "YSOH") for _ in "12"]
    return (
        f"({operator} {inner[0]})" if operator in "!YOHX" else f"({inner[0]} {operator} {inner[1]})"
    )


def test_latches_and_conjuncts_agree_with_the_automaton(monkeypatch):
    monkeypatch.setattr("boundsynth._model.invariants._MANY_LATCHES", 2)
    rng, verdicts = random.Random(0), []
    for _ in range(140):
        formula = " | ".join(random_formula(rng, rng.randint(1, 3), True) for _ in "123")
        text = f"inputs a b\noutputs x y\nguarantee {rng.choice(['G', 'G', 'X G', ''])} ({formula})"
        spec, machine = boundsynth.parse(text), random_transducer(rng, None)
        if spec.is_wide:
            spec = translated(replace(spec, runs=Listed()))
        correct = rejecting_run(spec, machine) is None
        assert keeps_invariants(spec, machine, Budget()) == correct, text
        split = replace(spec, clauses=tuple(Contract(spec).guarantees))
        assert keeps_invariants(split, machine, Budget()) == correct, text
        verdicts.append(correct)
    assert min(verdicts.count(True), verdicts.count(False)) > 25
