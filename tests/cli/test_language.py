"""Answers for files with variables and quantifiers, in the terms in which they were written."""

import csv

import pytest
from harness import ROOT

from boundsynth import InputError, load, load_transducer, parse, synthesize, verify

EXAMPLES = ROOT / "examples" / "language"
TRACKER = (EXAMPLES / "read_tracker.ura").read_text()
ONE_READ = """type Id = eq bits 4
inputs op: {idle, request, response}, id: Id
outputs ready
initial free
free -> busy if op = request set ready
free -> free else
busy -> free if op = response
busy -> busy else
"""
ECHO = """type Id = eq
inputs ask, tell, id: Id
outputs known
define asked(i: Id) = Y O (ask & id = i)
"""


@pytest.fixture
def machine(tmp_path):
    def read(text):
        (tmp_path / "machine.txt").write_text(text)
        return load_transducer(tmp_path / "machine.txt")

    return read


def test_a_machine_may_rely_on_a_quantified_assumption(machine):
    spec = parse(TRACKER, parameters={"n": 1})
    assert verify(spec, machine(ONE_READ), minimal=True)
    # A `forall` line gives the assumption one value only, so another may get a stray response.
    shared = TRACKER.replace("assume forall (i: Id)", "forall i: Id\nassume")
    assert verify(parse(shared, parameters={"n": 1}), machine(ONE_READ)).realizes is False


def test_a_counterexample_meets_the_assumption_and_shows_the_variables(machine):
    found = verify(parse(TRACKER, parameters={"n": 2}), machine(ONE_READ)).counterexample
    assert [r.values["op"] for r in found.rounds] == ["request", "request"]
    assert [r["variables"] for r in found.to_json()["rounds"]] == [{"count": 0}, {"count": 1}]
    assert "ready  count" in str(found) and "Round 2 breaks line 11" in str(found)


def test_a_machine_with_a_spare_state_is_not_minimal(machine):
    spare = ONE_READ.replace("busy -> busy else", "busy -> still else")
    spare += "still -> free if op = response\nstill -> busy else\n"
    found = verify(parse(TRACKER, parameters={"n": 1}), machine(spare), minimal=True)
    assert (found.realizes, found.minimal, len(found.smaller.states)) == (True, False, 2)


def test_the_least_registers_and_states_under_a_quantified_assumption():
    spec = parse(TRACKER, parameters={"n": 2})
    result = synthesize(spec)  # One state has no read, and in the other a lone ID fills both.
    assert (result.k, result.least_k, result.states, result.minimal) == (2, True, 2, True)
    refuted = synthesize(spec, 1)
    assert refuted.verdict == "unrealizable" and [hint.k for hint in refuted.hints] in ([], [2])


def test_slots_are_added_until_a_wrong_machine_shows(machine):
    """It is wrong only after three different IDs, and no range hints at that."""
    spec = parse(
        f"{ECHO}assume G (tell -> asked(id))\n"
        "define new = ask & id != prev(id) & id != prev(prev(id))\n"
        "guarantee G (new & Y new & Y[2] new -> known)"
    )
    head = "type Id = eq\ninputs ask, tell, id: Id\noutputs known\ninitial q\n"
    assert len(verify(spec, machine(f"{head}q -> q if true")).counterexample.rounds) == 3
    assert verify(spec, machine(f"{head}q -> q if true set known"))


def test_a_guarantee_may_rest_on_the_assumption_for_its_own_value():
    spec = parse(f"{ECHO}assume G (tell -> asked(id))\nguarantee G (known <-> tell & asked(id))")
    result = synthesize(spec)
    assert (result.k, result.states, result.minimal) == (0, 1, True)


def test_a_slot_does_not_take_the_name_of_another_assumption():
    spec = parse(
        "type A = eq\ntype B = N\ninputs a, x: A, y: B\noutputs g\n"
        "assume forall (i: A) G (a & x = i -> Y (x = i))\n"
        "assume forall (i1: B) G (a & y = i1 -> Y (y = i1))\n"
        "guarantee G (g <-> a & x = prev(x) & y = prev(y))"
    )
    result = synthesize(spec, 0)
    assert (result.verdict, result.states) == ("realizable", 1)


def test_what_no_number_of_slots_settles_is_unknown(machine):
    """No ID comes twice, so every machine is right. But they soon fill any number of slots."""
    spec = parse(f"{ECHO}assume G (ask -> !asked(id))\nguarantee G (ask & Y ask -> id != prev(id))")
    head = "type Id = eq\ninputs ask, tell, id: Id\noutputs known\ninitial q\n"
    found = verify(spec, machine(f"{head}q -> q if true"))
    assert (found.passed, found.reason) == (None, "quantifier")
    assert str(found).startswith("UNKNOWN\nA quantified assumption")
    result = synthesize(spec, 0)
    assert (result.verdict, result.exists, result.reason) == ("unknown", None, "quantifier")


def test_no_one_automaton_or_certificate_stands_for_it(command, tmp_path):
    arguments = "automaton", EXAMPLES / "read_tracker.ura", "-p", "n=1", "--k", "0"
    refused = command(*arguments)
    assert refused.returncode == 2 and "--approximate harder" in refused.stderr
    assert command(*arguments, "--approximate", "easier", "--slots", 2).stdout.startswith("HOA")
    with pytest.raises(InputError, match="certificate"):
        synthesize(parse(TRACKER), certificate=tmp_path / "proof")


def test_a_core_quotes_the_index_and_an_update_that_leaves_its_range():
    result = synthesize(parse("inputs a[2]\noutputs b\nfor (i: 0..1) guarantee G (b <-> a[i])"))
    assert [quote.text[-10:] for quote in result.conflict] == ["with i = 0", "with i = 1"]
    assert "breaks line 3 with i = " in str(result)
    result = synthesize(
        parse("inputs a\noutputs b\nvar c: 0..2\nc := c + 1 if b\nguarantee G (a -> b)")
    )
    assert result.core == (4, 5) and "c := c + 1 if b  (within 0..2)" in str(result)


@pytest.mark.parametrize(
    "lines",
    [
        "var big\nbig := x > 5\nguarantee G (big -> h)",
        "var big\nbig := x > 5\nassume G (big -> a)\nguarantee G (big -> h)",
        "var top: data = 5\ntop := x if a\nassume G (x <= top)\nguarantee G (x = top -> h)",
        "assume forall (i: data) G (x = i & i = 5 -> a)\nguarantee G (h <-> x = 5)",
    ],
)
def test_a_core_keeps_the_constants_of_variables_and_quantified_assumptions(lines):
    """With the 5 that stays in the file, either of the first two lines can be met."""
    conflict = "guarantee G (x = 0 -> y > x)\nguarantee G (y = x | y = 0)"
    head = "domain N\nmodel assign\ninputs a, x: data\noutputs h, y: data"
    result = synthesize(parse(f"{conflict}\n{head}\n{lines}"), 0)
    assert [quote.line for quote in result.conflict] == [1, 2]


def test_states_and_registers_are_named_after_variables():
    found = synthesize(load(EXAMPLES / "fair_lock.ura"), any_size=True).transducer
    assert "holder" in found.registers and found.initial == "not_locked"
    reached = found.trace({"op": "acquire", "client": client} for client in range(3))
    assert [step.target for step in reached] == ["locked_waiting_0", "waiting_1", "waiting_2"]


def test_the_experiment_writes_each_parameter_into_its_file(command):
    listed = command("bench", ROOT / "encodings/experiments/language.toml", "--dry-run").stdout
    with (EXAMPLES / "known.tsv").open() as table:
        for row in csv.DictReader(table, delimiter="\t"):
            assert f"{row['spec']} {row['parameters']}".removesuffix(" -") in listed
