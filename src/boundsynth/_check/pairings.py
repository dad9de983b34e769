"""The rounds that a transducer and a specification can take together, split into cases."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from .._base.budget import Budget, OutOfBudget
from .._logic.bdd import Bdd
from .._logic.cubes import cubes
from .._logic.formula import ZERO, Atom, Constant, Signal, Term, substitute
from .._model.liveness import live_registers
from .._model.specification import Specification, Transition
from .._model.transducer import Rule, Transducer
from ..domains import Domain
from ..domains._facts import Facts, Points, no_facts
from .runs import Case, Move, fixed_outputs, own, wired


class Pairing(NamedTuple):
    """A rule and a transition that can be taken in the same round."""

    rule: Rule
    transition: Transition
    both: int
    """A diagram of when that is."""
    on_data: int
    """When it is for some signals."""
    sources: Points
    """The position from which each register gets its value. One that nothing will read gets 0."""


class _Effect(NamedTuple):
    rule: Rule
    guard: int
    shown: dict[Term, Term]
    kept: Points


class Pairings:
    """A *position* is an index into the constants, the transducer's registers, the specification's
    and the input ports, in that order.
    """

    def __init__(self, spec: Specification, transducer: Transducer, domain: Domain) -> None:
        self.spec, self.transducer = spec, transducer
        self.bdd = Bdd()
        self.nothing = no_facts(domain)
        self.constants = tuple(range(len(domain.constants)))
        self._renamed: dict[Term, Term] = {r: own(r) for r in transducer.registers}
        terms = (*map(Constant, domain.constants), *self._renamed.values(), *spec.registers)
        self.position = {term: n for n, term in enumerate((*terms, *spec.input_ports))}
        self._live = live_registers(transducer)
        self._leaving: dict[tuple[str, str], list[Pairing]] = {}
        self._guards: dict[tuple[int, tuple[Term, ...]], int] = {}
        self._effects = cache(self._effects_of)
        self._on_data = cache(self._on_data_of)
        self._cubes = cache(self._cubes_of)

    def start(self) -> tuple[Facts, Points]:
        """What is known before the first round, and the point that each register holds."""
        spec, first = self.spec, len(self.constants)
        theirs = [first + spec.forall.index(r) if r in spec.forall else 0 for r in spec.registers]
        return self.nothing.grown(len(spec.forall)), (*[0] * self.transducer.k, *theirs)

    def leaving(self, state: str, place: str, budget: Budget) -> list[Pairing]:
        if (state, place) not in self._leaving:
            nodes = len(self.bdd.nodes)
            self._leaving[state, place] = list(self._paired(state, place, budget))
            budget.spend(len(self.bdd.nodes) - nodes)
        return self._leaving[state, place]

    def _effects_of(self, state: str) -> list[_Effect]:
        spec, machine, renamed = self.spec, self.transducer, self._renamed
        effects = []
        for rule in machine._leaving[state]:
            gets = {name: renamed.get(t, t) for name, t in machine.effect(rule).items()}
            shown: dict[Term, Term] = {port: gets[port] for port in spec.output_ports}
            kept = (gets[r] if r in self._live[rule.target] else ZERO for r in machine.registers)
            guard = self.bdd.of(substitute(wired(rule), renamed))
            effects.append(_Effect(rule, guard, shown, self._positions(kept)))
        return effects

    def _paired(self, state: str, place: str, budget: Budget) -> Iterator[Pairing]:
        spec, bdd = self.spec, self.bdd
        for rule, guard, shown, kept in self._effects(state) if spec.leaving[place] else ():
            fixed = fixed_outputs(spec, rule)
            for transition in spec.leaving[place]:
                budget.spend()
                key = (id(transition), tuple(shown.values()))
                if key not in self._guards:
                    self._guards[key] = bdd.of(substitute(transition.guard, shown))
                if both := bdd.both(guard, bdd.assign(self._guards[key], fixed)):
                    assigned, live = dict(transition.assignments), spec.live[transition.target]
                    theirs = (assigned.get(r, r) if r in live else ZERO for r in spec.registers)
                    sources = kept + self._positions(shown.get(term, term) for term in theirs)
                    yield Pairing(rule, transition, both, self._on_data(both), sources)

    def _positions(self, terms: Iterable[Term]) -> Points:
        return tuple([self.position[term] for term in terms])

    def _on_data_of(self, diagram: int) -> int:
        bdd = self.bdd
        atoms = {leaf for leaf in bdd.leaves if isinstance(leaf, Atom)}
        return bdd.negate(bdd.for_all(bdd.negate(diagram), atoms))

    def _cubes_of(self, diagram: int, most: int) -> list[Case] | None:
        try:
            cover = cubes(self.bdd, diagram, most)
        except OutOfBudget:
            return None
        return [tuple((self._atom(level), value) for level, value in cube) for cube in cover]

    def _atom(self, level: int) -> Atom:
        atom = self.bdd.leaves[level]
        assert isinstance(atom, Atom)
        return atom

    def cases(
        self, pairing: Pairing, before: Facts, at: Points, most_cubes: int, budget: Budget
    ) -> Iterator[tuple[Case, Facts]]:
        """Ways in which both guards can hold, if `at` has the point of each position.

        All real values that fit `before` and both guards fit one of them. They are prime cubes,
        which assume the least, if `most_cubes` are enough, and otherwise the diagram's paths.
        """

        def assume(facts: Facts, atom: Atom, value: bool) -> Facts | None:
            budget.spend()
            about = tuple([at[self.position[term]] for term in atom.terms])
            return facts.assume(atom.predicate, about, value)

        cover = self._cubes(pairing.on_data, most_cubes)
        for case in cover or ():
            known: Facts | None = before
            for atom, value in case:
                known = None if known is None else assume(known, atom, value)
            if known is not None:
                yield case, known
        pending: list[tuple[int, Case, Facts]] = [] if cover else [(pairing.on_data, (), before)]
        while pending:
            diagram, case, facts = pending.pop()
            if diagram == 1:
                yield case, facts
                continue
            level, low, high = self.bdd.nodes[diagram]
            atom = self._atom(level)
            for value, branch in ((True, high), (False, low)):
                if branch and (known := assume(facts, atom, value)) is not None:
                    pending.append((branch, (*case, (atom, value)), known))

    def move(self, pairing: Pairing, case: Case) -> Move:
        """The case holds for some signals, but which may depend on atoms that it leaves open."""
        chosen = self.bdd.example(self.bdd.assign(pairing.both, dict(case)))
        signals = tuple(name for name in self.spec.input_bits if chosen.get(Signal(name)))
        more = ((leaf, value) for leaf, value in chosen.items() if isinstance(leaf, Atom))
        return Move(pairing.rule, pairing.transition, signals, (*case, *more))
