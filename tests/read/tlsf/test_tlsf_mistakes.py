"""Bad TLSF gets its place and its cause. In these texts § marks the place."""

import random
import re
import sys

import pytest
from read.tlsf.files import LIFT, owing, tlsf

from boundsynth import InputError, parse
from boundsynth._read.tlsf.reader import expand_tlsf

MISTAKES = [
    (owing("a §& b"), "write &&"),
    (owing("(a -> b §;"), "still open"),
    (owing("a §b"), "end each entry"),
    (owing("§aa"), "did you mean 'a'"),
    (owing("a §/* b /* c */"), "never closed"),
    (owing("§r[3]"), "outside the bus 'r'"),
    (owing("§r[0 - 1]"), "indices are 0 to 2"),
    (owing("G §r"), "r[0]"),
    (owing("§a[0]"), "a formula, where a bus is needed"),
    (owing("X[§a] b"), "where a number is needed"),
    (owing("§n"), "a number, where a formula is needed"),
    (owing("a §== b"), "use <->"),
    (owing("r §== 2"), "cannot be compared"),
    (owing("r §== Up", "enum e = Up: 01;"), "3 and 2 bits"),
    (owing("r[1 §/ 0]"), "division by zero"),
    (owing("r[§MIN {}]"), "a number in it"),
    (owing("1 IN §{1, a}"), "both"),
    (owing("1 IN §{1, 1 .. 2}"), "never leaves"),
    (owing("&&[i §< n] a"), "ranges over"),
    (owing("§F[2:1] a"), "no rounds"),
    (owing("a §~ b"), "guard"),
    (owing("§f(a, b)", "f(p) = p;"), "takes 1 argument, not 2"),
    (owing("a", "unused(p) = §q;"), "unknown name 'q'"),
    (owing("§f(2)", "f(i) = i == 0 : a  i == 1 : b;"), "applies to (2)"),
    (owing("f(a)", "f(p) = §p : a  otherwise : b;"), "as the file is read"),
    (owing("a", "f = a §g = b;"), "end each definition"),
    (owing("a", "§n = 1;"), "already declared on line 2"),
    (owing("a", "enum e = Up: 0*  §Down: 01;"), "share a pattern"),
    (owing("a", "enum e = Up: 00  §Down: 1;"), "2 bits"),
    (owing("a", signals="INPUTS { a; r[2]; §r_1; }"), "the signal r_i"),
    (owing("a", signals="INPUTS { §a b; }"), "between two signals"),
    (owing("a", signals="INPUTS { a; §r[0 - 1]; }"), "-1 bits"),
    (tlsf("§GUARANTY { a }"), "did you mean 'GUARANTEE'"),
    (tlsf("", semantics="Mealy,§Finite"), "finite-trace"),
    (tlsf("", semantics="§Finite,Moore"), "LTLf"),
    (tlsf("", semantics="§Strict"), "exactly one"),
    (tlsf("", target="§mealy"), "did you mean 'Mealy'"),
    ("§INFO { SEMANTICS: Mealy } MAIN { }", "no TARGET"),
    ("§MAIN { }", "expected INFO"),
    (tlsf("") + "§MAIN { }", "nothing after MAIN"),
    (tlsf("")[:-2] + "§", "the file ends"),
    (owing("f(0)", "f(i) = §f(i + 1);"), "recursion through 'f'"),
    (owing("p", "p = §p;"), "recursion through 'p'"),
    (owing("a", signals="INPUTS { a; §r[1000000000000]; }"), "signals than the limit"),
    (owing("&&[0 <= i §< 1000000000000] a"), "steps"),
    (owing("1 IN §{0, 1 .. 1000000000000}"), "steps"),
    (owing("f(a, 99)", "f(p, i) = i == 0 : p  otherwise : f(p §U p, i - 1);"), "expand to more"),
    (owing("r[f(2)]", "f(i) = f(i §* i);"), "past the limit"),
    (owing("§X[1000000000] a"), "more rounds"),
    (owing("§X[1001] a"), "nesting"),
]


@pytest.mark.parametrize(("marked", "words"), MISTAKES, ids=lambda t: t[-30:])
def test_a_mistake_has_a_place_and_a_cause(marked, words):
    before = marked[: marked.index("§")].split("\n")
    with pytest.raises(InputError) as caught:
        parse(marked.replace("§", ""), name="t.tlsf")
    error = caught.value
    assert words in str(error)
    assert (error.file, error.line, error.column) == ("t.tlsf", len(before), len(before[-1]) + 1)


@pytest.mark.parametrize("formula", ["(" * 9999 + "a", "!" * 9999 + "a", "a R " * 9999 + "a"])
def test_deep_nesting_is_refused(formula):
    before = sys.getrecursionlimit()
    with pytest.raises(InputError, match="nesting"):
        parse(owing(formula))
    assert sys.getrecursionlimit() == before


@pytest.mark.parametrize(
    ("text", "parameters", "words"),
    [
        (LIFT, {"N": 2}, "<text>:11:16: unknown parameter 'N'\n  hint: did you mean 'n'?"),
        (LIFT, {"n": "2"}, "whole numbers"),
        (LIFT, [("n", 2)], "a mapping"),
        (LIFT, {"n": 10**30}, "past the limit"),
        ("initial s\ns -> s", {"n": 2}, "no 'param' line"),
    ],
    ids=range(5),
)
def test_parameters_must_fit_the_file(text, parameters, words):
    with pytest.raises(InputError, match=re.escape(words)):
        parse(text, parameters=parameters)


def test_a_damaged_file_is_read_or_refused_with_a_place():
    rng, pieces = random.Random(15), re.findall(r"\w+|\s+|.", LIFT)
    spare = [*sorted(set(pieces)), "IN", "MAX", "_", "(+)", "Y", "T", "/", "%", "99", "true"]
    read = 0
    for _ in range(700):
        damaged = list(pieces)
        for _ in range(rng.randint(1, 2)):
            at = rng.randrange(len(damaged))
            damaged[at : at + rng.randint(0, 2)] = rng.sample(spare, rng.randint(0, 2))
        try:
            read += bool(expand_tlsf("".join(damaged), "t", {}).clauses)
        except InputError as error:
            assert error.line
            assert error.column
    assert read > 50


def test_any_expression_is_evaluated_or_refused_with_a_place():
    rng = random.Random(16)
    leaves = ["a", "r", "n", "0", "2", "Up", "true", "_", "{}", "{0, 1}", "{a}", "i", "r[1]"]
    binary = ["&&", "->", "U", "S", "==", "!=", "<", "IN", "+", "/", "(+)", "(*)", "(\\)", "~"]
    shapes = ["!@", "X[@] @", "G[@:@] @", "|@|", "{@, @}", "{@, @ .. @}", "MIN @", "SIZEOF @"]
    shapes += ["f(@)", "r[@]", "&&[i IN @] @", "+[@ < i <= @] @", "(*)[i IN @] @"]
    shapes += [f"@ {operator} @" for operator in binary]

    def draw(depth):
        if depth == 0 or rng.random() < 0.3:
            return rng.choice(leaves)
        return "(" + re.sub("@", lambda _: draw(depth - 1), rng.choice(shapes)) + ")"

    read = 0
    for _ in range(2000):
        definitions = f"enum e = Up: 1*0; i = 1; f(p) = {draw(1)} : p  otherwise : {draw(1)};"
        try:
            read += bool(expand_tlsf(owing(draw(2), definitions), "t", {}))
        except InputError as error:
            assert error.line
            assert error.column
    assert read > 50
