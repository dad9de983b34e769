"""What guards ask about, as variables with several values.

A *topic* is a signal, a word or range, how two terms of a linear order compare, or any other atom.
All that a conjunction says of a topic is then one condition, such as `a <= b` or `op != pop`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

from .._logic.bdd import Bdd
from .._logic.finite import within
from .._logic.formula import Atom, Constant, Finite, Formula, Leaf, Not, Signal, Term
from .._model.inference import linked, variables_of
from .._model.interface import Connected
from ..domains import Domain
from ..domains._sum import Sum

BELOW, EQUAL, ABOVE = range(3)
_FEW_SIGNALS = 10
"""Up to so many, any order gives a diagram of at most about a thousand nodes, so signals can go in
the order of their declaration, which reads best."""
_FEW_LEAVES = 24
"""Up to so many signals and comparisons, the signals go first, and the rest as it reads best."""

_Span: TypeAlias = tuple[tuple[int, ...], int, int]
"""What is left of some diagrams for the codes from one number to another."""


@dataclass(frozen=True, eq=False)
class Topic:
    leaves: tuple[Leaf, ...]
    """The neighbouring levels of the diagrams that spell its value."""
    examples: tuple[dict[Leaf, bool], ...]
    """For each value, one way to spell it."""
    regions: tuple[int, ...]
    """For each value, a diagram of all the ways."""
    says: Callable[[int], Formula]
    """The condition that its value is in a set, given as a bit mask that is not empty or full."""
    compares: tuple[Term, Term] | None = None
    """If its values are BELOW, EQUAL and ABOVE: the two terms."""

    @property
    def full(self) -> int:
        return (1 << len(self.regions)) - 1


class Space:
    """Some diagrams, copied into a store whose levels are grouped by topic, most readable first."""

    def __init__(self, bdd: Bdd, diagrams: Sequence[int], domain: Domain, owner: Connected) -> None:
        self._ports = owner.input_ports
        asked = [bdd.leaves[level] for level in bdd.support(diagrams)]
        self._ordered = _ordered([leaf for leaf in asked if isinstance(leaf, Atom)], domain, owner)
        atoms = {self._subject(leaf) for leaf in asked if isinstance(leaf, Atom)}
        subjects = sorted(atoms, key=self._readability)
        variables = [v for v in owner.interface.inputs if isinstance(v, Signal | Finite)]
        signals = [leaf for leaf in asked if isinstance(leaf, Signal)]
        if len(signals) > _FEW_SIGNALS:  # Their order may be what keeps the diagrams small.
            level = {leaf: n for n, leaf in enumerate(signals)}
            variables.sort(key=lambda v: min((level.get(s, 0) for s in _spelling(v)), default=0))
        variables = [v for v in variables if not set(_spelling(v)).isdisjoint(signals)]
        self.bdd = Bdd()
        if len(asked) > _FEW_LEAVES:  # Then the order of all of them may matter.
            spelt = {leaf: _spelling(v) for v in variables for leaf in _spelling(v)}
            for leaf in asked:
                if isinstance(leaf, Atom):
                    self._atom_topic(self._subject(leaf))
                for bit in spelt.get(leaf, ()) if isinstance(leaf, Signal) else ():
                    self.bdd.level(bit)
        for leaf in (leaf for v in variables for leaf in _spelling(v)):
            self.bdd.level(leaf)
        compared = [self._atom_topic(subject) for subject in subjects]
        self.diagrams = self._copied(bdd, diagrams)
        self.topics = [*map(self._variable_topic, variables), *compared]
        self.topics.sort(key=lambda topic: self.bdd.level(topic.leaves[0]))
        self._topic_at = {
            self.bdd.level(leaf): index
            for index, topic in enumerate(self.topics)
            for leaf in topic.leaves
        }
        self.branches = cache(self._branches)
        self.region = cache(self._region)

    def _prominence(self, term: Term) -> tuple[int, int, str]:
        if isinstance(term, Constant):
            return 2, len(term.name), term.name
        return (0, self._ports.index(term), "") if term in self._ports else (1, len(term), term)

    def _readability(self, atom: Atom) -> tuple[object, ...]:
        return sorted(map(self._prominence, atom.terms)), atom.predicate, repr(atom.terms)

    def _is_ranked(self, atom: Atom) -> bool:
        return self._ordered is None or not self._ordered.isdisjoint(atom.terms)

    def _subject(self, atom: Atom) -> Atom:
        """The one atom that stands for all those of its topic."""
        if atom.predicate == "=" or (atom.predicate == "<" and self._is_ranked(atom)):
            return Atom("=", tuple(sorted(atom.terms, key=self._prominence)))
        return atom

    def _atom_topic(self, subject: Atom) -> Topic:
        if not (subject.predicate == "=" and self._is_ranked(subject)):
            return self._two_valued(subject)
        a, b = subject.terms
        less, greater, bdd = Atom("<", (a, b)), Atom("<", (b, a)), self.bdd
        below, equal = bdd.literal(less), bdd.literal(subject)
        regions = (below, bdd.without(equal, below), bdd.negate(bdd.either(below, equal)))
        examples: tuple[dict[Leaf, bool], ...] = tuple(
            {less: value == BELOW, subject: value == EQUAL} for value in range(3)
        )
        single: dict[int, Formula] = {1 << BELOW: less, 1 << EQUAL: subject, 1 << ABOVE: greater}

        def says(mask: int) -> Formula:
            return single[mask] if mask in single else Not(single[7 - mask])

        return Topic((less, subject), examples, regions, says, (a, b))

    def _two_valued(self, leaf: Leaf) -> Topic:
        regions = (self.bdd.literal(leaf, False), self.bdd.literal(leaf))
        examples = ({leaf: False}, {leaf: True})
        return Topic((leaf,), examples, regions, lambda mask: leaf if mask == 2 else Not(leaf))

    def _copied(self, old: Bdd, diagrams: Sequence[int]) -> list[int]:
        bdd, done = self.bdd, {0: 0, 1: 1}

        @cache
        def meaning(leaf: Leaf) -> int:
            subject = self._subject(leaf) if isinstance(leaf, Atom) else leaf
            if not (isinstance(leaf, Atom) and isinstance(subject, Atom)):
                return bdd.literal(leaf)
            if not (subject.predicate == "=" and self._is_ranked(subject)):
                return bdd.literal(subject)
            value = (
                EQUAL if leaf.predicate == "=" else BELOW if leaf.terms == subject.terms else ABOVE
            )
            return self._atom_topic(subject).regions[value]

        def copy(f: int) -> int:
            if f not in done:
                level, low, high = old.nodes[f]
                done[f] = bdd.ite(meaning(old.leaves[level]), copy(high), copy(low))
            return done[f]

        return [copy(f) for f in diagrams]

    def _variable_topic(self, variable: Signal | Finite) -> Topic:
        """Values that no diagram tells apart count as one."""
        if isinstance(variable, Signal):
            return self._two_valued(variable)
        bdd, leaves, last = self.bdd, _spelling(variable), len(variable.values) - 1
        levels = [bdd.level(leaf) for leaf in leaves]

        def spans(diagrams: tuple[int, ...], depth: int, first: int) -> Iterator[_Span]:
            width = 1 << len(levels) - depth
            if set(levels[depth:]).isdisjoint(bdd.support(diagrams)):
                yield diagrams, first, first + width - 1
                return
            for value in (False, True):
                if (start := first + value * width // 2) <= last:
                    left = tuple(bdd.restrict(f, levels[depth], value) for f in diagrams)
                    yield from spans(left, depth + 1, start)

        classes: dict[tuple[int, ...], list[tuple[int, int]]] = {}
        for left, low, high in spans(tuple(self.diagrams), 0, 0):
            classes.setdefault(left, []).append((low, high))
        parts = list(classes.values())

        def says(mask: int) -> Formula:
            return within(
                variable, (s for n, part in enumerate(parts) if mask >> n & 1 for s in part)
            )

        regions = tuple(bdd.of(says(1 << n)) for n in range(len(parts)))
        examples: tuple[dict[Leaf, bool], ...] = tuple(
            {leaf: leaf.name in variable.encode(part[0][0]) for leaf in leaves} for part in parts
        )
        # A code past the last value means the last value, whatever a diagram made of it.
        self.diagrams = [
            bdd.any_of(
                bdd.both(r, bdd.assign(f, e)) for r, e in zip(regions, examples, strict=True)
            )
            for f in self.diagrams
        ]
        return Topic(leaves, examples, regions, says)

    def _branches(self, f: int) -> tuple[int, tuple[int, ...]]:
        """The index of the first topic of a diagram that is no constant, and its cofactors."""
        nodes, leaves = self.bdd.nodes, self.bdd.leaves
        index = self._topic_at[nodes[f][0]]

        def under(example: dict[Leaf, bool]) -> int:
            g = f
            while g > 1 and self._topic_at[nodes[g][0]] == index:
                g = nodes[g][1 + example[leaves[nodes[g][0]]]]
            return g

        return index, tuple(map(under, self.topics[index].examples))

    def _region(self, index: int, mask: int) -> int:
        regions = enumerate(self.topics[index].regions)
        return self.bdd.any_of(region for value, region in regions if mask >> value & 1)


def _ordered(atoms: Sequence[Atom], domain: Domain, owner: Connected) -> set[Term] | None:
    """The variables that a guard may compare in a linear order, or None if that is all of them.

    Where there are types, only some have an order. A variable has one if atoms link it to a `<`,
    and that order is linear if they link it to a port whose order is, or if all orders are.
    """
    if owner.model != "typed" and not isinstance(domain, Sum):
        return None if domain.total else set()
    less = {term for atom in atoms if atom.predicate == "<" for term in atom.terms}
    names = list(dict.fromkeys(name for atom in atoms for name in variables_of(atom)))
    linear = {port for port in owner.input_ports if owner.typing.domain_of(port).total}
    return {
        name
        for group in linked(names, atoms)
        if less.intersection(group) and (domain.total or linear.intersection(group))
        for name in group
    }


def _spelling(variable: Signal | Finite) -> tuple[Signal, ...]:
    return (variable,) if isinstance(variable, Signal) else tuple(map(Signal, variable.bits))
