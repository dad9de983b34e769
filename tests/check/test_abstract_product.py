"""The checkers that work on facts, against the one that works on full types."""

import itertools
import random
from dataclasses import replace

import pytest
from harness import random_spec

from boundsynth._base.budget import Budget
from boundsynth._check.abstract_product import AbstractProduct
from boundsynth._check.backward import narrowed
from boundsynth._check.checker import rejecting_run
from boundsynth._check.concrete import concretise
from boundsynth._check.emptiness import realises
from boundsynth._check.pairings import Pairings
from boundsynth._check.runs import Run
from boundsynth._logic.formula import TRUE, Atom, Constant, Signal, conjoin, negate
from boundsynth._model.transducer import Rule, Transducer
from boundsynth.domains import built_in
from boundsynth.domains._facts import no_facts


def random_machine(rng, spec, k=2, size=2):
    registers, states = tuple(f"m{n}" for n in range(k)), tuple(f"q{n}" for n in range(size))
    terms = [*spec.input_ports, *registers, *map(Constant, spec.domain.constants)]
    assigns = spec.model == "assign"

    def leaf():
        if spec.input_bits and rng.random() < 0.3:
            return Signal(rng.choice(spec.input_bits))
        predicate = rng.choice([p for p in spec.domain.predicates if p in "=<"])
        return Atom(predicate, tuple(rng.sample(terms, 2)))

    def rule(state, guard):
        sources = terms if assigns else spec.input_ports
        updates = tuple((r, rng.choice(sources)) for r in registers if rng.random() < 0.5)
        shows = tuple((p, rng.choice(terms if assigns else registers)) for p in spec.output_ports)
        signals = tuple(name for name in spec.output_bits if rng.random() < 0.5)
        return Rule(state, guard, updates, shows, signals, rng.choice(states))

    rules = []
    for state in states:
        a, b = leaf(), leaf()
        split = [[TRUE], [a, negate(a)], [negate(a), conjoin([a, b]), conjoin([a, negate(b)])]]
        rules += [rule(state, guard) for guard in rng.choice(split)]
    return Transducer(
        spec.domain, spec.interface, registers, states, "q0", tuple(rules), spec.model
    )


@pytest.mark.parametrize("model", ["store", "assign"])
@pytest.mark.parametrize("domain", ["eq", "Q", "N", "Z", "prefix(2)"])
def test_the_checkers_agree_on_random_machines(domain, model):
    rng, verdicts, proofs, narrower = random.Random(domain + model), set(), 0, 0
    for number in range(12 if "prefix" in domain else 50):
        extra = ["2"] * (number % 3 == 0 and "prefix" not in domain)
        spec = random_spec(rng, domain, signals=number % 2, extra=extra, forall=number % 5 == 4)
        spec = replace(spec, model=model)
        machine = random_machine(rng, spec, k=1 if "prefix" in domain else 2)
        correct = realises(spec, machine)
        verdicts.add(correct)
        pairings = Pairings(spec, machine, spec.domain)
        for remember in (False, True):
            if AbstractProduct(pairings, remember, Budget()).run() is None:
                assert correct, spec.text
                proofs += 1
        if not isinstance(rest := narrowed(pairings, Budget()), Run):
            assert realises(rest, machine) == correct, spec.text
            narrower += len(rest.transitions) < len(spec.transitions)
        run = rejecting_run(spec, machine)
        assert (run is None) == correct, spec.text
        assert correct or concretise(spec, machine, run).rounds
    assert verdicts == {True, False}
    assert proofs
    assert narrower


def _holds(fact, values):
    predicate, (a, b), truth = fact
    return (values[a] < values[b] if predicate == "<" else values[a] == values[b]) == truth


@pytest.mark.parametrize("name", ["eq", "Q", "Q+"])
def test_facts_never_exclude_real_values_and_find_some_where_order_is_dense(name):
    rng, domain = random.Random(name), built_in(name).with_constants(["6"])
    pool = [v for v in range(-3, 10) if v >= 0 or name == "Q"]
    everything = [(0, 6, *rest) for rest in itertools.product(pool, repeat=3)]
    for _ in range(150):
        literals = [
            (
                rng.choice(list(domain.predicates)),
                tuple(rng.sample(range(5), 2)),
                rng.random() < 0.5,
            )
            for _ in range(rng.randint(1, 6))
        ]

        def fits(values, literals=literals):
            return all(domain.evaluate(p, [values[n] for n in at]) == v for p, at, v in literals)

        real = list(filter(fits, everything))
        facts = no_facts(domain).grown(3)
        for literal in literals:
            facts = facts and facts.assume(*literal)
        assert (facts is not None) == bool(real), literals
        if real:
            assert fits(facts.values(domain)), literals
            for fact in facts.listed(4):
                assert max(fact[1]) < 4
                assert all(_holds(fact, values) for values in real), literals
            kept = facts.project([0, 1, 4, 2])
            for predicate, (a, b) in itertools.product(
                domain.predicates, itertools.permutations(range(4), 2)
            ):
                claim, at = kept.truth(predicate, (a, b)), [(0, 1, 4, 2)[n] for n in (a, b)]
                if claim is not None:
                    assert all(fits(values, [(predicate, at, claim)]) for values in real)
