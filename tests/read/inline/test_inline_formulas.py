"""`-f`, against Spot's own parser."""

import random
import re

import pytest
from read.plain_ltl import means

from boundsynth import InputError
from boundsynth._read.formats import parse_formula
from boundsynth._read.inline.reader import expand_formula

BINARY = ["&", "&&", "*", "/\\", "|", "+", "->", "=>", "<->", "xor", "^", "U", "W", "R", "V", "M"]
UNARY = ["!", "~", "X", "F", "G", "[]", "<>", "X[2]", "F[1:2]", "G[2..0]", "G[1:]", "X[!]"]
ATOMS = ["a", "b", "c1", '"a b"', "X0", "a=0", "(1)", "FALSE ", "p.q"]


def draw(rng, depth):
    if depth == 0:
        return rng.choice(ATOMS)
    shape = rng.random()
    if shape < 0.3:
        return rng.choice(UNARY) + draw(rng, depth - 1)
    text = f"{draw(rng, depth - 1)} {rng.choice(BINARY)} {draw(rng, rng.randrange(depth))}"
    return f"({text})" if shape < 0.5 else text


def test_random_formulas_mean_what_they_mean_to_spot():
    rng = random.Random(2)
    for _ in range(250):
        text = draw(rng, 3).replace("FALSE ", "(false)")
        assert means(expand_formula(text, [""], ["/./"]), text), text


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("GFa -> (Gb & (GFb -> Fa))", "GFa -> (Gb & (GFb -> Fa))"),
        ("a -> (Fb -> Ga)", "(a & Fb) -> Ga"),
        ("(Fa -> Gb) & (Fb -> Ga)", "(Fa -> Gb) & (Fb -> Ga)"),
        ("G(r[0] -> Fr[1])", 'G("r[0]" -> F"r[1]")'),
        ("(NOT a AND tt) OR (b IMP ff)", "!a | !b"),
        ("a Ub", "a U b"),
    ],
)
def test_assumptions_buses_and_the_words_of_strix(text, meant):
    assert means(expand_formula(text, ["a, r[0]"], ["b", "r[1]"]), meant)


@pytest.mark.parametrize(
    ("text", "warns"),
    [
        ("a & b -> c", "'(a & b) -> c'"),
        ("a -> b | c", "'a -> (b | c)'"),
        ("a U b -> c", "'(a U b) -> c'"),
        ("a -> b <-> c", "'a -> (b <-> c)'"),
        ("(a & b) -> c", None),
        ("a -> b U c", None),
        ("a U b & c | a", None),
        ("a -> b -> c", None),
    ],
)
def test_a_grouping_that_tools_disagree_on_gets_a_warning(text, warns):
    warnings = expand_formula(text, ["a,b"], ["c"]).warnings
    assert [warns in warning for warning in warnings] == ([True] if warns else [])


def test_a_declared_name_is_whole_unless_it_is_also_a_formula():
    spec = expand_formula("G(a -> F Grant) & Fa", ["a,Fa"], ["Grant"])
    assert len(spec.warnings) == 2
    assert means(spec, 'G(a -> F "Grant") & F a')


@pytest.mark.parametrize(
    ("inputs", "outputs"),
    [(["i1,i0"], None), (None, ["o"]), (["/^i/"], ["/o{1,2}/"]), (['"i1"', " i0 ,"], ["o"])],
)
def test_the_ways_to_say_which_signals_are_inputs(inputs, outputs):
    spec = parse_formula("G((i1 & i0) <-> o)", inputs, outputs, moore=True)
    assert (spec.inputs, spec.outputs, spec.moore) == (("i1", "i0"), ("o",), True)


@pytest.mark.parametrize(
    ("text", "inputs", "outputs", "words"),
    [
        ("G a", None, None, "--ins, --outs or both"),
        ("G a", ["a"], ["a"], "in both"),
        ("G a", ["/a/"], ["/./"], "matches both"),
        ("G a", ["/(/"], None, "not a regular expression"),
        ("G (req -> grnt)", ["req"], ["grant"], "1:11: 'grnt' is in neither"),
        ("G (a ->\n b", ["a"], None, "2:3: expected ')'"),
        ("a b", ["a"], None, "1:3: expected an operator"),
        ("F[2] a", ["a"], None, "F[1:3]"),
        ("{a;b}[]-> c", ["a"], None, "PSL"),
        ("", ["a"], None, "expected a formula"),
        ('"\udc80"', [""], None, "surrogate"),
        ("X" * 9999 + "a", ["a"], None, "nesting"),
        ("F[0:99]" * 9 + "a", ["a"], None, "expand to more"),
    ],
    ids=range(13),
)
def test_a_mistake_has_its_cause(text, inputs, outputs, words):
    with pytest.raises(InputError, match=re.escape(words)):
        parse_formula(text, inputs, outputs)


@pytest.mark.parametrize(
    ("inputs", "outputs", "item"),
    [
        (["REQ"], None, "'REQ' in --ins"),
        (["x"], None, "'x' in --ins"),
        (["req ready"], None, "'req ready' in --ins"),
        (["req,redy"], None, "did you mean 'ready'"),
        (["/^i[[:digit:]]/"], None, "'/^i[[:digit:]]/' in --ins"),
        (["req,READY"], ["/./"], "did you mean 'ready'"),
        (None, ["grant"], "'grant' in --outs"),
        (["/[[:digits:]]/"], None, "no class [:digits:]"),
    ],
)
def test_a_list_that_misses_its_signal_is_refused(inputs, outputs, item):
    with pytest.raises(InputError, match=re.escape(item)):
        expand_formula("G (ack <-> X (req & ready))", inputs, outputs)


@pytest.mark.parametrize(
    ("inputs", "outputs", "warned"),
    [
        (["i0,clock"], ["out"], []),
        (["i0,clock"], None, ["'clock'"]),
        (["/^i[[:digit:]]$/"], None, []),
        (["/^i/,/^req/"], None, ["'/^req/'"]),
        (["/^[^[:upper:]o][_[:digit:]]/,/^z/"], ["out"], ["'/^z/'"]),
    ],
)
def test_an_item_that_can_do_no_harm_is_allowed(inputs, outputs, warned):
    spec = expand_formula("G (out <-> i0)", inputs, outputs)
    assert (spec.inputs[0], spec.outputs) == ("i0", ("out",))
    assert [warning.split()[0] for warning in spec.warnings] == warned


def test_a_formula_about_one_output_may_leave_the_inputs_unread():
    spec = expand_formula("G F b", ["a"], None)
    assert (spec.inputs, spec.outputs, len(spec.warnings)) == (("a",), ("b",), 1)
    with pytest.raises(InputError, match="'a' in --outs"):
        expand_formula("G F b", None, ["a"])
