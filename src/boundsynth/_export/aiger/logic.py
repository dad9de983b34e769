"""A transducer's outputs and next state as circuits, for a given numbering of its states.

The variables are the input bits and then the latches. No way of building them gives an output
that depends on the state alone a path from an input, so a Moore machine gives a Moore circuit.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import TypeAlias

from ..._base.budget import Budget, OutOfBudget
from ..._logic.bdd import Bdd
from ..._logic.cubes import cubes
from ..._logic.formula import And, Atom, Finite, Formula, Not, Or, Signal
from ..._model.sharing import diagrams_of, operands_of, parts_of, room_for
from ..._model.transducer import Rule, Transducer
from .graph import Circuit, Graph

_MOST_STEPS = 300_000
"""Calls of `ite` for one numbering. Diagrams can be exponential, so past this the circuit follows
the guards as they are."""
_MOST_CUBES = 300
"""In a sum of products. Factoring a longer one is slow, and the diagram's own gates are used."""
_STEPS_PER_GATE = 10
"""What a gate or a transition counts as, so that a large machine with small diagrams also pays."""

Cases: TypeAlias = list[tuple[Rule, Formula | bool]]
"""A function in one state: its value in each of the state's transitions."""


class _Bounded(Bdd):
    def __init__(self, order: Iterable[Signal]) -> None:
        super().__init__(order)
        self.budget = Budget(_MOST_STEPS)

    def ite(self, f: int, g: int, h: int) -> int:
        self.budget.spend()
        return super().ite(f, g, h)


class Logic:
    """`codes` has a number for each state that is reached. The other numbers never occur."""

    def __init__(self, machine: Transducer, codes: dict[str, int]) -> None:
        self._machine, self._codes = machine, codes
        self._bits = (len(codes) - 1).bit_length()
        self._graph = Graph(len(machine.input_bits) + self._bits)
        # No bit of a user's has a name that starts with NUL.
        self._latches = [Signal(f"\0{bit}") for bit in range(self._bits)]
        variables = [*map(Signal, machine.input_bits), *self._latches]
        self._literal = {signal: 2 * node for node, signal in enumerate(variables, 1)}
        self._rules = [rule for state in codes for rule in machine._leaving[state]]
        self._formulas = [formula for rule in self._rules for formula in rule.conditions]
        self._bdd = _Bounded(reversed(self._latches))
        self._gates = {0: 0, 1: 1}

    @property
    def effort(self) -> float:
        """The steps taken so far."""
        made = len(self._graph.gates) + len(self._rules)
        return self._bdd.budget.spent + _STEPS_PER_GATE * made

    def circuits(self) -> list[Circuit]:
        """A few circuits for the outputs and then the latches, the smallest first."""
        functions = self._functions()
        ways = [self._from_guards(functions)]
        with suppress(OutOfBudget), room_for(self._graph.variables):
            ways += zip(*self._from_diagrams(functions), strict=True)
        used: set[int] = set()
        mixed = []
        for choices in zip(*ways, strict=True):
            mixed.append(min(choices, key=lambda root: len(self._graph.cone([root], used))))
            used |= self._graph.cone(mixed[-1:], used)
        distinct = dict.fromkeys([tuple(mixed), *ways])
        return sorted((Circuit(self._graph, r).copied() for r in distinct), key=lambda c: c.size)

    def _functions(self) -> list[dict[str, Cases]]:
        machine = self._machine
        finite = [v for v in machine.interface.outputs if isinstance(v, Finite)]

        def values(rule: Rule) -> list[Formula | bool]:
            true, wires = rule.bits(finite), dict(rule.wires)
            outputs = [wires.get(name, name in true) for name in machine.output_bits]
            return outputs + [bool(self._codes[rule.target] >> b & 1) for b in range(self._bits)]

        table = {id(rule): values(rule) for rule in self._rules}
        return [
            {s: [(rule, table[id(rule)][n]) for rule in machine._leaving[s]] for s in self._codes}
            for n in range(len(machine.output_bits) + self._bits)
        ]

    def _from_guards(self, functions: Iterable[dict[str, Cases]]) -> tuple[int, ...]:
        """A gate for each operator, so never much larger than the machine."""
        graph, made = self._graph, {id(True): 1, id(False): 0}
        for part in parts_of(self._formulas):
            inner = [made[id(operand)] for operand in operands_of(part)]
            if isinstance(part, Atom | Signal):
                assert isinstance(part, Signal), "a circuit has no data"
                made[id(part)] = self._literal[part]
            elif isinstance(part, Not):
                made[id(part)] = inner[0] ^ 1
            elif isinstance(part, And | Or):
                made[id(part)] = (
                    graph.any_of(inner) if isinstance(part, Or) else graph.all_of(inner)
                )
            else:
                made[id(part)] = graph.choose(inner[0], inner[1], inner[1] ^ 1)

        def in_state(cases: Cases) -> int:
            if len({made[id(value)] for _, value in cases}) == 1:
                return made[id(cases[0][1])]
            # Exactly one guard holds, so it is enough to list the rarer value.
            flip = sum(value is True for _, value in cases) > sum(v is False for _, v in cases)
            terms = (graph.both(made[id(r.guard)], made[id(value)] ^ flip) for r, value in cases)
            return graph.any_of(terms) ^ flip

        def choose(bit: int, high: int, low: int) -> int:
            return graph.choose(self._literal[self._latches[bit]], high, low)

        return tuple(self._by_state(function, in_state, choose) for function in functions)

    def _from_diagrams(self, functions: Iterable[dict[str, Cases]]) -> list[Sequence[int]]:
        """For each function: by its diagram, by a sum of products, and by one of its negation."""
        bdd = self._bdd
        made = dict(zip(map(id, self._formulas), diagrams_of(bdd, self._formulas), strict=True))
        made |= {id(True): 1, id(False): 0}
        latches = list(map(bdd.literal, self._latches))
        care = bdd.any_of(
            bdd.all_of(bdd.literal(s, bool(code >> b & 1)) for b, s in enumerate(self._latches))
            for code in self._codes.values()
        )

        def in_state(cases: Cases) -> int:
            return bdd.any_of(bdd.both(made[id(r.guard)], made[id(value)]) for r, value in cases)

        found: list[Sequence[int]] = []
        for function in functions:
            f = self._by_state(function, in_state, lambda b, hi, lo: bdd.ite(latches[b], hi, lo))
            found.append((self._gate(f), self._sum(f, care), self._sum(bdd.negate(f), care) ^ 1))
        return found

    def _by_state(
        self,
        function: dict[str, Cases],
        in_state: Callable[[Cases], int],
        choose: Callable[[int, int, int], int],
    ) -> int:
        """The value for the state that the latches hold. Unused codes fall in with a neighbour."""
        values = {code: in_state(function[state]) for state, code in self._codes.items()}
        for bit in range(self._bits):
            values = {
                code >> 1: choose(bit, values.get(code | 1, value), values.get(code & ~1, value))
                for code, value in values.items()
            }
        return values[0]

    def _gate(self, f: int) -> int:
        bdd, graph = self._bdd, self._graph
        if f not in self._gates:
            level, low, high = bdd.nodes[f]
            test, otherwise, then = self._variable(level), self._gate(low), self._gate(high)
            if bdd.implies(low, high):
                gate = graph.either(otherwise, graph.both(test, then))
            elif bdd.implies(high, low):
                gate = graph.either(then, graph.both(test ^ 1, otherwise))
            else:
                gate = graph.choose(test, then, otherwise)
            self._gates[f], self._gates[bdd.negate(f)] = gate, gate ^ 1
        return self._gates[f]

    def _sum(self, f: int, care: int) -> int:
        try:
            cover = cubes(self._bdd, f, _MOST_CUBES, care)
        except OutOfBudget:
            return self._gate(f)
        return self._graph.factored(
            [frozenset(self._variable(level) ^ (not true) for level, true in c) for c in cover]
        )

    def _variable(self, level: int) -> int:
        leaf = self._bdd.leaves[level]
        assert isinstance(leaf, Signal)
        return self._literal[leaf]
