"""A transducer with three domains: stored, printed, run and exported."""

import json
import random
import runpy
import subprocess
import sys

import pytest
from export.test_verilog import compile_verilog, icarus
from harness import ROOT

import boundsynth
from boundsynth import InputError
from boundsynth._export import render
from boundsynth._stored.transducer import dumps, loads

SAMPLE = ROOT / "tests" / "stored" / "version3_types.json"


@pytest.fixture
def machine():
    return boundsynth.load_transducer(SAMPLE)


def random_inputs(count=60):
    rng = random.Random(0)
    return [
        {"level": rng.randint(-5, 5), "node": rng.randint(0, 2), "box": (rng.randint(0, 3), 1)}
        for _ in range(count)
    ]


def test_the_sample_is_written_as_it_was_read(machine):
    assert dumps(machine) == SAMPLE.read_text()
    assert "type Level = Z bits 5\ntype Node = eq\n" in str(machine)
    assert "registers top: Level, best: Node, kept: Box\n" in str(machine)


def test_each_value_is_read_in_its_own_domain(machine):
    run = machine.start()
    assert run.registers == {"top": 0, "best": 0, "kept": (0, 0)}
    answer = run.send({"level": "4", "node": "alice", "box": "1,2"})
    assert answer == {"peak": 4, "owner": "alice", "last": (0, 0), "grew": True}
    with pytest.raises(InputError, match="level: 'alice' is not a value of Z"):
        run.send({"level": "alice", "node": 4, "box": (1, 2)})


def test_simulate_shows_each_value_in_its_own_way():
    line = [sys.executable, "-m", "boundsynth", "simulate", "--json", SAMPLE]
    (played,) = json.loads(subprocess.check_output([*line, "level=4+node=bob+box=1,2"]))["rounds"]
    assert played["registers"] == {"top": 4, "best": "bob", "kept": [1, 2]}


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("node = best", "node = top", 18, "'node' has the type Node, and 'top' has the type Level"),
        ('"best": "node"', '"best": "level"', 16, "type Node, and 'level' the type Level"),
        ("node != best", "node > best", 19, "the type Node = eq has no order"),
        ('"kept": 0', '"kept": 1', 17, "no constant 1"),
        ('"owner", "best"]', '"owner"]', 5, "'best' has no type"),
        ('"owner", "best"]', '"owner", "best", "top"]', 7, "both the type Level and Node"),
        ('"owner", "best"]', '"owner", "bset"]', 7, "did you mean 'best'"),
        ('"name": "Box"', '"name": "Node"', 8, "listed twice"),
        ('"bits": 3', '"bits": 0', 8, "a whole number from 1"),
        ('"typed"', '"store"', 4, "one data type"),
        ('"version": 3', '"version": 2', 5, 'unknown key "types"'),
        ("level <= top & node != best", "level < top & node != best", 19, "no guard holds when"),
    ],
)
def test_a_mistake_gets_its_line_and_cause(old, new, line, words):
    with pytest.raises(InputError, match=words) as caught:
        loads(SAMPLE.read_text().replace(old, new, 1), "m.json")
    assert caught.value.line == line


def test_the_python_class_names_its_types_and_runs_like_the_simulator(machine, tmp_path):
    machine.save(tmp_path / "peaks.py")
    module = runpy.run_path(tmp_path / "peaks.py")
    assert (module["Level"], module["Box"]) == (int, tuple)
    assert "level: Level," in (tmp_path / "peaks.py").read_text()
    exported, given = module["Peaks"](), random_inputs()
    assert [exported.send(inputs) for inputs in given] == machine.run(given)


@icarus
def test_verilog_has_a_width_for_each_type(machine, tmp_path):
    def bits(level, node, box):
        return f"{level % 32:05b}", f"{node:04b}", f"{box[0]:03b}{box[1]:03b}"

    lines = ["module bench; reg c = 0; reg [4:0] l; reg [3:0] n; reg [5:0] b;"]
    lines += ["wire [4:0] p; wire [3:0] o; wire [5:0] z; wire g;"]
    lines += ["m dut(c, 1'b0, l, n, b, p, o, z, g); initial begin"]
    given = random_inputs()
    for level, node, box in (bits(*inputs.values()) for inputs in given):
        lines.append(f"l = 5'b{level}; n = 4'b{node}; b = 6'b{box};")
        lines.append('#1 $display("%b %b %b", p, o, z); c = 1; #1 c = 0;')
    source = render(machine, ".v", name="m", width=4) + "\n".join([*lines, "end endmodule\n"])
    compiled = compile_verilog(tmp_path, source)
    assert (compiled.returncode, compiled.stderr) == (0, "")
    printed = subprocess.check_output(["vvp", tmp_path / "all"], text=True).splitlines()
    assert printed == [" ".join(bits(*[*shown.values()][:3])) for shown in machine.run(given)]
    with pytest.raises(InputError, match="the type Node: the constant 7 does not fit into 2 bits"):
        render(machine, ".v", width=2)
