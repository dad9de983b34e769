"""From what a controller does in each state, as diagrams over its inputs, to a transducer."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol

from ..._base.errors import InputError
from ..._logic.bdd import Bdd
from ..._logic.finite import among
from ..._logic.formula import FALSE, TRUE, Finite, Formula, Signal
from ..._logic.labels import Labels
from ..._model.sharing import room_for
from ..._model.spelling import without_bits
from ..._model.transducer import Rule, Transducer
from .pins import Pins

MAX_STATES = 100_000
MAX_TRANSITIONS = 500_000
MAX_NODES = 2_000_000
"""A transducer lists its states and transitions, and a circuit's may be exponentially many. Past
these limits the lists and diagrams would take gigabytes."""


class Move(NamedTuple):
    letters: int
    """A diagram: the inputs on which it is made."""
    outputs: Sequence[int]
    """A diagram for each output pin, which matters only within `letters`."""
    target: Hashable


class Diagrams(Bdd):
    def node(self, level: int, low: int, high: int) -> int:
        if len(self.nodes) > MAX_NODES:
            raise _too_large("nodes in its decision diagrams", MAX_NODES)
        return super().node(level, low, high)

    def classes(self, letters: int, functions: Iterable[int]) -> list[tuple[int, int]]:
        """The letters, divided by the values of some functions, which are the bits of a number."""
        found = [(letters, 0)]
        for place, f in enumerate(functions):
            halves = (
                ((self.without(part, f), code), (self.both(part, f), code | 1 << place))
                for part, code in found
            )
            found = [half for pair in halves for half in pair if half[0]]
            if len(found) > MAX_STATES:
                raise _too_large("states", MAX_STATES)
        return found


class Steps(Protocol):
    pins: Pins
    bdd: Diagrams
    initial: Hashable

    def moves(self, state: Hashable, letters: int) -> Iterator[Move]:
        """They divide `letters` among them."""

    def name(self, state: Hashable, number: int) -> str:
        """`number` counts the states as they are reached."""


def unfolded(steps: Steps) -> Transducer:
    with room_for(len(steps.pins.inputs) + len(steps.pins.outputs)):
        return _Unfolding(steps).transducer()


def _too_large(what: str, limit: int) -> InputError:
    cause = f"the controller has more {what} than the limit of {limit:,}"
    return InputError(cause, "check it with a model checker for circuits")


class _Unfolding:
    def __init__(self, steps: Steps) -> None:
        self._steps, self._bdd, self._shell = steps, steps.bdd, steps.pins.shell
        self._finite = [v for v in self._shell.interface.outputs if isinstance(v, Finite)]
        self._coded = [bit for v in self._finite for bit in v.bits]
        self._formulas: dict[int, Formula] = {0: FALSE, 1: TRUE}
        self._labels = Labels(self._bdd, self._bdd.leaves)
        strays = [
            (bit, self._bdd.of(among(v, [len(v.values) - 1])), bit in v.encode(len(v.values) - 1))
            for v in self._shell.interface.inputs
            if isinstance(v, Finite)
            for bit in v.bits
        ]
        # The environment never gives a code past the end of a type.
        self._letters = self._bdd.all_of(
            self._bdd.ite(last, self._bdd.literal(Signal(bit), true), 1)
            for bit, last, true in strays
        )

    def transducer(self) -> Transducer:
        steps = self._steps
        names, order = {steps.initial: steps.name(steps.initial, 0)}, [steps.initial]
        rules: list[Rule] = []
        for state in order:
            for move in steps.moves(state, self._letters):
                if move.target not in names:
                    names[move.target] = steps.name(move.target, len(order))
                    order.append(move.target)
                rules += self._rules(names[state], move, names[move.target])
            if len(order) > MAX_STATES:
                raise _too_large("states", MAX_STATES)
            if len(rules) > MAX_TRANSITIONS:
                raise _too_large("transitions", MAX_TRANSITIONS)
        states = tuple(names.values())
        return replace(self._shell, states=states, initial=states[0], transitions=tuple(rules))

    def _rules(self, source: str, move: Move, target: str) -> Iterator[Rule]:
        bdd = self._bdd
        outputs = dict(zip(self._steps.pins.outputs, move.outputs, strict=True))
        for letters, code in bdd.classes(move.letters, [outputs.pop(b, 0) for b in self._coded]):
            true = [bit for place, bit in enumerate(self._coded) if code >> place & 1]
            for v in self._finite:
                if set(v.encode(v.decode(true))) != set(v.bits).intersection(true):
                    raise InputError(f"in state {source}, the output {v.name} is outside its type")
            wires = []
            for name, f in outputs.items():
                if bdd.implies(letters, f):
                    true.append(name)
                elif bdd.both(letters, f):
                    wires.append((name, self._formula(self._simplified(f, letters))))
            yield Rule(source, self._formula(letters), (), (), tuple(true), target, tuple(wires))

    def _simplified(self, f: int, care: int) -> int:
        """`f` without the tests that `care` settles (Coudert and Madre, 1990)."""
        bdd = self._bdd
        known: dict[tuple[int, int], int] = {}

        def walk(f: int, care: int) -> int:
            if care == 1 or f < 2:
                return f
            if (f, care) not in known:
                level = min(bdd.nodes[f][0], bdd.nodes[care][0])
                (f0, f1), (care0, care1) = bdd.branches(f, level), bdd.branches(care, level)
                if not care0 or not care1 or f0 == f1:
                    known[f, care] = walk(f0 if care0 else f1, bdd.either(care0, care1))
                else:
                    known[f, care] = bdd.node(level, walk(f0, care0), walk(f1, care1))
            return known[f, care]

        return walk(f, care)

    def _formula(self, f: int) -> Formula:
        """Tests of words and ranges give a stray code the meaning of the last value."""
        if f not in self._formulas:
            formula = self._labels.quick(f)
            self._formulas[f] = without_bits([formula], self._shell.interface.finite)[0]
        return self._formulas[f]
