"""What is refused, where, and why; and what must stay as it was. § marks the place of an error."""

import pytest

from boundsynth import InputError, parse
from boundsynth._read.formats import with_parameters

HEAD = """param n = 3
type Key = eq
type Time = N
type Op = {idle, put}
inputs a, v[n], x: 0..n, key: Key, t: Time, op: Op
outputs b, shown: Key
"""
SEEN = "define seen(k: Key) = Y O key = k;"


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ("guarantee §v[n]", "the index 3 is outside"),
        ("guarantee v[§x]", "known when the file is read"),
        ("guarantee v[§nn]", "did you mean 'n'"),
        ("guarantee §v", "takes 1 index"),
        ("guarantee §a[0]", "not an array"),
        ("for (i: 0..n) guarantee §v[i]", "(with i = 3)"),
        ("guarantee forall (i: 0..n) §v[i]", "(with i = 3)"),
        ("for (i: §Key) guarantee a", "is data"),
        ("for (i: §Kye) guarantee a", "did you mean 'Key'"),
        ("for §i in 0..3 guarantee a", "(i: 0..n - 1)"),
        ("for (i: 0..2) guarantee forall (§i: 0..1) a", "an index of the line already"),
        ("guarantee G §exists (k: Key) key = k", "typed parameter"),
        ("guarantee F §forall (k: Key) (key = k -> X shown = k)", "out of 'F'"),
        ("guarantee G (a <-> §forall (k: Key) O key = k)", "is negated here"),
        (SEEN + "guarantee G F §seen(shown)", "keeps the value of its argument"),
        (SEEN + "var c: bool;c §:= seen(key)", "an update cannot quantify"),
        ("define s(o: Op) = Y op = o;guarantee s(§x)", "not of the type"),
        ("initial q;q -> q if §exists (k: Key) key = k", "a guard cannot quantify"),
        ("assume §forall (k: Key) G (key = k -> F a)", "no safety property"),
        ("assume §forall (k: Time) G (t = k -> X t >= k)", "more of 'k' than ="),
        ("assume §forall (k: Key, j: Key) G (key = k -> X key != j)", "both 'k' and 'j'"),
        ("var h: Key;h := key;assume §forall (k: Key) G (key = k -> X h = k)", "holds data"),
        ("forall k: Key;var m;m := key = k;guarantee G forall (§k: Key) m", "hides the name"),
        ("forall k: Key;var m;m := key = k;assume m;guarantee forall (§k: Key) m", "shares 'k'"),
        ("forall k: Key;var m;m := key = k;define f(k: Key) = m;guarantee f(§key)", "hides the"),
        ("forall k: Key;define m = key = k;define f(k: Key) = Y m;guarantee f(§key)", "hides the"),
        ("forall o: Op;define m = op = o;guarantee exists (§o: Op) m", "hides the name"),
        ("forall o: Op;define m = op = o;for (o: Op) §guarantee m", "hides the name"),
        ("forall o: Op;assume G op = §o", "only a guarantee"),
        ("guarantee shown = if a then key§", "expected 'else'"),
        ("guarantee shown §= if a then key else t", "two types never meet"),
        ("guarantee O[§n - 4:2] a", "cannot be -1 rounds"),
        ("define f[j] = X §f[j - 1];guarantee f[3]", "'f[-1]' is not defined"),
        ("define f[j] = X §f[j];guarantee f[3]", "recursive"),
        ("define f[0] = a;define §f[n - 3] = b", "already declared"),
        ("var c: 0..n = §7;guarantee b", "its range is 0..3"),
        ("var c: Key = §key;guarantee b", "write a constant"),
        ("var c: bool;c := §X a", "looks ahead"),
        ("var c: Op;c := §putt", "did you mean 'put'"),
        ("var c: Key;c := §t", "two types never meet"),
        ("§b := a", "not a variable"),
        ("var c: 0..n;c §= 1", "updated with ':='"),
        ("var c: 0..n;initial q;q -> q do §c := 1", "no transition assigns"),
        ("param m = §m + 1", "depends on itself"),
        ("inputs §v_0", "already declared on line 5"),
        ("inputs §w[n - 5]", "-2 elements"),
        ("inputs y: §n..1", "is empty"),
        ("inputs §w[100000]", "limit of 2,000"),
        ("var §c: 0..5000", "limit of 1,024"),
        ("§for (i: 0..999, j: 0..999, k: 0..999) guarantee a", "limit of 100,000 lines"),
        ("guarantee §forall (i: 0..999999999999) a", "limit of 100,000"),
        ("guarantee §O[0:1000] O[0:1000] a", "limit of 100,000"),
        ("define f[0] = a;define f[j] = f[j - 1] & f[j - 1];guarantee §f[60]", "limit of 100,000"),
        ("param m = 999999999999 §* 999999999999", "past the limit"),
    ],
)
def test_a_mistake_has_its_place_and_its_cause(lines, said):
    text = HEAD + lines.replace(";", "\n")
    before = text[: text.index("§")].split("\n")
    with pytest.raises(InputError) as caught:
        parse(text.replace("§", ""))
    assert (caught.value.line, caught.value.column) == (len(before), len(before[-1]) + 1)
    assert said in str(caught.value)


def formulas(lines, head=HEAD):
    return [clause.formula for clause in parse(head + lines.replace(";", "\n")).clauses]


@pytest.mark.parametrize(
    ("new", "plain"),
    [
        ("guarantee forall (i: 0..n) (i < n -> v[i])", "guarantee v_0 & v_1 & v_2"),
        ("guarantee exists (i: 1..0) a", "guarantee false"),
        ("guarantee a & forall (i: 0..1) v[i] | b", "guarantee a & (v_0 | b) & (v_1 | b)"),
        ("guarantee x = if n > 2 then n else 0 & b", "guarantee x = 3 & b"),
        ("for (o: Op) guarantee op = o | o = idle", "guarantee true;guarantee op = put"),
        ("forall o: Op;guarantee X op = o", "guarantee X op = idle;guarantee X op = put"),
        ("for (i: 1..0) guarantee a;guarantee t > 2 * n - 1", "guarantee t > 5"),
        ("define f[0] = a;define f[j] = X f[j - 1];guarantee f[2]", "guarantee X X a"),
        ("define any(w) = exists (i: 0..1) w[i];guarantee any(v)", "guarantee v_0 | v_1"),
        ("define big(p: Time) = p > 5;guarantee F big(t)", "guarantee F t > 5"),
        ("guarantee Y[n] a & H[1:n - 3] b", "guarantee Y Y Y a"),
    ],
)
def test_it_is_read_as_the_plain_text(new, plain):
    assert formulas(new) == formulas(plain)


def test_a_parameter_may_have_the_name_of_a_forall_line_if_that_hides_nothing():
    shared = "forall k: Key;define m = key = k;define f(k: Key, p) = Y (shown = k & p);"
    plain = formulas("forall k: Key;guarantee Y (shown = 1 & key = k)")
    assert formulas(f"{shared}guarantee f(1, m)") == plain
    passed_on = formulas(f"{shared}define g(k: Key) = Y m;guarantee g(k)")
    assert passed_on == formulas("forall k: Key;guarantee Y (key = k)")


def test_a_typed_word_parameter_has_the_value_of_the_call():
    new = formulas("define had(o: Op) = Y op = o;guarantee had(op)")
    assert new == formulas("guarantee if op = idle then Y op = idle else Y op = put")


@pytest.mark.parametrize(
    "name", ["param", "var", "for", "exists", "forall", "then", "else", "Z", "T"]
)
def test_a_new_keyword_stays_a_name_where_it_is_one(name):
    text = "inputs {0}, a\noutputs b\ninitial {0}\n{0} -> {0} if {0} | b\n"
    text += "guarantee G ({0} & a -> X {0} U b)"
    ours, plain = parse(text.format(name)), parse(text.format("other"))
    assert repr(ours.transitions).replace(f"'{name}'", "'other'") == repr(plain.transitions)


def test_parameters_come_in_any_order_and_follow_those_that_are_given():
    text = "inputs v[m][2]\nparam m = (n +\n 1) # why\nparam n = 1\nguarantee v[n][1]"
    assert parse(text).inputs == ("v_0_0", "v_0_1", "v_1_0", "v_1_1")
    assert len(parse(text, parameters={"n": 2}).inputs) == 6
    rewritten = with_parameters(text, "f", {"m": 5, "n": 0})
    assert len(parse(rewritten).inputs) == 10 and rewritten.count("\n") == text.count("\n")
    with pytest.raises(InputError, match="did you mean 'n'"):
        parse(text, parameters={"nn": 2})


def test_a_line_carries_only_the_names_and_variables_that_it_reads():
    spec = parse(
        f"{HEAD}var h: Key\nh := key if a\nvar c: 0..n\nc := x\n{SEEN[:-1]}\n"
        "guarantee G (b <-> seen(key) & Y seen(shown))\nguarantee G (a -> shown = h)\n"
        "guarantee G (v[0] -> seen(key))"
    )
    assert spec.forall == ("k", "k_2")
    by_line = {}
    for t in spec.transitions:
        by_line.setdefault(t.lines[0], set()).update(spec.live[t.source])
    assert (by_line[13], by_line[14]) == ({"h"}, {"k"})
    assert len({t.source for t in spec.transitions if t.lines == (13,)}) == 1
