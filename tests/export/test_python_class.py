import random
import subprocess
import sys

import pytest
from export.machines import (
    AWKWARD,
    AWKWARD_TYPED,
    NO_PORTS,
    SIGNALS,
    TYPED,
    answers,
    domain_of,
    parity_machine,
    random_inputs,
    random_rounds,
    random_transducer,
    random_typed,
)
from model.test_choices import with_choices
from model.test_typed_machines import stack

from boundsynth._base.errors import InputError
from boundsynth._export import render
from boundsynth.domains import interpret
from boundsynth.domains._builtin.order import Order


def instance(machine):
    namespace = {}
    exec(render(machine, ".py", name="my_machine"), namespace)
    return namespace["MyMachine"]()


def assert_runs_like_the_simulator(rng, machine):
    exported = instance(machine)
    for _ in range(2):
        values, signals = random_rounds(rng, machine)
        for step in machine.trace(values, signals):
            assert exported.step(step.input, step.inputs) == (step.output, step.outputs)
            assert (exported.state, exported.registers) == (step.target, step.registers)
        exported.reset()


@pytest.mark.parametrize("labels", [(), ("low", "high")])
@pytest.mark.parametrize(
    ("name", "constants"),
    [
        ("eq", ("-3",)),
        ("N", ("2",)),
        ("Z", ("-2", "3")),
        ("Q", ("-1/2",)),
        ("Q+", ("3/2",)),
        ("N^2", ()),
        ("Z^3", ()),
        ("prefix(2)", ()),
        ("clen(3)", ()),
    ],
)
def test_the_class_runs_like_the_simulator(name, constants, labels):
    rng = random.Random(name)
    for k in (0, 1, 2, 2, 2, 3):
        registers = ("r1", "r2", "r3")[:k]
        machine = random_transducer(rng, domain_of(name, labels), constants, registers)
        assert_runs_like_the_simulator(rng, machine)


def test_a_users_definition_is_compiled_into_the_class():
    spans = interpret(
        "Q",
        "start end",
        universe="start <= end",
        constants={"half": "start = 0 & end = 1/2"},
        predicates={"x < y": "x.end < y.start", "inside(x, y)": "y.start <= x.start < y.end"},
    )
    pairs = interpret(spans, "a b", predicates={"near(x, y)": "inside(x.a, y.b) | x.b = half"})
    by_first = interpret("prefix(2)", "a b", predicates={"x = y": "x.a = y.a"})
    rng = random.Random(0)
    for domain in (spans, pairs, by_first) * 3:
        assert_runs_like_the_simulator(rng, random_transducer(rng, domain))
    with pytest.raises(ValueError, match="is not a value"):
        instance(random_transducer(rng, spans)).step((2, 1))


@pytest.mark.parametrize("domain", [domain_of("Q"), None])
def test_awkward_names_stay_as_they_are(domain):
    rng = random.Random(2)
    assert_runs_like_the_simulator(rng, random_transducer(rng, domain, **AWKWARD))


@pytest.mark.parametrize(
    ("name", "value"), [("N", -1), ("Z", 0.5), ("Q", "3"), ("N^2", (1,)), ("prefix(2)", "abc")]
)
def test_the_class_refuses_values_outside_the_domain(name, value):
    with pytest.raises(ValueError, match="is not a value of"):
        instance(random_transducer(random.Random(0), domain_of(name))).step(value)


def test_the_class_refuses_unknown_or_misplaced_signals():
    exported = instance(random_transducer(random.Random(0), None))
    with pytest.raises(ValueError, match="not an input signal"):
        exported.step(signals=["x"])
    with pytest.raises(ValueError, match="signals="):
        exported.step(["a"])


@pytest.mark.parametrize(
    ("stem", "name"), [("2-way", "Transducer2Way"), ("fraction", "TransducerFraction"), ("é", "É")]
)
def test_the_file_runs_with_the_standard_library_alone(tmp_path, stem, name):
    path = tmp_path / f"{stem}.py"
    random_transducer(random.Random(0), domain_of("Q"), ("1/2",)).save(path)
    script = f"import runpy, sys; runpy.run_path(sys.argv[1])[{name!a}]().step(0.5)"
    subprocess.run([sys.executable, "-I", "-S", "-c", script, path], check=True)


def test_a_domain_written_in_python_is_refused():
    class Reversed(Order):
        def with_constants(self, names):
            return self

    with pytest.raises(InputError, match="written in Python"):
        render(random_transducer(random.Random(0), Reversed("Z")), ".py")


@pytest.mark.parametrize("interface", [TYPED, AWKWARD_TYPED, NO_PORTS, SIGNALS])
@pytest.mark.parametrize(("model", "k"), [("assign", 2), ("assign", 0), ("store", 2), ("store", 0)])
def test_both_models_run_like_the_simulator(interface, model, k):
    rng = random.Random(k)
    for domain in (domain_of("Q").with_constants(["1/2"]), domain_of("prefix(2)", ("p", "q"))) * 2:
        machine = random_typed(rng, domain, interface, model, ("r", "value")[:k])
        if interface.is_typed:
            rounds, exported = random_inputs(rng, machine), instance(machine)
            assert [exported.send(inputs) for inputs in rounds] == answers(machine, rounds)
        else:
            assert_runs_like_the_simulator(rng, machine)


def test_arguments_are_typed_and_words_are_enumerations():
    module = {}
    exec(render(stack(), ".py", name="stack"), module)
    exported, op = module["Stack"](), module["Op"]
    types = {"op": op, "item": int, "level": int, "req": bool, "return": module["Outputs"]}
    assert exported.step.__annotations__ == types
    answer = exported.step(op=op.PUSH, item=4, level=1)
    assert answer.reply is module["Reply"].OK
    assert (answer.reply, f"{answer.reply}", answer.busy) == ("ok", "ok", True)
    for bad in ({"op": "psh"}, {"level": 4}, {"item": -1}, {"item": None}, {"req": "no"}, {"x": 1}):
        with pytest.raises(ValueError):
            exported.send({"op": "push", "item": 5, "level": 1} | bad)
    assert exported.registers == {"r1": 4, "r2": 0}


def test_ids_are_told_apart_as_in_the_simulator():
    rng = random.Random(0)
    for _ in range(10):
        machine = random_transducer(rng, domain_of("eq"), ("7",))
        values, exported = rng.choices([7, "7", "007", "+7", "0", 0, "x"], k=30), instance(machine)
        assert [exported.step(value)[0] for value in values] == machine.run(values)


def test_shared_parts_are_written_once():
    assert_runs_like_the_simulator(random.Random(0), parity_machine(60))


@pytest.mark.parametrize("model", ["store", "assign"])
def test_choices_run_like_the_simulator(model):
    rng = random.Random(model)
    for _ in range(5):
        machine = with_choices(rng, model)
        exported, simulation = instance(machine), machine.start()
        for inputs in random_inputs(rng, machine, 40):
            assert exported.send(inputs) == simulation.send(inputs)
