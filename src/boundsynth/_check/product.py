"""A transducer and a specification running side by side, with values known by their type.

The table engine builds a similar product. The two are kept apart, so that one checks the other.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from .._base.budget import Budget
from .._logic.bdd import Bdd
from .._logic.formula import ZERO, Formula, Leaf, Term, atoms_of, terms_of
from .._model.liveness import live_registers
from .._model.specification import Specification, Transition
from .._model.transducer import Rule, Transducer
from ..domains import Domain, Types
from ..domains._slots import slots_of
from ..domains._sum import extend
from .runs import Graph, Node, fixed_outputs, wired


class Edge(NamedTuple):
    source: int
    target: int
    rule: Rule | None
    transition: Transition
    signals: int
    """A diagram of the signals on which both can be taken."""
    extended: object
    sources: tuple[int, ...]


class _Guards:
    """The guards of one state: which can hold, and on which signals, given the atoms' truth."""

    def __init__(self, bdd: Bdd, guards: Sequence[Formula]) -> None:
        self._bdd = bdd
        self.atoms = atoms_of(guards)
        self._diagrams = [bdd.of(guard) for guard in guards]
        self.enabled = cache(self._enabled)

    def _enabled(
        self, truth: tuple[bool, ...], within: int, fixed: tuple[tuple[Leaf, bool], ...]
    ) -> list[tuple[int, int]]:
        values: dict[Leaf, bool] = dict((*zip(self.atoms, truth, strict=True), *fixed))
        left = (self._bdd.both(self._bdd.assign(f, values), within) for f in self._diagrams)
        return [(index, signals) for index, signals in enumerate(left) if signals]


class _Effect(NamedTuple):
    """What a rule does, in slots."""

    rule: Rule | None
    shown: tuple[int, ...]
    kept: tuple[int, ...]
    fixed: tuple[tuple[Leaf, bool], ...]
    """The output bits that do not follow an input."""


class Product(Graph[Edge]):
    """The slots are the transducer's registers, the specification's, and then the round's values.

    Without a transducer the outputs are free. With `forget`, a register that nothing will read
    holds 0, which merges nodes and changes no run.
    """

    def __init__(
        self,
        spec: Specification,
        transducer: Transducer | None,
        domain: Domain,
        types: Types,
        budget: Budget,
        forget: bool = True,
    ) -> None:
        super().__init__(spec, budget)
        self.transducer, self.types, self._forget = transducer, types, forget
        self.bdd = Bdd()
        mine = transducer.registers if transducer else ()
        self.held = tuple(range(len(mine) + len(spec.registers)))
        constants = slots_of(domain, ())
        free = (*spec.input_ports, *(() if transducer else spec.output_ports))
        read = _terms_read(spec, transducer)
        self._arriving = [port for port in free if port in read]
        self._zero = constants[ZERO]
        ports: dict[Term, int] = dict.fromkeys(free, self._zero)
        ports.update((port, slot) for slot, port in enumerate(self._arriving, len(self.held)))
        self._own = slots_of(domain, mine) | ports
        self._theirs = constants | ports
        self._theirs.update((r, slot) for slot, r in enumerate(spec.registers, len(mine)))
        self._rules = {
            state: _Guards(self.bdd, [wired(rule) for rule in rules])
            for state, rules in (transducer._leaving.items() if transducer else ())
        }
        self._transitions = {
            place: _Guards(self.bdd, [t.guard for t in leaving])
            for place, leaving in spec.leaving.items()
        }
        self._live = live_registers(transducer) if transducer else {}
        self._reactions = cache(self._reactions_to)
        self._effect = cache(self._effect_of)
        self._questions = cache(self._questions_of)
        self._update = cache(self._update_of)
        for node in self._initial():
            self.nodes(node)
        self.explore(self._leaving)

    def _extend(self, known: object, names: Sequence[str]) -> list[object]:
        """Every type with one more value for each of some ports or registers."""
        options = [known]
        for part in map(self.spec.typing.index, names):
            shorter, options = options, []
            for extended in (e for each in shorter for e in extend(self.types, each, part)):
                self.budget.spend()
                options.append(extended)
        return options

    def _initial(self) -> Iterator[Node]:
        spec, types, zero = self.spec, self.types, self._zero
        choices = self._extend(types.empty(), spec.forall)
        theirs = [spec.forall.index(r) if r in spec.forall else zero for r in spec.registers]
        slots = (*[zero] * (len(self.held) - len(theirs)), *theirs)
        state = self.transducer.initial if self.transducer else ""
        for place in spec.initial:
            yield from (Node(state, place, types.select(known, slots)) for known in choices)

    def _effect_of(self, state: str, index: int) -> _Effect:
        machine, ports = self.transducer, self.spec.output_ports
        if machine is None:
            return _Effect(None, tuple(self._theirs[port] for port in ports), (), ())
        rule = machine._leaving[state][index]
        gets = machine.effect(rule)
        live = self._live[rule.target] if self._forget else machine.registers
        kept = tuple(self._own[gets[r] if r in live else ZERO] for r in machine.registers)
        shown = tuple(self._own[gets[port]] for port in ports)
        return _Effect(rule, shown, kept, tuple(fixed_outputs(self.spec, rule).items()))

    def _reactions_to(self, state: str, known: object) -> list[tuple[object, int, int]]:
        """Each way to read a round: the extended type, a rule's index, and on which signals."""
        holds, options = self.types.holds, self._extend(known, self._arriving)
        if self.transducer is None:
            return [(extended, -1, 1) for extended in options]
        guards = self._rules[state]
        asked = [(a.predicate, tuple(self._own[term] for term in a.terms)) for a in guards.atoms]
        return [
            (extended, index, signals)
            for extended in options
            for index, signals in guards.enabled(
                tuple([holds(extended, p, slots) for p, slots in asked]), 1, ()
            )
        ]

    def _slots(self, terms: Iterable[Term], shown: tuple[int, ...]) -> tuple[int, ...]:
        outputs: dict[Term, int] = dict(zip(self.spec.output_ports, shown, strict=True))
        return tuple(outputs[term] if term in outputs else self._theirs[term] for term in terms)

    def _questions_of(
        self, place: str, shown: tuple[int, ...]
    ) -> list[tuple[str, tuple[int, ...]]]:
        return [(a.predicate, self._slots(a.terms, shown)) for a in self._transitions[place].atoms]

    def _update_of(self, place: str, index: int, shown: tuple[int, ...]) -> tuple[int, ...]:
        transition, registers = self.spec.leaving[place][index], self.spec.registers
        assigned = dict(transition.assignments)
        live = self.spec.live[transition.target] if self._forget else registers
        return self._slots((assigned.get(r, r) if r in live else ZERO for r in registers), shown)

    def _leaving(self, source: int, node: Node) -> Iterator[Edge]:
        state, place, known = node
        guards, transitions = self._transitions[place], self.spec.leaving[place]
        holds, select = self.types.holds, self.types.select
        for extended, number, within in self._reactions(state, known) if transitions else ():
            self.budget.spend()
            rule, shown, kept, fixed = self._effect(state, number)
            truth = tuple([holds(extended, p, slots) for p, slots in self._questions(place, shown)])
            for index, signals in guards.enabled(truth, within, fixed):
                transition = transitions[index]
                sources = kept + self._update(place, index, shown)
                after = Node(
                    rule.target if rule else "", transition.target, select(extended, sources)
                )
                yield Edge(source, self.nodes(after), rule, transition, signals, extended, sources)


def _terms_read(spec: Specification, transducer: Transducer | None) -> set[Term]:
    """A port that is not among them may as well be 0."""
    rules = transducer.transitions if transducer else ()
    copies = [t.assignments for t in spec.transitions] + [r.updates + r.shows for r in rules]
    guards = [t.guard for t in spec.transitions] + [rule.guard for rule in rules]
    return {*terms_of(guards), *(term for pairs in copies for _, term in pairs)}
