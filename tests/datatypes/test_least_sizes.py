"""Verdicts and least sizes in the model `typed`, against answers that are reached another way."""

import random
import re
from dataclasses import replace

import pytest
from datatypes.generated import exists, two_types
from harness import game, least, size_of, spec_named, standing_after
from pysat.formula import CNF
from pysat.solvers import Solver

import boundsynth
from boundsynth._base.budget import Budget, OutOfBudget
from boundsynth._check.strategies import defeating_transitions
from boundsynth._check.symmetry import interchangeable
from boundsynth._engines.knowledge import find_briefly
from boundsynth._engines.table import explain
from boundsynth._engines.table.decode.tidying import tidied
from boundsynth._engines.table.inspection import constraints
from boundsynth._logic.formula import ZERO, Atom, Not, atoms_of
from boundsynth._model.splits import splits
from boundsynth._search.problem import Problem, options_of

DOMAINS = [("eq", "eq"), ("N", "eq"), ("eq", "Q"), ("Z", "Q+")]
TWO_DELAYS = """
type Key = eq
type Time = N
inputs key: Key, time: Time
outputs old_key: Key, old_time: Time
guarantee G (old_key = prev(key) & old_time = prev(time))
"""


@pytest.mark.parametrize(("k", "most", "cases"), [(0, 2, 14), (1, 1, 16)])
def test_least_sizes_match_brute_force(k, most, cases):
    rng, sizes = random.Random(k), []
    for _ in range(cases):
        spec, sides = two_types(rng, rng.choice(DOMAINS))
        budget = Budget(120)
        try:
            truth = next((n for n in range(1, most + 1) if exists(spec, sides, k, n, budget)), None)
        except OutOfBudget:
            continue
        assert size_of(least(spec, k, most)) == truth, spec.text
        assert truth is None or game(spec, k).exists, spec.text
        sizes.append(truth)
    assert len(sizes) > cases / 2
    assert len(set(sizes)) > 1


def test_typed_never_needs_fewer_registers_or_states_than_assign():
    rng, stricter = random.Random(2), 0
    for _ in range(24):
        domain, k = rng.choice(["eq", "N"]), rng.choice([0, 0, 1])
        declared = two_types(rng, (domain, domain))[0].text.split("\n", 2)[2]
        loose = boundsynth.parse(f"domain {domain}\n" + re.sub(": [AB]", ": data", declared))
        typed = loose.in_model("typed")
        assert game(typed, k).exists <= game(loose, k).exists, loose.text
        needed, enough = (size_of(least(spec, k, 2)) or 3 for spec in (typed, loose))
        assert needed >= enough, loose.text
        stricter += needed > enough
    assert stricter


def test_no_optimisation_changes_an_answer():
    rng, verdicts = random.Random(3), set()
    for _ in range(6):
        spec, _ = two_types(rng, rng.choice(DOMAINS), moore=rng.random() < 0.3)
        plain = least(spec, 1, 1, "sat-binary", without="all")
        assert size_of(least(spec, 1, 1)) == size_of(plain), spec.text
        verdict = game(spec, 1, ("symmetry", "reductions", "bracket")).exists
        assert game(spec, 1).exists == verdict, spec.text
        verdicts.add(verdict)
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("first", "second"), [("N", "Q"), ("N", "N"), ("Q", "N"), ("Z", "N"), ("N^2", "N")]
)
def test_each_order_is_decided_as_in_a_file_of_its_own(first, second):
    """No input falls for ever only in a well-founded order."""

    def holds(types, port):
        ports = ", ".join(f"{name.lower()}: {name}" for name in types)
        lines = [f"type {name} = {domain}" for name, domain in types.items()]
        lines += [f"inputs {ports}", f"guarantee G F !(next({port}) < {port})"]
        lines += [f"guarantee {name.lower()} < 0 | true" for name in types]
        return game(boundsynth.parse("\n".join(lines)), 0).exists

    types = {"A": first, "B": second, "C": "prefix(2)"}
    assert (holds(types, "a"), holds(types, "b")) == (first[0] == "N", second == "N")


def test_an_unwritten_zero_can_be_tested_only_from_a_register(monkeypatch):
    text = "domain eq\ninputs a: data\noutputs x\nguarantee x <-> a = prev(a)\n"
    claims, claim_of = [], explain.claim_of
    monkeypatch.setattr(explain, "claim_of", lambda *a: claims.append(claim_of(*a)) or claims[-1])
    typed = boundsynth.parse(text, model="typed")
    assert [game(typed, k).exists for k in (0, 1)] == [False, True]
    assert defeating_transitions(typed, claims[0], 0) is not None
    assert defeating_transitions(typed, claims[0], 1) is None
    assert game(boundsynth.parse(text), 0).exists
    assert game(boundsynth.parse(text + "assume a = 0 | true", model="typed"), 0).exists


def test_a_register_can_take_an_unwritten_zero_back():
    """After a reset the input is compared with a register of the specification that is still 0."""
    lines = ["domain eq", "model typed", "inputs reset, a: data", "outputs x", "registers r never"]
    lines += ["initial p", "p -> p if reset do r := never", "p -> p if !reset do r := a"]
    spec = boundsynth.parse("\n".join([*lines, "p -> fail if !(x <-> a = r)"]))
    assert game(spec, 1).exists
    assert size_of(least(spec, 1, 2)) == 1


@pytest.mark.parametrize("earlier", ["prev(5)", "prev(next(a))"])
def test_an_unwritten_zero_takes_a_register_even_if_the_specification_has_none(earlier):
    spec = boundsynth.parse(f"type T = N\ninputs a: T\noutputs x\nguarantee x <-> a = {earlier}")
    assert not spec.registers
    without, with_one = game(spec, 0), game(spec, 1)
    assert (without.exists, without.explained.every_k, with_one.exists) == (False, False, True)


@pytest.mark.parametrize(("value", "exists"), [(0, True), (1, False)])
def test_a_store_machine_shows_a_register_even_if_no_input_fills_it(value, exists):
    text = f"type T = N\nmodel store\ninputs go\noutputs y: T\nguarantee G (y = {value})"
    assert game(boundsynth.parse(text), 1).exists is exists


def test_names_of_two_types_are_never_interchangeable():
    lines = ["type A = N", "type B = Z", "inputs a: A, b: B", "outputs x", "forall m: A, n: B"]
    spec = boundsynth.parse("\n".join([*lines, "guarantee G (m > 0 | n > 0 -> (x <-> a > 0))"]))
    assert interchangeable(spec) == []
    problem = Problem(spec, 0)
    assert size_of(standing_after(lambda r: find_briefly(r, 100_000), problem).best) == 1


def test_an_order_that_the_file_never_asks_cannot_be_asked():
    lines = ["domain Q", "inputs a: data, b: data", "outputs x", "forall d", "assume G (a != b)"]
    lines += ["guarantee G (a = d & next(b) = d & next(a) = b -> (x <-> X !x))"]
    text = "\n".join(lines)
    assert size_of(least(boundsynth.parse(text), 0, 2)) == 1
    assert size_of(least(boundsynth.parse(text, model="typed"), 0, 2)) == 2


def test_every_split_is_tried_once():
    ports = ", ".join(f"{name}: data" for name in "abc")
    lines = [f"guarantee G (x <-> {name} = prev({name}))" for name in "abc"]
    spec = boundsynth.parse("\n".join(["domain eq", f"inputs {ports}", "outputs x", *lines]))
    found = list(splits(spec.in_model("typed"), 4))
    assert len(set(found)) == len(found) == 15
    assert (found[0], found[-1]) == ((0, 0, 1, 1), (2, 2, 2, 2))
    assert list(splits(spec, 4)) == [(0, 0, 0, 0)]


def test_a_refutation_covers_every_split():
    spec = boundsynth.parse(TWO_DELAYS)
    stored = game(spec, 1).explained.strategy
    bounds = [strategy["defeats"] for strategy in stored["strategies"]]
    assert bounds == [{"Key": 1, "Time": 0}, {"Key": 0, "Time": 1}]
    machine = game(spec, 2).best
    assert sorted(machine.typing.of(r).name for r in machine.registers) == ["Key", "Time"]


def test_one_strategy_refutes_the_splits_that_lack_the_same_register():
    lines = ["domain eq", "model typed", "inputs a: data, b: data", "outputs y: data, x"]
    lines += ["guarantee G (y = prev(prev(prev(prev(a)))))", "guarantee G (x -> b = prev(b))"]
    strategies = game(boundsynth.parse("\n".join(lines)), 3).explained.strategy["strategies"]
    assert len(strategies) < 4


@pytest.mark.parametrize("moore", [False, True])
def test_one_formula_speaks_for_all_splits(moore):
    rng, answers = random.Random(moore), set()
    options = options_of("sat-binary", None, (), 0)
    for _ in range(5):
        spec, _ = two_types(rng, rng.choice(DOMAINS), moore=moore)
        clauses = CNF(from_string=constraints(Problem(spec, 1, None, options), 1)).clauses
        with Solver(bootstrap_with=[clause for clause in clauses if clause]) as solver:
            answers.add(satisfiable := [] not in clauses and solver.solve())
        assert satisfiable == (least(spec, 1, 1) is not None), spec.text
    assert answers == {True, False}


def test_updates_that_only_keep_each_other_alive_are_dropped():
    spec = boundsynth.parse(TWO_DELAYS.replace("Time = N", "Time = eq"))
    machine = least(spec, 2, 1)
    (rule,) = machine.transitions
    idle = Atom("=", ("spare", "key"))
    rules = (
        replace(rule, guard=idle, updates=(*rule.updates, ("spare", ZERO))),
        replace(rule, guard=Not(idle), updates=(*rule.updates, ("spare", "key"))),
    )
    busy = replace(machine, registers=(*machine.registers, "spare"), transitions=rules, types=())
    assert tidied(spec, busy).transitions == (rule,)
    assert tidied(spec, machine) is None


@pytest.mark.parametrize(("name", "k", "states"), [("twopc_coord", 1, 4), ("raft_vote", 2, 2)])
def test_controllers_test_no_zero_of_their_own(name, k, states):
    spec = spec_named(f"requirements/{name}").in_model("typed")
    machine = least(spec, k, states)
    assert size_of(machine) == states
    tested = {atom.terms for rule in machine.transitions for atom in atoms_of([rule.guard])}
    assert all("term" in terms for terms in tested if ZERO in terms)
    assert game(spec, k - 1).exists is False
