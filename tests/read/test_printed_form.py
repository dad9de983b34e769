"""Machines that people write or edit as text."""

import json
import re

import pytest
from harness import ROOT

import boundsynth
from boundsynth import InputError
from boundsynth._api.objects import public_transducer
from boundsynth._read.controllers import parse_transducer
from boundsynth._read.printed import is_machine

CACHE = """\
# Two entries, the newest first.
domain eq
type Op = {idle, put,
           get}
inputs op: Op, key: data, value: data
outputs hit, result: data
registers k1 v1 k2 v2
initial empty

empty -> used  if op = put  do k1 := key, k2 := key, v1 := value
empty -> empty else

used -> used  if op = put   # The oldest goes.
    do k1 := key, v1 := value
    do k2 := k1, v2 := v1
used -> used  else if op = idle
used -> used  else if key = k1  set hit  output result = v1
used -> used  else if (key
                       = k2)    output result = v2, set hit
used -> used  else
"""
HEAD = "domain N\ninputs a b, op: {go, stop}\noutputs x y, level: 1..3\nregisters r\ninitial q\n"


def read(text):
    machine, warnings = parse_transducer(text.encode(), "m.txt")
    return public_transducer(machine), warnings


def test_a_cache_written_by_hand_meets_its_specification():
    machine, warnings = read(CACHE)
    spec = boundsynth.load(ROOT / "examples" / "controllers" / "cache2.ura")
    assert boundsynth.verify(spec, machine) and not warnings
    assert not boundsynth.verify(spec, read(CACHE.replace("result = v2", "result = v1"))[0])


def test_what_an_earlier_release_printed_is_read():
    machine = boundsynth.load_transducer(ROOT / "tests" / "stored" / "printed_9473262.txt")
    assert boundsynth.verify(boundsynth.load(ROOT / "examples/controllers/cache2.ura"), machine)


def test_it_is_stored_with_complete_guards_and_printed_in_the_order_of_its_author():
    machine = read(CACHE)[0]
    assert [rule["guard"] for rule in machine.to_json()["transitions"]][2:6] == [
        "op = put",
        "op = idle",
        "op = get & key = k1",
        "op = get & key != k1 & key = k2",
    ]
    heads = re.findall(r"used -> used +(.*?)(?:  |$)", str(machine), re.MULTILINE)
    assert heads[1:] == ["else if op = idle", "else if key = k1", "else if key = k2", "else"]


def test_else_takes_what_no_other_rule_does_wherever_it_stands():
    machine, _ = read("inputs a b\noutputs x\ninitial q\nq -> q else set x\nq -> q if a & b")
    steps = machine.trace(None, [(), "a", "b", ("a", "b")])
    assert [step.outputs for step in steps] == [("x",), ("x",), ("x",), ()]


@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("REALIZABLE\n2 states, 4 registers: minimal, and checked.\nNo transducer with 3.\n\n", ""),
        ("REALIZABLE\n", "warning: the assumptions cannot hold\n"),
        ("warning: x.ura:3:1: unused\nREALIZABLE\n1 state, 0 registers: checked.\n", ""),
        ("2 states, 4 registers: minimal, and checked.\n\n", ""),
        ("NOT MINIMAL\nThe transducer realises the specification, but so does this one.\n\n", ""),
    ],
)
def test_the_rest_of_an_answer_is_skipped(above, below):
    assert read(above + CACHE + below)[0] == read(CACHE)[0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_it_is_read_as_editors_save_it(encoding):
    text = "REALIZABLE\n\n" + CACHE.replace("->", "→").replace("  ", "\t").replace(" = ", "\xa0= ")
    data = text.replace("\n", " \r\n").encode(encoding)
    assert parse_transducer(data, "m.txt")[0].transitions == read(CACHE)[0].transitions


@pytest.mark.parametrize(
    ("rules", "marked", "cause"),
    [
        ("q -> q if a output r\nq -> q if b | !a output r", "if b", "on lines 6 and 7 overlap"),
        ("q -> q if in > r output r\nq -> q if in < r output r", "if in <", "no guard holds when"),
        ("q -> q else output r\nq -> q  else  output r", "else  ", "a second 'else'"),
        ("q -> p output r", "p output", "no rule leaves the state 'p'"),
        ("q -> q if a &\n  output r", "r\n$", "unexpected 'r'"),
        ("q -> q if (a &\n   c) output r", "c\\)", "unknown name 'c'"),
        ("q -> q if a & x output r", "x output", "cannot read 'x'"),
        ("q -> q if (a output r", "\\(a", "never closed"),
        ("q -> q", "q -> q", "every rule shows a register"),
        ("q -> q output r\n  set x z", "z", "'z' is not an output signal"),
        ("q -> q output r set level", "level\n$", "'level' is not an output signal"),
        ("q -> q output r set x x", "x\n$", "set twice"),
        ("q -> q output r set x y if a", "if a", "not clear which signals"),
        ("q -> q output r, level = 4", "4", "'level' cannot be 4"),
        ("q -> q output r, level = if a then 2", "\n$", "expected 'else'"),
        ("q -> q output in", "in\n$", "can show only a register"),
        ("q -> q output r store r r", "r\n$", "given two values"),
        ("q -> q output r do r := in", "do r", "the model store has no 'do'"),
        ("q -> q output r if a", "if a", "expected an action"),
        ("model assign\nq -> q do r := in + 1", "\\+", "no arithmetic"),
        ("model assign\nq -> q do r := -1", "-1", "-1"),
        ("model assign\nq -> q do r := s", "s\n$", "no data input, register or constant"),
        ("q -> q\n  ouput r", "ouput", "unknown keyword 'ouput'"),
        ("q - q if a", "- q", "expected '->'"),
        ("set x", "set x", "belongs to no rule"),
        ("registers  a\nq -> q", "a\nq", "already declared on line 2"),
        ("inputs k: Key\nq -> q", "Key", "unknown type 'Key'"),
        ("type T = Nat8\nq -> q", "Nat8", "Nat8"),
        ("type T = N bits 0\nq -> q", "0\nq", "a width from 1"),
        ("type T = p\n  over N\n  feilds a\nq -> q", "feilds", "unknown keyword 'feilds'"),
        ("initial  p\nq -> q", "initial  p", "a second 'initial'"),
        ("guarantee G x", "guarantee", "looks like a specification"),
    ],
)
def test_a_mistake_has_its_line_and_column(rules, marked, cause):
    text = f"{HEAD}{rules}\n"
    with pytest.raises(InputError, match=re.escape(cause)) as caught:
        read(text)
    offset = re.compile(marked).search(text, len(HEAD)).start()
    place = "m.txt", text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
    assert (caught.value.file, caught.value.line, caught.value.column) == place


def test_swapped_files_are_told_their_order():
    with pytest.raises(InputError, match="looks like a specification"):
        boundsynth.load_transducer(ROOT / "examples" / "running_max.ura")
    with pytest.raises(InputError, match="this is a printed transducer"):
        boundsynth.parse(f"REALIZABLE\n\n{CACHE}")


def test_the_machine_of_the_manual_is_verified():
    manual = (ROOT / "docs" / "transducers.md").read_text("utf-8")
    machine, _ = read(re.search(r"cat mine.txt\n(.*?)\$", manual, re.DOTALL)[1])
    assert boundsynth.verify(boundsynth.load(ROOT / "examples" / "running_max.ura"), machine)


def test_an_answer_without_a_machine_says_so():
    with pytest.raises(InputError, match="its verdict is UNREALIZABLE"):
        read("UNREALIZABLE\nNo transducer with 1 register realises the specification.\n")


def test_rules_that_never_apply_get_a_warning_and_are_left_out():
    machine, warnings = read(
        "domain N\ninputs a\ninitial q\n"
        "q -> q if in > 5\n"
        "q -> q else if in > 7 & a\n"
        "q -> q if 0 < in < 1\n"
        "q -> q else if in <= 5\n"
        "q -> p else\n"
        "p -> q else\n"
        "p -> q else if a\n"
    )
    assert [
        re.match(r"m.txt:(\d+):8: .*?(shadowed|unreachable)", w).groups() for w in warnings
    ] == [
        ("5", "shadowed"),
        ("6", "unreachable"),
        ("8", "shadowed"),
        ("9", "unreachable"),
        ("10", "shadowed"),
    ]
    assert len(machine.transitions) == 3


def test_no_specification_is_taken_for_a_machine():
    specifications = [*(ROOT / "examples").rglob("*.ura"), *(ROOT / "tests/specs").rglob("*.ura")]
    assert not [path.name for path in specifications if is_machine(path.read_text("utf-8"))]
    assert is_machine(CACHE) and is_machine("initial q\nq -> fail if true set x\nfail -> q")


def test_a_domain_may_be_named_by_its_file(tmp_path):
    (tmp_path / "pair.domain").write_text("over N\nfields a b\npredicate up(x) := x.a < x.b\n")
    path = tmp_path / "m.txt"
    path.write_text("domain pair.domain\noutputs x\ninitial q\nq -> q set x if up(in)\n")
    machine = boundsynth.load_transducer(path)
    assert [step.outputs for step in machine.trace([(1, 2), (2, 1)])] == [("x",), ()]
    assert json.dumps(read(str(machine))[0].to_json()) == json.dumps(machine.to_json())
