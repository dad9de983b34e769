"""What a circuit does in a state. With its latches fixed, a gate is a diagram over the inputs."""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from ..._base.errors import InputError
from ..._logic.formula import Signal
from ..._model.interface import Interface
from ..._model.spelling import bit_names
from .aiger import Circuit
from .pins import pins_of
from .unfolding import Diagrams, Move


class CircuitSteps:
    """A state is a number whose bit i is the value of latch i."""

    def __init__(self, circuit: Circuit, interface: Interface | None) -> None:
        self._circuit = circuit
        read = self._read()
        self.pins = pins_of(
            [circuit.input_names.get(n) for n in range(len(circuit.inputs))],
            [circuit.output_names.get(n) for n in range(len(circuit.outputs))],
            interface,
            {circuit.input_names.get(n) for n, x in enumerate(circuit.inputs) if x not in read},
        )
        shell = self.pins.shell
        for bit in (bit for bit in shell.output_bits if bit not in self.pins.outputs):
            name = bit_names(shell.input_bits + shell.output_bits)[bit]
            raise InputError(f"the circuit has no output '{name}'", "the specification has one")
        self.initial: Hashable = sum(reset << n for n, (_, _, reset) in enumerate(circuit.latches))
        signals = dict(zip(circuit.inputs, map(Signal, self.pins.inputs), strict=True))
        self.bdd = Diagrams(signals[literal] for literal in read if literal in signals)
        self._inputs = {x: self.bdd.literal(signal) for x, signal in signals.items() if x in read}
        depth = dict.fromkeys(circuit.inputs, len(circuit.gates))
        self._gates: dict[int, list[int]] = {}
        """The operands, with first the one that is likelier to be settled by the latches alone."""
        for gate, *operands in circuit.gates:
            self._gates[gate] = sorted(operands, key=lambda x: depth.get(x & ~1, 0))
            depth[gate] = 1 + depth.get(self._gates[gate][1] & ~1, 0)

    def _read(self) -> dict[int, None]:
        """What the outputs and latches depend on, depth first: a good order for the inputs."""
        circuit = self._circuit
        operands = {gate: (right, left) for gate, left, right in circuit.gates}
        pending = [*circuit.outputs, *(following for _, following, _ in circuit.latches)][::-1]
        read: dict[int, None] = {}
        while pending:
            if (literal := pending.pop() & ~1) not in read:
                read[literal] = None
                # An input goes before a gate, so that a chain of gates grows at the top.
                pending += sorted(operands.get(literal, ()), key=lambda x: x & ~1 not in operands)
        return read

    def moves(self, state: Hashable, letters: int) -> Iterator[Move]:
        assert isinstance(state, int)
        circuit, bdd = self._circuit, self.bdd
        values = {0: 0} | self._inputs
        values |= {latch: state >> n & 1 for n, (latch, _, _) in enumerate(circuit.latches)}

        def known(literal: int) -> int:
            return bdd.negate(values[literal ^ 1]) if literal & 1 else values[literal]

        def value(literal: int) -> int:
            """Gates behind a false operand are left out: most serve other states."""
            pending = [literal & ~1]
            while pending:
                if (gate := pending[-1]) in values:
                    pending.pop()
                    continue
                first, second = self._gates[gate]
                if first & ~1 not in values:
                    pending.append(first & ~1)
                elif not known(first):
                    values[gate] = 0
                elif second & ~1 not in values:
                    pending.append(second & ~1)
                else:
                    values[gate] = bdd.both(known(first), known(second))
            return known(literal)

        outputs = list(map(value, circuit.outputs))
        for part, target in bdd.classes(letters, (value(f) for _, f, _ in circuit.latches)):
            yield Move(part, outputs, target)

    def name(self, state: Hashable, number: int) -> str:
        return f"q{number}"
