"""`verify --minimal` judges a machine among the same rivals as synthesis does."""

import json
from dataclasses import replace

import pytest
import z3
from harness import least

import boundsynth
from boundsynth._api.fitting import fitted
from boundsynth._api.objects import public_transducer
from boundsynth._machines.registers import padded
from boundsynth.domains import interpret
from boundsynth.domains._builtin.equality import Equality

TOGGLE = "inputs x: data\noutputs g\nguarantee !g & G (g <-> X !g)\n"
TWO = {"two": interpret("N", "a", constants={"0": "a = 0", "one": "a = 1"}, name="two")}


def toggle(tmp_path, domain="eq", labels=(), update=None):
    """Two states, and a register that it has no use for."""
    machine = {
        "format": "boundsynth-transducer", "version": 2, "model": "assign", "domain": domain,
        "labels": list(labels), "inputs": [{"name": "x", "type": "data"}], "outputs": ["g"],
        "registers": ["r"], "states": ["a", "b"], "initial": "a",
        "transitions": [
            {"from": "a", "guard": "true", "do": update or {}, "to": "b"},
            {"from": "b", "guard": "true", "set": ["g"], "to": "a"},
        ],
    }  # fmt: skip
    (tmp_path / "toggle.json").write_text(json.dumps(machine))
    return boundsynth.load_transducer(tmp_path / "toggle.json")


@pytest.mark.parametrize(
    ("domain", "lines", "states"),
    [
        ("eq", "", 2),
        ("eq", "guarantee F (x = 5) | G (x != 5)", 1),
        ("N", "guarantee 5 = 5", 1),
        ("Q", "assume x < 1/2 | true", 1),
        ("Z", "initial q\nq -> fail if false & x = -1", 1),
        ("eq", "registers s\ninitial q\nq -> q do s := 5", 1),
        ("eq", "define unused = x = 5", 2),
        ("eq", "labels u v\nguarantee label(x) = u | true", 2),
        ("eq", "labels u v\nguarantee x = 5 | true", 1),
        ("two", "", 1),
    ],
)
def test_what_simplifies_away_counts_alike_in_both(tmp_path, domain, lines, states):
    spec = boundsynth.parse(f"domain {domain}\n{TOGGLE}{lines}", domains=TWO)
    machine = toggle(tmp_path, spec.domain.stored(), spec.domain.labels)
    judged, _ = fitted(spec, machine, True, None)
    assert judged.domain.constants == spec.domain.constants
    assert len(least(spec, 1, 2).states) == len(least(judged, 1, 2).states) == states


@pytest.mark.parametrize("model", ["assign", "typed"])
@pytest.mark.parametrize(
    ("lines", "states"),
    [
        ("guarantee x = prev(x) | true", 2),
        ("guarantee F (x = 5) | G (x != 5)", 1),
        ("outputs y: data\nguarantee G (y != 5)", 1),
        ("type Id = eq\ntype Time = N\ninputs t: Time, i: Id\nguarantee t < 5 | true", 1),
    ],
)
def test_a_stored_machine_has_the_rivals_that_it_had_in_synthesis(tmp_path, model, lines, states):
    spec = boundsynth.parse(f"model {model}\ndomain eq\n{TOGGLE}{lines}")
    public_transducer(padded(least(spec, 0, 2), 1)).save(tmp_path / "machine.json")
    judged, _ = fitted(spec, boundsynth.load_transducer(tmp_path / "machine.json"), True, None)
    assert judged.typing == spec.typing
    assert len(least(spec, 1, 2).states) == len(least(judged, 1, 2).states) == states


def test_a_constant_that_saves_a_state_refutes_minimality(tmp_path):
    spec = boundsynth.parse(f"domain eq\n{TOGGLE}guarantee F (x = 5) | G (x != 5)")
    outcome = boundsynth.verify(spec, toggle(tmp_path), minimal=True)
    assert (outcome.minimal, len(outcome.smaller.states)) == (False, 1)


def test_constants_are_not_traded_for_another_domain(tmp_path):
    spec, machine = boundsynth.parse(f"domain N\n{TOGGLE}guarantee 5 = 5"), toggle(tmp_path)
    assert fitted(spec, machine, False, None)[0].domain.name == "eq"
    with pytest.raises(boundsynth.InputError, match="over eq, and the specification over N"):
        fitted(spec, machine, True, None)


@pytest.mark.parametrize("domain", ["eq", "N"])
def test_a_machine_brings_only_the_constants_that_it_mentions(tmp_path, domain):
    spec = boundsynth.parse(f"domain eq\n{TOGGLE}")
    for update, constants in ((None, ("0",)), ({"r": 7}, ("0", "7"))):
        stored = toggle(tmp_path, domain, update=update)
        synthesised = replace(stored, domain=stored.domain.with_constants(["5"]))
        for machine in (stored, synthesised):
            assert fitted(spec, machine, True, None)[0].domain.constants == constants


class Wet(Equality):
    def __init__(self):
        super().__init__()
        self.predicates = {"=": 2, "raining": 0}

    def with_constants(self, names):
        return self

    def holds(self, known, predicate, slots):
        return predicate == "raining" or super().holds(known, predicate, slots)

    def evaluate(self, predicate, values):
        return predicate == "raining" or super().evaluate(predicate, values)

    def z3_atom(self, predicate, symbols):
        return z3.BoolVal(True) if predicate == "raining" else super().z3_atom(predicate, symbols)

    def stored(self):
        return "wet"


def test_a_predicate_without_arguments_keeps_its_domain(tmp_path):
    text = f"domain wet\n{TOGGLE}initial q\nq -> fail if !raining"
    spec = boundsynth.parse(text, domains={"wet": Wet()})
    with pytest.raises(boundsynth.InputError, match="same domain"):
        fitted(spec, toggle(tmp_path), False, None)
    assert len(least(spec, 0, 2).states) == 2
