"""What `synthesize` and `verify` say about the model `typed`."""

import json

import pytest
from datatypes.test_least_sizes import TWO_DELAYS
from harness import ROOT, game, least, size_of, standing_after

import boundsynth
from boundsynth import InputError
from boundsynth._api.fitting import fitted
from boundsynth._engines import rules
from boundsynth._engines.table.inspection import labelled_automaton
from boundsynth._explain.suggestions import typed_suggestion
from boundsynth._export import render
from boundsynth._search.problem import Problem
from boundsynth._stored.transducer import from_json

FIRST_ROUND = "domain eq\ninputs a: data\noutputs x\nguarantee x <-> a = prev(a)\n"
MIXED = """
type Slot = intervals.domain
type Level = Q
type Path = prefix(2)
inputs slot: Slot, level: Level, path: Path
outputs free, high, echo: Path
guarantee G (free <-> before(prev(slot), slot))
guarantee G (high <-> level > 1/2)
guarantee G (echo = path)
"""


def stored(domain, inputs, transitions, registers=()):
    return from_json(
        {
            "format": "boundsynth-transducer", "version": 2, "model": "assign", "domain": domain,
            "inputs": [{"name": name, "type": "data"} for name in inputs], "outputs": ["x"],
            "registers": list(registers), "states": ["q"], "initial": "q",
            "transitions": [{"from": "q", "to": "q", **each} for each in transitions],
        },
        "m.json",
    )  # fmt: skip


def asking(guard, domain="eq", inputs="a", registers=()):
    transitions = [{"guard": guard, "set": ["x"]}, {"guard": f"!({guard})"}]
    return stored(domain, inputs, transitions, registers)


@pytest.fixture
def mixed(tmp_path):
    domain = (ROOT / "examples" / "domains" / "intervals.domain").read_text()
    (tmp_path / "intervals.domain").write_text(domain)
    (tmp_path / "mixed.ura").write_text(MIXED)
    return boundsynth.load(tmp_path / "mixed.ura")


def test_the_rules_find_a_program_over_three_domains(mixed):
    found = standing_after(lambda referee: rules.of_least_size(referee, 10**7), Problem(mixed, 1))
    assert [found.chosen.typing.of(r).name for r in found.chosen.registers] == ["Slot"]
    assert len(found.chosen.transitions) == 4


def test_a_refutation_shows_each_value_in_its_own_domain(mixed):
    result = boundsynth.synthesize(mixed, 0)
    assert result.verdict == "unrealizable"
    values = json.loads(json.dumps(result.to_json()))["explanation"]["rounds"][0]["values"]
    assert len(values["slot"]) == 2
    assert isinstance(values["path"], str)


def test_the_hint_says_when_only_the_vocabulary_stands_in_the_way():
    result = boundsynth.synthesize(boundsynth.parse(FIRST_ROUND), 0, model="typed")
    assert (0, "assign") in [(hint.k, hint.model) for hint in result.hints]
    assert "With --model assign there is a transducer." in str(result)


def test_an_assign_answer_that_leaves_the_vocabulary_suggests_typed():
    spec = boundsynth.parse(FIRST_ROUND)
    assert "tests for a 0" in typed_suggestion(spec, least(spec, 0, 1))
    written = boundsynth.parse(FIRST_ROUND + "assume a = 0 | true")
    assert typed_suggestion(written, least(written, 0, 1)) is None
    apart = boundsynth.parse("domain eq\ninputs a: data, b: data\noutputs x\nguarantee a = prev(a)")
    assert "mixes a with b" in typed_suggestion(apart, asking("a = b", inputs="ab"))


def test_verify_keeps_a_machine_with_other_words_out_of_the_model():
    spec = boundsynth.parse(FIRST_ROUND, model="typed")
    assert fitted(spec, asking("a = r", registers="r"), True, None)[0].model == "typed"
    assert fitted(spec, asking("a = 0"), False, None)[0].model == "assign"
    with pytest.raises(InputError, match="'a = 0', but the specification never writes 0"):
        fitted(spec, asking("a = 0"), True, None)


def test_verify_takes_a_machine_without_types_if_it_keeps_them_apart():
    head = "type A = N\ntype B = eq\ninputs a: A, b: B\noutputs x\n"
    spec = boundsynth.parse(head + "guarantee G (x <-> a > 2 & b = 1)")
    assert boundsynth.verify(spec, asking("a > 2 & b = 1", "N", "ab"), minimal=True)
    wrong = boundsynth.verify(spec, asking("a > 3 & b = 1", "N", "ab"))
    assert wrong.counterexample.rounds[0].values == {"a": 3, "b": 1, "x": False}
    with pytest.raises(InputError, match="a, of the type A, meet b, of the type B"):
        fitted(spec, asking("a = b", "N", "ab"), False, None)
    with pytest.raises(InputError, match="'b > 1', which its type lacks"):
        fitted(spec, asking("b > 1", "N", "ab"), False, None)


@pytest.mark.parametrize(("joint", "exists"), [("|", False), ("& false |", True)])
def test_the_automaton_lets_the_machine_choose_its_split(joint, exists):
    """One register can follow `b`, but not `a` as well."""
    head = "domain eq\nmodel typed\ninputs a: data, b: data\noutputs x\n"
    spec = boundsynth.parse(f"{head}guarantee G (x <-> a = prev(a) {joint} b = prev(b))")
    finite = boundsynth.parse(render(labelled_automaton(Problem(spec, 1)), ".hoa"))
    assert game(finite, 0).exists == game(spec, 1).exists == exists


@pytest.mark.parametrize("encoding", ["sat-unary", "smt", "lazy"])
def test_other_encodings_find_the_same_size(encoding):
    spec = boundsynth.parse(TWO_DELAYS.replace("Time = N", "Time = eq"))
    assert [size_of(least(spec, k, 1, encoding)) for k in (1, 2)] == [None, 1]
