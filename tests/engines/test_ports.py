"""The table engine on ports and both models, against answers that are reached another way."""

import itertools
import random

import pytest
from harness import game, least, size_of, standing_after
from typed_specs import queue_text, spread_over_rounds, typed_spec, typed_text

import boundsynth
from boundsynth._base.budget import OutOfBudget
from boundsynth._check.emptiness import realises
from boundsynth._engines.table.inspection import constraints, labelled_automaton
from boundsynth._engines.table.sizes import search_sizes
from boundsynth._export import render
from boundsynth._logic.formula import Atom, Constant, conjoin, negate
from boundsynth._model.transducer import Rule, Transducer
from boundsynth._runtime.limits import limits_of
from boundsynth._search.problem import Problem
from boundsynth._supervisor.registers import fits, register_range


def maximal_tests(spec, registers):
    """All that comparisons can say of small numbers."""
    names = (*registers, *spec.input_ports)
    constants = {Constant(name): int(name) for name in spec.domain.constants}
    pairs = [(a, b) for a in names for b in (*names, *constants) if a != b]
    atoms = [Atom(predicate, pair) for predicate in spec.domain.predicates for pair in pairs]
    numbers = range(max(constants.values()) + len(names) + 1)
    found = {}
    for values in itertools.product(numbers, repeat=len(names)):
        value = dict(zip(names, values, strict=True)) | constants
        truth = [spec.domain.evaluate(a.predicate, [value[t] for t in a.terms]) for a in atoms]
        literals = (a if holds else negate(a) for a, holds in zip(atoms, truth, strict=True))
        found.setdefault(conjoin(literals), value)
    return found


def actions(spec, registers, value):
    """By the definition of the model. Of those that move the same numbers, one is kept."""
    anything = [*registers, *spec.input_ports, *map(Constant, spec.domain.constants)]
    assigning, found = spec.model == "assign", {}
    choices = [anything if assigning else [r, *spec.input_ports] for r in registers]
    for sources in itertools.product(*choices):
        after = {r: value[source] for r, source in zip(registers, sources, strict=True)}
        showable = anything if assigning else registers
        for shown in itertools.product(showable, repeat=len(spec.output_ports)):
            effect = (*after.values(), *((value if assigning else after)[term] for term in shown))
            updates = tuple((r, s) for r, s in zip(registers, sources, strict=True) if r != s)
            found.setdefault(effect, (updates, tuple(zip(spec.output_ports, shown, strict=True))))
    return list(found.values())


def exists(spec, k, size):
    """Fill in the table cell by cell. A partial table that is already wrong stays wrong."""
    registers, states = ("r1",) * k, tuple(f"q{n}" for n in range(size))
    cells = [(g, actions(spec, registers, v)) for g, v in maximal_tests(spec, registers).items()]

    def fill(rules, used):
        machine = Transducer(
            spec.domain, spec.interface, registers, states, "q0", rules, spec.model
        )
        if not realises(spec, machine):
            return False
        state, cell = divmod(len(rules), len(cells))
        guard, options = cells[cell]
        return state == used or any(
            fill((*rules, Rule(states[state], guard, *does, (), states[to])), max(used, to + 1))
            for to in range(min(used + 1, size))
            for does in options
        )

    return fill((), 1)


@pytest.mark.parametrize(
    ("domain", "k", "most", "cases", "shape"),
    [
        ("eq", 0, 2, 12, {"inputs": ("a",), "extra": ["1"]}),
        ("N", 0, 1, 20, {}),
        ("eq", 0, 1, 12, {"inputs": ("a",), "outputs": ("y", "z")}),
        ("eq", 1, 1, 12, {"inputs": ("a",)}),
        ("eq", 1, 1, 5, {"model": "store"}),
        ("N", 1, 1, 12, {"inputs": ("a",), "outputs": ("y", "z"), "model": "store"}),
    ],
)
def test_least_sizes_match_brute_force(domain, k, most, cases, shape):
    rng, sizes = random.Random(f"{domain}{k}{most}"), set()
    for _ in range(cases):
        spec = typed_spec(rng, domain, **shape)
        truth = next((n for n in range(1, most + 1) if exists(spec, k, n)), None)
        assert size_of(least(spec, k, most)) == truth, spec.text
        sizes.add(truth)
    assert len(sizes) > 1


@pytest.mark.parametrize("domain", ["eq", "N"])
def test_two_ports_lie_between_one_wire_with_and_without_a_spare_register(domain):
    rng, verdicts = random.Random(domain), set()
    for _ in range(8):
        text = typed_text(rng, domain)
        ports, wire = boundsynth.parse(text), boundsynth.parse(spread_over_rounds(text))
        together = game(ports, 0).exists
        assert game(wire, 0).exists <= together <= game(wire, 1).exists, text
        verdicts.add(together)
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("domain", "k", "shape"),
    [
        ("eq", 1, {"words": True}),
        ("eq", 1, {"model": "store", "outputs": ("y", "z")}),
        ("eq", 0, {"words": True, "moore": True, "extra": ["5"]}),
        ("N", 0, {}),
    ],
)
def test_spot_gets_the_same_verdict_from_the_exported_automaton(domain, k, shape):
    spot = pytest.importorskip("spot")
    rng = random.Random(domain)
    for _ in range(4):
        spec = typed_spec(rng, domain, **shape)
        hoa = render(labelled_automaton(Problem(spec, k)), ".hoa")
        assert "\0" not in hoa + constraints(Problem(spec, k), 1)
        universal = spot.automaton(hoa)
        outputs = spot.get_synthesis_outputs(universal)
        forbidden = spot.postprocess(spot.dualize(universal), "parity", "deterministic", "low")
        allowed = spot.dualize(forbidden)
        allowed.copy_ap_of(universal)
        spot.set_synthesis_outputs(allowed, outputs)
        won = spot.solve_game(spot.split_2step(allowed, outputs, True))
        assert won == game(spec, k).exists, spec.text


def test_a_register_that_takes_constants_stands_in_for_a_state_even_if_no_guard_reads_data():
    text = "domain eq\nmodel {}\noutputs x\nregisters r\ninitial s\ns -> t do r := 5\nt -> s\n"
    text += "s -> fail if x\nt -> fail if !x\n"
    assert size_of(least(boundsynth.parse(text.format("assign")), 1, 2)) == 1
    assert size_of(least(boundsynth.parse(text.format("assign")), 0, 2)) == 2
    assert size_of(least(boundsynth.parse(text.format("store")), 1, 2)) == 2


def test_outputs_need_no_register_in_assign():
    echo = "domain N\nmodel {}\nguarantee G out = in\n"
    assert register_range(boundsynth.parse(echo.format("assign")), None)[0] == 0
    assert register_range(boundsynth.parse(echo.format("store")), None)[0] == 1


def test_a_long_queue_is_bounded_without_its_alphabet():
    spec = boundsynth.parse(queue_text(9))
    assert not fits(spec, 9, limits_of(None, "4G"))
    assert game(spec, 8).exists is False
    assert standing_after(search_sizes, Problem(spec, 9, 9)).lower_bound == 10
    with pytest.raises(OutOfBudget):
        standing_after(search_sizes, Problem(spec, 9, least_states=10))


@pytest.mark.parametrize("top", [7, 1024, 2**64])
def test_the_width_of_a_gap_counts_exactly_as_far_as_inputs_can_rise_through_it(top):
    def rises(count):
        lines = ["domain N", "registers r", "initial s0", f"s{count} -> fail"]
        lines += [f"s{n} -> s{n + 1} if r < in < {top} do r := in" for n in range(count)]
        return boundsynth.parse("\n".join(lines))

    assert game(rises(6), 0).exists is False
    assert game(rises(7), 0).exists is (top == 7)
    forever = f"domain N\nguarantee !G (prev(in) < in < {top})\n"
    assert game(boundsynth.parse(forever), 0).exists


def test_a_small_gap_stays_exact_beside_a_huge_one():
    lines = ["domain N", "registers r", "initial s0", "s8 -> fail", f"s0 -> s0 if in > {10**30}"]
    lines += [f"s{n} -> s{n + 1} if r < in < 8 do r := in" for n in range(8)]
    assert size_of(least(boundsynth.parse("\n".join(lines)), 0, 1)) == 1


def test_a_threshold_of_any_size_has_the_same_exact_automaton():
    def edges(top):
        spec = boundsynth.parse(f"domain N\noutputs alarm\nguarantee G (alarm <-> in > {top})\n")
        assert size_of(least(spec, 0, 1)) == 1
        return len(labelled_automaton(Problem(spec, 0)).edges)

    assert edges(2**64) == edges(1024) == edges(3)
