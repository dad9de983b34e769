import random
import subprocess
import sys
from dataclasses import replace

import numpy
import pytest
from export.machines import (
    OP,
    SIGNALS,
    answers,
    domain_of,
    parity_machine,
    random_inputs,
    random_transducer,
    random_typed,
)
from harness import ROOT

from boundsynth import InputError, Transducer
from boundsynth._logic.finite import among
from boundsynth._logic.formula import TRUE, ZERO, Atom, Finite, Not, Signal, conjoin, negate
from boundsynth._model.interface import Interface, Port
from boundsynth._model.transducer import Rule
from boundsynth._model.wellformed import find_fault, mealy_state
from boundsynth.domains._satisfy import satisfy

REPLY = Finite("reply", ("none", "ok", "full"))


def stack(model="assign"):
    """Keeps the last two items that were pushed."""
    inputs = (OP, Port("item"), Finite("level", range(1, 4)), Signal("req"))
    interface = Interface(inputs, (Port("head"), REPLY, Signal("grant"), Signal("busy")))
    push = (("r1", "item"), ("r2", "r1")) if model == "assign" else (("r1", "item"),)
    wires = (("grant", Signal("req")),)
    rules = (
        Rule("q", among(OP, [1]), push, (("head", "r1"),), (*REPLY.encode(1), "busy"), "q", wires),
        Rule("q", among(OP, [0, 2]), (), (("head", "r2"),), (), "q"),
    )
    return Transducer(domain_of("N"), interface, ("r1", "r2"), ("q",), "q", rules, model)


def push(item, **more):
    return {"op": "push", "item": item, "level": 1} | more


def test_assign_reads_the_registers_as_the_round_found_them_and_store_as_it_leaves_them():
    rounds = [push(5), push(6, req=True), push(7, op="pop")]
    assert answers(stack(), rounds) == [
        {"head": 0, "reply": "ok", "grant": False, "busy": True},
        {"head": 5, "reply": "ok", "grant": True, "busy": True},
        {"head": 5, "reply": "none", "grant": False, "busy": False},
    ]
    assert [answer["head"] for answer in stack("store").run(rounds)] == [5, 6, 0]


def test_a_step_of_a_typed_machine_has_every_input_and_output():
    step = stack().start().step(push(5), ["req"])
    assert step.input == push(5, req=True)
    assert (step.inputs, step.outputs) == (("req",), ("grant", "busy"))
    assert (step.output["reply"], step.registers) == ("ok", {"r1": 5, "r2": 0})


@pytest.mark.parametrize("domain", ["N", None])
def test_send_and_step_agree_without_ports(domain):
    rng = random.Random(1)
    machine = random_transducer(rng, domain and domain_of(domain))
    rounds, simulation = random_inputs(rng, machine), machine.start()
    for given, answer in zip(rounds, answers(machine, rounds), strict=True):
        step = simulation.step(given.get("in"), [s for s in "ab" if given[s]])
        data = {"out": step.output} if domain else {}
        assert answer == data | {s: s in step.outputs for s in "xy"}


def test_numpy_values_are_taken():
    given = push(numpy.int64(5), level=numpy.int8(2), req=numpy.True_, op=numpy.str_("push"))
    assert stack().trace([given])[0].input == push(5, level=2, req=True)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (push(1, op="psh"), "did you mean 'push'"),
        (push(1, level=4), "from 1 to 3"),
        (push(1, level=True), "not a value of level"),
        (push(-1), "item: -1 is not in N"),
        (push(1, req="false"), "True or False"),
        (push(1, reqq=True), "did you mean 'req'"),
        (push(1, **{"in": 3}), "'in' is not an input"),
        ({"op": "pop", "level": 1}, "item is missing"),
        (7, "not a mapping"),
    ],
)
def test_bad_inputs_are_refused_and_change_nothing(given, words):
    simulation = stack().start()
    with pytest.raises(InputError, match=words):
        simulation.send(given)
    assert simulation.registers == {"r1": 0, "r2": 0}


def test_the_text_is_in_the_users_words():
    assert str(stack()).splitlines() == [
        "domain N",
        "model assign",
        "inputs op: {idle, push, pop}, item: data, level: 1..3, req",
        "outputs head: data, reply: {none, ok, full}, grant, busy",
        "registers r1 r2",
        "initial q",
        "",
        "q -> q  if op = push  output head = r1, reply = ok    set busy          "
        "do r1 := item, r2 := r1",
        "                                                      set grant if req",
        "q -> q  else          output head = r2, reply = none",
    ]
    first, second = stack().transitions
    longer = replace(
        first, guard=conjoin([first.guard, *(Atom("<", (r, "item")) for r in ("r1", "r2", ZERO))])
    )
    rest = replace(second, guard=negate(longer.guard))
    assert str(replace(stack(), transitions=(longer, rest))).splitlines()[7:12] == [
        "q -> q  if op = push & item > r1 & item > r2 & item > 0",
        "           output head = r1, reply = ok",
        "           set busy",
        "           set grant if req",
        "           do r1 := item, r2 := r1",
    ]
    assert "store r1 := item  output head = r1" in str(stack("store"))


def test_a_missing_case_is_shown_in_the_users_words():
    first, second = stack().transitions
    guard = conjoin([second.guard, Not(conjoin([among(OP, [2]), Atom("=", ("item", ZERO))]))])
    fault = find_fault(replace(stack(), transitions=(first, replace(second, guard=guard))))
    assert fault.cause == "in state q, no guard holds when item = 0, op = pop"


def test_a_moore_machine_has_no_wire_and_one_answer_in_each_state():
    assert mealy_state(random_typed(random.Random(0), domain_of("N"), moore=True)) is None
    rule = Rule("q", TRUE, (), (), REPLY.encode(2), "q")
    for other, state in [
        (replace(rule, signals=REPLY.bits), None),  # A code past the end is the last word too.
        (replace(rule, signals=REPLY.encode(1)), "q"),
        (replace(rule, wires=(("grant", Signal("req")),)), "q"),
    ]:
        assert mealy_state(replace(stack(), transitions=(rule, other))) == state


def test_shared_parts_are_checked_and_evaluated_once():
    machine = parity_machine(60)
    assert find_fault(machine) is None
    assert answers(machine, [{"i3": True}, {"i3": True, "i59": True}, {}]) == [
        {"x": True},
        {"x": True},
        {"x": False},
    ]


def test_a_machine_in_assign_has_an_output_without_registers():
    machine = random_typed(random.Random(0), domain_of("N"), SIGNALS, registers=())
    echo = Rule("q0", TRUE, (), (("out", "in"),), (), "q0")
    assert replace(machine, initial="q0", transitions=(echo,)).run([4, 2]) == [4, 2]


def test_guards_that_divide_the_cases_are_checked_without_z3():
    script = (
        "import random, sys; from export.machines import *\n"
        "from boundsynth._model.wellformed import find_fault\n"
        "assert not find_fault(random_typed(random.Random(0), domain_of('N')))\n"
        "a, b, c = (Atom('<', pair) for pair in [('in', 'r'), ('r', 's'), ('s', 'in')])\n"
        "rules = [Rule.storing('q', g, (), 'r', (), 'q') for g in (TRUE, And((a, b, c)))]\n"
        "cycle = Transducer(domain_of('Q'), SIGNALS, ('r', 's'), ('q',), 'q', tuple(rules))\n"
        "assert not find_fault(cycle)\n"
        "assert 'z3' not in sys.modules"
    )
    script = f"import sys; sys.path.insert(0, {str(ROOT / 'tests')!r})\n{script}"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_send_refuses_a_name_that_is_both_data_and_a_signal():
    machine = random_transducer(random.Random(0), domain_of("N"), inputs=("in",))
    with pytest.raises(InputError, match="names both"):
        machine.start().send({"in": 1})


def test_z3_tells_the_bits_of_a_word_apart():
    witness = satisfy(domain_of("N"), [among(OP, [1])])
    assert OP.values[OP.decode(witness.signals)] == "push"
