import io
import json
import random
import subprocess
import sys
import tracemalloc

import pytest
from export.machines import (
    AWKWARD_TYPED,
    answers,
    domain_of,
    random_inputs,
    random_transducer,
    random_typed,
)
from harness import least, spec_named
from model.test_simulation import latch, without_data
from model.test_typed_machines import stack

from boundsynth import InputError
from boundsynth._cli import run
from boundsynth._cli.rounds import syntax as rounds
from boundsynth._logic.text.printing import format_name


class Pipe(io.RawIOBase):
    """Gives its pieces one read at a time."""

    def __init__(self, pieces):
        self.pieces = iter(pieces)

    def readable(self):
        return True

    def readinto(self, buffer):
        piece = next(self.pieces, b"")
        buffer[: len(piece)] = piece
        return len(piece)


@pytest.fixture
def simulate(tmp_path, monkeypatch, capsys):
    """The exit code, the output and the messages."""

    def call(machine, *arguments, stdin=b""):
        machine.save(tmp_path / "m.json")
        stdin = stdin.encode() if isinstance(stdin, str) else stdin
        stream = io.BytesIO(stdin) if isinstance(stdin, bytes) else io.BufferedReader(Pipe(stdin))
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(stream))
        return run(["simulate", str(tmp_path / "m.json"), *arguments]), *capsys.readouterr()

    return call


@pytest.mark.parametrize(
    ("text", "value", "signals"),
    [("-3", -3, ()), ("+3+load", 3, ("load",)), (' 4/2 + "a+b" + load', 2, ("load", "a+b"))],
)
def test_a_round_is_a_value_with_its_signals(text, value, signals):
    assert rounds.parse_round(latch(), text) == (value, signals)


@pytest.mark.parametrize(
    ("text", "value", "signals"),
    [("-", None, ()), ("b+a", None, ("a", "b")), ("+b", None, ("b",)), ("7+a", 7, ("a",))],
)
def test_without_data_a_round_is_its_signals(text, value, signals):
    assert rounds.parse_round(without_data(), text) == (value, signals)


@pytest.mark.parametrize("text", ["load", "+load", "3 7", "3,load", "3:load", "3+", "3+lod", ""])
def test_in_eq_a_slip_does_not_pass_for_a_word(text):
    with pytest.raises(InputError, match="round 2"):
        rounds.parse_arguments(latch(domain="eq"), ["alice", text])


def test_without_data_a_mistyped_signal_does_not_pass_for_a_value():
    with pytest.raises(InputError, match="'c' is not an input signal"):
        rounds.parse_round(without_data(), "c+a")


@pytest.mark.parametrize("name", ["Q", "Z^2", "prefix(2)"])
@pytest.mark.parametrize("labels", [(), ("a", "p")])
def test_every_value_can_be_typed_as_it_is_shown(name, labels):
    rng = random.Random(0)
    machine = random_transducer(rng, domain_of(name, labels))
    for _ in range(30):
        value = machine.domain.sample(rng)
        assert rounds.parse_round(machine, f"{machine.domain.show(value)}+b") == (value, ("b",))


def test_a_trace_as_a_table_and_as_json(simulate):
    assert simulate(latch(), "0.5+load", "10")[1].splitlines() == [
        "round  state  in   inputs  out  outputs  kept  next",
        "1      q      1/2  load    1/2  fresh    1/2   q",
        "2      q      10   -       1/2  -        1/2   q",
    ]
    printed = simulate(latch(), "--json", stdin="in=0.5+load=1\n10")[1]
    assert json.loads(printed)["rounds"][1] == {
        "state": "q",
        "input": 10,
        "inputs": [],
        "output": "1/2",
        "outputs": [],
        "registers": {"kept": "1/2"},
        "target": "q",
    }


ROUNDS = ("op=push+item=+3+level=1+req", "level = 2 + req=no + item=9 + op=pop")
TABLE = [
    "round  state  op    item  level  inputs  head  reply  outputs     r1  r2  next",
    "1      q      push  3     1      req     0     ok     grant busy  3   0   q",
    "2      q      pop   9     2      -       0     none   -           3   0   q",
]


def test_a_round_names_its_values(simulate):
    assert simulate(stack(), *ROUNDS)[1].splitlines() == TABLE


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("op=psh+item=1+level=1", "did you mean 'push'"),
        ("op=pop+itme=1+level=1", "did you mean 'item'"),
        ("op=pop+level=1", "item is missing"),
        ("op=pop+item+level=1", "item needs a value"),
        ("op=pop+op=push", "twice"),
        ("op=pop+item=1+level=1+rq", "did you mean 'req'"),
        ("op=pop+item=1+level=1+req=2", "write 1 or 0"),
        ("3+op=pop", "names no input"),
    ],
)
def test_a_bad_round_gets_its_cause(text, words):
    with pytest.raises(InputError, match=words):
        rounds.parse_round(stack(), text)


@pytest.mark.parametrize(
    "data",
    [
        b"op,item,level,req\npush,3,1,1\npop,9,2,0\n",
        b"\xef\xbb\xbfsep=;\r\nReq;Op;Item;Level;\r\nTRUE;PUSH;3;1;\r\n;;;;\r\n;pop;9;2.0;\r\n\x1a",
        "op\titem\tlevel\treq\rpush\t3\t1\tyes\rpop\t9\t2\tno".encode("utf-16"),
        b'Caf\xe9 log\n\n#, op, item, level, req, note\n1, "push", 3, 1, 1,"a,\nb"\n2,pop,9,2,0,\n',
        b"# saved\nop,item,level,req\npush,3,1,1\nop,item,level,req\n# more\npop,9,2,0\n",
    ],
)
def test_csv_is_read_as_people_save_it(simulate, tmp_path, data):
    (tmp_path / "rounds.csv").write_bytes(data)
    assert simulate(stack(), stdin=data)[1].splitlines() == TABLE
    assert simulate(stack(), str(tmp_path / "rounds.csv"))[1].splitlines() == TABLE


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("op,item,level,rec\n", "<stdin>:1: there is no column for the input 'req'"),
        ("op,item,level,item\n", "two columns"),
        ("op,item,level,req\npush,1,000,1,1\n", "<stdin>:2: the row has 5 cells"),
        ("op,item,level,req\n\npush,,1,1\n", "<stdin>:3: the cell of 'item' is empty"),
        ("op,item,level,req\npush,1,,1\n", "where the value does not matter, write any"),
        ("op;item;level;req\npush;1.000;1;1\n", "thousands"),
        ("PK\3\4\0\0", "<stdin>"),
    ],
)
def test_bad_csv_gets_its_line_and_cause(simulate, text, words):
    code, printed, message = simulate(stack(), stdin=text)
    assert (code, printed) == (2, "")
    assert words in message


def test_words_stay_text_whatever_they_spell(simulate):
    rng = random.Random(0)
    machine = random_typed(rng, domain_of("N"), AWKWARD_TYPED)
    given = random_inputs(rng, machine)
    rows = [list(given[0]), *(inputs.values() for inputs in given)]
    table = "\n".join(",".join('"' + str(c).replace('"', '""') + '"' for c in row) for row in rows)
    typed = ["+".join(f"{format_name(n)}={json.dumps(v)}" for n, v in i.items()) for i in given]
    for text in (table, "\n".join(typed)):
        steps = json.loads(simulate(machine, "--json", stdin=text)[1])["rounds"]
        assert [step["input"] for step in steps] == given
        assert [step["output"] for step in steps] == answers(machine, given)


def test_a_lone_signal_is_a_header_only_above_truth_values(simulate):
    machine = random_transducer(random.Random(0), None, inputs=("a",))
    assert simulate(machine, stdin="a\n1\n0\n") == simulate(machine, stdin="a\n-\n")
    assert "--csv" in simulate(machine, stdin=[b"a\n", b"1\n"])[2]


@pytest.mark.parametrize("labels", [(), ("low", "high")])
def test_in_eq_other_spellings_are_other_ids(simulate, labels):
    spellings = ["7", "007", "+7", "7.0", "٧", "-0", "0"]
    machine = latch(domain="eq", labels=list(labels))
    text = "\n".join(f"{'high:' * bool(labels)}{s}" for s in spellings if s[0] != "+" or not labels)
    steps = json.loads(simulate(machine, "--json", stdin=text)[1])["rounds"]
    values = [step["input"][1] if labels else step["input"] for step in steps]
    assert [str(value) for value in values] == [line.split(":")[-1] for line in text.split("\n")]
    assert machine.domain.value("007") != machine.domain.value("7") == machine.domain.value(7)


def test_the_rounds_before_a_mistake_are_answered(simulate):
    code, printed, message = simulate(latch(), "--json", stdin="\ufeff1\r\n\n# next\nx\n")
    assert (code, len(json.loads(printed)["rounds"])) == (2, 1)
    assert "<stdin>:4" in message
    assert "<stdin>:4" in json.loads(printed)["error"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_it_does_not_matter_where_the_reads_end(simulate, encoding):
    data = "é+load\r\n\r\n17\r\nx".encode(encoding)
    pieces = [data[:4], *(bytes([byte]) for byte in data[4:])]
    machine = latch(domain="eq")
    assert simulate(machine, "--json", stdin=pieces) == simulate(machine, "--json", stdin=data)


def test_memory_does_not_grow_with_the_rounds(simulate, monkeypatch):
    monkeypatch.setattr("boundsynth._cli.simulate.show", lambda *_, **__: True)
    used = []

    def pieces():
        tracemalloc.start()
        for _ in range(40):
            yield b"5+load\n" * 50
            used.append(tracemalloc.get_traced_memory()[0])
        tracemalloc.stop()

    assert simulate(latch(), stdin=pieces())[0] == 0
    assert used[-1] - used[10] < 100_000


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_each_round_is_answered_before_the_next_is_given(tmp_path, options):
    latch().save(tmp_path / "m.json")
    command = [sys.executable, "-m", "boundsynth", "simulate", tmp_path / "m.json", *options]
    with subprocess.Popen(command, stdin=-1, stdout=-1, bufsize=0) as child:
        for value in (b"41", b"42"):
            child.stdin.write(value + b"+load\n")
            line = child.stdout.readline()
            assert value in (child.stdout.readline() if line.startswith(b"round") else line)
        child.stdout.close()
        child.stdin.write(b"43\n")
        assert child.wait(60) == 0


def test_the_name_of_a_file_of_rounds_is_not_taken_for_a_value(command, tmp_path):
    least(spec_named("delay1_eq"), 2, 2).save(tmp_path / "m.json")
    for name in ("rounds.txt", "rounds"):
        (tmp_path / name).write_text("a\nb\nc\n")

    def inputs(*arguments):
        done = command("simulate", "m.json", *arguments)
        return [row.split()[2] for row in done.stdout.splitlines()[1:]], done.stderr

    assert inputs("rounds.txt") == inputs("./rounds") == (["a", "b", "c"], "")
    assert "among other rounds" in inputs("a", "rounds.txt")[1]
    assert inputs("a", "in=rounds.txt") == (["a", "rounds.txt"], "")
    for slip in ("rounds", "round.txt"):
        played, said = inputs(slip)
        assert played == [slip] and "taken for a round" in said
