"""A transducer from a machine that still has choices. They are used to keep its rules few."""

from __future__ import annotations

import functools
from typing import NamedTuple

from ..._guards import guards_for
from ..._logic.bdd import Bdd
from ..._logic.diagrams import Diagram, Space, meet
from ..._logic.formula import FALSE, TRUE, Finite, Formula, Signal, conjoin, disjoin, negate
from ..._model.interface import Interface
from ..._model.specification import Specification
from ..._model.transducer import Rule, Transducer
from . import tuning
from .arena import Player
from .machine import Machine, State


class _Answer(NamedTuple):
    cases: Diagram
    """Where it may be given."""
    true: tuple[str, ...]
    wires: tuple[tuple[str, Formula], ...] = ()


def transducer_of(
    spec: Specification, space: Space, player: Player, machine: Machine
) -> Transducer:
    """The environment's reads the outputs and writes the inputs."""
    declared = spec.interface
    interface = declared if player.is_system else Interface(declared.outputs, declared.inputs)
    registers: tuple[str, ...] = ()
    frame = Transducer(spec.domain, interface, registers, (), "q0", (), spec.model)
    writer = _Writer(space, player, frame)
    rows = [writer.answers(number, state) for number, state in enumerate(machine)]
    sizes = (answer.cases.node_count() for row in rows for _, answer in row)
    typed = any(isinstance(variable, Finite) for variable in interface.inputs)
    small = sum(map(len, rows)) <= tuning.POLISHED_NODES and sum(sizes) <= tuning.POLISHED_NODES
    write = functools.cache(
        writer.polished if typed or (small and player.is_system) else writer.plain
    )
    names = {0: "q0"}
    order, rules = [0], []
    for state in order:
        guards = write(tuple(answer.cases for _, answer in rows[state]))
        for guard, (target, answer) in zip(guards, rows[state], strict=True):
            if guard == FALSE:
                continue
            if target not in names:
                names[target] = f"q{len(names)}"
                order.append(target)
            rules.append(
                Rule(names[state], guard, (), (), answer.true, names[target], answer.wires)
            )
    states = tuple(names.values())
    return Transducer(spec.domain, interface, registers, states, "q0", tuple(rules), spec.model)


class _Writer:
    def __init__(self, space: Space, player: Player, frame: Transducer) -> None:
        self.space, self.player, self.frame = space, player, frame
        self._signals = [Signal(name) for name in space.signals]
        self._finite = [v for v in frame.interface.outputs if isinstance(v, Finite)]
        self._covering = functools.cache(self._cover)
        self._between = functools.cache(self._formula_between)
        self._valuation = functools.cache(self._valuation_of)

    def answers(self, number: int, state: State) -> list[tuple[int, _Answer]]:
        """Targets with answers. Their cases may overlap, and leave none out."""
        space, player, allowed = self.space, self.player, state.allowed
        if player.first:
            choice = space.example(allowed.forall(player.other), player.variables)
            allowed = self._valuation(choice)[0]
        free = ~space.any_of(state.targets.values())
        found = []
        for target, cases in state.targets.items():
            answers = self._covering(allowed & (cases | free), cases)
            found += [(target, answer) for answer in answers]
        if free.satisfiable():
            rest = free & ~space.any_of(answer.cases for _, answer in found)
            found += [(number, answer) for answer in self._covering(allowed & free, rest)]
        return found

    def _valuation_of(self, number: int) -> tuple[Diagram, tuple[str, ...]]:
        """The cube of a choice, and its true bits, with each value in its usual spelling."""
        bits = self.frame.output_bits
        true = {name for i, name in enumerate(bits) if number >> i & 1}
        for variable in self._finite:
            true = true.difference(variable.bits).union(variable.encode(variable.decode(true)))
        cube = self.space.code(self.player.variables, number)
        return cube, tuple(name for name in bits if name in true)

    def _cover(self, letters: Diagram, needed: Diagram) -> list[_Answer]:
        found: list[_Answer] = []
        left = needed
        while left.satisfiable():
            if len(found) == tuning.FEW_ANSWERS and len(self._finite) < len(self.frame.outputs):
                return self._wired(letters, needed)
            cube, true = self._valuation(self._popular(letters, left))
            found.append(_Answer(meet(letters, cube, self.player.own), true))
            left &= ~found[-1].cases
        return found

    def _popular(self, letters: Diagram, cases: Diagram) -> int:
        """A choice that suits all of the cases, or else many."""
        space, player = self.space, self.player
        always = ~meet(cases, ~letters, player.other)
        if always.satisfiable():
            return space.example(always, player.variables)
        letters &= cases
        count = len(space.variables)
        for variable in player.variables:
            options = letters & ~space.variables[variable], letters & space.variables[variable]
            letters = max(options, key=lambda f: f.exists(player.own).sat_count(count))
        return space.example(letters, player.variables)

    def _wired(self, letters: Diagram, needed: Diagram) -> list[_Answer]:
        """One answer for each value of the words and ranges. Signals follow the inputs."""
        space, player, found = self.space, self.player, []
        names = [v.name for v in self.frame.interface.outputs if isinstance(v, Signal)]
        wirable = space.cube(space.signals[name] for name in names)
        while needed.satisfiable():
            cube, valued = self._valuation(self._popular(letters.exists(wirable), needed))
            left, true, wires = letters & cube.exists(wirable), set(valued) - set(names), []
            for name in names:
                signal = space.variables[space.signals[name]]
                can, can_not = meet(left, signal, player.own), meet(left, ~signal, player.own)
                on, off = needed & can & ~can_not, needed & can_not & ~can
                when, value = self._condition(on, off)
                left &= signal.equiv(value)
                true |= {name} if when == TRUE else set()
                wires += [] if when in (TRUE, FALSE) else [(name, when)]
            bits = tuple(name for name in self.frame.output_bits if name in true)
            found.append(_Answer(left.exists(player.own), bits, tuple(wires)))
            needed &= ~found[-1].cases
        return found

    def _condition(self, on: Diagram, off: Diagram) -> tuple[Formula, Diagram]:
        if not any(isinstance(variable, Finite) for variable in self.frame.interface.inputs):
            return self._between(on, ~off)
        formula = self.polished((~on, ~off))[1]
        return formula, self.space.of(formula)

    def polished(self, cases: tuple[Diagram, ...]) -> list[Formula]:
        """Guards inside the cases, of which exactly one holds."""
        bdd = Bdd(self._signals)
        fits = [self.space.small(f, bdd) for f in cases]
        return guards_for(bdd, fits, self.frame.domain, self.frame)

    def plain(self, cases: tuple[Diagram, ...]) -> list[Formula]:
        """The same with less effort, for Boolean signals."""
        later = [self.space.false]
        for f in cases[:0:-1]:
            later.append(later[-1] | f)
        guards, left = [], self.space.true
        for f, others in zip(cases, reversed(later), strict=True):
            guard, taken = self._between(left & ~others, left & f)
            guards.append(guard)
            left &= ~taken
        return guards

    def _formula_between(self, lower: Diagram, upper: Diagram) -> tuple[Formula, Diagram]:
        """Minato's irredundant sum of products (1992), left in factored form, and its diagram."""
        space = self.space
        if lower == space.false:
            return FALSE, space.false
        if upper == space.true:
            return TRUE, space.true
        top = min((lower, upper), key=lambda f: f.node_level() or 0).node_var()
        assert top is not None

        def branches(f: Diagram) -> tuple[Diagram, Diagram]:
            return (f.node_var() == top and f.cofactors()) or (f, f)

        (lower1, lower0), (upper1, upper0) = branches(lower), branches(upper)
        high, taken1 = self._between(lower1 & ~upper0, upper1)
        low, taken0 = self._between(lower0 & ~upper1, upper0)
        both, taken = self._between(lower1 & ~taken1 | lower0 & ~taken0, upper1 & upper0)
        signal = self._signals[top]
        formula = disjoin([conjoin([signal, high]), conjoin([negate(signal), low]), both])
        return formula, space.variables[top].ite(taken1, taken0) | taken
