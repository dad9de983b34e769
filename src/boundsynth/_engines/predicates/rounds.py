"""Some invariants as diagrams over predicates and the sources of outputs."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from ..._base.budget import Budget, OutOfBudget
from ..._guards.possible import possible_cases
from ..._guards.topics import Space
from ..._logic.ago import ago, origin
from ..._logic.bdd import Bdd
from ..._logic.counted import Counted
from ..._logic.finite import among
from ..._logic.formula import ZERO, Atom, Constant, Finite, Formula, Leaf, Signal, Term, terms_of
from ..._model.inference import linked, variables_of
from ..._model.interface import Port
from ..._model.invariants import Invariants, leaves_in_order
from ..._model.sharing import diagrams_of
from ..._model.specification import Specification
from ..._model.transducer import Given

_MOST_VALUES = 256
"""Of an output's word or range. Each value gets a diagram of where it may be given."""


@dataclass(frozen=True)
class Output:
    name: str
    spellings: dict[Given, dict[Leaf, bool]]
    """For each value, how some leaves spell it. The preferred values come first."""
    regions: dict[Given, int]
    """For each value, all the ways."""


class Rounds:
    """Raises OutOfBudget, also for an output with too many values."""

    def __init__(self, spec: Specification, invariants: Invariants, budget: Budget) -> None:
        self.spec, self.budget, self.bdd = spec, budget, Counted(budget)
        leaves = leaves_in_order([*invariants.guaranteed, *invariants.assumed], invariants.latches)
        atoms = [leaf for leaf in leaves if isinstance(leaf, Atom)]
        pasts = (origin(name) for atom in atoms for name in variables_of(atom))
        self.updates = {
            str(ago(p, n + 1)): str(ago(p, n)) for p, back in pasts for n in range(back)
        }
        """What each register takes in every round."""
        self._sources = self._sources_in(atoms)
        self._meaning = cache(self._meaning_of)
        self._selector = cache(self._selector_of)
        self._predicates: dict[Atom, int] = {}
        self._laws = [(law, self.bdd.support([law])) for law in self._abstract(leaves)]
        self.possible = self.bdd.all_of(law for law, _ in self._laws)
        """All real values satisfy it."""
        self.assumed = self.bdd.all_of(self.diagrams(invariants.assumed))
        self.guaranteed = self.bdd.all_of(self.diagrams(invariants.guaranteed))
        after = self.diagrams(invariants.latches.values())
        self.latches = dict(zip(invariants.latches, after, strict=True))
        self.outputs = [self._output(v) for v in spec.interface.outputs]
        self._output_leaves = {
            leaf for o in self.outputs for own in o.spellings.values() for leaf in own
        }

    def _sources_in(self, atoms: Collection[Atom]) -> dict[str, list[Term]]:
        """What an output may show: all that it, or its past, is compared with, and 0 and any other
        constant of the domain that no formula has."""
        spare = {*map(Constant, self.spec.domain.constants)}.difference(terms_of(atoms))
        free = [ZERO, *sorted(() if self.spec.is_sorted else spare, key=repr)]
        ports = [v.name for v in self.spec.interface.outputs if isinstance(v, Port)]
        present = ([origin(name)[0] for name in variables_of(atom)] for atom in atoms)
        shown = [[name for name in names if name in ports] for names in present]
        sources: dict[str, list[Term]] = {}
        for group in linked(ports, (Atom("=", tuple(names)) for names in shown)):
            near = (a for a, own in zip(atoms, shown, strict=True) if own and own[0] in group)
            terms = dict.fromkeys((*free, *(t for a in near for t in a.terms if t not in group)))
            ranked = sorted(terms, key=lambda t: (isinstance(t, str), t in self.updates))
            sources |= dict.fromkeys(group, ranked)
        return sources

    def _selector_of(self, port: str) -> Output:
        sources = self._sources[port]
        return self._spelt(Finite(port, range(len(sources))), sources)

    def _spelt(self, variable: Finite, values: Sequence[Given]) -> Output:
        if len(values) > _MOST_VALUES:
            raise OutOfBudget
        for bit in variable.bits:
            self.bdd.level(Signal(bit))
        spellings: dict[Given, dict[Leaf, bool]] = {
            value: {Signal(bit): bit in variable.encode(n) for bit in variable.bits}
            for n, value in enumerate(values)
        }
        regions = {value: self.bdd.of(among(variable, [n])) for n, value in enumerate(values)}
        return Output(variable.name, spellings, regions)

    def _output(self, variable: Signal | Finite | Port) -> Output:
        if isinstance(variable, Port):
            return self._selector(variable.name)
        if isinstance(variable, Signal):
            return Output(variable.name, {0: {variable: False}, 1: {variable: True}}, {})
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
                    *meanings, law = self._copied(space.bdd, [*space.diagrams, law])
                    self._predicates |= zip(group, meanings, strict=True)
                    laws.append(law)
        return laws

    def _copied(self, old: Bdd, diagrams: Iterable[int]) -> list[int]:
        done = {0: 0, 1: 1}

        def copy(f: int) -> int:
            if f not in done:
                level, low, high = old.nodes[f]
                done[f] = self.bdd.ite(self.bdd.literal(old.leaves[level]), copy(high), copy(low))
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
        return diagrams_of(self.bdd, formulas, self._meaning)

    def answered(self, allowed: int) -> int:
        """Where some outputs are allowed."""
        return self.bdd.for_some(allowed, self._output_leaves)

    def possible_for(self, diagrams: Iterable[int]) -> int:
        """The part of `possible` that is about the predicates of some diagrams."""
        asked = set(self.bdd.support(diagrams))
        return self.bdd.all_of(law for law, levels in self._laws if not asked.isdisjoint(levels))
