"""From a specification, through synthesis, to files that other tools run and check."""

import random
from pathlib import Path

import pytest
from export import test_python_class, test_verilog

import boundsynth
from boundsynth._export import render

SPECS = Path(__file__).parents[1] / "specs"

GRANTS = "G(r0 -> F g0) & G(r1 -> F g1) & G !(g0 & g1)"


@pytest.fixture(scope="module")
def machines():
    wanted = {"priority_arbiter_N": 2, "fifo1_eq": 1}
    return [
        boundsynth.synthesize(boundsynth.load(SPECS / f"{name}.ura"), k=k).transducer
        for name, k in wanted.items()
    ]


def test_their_python_classes_run_like_the_simulator(machines):
    for machine in machines:
        test_python_class.assert_runs_like_the_simulator(random.Random(0), machine)


@test_verilog.icarus
def test_their_verilog_runs_like_the_simulator(machines, tmp_path):
    test_verilog.assert_runs_like_the_simulator(tmp_path, random.Random(0), machines)


@pytest.mark.parametrize("moore", [False, True])
def test_spot_finds_that_the_controller_of_a_hoa_file_satisfies_its_formula(tmp_path, moore):
    spot = pytest.importorskip("spot")
    automaton = spot.translate(GRANTS, "generic", "deterministic")
    outputs = [str(n) for n, ap in enumerate(automaton.ap()) if ap.ap_name().startswith("g")]
    text = automaton.to_str().replace("--BODY--", f"controllable-AP: {' '.join(outputs)}\n--BODY--")
    machine = boundsynth.synthesize(boundsynth.parse(text, moore=moore), k=0).transducer
    machine.save(tmp_path / "m.aag")
    circuit = spot.aiger_circuit(str(tmp_path / "m.aag")).as_automaton().to_str()
    for written in (render(machine, ".hoa"), circuit):
        assert not spot.automaton(written).intersects(spot.translate(f"!({GRANTS})"))
