"""Every mistake has a place, a cause and a suggestion, and likely slips get a warning."""

import random
import re
from pathlib import Path

import pytest

import boundsynth
from boundsynth import InputError, parse

SPECS = Path(__file__).parents[2] / "specs"
HEAD = "domain N\ninputs req\noutputs grant\nregisters r\nforall d\ninitial q\nq -> q\n"
TYPED = """domain N
inputs op: {idle, push, pop}, level: 0..5, key: data, req
outputs mode: {on, off}, shown: data
registers r
initial q
q -> q
"""
DOUBLING = "".join(f"define d{i + 1} = d{i} & d{i}\n" for i in range(40)).replace("d14 =", "§d14 =")
BARE = "initial q\nq -> q\n"


def unmarked(text):
    """The text without its mark §, and the line and column where the mark was."""
    before = text[: text.index("§")].split("\n")
    return text.replace("§", ""), len(before), len(before[-1]) + 1


MISTAKES = [
    (HEAD + "q -> fail if §reqq", "did you mean 'req'"),
    (HEAD + "q -> fail if in = §R", "did you mean 'r'"),
    (HEAD + "q -> fail if §* < r", "interleaved"),
    (HEAD + "q -> fail if in = r §+ 1", "undecidable"),
    (HEAD + "q -> fail if in = r §-1", "arithmetic"),
    (HEAD + "q -> q do r := r §* 2", "arithmetic"),
    (HEAD + "q -> fail if in = §-1", "domain Z"),
    (HEAD + "q -> fail if in = §1e3", "unknown name"),
    (HEAD + "q -> fail if in < §1.000", "write 1 or 1000"),
    (HEAD + "q -> fail if in < 1§,000", "unexpected"),
    (HEAD + "q -> fail if §in => r", "a value, not a condition"),
    (HEAD + "q -> fail if in =§< r", "<="),
    (HEAD + "q -> fail if in §<> r", "!="),
    (HEAD + "q -> fail if §req = grant", "<->"),
    (HEAD + "q -> fail if req §grant", "join"),
    (HEAD + "q -> fail if req &§", "expected a value or a condition"),
    (HEAD + "q -> fail if §(req\nq -> q", "never closed"),
    (HEAD + "q -> fail if req§)", "closes nothing"),
    (HEAD + "q -> fail if req §// why", "#"),
    (HEAD + "q -> fail if in §? r", "UTF-8"),
    (HEAD + "q -> fail if §F grant", "guarantee"),
    (HEAD + "q -> fail if out = §prev(in)", "register"),
    (HEAD + "q -> fail if §label(in) = low", "labels"),
    (HEAD + "labels low high\nq -> fail if label(in) = §hihg", "did you mean 'high'"),
    (HEAD + "labels low high\nq -> fail if label(in) §< high", "no order"),
    (HEAD + "q -> fail if §clen(in, r) = 0", "clen(2)"),
    (HEAD + "q -> fail if in = §eps", "unknown name"),
    (HEAD + "q -> fail if §even(in)", "no predicate"),
    (HEAD + "q -> fail if req\n§& grant", "parentheses"),
    (HEAD + "q -> q do §d := in", "read-only"),
    (HEAD + "q -> q do §out := r", "guard"),
    (HEAD + "q -> q do r := in, §r := out", "twice"),
    (HEAD + "q -> q do r §= in", ":="),
    (HEAD + "q -> q do r := in §if req", "'if' before 'do'"),
    (HEAD + "q -> q §req", "if GUARD"),
    (HEAD + "q -> §if req", "state"),
    (HEAD + "q§-1 -> q", "double quotes"),
    (HEAD + "§fail -> q", "leave 'fail'"),
    (HEAD + "rejecting §qq", "did you mean 'q'"),
    (HEAD + "rejecting q\npriority 2 §q", "already has priority 1"),
    (HEAD + "priority §q", "whole number"),
    (HEAD + "priority 2 §fail", "built in"),
    (HEAD + "§rejectin q", "did you mean 'rejecting'"),
    (HEAD + "§accepting q", "rejecting"),
    (HEAD + "outputs §req", "already declared on line 2"),
    (HEAD + "inputs §In", "keyword"),
    (HEAD + "domain §Z", "second domain"),
    (HEAD + "interleaved\nq -> fail if §in = r", "write *"),
    (HEAD + "interleaved\nq -> fail if §grant", "input turn"),
    (HEAD + "guarantee G (out = §r)", "forall"),
    (HEAD + "guarantee G (§X(in) = out)", "next(in)"),
    (HEAD + "guarantee G (§f(in) = out)", "temporal operator"),
    (HEAD + "guarantee G (out = §X in)", "next(in)"),
    (HEAD + "guarantee G next(§in)", "a value, not a condition"),
    (HEAD + "guarantee §GFreq", "GF req"),
    (HEAD + "guarantee§", "a formula"),
    (BARE + "domain eq\nq -> fail if in §< out", "no order"),
    (BARE + "domain §M # why", "unknown domain"),
    (BARE + "q -> fail if §in = out", "no domain"),
    (BARE + "registers §r", "no domain"),
    ("§p -> q", "initial p"),
    ("§# nothing\n", "no specification"),
    (HEAD + "q -> q if " + "(" * 1000 + "§" + "(" * 5000, "limit"),
    (HEAD + "q -> q if " + "!" * 2001 + "§" + "!" * 5000 + "req", "limit"),
    (HEAD + "q -> q if " + "req -> " * 2001 + "§" + "req -> " * 5000 + "req", "limit"),
    (TYPED + "q -> fail if op = §psh", "did you mean 'push'"),
    (TYPED + "q -> fail if §on != op", "its words are idle, push, pop"),
    (TYPED + "q -> fail if op = §key", "not a word of 'op'"),
    (TYPED + "q -> fail if op §= mode", "different words"),
    (TYPED + "q -> fail if op §< pop", "no order"),
    (TYPED + "q -> fail if §opp = pop", "did you mean 'op'"),
    (TYPED + "q -> fail if §push", "op = push"),
    (TYPED + "q -> fail if §level", "level = 5"),
    (TYPED + "q -> fail if key = §pop", "a word, and not data"),
    (TYPED + "q -> fail if level < §key", "never meet"),
    (TYPED + "q -> fail if §r < 3 < level", "never meet"),
    (TYPED + "q -> fail if level < §2.5", "whole number"),
    (TYPED + "q -> fail if level + §req > 2", "not a range"),
    (TYPED + "q -> fail if level + §op > 2", "not a range"),
    (TYPED + "q -> fail if level §* 2 > 2", "only ranges have + and -"),
    (TYPED + "q -> fail if shown = key §+ 1", "undecidable"),
    (TYPED + "q -> fail if §in = key", "name the port: key, shown"),
    (TYPED + "guarantee G (key = prev(§out))", "where ports are declared"),
    (TYPED + "q -> fail if §req = key", "req: data"),
    (TYPED + "q -> fail if §prev(level) = 1", "only in 'assume' and 'guarantee'"),
    (TYPED + "q -> fail if §Y req", "temporal operator"),
    (TYPED + "q -> q do r := §level", "not data"),
    (TYPED + "q -> q do §shown := key", "not a register"),
    (TYPED + "inputs n: §5..2", "empty"),
    (TYPED + "inputs n: §0..1000000", "limit of 65,536"),
    (TYPED + "inputs n: 0..§" + "9" * 5000, "digits"),
    (TYPED + "inputs n: 0-5§", "0..5"),
    (TYPED + "inputs n: §int", "the types are"),
    (TYPED + "inputs n: §dta", "did you mean 'data'"),
    (TYPED + "inputs n: §{}", "no words"),
    (TYPED + "inputs n: {a, §a}", "already declared"),
    (TYPED + "inputs n: {§true, false}", "double quotes"),
    (TYPED + "inputs n: §{a, b\nq -> q", "never closed"),
    (TYPED + "inputs n §{a, b}", "colon"),
    (TYPED + "inputs §a: {a, b}, c: {b, a}", "ambiguous"),
    (TYPED + 'inputs §"in": data', "cannot be called"),
    (TYPED + "registers m§: 0..3", "no type"),
    (TYPED + "inputs a: 0..999, b: 0..999, c: 0..999\nq -> fail if a + b §= c", "limit of 50,000"),
    (TYPED.replace("key", "§key") + "interleaved", "no ports"),
    (BARE + "inputs §key: data", "no domain"),
    (TYPED + "model §asign", "did you mean 'assign'"),
    (TYPED + "model store\nmodel §assign", "second model"),
    (TYPED + "define a = b\ndefine b = req & §a", "a uses b uses a"),
    (TYPED + "define a(x) = §a(x)", "recursive"),
    (TYPED + "define a(x) = key = x\nq -> fail if §a(r, r)", "takes 1 argument, not 2"),
    (TYPED + "define a(x) = key = x\nq -> fail if §a", "write a(x)"),
    (TYPED + "define busy = req\nq -> fail if §bussy", "did you mean 'busy'"),
    (TYPED + "define §req = true", "already declared"),
    (TYPED + "define §prev = true", "has a meaning"),
    (TYPED + "define a §req", "'='"),
    (TYPED + "define soon = §F req\nq -> fail if soon", "definition that line 8 uses"),
    (TYPED + "define d0 = req\n" + DOUBLING, "limit of 100,000"),
    (TYPED + "guarantee F§[3:1] req", "empty"),
    (TYPED + "guarantee F[0:§1001] req", "limit of 1,000"),
    (TYPED + "guarantee F[3§] req", "F[1:3]"),
    (TYPED + "guarantee X[§-1] req", "number of rounds"),
    (TYPED + "guarantee Z§[1:2] req", "no bounds"),
    (TYPED + "guarantee G Y §F req", "looks ahead"),
    (TYPED + "guarantee G O (§next(level) = 1)", "looks ahead"),
    (TYPED + "guarantee G (§prev(level + 1) = 1)", "prev(x) + 1"),
    (BARE + 'inputs §"a\\u0000"', "NUL"),
    (BARE + 'q -> §"\\U0000d800"', "surrogate"),
    (BARE + 'inputs a: {§"\udc00"}', "surrogate"),
    (BARE + "inputs a§\0", "U+0000"),
    (BARE + "inputs " + " ".join(f"{'§' * (i == 250)}s{i}" for i in range(300)), "limit"),
]


@pytest.mark.parametrize(("marked", "words"), MISTAKES, ids=lambda text: ascii(text[-30:]))
def test_a_mistake_has_a_place_a_cause_and_a_suggestion(marked, words):
    text, line, column = unmarked(marked)
    with pytest.raises(InputError) as caught:
        parse(text, name="f.ura")
    assert str(caught.value).startswith(f"f.ura:{line}:{column}: ")
    assert words in str(caught.value)
    assert caught.value.hint


def test_guards_at_the_limits_are_read():
    signals = [f"s{i}" for i in range(250)]
    guard = " & ".join([*signals, *(f"in != {i}" for i in range(399))])
    for level in range(95):
        guard = f"s{level} {'|&'[level % 2]} ({guard})"
    text = f"domain eq\ninputs {' '.join(signals)}\ninitial q\nq -> fail if {guard}"
    assert not parse(text).warnings


def test_damaged_files_are_read_or_refused_and_never_crash():
    rng = random.Random(3)
    sources = [path.read_text("utf-8") for path in sorted(SPECS.glob("*.ura"))]
    pieces = [*'()!&|<=>*,:#"\\-\n 0', " if ", " do ", "fail", "label(", "clen(", "->", "G "]
    for _ in range(300):
        text = rng.choice(sources)
        at = rng.randrange(text.index("domain"), len(text))
        try:
            parse(text[:at] + rng.choice(pieces) + text[at + rng.randint(0, 4) :])
        except InputError as error:
            assert error.line and error.column and error.hint, error


def test_damaged_typed_files_are_read_or_refused_and_never_crash(monkeypatch):
    monkeypatch.setattr("boundsynth._read.lint.vacuity._STEPS", 0)
    rng = random.Random(4)
    lines = [
        "define is(w, n) = op = w & level - 1 < n\nq -> fail if is(pop, 3) xor req",
        "define held(d) = req S key = d\nguarantee G (held(3) -> F[1:2] mode = on)",
        "guarantee G (next(level) = prev(level) + 1 | Y prev(op) != op)",
        "model store\ninputs n: -1..1, w: {a, b}\nq -> q if n + level > 2 do r := key",
    ]
    pieces = [*"()[]{}!&^<=+-,:SYOHXF3\n", "..", "prev(", "next(", "label(", "data", "define"]
    pieces += ["op", "pop", "level", "key", "req", "is", "held", "in", "r", "true", "()", "*"]
    read = 0
    for _ in range(1000):
        parts = re.findall(r"\w+|\n|[^\s\w]+?(?<![-:!.])|\S+", rng.choice(lines))
        for _ in range(rng.randint(1, 2)):
            at = rng.randrange(len(parts))
            parts[at : at + rng.randint(0, 2)] = rng.choices(pieces, k=rng.randint(0, 1))
        try:
            parse(TYPED + " ".join(parts))
            read += 1
        except InputError as error:
            assert error.line and error.column and error.hint, error
            assert "\0" not in str(error)
    assert read > 50


@pytest.mark.parametrize(
    ("formula", "ours"),
    [
        ("a -> b <-> c", "(a -> b) <-> c"),
        ("a <-> b -> c", "a <-> (b -> c)"),
        ("a -> b -> c", "a -> (b -> c)"),
        ("a | b xor c", "(a | b) xor c"),
        ("a U b W c", "a U (b W c)"),
        ("a -> b U c", "a -> (b U c)"),
        ("(a R b) & a U b & c", "a & (b U c)"),
    ],
)
def test_a_grouping_that_tools_disagree_on_gets_a_warning_until_it_is_spelled_out(formula, ours):
    head = "inputs a b\noutputs c\nguarantee "
    (warning,) = parse(head + formula).warnings
    assert f"is grouped as '{ours}'" in warning
    assert not parse(head + ours).warnings


def test_a_grouping_that_tools_agree_on_gets_no_warning():
    text = "inputs a b\noutputs c\nguarantee G (a & b | !c -> F c xor a & b) <-> a <-> G b"
    assert not parse(text).warnings


def test_an_id_with_leading_zeros_is_pointed_out():
    (warning,) = parse("domain eq\nguarantee G (in = 007 -> out = 7)").warnings
    assert "2:19: the constant 007 is the number 7" in warning


@pytest.mark.parametrize(
    ("marked", "words"),
    [
        ("q -> fail if req -> grant §<-> req", "add parentheses"),
        ("define a = req -> grant §<-> req\nq -> fail if a", "add parentheses"),
        ("inputs n: 0..2\nq -> fail if req\nq -> fail if §n != 0 & n != 1 & n != 2", "never hold"),
        ("inputs n: 1..4\nq -> fail if req | n = §0", "never 0, since its range is 1..4"),
        ("guarantee G (§Y in < out)", "prev(…)"),
        ("q -> fail if req\n§lost -> q", "'lost' is unreachable"),
        ("q -> pending\npending -> §pendign\npending -> fail if req", "did you mean 'pending'"),
        ("q -> §Q\nq -> fail if req", "did you mean 'q'"),
        ("q -> §fial\nq -> fail if req", "did you mean 'fail'"),
        ("q -> §bad\nrejecting bad\nq -> fail if req", "go to 'fail'"),
        ("q -> fail if req\nq -> fail if §req & !req", "never hold"),
        ("q -> fail if req\nq -> fail if §in < 0", "never hold"),
        ("q -> fail if req\nq -> fail if §3 < in < 4", "never hold"),
    ],
)
def test_a_likely_slip_gets_one_warning_at_its_place(marked, words):
    text, line, column = unmarked(HEAD + marked)
    (warning,) = parse(text, name="f.ura").warnings
    assert warning.startswith(f"f.ura:{line}:{column}: ")
    assert words in warning


@pytest.mark.parametrize(
    "rest",
    [
        "",
        "q -> a\na -> b\nb -> a\nrejecting a\npriority 2 b",
        "q -> fail if r != 0",
        "q -> a do r := in\na -> a if in < r do r := in\nrejecting a",
    ],
)
def test_a_specification_that_nothing_can_violate_is_pointed_out(rest):
    (warning,) = parse(HEAD + rest).warnings
    assert "nothing can violate" in warning


def test_a_guard_with_few_solutions_gets_no_warning():
    text = "domain Q\ninitial q\nq -> fail if 0 < in < out < 1/1000"
    assert not parse(text).warnings


def test_the_known_specifications_have_no_slips():
    for path in SPECS.glob("*.ura"):
        assert all("nothing can violate" in w for w in boundsynth.load(path).warnings)
