"""Counterexamples as a tree of concrete words, and what the specification does on them."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from ..._base.graph import Numbering
from ..._check.concrete import word_for
from ..._check.runs import Run
from ..._logic.bdd import Bdd
from ..._logic.cubes import cubes
from ..._logic.formula import ZERO, Atom, Constant, Leaf, Signal, Term, atoms_of, terms_of
from ..._model.specification import FAIL, Specification, Transition
from ..._model.transducer import Transducer
from ...domains import Domain
from ...domains._protocol import Value
from . import tuning


@dataclass(eq=False)
class Node:
    """The end of a word. Values are known by their numbers in `Samples`."""

    seen: tuple[int, ...]
    """The constants, and the word's values."""
    given: dict[Term, int] = field(default_factory=dict)
    """The constants, and the input ports in its last round."""
    true: frozenset[str] = frozenset()
    """The input bits that are true in its last round."""
    children: dict[tuple[tuple[int, ...], frozenset[str]], Node] = field(default_factory=dict)


class Configuration(NamedTuple):
    """Of the specification."""

    place: str
    registers: tuple[int, ...]


class Step(NamedTuple):
    """The specification goes on in this way, if the outputs are these."""

    ports: tuple[tuple[str, int], ...]
    bits: tuple[tuple[str, bool], ...]
    after: Configuration
    priority: int


@dataclass(frozen=True)
class Sample:
    """A word on which no run may reach `fail`, nor go round the loop in every turn."""

    starts: tuple[Configuration, ...]
    prefix: tuple[Node, ...]
    turns: tuple[tuple[Node, ...], ...]
    place: str
    """Where the loop starts and ends."""
    priority: int
    """The largest in the loop."""


class Samples:
    def __init__(self, spec: Specification, inputs: list[str]) -> None:
        self.spec, self._inputs = spec, inputs
        self._typing = typing = spec.typing
        self._numbering: Numbering[object] = Numbering()
        self._numbers: dict[tuple[Domain, str], int] = {}
        self._values: dict[Domain, dict[int, Value]] = {}
        self.constants: dict[Term, int] = {}
        """A constant has one number in all the domains that have it."""
        for domain in map(typing.domain_at, range(len(typing.types))):
            for name in domain.constants:
                number = self.constants.setdefault(Constant(name), self._numbering(name))
                self._numbers.setdefault((domain, domain.show(domain.value_of(name))), number)
                self._values.setdefault(domain, {})[number] = domain.value_of(name)
        self.root = Node(tuple(dict.fromkeys(self.constants.values())))
        self._bdd = Bdd()
        self._read = cache(self._read_by)
        self.steps = cache(self._steps)

    def _number(self, name: str, value: Value) -> int:
        """The number of a value of a port or register."""
        domain = self._typing.domain_of(name)
        key = domain, domain.show(value)
        if key not in self._numbers:
            self._numbers[key] = self._numbering(key)
            self._values[domain][self._numbers[key]] = value
        return self._numbers[key]

    def values_at(self, sort: int) -> Mapping[int, Value]:
        """The numbered values that the domain of a data type has."""
        return self._values[self._typing.domain_at(sort)]

    def _fitting(self, name: str, numbers: Sequence[int]) -> list[int]:
        return [*filter(self.values_at(self._typing.index(name)).__contains__, numbers)]

    def sample(self, machine: Transducer, run: Run, turns: int) -> Sample | None:
        """The word of a rejecting run, with its loop taken that many times if values allow."""
        spec, word = self.spec, word_for(self.spec, machine, run)
        if word is None:
            return None
        start, period = len(run.prefix), len(run.loop)
        values = word.rounds + word.rounds[start:] * (turns - 1) if word.periodic else word.rounds
        nodes = [self.root]
        for move, given in zip(run.prefix + run.loop * turns, values, strict=False):
            numbers = tuple(self._number(port, given[port]) for port in self._inputs)
            nodes.append(self._child(nodes[-1], numbers, frozenset(move.signals)))
        chosen = self._typing.zeros(spec.registers) | word.forall
        registers = tuple(self._number(r, chosen[r]) for r in spec.registers)
        cuts = range(start + 1, len(nodes), period or 1)
        # Other choices for the `forall` names cost little, and often spare a counterexample.
        pairs = zip(spec.registers, registers, strict=True)
        options = [self._fitting(r, nodes[-1].seen) if r in spec.forall else [n] for r, n in pairs]
        others = itertools.islice(itertools.product(*options), tuning.FORALL_CHOICES)
        contents = [registers, *others]
        starts = (self._configuration(place, each) for each in contents for place in spec.initial)
        return Sample(
            tuple(dict.fromkeys(starts)),
            tuple(nodes[1 : start + 1]),
            tuple(tuple(nodes[cut : cut + period]) for cut in cuts),
            run.loop[0].transition.source if run.loop else FAIL,
            max((move.transition.priority for move in run.loop), default=0),
        )

    def _child(self, parent: Node, numbers: tuple[int, ...], true: frozenset[str]) -> Node:
        if (numbers, true) not in parent.children:
            given = self.constants | dict(zip(self._inputs, numbers, strict=True))
            seen = tuple(dict.fromkeys(parent.seen + numbers))
            parent.children[numbers, true] = Node(seen, given, true)
        return parent.children[numbers, true]

    def _configuration(self, place: str, registers: tuple[int, ...]) -> Configuration:
        live, zero = self.spec.live[place], self.constants[ZERO]
        pairs = zip(self.spec.registers, registers, strict=True)
        return Configuration(place, tuple(value if r in live else zero for r, value in pairs))

    def _read_by(self, place: str) -> list[tuple[Transition, int, list[Atom], list[str]]]:
        """Each transition, with its guard's diagram, its atoms, and the output ports it reads."""
        spec, found = self.spec, []
        for t in spec.leaving[place]:
            kept = (term for register, term in t.assignments if register in spec.live[t.target])
            read = {*terms_of([t.guard]), *kept}
            ports = [port for port in spec.output_ports if port in read]
            found.append((t, self._bdd.of(t.guard), atoms_of([t.guard]), ports))
        return found

    def _steps(self, node: Node, before: Configuration) -> list[Step]:
        """All that the specification can do in the last round of a word."""
        spec, bdd = self.spec, self._bdd
        held = node.given | dict(zip(spec.registers, before.registers, strict=True))
        inputs: dict[Leaf, bool] = {Signal(name): name in node.true for name in spec.input_bits}
        steps = []
        for t, guard, atoms, ports in self._read(before.place):
            if not (on_inputs := bdd.assign(guard, inputs)):
                continue
            assigned = dict(t.assignments)
            for shown in itertools.product(*(self._fitting(port, node.seen) for port in ports)):
                values = held | dict(zip(ports, shown, strict=True))
                if left := bdd.assign(on_inputs, dict(self._truths(atoms, values))):
                    registers = tuple(values.get(assigned.get(r, r), 0) for r in spec.registers)
                    after = self._configuration(t.target, registers)
                    outputs = tuple(zip(ports, shown, strict=True))
                    steps += [Step(outputs, bits, after, t.priority) for bits in self._cubes(left)]
        return steps

    def _truths(self, atoms: list[Atom], values: dict[Term, int]) -> Iterator[tuple[Leaf, bool]]:
        for atom in atoms:
            own = self._values[domain := self._typing.judge_of(atom)]
            yield atom, domain.evaluate(atom.predicate, [own[values[term]] for term in atom.terms])

    def _cubes(self, diagram: int) -> Iterator[tuple[tuple[str, bool], ...]]:
        for cube in cubes(self._bdd, diagram, tuning.MOST_CUBES):
            leaves = ((self._bdd.leaves[level], value) for level, value in cube)
            yield tuple((leaf.name, value) for leaf, value in leaves if isinstance(leaf, Signal))
