"""TLSF instances, tables of known machines, goals, sizes of machines, and inputs that stay."""

import json
import random
import shutil

import pytest
from bench.laboratory import ECHO, experiment, results, tool
from harness import SPECS
from read.tlsf.files import owing

import boundsynth
from boundsynth import InputError
from boundsynth._bench.experiments.experiment import read_experiment
from boundsynth._bench.experiments.families import generate

pytestmark = pytest.mark.usefixtures("read_in_process")

DELAY = owing("G (a <-> X[n] x)", signals="INPUTS { a } OUTPUTS { x }", parameters="n = 9; m = 0")


def problems(directory, specs):
    (directory / "delay.tlsf").write_text(DELAY)
    return [
        run.problem for run in read_experiment(experiment(directory, f"[[specs]]\n{specs}"), {})
    ]


@pytest.mark.parametrize(
    "table",
    [
        "file\tparameters\tverdict\tsource\ndelay.tlsf\tn=1,m=2\trealizable\tx\ndelay.tlsf\t-\t?\t-",
        'File,Parameters,Verdict,Note\r\ndelay.tlsf,"n=1, m=2",Realizable\r\n,,,\r\ndelay.tlsf,,?,',
        "sep=;\nspec;verdict;parameters;;\ndelay.tlsf; realizable;n=1,m=2;;\ndelay.tlsf;?;-;;\n",
    ],
    ids=["tabs", "commas", "semicolons"],
)
def test_a_table_sets_parameters(tmp_path, table):
    (tmp_path / "table").write_text(table, newline="")
    first, second = problems(tmp_path, 'table = "table"')
    assert (first.name, first.k, first.expected_verdict) == ("delay.tlsf n=1,m=2", 0, "realizable")
    assert first.files[0].content.decode() == DELAY.replace("n = 9; m = 0", "n = 1; m = 2")
    assert (second.name, second.files[0].content.decode()) == ("delay.tlsf", DELAY)


@pytest.mark.parametrize(
    ("specs", "words"),
    [
        ('files = "delay.tlsf"\nparameters = { nn = 1 }', "unknown parameter 'nn'"),
        ('files = "delay.tlsf"\nparameters = "n=1"', "must be a table"),
        ('files = "echo.ura"\nparameters = { n = 1 }', "no 'param' line"),
        ('files = "echo.ura"\nmodel = "paper"', "unknown model"),
        ('files = "echo.ura"\n[[configurations]]\nshortest = true\nany_size = true', "different"),
    ],
)
def test_mistakes_show_before_the_first_run(tmp_path, specs, words):
    with pytest.raises(InputError, match=words):
        problems(tmp_path, specs)


def test_each_model_and_goal_is_a_run_of_its_own(tmp_path):
    specs = '[[specs]]\nfiles = "echo.ura"\nk = 1\nmodel = ["store", "assign"]'
    goals = "[[configurations]]\nshortest = [false, true]\nrealizability = [false, true]"
    runs = read_experiment(experiment(tmp_path, specs, goals), {})
    assert [r.problem.name for r in runs[::3]] == ["echo.ura (store)", "echo.ura (assign)"]
    assert [r.configuration.name for r in runs[:3]] == [
        "auto",
        "auto realizability",
        "auto shortest",
    ]
    assert len({r.problem.digest for r in runs}) == 2


def test_without_k_a_run_may_find_more_registers_than_the_default_range(tmp_path, command):
    shutil.copy(SPECS / "requirements" / "axi_ids4.ura", tmp_path)
    specs = '[[specs]]\nfiles = "axi_ids4.ura"\nmodel = "typed"'
    assert (
        command("bench", experiment(tmp_path, specs, "[[configurations]]\nany_size = true"))[0] == 0
    )
    (record,) = results(tmp_path)
    assert (record["k"], record["verdict"], record["registers"]) == ("0..3", "realizable", 4)


def test_instances_and_typed_files_are_solved_and_measured(tmp_path, command):
    (tmp_path / "delay.tlsf").write_text(DELAY)
    tlsf = '[[specs]]\nfiles = "delay.tlsf"\nparameters = { n = 2 }'
    typed = '[[specs]]\nfamily = "words"\nn = 3\nk = 1'
    path = experiment(tmp_path, tlsf, typed, '[[configurations]]\nwithout = "shadow,symbolic"')
    assert command("bench", path)[0] == 0
    delay, words = results(tmp_path)
    assert (delay["states"], delay["transitions"], delay["minimal"]) == (4, 8, True)
    assert delay["guard_characters"] == 4 * len("a!a")
    assert (words["states"], words["model"]) == (2, "assign")


@pytest.mark.parametrize(("states", "code"), [(1, 0), (2, 0), (3, 1)])
def test_a_known_machine_is_an_upper_bound(tmp_path, command, states, code):
    (tmp_path / "known.tsv").write_text("spec\tk\tstates\ttransitions\necho.ura\t1\t2\t5\n")
    answer = tool("t", f"answer.update(states={states}, lower_bound={states}, transitions=7)")
    assert (
        command("bench", experiment(tmp_path, '[[specs]]\ntable = "known.tsv"', answer))[0] == code
    )
    assert f"| 2 / 5 | {states} / 7 |" in (tmp_path / "grid.results/report.md").read_text()


def test_sizes_are_compared_with_the_baseline_where_both_have_a_machine(tmp_path, command):
    theirs = "print('REALIZABLE\\nHOA: v1\\nStates:', 2 * k); sys.exit(10)"
    ours = "answer = {'verdict': 'unknown'} if k == 3 else answer"
    tools = tool("theirs", theirs, "any_size = true"), tool("ours", ours)
    code, output, _ = command("bench", experiment(tmp_path, *tools, k='"1..3"'))
    assert code == 0
    assert "ours states 2 2 0 1.00 3.00 0.35" in " ".join(output.split())


@pytest.mark.parametrize("name", ["results.csv", "report.md", "superseded.jsonl", "cactus.png"])
def test_bench_replaces_none_of_its_inputs(tmp_path, command, name):
    (tmp_path / name).write_text(ECHO)
    path = experiment(tmp_path, f'[[specs]]\nfiles = "{name}"', tool("t"))
    code, _, errors = command("bench", path, "-o", tmp_path)
    assert (code, (tmp_path / name).read_text()) == (2, ECHO)
    assert "would overwrite the input" in errors


def test_report_replaces_none_of_its_inputs(tmp_path, command):
    assert command("bench", experiment(tmp_path, tool("t")))[0] == 0
    copy = shutil.copy(tmp_path / "grid.results/results.jsonl", tmp_path / "report.tex")
    assert command("report", copy)[0] == 2
    assert json.loads(copy.read_text())["configuration"] == "t"


def machine_of(family, n, k=0):
    spec = boundsynth.parse(generate(family, n))
    assert not spec.warnings
    return boundsynth.synthesize(spec, k, any_size=True).transducer


def test_the_queue_with_ports_is_a_queue():
    simulation, items, rng = machine_of("port-queue", 2, 2).start(), [], random.Random(0)
    for item in range(1, 60):
        op = rng.choice(["idle", "push", "pop"])
        answer = simulation.send({"op": op, "item": item})
        assert answer["ok"] == (len(items) < 2 if op == "push" else op == "pop" and bool(items))
        if answer["ok"] and op == "push":
            items.append(item)
        elif answer["ok"]:
            assert answer["head"] == items.pop(0)


def test_the_alarm_has_hysteresis():
    simulation = machine_of("range", 10).start()
    alarms = [simulation.send({"level": level})["alarm"] for level in (5, 6, 4, 3, 5, 9)]
    assert alarms == [False, True, True, False, False, True]


@pytest.mark.parametrize(("family", "states"), [("deadline", 2), ("wires", 1)])
def test_the_least_size_does_not_grow_with_n(family, states):
    assert boundsynth.synthesize(boundsynth.parse(generate(family, 3))).states == states
