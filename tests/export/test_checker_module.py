"""The checker module under Yosys and ABC, which share no code with us, and in simulation."""

import random
import re
import shutil
import subprocess

import pytest
from export.machines import AWKWARD
from harness import ROOT
from monitor.logs import (
    DOMAINS,
    TRACKER,
    invariants,
    random_formula,
    random_log,
    random_past,
    random_with_variables,
)
from read.formulas.definitions import written

import boundsynth
from boundsynth._base.errors import InputError
from boundsynth._cli import run
from boundsynth._export import render
from boundsynth._logic.text.printing import format_name


def needs(*programs):
    reason = f"{programs[0]} is not installed (apt install {programs[0]})"
    return pytest.mark.skipif(not all(map(shutil.which, programs)), reason=reason)


yosys = needs("yosys", "yosys-abc")
MANUAL = (ROOT / "docs/checking-rtl.md").read_text("utf-8")
EXAMPLES = ROOT / "examples"


def shell(command, folder):
    done = subprocess.run(
        command, shell=True, cwd=folder, capture_output=True, text=True, timeout=300
    )
    return done.stdout + done.stderr


def ports_of(module):
    """The direction, the type and the name of each, with the default width filled in."""
    widths = dict(re.findall(r"parameter (\w*WIDTH) = (\w+)", module))
    head = module[module.index("\nmodule ") : module.index("\n);")]
    for _ in range(2):
        head = re.sub(r"\w*WIDTH", lambda found: widths.get(found[0], found[0]), head)
    return re.findall(r"^    (input|output) +wire ((?:signed )?(?:\[.*?\] )?)(.*?),?$", head, re.M)


def is_proved(folder, spec, design, width=3):
    """By the commands of the manual. `design` is a module called `dut`."""
    ports, check = ports_of(design), render(spec, ".sv", name="check", width=width)
    given = ", ".join(f"input wire {kind}{name}" for side, kind, name in ports if side == "input")
    wires = "".join(f"wire {kind}{name};\n" for side, kind, name in ports if side == "output")
    (folder / "cache.v").write_text(design)
    (folder / "check.sv").write_text(check)
    (folder / "top.sv").write_text(
        f"module top({given});\n{wires}dut d(.*); check c(.*);\nendmodule"
    )
    said = shell(re.search(r"```sh\n(yosys .*?)```", MANUAL, re.S)[1], folder)
    assert ("Property proved" in said) != ("was asserted in frame" in said), said
    return "Property proved" in said


def design_of(name, width):
    machine = boundsynth.load_transducer(EXAMPLES / f"{name}.transducer.json")
    return render(machine, ".v", name="dut", width=width)


SPOILED = [
    ("controllers/cache2", 2, "key2 <= key1;", "key2 <= key;"),
    ("controllers/cache2", 2, "value2 <= value1;", ""),
    ("controllers/paxos_acceptor", 2, " > ", " >= "),
    ("controllers/second_price_auction", 2, " > ", " < "),
    ("controllers/session", 9, "403", "0"),
    ("controllers/merge_sorted", 2, " < ", " > "),
    ("controllers/doorbell", 1, "state <= S_q2", "state <= S_q0"),
    ("priority_arbiter", 2, "r2 <= in;", "r1 <= in;"),
    ("queue2", 2, " <= in;", " <= 0;"),
    ("running_max", 8, " <= in;", " <= in + 1;"),
]


@yosys
@pytest.mark.parametrize(("name", "width", "right", "wrong"), SPOILED)
def test_exported_controllers_are_proved_and_spoiled_ones_are_not(
    tmp_path, name, width, right, wrong
):
    spec, design = boundsynth.load(EXAMPLES / f"{name}.ura"), design_of(name, width)
    assert is_proved(tmp_path, spec, design, width)
    assert right in design
    assert not is_proved(tmp_path, spec, design.replace(right, wrong), width)


def wires(body, ports="input wire a, input wire b, output wire x"):
    listed = ",\n    ".join(["input wire clk", "input wire rst", *ports.split(", ")])
    return f"\nmodule dut(\n    {listed}\n);\n{body}\nendmodule"


@yosys
@pytest.mark.parametrize(
    ("lines", "proved"),
    [
        ("guarantee G (b -> x)", False),
        ("assume G (b -> a)\nguarantee G (b -> x)", True),
        ("assume G (b -> X a)\nguarantee G (b -> X x)", True),
        ("assume G (b -> X[9] a)\nguarantee G (b -> X[9] x)", True),
        ("assume G (b -> X[9] a)\nguarantee G (b -> X[8] x)", False),
        ("assume G (b -> F[0:3] a)\nguarantee G (b -> F[0:2] x)", False),
        ("assume G (b -> a)\ninitial s\ns -> s\ns -> fail if b & !x", False),
        ("guarantee G (b -> F x)", True),
    ],
)
def test_what_assumptions_excuse(tmp_path, lines, proved):
    spec = boundsynth.parse(f"inputs a b\noutputs x\n{lines}")
    assert is_proved(tmp_path, spec, wires("assign x = a;")) == proved


@yosys
def test_codes_outside_a_type_are_assumed_away_for_inputs_and_refused_for_outputs(tmp_path):
    spec = boundsynth.parse("inputs a: -1..1\noutputs x: -1..1\nguarantee G (a = 1 -> x = 1)")
    ports = "input wire signed [1:0] a, output wire signed [1:0] x"
    assert is_proved(tmp_path, spec, wires("assign x = a;", ports))
    assert not is_proved(tmp_path, spec, wires("assign x = a == 0 ? -2 : a;", ports))


@yosys
def test_a_proof_follows_every_run(tmp_path):
    """Only the older of two waiting runs sees this design's fault, or only the newer."""
    text = "domain eq\nregisters r\ninputs a b\noutputs x\ninitial s\ns -> s\n"
    text += "s -> t if a do r := in\nt -> t\nt -> fail if b & in = r & !x"
    ports = "input wire [1:0] in, input wire a, input wire b, output wire [1:0] out, output wire x"
    body = "reg [1:0] r = 0; reg full = 0; assign out = 0; assign x = in == r;\n"
    body += (
        "always @(posedge clk) if (rst) full <= 0; else if (a && {}) begin r <= in; full <= 1; end"
    )
    for stores in ("1", "!full"):
        assert not is_proved(tmp_path, boundsynth.parse(text), wires(body.format(stores), ports), 2)
    assert is_proved(tmp_path, boundsynth.parse(text), wires("assign x = 1, out = 0;", ports), 2)


TRACKED = """reg [3:0] open = 0;
wire [2:0] count = open[0] + open[1] + open[2] + open[3];
assign ready = op == 1 && !open[id] && count < 2;
always @(posedge clk) if (rst) open <= 0;
else if (ready) open[id] <= 1; else if (op == 2) open[id] <= 0;"""


@yosys
def test_a_quantified_assumption_is_assumed_for_every_value(tmp_path):
    ports = "input wire [1:0] op, input wire [1:0] id, output wire ready"
    spec, design = boundsynth.parse(TRACKER), wires(TRACKED, ports)
    assert is_proved(tmp_path, spec, design)
    assert not is_proved(tmp_path, spec, design.replace("count < 2", "count < 3"))
    shared = boundsynth.parse(TRACKER.replace("assume forall (i: Id)", "forall i: Id\nassume"))
    assert not is_proved(tmp_path, shared, design)
    with pytest.raises(InputError, match=r"line 8: .* which has 16 bits"):
        render(boundsynth.parse(TRACKER.replace("bits 2", "bits 16")), ".sv")


def bench(number, spec, log, chosen):
    """A checker, and a module that plays a log to it, a round in each unit of 2."""
    module = render(spec, ".sv", name=f"check{number}", width=4)
    ports = ports_of(module)
    settings = ", ".join(f".FORALL_{name}({value})" for name, value in chosen.items())
    lines = [f"module bench{number};", *(f"reg {kind}{name} = 0;" for _, kind, name in ports)]
    lines += [f"check{number} {f'#({settings})' * bool(settings)} c(.*);", "initial begin"]
    for each in log:
        given = "".join(f"{name} = {int(each[name])}; " for _, _, name in ports[2:])
        lines.append(f"{given}#1 clk = 1; #1 clk = 0;")
    return module + "\n".join([*lines, "end", "endmodule\n"])


@needs("iverilog")
def test_a_simulation_stops_where_the_monitor_does(tmp_path):
    rng, text, expected = random.Random(0), "", {}
    for number in range(75):
        domain = rng.choice(["N", "Z"])
        log = random_log(rng, DOMAINS[domain][0], 10)
        if number >= 60:
            source = random_with_variables(rng, domain)
            log = [each | {"fine": rng.random() < 0.3} for each in log]
            judged = f"{source}\nassume G (c = 1 & d = 1)"
        elif number % 2:
            formulas = (random_past(rng, domain, ["c"], depth) for depth in (1, 3))
            source = invariants(domain, ["c"], *formulas)
            log = [each | {s: rng.random() < 0.8 for s in ("spare", "fine")} for each in log]
            judged = re.sub(r"\bc\b", "1", source.replace("forall c", ""))
        else:
            formula = "G", ("->", "a", random_formula(rng, ["a", "b", ("!", "b")], 2))
            source = judged = f"inputs a\noutputs b\nguarantee {written(formula)}"
        monitor = boundsynth.parse(judged).monitor()
        verdict = [monitor.send(each) for each in log][-1]
        if verdict == "violated" or (verdict == "excused" and number < 60):
            expected[number] = "ERROR" if verdict == "violated" else "WARNING", verdict.round
        spec = boundsynth.parse(source)
        text += bench(number, spec, log, dict.fromkeys(spec.forall, 1))
    (tmp_path / "all.sv").write_text(text)
    said, found = shell("iverilog -g2012 -o all all.sv && vvp -n all", tmp_path), {}
    for kind, time, number in re.findall(
        r"(ERROR|WARNING): .*\n\s+Time: (\d+) +Scope: bench(\d+)", said
    ):
        found.setdefault(int(number), (kind, (int(time) + 1) // 2))
    assert found == expected and 15 < len(found) < 60, said


@needs("verilator", "iverilog", "yosys")
def test_names_and_formulas_stay_text(tmp_path):
    names = [format_name(name) for name in AWKWARD]
    lines = [f"inputs {' '.join(names)}", 'outputs "`undefined */ /* synthesis translate_off */"']
    lines += ["domain N^2", "labels lo hi", "forall wire clk", "registers reg", 'initial "*/ x"']
    lines += ['"*/ x" -> "*/ x" if out < reg do reg := in', '"*/ x" -> fail if label(reg) = hi']
    lines += [f"guarantee G ({' | '.join(names)} | in = wire | prev(in) < clk)"]
    lines += ['guarantee G ("`undefined */ /* synthesis translate_off */")']
    spec = boundsynth.parse("\n".join(lines), name="a\nb`c.ura")
    (tmp_path / "check.sv").write_text(render(spec, ".sv", name="check"))
    assert not shell("verilator --lint-only -Wall --assert check.sv", tmp_path)
    assert not shell("iverilog -g2012 -o check check.sv", tmp_path)
    said = shell("yosys -p 'read_verilog -sv -formal check.sv; proc; stat'", tmp_path)
    assert re.search(r"\$assert +4\n", said), said


def test_the_command_says_what_is_not_covered(tmp_path, capfd):
    lines = [
        "inputs a",
        "outputs b",
        "assume G F a",
        "guarantee G (a -> (a U b))",
        "guarantee G (b -> O a)",
    ]
    (tmp_path / "spec.ura").write_text("\n".join(lines))
    assert run(["export", str(tmp_path / "spec.ura"), "-o", str(tmp_path / "check.sv")]) == 0
    for text in (capfd.readouterr().err, (tmp_path / "check.sv").read_text()):
        assert "ine 3 is not assumed" in text and "ine 4 is checked only as far as" in text
        assert "ine 5 is" not in text


def test_strings_have_no_checker():
    with pytest.raises(InputError, match="no fixed form in bits"):
        render(boundsynth.parse("domain prefix(2)\nguarantee G (out = in)"), ".sv")
