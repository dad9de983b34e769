"""The command lines of ltlsynt and Strix, and what other tools write. Nothing is ignored."""

import json
import shlex
from pathlib import Path

import click
import pytest
from harness import ROOT

import boundsynth
from boundsynth._cli import other_tools
from boundsynth._cli.dispatch import COMMANDS, command_named, dispatch
from boundsynth._cli.repeats import check_repeats
from boundsynth._model.simulation import Simulation
from boundsynth._read.controllers import read_controller

SAMPLES = ROOT / "tests" / "read" / "controllers" / "samples"
COPY = "-f 'G (a <-> b)' --ins=a --outs=b"
FILES = {
    "copy.ltl": "G (a\n  <-> b)\n",
    "two.ltl": "G a\n\nF b\n",
    "joined.ltl": "a\nReq\n",
    "copy.part": ".inputs a  # the button\n.outputs b\n",
    "copy.tlsf": """INFO { TITLE: "" DESCRIPTION: "" SEMANTICS: Mealy TARGET: Mealy }
        GLOBAL { PARAMETERS { n = 0; } }
        MAIN { INPUTS { a; } OUTPUTS { b; } GUARANTEE { G (b <-> X[n] a); } }""",
    "moore.json": '{"semantics": "moore", "inputs": [], "outputs": ["b"], "guarantees": ["G b"]}',
}


@pytest.fixture
def typed(command, tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return lambda line, **more: command(*shlex.split(line), **more)


@pytest.mark.parametrize(
    ("line", "code", "start"),
    [
        ("-F copy.ltl --part-file copy.part --aiger --verify", 0, "REALIZABLE\naag "),
        ("--formula-file copy.ltl --ins a --outs b -o hoa", 0, "REALIZABLE\nHOA: v1"),
        (f"{COPY} --dot --hide-status", 0, "digraph"),
        (f"{COPY} --semantics=Moore -r", 1, "UNREALIZABLE\n"),
        ("--tlsf copy.tlsf --semantics=Mealy -H", 0, "REALIZABLE\nHOA: v1"),
        ("--tlsf=copy.tlsf/n=1 --realizability", 1, "UNREALIZABLE\n"),
    ],
)
def test_their_common_command_lines_work(typed, line, code, start):
    done = typed(line)
    assert (done.returncode, done.stdout[: len(start)], done.stderr) == (code, start, "")


def test_strixs_output_file_has_the_format_that_is_asked_for(typed, tmp_path):
    assert typed(f"{COPY} -a -o aig -O circuit").stdout == "REALIZABLE\n"
    assert (tmp_path / "circuit").read_bytes().startswith(b"aig ")
    assert typed("verify --tlsf copy.tlsf circuit").returncode == 0


@pytest.mark.parametrize(
    ("line", "said"),
    [
        (f"{COPY} -f 'G b'", "join the formulas with &"),
        (f"{COPY} -F copy.ltl", "-f and -F cannot"),
        ("-F two.ltl --ins a", "two.ltl:3: the file has 2 formulas"),
        ("-F joined.ltl --ins a", "the file has 2 formulas"),
        ("-F copy.tlsf --ins a", "this is TLSF"),
        ("moore.json --semantics=Mealy", "asks for a Moore machine"),
        (f"{COPY} --algo=acd", "--without"),
        (f"{COPY} --aiger=isop", "use --aiger alone"),
        (f"{COPY} -m both", "--any-size"),
        (f"{COPY} -o pg", "'pg' is not written"),
        (f"{COPY} --aiger -H", "cannot be used together"),
        ("-F copy.ltl --ins a -O copy.ltl", "would overwrite"),
    ],
)
def test_what_cannot_be_honoured_is_refused_with_the_way_out(typed, line, said):
    done = typed(line)
    assert (done.returncode, done.stdout) == (2, "")
    assert said in done.stderr


def test_every_listed_option_of_theirs_reaches_its_refusal():
    tables = (other_tools._OF_LTLSYNT, other_tools._OF_STRIX, other_tools._OF_BOTH)
    for option in (option for table in tables for key in table for option in key.split()):
        with pytest.raises(ValueError, match="is an option of"):
            dispatch([option + "x" * option.endswith("=")])


@pytest.mark.parametrize("name", COMMANDS)
def test_no_repeated_option_is_dropped_without_a_word(name, capsys):
    command = command_named(name)
    for option in command.params:
        if not isinstance(option, click.Option) or option.is_flag or option.multiple:
            continue
        first, last = option.opts[0], option.opts[-1]
        check_repeats(command, [first, "1", "spec", last, "1"])
        assert not capsys.readouterr().err
        try:
            check_repeats(command, [first, "1", "spec", last, "2"])
            said = capsys.readouterr().err
        except ValueError as error:
            said = str(error)
        assert f"{first} is given 2 times" in said


def test_a_later_setting_overrides_an_earlier_one_and_says_so(typed):
    done = typed(f"{COPY} --k 1 -k0 --json -q")
    assert json.loads(done.stdout)["k"] == 0
    assert "only the last value, 0, counts" in done.stderr


@pytest.mark.parametrize("name", ["toggle_yosys.aag", "toggle_abc_gia.aig", "spot_split_mealy.hoa"])
def test_controllers_from_yosys_abc_and_spot_are_verified(command, name):
    done = command("verify", SAMPLES / "two_clients.tlsf", SAMPLES / name)
    assert (done.returncode, done.stdout.split()[:1]) == (0, ["VERIFIED"])


def test_a_split_machine_answers_as_its_two_edges_say():
    machine = read_controller((SAMPLES / "spot_split_mealy.hoa").read_bytes(), "split")
    simulation = Simulation(machine)
    requests = [("r_0", "r_1"), (), ("r_0", "r_1"), ("r_0",), ("r_1",), ()]
    grants = [set(simulation.step(None, given).outputs) for given in requests]
    assert grants == [{"g_0"}, {"g_1"}, {"g_0"}, {"g_1"}, {"g_0"}, {"g_1"}]


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        ("toggle_yosys.aag", "8 9 1", "8 2 1", "'clk' is not an input"),
        ("spot_split_mealy.hoa", "Start: 0", "Start: 1", "environment moves first"),
        ("spot_split_mealy.hoa", "[!0 | !1] 0", "[!0 | !1] 2", "take turns"),
        ("spot_split_mealy.hoa", "[!0 | !1] 0", "", "has no edge when"),
    ],
)
def test_a_clock_that_is_read_and_a_broken_split_are_refused(name, old, new, said):
    interface = boundsynth.load(SAMPLES / "two_clients.tlsf").interface
    with pytest.raises(boundsynth.InputError, match=said):
        read_controller((SAMPLES / name).read_text().replace(old, new).encode(), name, interface)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('<?xml version="1.0"?>\n<register-automaton/>', "XML, which is not read"),
        ("<register-automaton>\n</register-automaton>", "XML, which is not read"),
        ("digraph G {\n a -> b\n}", "Graphviz"),
        ("// top\nmodule top(input a);\nendmodule", "Verilog"),
        ("always guarantee {\n [x <- y];\n}", "TSL"),
        ("[INPUT]\na\n[OUTPUT]\nb\n", "Slugs"),
    ],
)
@pytest.mark.parametrize("load", [boundsynth.load, boundsynth.load_transducer])
def test_a_format_that_is_not_read_is_named(tmp_path, load, text, said):
    Path(tmp_path, "model").write_text(text)
    with pytest.raises(boundsynth.InputError, match=f"model: this is .*{said}"):
        load(tmp_path / "model")


def test_a_circuit_in_place_of_a_specification_is_named():
    with pytest.raises(boundsynth.InputError, match="verify SPEC FILE"):
        boundsynth.load(SAMPLES / "toggle_yosys.aag")


def test_the_json_says_that_one_of_several_answers_was_taken(typed):
    done = typed(f"verify -f 'G !b' --ins a --outs b {SAMPLES / 'two_answers.hoa'} --json -q")
    (warning,) = json.loads(done.stdout)["warnings"]
    assert "the first is taken" in warning and not done.stderr


def test_the_library_leaves_out_an_unread_clock_too(tmp_path):
    text = (SAMPLES / "toggle_yosys.aag").read_text().replace("[", "_").replace("]", "")
    spec = boundsynth.load(SAMPLES / "two_clients.tlsf")
    (tmp_path / "unread.aag").write_text(text)
    assert boundsynth.verify(spec, boundsynth.load_transducer(tmp_path / "unread.aag"))
    (tmp_path / "read.aag").write_text(text.replace("8 9 1", "8 2 1"))
    with pytest.raises(boundsynth.InputError, match="'clk' is not an input"):
        boundsynth.verify(spec, boundsynth.load_transducer(tmp_path / "read.aag"))
