"""What a TLSF file means, against formulas written by hand and compared by Spot."""

import random

import pytest
from read.plain_ltl import means
from read.tlsf.files import LIFT, owing, tlsf

import boundsynth
from boundsynth._read.formats import with_parameters
from boundsynth._read.tlsf.reader import expand_tlsf


def expand(text, **parameters):
    return expand_tlsf(text, "t.tlsf", parameters)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("a -> b U c", "(a -> b) U c"),
        ("a && b W c || x", "(a & b) W (c | x)"),
        ("a W b U c R x", "((a W b) U c) R x"),
        ("a R b U c W x", "a R (b U (c W x))"),
        ("a U b U c", "a U (b U c)"),
        ("a R b R c", "(a R b) R c"),
        ("a -> b <-> c", "a -> (b <-> c)"),
        ("a <-> b -> c", "a <-> (b -> c)"),
        ("a || b && !c -> x", "(a | (b & !c)) -> x"),
        ("X a && F b || G !c", "((X a) & (F b)) | G !c"),
        ("NOT a AND b OR c IMPLIES x EQUIV y", "((!a & b) | c) -> (x <-> y)"),
        ("X[2] a && F[1:2] b && G[0:1] c", "XXa & (Xb | XXb) & c & Xc"),
        ("X[0] a && G[2:1] b", "a"),
        ("X[!] a && X[!2] b && F[1:2!] c", "Xa & XXb & X(c | Xc)"),
        ("&&[0 <= i < n] r[i] -> x", "(r_0 & r_1 & r_2) -> x"),
        ("||[0 < i <= 2] r[i] && x", "(r_1 | r_2) & x"),
        ("&&[0 <= i < n, i < j < n] !(g[i] && g[j])", "!(g_0&g_1) & !(g_0&g_2) & !(g_1&g_2)"),
        ("(&&[0 <= i < 0] a) && !(||[i IN {}] a) && b", "b"),
        ("FORALL[i IN {2, 0}] EXISTS[j ELEM {i}] r[j]", "r_0 & r_2"),
        ("||[f IN {a, X b}] G f", "Ga | GXb"),
        ("r == g", "(r_0 <-> g_0) & (r_1 <-> g_1) & (r_2 <-> g_2)"),
        ("r != g", "(r_0 xor g_0) | (r_1 xor g_1) | (r_2 xor g_2)"),
        ("G (a && G (b && X c))", "G(a & b & Xc)"),
    ],
)
def test_formulas_group_and_expand_as_the_format_says(written, meant):
    assert means(expand(owing(written)), meant)


@pytest.mark.parametrize(
    "fact",
    [
        "12 / 6 / 2 == 4",
        "12 / 2 * 3 == 2",
        "2 * 7 % 4 == 2 && 1 + 7 % 4 == 4",
        "10 - 3 - 2 == 5",
        "(0 - 7) / 2 == 0 - 4 && (0 - 1) % n == 2",
        "SIZEOF r - 1 == 2 && |{1, 1, 2}| == 2 && SIZE {} == 0",
        "{0, 2 .. 7} == {0, 2, 4, 6} && {3, 2 .. 1} == {1, 2, 3} && {2, 3 .. 1} == {}",
        "MIN {4, 2} == 2 && MAX {4, 2} == 4",
        "{1, 2} (+) {3} (*) {3, 1} (\\) {1} == {1, 2, 3}",
        "{1, 2} (\\) {1, 2} (\\) {2} == {2}",
        "(+)[0 <= i < 2] {i, 5} == {0, 1, 5} && CAP[0 <= i < 2] {i, 5} == {5}",
        "+[1 <= i <= 4] i == 10 && PROD[1 <= i <= 4] i == 24",
        "2 IN {1, 2} && !3 <- {1, 2} && 1 LE 2 && 2 GEQ 2 && 1 /= 2",
        "fib(60) == 1548008755920",
    ],
)
def test_numbers_and_sets(fact):
    fib = "fib(i) = i <= 1 : i  otherwise : fib(i - 1) + fib(i - 2);"
    assert means(expand(owing(f"({fact}) <-> a", fib)), "a")


def test_patterns_match_the_syntax_of_a_formula():
    definitions = """
        dual(f) = f ~ p && q : dual(p) || dual(q)
                  f ~ p U q  : dual(p) R dual(q)
                  f ~ !p     : p
                  otherwise  : !f;
        last(f) = otherwise : false   f ~ _ && q : q;
    """
    assert means(expand(owing("dual(a && (b U !c) && x)", definitions)), "!(a & (b U !c) & x)")
    assert means(expand(owing("last(a && b && c) || last(x || y)", definitions)), "c")
    assert means(expand(owing("last(a && (b && c))", definitions)), "b & c")


def test_letters_of_operators_can_be_names():
    signals = "INPUTS { R[2]; S; H; } OUTPUTS { T; O[1]; }"
    spec = expand(owing("G (R[1] R S) && (H U T) && X O[0] && F S", signals=signals))
    assert means(spec, 'G("R_1" R "S") & ("H" U "T") & X "O_0" & F "S"')


def test_a_bus_of_an_enumeration_holds_one_of_its_values():
    text = tlsf(
        "GUARANTEE { G (i == Left <-> Right != o) }",
        "enum side = Left: 10  Right: 01, 11;",
        signals="INPUTS { side i; } OUTPUTS { side o; }",
    )
    assert means(expand(text), "G(i_0 | i_1) -> G((o_0 | o_1) & ((i_0 & !i_1) <-> !o_1))")


SECTIONS = """
    INITIALLY { a } PRESET { x } REQUIREMENTS { b; } REQUIRE { x -> X c }
    INVARIANTS { y && (a -> X x) } ASSUMPTIONS { G F a } GUARANTEES { ; G F g[0] ;; }
"""


@pytest.mark.parametrize(
    ("semantics", "meant"),
    [
        ("Mealy", "a -> x & ((G(b & (x -> Xc)) & GFa) -> (G(y & (a -> Xx)) & GFg_0))"),
        (
            "Strict,Mealy",
            "a -> x & ((y & (a -> Xx)) W !(b & (x -> Xc))) & ((G(b & (x -> Xc)) & GFa) -> GFg_0)",
        ),
    ],
)
def test_the_sections_make_one_formula(semantics, meant):
    assert means(expand(tlsf(SECTIONS, semantics=semantics)), meant)


def test_a_strict_assertion_is_owed_whatever_is_assumed():
    text = tlsf("ASSERT { x } ASSUME { G F a }", semantics="Mealy,Strict")
    assert means(expand(text), "G x")


def verdict(text):
    return boundsynth.synthesize(boundsynth.parse(text), any_size=True).verdict


def test_only_standard_semantics_lets_the_system_break_an_assertion_first():
    main, signals = "REQUIRE { X a <-> x } ASSERT { false }", "INPUTS { a } OUTPUTS { x }"
    main += " ASSUME { G F a }"
    assert verdict(tlsf(main, signals=signals)) == "realizable"
    assert verdict(tlsf(main, signals=signals, semantics="Mealy,Strict")) == "unrealizable"


@pytest.mark.parametrize(
    ("semantics", "target", "meant", "found"),
    [
        ("Mealy", "Mealy", "G(a <-> x)", "realizable"),
        ("Mealy", "Moore", "G(a <-> Xx)", "realizable"),
        ("Moore", "Moore", "G(a <-> x)", "unrealizable"),
        ("Moore", "Mealy", "G(Xa <-> x)", "unrealizable"),
    ],
)
def test_the_semantics_decides_the_verdict_and_the_target_the_machine(
    semantics, target, meant, found
):
    signals = "INPUTS { a } OUTPUTS { x }"
    text = owing("G (a <-> x)", signals=signals, semantics=semantics, target=target)
    spec = expand(text)
    assert spec.moore == (target == "Moore")
    assert bool(spec.warnings) == (semantics != target)
    assert verdict(text) == found
    assert means(spec, meant)


def test_the_past_is_read():
    signals = "INPUTS { a; b } OUTPUTS { x; y; z }"
    ours = "G (x <-> O[1:2] a); G (y <-> (a T b)); G (z <-> H Y[1] a)"
    theirs = ("x <-> (Y a | Y Y a)", "y <-> !(!a S !b)", "z <-> H Y a")
    ura = "inputs a b\noutputs x y z\n" + "".join(f"guarantee G ({f})\n" for f in theirs)
    machine = boundsynth.synthesize(boundsynth.parse(ura), any_size=True).transducer
    assert boundsynth.verify(boundsynth.parse(owing(ours, signals=signals)), machine)
    other = owing(ours.replace("O[1:2]", "O[0:2]"), signals=signals)
    assert not boundsynth.verify(boundsynth.parse(other), machine)


def test_each_conjunct_is_a_clause_that_quotes_its_statement():
    spec = expand(LIFT, n=3)
    assert spec.inputs == ("call_0", "call_1", "call_2", "power_0", "power_1")
    soon = [c for c in spec.clauses if c.lines == (31, 32)]
    assert [c.text for c in soon] == ["&&[0 <= i < n] G (call[i] -> F[0:2 * n] at[i])"] * 3
    assert spec.clauses[-1].reading == "at_0 W call_2"


@pytest.mark.parametrize("values", [{"n": 3}, {"top": 0, "n": 10}])
def test_parameters_written_into_the_file_mean_the_same(values):
    text = LIFT.replace("n - 1;", "n\n - /* one */ 1;")
    assert expand(with_parameters(text, "t", values)).clauses == expand(text, **values).clauses


def test_a_parameter_may_be_negative():
    text = with_parameters(owing("r[n + 2]"), "t", {"n": -1})
    assert means(expand(text), "r_1")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32-be", "cp1252"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_how_it_is_saved_changes_nothing(tmp_path, encoding, end):
    path = tmp_path / "lift.txt"
    path.write_bytes(LIFT.replace("soon", "bientôt").replace("\n", end).encode(encoding))
    spec = boundsynth.load(path, parameters={"n": 1}, model="assign")
    assert spec.clauses == expand(LIFT, n=1).clauses
    assert (spec.model, spec.warnings) == ("assign", ())


def test_long_chains_are_flattened_however_they_are_grouped():
    rng = random.Random(0)
    text = "a"
    for _ in range(600):
        text = rng.choice([f"({text} || X b)", f"(c || {text})"])
    assert means(expand(owing(text)), "a | Xb | c")
