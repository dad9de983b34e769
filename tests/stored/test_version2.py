import json
import random
from pathlib import Path

import pytest
from export.machines import (
    AWKWARD_TYPED,
    NO_PORTS,
    SIGNALS,
    TYPED,
    answers,
    domain_of,
    parity_machine,
    random_inputs,
    random_typed,
)

from boundsynth import InputError, load_transducer
from boundsynth._api.objects import public_transducer
from boundsynth._stored.transducer import dumps, from_json, loads

SAMPLE = Path(__file__).with_name("version2.json")


def assert_survives(machine):
    text = dumps(machine)
    again = public_transducer(loads(text, "m.json"))
    rounds = random_inputs(random.Random(0), machine)
    assert answers(again, rounds) == answers(machine, rounds)
    assert (again.interface, again.states) == (machine.interface, machine.states)
    assert "\\u0000" not in text
    return json.loads(text)["version"], again


def test_the_sample_of_version_2_opens_whole():
    machine = load_transducer(SAMPLE)
    rounds = [
        {"op": "bid", "price": 5, "lot": 1, "ask": True},
        {"op": "bid", "price": 7, "lot": 3},
        {"op": "close", "price": 0, "lot": 1},
    ]
    assert [tuple(answer.values()) for answer in machine.run(rounds)] == [
        ("leads", 0, False, True),
        ("none", 5, False, False),
        ("sold", 5, True, False),
    ]
    assert str(machine.trace(rounds)[-1].registers["best"]) == "1/2"


@pytest.mark.parametrize("interface", [TYPED, AWKWARD_TYPED, NO_PORTS, SIGNALS])
@pytest.mark.parametrize(("model", "k"), [("assign", 2), ("assign", 0), ("store", 2), ("store", 0)])
def test_every_machine_survives_storing(interface, model, k):
    rng = random.Random(k)
    for domain in (
        domain_of("Q").with_constants(["1/2", "-3", "1" * 17]),
        domain_of("N", ("p", "q")),
    ):
        machine = random_typed(rng, domain, interface, model, ("idle", "7")[:k])
        version, again = assert_survives(machine)
        assert version == (1 if interface is SIGNALS and model == "store" else 2)
        assert again.model == model


def test_few_wires_fit_version_1_and_many_need_version_2(monkeypatch):
    assert assert_survives(parity_machine(4))[0] == 1
    monkeypatch.setattr("boundsynth._model.choices._MOST_CASES", 1)
    assert assert_survives(parity_machine(4))[0] == 2


def test_shared_parts_are_stored_and_printed_once():
    version, again = assert_survives(parity_machine(120))
    assert version == 2
    assert len(dumps(again)) < 30_000
    assert len(str(again)) < 20_000


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ('"assign"', '"asign"', 4, '"store", "assign" or'),
        ('"assign"', '"store"', 14, "in the model store"),
        ('"version": 2', '"version": 1', 4, 'unknown key "model"'),
        ('"type": "data"}, {"name": "lot"', '"type": "int"}, {"name": "lot"', 6, '"data", "word"'),
        ('"high": 3', '"high": 0', 6, "is empty"),
        ('"high": 3', '"high": 3000000000000000000000', 6, "limit"),
        ('"close"]', '"bid"]', 6, "listed twice"),
        ('"ask"]', '"a\\u0000b"]', 6, "NUL"),
        ('"close"]', '"\\ud800"]', 6, "surrogate"),
        ('"name": "better"', '"name": "best"', 12, "already in use"),
        ("op = bid &", "op = bdi &", 12, "did you mean 'bid'"),
        ("op = bid &", "reply = sold &", 12, "cannot read 'reply'"),
        ("price > best", "price > paid", 12, "cannot read 'paid'"),
        ('"best": "price"', '"best": "prize"', 14, "did you mean 'price'"),
        ('"best": "price"', '"bset": "price"', 14, "did you mean 'best'"),
        ('"reply": "leads", ', "", 14, "no value for 'reply'"),
        ('"reply": "leads"', '"reply": "lead"', 14, "did you mean 'leads'"),
        ('"heard": "ask"', '"heard": "price > 0"', 14, "cannot compare data"),
        ('"1/2"', '"half"', 15, "not a value"),
        ("!better & op = bid", "!better & op = bid & lot < 3", 16, "op = bid, lot = 3"),
    ],
)
def test_a_mistake_gets_its_line_and_cause(old, new, line, words):
    assert old in SAMPLE.read_text()
    with pytest.raises(InputError, match=words) as caught:
        loads(SAMPLE.read_text().replace(old, new, 1), "m.json")
    assert caught.value.line == line


def test_any_change_of_a_part_loads_or_is_refused():
    rng, refused = random.Random(0), 0
    for _ in range(400):
        part = data = json.loads(SAMPLE.read_text())
        while True:
            key = rng.choice(list(part) if isinstance(part, dict) else range(len(part)))
            if not isinstance(part[key], dict | list) or not part[key] or rng.random() < 0.2:
                break
            part = part[key]
        part[key] = rng.choice([None, True, -1, 0.5, "", "best", "op", [], [[]], {}, {"name": []}])
        try:
            machine = public_transducer(from_json(data, "m.json"))
        except InputError:
            refused += 1
        else:
            assert_survives(machine)
    assert 300 < refused < 400
