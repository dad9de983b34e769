"""The translator against the definitions on lassos, against Spot, and on families of known size."""

import os
import random
import subprocess
import sys

import pytest
from ltl.formulas import (
    accepts,
    for_spot,
    random_formula,
    random_lasso,
    random_recurrences,
    random_specification,
    spot_automaton,
    translator,
    truth,
)

from boundsynth._base.budget import Budget, OutOfBudget
from boundsynth._logic.bdd import Bdd
from boundsynth._logic.formula import Signal, leaves
from boundsynth._logic.labels import Labels
from boundsynth._logic.temporal import Temporal, apply, bounded
from boundsynth._ltl import Translator, degeneralise

KINDS = {
    "trees": lambda rng: random_formula(rng, rng.randint(3, 12)),
    "specifications": random_specification,
    "recurrences": random_recurrences,
}
P, Q = Signal("p"), Signal("q")
A, B = ([Signal(f"{name}{i}") for i in range(100)] for name in "ab")


def under(operators, formula):
    for operator in reversed(operators):
        formula = Temporal(operator, (formula,))
    return formula


def response(cause, effect):
    return under("G", apply("->", [cause, effect]))


@pytest.mark.parametrize(
    ("kind", "count"), [("trees", 200), ("specifications", 80), ("recurrences", 25)]
)
def test_automata_accept_the_lassos_that_satisfy_their_formulas(monkeypatch, kind, count):
    """One translator does all the formulas, as it does those of one file."""
    monkeypatch.setattr(degeneralise, "_SKIPPED", 2)
    rng, verdicts = random.Random(kind), []
    bdd = Bdd(map(Signal, "abc"))
    reducing, plain = (Translator(bdd, Budget(10**8), effort) for effort in (200_000, 0))
    for _ in range(count):
        formula = KINDS[kind](rng)
        automata = reducing.buchi(formula), plain.buchi(formula), reducing.generalised(formula)
        for lasso in (random_lasso(rng) for _ in range(5)):
            verdicts.append(truth(formula, *lasso)[0])
            for automaton in automata:
                assert accepts(bdd, automaton, *lasso) == verdicts[-1], (for_spot(formula), lasso)
    assert 0.05 < sum(verdicts) / len(verdicts) < 0.95


@pytest.mark.parametrize(
    ("kind", "count"), [("trees", 1000), ("specifications", 200), ("recurrences", 30)]
)
def test_spot_finds_the_same_languages_and_hardly_fewer_states(kind, count):
    spot = pytest.importorskip("spot")
    rng, our_states, its_states = random.Random(count), 0, 0
    for _ in range(count):
        formula = KINDS[kind](rng)
        text, translating = for_spot(formula), translator(formula)
        buchi = translating.buchi(formula)
        ours, its = spot_automaton(spot, translating.bdd, buchi), spot.translate(text, "Buchi")
        assert not ours.intersects(spot.translate(f"!({text})", "low")), text
        assert spot.contains(ours, its), text
        our_states += max(len(buchi.edges), 1)
        its_states += its.num_states()
    assert our_states < 1.15 * its_states


def test_a_guard_that_is_joined_anew_in_every_round_does_not_put_liveness_off():
    stepping = under("G", apply("|", [P, Temporal("&", (under("X", Q), under("X", A[0])))]))
    formula = apply("&", [stepping, under("FG", apply("!", [P]))])
    translating = translator(formula)
    assert accepts(translating.bdd, translating.buchi(formula), [{"q", "a0"}], 0)


def each(operator, count, make):
    return apply(operator, [make(a, b) for a, b in zip(A[:count], B, strict=False)])


FAMILIES = {
    "recurring inputs": (each("&", 100, lambda a, _: under("GF", a)), 100),
    "steps": (each("&", 10, lambda a, b: under("GF", apply("&", [a, under("X", b)]))), 20),
    "a long delay": (apply("!", [response(P, under("X" * 1000, Q))]), 1002),
    "a deadline": (response(P, bounded("F", 0, 200, Q)), 201),
    "a period": (response(P, bounded("G", 3, 200, Q)), 205),
    "an unrolled deadline": (response(P, apply("|", [under("X" * i, Q) for i in range(41)])), 41),
    "wires": (apply("!", [under("G", each("&", 100, lambda a, b: apply("<->", [a, b])))]), 2),
    "latches": (under("F", each("|", 50, lambda a, b: apply("xor", [a, under("X", b)]))), 102),
    "an arbiter": (apply("!", [each("&", 50, lambda a, b: response(a, under("F", b)))]), 51),
}  # fmt: skip


@pytest.mark.parametrize("name", FAMILIES)
def test_what_people_write_has_linearly_many_states_and_edges(name):
    formula, states = FAMILIES[name]
    automaton = translator(formula, steps=2_000_000).buchi(formula)
    assert len(automaton.edges) == states
    assert sum(map(len, automaton.edges)) <= 3 * states


def test_a_missed_deadline_is_found_by_a_single_run():
    formula = apply("!", [response(P, bounded("F", 0, 30, Q))])
    translating = translator(formula)
    automaton = translating.buchi(formula)
    assert len(automaton.edges) == 32
    for edges in automaton.edges:
        labels = [edge.label for edge in edges]
        assert not any(translating.bdd.both(f, g) for i, f in enumerate(labels) for g in labels[:i])


def test_an_exponential_formula_is_refused_long_before_the_budget_is_spent():
    formula = each("&", 30, lambda a, b: response(a, under("F", b)))
    translating = translator(formula, steps=20_000_000)
    with pytest.raises(OutOfBudget):
        translating.buchi(formula)
    assert translating.budget.left > 19_000_000


def test_labels_are_written_as_formulas_that_mean_them():
    rng, bdd = random.Random(0), Bdd(A[:9])
    labels = Labels(bdd, A[:9], Budget(10**7))

    def function(level):
        if level == 9 or rng.random() < 0.15:
            return rng.randrange(2)
        low = function(level + 1)
        return bdd.node(level, low, bdd.negate(low) if rng.random() < 0.2 else function(level + 1))

    for label in (function(0) for _ in range(60)):
        assert bdd.of(labels.formula(label)) == label


@pytest.mark.parametrize("inner", ["|", "<->"])
def test_a_label_with_exponentially_many_cubes_stays_short(inner):
    order = [signal for pair in zip(A[:30], B, strict=False) for signal in pair]
    bdd = Bdd(order)
    label = bdd.of(each("&", 30, lambda a, b: apply(inner, [a, b])))
    assert len(list(leaves(Labels(bdd, order, Budget(10**6)).formula(label)))) <= 120


def test_formulas_give_one_automaton_whatever_the_hash_seed_and_never_load_spot():
    text = "domain N\ninputs a b c\nassume G (a -> F b) & (G F c -> F G a)\n"
    text += "guarantee G (b -> X (out > prev(in) | c) U a) & G F (a & F[1:3] c)"
    program = (
        f"import sys, boundsynth; print(boundsynth.parse({text!r}).transitions); "
        "assert 'spot' not in sys.modules"
    )
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", program], env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "12"
    }
    assert len(outputs) == 1
