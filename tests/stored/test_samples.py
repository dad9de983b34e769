"""Samples of stored files, which must never be written again. docs/development.md lists them."""

import json
import re
from pathlib import Path

import pytest
from harness import ROOT

import boundsynth

HERE = Path(__file__).parent
UNREALIZABLE = {
    1: ("domain eq\nguarantee G (out = prev(in))\n", 1),
    2: ("domain eq\ninputs a: data\noutputs b: data\nguarantee G (b = prev(a))\n", 0),
    3: (
        "inputs a[12]\noutputs b[12]\nfor (i: 0..11) guarantee G (a[i] <-> b[i])\n"
        "guarantee G !(b[3] & b[7])\n",
        0,
    ),
    4: (
        "type A = eq\ntype B = eq\ninputs a: A, b: B\noutputs x: A, y: B\n"
        "guarantee G (x = prev(a) & y = prev(b))\n",
        1,
    ),
}
"""For each version of the strategy, the specification and the k that its sample is for."""


def fields(stored):
    """The paths to the fields of a strategy, short of those that the specification names."""
    if isinstance(stored, list):
        return {path for item in stored for path in fields(item)}
    if not isinstance(stored, dict):
        return set()
    nested = stored.keys() & {"strategies", "states", "answers", "machine"}
    return {(key,) for key in stored} | {(k, *path) for k in nested for path in fields(stored[k])}


@pytest.mark.parametrize("version", UNREALIZABLE)
def test_a_strategy_keeps_the_fields_of_its_version(version):
    text, k = UNREALIZABLE[version]
    sample = json.loads((HERE / f"strategy{version}.json").read_text("utf-8"))
    strategy = boundsynth.synthesize(boundsynth.parse(text), k).strategy
    assert strategy["version"] == sample["version"] == version
    assert fields(strategy) >= fields(sample)


@pytest.mark.parametrize("name", ["version3_choices.json", "printed_choices.txt"])
def test_a_stored_machine_with_choices_runs(name):
    simulation = boundsynth.load_transducer(HERE / name).start()
    rounds = [{"ok": True, "sensor": 5}, {"ok": False, "sensor": 2}, {"ok": True, "sensor": 3}]
    assert [simulation.send(inputs) for inputs in rounds] == [
        {"shown": 5, "level": 2, "high": True},
        {"shown": 5, "level": 0, "high": False},
        {"shown": 3, "level": 1, "high": False},
    ]


def test_every_sample_that_the_manual_lists_is_there():
    table = (ROOT / "docs/development.md").read_text("utf-8").partition("| Format | Version")[2]
    listed = {ROOT / path for path in re.findall(r"`((?:tests|examples)/[^`]*)` \|", table)}
    assert all(path.exists() for path in listed)
    assert {*HERE.glob("*.json"), *HERE.glob("*.txt")} <= listed
