"""Verdicts, exit codes and output, as scripts see them."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import click
import pytest
from harness import ARBITER, ROOT, SPECS
from pysat.formula import CNF
from pysat.solvers import Solver

import boundsynth
from boundsynth._cli import run
from boundsynth._cli.dispatch import COMMANDS, command_named


def test_the_arbiter_has_two_states_and_prints_the_same_every_time(command, monkeypatch):
    first = command("--k", 2, "--max-states", 8, ARBITER)
    monkeypatch.setenv("PYTHONHASHSEED", "12345")
    second = command("-", "--k=2", stdin=Path(ARBITER).read_text())
    assert (first.returncode, first.stderr) == (0, "")
    assert first.stdout.startswith("REALIZABLE\n2 states, 2 registers: minimal")
    assert second.stdout == first.stdout


def test_one_register_is_unrealizable_and_the_play_quotes_the_lines(command, tmp_path):
    done = command(ARBITER, "--k", 1, "--strategy", "environment.json", "-o", "none.json")
    assert (done.returncode, done.stdout.split("\n")[0]) == (1, "UNREALIZABLE")
    assert re.search(r"priority_arbiter.ura:\d+: p", done.stdout)
    assert "none.json was not written" in done.stderr
    assert json.loads((tmp_path / "environment.json").read_text())["registers"] == ["r1"]


def test_json_is_one_object_whose_transducer_loads(command, tmp_path):
    done = command(ARBITER, "--json", "-v", "-o", "a.json")
    answer = json.loads(done.stdout)
    expected = {"verdict": "realizable", "k": 2, "states": 2, "minimal": True, "lower_bound": 2}
    assert answer.items() >= {**expected, "reason": None}.items()
    assert answer["earlier"] == [{"k": 1, "verdict": "unrealizable", "lower_bound": None}]
    assert answer["transducer"] == boundsynth.load_transducer(tmp_path / "a.json").to_json()
    assert answer["stats"]["clauses"] > 0


def test_too_few_states_is_unknown_and_says_that_a_transducer_exists(command):
    done = command(ARBITER, "--k", 2, "--max-states", 1)
    assert done.returncode == 3
    assert done.stdout.split("\n")[:2] == [
        "UNKNOWN",
        "A transducer with 2 registers exists, but it needs more than 1 state.",
    ]


def test_a_range_goes_on_to_a_k_that_fits_the_states(command):
    answer = json.loads(command(ARBITER, "--k", "1..3", "--max-states", 1, "--json").stdout)
    assert (answer["k"], answer["states"]) == (3, 1)
    assert [earlier["lower_bound"] for earlier in answer["earlier"]] == [None, 2]


def test_without_the_game_nothing_is_called_unrealizable(command):
    done = command(ARBITER, "--k", 1, "--max-states", 2, "--without", "game", "--json")
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["reason"], answer["lower_bound"]) == (3, "max-states", 3)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--k", 0], r"priority_arbiter.ura:\d+:\d+: with k = 0"),
        (["--k", "two"], "neither a number"),
        (["--k", "3..1"], "k cannot be 3..1"),
        (["--k", 12, "--without", "rules,shadow"], r"k = 12 is too large: .* tests.*GB"),
        (["--k", 500, "--without", "rules,shadow"], "k = 500 is too large"),
        (["--timeout", "nan"], "positive number of seconds"),
        (["--max-memory", "lots"], "not an amount of memory"),
        (["--encoding", "sat-binray"], "did you mean 'sat-binary'"),
        (["--encoding", "smt", "--solver", "glucose4"], "needs an SMT solver"),
        (["--solver", "z3"], "needs a SAT solver"),
        (["--without", "symetry"], "did you mean 'symmetry'"),
        (["-o", "a.aag"], "only Boolean signals"),
        (["-o", "missing/a.json"], "does not exist"),
    ],
)
def test_bad_usage_names_the_cause(command, arguments, cause):
    done = command(ARBITER, *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert re.search(cause, done.stderr)
    assert "Traceback" not in done.stderr


def test_a_broken_encoding_is_an_internal_error_and_no_verdict(command, tmp_path):
    (tmp_path / "never.py").write_text(
        "import numpy\nfrom boundsynth.encodings import Encoding, Machine\n"
        "class First(Encoding):\n    def solve(self, size):\n"
        "        move = self.automaton.first_move[None, :-1]\n"
        "        return Machine(move, numpy.zeros_like(move))\n"
    )
    done = command(ARBITER, "--k", 2, "--encoding", "never.py")
    assert (done.returncode, done.stdout) == (70, "")


def test_a_closed_pipe_keeps_the_exit_code():
    line = [sys.executable, "-m", "boundsynth", SPECS / "running_max_N.ura"]
    with subprocess.Popen(line, stdout=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.wait() == 0


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a terminal")
def test_a_terminal_gets_usage_without_a_file_and_progress_on_a_long_run():
    ours, theirs = os.openpty()
    line = [sys.executable, "-m", "boundsynth"]
    bare = subprocess.run(line, stdin=theirs, capture_output=True, text=True)
    assert (bare.returncode, bare.stderr[:6]) == (2, "Usage:")
    with subprocess.Popen(
        [*line, SPECS / "fifo4_eq.ura", "--k", "4", "--timeout", "60", "--without", "rules,shadow"],
        stderr=theirs,
        stdout=subprocess.DEVNULL,
    ) as process:
        os.close(theirs)
        shown = b""
        while not re.search(rb"\d s  .*size \d+: \w+", shown):
            shown += os.read(ours, 1000)
        process.terminate()
    os.close(ours)


def test_simulate_and_export_use_a_stored_transducer(command, tmp_path):
    stored = SPECS / "paper_arbiter.transducer.json"
    rounds = json.loads(command("simulate", stored, 3, 7, 5, "--json").stdout)["rounds"]
    assert [step["output"] for step in rounds] == [3, 3, 7]
    assert (
        command("simulate", stored, stdin="3\n7\n").stdout
        == command("simulate", stored, 3, 7).stdout
    )
    assert command("simulate", stored, -1).returncode == 2
    assert command("export", stored, "-o", "a.py", "-o", "a.dot").returncode == 0
    assert command("export", ARBITER, "-o", "spec.dot").returncode == 0
    assert {path.name for path in tmp_path.iterdir()} == {"a.py", "a.dot", "spec.dot"}


@pytest.mark.parametrize(("k", "code"), [(1, 1), (2, 0)])
def test_the_written_automaton_reads_back_with_the_same_verdict(command, k, code):
    hoa = command("automaton", SPECS / "delay1_eq.ura", "--k", k).stdout
    assert command(stdin=hoa).returncode == code


@pytest.mark.parametrize("states", [1, 2])
def test_written_constraints_are_satisfiable_from_the_least_size_on(command, tmp_path, states):
    import z3

    common = ("constraints", SPECS / "fair_echo_Qplus.ura", "--k", 2, "--states", states)
    with Solver(bootstrap_with=CNF(from_string=command(*common).stdout)) as solver:
        assert solver.solve() == (states == 2)
    done = command(
        "constraints", SPECS / "handshake_eq.ura", "--k", 1, "--states", states, "-o", "f.smt2"
    )
    assert (done.returncode, done.stderr) == (0, "")
    solver = z3.Solver()
    solver.from_file(str(tmp_path / "f.smt2"))
    assert (solver.check() == z3.sat) == (states == 2)


@pytest.mark.parametrize(
    ("arguments", "unused"),
    [
        (["--help"], "numpy pysat z3 pysmt spot psutil matplotlib dask"),
        ([SPECS / "running_max_N.ura"], "z3 pysmt spot matplotlib dask cloudpickle"),
    ],
)
def test_nothing_unused_is_loaded_in_any_process(arguments, unused):
    line = [sys.executable, "-X", "importtime", "-m", "boundsynth", *arguments]
    done = subprocess.run(line, capture_output=True, text=True, check=True)
    loaded = set(re.findall(r"\|\s+(\w+)", done.stderr))
    assert "click" in loaded
    assert not loaded & {*unused.split()} - ({"cloudpickle"} if sys.platform != "linux" else set())


def test_every_command_and_option_is_documented(capsys):
    manual = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
    assert run(["--help"]) == 0
    usage = capsys.readouterr().out
    for name in COMMANDS:
        assert f"boundsynth {name}" in manual
        assert name == "synthesize" or f"\n    {name} " in usage
        for option in (p for p in command_named(name).params if isinstance(p, click.Option)):
            assert any(spelling in manual for spelling in option.opts), option.opts
    for name in boundsynth.__all__:
        assert f"`{name}" in manual


def test_a_test_with_no_true_atom_is_not_drawn_as_one_that_always_holds(command, tmp_path):
    command("automaton", SPECS / "delay1_eq.ura", "--k", 1, "-o", "a.dot")
    picture = (tmp_path / "a.dot").read_text()
    assert "⋆ ≠ r1 ∧ ⋆ ≠ 0 ∧ r1 ≠ 0" in picture
