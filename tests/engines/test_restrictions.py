"""Restricted environments, normal forms and the clique bound, against the plain construction."""

import random

import pytest
from harness import least, random_spec, size_of, spec_named
from typed_specs import queue_text, typed_spec

import boundsynth
from boundsynth._automaton.annotation import annotate
from boundsynth._automaton.reduce import reduce_moves, reduce_states, shrink
from boundsynth._automaton.symmetry import with_ordered_registers
from boundsynth._automaton.views import Form, Inputs, Sends, View
from boundsynth._base.budget import Budget
from boundsynth._engines.table.built import Confirming, Refuting
from boundsynth._engines.table.hierarchy import Hierarchy
from boundsynth._game.play import play
from boundsynth._game.region import region_of
from boundsynth._runtime.log import Log
from boundsynth._search.problem import Problem, options_of
from boundsynth.encodings import Settings
from boundsynth.encodings._clique_bound import CliqueBound
from boundsynth.encodings._sat import SatBinary

ENVIRONMENTS = [
    Inputs(Sends.ZERO),
    Inputs(Sends.FEW, 1),
    Inputs(Sends.FEW, 2),
    Inputs(Sends.NEW),
    Inputs(Sends.APART, 0),
    *(
        Inputs(sends, 0, falling)
        for sends in (Sends.FRESH, Sends.BURST)
        for falling in (False, True)
    ),
]
KINDS = {
    "eq": ("eq", 1, {}),
    "eq-moore": ("eq", 1, {"inputs": ("a",), "words": True, "moore": True}),
    "eq-forall": ("eq", 1, {"inputs": ("a",), "forall": True}),
    "eq-constant": ("eq", 0, {"extra": ["3"]}),
    "eq-2": ("eq", 2, {"inputs": ("a",)}),
    "eq-store": ("eq", 1, {"model": "store", "outputs": ("y", "z")}),
    "N": ("N", 1, {"inputs": ("a",)}),
    "N-ports": ("N", 0, {}),
    "Z": ("Z", 0, {"inputs": ("a",), "words": True}),
}


def one_state(automaton, size=1):
    return SatBinary(automaton, Settings("cadical195")).solve(size) is not None


def plain(spec, k):
    hierarchy = Hierarchy(Problem(spec, k, None, options_of("sat-binary", None, "all", 0)), Log())
    return next(hierarchy.climb(hierarchy.k, View(), shrink)).automaton


def decided(approximations, wins):
    for built in approximations:
        won = wins(built)
        if isinstance(built, Confirming if won else Refuting):
            return won
    raise AssertionError


@pytest.mark.parametrize("kind", KINDS)
def test_forms_keep_the_answers_and_restricted_environments_refute_nothing_true(kind):
    (domain, k, shape), rng, refuted = KINDS[kind], random.Random(kind), 0
    for _ in range(3 if k > 1 else 5):
        spec = typed_spec(rng, domain, **shape)
        reference, hierarchy = plain(spec, k), Hierarchy(Problem(spec, k), Log())
        small = one_state(reference)
        exists = small or play(reference).won

        def has_one_state(built):
            return one_state(with_ordered_registers(built.automaton, built.alphabet))

        def is_won(built):
            return play(built.automaton).won

        for form, wins, truth in (
            (Form.SORTED, is_won, exists),
            (Form.DIFFERENT, has_one_state, small),
        ):
            assert decided(hierarchy.climb(k, View(form), reduce_states), wins) == truth, spec.text
            for built in hierarchy.restricted(k, View(form), reduce_states, ENVIRONMENTS):
                assert isinstance(built, Refuting) and not isinstance(built, Confirming)
                won = wins(built)
                assert won >= truth, (spec.text, built.approximation)
                refuted += not won
    assert refuted


def test_the_clique_bound_refutes_no_size_that_has_a_machine_and_its_machines_are_correct():
    rng, outcomes = random.Random(5), set()
    cases = [(random_spec(rng, "eq", signals=True), 1) for _ in range(12)]
    cases += [(spec_named(name), 2) for name in ("fifo1_eq", "fifo2_eq", "delay1_eq")]
    cases += [(boundsynth.parse(queue_text(2)), 2)]
    for spec, k in cases:
        hierarchy = Hierarchy(Problem(spec, k), Log())
        a = reduce_moves(next(hierarchy.climb(k, View(Form.DIFFERENT), reduce_states)).automaton)
        if (region := region_of(a, Budget())) is None:
            continue
        bound, full = CliqueBound(a, region, "cadical195"), SatBinary(a, Settings("cadical195"))
        for size in range(1, 6):
            exists, refuted = full.solve(size) is not None, bound.refutes(size, None)
            machine = bound.machine(size, None)
            assert not (exists and refuted), spec.text
            assert machine is None or (machine.size <= size and annotate(a, machine) is not None)
            outcomes.add((refuted, machine is not None))
            if exists:
                break
    assert outcomes == {(True, False), (False, True), (False, False)}


def test_a_delay_needs_a_state_for_each_register_even_with_an_order():
    delay = boundsynth.parse(spec_named("delay3_eq").text.replace("domain eq", "domain Q"))
    assert size_of(least(delay, 4, 4)) == 4
