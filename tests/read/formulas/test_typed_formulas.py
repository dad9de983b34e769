"""The past, bounds, ports, words and ranges, against their definition on concrete lassos."""

import itertools
import random

import pytest
from read.concrete_runs import Lasso, accepts
from read.formulas.definitions import COMPARE, satisfies, written

from boundsynth import parse
from boundsynth._logic.bdd import Bdd

HEAD = """domain N
inputs a, op: {idle, get, put}, x: 1..3, key: data
outputs b, last: {put, idle, get}, y: -1..1, shown: data
forall d
"""
VALUES = {"a": (False, True), "b": (False, True), "key": range(3), "shown": range(3)}
VALUES |= {"op": ("idle", "get", "put"), "last": ("put", "idle", "get")}
VALUES |= {"x": range(1, 4), "y": range(-1, 2)}
BEFORE = {name: values[0] for name, values in VALUES.items()}


def shifted(rng, names, ahead):
    term = rng.choice(names)
    for _ in range(rng.choice([0, 0, 0, 1, 1, 2])):
        term = (rng.choice(["prev", "prev", "next"] if ahead else ["prev"]), term)
    return term


def random_condition(rng, ahead):
    kind, order = rng.random(), rng.choice(list(COMPARE))
    if kind < 0.55:
        return shifted(rng, "ab", ahead)
    if kind < 0.7:
        other = rng.choice(["idle", "put", shifted(rng, ["last"], ahead)])
        return (rng.choice(["=", "!="]), shifted(rng, ["op", "last"], ahead), other)
    if kind < 0.85:
        other = (rng.choice("+-"), rng.randint(0, 2), shifted(rng, "xy", ahead))
        return (order, shifted(rng, "xy", ahead), rng.choice([other, 1]))
    return (order, shifted(rng, ["key", "shown"], ahead), shifted(rng, ["key", "d", 1], ahead))


def random_formula(rng, depth, ahead=True):
    if depth == 0 or rng.random() < 0.1:
        return random_condition(rng, ahead)
    first = rng.randint(0, 2)
    last = first + rng.randint(0, 3)
    bounded = [("X", first), *[("F", first, last), ("G", first, last)] * 2]
    future = [*"GFXUWR", "GF", *bounded]
    kind = rng.choice([*"!&|YOHS", "->", "<->", "xor", *future * ahead])
    count = 2 if kind in (*"&|UWRS", "->", "<->", "xor") else 1
    ahead = ahead and kind not in tuple("YOHS")
    return (kind, *(random_formula(rng, depth - 1, ahead) for _ in range(count)))


def random_lasso(rng, spec, d):
    rounds = []
    for _ in range(rng.randint(1, 7)):
        values = {name: rng.choice(options) for name, options in VALUES.items()} | {"d": d}
        for variable in spec.interface.finite:
            # The spare code means the last value too.
            index = variable.values.index(values[variable.name])
            true = variable.encode(rng.choice([2, 3]) if index == 2 else index)
            values |= {bit: bit in true for bit in variable.bits}
        rounds.append(values)
    return Lasso(rounds, rng.randrange(len(rounds)))


def compare_on_lassos(rng, assumed, promised):
    lines = [f"assume {written(f)}" for f in assumed] + [f"guarantee {written(promised)}"]
    spec = parse(HEAD + "\n".join(lines))
    assert all(t.lines == (5 + len(assumed),) for t in spec.transitions)
    for _ in range(10):
        lasso = random_lasso(rng, spec, d := rng.randint(0, 2))
        met = [satisfies(lasso, formula, BEFORE) for formula in (*assumed, promised)]
        verdict = met[-1] or not all(met[:-1])
        assert accepts(spec, lasso, {"d": d}) == verdict, (spec.text, lasso)
        yield verdict


@pytest.mark.parametrize("few_edges", [0, 10**6])
def test_random_formulas_accept_the_lassos_that_satisfy_them(monkeypatch, few_edges):
    monkeypatch.setattr("boundsynth._read.formulas.past._FEW_EDGES", few_edges)
    monkeypatch.setattr("boundsynth._read.lint.vacuity._STEPS", 0)
    rng, verdicts = random.Random(few_edges), []
    for _ in range(70):
        assumed = [random_formula(rng, rng.randint(1, 2)) for _ in range(rng.choice([0, 0, 1]))]
        promised = random_formula(rng, rng.randint(1, 3))
        if rng.random() < 0.4:
            promised = (rng.choice("GF"), random_formula(rng, 2))
        verdicts += compare_on_lassos(rng, assumed, promised)
    assert 0.3 < sum(verdicts) / len(verdicts) < 0.8


@pytest.mark.parametrize("negated", [False, True])
def test_overlapping_deadlines_are_all_kept(negated):
    rng = random.Random(2)
    for kind, first, span in itertools.product("FG", range(3), range(3)):
        formula = (
            "G",
            ("->", ("&", "a", ("!=", "op", "idle")), ((kind, first, first + span), "b")),
        )
        list(compare_on_lassos(rng, [], ("!", formula) if negated else formula))


def is_deterministic(spec):
    bdd = Bdd()
    for leaving in spec.leaving.values():
        if any(
            bdd.both(bdd.of(s.guard), bdd.of(t.guard))
            for s, t in itertools.combinations(leaving, 2)
        ):
            return False
    return len(spec.initial) == 1


@pytest.mark.parametrize("n", [5, 50])
@pytest.mark.parametrize("shape", ["F[0:{}] b", "G[0:{}] b", "!F[1:{}] b", "F[1:{}] (b & Y a)"])
def test_a_bound_costs_about_a_state_for_each_round(shape, n):
    response = f"G (a -> {shape.format(n)})"
    promised = parse(f"inputs a\noutputs b\nguarantee {response}")
    assert len(promised.states) <= (n + 3) * (1 + ("Y" in shape))
    assert is_deterministic(promised)
    for rest in (f"guarantee !{response}", f"assume {response}\nguarantee G F (a & b)"):
        assert len(parse(f"inputs a\noutputs b\n{rest}").states) <= 2 * (n + 2) * (
            1 + ("Y" in shape)
        )


@pytest.mark.parametrize("n", [10, 100])
def test_the_next_value_of_a_range_costs_a_state_for_each_value(n):
    spec = parse(f"outputs x: 1..{n}\nguarantee G (x - 1 <= next(x) <= x + 1)")
    assert len(spec.states) == n + 2
    assert len(spec.transitions) <= 5 * n


@pytest.mark.parametrize("values", ["0..99", "{" + " ".join(f"w{i}" for i in range(100)) + "}"])
def test_a_copy_of_the_last_value_costs_two_transitions_for_each_value(values):
    spec = parse(f"inputs x: {values}\noutputs y: {values}\nguarantee G (y = prev(x))")
    assert len(spec.transitions) <= 2 * 100 + 2


def test_a_long_row_of_y_is_not_remembered_in_full():
    assert len(parse(f"inputs a\noutputs b\nguarantee G (b <-> {'Y ' * 30}a)").states) <= 62


def test_a_state_keeps_only_the_past_that_it_still_needs():
    text = "inputs a b c\noutputs g\nguarantee X (g <-> O a) & X X (g <-> Y b) & X X X (g <-> Y c)"
    assert len(parse(text).states) <= 8


def test_memories_that_no_data_lead_to_are_left_out():
    cases = " & ".join(f"(Y (in = {i}) -> out = {i + 1})" for i in range(12))
    assert len(parse(f"domain eq\nguarantee G ({cases})").states) == 14


def test_each_hidden_register_of_a_port_means_one_thing():
    text = "guarantee G (shown != prev(shown))\nguarantee G (shown >= prev(prev(key)))"
    assert parse(HEAD + text).registers == ("d", "prev_key", "prev2_key", "prev_shown")


@pytest.mark.parametrize(
    ("formula", "plain"),
    [
        ("G (op = put -> F (y > 0 xor next(b)))", True),
        ("G (next(op) = idle)", True),
        ("G (next(op) = op)", False),
        ("G (a -> F[0:2] b)", False),
        ("G (b -> O a)", False),
        ("G (shown = key)", False),
    ],
)
def test_only_ltl_over_bits_is_offered_to_the_boolean_engine(formula, plain):
    assert bool(parse(f"{HEAD}guarantee {formula}").plain_clauses) == plain


def test_a_clause_keeps_its_text_and_says_how_it_was_read():
    text = "define is(w) = op = w\nguarantee: G (is(put) →  # why\n   F[1..2] y+1 > x ^ Y a)  # so"
    spec = parse(HEAD + text)
    assert spec.clauses[0].text == "G (is(put) → F[1..2] y+1 > x ^ Y a)"
    assert spec.notes == (
        "line 5: define is(w) = op = w",
        "line 6: guarantee G (is(put) -> ((F[1:2] (y + 1 > x)) xor (Y a)))",
    )
