"""First drafts, as their authors see the answer."""

import json
import subprocess
import sys
import time
from pathlib import Path

import pytest
from harness import ARBITER, game, least

import boundsynth
from boundsynth._api import synthesis
from boundsynth._explain.vacuity import vacuity_warnings
from boundsynth._runtime.limits import limits_of
from boundsynth._search.problem import Options
from boundsynth._supervisor.goal import Goal

DRAFTS = Path(__file__).parent / "drafts"


def _command(*arguments):
    line = [sys.executable, "-m", "boundsynth", *arguments]
    return subprocess.run(line, capture_output=True, text=True, cwd=DRAFTS, check=False)


@pytest.mark.parametrize(
    ("name", "core", "every_k", "hints", "phrase"),
    [
        ("conflict.ura", (4, 6), True, [], "  round  frost  heater\n"),
        ("first_round.ura", (3, 4), True, [], "In the first round, prev(out) is 0."),
        ("login_draft.ura", (6, 7), True, [], "With t = "),
        ("one_line.json", (1,), True, [], "Round 1 breaks (G ((frost) -> "),
        ("constant_output.ura", (4,), True, [(2, "assign")], "cannot output 10"),
        ("needs_larger_k.ura", (4, 5, 6), None, [(3, "store"), (2, "assign")], "Only k ≤ 2 was"),
    ],
)
def test_drafts_get_their_core_and_hints(name, core, every_k, hints, phrase):
    result = boundsynth.synthesize(boundsynth.load(DRAFTS / name))
    assert (result.core, result.every_k) == (core, every_k)
    assert [(hint.k, hint.model) for hint in result.hints] == hints
    assert phrase in str(result)
    assert all(quote.text in str(result) and "fan" not in quote.text for quote in result.conflict)
    assert json.loads(json.dumps(result.to_json()))["core"] == list(core)


def test_the_command_prints_the_verdict_once_and_then_the_hint_about_moore():
    done = _command("moore_header.hoa", "--forbidden")
    assert done.returncode == 1
    assert done.stdout.count("UNREALIZABLE") == 1
    assert "As a Mealy machine" in done.stdout


def test_two_among_forty_guarantees():
    lines = [f"guarantee G (r{i} -> F g{i})" for i in range(38)]
    lines[7:7] = ["guarantee G (r3 -> X alarm)"]
    lines[30:30] = ["guarantee G (r9 -> !alarm)"]
    names = " ".join(f"r{i}" for i in range(38))
    head = [f"inputs {names}", f"outputs alarm {names.replace('r', 'g')}"]
    result = boundsynth.synthesize(boundsynth.parse("\n".join(head + lines)))
    assert result.core == (10, 33)
    assert ["round", "r3", "r9", "alarm"] in [line.split() for line in str(result).split("\n")]


def test_an_interleaved_round_blames_both_of_its_lines():
    spec = boundsynth.load(ARBITER)
    result = boundsynth.synthesize(spec, 1)
    lines = spec.text.split("\n")
    for spared in (None, *result.core):
        kept = [
            line
            for n, line in enumerate(lines, 1)
            if "->" not in line or (n in result.core and n != spared)
        ]
        assert game(boundsynth.parse("\n".join(kept)), 1).exists is (spared is not None)


def test_a_limit_after_the_verdict_leaves_it_standing():
    limits, announced = limits_of(2, None), []

    def dawdle(result):
        announced.append(result)
        if result.explanation:
            time.sleep(max(limits.deadline - time.monotonic(), 0))

    spec = boundsynth.load(DRAFTS / "conflict.ura")
    result = synthesis.solve(spec, None, Goal(), Options(), limits, None, dawdle)
    assert (announced[0].verdict, announced[0].explanation) == ("unrealizable", None)
    assert (result.verdict, result.core, result.reason) == ("unrealizable", None, "timeout")


def test_a_machine_that_blocks_an_assumption_comes_with_a_warning():
    done = _command("blocks_assumption.ura", "--json")
    (warning,) = json.loads(done.stdout)["warnings"]
    assert "only by falsifying the assumption on line 3" in warning
    assert (done.returncode, done.stderr) == (0, f"warning: {warning}\n")


WIDE = "".join(f"\nguarantee G (w{i} | !w{i} | X w{i})" for i in range(9))


@pytest.mark.parametrize("padding", ["", WIDE], ids=["automata", "deferred"])
@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("assume G F a; guarantee G (a -> F x)", None),
        ("guarantee G (x -> X y)", None),
        ("assume G F b; assume G a; assume F !a; guarantee G x", "cannot be met (lines 4 and 5)"),
        ("guarantee G (a & !a -> F x)", ":3:11: the condition of this guarantee can never occur"),
        ("assume G !(a & b); guarantee G (a & b -> x)", "can never occur, given line 3"),
        ("guarantee G !x; guarantee G (x -> X y)", "can never occur, given line 3"),
        (
            "assume G (a -> F x); guarantee G (a -> G y); guarantee G !x",
            "falsifying the assumption",
        ),
    ],
)
def test_vacuous_answers(lines, expected, padding):
    wires = " ".join(f"w{i}" for i in range(9))
    text = f"inputs a b\noutputs x y {wires}\n" + lines.replace("; ", "\n") + padding
    spec = boundsynth.parse(text)
    assert spec.is_deferred == bool(padding)
    warnings = list(vacuity_warnings(spec, least(boundsynth.parse(text), 0, 2)))
    assert expected in warnings[0] if expected else not warnings
    assert not padding or "_all" not in vars(spec.runs)


def test_a_condition_on_data_that_no_value_meets():
    spec = boundsynth.parse("domain N\noutputs x\nguarantee G (3 < in < 4 -> x)")
    assert "can never occur" in boundsynth.synthesize(spec, 0).warnings[0]
