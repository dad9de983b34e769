import json
import re
import subprocess
import sys

import pytest
from harness import ROOT

from boundsynth._cli import run

CACHE = ROOT / "examples/controllers/cache2.ura"
MANUAL = (ROOT / "docs/monitor.md").read_text("utf-8")
LOG, REPORT = re.findall(r"```\w*\n((?:time,op|VIOLATED).*?)```", MANUAL, re.S)
ROWS = [
    dict(zip(LOG.split()[0].split(","), row.split(","), strict=True)) for row in LOG.split()[1:]
]


@pytest.fixture
def monitor(tmp_path, capfd, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(log, *arguments, spec=(CACHE,)):
        (tmp_path / "log.csv").write_bytes(log if isinstance(log, bytes) else log.encode())
        return run(["monitor", *map(str, spec), "log.csv", *arguments]), *capfd.readouterr()

    return call


def test_the_manual_shows_the_real_report(monitor):
    assert monitor(LOG) == (1, REPORT, "")


@pytest.mark.parametrize(
    "log",
    [
        f"Cache log\r\n{LOG}".replace(",", ";").replace(";1;", ";TRUE;").encode("utf-16"),
        "".join(json.dumps(row) + "\n" for row in ROWS),
        "// a remark\n" + json.dumps(ROWS),
        json.dumps({"rounds": ROWS}, indent=2),
    ],
    ids=range(4),
)
def test_every_form_of_a_log_has_the_same_verdict(monitor, log):
    code, out, _ = monitor(log, "--json")
    found = json.loads(out)
    assert (code, found["verdict"], found["round"], found["line"]) == (1, "violated", 8, 10)
    assert found["forall"] == {"k": "alice", "v": 5}


@pytest.mark.parametrize(
    ("log", "message"),
    [
        (LOG.replace("idle", "idel"), "log.csv:6: round 5: 'idel' is not a value of op"),
        (LOG.replace(",hit", ",hot"), "no column for the output 'hit'"),
        (LOG.replace("bob,6,0,0", "bob"), "log.csv:3: round 2: the row has 3 cells"),
        (json.dumps(ROWS[0]) + '\n{"op": "put",\n', "log.csv:2: round 2: this is not valid JSON"),
        (json.dumps(ROWS[0]) + '\n{"op": "put"}', "log.csv:2: round 2: the input key is missing"),
        (json.dumps(ROWS[0]) + "\n7", "7 is not a round"),
        ('{"op": "put", "op": "get"}', "the key 'op' is given twice"),
        ('{"key": 1e999999999}', "more than 1,000 digits"),
        (json.dumps(ROWS[:2])[:-1], "never closed"),
        ('{"rounds": [], "error": "bad"}', "ended in an error"),
    ],
    ids=range(10),
)
def test_a_bad_row_is_an_error_that_names_it(monitor, log, message):
    code, out, error = monitor(log)
    assert (code, out) == (2, "") and message in error


def test_doubtful_logs_get_a_warning(monitor):
    assert "'6.0' in the column 'result'" in monitor(LOG.replace("1,6", "1,6.0"))[2]
    assert "no rounds" in monitor("")[2]
    assert "has the output 'hit'" in monitor('{"op": "put", "key": 1, "value": 1, "result": 0}')[2]


def test_the_other_verdicts_and_what_is_owed(monitor):
    formula = "-f", "G !c -> G (a -> F b)", "--outs", "b"
    code, out, _ = monitor("a,b,c\n1,0,0\n", spec=formula)
    assert (code, out.split("\n")[0]) == (0, "NO VIOLATION") and "since round 1" in out
    code, out, _ = monitor("a,b,c\n1,0,0\n0,0,1\n", spec=formula)
    assert (code, out.split("\n")[0]) == (0, "ASSUMPTION BROKEN") and "owed" not in out


def test_a_word_of_the_log_cannot_act_on_a_terminal(monitor):
    assert "\x1b" not in monitor(LOG.replace("alice", "a\x1b[2J"))[1]


@pytest.mark.parametrize(
    ("name", "rounds"),
    [
        ("controllers/cache2", ["op=put+key=1+value=2", "op=get+key=1+value=0"]),
        ("signal_arbiter", ["3", "4"]),
        ("running_max", ["3", "7"]),
        ("domains/version_vectors", ["1,0,0", "0,1,0"]),
    ],
)
def test_what_simulate_prints_can_be_fed_back(monitor, capfd, name, rounds):
    assert run(["simulate", f"{ROOT}/examples/{name}.transducer.json", *rounds, "--json"]) == 0
    code, out, error = monitor(capfd.readouterr().out, spec=[f"{ROOT}/examples/{name}.ura"])
    assert (code, error) == (0, "") and "2 rounds broke no" in out


def test_a_violation_on_a_pipe_is_reported_before_the_pipe_ends():
    line = [sys.executable, "-m", "boundsynth", "monitor", str(CACHE)]
    with subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as child:
        child.stdin.write(LOG)
        child.stdin.flush()
        assert child.wait(timeout=120) == 1
        assert child.stdout.readline() == "VIOLATED\n"
