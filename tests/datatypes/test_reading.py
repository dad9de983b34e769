"""`type` lines, their mistakes, and the types that are inferred without them."""

import pytest
from harness import ROOT, game

import boundsynth
from boundsynth import InputError

HEAD = """type Term = N bits 8
type Node = eq
inputs op: Op, term: Term, node: Node, other: Node
outputs x
type Op = {idle, request}
"""


def vocabulary(text):
    types = boundsynth.parse(text, model="typed").typing.types
    return [(each.members, each.predicates, each.constants) for each in types]


def test_declared_types_may_follow_their_use():
    spec = boundsynth.parse(HEAD + "forall t: Term\nguarantee G (x <-> term < t | node = 7)")
    assert spec.model == "typed"
    assert spec.interface.inputs[0].values == ("idle", "request")
    assert [(t.name, t.domain.name, t.bits, t.constants) for t in spec.typing.types] == [
        ("Term", "N", 8, ()),
        ("Node", "eq", None, ("7",)),
    ]


def test_words_and_ranges_alone_leave_the_model_as_it_was():
    text = "type Level = -1..2\ndomain N\ninputs level: Level, a: data\nguarantee G (a > 0)"
    spec = boundsynth.parse(text)
    assert (spec.model, spec.interface.inputs[0].values) == ("assign", range(-1, 3))


def test_type_is_still_a_name():
    spec = boundsynth.parse("inputs type\ninitial type\ntype -> fail if type\n")
    assert spec.inputs == spec.initial == ("type",)


def test_a_domain_file_is_a_type_beside_the_domain_line(tmp_path):
    (tmp_path / "bits.domain").write_text((ROOT / "examples/domains/intervals.domain").read_text())
    lines = ["type Slot = bits.domain bits 4  # Two fields.", "domain Q", "inputs s: Slot, q: data"]
    (tmp_path / "s.ura").write_text("\n".join([*lines, "guarantee G (q < 1/2 | s = prev(s))"]))
    types = boundsynth.load(tmp_path / "s.ura").typing.types
    assert [(each.name, each.bits) for each in types] == [("data", None), ("Slot", 4)]


@pytest.mark.parametrize(
    ("rest", "words"),
    [
        ("guarantee G (term §= node)", "'term' has the type Term, and 'node' has the type Node"),
        ("guarantee G (prev(node) §!= next(term))", "the type Node, and 'term' has the type Term"),
        ("registers r: Term\ninitial p\np -> p do r §:= node", "'r' has the type Term, and 'node'"),
        ("type Id = eq\nforall i: Id\nguarantee G (i §= node)", "the type Id, and 'node'"),
        ("guarantee G (node §< other)", "the type Node = eq has no order"),
        ("guarantee G (term = §-1)", "-1 is not in N"),
        ("forall §t\nguarantee G (t = term)", "give it a type, as in 't: Term'"),
        ("forall t: §Trem\nguarantee true", "did you mean 'Term'"),
        ("registers o: §Op\nguarantee true", "no type but a data type"),
        ("type §Node = N\nguarantee true", "twice|already"),
        ("type §data = N\nguarantee true", "a type already"),
        ("type Real = §R\nguarantee true", "use Q"),
        ("type Wide = N bits §0\nguarantee true", "a width from 1"),
        ("type Few = 0..3 §bits 2\nguarantee true", "take the bits that they need"),
    ],
)
def test_a_mistake_gets_its_place_and_cause(rest, words):
    text = HEAD + rest
    with pytest.raises(InputError, match=words) as caught:
        boundsynth.parse(text.replace("§", ""))
    before = text[: text.index("§")].split("\n")
    assert (caught.value.line, caught.value.column) == (len(before), len(before[-1]) + 1)


def test_the_store_model_has_one_type():
    with pytest.raises(InputError, match="one data type, and here are Term and Node"):
        boundsynth.parse(HEAD + "guarantee G x", model="store")


def test_only_comparisons_and_assignments_link_ports():
    lines = ["domain N", "inputs a: data, b: data, c: data", "outputs y: data", "registers r"]
    lines += ["initial p", "p -> p do r := a", "p -> fail if y != r & b = 5 & c > 5 & c != 0"]
    assert vocabulary("\n".join(lines)) == [
        (("a", "y", "r"), ("=",), ()),
        (("b",), ("=",), ("5",)),
        (("c",), ("=", "<"), ("0", "5")),
    ]


def test_hidden_registers_link_nothing_and_write_no_zero():
    lines = ["domain N", "forall d", "guarantee G (in > prev(in) | in = prev(d))"]
    first, second = vocabulary("\n".join([*lines, "guarantee G (out = prev(out))"]))
    assert first == (("in", "d", "prev_in"), ("=", "<"), ())
    assert second == (("out", "prev_out"), ("=",), ())


def test_inferred_types_are_among_the_notes():
    spec = boundsynth.parse("domain N\ninputs a: data\nguarantee G (a > 3)", model="typed")
    assert spec.notes[0] == "type A = N: a; guards may use =, <, 3"


def test_two_domains_may_share_a_predicate_only_if_they_agree_on_their_constants():
    def domain(meaning):
        return boundsynth.domains.interpret("N", "a b", predicates={"odd(x)": meaning})

    text = "type A = one\ntype B = two\ninputs a: A, b: B\nguarantee G (odd(a) -> odd(b))"
    alike = {"one": domain("x.a < x.b"), "two": domain("x.b < x.a")}
    assert game(boundsynth.parse(text, domains=alike), 0).exists is False
    with pytest.raises(InputError, match=r"A and B disagree on whether odd\(0\) holds"):
        boundsynth.parse(text, domains=alike | {"two": domain("x.a = x.b")})
