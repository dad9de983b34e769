"""The trip of a machine through its printed form, for every test that makes machines."""

import random
from dataclasses import replace

from boundsynth._api.objects import public_transducer
from boundsynth._logic.formula import Finite, Signal
from boundsynth._model.datatypes import same_values
from boundsynth._model.interface import Port
from boundsynth._read.controllers import parse_transducer
from boundsynth._stored import transducer as stored


def rounds_for(rng, machine):
    def value(v):
        if isinstance(v, Port):
            return machine.typing.domain_of(v.name).sample(rng)
        return rng.choice(v.values) if isinstance(v, Finite) else rng.random() < 0.5

    for _ in range(60):
        given = {v: value(v) for v in machine._read}
        if machine.interface.is_typed:
            yield {v.name: x for v, x in given.items()}, ()
        else:
            yield given.get(Port("in")), [s for s in machine.inputs if given[Signal(s)]]


def read_back(machine):
    """It has the same declarations, and from every state takes the same steps."""
    back, warnings = parse_transducer(str(machine).encode(), "machine.txt")
    back, rng = public_transducer(back), random.Random(0)
    for field in ("interface", "registers", "states", "initial", "model"):
        assert getattr(back, field) == getattr(machine, field), field
    for name in (*machine.input_ports, *machine.output_ports, *machine.registers):
        if machine._has_data and back._has_data:
            own, other = machine.typing.of(name), back.typing.of(name)
            assert (own.name, own.bits) == (other.name, other.bits)
            assert same_values(own.domain, other.domain)
    for state in machine.states[:8]:
        runs = [replace(each, initial=state).start() for each in (machine, back)]
        for value, signals in rounds_for(rng, machine):
            step = runs[0].step(value, signals)
            assert runs[1].step(value, signals) == step
    return back, warnings


def assert_comes_back(machine):
    """For a machine that an engine has made, which has no rule to warn of."""
    back, warnings = read_back(machine)
    assert (str(back), warnings) == (str(machine), [])
    assert len(back.transitions) == len(machine.transitions)
    stored.loads(stored.dumps(back), "with complete guards")
