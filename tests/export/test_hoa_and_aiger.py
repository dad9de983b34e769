"""The Boolean formats, judged by Spot."""

import random
import re

import pytest
from export.machines import (
    AWKWARD,
    NO_PORTS,
    SIGNALS,
    parity_machine,
    random_guard,
    random_transducer,
    random_typed,
)
from model.test_choices import with_choices
from read.hoa.languages import letters, nondeterministic, spot, violations

from boundsynth import Transducer, load_transducer
from boundsynth._export import render
from boundsynth._export.finite import LabelledAutomaton
from boundsynth._logic.formula import TRUE, Iff, Signal, conjoin, negate
from boundsynth._model.choices import without_choices
from boundsynth._model.interface import Interface
from boundsynth._model.transducer import Rule
from boundsynth._read.hoa.reader import read_hoa
from boundsynth.domains import built_in


def behaviours(machine):
    """The words of a machine, found by asking the simulator about every state and input."""
    names = machine.inputs + machine.outputs
    edges = []
    for state in machine.states:
        for true, _ in letters(machine.inputs):
            simulation = machine.start()
            simulation.state = state
            step = simulation.step(signals=true)
            seen = {*step.inputs, *step.outputs}
            guard = conjoin(Signal(s) if s in seen else negate(Signal(s)) for s in names)
            edges.append((state, guard, step.target, None))
    return nondeterministic(names, machine.states, [machine.initial], edges, 0, "t")


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    monkeypatch.setattr("boundsynth._export.aiger.numbering._SEARCH_STEPS", 10_000)
    monkeypatch.setattr("boundsynth._export.aiger.numbering._POLISHED", 1)
    monkeypatch.setattr("boundsynth._export.aiger.numbering._POLISH_STEPS", 30_000)


def machines(count, **options):
    rng = random.Random(5)
    for number in range(count):
        states = tuple(f"q{n}" for n in range(1 + number % 6))
        yield random_transducer(rng, None, inputs=("a", "b", "c"), states=states, **options)


def test_hoa_has_the_words_of_the_machine():
    for machine in machines(24):
        written = spot.automaton(render(machine, ".hoa"))
        assert spot.are_equivalent(written, behaviours(machine))
        assert list(spot.get_synthesis_output_aps(written)) == ["x", "y"]
        assert spot.is_mealy(written)


def circuit(tmp_path, machine):
    machine.save(tmp_path / "m.aag")
    automaton = spot.aiger_circuit(str(tmp_path / "m.aag")).as_automaton()
    return spot.automaton(automaton.to_str())


def test_the_comment_of_aiger_says_which_state_the_latches_hold():
    rng = random.Random(0)
    for machine in machines(12):
        text = render(machine, ".aag")
        codes = {name: code for code, name in re.findall(r'([01]+) is "(\w+)"', text)}
        _, _, inputs, count, outputs, gates = (header := text.split("\n"))[0].split()
        inputs, count, outputs, gates = map(int, (inputs, count, outputs, gates))
        rows = [
            [*map(int, line.split())] for line in header[1 : 1 + inputs + count + outputs + gates]
        ]
        latches, held, simulation = rows[inputs : inputs + count], "0" * count, machine.start()
        for _ in range(20):
            assert codes.get(simulation.state, "") == held
            true = [name for name in machine.inputs if rng.random() < 0.5]
            values = [0, *(name in true for name in machine.inputs), *map(int, held)]
            for _, a, b in rows[len(rows) - gates :]:
                values.append((values[a // 2] ^ a % 2) & (values[b // 2] ^ b % 2))
            held = "".join(str(values[new // 2] ^ new % 2) for _, new in latches)
            simulation.step(signals=true)


def test_aiger_has_the_words_of_the_machine(tmp_path):
    for machine in machines(24):
        assert spot.are_equivalent(circuit(tmp_path, machine), behaviours(machine))


def test_wires_have_the_words_of_the_machine(tmp_path, monkeypatch):
    rng = random.Random(0)
    for most in (256, 1) * 4:
        monkeypatch.setattr("boundsynth._model.choices._MOST_CASES", most)
        machine = random_typed(rng, None, SIGNALS)
        assert spot.are_equivalent(circuit(tmp_path, machine), behaviours(machine))
        assert spot.are_equivalent(spot.automaton(render(machine, ".hoa")), behaviours(machine))


def test_words_and_ranges_are_named_bits():
    interface = Interface((*NO_PORTS.inputs, Signal("op_0")), NO_PORTS.outputs)
    machine = random_typed(random.Random(0), None, interface)
    names = {ap.ap_name() for ap in spot.automaton(render(machine, ".hoa")).ap()}
    assert {"op_0", "op_0_", "op_1", "level_2", "reply_2", "x"} < names
    symbols = render(machine, ".aag")
    assert all(f" {name}\n" in symbols for name in names)
    assert "\0" not in symbols


def gate_count(machine):
    return int(render(machine, ".aag").split()[5])


def test_shared_parts_do_not_multiply_in_a_circuit():
    machine = parity_machine(200)
    assert gate_count(machine) < 3 * 200 + 10
    assert len(render(machine, ".hoa")) < 20_000


def test_a_shift_register_needs_no_gate():
    states = ("00", "01", "10", "11")
    rules = tuple(
        Rule(state, guard, (), (), ("x",) * int(state[0]), state[1] + bit)
        for state in states
        for bit, guard in (("1", Signal("a")), ("0", negate(Signal("a"))))
    )
    interface = Interface.of_signals("a", "x")
    assert gate_count(Transducer(built_in("eq"), interface, (), states, "00", rules)) == 0


def test_no_path_leads_from_an_input_to_a_moore_output():
    for machine in machines(24, moore=True):
        head, *lines = render(machine, ".aag").splitlines()
        inputs, latches, outputs, gates = map(int, head.split()[2:])
        reached = set(range(1, inputs + 1))
        for line in lines[inputs + latches + outputs :][:gates]:
            gate, *operands = (int(word) // 2 for word in line.split())
            if reached.intersection(operands):
                reached.add(gate)
        assert reached.isdisjoint(int(line) // 2 for line in lines[inputs + latches :][:outputs])


def test_binary_aiger_unpacks_to_the_ascii_form():
    states = tuple(f"q{n}" for n in range(40))
    machine = random_transducer(random.Random(0), None, inputs=tuple("abcde"), states=states)
    head, rest = render(machine, ".aig").split(b"\n", 1)
    inputs, latches, outputs, gates = map(int, head.split()[2:])
    *plain, packed = rest.split(b"\n", latches + outputs)
    stream = iter(packed)

    def delta():
        byte = next(stream)
        return byte if byte < 128 else byte - 128 + 128 * delta()

    lines = ["aag" + head.decode()[3:], *(str(2 * n + 2) for n in range(inputs))]
    lines += [f"{2 * (inputs + n + 1)} {line.decode()}" for n, line in enumerate(plain[:latches])]
    lines += [line.decode() for line in plain[latches:]]
    for n in range(gates):
        gate = 2 * (inputs + latches + n + 1)
        left = gate - delta()
        lines.append(f"{gate} {left} {left - delta()}")
    assert gates > 128
    assert "\n".join([*lines, bytes(stream).decode()]) == render(machine, ".aag")


def test_awkward_names_survive():
    machine = random_transducer(random.Random(0), None, **AWKWARD)
    text = render(machine, ".hoa")
    spec = read_hoa(text, "m.hoa", False)
    assert (spec.inputs, spec.outputs) == (machine.inputs, machine.outputs)
    assert {ap.ap_name() for ap in spot.automaton(text).ap()} == {*spec.inputs, *spec.outputs}
    assert 'i4 say "hi"\n' in render(machine, ".aag")


@pytest.mark.parametrize("seed", range(3))
def test_a_universal_automaton_keeps_its_language_for_spot_and_for_us(seed):
    rng = random.Random(seed)
    for _ in range(40):
        size = rng.randint(1, 3)
        edges = []
        for _ in range(rng.randint(0, 7)):
            guard = random_guard(rng, lambda: Signal(rng.choice("abx")), 2)
            edges.append((rng.randrange(size), guard, rng.randrange(size), rng.random() < 0.4, ""))
        initial = tuple(rng.sample(range(size), rng.randint(0, size)))
        names = ("fail", "accept", "q")[:size]
        text = render(
            LabelledAutomaton("r", ("a", "b"), ("x",), names, initial, tuple(edges)), ".hoa"
        )
        marked = [(s, guard, t, 0 if rejecting else None) for s, guard, t, rejecting, _ in edges]
        rejected = nondeterministic("abx", range(size), initial, marked, 1, "Inf(0)")
        written = spot.automaton(text)
        assert spot.is_complete(written)
        assert spot.are_equivalent(spot.dualize(written), rejected), text
        assert spot.are_equivalent(violations(read_hoa(text, "r.hoa", False)), rejected), text


def test_thirty_independent_guards_do_not_multiply():
    inputs, outputs = (tuple(f"{kind}{n}" for n in range(30)) for kind in "rg")
    edges = [(30, TRUE, 30, False, "")]
    for n in range(30):
        edges.append((30, Signal(f"r{n}"), n, False, ""))
        edges.append((n, negate(Signal(f"g{n}")), n, True, ""))
    names = tuple(map(str, range(31)))
    text = render(LabelledAutomaton("many", inputs, outputs, names, (30,), tuple(edges)), ".hoa")
    assert len(text) < 30_000
    assert len(read_hoa(text, "many.hoa", False).inputs) == 30


def test_a_guard_with_no_short_sum_of_products_stays_short():
    names = tuple(f"p{n}" for n in range(14))
    parity = Signal(names[0])
    for name in names[1:]:
        parity = Iff((parity, Signal(name)))
    text = render(
        LabelledAutomaton("odd", names, (), ("q",), (0,), ((0, parity, 0, True, ""),)), ".hoa"
    )
    assert len(text) < 2000
    assert spot.is_complete(spot.automaton(text))


def test_a_circuit_has_the_choices_of_words_and_ranges(tmp_path):
    machine = with_choices(random.Random(1), data=False)
    plain = without_choices(machine)
    circuits = []
    for each in (machine, plain):
        (tmp_path / "m.aag").write_text(render(each, ".aag"))
        circuits.append(load_transducer(tmp_path / "m.aag"))
    rng = random.Random(2)
    signals = [[s for s in circuits[0].inputs if rng.random() < 0.5] for _ in range(200)]
    first, second = ([step.outputs for step in c.trace(None, signals)] for c in circuits)
    assert first == second
