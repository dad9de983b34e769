"""Each condition that the check of a machine rests on, with every method asked on its own."""

from itertools import pairwise

import pytest

import boundsynth
from boundsynth._api.fitting import fitted
from boundsynth._base.budget import Budget
from boundsynth._base.switches import switches_without
from boundsynth._check.abstract_product import AbstractProduct
from boundsynth._check.backward import narrowed
from boundsynth._check.checker import rejecting_run
from boundsynth._check.emptiness import domain_read, realises
from boundsynth._check.pairings import Pairings
from boundsynth._check.runs import Run
from boundsynth._stored.transducer import from_json

IDLE = [{"guard": "true"}]
KEEPING = [{"guard": "true", "do": {"m": "in"}, "output": {"out": "m"}}]


def problem(domain, lines, rules=IDLE):
    head = f"domain {domain}\nmodel assign\ninputs a\noutputs x\nregisters r s\ninitial p\n"
    spec = boundsynth.parse(head + lines.replace(";", "\n"))
    usual = {"from": "m0", "output": {"out": 0}, "to": "m0"}
    stored = {
        "format": "boundsynth-transducer", "version": 2, "model": "assign",
        "domain": spec.domain.stored(), "labels": list(spec.domain.labels), "inputs": ["a"],
        "outputs": ["x"], "registers": ["m"], "states": ["m0"], "initial": "m0",
        "transitions": [usual | rule for rule in rules],
    }  # fmt: skip
    return fitted(spec, from_json(stored, "machine"), False, None)


def rises(top):
    places = ["p", "q", "t", "u", "fail"]
    return ";".join(f"{a} -> {b} if r < in < {top} do r := in" for a, b in pairwise(places))


DESCENT = "p -> q do r := in; q -> q if in < r do r := in; priority 1 q"
LEAPFROG = "p -> q if r < in do r := in; q -> p if s < in < r do s := in; priority 1 q"
MANY_CASES = " <-> ".join(f"in = {n}" for n in range(1, 8))
WRONG = {
    "failed at the start": ("eq", "initial fail"),
    "a second initial state": ("eq", "initial q; q -> fail if in != r"),
    "forall": ("eq", "forall d; p -> fail if d != 0"),
    "two forall names": ("eq", "forall d e; p -> fail if d != 0 & e != 0 & d != e"),
    "a narrow gap": ("N", rises(5)),
    "a dense descent": ("Q+", DESCENT),
    "a real loop that is not tame": ("N", LEAPFROG),
    "an odd cycle inside an even one": (
        "eq", "p -> p if in = r; p -> q; q -> p; priority 1 p; priority 2 q",
    ),
    "the larger odd priority": (
        "eq", "p -> t if in = r; t -> q; q -> p; priority 1 p; priority 2 q; priority 3 t",
    ),
    "a stronger node comes first": (
        "Q", "p -> q if in < 0 do r := in; p -> t; t -> q do r := in; q -> fail if r > 0",
    ),
    "other copies come first": (
        "eq", "p -> q do r := in; p -> q do s := in; q -> fail if r = 0 & s != 0",
    ),
    "rules that show different values": (
        "eq", "p -> fail if out != 0", [{"guard": "a"}, {"guard": "!a", "output": {"out": "in"}}],
    ),
    "the first case": ("Q", "p -> q if in < 0 | in > 5 do r := in; q -> fail if r < 0"),
    "the second case": ("Q", "p -> q if in < 0 | in > 5 do r := in; q -> fail if r > 5"),
    "too many cases for cubes": ("eq", f"p -> q if {MANY_CASES} do r := in; q -> fail if r = 7"),
    "a stronger cube comes first": (
        "eq", "p -> q do r := in; q -> fail if r = 5 & s = 5; q -> t; t -> fail if r = 5",
    ),
    "two cycles behind one prefix": (
        "eq",
        "p -> q do r := in; q -> t if r = 1; q -> u if r = 1; t -> t if r != 1; u -> u;"
        "priority 1 t u; p -> fail if r != 0",
    ),
    "names that only look alike": (
        "eq",
        "forall d e; p -> q if d = 0 & e != 0; q -> fail if d != 0; q -> t; t -> fail if e != 0",
    ),
    "a register that is read late": (
        "eq", "p -> q do r := in; q -> t do s := r; t -> fail if s != 0",
    ),
    "the machine's register": ("eq", "p -> q; q -> fail if out != 0", KEEPING),
    "an input that only the machine compares": (
        "eq", "p -> fail if x & r = 0", [{"guard": "in = 0"}, {"guard": "in != 0", "set": ["x"]}],
    ),
    "a label that only the machine reads": (
        "eq",
        "labels u v; p -> fail if x",
        [{"guard": "label(in) = u"}, {"guard": "label(in) != u", "set": ["x"]}],
    ),
    "a wire": ("eq", "p -> fail if x & in = r", [{"guard": "true", "set_if": {"x": "a"}}]),
}  # fmt: skip
CORRECT = {
    "no room in the gap": ("N", rises(4)),
    "no descent in the naturals": ("N", DESCENT),
    "a descent that may rest": (
        "N", "p -> q do r := in; q -> q; q -> t if in < r do r := in; t -> q; priority 1 t",
    ),
    "a larger even priority": ("eq", "p -> q if in = r; q -> p; priority 1 p; priority 2 q"),
    "registers start at 0": ("eq", "p -> fail if r != 0"),
    "a loop that one turn does not refute": (
        "Z", "p -> q if in < 9 do r := in; q -> q if r < in < 9 do r := in; priority 1 q",
    ),
    "the wire's condition": (
        "eq", "p -> fail if x & !a & in = r", [{"guard": "true", "set_if": {"x": "a"}}],
    ),
}  # fmt: skip


@pytest.mark.parametrize("case", WRONG)
def test_no_method_passes_a_wrong_machine(case):
    spec, machine = problem(*WRONG[case])
    pairings = Pairings(spec, machine, domain_read(spec, machine))
    assert AbstractProduct(pairings, False, Budget()).run()
    assert AbstractProduct(pairings, True, Budget()).run()
    rest = narrowed(pairings, Budget())
    assert isinstance(rest, Run) or not realises(rest, machine)
    assert not realises(spec, machine)
    assert rejecting_run(spec, machine)


@pytest.mark.parametrize("without", ["", "facts", "all"])
@pytest.mark.parametrize("case", CORRECT)
def test_a_spurious_run_is_no_counterexample(case, without):
    assert rejecting_run(*problem(*CORRECT[case]), switches_without(without.split())) is None


def test_what_the_backward_search_leaves_is_still_checked(monkeypatch):
    monkeypatch.setattr("boundsynth._check.checker._copies", lambda *_: Budget(0).spend())
    monkeypatch.setattr("boundsynth._check.checker._facts", lambda *_: Budget(0).spend())
    assert rejecting_run(*problem(*WRONG["two cycles behind one prefix"]))
