"""The check of a strategy that is not unfolded, against the explicit checker and the table."""

import functools
import random

import pytest
from boolean_cases import HEAD, clauses_text, formula, random_machine, translated
from harness import game

import boundsynth
from boundsynth._base.budget import Budget, OutOfBudget
from boundsynth._base.errors import InternalError
from boundsynth._check.boolean.behaviour import Behaviour
from boundsynth._check.boolean.circuits import Circuit, CircuitCheck, is_checkable
from boundsynth._check.emptiness import examine
from boundsynth._check.runs import Run
from boundsynth._engines.symbolic import solve, tuning
from boundsynth._engines.symbolic.circuit import circuit_of
from boundsynth._logic.diagrams import Space
from boundsynth._runtime.log import Log
from boundsynth._search.findings import Found, Realizable
from boundsynth._search.problem import Problem
from boundsynth._search.referee import Referee

ARBITER = HEAD + "guarantee G (a -> F x)\nguarantee G (b -> F y)\nguarantee G !(x & y)\n"


def passes(spec, circuit):
    return CircuitCheck(spec, circuit).passes(10**9)


def winning_circuit(spec):
    found = solve.solved(spec, Log())
    return circuit_of(found.arena, found.strategy, Budget()) if found.winner.is_system else None


def as_circuit(spec, machine):
    behaviour = Behaviour(spec, machine)
    space, rows = behaviour.space, behaviour.edges
    latches = [space.fresh(), space.fresh()]

    def into(wanted):
        cases = [space.any_of(f for target, f in row.items() if wanted(target)) for row in rows]
        return space.select(latches, cases)

    after = {v: into(lambda target, i=i: target >> i & 1) for i, v in enumerate(latches)}
    return Circuit(space, dict.fromkeys(latches, False), after, into(lambda _: True))


def test_a_machine_passes_as_a_circuit_just_if_the_explicit_checker_passes_it():
    rng, verdicts = random.Random(0), []
    for _ in range(100):
        spec = boundsynth.parse(HEAD + clauses_text(rng), moore=rng.random() < 0.3)
        for _ in range(3):
            machine = random_machine(rng, spec, spec.interface, spec.moore)
            verdicts.append(not isinstance(examine(translated(spec), machine), Run))
            assert passes(spec, as_circuit(spec, machine)) == verdicts[-1]
    assert min(verdicts.count(True), verdicts.count(False)) > 25


def liveness_text(rng):
    """Its strategies have tours within tours."""
    part = functools.partial(formula, rng, 1, "& | <-> X")
    shapes = ["G F {} -> G F {}", "G F {} <-> G F {}", "G ({} -> F {})", "F G {} | G F {}"]
    lines = [rng.choice(shapes).format(part(), part()) for _ in range(3)]
    return f"assume G F {part()}\n" + "".join(f"guarantee {line}\n" for line in lines)


@pytest.mark.parametrize("text", [clauses_text, liveness_text])
def test_the_circuit_of_every_winning_strategy_passes(text):
    rng = random.Random(1)
    specs = [boundsynth.parse(HEAD + text(rng), moore=rng.random() < 0.4) for _ in range(80)]
    won = [(spec, circuit) for spec in specs if (circuit := winning_circuit(spec))]
    assert len(won) > 20 and all(passes(*pair) for pair in won)


def test_no_circuit_passes_for_a_specification_that_the_table_refutes():
    rng, tried = random.Random(2), 0
    while tried < 25:
        text, moore = HEAD + clauses_text(rng), rng.random() < 0.3
        harder = boundsynth.parse(f"{text}guarantee G {formula(rng, 2)}\n", moore=moore)
        circuit = winning_circuit(boundsynth.parse(text, moore=moore))
        if circuit and not game(translated(harder), 0).exists:
            tried += 1
            assert not passes(harder, circuit)


def signal(circuit, name):
    return circuit.space.variables[circuit.space.signals[name]]


def with_still_counter(c):
    counter = list(c.after)[-1]
    return c._replace(after=c.after | {counter: c.space.variables[counter]})


SPOILED = {
    "allows all": lambda c: c._replace(allowed=c.space.true),
    "allows nothing": lambda c: c._replace(allowed=c.space.false),
    "ignores an input": lambda c: c._replace(allowed=c.allowed & ~signal(c, "a")),
    "hints at no moves": lambda c: c._replace(allowed=c.space.true, harmless=c.space.false),
    "forgets": lambda c: c._replace(after=dict.fromkeys(c.after, c.space.false)),
    "never takes turns": with_still_counter,
}


@pytest.mark.parametrize("how", SPOILED)
def test_a_spoiled_strategy_is_rejected(how):
    spec = boundsynth.parse(ARBITER)
    assert passes(spec, winning_circuit(spec))
    assert not passes(spec, SPOILED[how](winning_circuit(spec)))


def test_a_move_must_exist_wherever_a_play_can_come_and_nowhere_else():
    spec = boundsynth.parse("inputs a\noutputs x\nguarantee G F x")
    for initial, reached in [(False, False), (False, True), (True, False)]:
        space = Space("ax")
        latch, (a, x) = space.fresh(), space.variables[:2]
        after = {latch: a if reached else space.false}
        circuit = Circuit(space, {latch: initial}, after, x & ~space.variables[latch])
        assert passes(spec, circuit) == (not initial and not reached)


@pytest.mark.parametrize("moore", [False, True])
def test_a_moore_strategy_may_not_read_the_inputs_of_its_round(moore):
    spec = boundsynth.parse("inputs a\noutputs x\nguarantee G (a <-> x)", moore=moore)
    space = Space("ax")
    assert (
        passes(spec, Circuit(space, {}, {}, space.variables[0].equiv(space.variables[1]))) != moore
    )


def test_a_circuit_has_only_latches_and_signals_and_no_signal_is_a_latch():
    spec = boundsynth.parse("inputs a\noutputs x\nguarantee G x")
    space = Space("ax")
    x, free, latch = space.variables[1], space.variables[space.fresh()], space.fresh()
    assert passes(spec, Circuit(space, {}, {}, x))
    assert not passes(spec, Circuit(space, {latch: False}, {latch: free}, x))
    assert not passes(spec, Circuit(space, {0: True}, {0: space.true}, x))


def test_a_check_that_is_cut_short_gives_no_verdict_and_can_go_on():
    spec = boundsynth.parse(ARBITER)
    check = CircuitCheck(spec, with_still_counter(winning_circuit(spec)))
    with pytest.raises(OutOfBudget):
        check.passes(0)
    assert not check.passes(10**9)


def test_written_runs_and_data_are_left_to_the_other_checkers():
    assert is_checkable(boundsynth.parse(ARBITER))
    assert not is_checkable(boundsynth.parse(ARBITER + "initial s\ns -> fail if x\n"))
    data = "domain eq\ninputs a: data\noutputs x: data\nguarantee G (x = a)"
    assert not is_checkable(boundsynth.parse(data))


class Heard(Log):
    def __init__(self):
        super().__init__()
        self.findings = []

    def report(self, finding):
        self.findings.append(type(finding))


def settled(machine):
    log, text = Heard(), ARBITER.replace("x y", "x y z", 1) + "guarantee G (a <-> X X X z)"
    solve.settle(Referee(Problem(boundsynth.parse(text), 0), log), False, machine=machine)
    return log.findings


def test_the_engine_gives_a_machine_if_it_is_small_or_wanted_or_the_check_is_slow(monkeypatch):
    assert settled(machine=False) == [Found]
    monkeypatch.setattr(tuning, "FIRST_EDGES", 1)
    assert settled(machine=False) == [Realizable]
    assert settled(machine=True) == [Found]
    monkeypatch.setattr(tuning, "FIRST_CHECK_NODES", 0)
    assert settled(machine=False) == [Found]


def test_a_rejected_strategy_is_a_defect_and_no_verdict(monkeypatch):
    monkeypatch.setattr(tuning, "FIRST_EDGES", 1)
    monkeypatch.setattr(solve, "circuit_of", lambda *given: with_still_counter(circuit_of(*given)))
    with pytest.raises(InternalError, match="rejects the system's strategy"):
        settled(machine=False)
