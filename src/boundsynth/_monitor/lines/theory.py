"""What a domain lets comparisons be in the rounds to come.

A *fact* is an atom over values that last from one round to the next. All facts about some values
spell their type, so looking ahead on facts allows every real continuation, and over `eq` and the
dense orders no other.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

from ..._base.budget import Budget, OutOfBudget
from ..._base.graph import adjacency, components
from ..._logic.formula import ZERO, Atom, Constant, Term
from ..._model.datatypes import Typing
from ...domains import Domain
from ...domains._builtin.equality import Equality
from ...domains._builtin.order import Order
from ...domains._protocol import Types
from ..letters import domain_of
from ..tuning import MOST_TYPES
from .diagrams import Diagrams

Shift = Mapping[str, Term]
"""For each lasting value that changes, the term of this round that it will be in the next."""


class Theory:
    """It starts out knowing nothing: any atom may be true or false in any round."""

    def __init__(self, bdd: Diagrams) -> None:
        self._bdd = bdd
        self.possible = 1
        """The ways in which the atoms of one round can be true and false together."""
        self.facts: dict[int, Atom] = {}
        """By level."""

    def learn(self, typing: Typing, lasts: Callable[[str], bool], shifts: Sequence[Shift]) -> None:
        """About the atoms that the diagrams have so far."""
        atoms = [leaf for leaf in self._bdd.leaves if isinstance(leaf, Atom)]
        links = [atom.terms for atom in atoms] + [pair for s in shifts for pair in s.items()]
        for variables in linked(links):
            own = [atom for atom in atoms if not set(atom.terms).isdisjoint(variables)]
            terms = (t for link in links if not set(link).isdisjoint(variables) for t in link)
            constants = list(dict.fromkeys([ZERO, *(t for t in terms if isinstance(t, Constant))]))
            domain, anchors = _smallest(domain_of(typing, variables[0]), own, constants)
            slots: dict[Term, int] = {**{v: n for n, v in enumerate(variables)}, **anchors}
            types = next(iter(domain.coarser()), domain)
            if not own or (listed := _all_types(types, len(variables))) is None:
                continue
            named = {slot: term for term, slot in slots.items()}
            asked = domain.atoms(
                [s for s, t in named.items() if isinstance(t, Constant) or lasts(t)]
            )
            facts = [Atom(p, tuple(named[s] for s in used)) for p, used in asked] + own
            facts = [fact for fact in dict.fromkeys(facts) if _is_fact(fact, lasts)]
            self.facts.update((self._bdd.level(fact), fact) for fact in facts)
            every = [*own, *facts, *(_shifted(f, shift) for shift in shifts for f in facts)]
            by_level = sorted({self._bdd.level(atom): atom for atom in every}.items())
            tests = [(a.predicate, tuple(slots[t] for t in a.terms)) for _, a in by_level]
            self._bdd.budget.spend(len(listed))
            rows = {tuple(types.holds(known, *test) for test in tests) for known in listed}
            allowed = self._one_of(list(rows), [level for level, _ in by_level], 0)
            self.possible = self._bdd.both(self.possible, allowed)

    def after(self, shift: Shift) -> dict[int, int]:
        """For the level of each fact, what must hold now for it to hold in the next round."""
        return {level: self._bdd.literal(_shifted(f, shift)) for level, f in self.facts.items()}

    def simplified(self, f: int) -> int:
        """The same in every possible round, without the atoms that it can do without.

        Each one that is left costs the monitor time, so those that no line wrote go first.
        """
        bdd = self._bdd
        if self.possible == 1:
            return f
        wanted = f = bdd.both(f, self.possible)
        for level in reversed(bdd.support([f])):
            if isinstance(bdd.leaves[level], Atom):
                wider = bdd.either(bdd.restrict(f, level, False), bdd.restrict(f, level, True))
                if bdd.both(wider, self.possible) == wanted:
                    f = wider
        return f

    def _one_of(self, rows: list[tuple[bool, ...]], levels: Sequence[int], place: int) -> int:
        if not rows or place == len(levels):
            return int(bool(rows))
        low, high = ([row for row in rows if row[place] == truth] for truth in (False, True))
        halves = self._one_of(low, levels, place + 1), self._one_of(high, levels, place + 1)
        return self._bdd.node(levels[place], *halves)


def linked(links: Iterable[Sequence[Term]]) -> list[list[str]]:
    """The variables, in the groups that chains of links join. Constants link nothing."""
    joined = [[term for term in link if isinstance(term, str)] for link in links]
    number = {name: n for n, name in enumerate(dict.fromkeys(v for link in joined for v in link))}
    edges = ((number[a], number[b]) for link in joined for a in link for b in link)
    groups: dict[int, list[str]] = {}
    for name, group in zip(number, components(adjacency(len(number), edges)), strict=True):
        groups.setdefault(group, []).append(name)
    return list(groups.values())


def _smallest(
    domain: Domain, atoms: Sequence[Atom], constants: Sequence[Constant]
) -> tuple[Domain, dict[Term, int]]:
    """A domain with few types that allows the same of these atoms, and each constant's slot."""
    if type(domain) in (Equality, Order) and all(atom.predicate == "=" for atom in atoms):
        return Equality(map(str, range(len(constants)))), {c: ~n for n, c in enumerate(constants)}
    if type(domain) is Order:
        domain = Order(domain.name, [constant.name for constant in constants])
    return domain, {c: ~domain.constants.index(c.name) for c in constants}


def _all_types(types: Types, count: int) -> list[object] | None:
    """Of so many values. None if they are too many."""
    listed = [types.empty()]
    try:
        for _ in range(count):
            room, shorter, listed = Budget(MOST_TYPES), listed, []
            for known in shorter:
                for longer in types.extend(known):
                    room.spend()
                    listed.append(longer)
    except OutOfBudget:
        return None
    return listed


def _is_fact(atom: Atom, lasts: Callable[[str], bool]) -> bool:
    variables = [term for term in atom.terms if isinstance(term, str)]
    return bool(variables) and all(map(lasts, variables))


def _shifted(atom: Atom, shift: Shift) -> Atom:
    terms = (shift.get(term, term) if isinstance(term, str) else term for term in atom.terms)
    return Atom(atom.predicate, tuple(terms))
