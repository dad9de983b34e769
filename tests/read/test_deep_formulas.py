"""Deeply nested formulas, in every format, under Python's default recursion limit."""

import pickle
import sys

import pytest

import boundsynth
from boundsynth._base.recursion import MAX_DEPTH, room_to_nest
from boundsynth._read.formats import parse_formula

HEAD = "inputs a b\noutputs x\n"
INFO = 'INFO { TITLE: "" DESCRIPTION: "" SEMANTICS: Mealy TARGET: Mealy }'
HOA = 'HOA: v1 Start: 0 AP: 3 "a" "b" "x" controllable-AP: 2 Acceptance: 0 t --BODY-- State: 0'


def _alternating(levels, a="a", b="b", x="x"):
    """It is true wherever x is."""
    return f"({x} | ({a} & " * (levels // 2) + b + "))" * (levels // 2)


def _tlsf(guarantee, definitions=""):
    main = f"MAIN {{ INPUTS {{ a; }} OUTPUTS {{ x; y; }} GUARANTEES {{ {guarantee}; }} }}"
    return f"{INFO} GLOBAL {{ DEFINITIONS {{ {definitions} }} }} {main}"


TEXTS = {
    "parentheses": HEAD + "guarantee G " + "(" * 900 + "a -> x" + ")" * 900,
    "formula": HEAD + "guarantee G " + _alternating(300),
    "guard": HEAD + f"initial q\nq -> q\nq -> fail if !{_alternating(600)}",
    "next": HEAD + "guarantee " + "X " * 500 + "x",
    "yesterday": HEAD + "guarantee x | " + "Y " * 500 + "a",
    "tlsf": _tlsf("f(101)", "f(i) = i == 0 : x otherwise : F (y && f(i - 1));"),
    "hoa": f"{HOA} [{_alternating(600, 0, '1', 2)}] 0 --END--",
}


@pytest.fixture(autouse=True)
def default_limit():
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(1000)
    yield
    sys.setrecursionlimit(before)


@pytest.mark.parametrize("name", TEXTS)
def test_a_deep_formula_is_read_pickled_and_solved(name):
    spec = boundsynth.parse(TEXTS[name])
    copy = pickle.loads(pickle.dumps(spec))
    with room_to_nest():
        assert (copy.clauses, copy.written) == (spec.clauses, spec.written)
    assert boundsynth.synthesize(copy, any_size=True).verdict == "realizable"
    assert sys.getrecursionlimit() == 1000


def test_a_long_window_on_the_command_line():
    spec = parse_formula("G(a -> F[0:120] b)", None, ["b"])
    assert pickle.loads(pickle.dumps(spec)).outputs == ("b",)


@pytest.mark.parametrize("formula", ["X " * MAX_DEPTH + "X x", "(" * 9000 + "x" + ")" * 9000])
def test_past_the_limit_there_is_an_error(formula):
    with pytest.raises(boundsynth.InputError, match="nested deeper than the limit of 1,000"):
        boundsynth.parse(f"{HEAD}guarantee {formula}")
