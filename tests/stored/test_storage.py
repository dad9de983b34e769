import dataclasses
import itertools
import json
import random
import re
import subprocess
import sys
from pathlib import Path

import pytest
from export.machines import AWKWARD, domain_of, random_guard, random_rounds, random_transducer

from boundsynth import load_transducer
from boundsynth._base.errors import InputError
from boundsynth._logic.formula import IN, ZERO, Atom, Signal, evaluate
from boundsynth._model.transducer import Rule
from boundsynth._model.wellformed import check_wellformed, find_fault
from boundsynth._stored.transducer import dumps, from_json, loads

PATH = Path(__file__).parents[1] / "specs" / "paper_arbiter.transducer.json"
ARBITER = PATH.read_text()


def test_the_sample_is_written_back_letter_for_letter():
    assert dumps(load_transducer(PATH)) == ARBITER


@pytest.mark.parametrize(
    ("name", "labels", "constants", "names"),
    [
        ("eq", (), ("-3",), {}),
        ("Q", ("a", "b"), ("-1/2", "2"), {}),
        ("Z^2", (), (), {}),
        ("clen(2)", (), (), {}),
        ("N", (), ("4",), AWKWARD),
    ],
)
def test_a_saved_machine_behaves_the_same_when_loaded(tmp_path, name, labels, constants, names):
    rng = random.Random(name)
    for _ in range(4):
        machine = random_transducer(rng, domain_of(name, labels), constants, **names)
        machine.save(tmp_path / "m.json")
        loaded = load_transducer(tmp_path / "m.json")
        rounds = random_rounds(rng, machine)
        assert loaded.trace(*rounds) == machine.trace(*rounds)


def test_a_whole_result_gives_its_transducer():
    result = {"verdict": "realizable", "transducer": json.loads(ARBITER)}
    assert from_json(result, "result") == loads(ARBITER, "m.json")
    with pytest.raises(InputError, match="no transducer: its verdict is unrealizable"):
        from_json({"verdict": "unrealizable", "transducer": None}, "result")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_windows_or_a_web_page_is_the_same_machine(tmp_path, encoding):
    text = ARBITER.replace("\n", "\r\n").replace("  ", "\xa0\xa0")
    (tmp_path / "m.json").write_bytes(text.encode(encoding))
    assert load_transducer(tmp_path / "m.json") == load_transducer(PATH)


@pytest.mark.parametrize(
    ("old", "new", "place", "words"),
    [
        ('"q3"}\n  ]', '"q3"},\n  ]', None, "remove the comma"),
        ('"labels"', "// labels", (5, 3), "no comments"),
        ('"store": []', '"store": [], "store": []', (13, 54), '"store" is given twice'),
        ("boundsynth-transducer", "other", (1, 1), "not a stored transducer"),
        ('"version": 1', '"version": 4', (3, 14), "upgrade"),
        ('"version": 1', '"version": true', (3, 14), "must be a number from 1"),
        ('"N"', '"M"', (4, 13), "unknown domain"),
        ('"labels"', '"lables"', (5, 13), "did you mean 'labels'"),
        ('  "initial": "q0",\n', "", (1, 1), '"initial" is missing'),
        ('"initial": "q0"', '"initial": "Q0"', (10, 14), "did you mean 'q0'"),
        ('"inputs": []', '"inputs": ["r1"]', (8, 17), "in both"),
        ('["r1", "r2"]', '["r1", "in"]', (8, 23), "cannot be called"),
        ('"q2", "q3"]', '"q2", "q2"]', (9, 32), "listed twice"),
        ('"q3"]', '"q3", "q4"]', (9, 38), "no transition leaves the state q4"),
        ('"store": ["r2"]', '"stores": ["r2"]', (14, 50), 'transition 3: unknown key "stores"'),
        ('"store": ["r2"]', '"store": "r2"', (14, 49), 'write ["r2"]'),
        ('"store": ["r2"]', '"store": ["r3"]', (14, 50), "transition 3: unknown register 'r3'"),
        ('"output": "r2"', '"output": null', (16, 67), "outputs one of them"),
        ('"set": []', '"set": ["grant"]', (12, 81), "unknown output signal 'grant'"),
        ('"to": "q2"', '"to": 2', (14, 90), "must be a name"),
        ('"in > r2"', "true", (16, 29), 'always holds is "true"'),
        ('"in > r2"', '"in > r9"', (16, 35), "r9"),
        ('"in > r2"', '"in \\u003e r9"', (16, 40), "r9"),
        ('"in > r2"', '"out > r2"', (16, 30), "cannot read 'out'"),
        ('"in > r2"', '"in >= r2"', (17, 29), "transitions 5 and 6 overlap"),
        ('"in <= r2"', '"in < r2"', (17, 29), "in state q2, no guard holds when in = "),
    ],
)
def test_mistakes_are_placed_and_explained(old, new, place, words):
    with pytest.raises(InputError) as caught:
        loads(ARBITER.replace(old, new, 1), "m.json")
    assert words in str(caught.value)
    assert place in (None, (caught.value.line, caught.value.column))


@pytest.mark.parametrize("text", ["", "[]", "null", "[" * 100_000, "1" * 5000, "domain N"], ids=len)
def test_other_files_are_refused(text):
    with pytest.raises(InputError):
        loads(text, "m.json")


def test_any_value_in_any_place_is_read_or_refused():
    data = json.loads(ARBITER)
    for holder in (data, data["transitions"][0]):
        for key, kept in list(holder.items()):
            for holder[key] in (None, 3, "", "x", [], [[]], [None], {}, {"a": 1}):
                try:
                    loads(json.dumps(data), "m.json")
                except InputError as error:
                    assert error.line == 1
            holder[key] = kept


def with_guards(domain, *guards, inputs=()):
    rules = [{"from": "q", "guard": guard, "output": "r", "to": "q"} for guard in guards]
    shape = {"registers": ["r"], "states": ["q"], "initial": "q", "inputs": list(inputs)}
    return json.loads(ARBITER) | shape | {"domain": domain, "transitions": rules}


@pytest.mark.parametrize(
    ("fine", "faulty", "guards"),
    [
        ("N", "Z", ["in = 0", "in > 0"]),
        ("Z", "Q", ["in <= 3", "in >= 4"]),
        ("Z", "Z^2", ["in < r", "in >= r"]),
    ],
)
def test_whether_a_case_is_missing_depends_on_the_domain(fine, faulty, guards):
    from_json(with_guards(fine, *guards), "m")
    with pytest.raises(InputError, match="no guard holds when in = "):
        from_json(with_guards(faulty, *guards), "m")


def test_forty_signals_are_checked_without_listing_valuations():
    names = [f"s{n}" for n in range(40)]
    guards = [" & ".join([*(f"!{s}" for s in names[:n]), names[n]]) for n in range(40)]
    with pytest.raises(InputError, match=r"no guard holds when s0 is false.*s39 is false"):
        from_json(with_guards("eq", *guards, inputs=names), "m")


def test_faults_agree_with_trying_every_case_and_their_values_show_them():
    rng = random.Random(0)

    def leaf():
        atom = Atom(rng.choice("<="), tuple(rng.choices([IN, "r1", ZERO], k=2)))
        return Signal("a") if rng.random() < 0.2 else atom

    def holding(machine, given, held, signal):
        values = {IN: given, "r1": held, ZERO: 0}

        def truth(leaf):
            if isinstance(leaf, Signal):
                return signal
            return machine.domain.evaluate(leaf.predicate, [values[t] for t in leaf.terms])

        return sum(evaluate(rule.guard, truth) for rule in machine.transitions)

    verdicts = set()
    for _ in range(80):
        machine = random_transducer(rng, domain_of("N"), (), ("r1",), ("a",), states=("q",))
        check_wellformed(machine)
        extra = Rule.storing("q", random_guard(rng, leaf, 2), (), "r1", (), "q")
        rules = (*machine.transitions[rng.randrange(2) :], extra)
        machine = dataclasses.replace(machine, transitions=rules)
        cases = itertools.product(range(3), range(3), (False, True))
        fault = find_fault(machine)
        assert (fault is None) == all(holding(machine, *case) == 1 for case in cases)
        verdicts.add(fault is None)
        if fault:
            when = fault.cause.partition(" when ")[2]
            shown = {name: int(value) for name, value in re.findall(r"(\w+) = (\d+)", when)}
            count = holding(machine, shown.get(IN, 0), shown.get("r1", 0), "a is true" in when)
            assert count > 1 if "overlap" in fault.cause else count == 0
    assert verdicts == {True, False}


def test_loading_and_running_the_sample_imports_no_solver_and_no_writer():
    script = (
        "import sys; from boundsynth import load_transducer\n"
        "load_transducer(sys.argv[1]).run([1])\n"
        "assert not {'z3', 'numpy', 'boundsynth._export'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, PATH], check=True)
