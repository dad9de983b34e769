"""Every machine comes back from its printed form as it was."""

import random
from dataclasses import replace

import pytest
from export import machines as made
from harness import ROOT
from model.test_choices import with_choices
from round_trip import assert_comes_back, read_back

import boundsynth
import boundsynth.domains
from boundsynth._model.datatypes import DataType, joint_domain
from boundsynth._model.interface import Interface, Port

STORED = sorted(
    path
    for folder in ("examples", "tests")
    for path in (ROOT / folder).rglob("*.json")
    if '"boundsynth-transducer"' in path.read_text("utf-8") and not path.name.startswith("strategy")
)
KEYWORDS = {
    "inputs": ("set", "output", "else", "then", "xor", "Y", "H", "g", "S", "store"),
    "outputs": ("Set", "ELSE", "do", "if", "define", "initial"),
    "registers": ("Store", "Output", "F", "a b"),
    "states": ("set", "else", "domain", "fail", "warning", "REALIZABLE", "7", "#"),
}


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.name)
def test_a_stored_machine_is_printed_in_the_same_words_after_the_trip(path):
    assert_comes_back(boundsynth.load_transducer(path))


@pytest.mark.parametrize(
    ("name", "labels", "constants"),
    [("eq", (), ("7",)), ("Z", ("low", "a b"), ("-3",)), ("Q", (), ("1/2",)), ("N^2", (), ())],
)
def test_random_machines_make_the_trip(name, labels, constants):
    rng, domain = random.Random(name), made.domain_of(name, labels)
    for names in ({}, made.AWKWARD, KEYWORDS):
        read_back(made.random_transducer(rng, domain, constants, **names))
    domain = domain.with_constants(constants)
    for interface in (made.TYPED, made.NO_PORTS, made.SIGNALS, made.AWKWARD_TYPED):
        for model in ("store", "assign"):
            read_back(made.random_typed(rng, domain, interface, model))


def test_machines_without_data_make_the_trip():
    rng = random.Random(0)
    for _ in range(6):
        read_back(made.random_transducer(rng, None, **KEYWORDS))
        read_back(made.random_typed(rng, None, made.NO_PORTS))
    assert "define" in str(read_back(made.parity_machine(30))[0])


@pytest.mark.parametrize("model", ["store", "assign"])
def test_choices_make_the_trip(model):
    rng = random.Random(model)
    for number in range(5):
        read_back(with_choices(rng, model, data=number > 0))


def test_types_and_nested_definitions_of_domains_make_the_trip():
    pairs = boundsynth.domains.interpret(made.domain_of("N", ("l", "r")), "a b", name="my pairs #1")
    nested = boundsynth.domains.interpret(
        pairs, "p q", predicates={"same(x, y)": "x.p = y.p"}, name="nested"
    )
    types = (
        DataType("a type", nested, ("in", "r1"), declared=True),
        DataType("data", made.domain_of("Z", ("up", "down")), ("out",), bits=9, declared=True),
    )
    plain = made.random_typed(random.Random(1), None, made.SIGNALS)
    rules = tuple(replace(rule, updates=(("r1", "in"),)) for rule in plain.transitions)
    shape = {"registers": ("r1",), "transitions": rules, "model": "typed", "types": types}
    read_back(replace(plain, domain=joint_domain(types), **shape))
    ports = Interface((Port("in put"), *plain.interface.inputs), plain.interface.outputs)
    one = (DataType("Key", made.domain_of("eq"), ("in put",), bits=8, declared=True),)
    read_back(replace(plain, interface=ports, model="typed", types=one))
