import random
from pathlib import Path

import pytest
from export.machines import random_transducer

from boundsynth import load_transducer
from boundsynth._api.objects import public_transducer
from boundsynth._base.errors import InputError
from boundsynth._stored.transducer import from_json

ARBITER = Path(__file__).parents[1] / "specs" / "paper_arbiter.transducer.json"

LATCH = {
    "format": "boundsynth-transducer",
    "version": 1,
    "domain": "Q",
    "inputs": ["load", "a+b"],
    "outputs": ["fresh"],
    "registers": ["kept"],
    "states": ["q"],
    "initial": "q",
    "transitions": [
        {
            "from": "q",
            "guard": "load",
            "store": ["kept"],
            "output": "kept",
            "set": ["fresh"],
            "to": "q",
        },
        {"from": "q", "guard": "!load", "output": "kept", "to": "q"},
    ],
}


def latch(**changes):
    return public_transducer(from_json(LATCH | changes, "latch"))


def without_data():
    return random_transducer(random.Random(0), None)


def test_the_papers_arbiter_grants_as_worked_out_by_hand():
    arbiter = load_transducer(ARBITER)
    assert arbiter.k == 2
    assert arbiter.run([3, 7, 5, 9, 1, 2]) == [3, 3, 7, 7, 9, 9]


def test_a_round_stores_before_it_outputs():
    first, second = latch().trace([5, 6], [["load"], []])
    assert (first.output, first.outputs, first.registers) == (5, ("fresh",), {"kept": 5})
    assert (second.input, second.inputs, second.output, second.outputs) == (6, (), 5, ())


@pytest.mark.parametrize("signals", ["load", {"load"}, {"load": True, "a+b": False}])
def test_signals_may_be_a_name_a_collection_or_truth_values(signals):
    assert latch().start().step(1, signals).inputs == ("load",)


def test_a_refused_step_changes_nothing():
    simulation = latch().start()
    simulation.step(2, ["load"])
    with pytest.raises(InputError, match="did you mean 'load'"):
        simulation.step(3, ["load", "laod"])
    assert simulation.registers == {"kept": 2}


def test_a_machine_without_data_needs_no_values():
    assert without_data().run(None, [["a"], []]) == [None, None]


@pytest.mark.parametrize(
    ("values", "signals", "words"),
    [
        ([1, "x"], None, "round 2: 'x' is not a value"),
        ([1, 2], [[]], "2 rounds but signals for 1"),
        ("12", None, "one string"),
        (None, [[]], "value is missing"),
        ([1], [True], "not a list of signals"),
    ],
)
def test_bad_rounds_are_refused(values, signals, words):
    with pytest.raises(InputError, match=words):
        latch().run(values, signals)


def test_the_text_lines_up_the_transitions():
    assert str(latch()).splitlines() == [
        "domain Q",
        'inputs load "a+b"',
        "outputs fresh",
        "registers kept",
        "initial q",
        "",
        "q -> q  if load  store kept  output kept  set fresh",
        "q -> q  else                 output kept",
    ]
