"""The guards of a specification as diagrams over predicates and the sources of outputs."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cache

from ..._base.budget import Budget
from ..._guards.possible import possible_cases
from ..._guards.topics import Space
from ..._logic.bdd import Bdd
from ..._logic.finite import among
from ..._logic.formula import ZERO, Atom, Constant, Finite, Formula, Leaf, Signal, Term
from ..._model.inference import linked, variables_of
from ..._model.interface import Port
from ..._model.sharing import atoms_in, diagrams_of, parts_of
from ..._model.specification import Specification
from ..._model.transducer import Given

_MOST_VALUES = 256
"""Of an output's word or range. Each value gets a diagram of where it may be given."""


class Unsuitable(Exception):
    """The specification has registers that are not simply the past of its ports."""


@dataclass(frozen=True)
class Output:
    name: str
    leaves: frozenset[Leaf]
    regions: dict[Given, int]
    """Where the leaves spell each value, the preferred ones first."""


class _Counted(Bdd):
    def __init__(self, budget: Budget) -> None:
        super().__init__()
        self.budget = budget

    def node(self, level: int, low: int, high: int) -> int:
        self.budget.spend()
        return super().node(level, low, high)


class Rounds:
    def __init__(self, spec: Specification, budget: Budget) -> None:
        self.spec, self.budget, self.bdd = spec, budget, _Counted(budget)
        copies = {pair for t in spec.transitions for pair in t.assignments}
        self.updates: dict[str, Term] = dict(copies)
        """What each register takes in every round."""
        if spec.forall or len(self.updates) < len(copies):
            raise Unsuitable
        guards = [*{id(t.guard): t.guard for t in spec.transitions}.values()]
        self._sources = self._sources_in(atoms_in(guards))
        self._meaning = cache(self._meaning_of)
        self._selector = cache(self._selector_of)
        self._predicates: dict[Atom, int] = {}
        self._laws = self._abstract([p for p in parts_of(guards) if isinstance(p, Atom | Signal)])
        self.possible = self.bdd.all_of(self._laws)
        """All real values satisfy it."""
        self.guards = dict(zip(map(id, guards), self.diagrams(guards), strict=True))
        self.outputs = [self._output(v) for v in spec.interface.outputs]

    def _sources_in(self, atoms: Collection[Atom]) -> dict[str, list[Term]]:
        """What an output may show: 0, and all that it, or its past, is compared with."""
        spec, origin = self.spec, dict[Term, Term]()
        for register in self.updates:
            term: Term = register
            for _ in self.updates:
                term = self.updates.get(term, term) if isinstance(term, str) else term
            origin[register] = term
        ports = [v.name for v in spec.interface.outputs if isinstance(v, Port)]
        shown = [[t for t in (origin.get(t, t) for t in a.terms) if t in ports] for a in atoms]
        sources: dict[str, list[Term]] = {}
        for group in linked(ports, (Atom("=", tuple(terms)) for terms in shown)):
            near = (a for a, own in zip(atoms, shown, strict=True) if own and own[0] in group)
            terms = dict.fromkeys((ZERO, *(t for a in near for t in a.terms if t not in group)))
            ranked = sorted(terms, key=lambda t: (isinstance(t, str), t in spec.registers))
            sources |= dict.fromkeys(group, ranked)
        return sources

    def _selector_of(self, port: str) -> Output:
        sources = self._sources[port]
        return self._spelt(Finite(port, range(len(sources))), sources)

    def _spelt(self, variable: Finite, values: Iterable[Given]) -> Output:
        leaves = [Signal(bit) for bit in variable.bits]
        for leaf in leaves:
            self.bdd.level(leaf)
        regions = {value: self.bdd.of(among(variable, [n])) for n, value in enumerate(values)}
        return Output(variable.name, frozenset(leaves), regions)

    def _output(self, variable: Signal | Finite | Port) -> Output:
        if isinstance(variable, Port):
            return self._selector(variable.name)
        if isinstance(variable, Signal):
            regions: dict[Given, int] = {n: self.bdd.literal(variable, bool(n)) for n in (0, 1)}
            return Output(variable.name, frozenset([variable]), regions)
        if len(variable.values) > _MOST_VALUES:
            raise Unsuitable
        return self._spelt(variable, range(len(variable.values)))

    def _instances(self, atom: Atom) -> Iterator[tuple[dict[str, Term], Atom]]:
        """Each way to pick sources for its outputs, and the atom with those."""
        ports = list(dict.fromkeys(name for name in variables_of(atom) if name in self._sources))
        for sources in itertools.product(*(self._sources[port] for port in ports)):
            self.budget.spend()
            picked = dict(zip(ports, sources, strict=True))
            terms = (picked.get(t, t) if isinstance(t, str) else t for t in atom.terms)
            yield picked, Atom(atom.predicate, tuple(terms))

    def _settled(self, atom: Atom) -> int | None:
        if all(isinstance(term, Constant) for term in atom.terms):
            return int(self.spec.typing.holds(atom, {}))
        same = atom.predicate in ("=", "<") and atom.terms[0] == atom.terms[1]
        return int(atom.predicate == "=") if same else None

    def _abstract(self, leaves: Iterable[Leaf]) -> list[int]:
        """Gives each leaf its levels, in the order of the text, and returns what ties them."""
        spec, bdd = self.spec, self.bdd
        instances = {
            leaf: [a for _, a in self._instances(leaf) if self._settled(a) is None]
            if isinstance(leaf, Atom)
            else []
            for leaf in leaves
        }
        atoms = list(dict.fromkeys(atom for own in instances.values() for atom in own))
        names = list(dict.fromkeys(name for atom in atoms for name in variables_of(atom)))
        group_of = {name: group for group in linked(names, atoms) for name in group}
        groups: dict[tuple[str, ...], list[Atom]] = {}
        for atom in atoms:
            groups.setdefault(group_of[variables_of(atom)[0]], []).append(atom)
        laws = []
        for leaf, own in instances.items():
            for port in variables_of(leaf) if isinstance(leaf, Atom) else ():
                if port in self._sources:
                    self._selector(port)
            if isinstance(leaf, Signal):
                bdd.level(leaf)
            for atom in own:
                if group := groups.pop(group_of[variables_of(atom)[0]], None):
                    plain = Bdd()
                    space = Space(plain, [plain.literal(a) for a in group], spec.domain, spec)
                    for predicate in space.bdd.leaves:
                        bdd.level(predicate)
                    law = possible_cases(space, spec.domain)
                    *meanings, law = self._copied(space.bdd, [*space.diagrams, law], bdd.literal)
                    self._predicates |= zip(group, meanings, strict=True)
                    laws.append(law)
        return laws

    def _copied(
        self, old: Bdd, diagrams: Iterable[int], meaning: Callable[[Leaf], int]
    ) -> list[int]:
        done = {0: 0, 1: 1}

        def copy(f: int) -> int:
            if f not in done:
                level, low, high = old.nodes[f]
                done[f] = self.bdd.ite(meaning(old.leaves[level]), copy(high), copy(low))
            return done[f]

        return [copy(f) for f in diagrams]

    def _meaning_of(self, leaf: Leaf) -> int:
        if isinstance(leaf, Signal):
            return self.bdd.literal(leaf)
        return self.bdd.any_of(
            self.bdd.all_of(
                [self._truth(atom), *(self._selector(p).regions[s] for p, s in picked.items())]
            )
            for picked, atom in self._instances(leaf)
        )

    def _truth(self, atom: Atom) -> int:
        if (settled := self._settled(atom)) is not None:
            return settled
        if atom in self._predicates:
            return self._predicates[atom]
        # A machine's condition may ask a predicate that is known in another form.
        bdd, known = self.bdd, set(self.bdd.leaves)
        for terms in (atom.terms, atom.terms[::-1]):
            less, equal = Atom("<", terms), Atom("=", terms)
            if atom.predicate == "=" and equal in known:
                return bdd.without(bdd.literal(equal), bdd.literal(less) if less in known else 0)
            ranked = self.spec.domain.total and less in known and equal in known
            if atom.predicate == "<" and ranked and less != atom:
                return bdd.negate(bdd.either(bdd.literal(less), bdd.literal(equal)))
        return bdd.literal(atom)

    def diagrams(self, formulas: Iterable[Formula]) -> list[int]:
        plain = Bdd()
        return self._copied(plain, diagrams_of(plain, formulas), self._meaning)

    def without(self, diagram: int, leaves: Collection[Leaf]) -> int:
        """Where it holds for some values of these leaves."""
        bdd = self.bdd
        return bdd.negate(bdd.for_all(bdd.negate(diagram), set(bdd.leaves).difference(leaves)))

    def possible_for(self, diagrams: Iterable[int]) -> int:
        """The part of `possible` that is about the predicates of some diagrams."""
        bdd = self.bdd
        asked = set(bdd.support(diagrams))
        return bdd.all_of(law for law in self._laws if not asked.isdisjoint(bdd.support([law])))
