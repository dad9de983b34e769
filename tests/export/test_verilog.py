import math
import random
import shutil
import subprocess
from dataclasses import replace

import pytest
from export.machines import (
    AWKWARD,
    AWKWARD_TYPED,
    NO_PORTS,
    SIGNALS,
    TYPED,
    domain_of,
    parity_machine,
    random_inputs,
    random_rounds,
    random_transducer,
    random_typed,
)
from model.test_choices import with_choices

from boundsynth import Transducer
from boundsynth._base.errors import InputError
from boundsynth._export import render
from boundsynth._logic.formula import IN, TRUE, Atom, Constant, Signal, negate
from boundsynth._model.interface import Interface, Port
from boundsynth._model.transducer import Rule

icarus = pytest.mark.skipif(
    not shutil.which("iverilog"), reason="Icarus Verilog is not installed (apt install iverilog)"
)


def bits(machine, value, width):
    """A value as the bits of its ports, read from left to right."""
    label = ""
    if machine.domain.labels:
        name, value = value
        size = max(1, (len(machine.domain.labels) - 1).bit_length())
        label = f"{machine.domain.labels.index(name):0{size}b}"
    fields = value if isinstance(value, tuple) else (value,)
    return "".join(f"{field % 2**width:0{width}b}" for field in fields), label


def pins(machine, variables, values, width):
    """The bits of each port, for the values of some inputs or outputs."""
    found = []
    for v, value in zip(variables, values, strict=True):
        if isinstance(v, Port):
            found += filter(None, bits(machine, value, width))
        elif isinstance(v, Signal):
            found.append(str(int(value)))
        else:
            numbers = v.values if isinstance(v.values, range) else range(len(v.values))
            fits = (lambda n: range(-(2 ** (n - 1)), 2 ** (n - 1)), lambda n: range(2**n))
            room = fits[numbers[0] >= 0]
            size = next(n for n in range(1, 99) if numbers[0] in room(n) and numbers[-1] in room(n))
            found.append(f"{numbers[v.values.index(value)] % 2**size:0{size}b}")
    return found


def bench(machine, name, values, signals, width):
    """A module that drives the ports by position, and the lines that it should print."""

    def listed(variables, value, true):
        if machine.interface.is_typed:
            return pins(machine, variables, value.values(), width)
        values = [value if isinstance(v, Port) else v.name in true for v in variables]
        return pins(machine, variables, values, width)

    steps = machine.trace(values[:40], signals[:40]) + machine.trace(values[40:], signals[40:])
    given = [listed(machine._read, step.input, step.inputs) for step in steps]
    wanted = [listed(machine._written, step.output, step.outputs) for step in steps]
    ins = [f"i{n}" for n in range(len(given[0]))]
    outs = [f"o{n}" for n in range(len(wanted[0]))]
    lines = [f"module bench_{name}; reg c = 0, r = 0;"]
    lines += [f"reg [{len(b) - 1}:0] {i};" for i, b in zip(ins, given[0], strict=True)]
    lines += [f"wire [{len(b) - 1}:0] {o};" for o, b in zip(outs, wanted[0], strict=True)]
    parameter = f"#({width})" * machine._has_data
    lines += [f"{name} {parameter} dut({', '.join(['c', 'r', *ins, *outs])});", "initial begin"]
    for number, row in enumerate(given):
        if number == 40:
            lines.append("r = 1; #1 c = 1; #1 c = 0; r = 0;")
        lines += [f"{i} = {len(b)}'b{b};" for i, b in zip(ins, row, strict=True)]
        lines.append(
            f'#1 $display("{name}{" %b" * len(outs)}", {", ".join(outs)}); c = 1; #1 c = 0;'
        )
    return "\n".join([*lines, "end endmodule\n"]), [" ".join([name, *row]) for row in wanted]


def compile_verilog(tmp_path, source, standard="2005"):
    (tmp_path / "all.v").write_text(f"`default_nettype none\n{source}")
    command = ["iverilog", f"-g{standard}", "-o", tmp_path / "all", tmp_path / "all.v"]
    return subprocess.run(command, capture_output=True, text=True)


def assert_runs_like_the_simulator(tmp_path, rng, machines, width=8, standard="2005"):
    source, wanted = "", []
    for number, machine in enumerate(machines):
        values, signals = random_rounds(rng, machine)
        if machine.interface.is_typed:
            values, signals = random_inputs(rng, machine, 60), [()] * 60
        elif machine.domain.name[0] == "Q" and machine._has_data:
            values = [math.floor(value) for value in values]
        text, lines = bench(machine, f"m{number}", values, signals, width)
        source += render(machine, ".v", name=f"m{number}") + text
        wanted.append(lines)
    compiled = compile_verilog(tmp_path, source, standard)
    assert (compiled.returncode, compiled.stderr) == (0, "")
    printed = subprocess.check_output(["vvp", tmp_path / "all"], text=True).splitlines()
    for number, lines in enumerate(wanted):
        assert [line for line in printed if line.startswith(f"m{number} ")] == lines
    if shutil.which("verilator"):
        modules = (render(m, ".v", name=f"m{n}") for n, m in enumerate(machines))
        assert_lints(tmp_path, "".join(modules), "-Wno-MULTITOP")


def assert_lints(tmp_path, source, *options):
    (tmp_path / "lint.v").write_text(source)
    command = ["verilator", "--lint-only", "-Wall", *options, tmp_path / "lint.v"]
    linted = subprocess.run(command, capture_output=True, text=True)
    assert (linted.returncode, linted.stderr) == (0, "")


@icarus
@pytest.mark.parametrize(
    ("name", "labels", "constants", "width"),
    [
        ("eq", (), ("3",), 8),
        ("eq", (), ("-3",), 8),
        ("N", (), ("2", "200"), 8),
        ("Z", (), ("-4", "3"), 8),
        ("Z", (), ("-4", "3"), 40),
        ("Q", (), ("-3/2", "1/2", "2"), 8),
        ("Q", (), ("-2147483648", "2147483648", "-1099511627777"), 48),
        ("Q+", (), ("5/2", "4294967296"), 34),
        ("N^2", (), (), 3),
        ("Z^3", ("p", "q"), (), 4),
        ("N", ("low", "mid", "größe"), ("2",), 8),
    ],
)
def test_verilog_runs_like_the_simulator(tmp_path, name, labels, constants, width):
    rng = random.Random(name)
    domain = domain_of(name, labels)
    machines = [
        random_transducer(rng, domain, constants, registers=("r1", "r2", "r3")[: number % 4])
        for number in range(16)
    ]
    assert_runs_like_the_simulator(tmp_path, rng, machines, width)


@icarus
@pytest.mark.parametrize("standard", ["2005", "2012"])
def test_awkward_names_give_working_verilog(tmp_path, standard):
    rng = random.Random(1)
    machines = [random_transducer(rng, d, **AWKWARD) for d in (domain_of("Z^2", ("a",)), None)]
    machines.append(random_transducer(rng, None, inputs=(), states=("only",)))
    assert_runs_like_the_simulator(tmp_path, rng, machines, standard=standard)


@icarus
def test_ports_words_ranges_and_wires_run_like_the_simulator(tmp_path):
    rng = random.Random(2)
    numbers = domain_of("Z").with_constants(["-3", "100"])
    machines = [
        random_typed(rng, domain, interface, model, ("r1", "r2")[:k])
        for domain in (numbers, domain_of("N"), domain_of("N^2", ("low", "high")))
        for interface in (TYPED, AWKWARD_TYPED, NO_PORTS, SIGNALS)
        for model, k in (("assign", 2), ("assign", 0), ("store", 2))
    ]
    machines += [random_typed(rng, None, NO_PORTS), parity_machine(40)]
    assert_runs_like_the_simulator(tmp_path, rng, machines)


@pytest.mark.skipif(not shutil.which("verilator"), reason="Verilator is not installed")
@pytest.mark.parametrize("name", ["busy", "in", "state", "process", "2-way"])
def test_verilator_takes_any_name_for_the_module_and_its_ports(tmp_path, name):
    inputs = ("process", "mailbox", "this", "super", "delete", "verilator lint", "WIDTH", "unused")
    machine = random_transducer(
        random.Random(0), domain_of("N"), ("255",), ("logic",), inputs, ["busy"]
    )
    assert_lints(tmp_path, render(machine, ".v", name=name, width=8))


def test_a_fraction_cannot_be_output():
    half = Rule("q", TRUE, (), (("out", Constant("1/2")),), (), "q")
    machine = replace(threshold("1/2", "Q"), transitions=(half,), model="assign")
    with pytest.raises(InputError, match="outputs 1/2"):
        render(machine, ".v")


def test_users_names_keep_their_ports_and_ours_give_way():
    text = render(random_transducer(random.Random(0), domain_of("N"), **AWKWARD), ".v")
    for port in ("wire clk,", "wire clk_,", "wire \\module ,", "wire \\a[0] ,", "] out_,"):
        assert port in text


def threshold(constant, name="N"):
    test = Atom("<", (IN, Constant(constant)))
    rules = (
        Rule.storing("q", test, (), None, ("low",), "q"),
        Rule.storing("q", negate(test), (), None, (), "q"),
    )
    return Transducer(
        domain_of(name).with_constants([constant]),
        Interface.of_signals((), ["low"]),
        (),
        ("q",),
        "q",
        rules,
    )


@pytest.mark.parametrize(
    ("name", "constant", "least"),
    [("N", "255", 8), ("N", "256", 9), ("Z", "128", 9), ("Z", "-128", 8)],
)
def test_a_constant_must_fit_the_width(name, constant, least):
    assert f"WIDTH = {least}" in render(threshold(constant, name), ".v", width=least)
    with pytest.raises(InputError, match=f"{constant} does not fit"):
        render(threshold(constant, name), ".v", width=least - 1)


@icarus
def test_overriding_the_width_below_a_constant_stops_the_build(tmp_path):
    source = render(threshold("300"), ".v", name="m") + "module top; m #(8) dut(); endmodule"
    compiled = compile_verilog(tmp_path, source)
    assert compiled.returncode != 0
    assert "WIDTH_of_at_least_9" in compiled.stderr


def test_moore_outputs_read_only_the_state():
    machine = random_transducer(random.Random(3), None, moore=True)
    assigned = [line for line in render(machine, ".v").splitlines() if "assign " in line]
    assert len(assigned) == 2
    assert not any("take" in line for line in assigned)


@icarus
def test_choices_run_like_the_simulator(tmp_path):
    rng = random.Random(3)
    machines = [with_choices(rng, model) for model in ("store", "assign") * 3]
    assert_runs_like_the_simulator(tmp_path, rng, machines)
