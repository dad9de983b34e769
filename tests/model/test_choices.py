"""A machine with choices does what the machine with a transition for each case does."""

import random
from dataclasses import replace

import pytest
from export.machines import NO_PORTS, TYPED, domain_of, random_guard, random_inputs, random_typed

import boundsynth
from boundsynth._api.objects import public_transducer
from boundsynth._logic.formula import Atom, Signal
from boundsynth._machines.registers import as_assigning, compacted
from boundsynth._model.choices import bits_as_wires, without_choices
from boundsynth._model.transducer import Choice
from boundsynth._stored import transducer as stored


def with_choices(rng, model="assign", data=True):
    machine = random_typed(
        rng, domain_of("Z") if data else None, TYPED if data else NO_PORTS, model
    )
    ports, held = machine.input_ports, machine.registers

    def leaf():
        if data and rng.random() < 0.6:
            return Atom(rng.choice("<="), tuple(rng.sample([*ports, *held], 2)))
        return Signal(rng.choice("ab"))

    def sources(name):
        if name in machine._finite_outputs:
            return range(len(machine._finite_outputs[name].values))
        if model == "store":
            return [*ports, name] if name in held else held
        return [*ports, *held]

    def chosen(rule):
        names = [*machine._finite_outputs, *held, *(machine.output_ports if data else ())]
        choices = tuple(
            Choice(
                name, tuple((random_guard(rng, leaf, 1), rng.choice(sources(name))) for _ in "12")
            )
            for name in rng.sample(names, 2)
        )
        wires = tuple((name, random_guard(rng, leaf, 1)) for name, _ in rule.wires)
        return replace(rule, wires=wires, choices=choices)

    return replace(machine, transitions=tuple(map(chosen, machine.transitions)))


@pytest.mark.parametrize("model", ["store", "assign"])
def test_every_other_form_runs_alike(model):
    rng = random.Random(model)
    for _ in range(12):
        machine = with_choices(rng, model)
        rounds = random_inputs(rng, machine, 40)
        forms = [without_choices(machine), stored.loads(stored.dumps(machine), "m.json")]
        forms += [bits_as_wires(machine), compacted(machine)]
        forms += [as_assigning(machine)] * (model == "store")
        assert not forms[0]._chooses
        for form in forms:
            assert public_transducer(form).run(rounds) == machine.run(rounds)


SELECTOR = {
    "format": "boundsynth-transducer", "version": 3, "model": "assign", "domain": "Z",
    "inputs": ["ok", {"name": "sensor", "type": "data"}],
    "outputs": [{"name": "shown", "type": "data"}, "high"],
    "registers": ["r"], "states": ["q"], "initial": "q",
    "transitions": [{
        "from": "q", "guard": "true", "to": "q", "set_if": {"high": "sensor > r"},
        "output": {"shown": [{"if": "ok", "then": "sensor"}, {"else": "r"}]},
        "do": {"r": [{"if": "ok", "then": "sensor"}, {"else": "r"}]},
    }],
}  # fmt: skip


def test_choices_are_printed_a_line_each_and_checked():
    machine = public_transducer(stored.from_json(SELECTOR, "m"))
    assert [line.strip() for line in str(machine).split("\n")[-3:]] == [
        "output shown = if ok then sensor else r",
        "set high if sensor > r",
        "do r := if ok then sensor else r",
    ]
    head = "domain Z\ninputs ok, sensor: data\noutputs shown: data, high\nguarantee "
    assert boundsynth.verify(boundsynth.parse(head + "G (!ok -> shown = prev(shown))"), machine)
    wrong = boundsynth.verify(boundsynth.parse(head + "G (high -> ok)"), machine)
    last = wrong.counterexample.rounds[-1].values
    assert last["high"] and not last["ok"] and last["sensor"] > last["shown"]


def test_version_2_has_no_choices():
    with pytest.raises(boundsynth.InputError, match="must be a name"):
        stored.from_json(SELECTOR | {"version": 2}, "m")
