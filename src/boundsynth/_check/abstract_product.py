"""A transducer and a specification side by side, with values known only by some facts.

A node says which registers hold copies of one value, and what the guards on the way there have
established. A round is split into cases only as far as the two guards ask. Facts never exclude real
values, so this product has every real run: if it has no rejecting one, the transducer is correct. A
rejecting run that it does have may be unreal, and counts only once values are found for it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from .._base.budget import OutOfBudget
from .._logic.bdd import Bdd
from .._logic.cubes import cubes
from .._logic.formula import ZERO, Atom, Constant, Signal, Term, substitute
from .._model.liveness import live_registers
from .._model.specification import Specification, Transition
from .._model.transducer import Rule, Transducer
from ..domains import Domain
from ..domains._facts import Facts, Points, no_facts
from .runs import (
    Case,
    Graph,
    Move,
    Node,
    Run,
    fixed_outputs,
    odd_priorities,
    own,
    suspects,
    unmonitored,
    wired,
)

_FEW_CUBES = 6


class Held(NamedTuple):
    points: Points
    """For each register, the point whose value it holds."""
    facts: Facts


class Pairing(NamedTuple):
    """A rule and a transition that can be taken in the same round."""

    rule: Rule
    transition: Transition
    both: int
    """A diagram of when that is."""
    on_data: int
    """When it is for some signals."""
    cubes: list[Case] | None
    """A cover of `on_data`, if it has a small one."""
    sources: Points
    """The position from which each register gets its value."""


class Edge(NamedTuple):
    source: int
    target: int
    transition: Transition
    pairing: Pairing
    case: Case


class AbstractProduct(Graph[Edge]):
    """Without `remember`, facts last for one round, and only copies are followed beyond it.

    A *position* is an index into the constants, the registers and the input ports, in that order.
    """

    def __init__(
        self,
        spec: Specification,
        transducer: Transducer,
        domain: Domain,
        remember: bool,
        budget: float,
    ) -> None:
        super().__init__(spec, budget)
        self.transducer, self._remember = transducer, remember
        self._bdd = Bdd()
        self._nothing = no_facts(domain)
        self._constants = tuple(range(len(domain.constants)))
        self._renamed: dict[Term, Term] = {r: own(r) for r in transducer.registers}
        terms = (*map(Constant, domain.constants), *self._renamed.values(), *spec.registers)
        self._position = {term: n for n, term in enumerate((*terms, *spec.input_ports))}
        self._live = live_registers(transducer)
        self._pairings: dict[tuple[str, str], list[Pairing]] = {}
        self._guards: dict[tuple[int, tuple[Term, ...]], int] = {}
        self._alike: dict[tuple[str, str, Points], list[tuple[Facts, int]]] = {}
        self._start()
        self._search(self._leaving)
        self.spent += len(self._bdd.nodes)

    def _paired(self, state: str, place: str) -> Iterator[Pairing]:
        spec, bdd, renamed = self.spec, self._bdd, self._renamed
        for rule in self.transducer._leaving[state] if spec.leaving[place] else ():
            gets = {name: renamed.get(t, t) for name, t in self.transducer.effect(rule).items()}
            shown: dict[Term, Term] = {port: gets[port] for port in spec.output_ports}
            kept = [
                gets[r] if r in self._live[rule.target] else ZERO for r in self.transducer.registers
            ]
            guard, fixed = bdd.of(substitute(wired(rule), renamed)), fixed_outputs(spec, rule)
            for transition in spec.leaving[place]:
                self.spend(4)
                key = (id(transition), tuple(shown.values()))
                if key not in self._guards:
                    self._guards[key] = bdd.of(substitute(transition.guard, shown))
                if both := bdd.both(guard, bdd.assign(self._guards[key], fixed)):
                    assigned, live = dict(transition.assignments), spec.live[transition.target]
                    theirs = (assigned.get(r, r) if r in live else ZERO for r in spec.registers)
                    sources = self._positions((*kept, *(shown.get(term, term) for term in theirs)))
                    on_data = self._on_data(both)
                    yield Pairing(rule, transition, both, on_data, self._cubes(on_data), sources)

    def _positions(self, terms: Iterable[Term]) -> Points:
        return tuple([self._position[term] for term in terms])

    def _on_data(self, diagram: int) -> int:
        bdd = self._bdd
        atoms = {leaf for leaf in bdd.leaves if isinstance(leaf, Atom)}
        return bdd.negate(bdd.for_all(bdd.negate(diagram), atoms))

    def _cubes(self, diagram: int) -> list[Case] | None:
        """Prime cubes assume the least. But in a large cover most are contradictions."""
        try:
            cover = cubes(self._bdd, diagram, _FEW_CUBES)
        except OutOfBudget:
            return None
        return [tuple((self._atom(level), value) for level, value in cube) for cube in cover]

    def _atom(self, level: int) -> Atom:
        atom = self._bdd.leaves[level]
        assert isinstance(atom, Atom)
        return atom

    def _cases(self, pairing: Pairing, before: Facts, at: Points) -> Iterator[tuple[Case, Facts]]:
        """Ways in which both guards can hold. All real values fit one of them."""

        def assume(facts: Facts, atom: Atom, value: bool) -> Facts | None:
            self.spend()
            about = tuple([at[self._position[term]] for term in atom.terms])
            return facts.assume(atom.predicate, about, value)

        for case in pairing.cubes or ():
            known: Facts | None = before
            for atom, value in case:
                known = None if known is None else assume(known, atom, value)
            if known is not None:
                yield case, known
        pending: list[tuple[int, Case, Facts]] = (
            [] if pairing.cubes else [(pairing.on_data, (), before)]
        )
        while pending:
            diagram, case, facts = pending.pop()
            if diagram == 1:
                yield case, facts
                continue
            level, low, high = self._bdd.nodes[diagram]
            atom = self._atom(level)
            for value, branch in ((True, high), (False, low)):
                if branch and (known := assume(facts, atom, value)) is not None:
                    pending.append((branch, (*case, (atom, value)), known))

    def _node(self, state: str, place: str, facts: Facts, points: Sequence[int]) -> int:
        """A node that knows no more than this, and so has all its runs."""
        if self._remember:
            points = [facts.same(point) for point in points]
        order = {point: n for n, point in enumerate(dict.fromkeys((*self._constants, *points)))}
        if self._remember:
            facts = facts.project(list(order))
        else:
            facts = self._nothing.grown(len(order) - len(self._constants))
        held = Held(tuple([order[point] for point in points]), facts)
        alike = self._alike.setdefault((state, place, held.points), [])
        self.spend(1 + len(alike) // 4)
        for weaker, number in alike:
            if facts.implies(weaker):
                return number
        alike.append((facts, self.nodes(Node(state, place, held))))
        return alike[-1][1]

    def _start(self) -> None:
        spec, first = self.spec, len(self._constants)
        theirs = [first + spec.forall.index(r) if r in spec.forall else 0 for r in spec.registers]
        facts, points = self._nothing.grown(len(spec.forall)), [0] * self.transducer.k + theirs
        for place in spec.initial:
            self._node(self.transducer.initial, place, facts, points)

    def _leaving(self, source: int, node: Node) -> Iterator[Edge]:
        state, place, held = node
        assert isinstance(held, Held)
        if (state, place) not in self._pairings:
            self._pairings[state, place] = list(self._paired(state, place))
        before = held.facts.grown(len(self.spec.input_ports))
        at = (*self._constants, *held.points, *range(held.facts.size, before.size))
        for pairing in self._pairings[state, place]:
            rule, transition = pairing.rule, pairing.transition
            for case, facts in self._cases(pairing, before, at):
                points = [at[position] for position in pairing.sources]
                target = self._node(rule.target, transition.target, facts, points)
                yield Edge(source, target, transition, pairing, case)
                if not self._remember:
                    break  # The other cases lead to the same node.

    def rejecting_run(self) -> Run | None:
        if self.failed is not None:
            return Run(tuple(map(self._move, self.path_to(self.failed))), ())
        for priority in odd_priorities(self.spec):
            if cycle := unmonitored(suspects(self, priority), priority).accepting_cycle():
                prefix, loop = self.lasso(cycle)
                return Run(tuple(map(self._move, prefix)), tuple(map(self._move, loop)))
        return None

    def _move(self, edge: Edge) -> Move:
        """The case holds for some signals, but which may depend on atoms that it leaves open."""
        bdd = self._bdd
        chosen = bdd.example(bdd.assign(edge.pairing.both, dict(edge.case)))
        signals = tuple(name for name in self.spec.input_bits if chosen.get(Signal(name)))
        more = ((leaf, value) for leaf, value in chosen.items() if isinstance(leaf, Atom))
        return Move(edge.pairing.rule, edge.transition, signals, (*edge.case, *more))
