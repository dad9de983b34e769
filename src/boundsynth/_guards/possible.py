"""Which combinations of comparisons real values can have. Guards may do anything on the others."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from .._logic.formula import Atom, Constant, Term
from ..domains import Domain
from ..domains._facts import Comparisons, Facts, line_of, no_facts
from ..domains._slots import slots_of
from ..domains._sum import Sum
from .topics import Space, Topic

_MOST_TYPES = 2000
"""Types of up to three values that are listed. Tuples and strings have far more."""
_MOST_ATOMS = 12
"""Comparisons up to which types are listed, since each is evaluated in every type."""
_MOST_TERMS = 24
"""Terms up to which every triple is asked about. The work is cubic in them."""
_MOST_NODES = 6000
"""New nodes for the diagram of what is possible, which every later operation goes through. Past any
of these limits guards stay right, but may test for cases that cannot occur."""


def possible_cases(space: Space, domain: Domain) -> int:
    """A diagram that all real values satisfy: what any three of them allow the topics to be."""
    topics = [(topic, leaf) for topic in space.topics if isinstance(leaf := topic.leaves[-1], Atom)]
    if not topics:
        return 1
    if isinstance(domain, Sum) and line_of(domain) is None:  # Its linear orders still have laws.
        topics = [(topic, atom) for topic, atom in topics if topic.compares]
        if not topics or not all(map(line_of, linear := [p for p in domain.parts if p.total])):
            return 1
        domain = Sum(linear)
    facts = no_facts(domain)
    if isinstance(facts, Comparisons):
        laws = _by_facts(space, domain, facts, topics)
    elif 2 <= len(topics) <= _MOST_ATOMS:
        laws = _by_types(space, domain, topics)
    else:
        return 1
    care, room = 1, len(space.bdd.nodes) + _MOST_NODES
    for law in laws:
        care = space.bdd.both(care, law)
        if len(space.bdd.nodes) > room:
            break
    return care


def _values_of(topic: Topic, atom: Atom) -> list[tuple[Atom, bool]]:
    """The literal that each value of a topic means."""
    if topic.compares is None:
        return [(atom, False), (atom, True)]
    return [(Atom("<", atom.terms), True), (atom, True), (Atom("<", atom.terms[::-1]), True)]


def _by_facts(
    space: Space, domain: Domain, start: Facts, topics: Sequence[tuple[Topic, Atom]]
) -> Iterator[int]:
    bdd = space.bdd
    terms = list(dict.fromkeys(term for _, atom in topics for term in atom.terms))
    constants: list[Term] = [*map(Constant, domain.constants)]

    def law(facts: Facts, point: dict[Term, int], rest: Sequence[tuple[Topic, Atom]]) -> int:
        if not rest:
            return 1
        topic, options = rest[0][0], []
        for region, (atom, value) in zip(topic.regions, _values_of(*rest[0]), strict=True):
            more = facts.assume(atom.predicate, tuple(point[term] for term in atom.terms), value)
            if more is not None:
                options.append(bdd.both(region, law(more, point, rest[1:])))
        return bdd.any_of(options)

    triples = itertools.combinations(terms, 3) if len(terms) <= _MOST_TERMS else ()
    for group in itertools.chain((atom.terms for _, atom in topics), triples):
        inside = [pair for pair in topics if all(term in group for term in pair[1].terms)]
        variables = [term for term in dict.fromkeys(group) if isinstance(term, str)]
        # Two comparisons among three variables leave each other free.
        if len(inside) >= len(variables) or len(variables) < len(group):
            point = {term: number for number, term in enumerate((*constants, *variables))}
            yield law(start.grown(len(variables)), point, inside)


def _by_types(space: Space, domain: Domain, topics: Sequence[tuple[Topic, Atom]]) -> Iterator[int]:
    bdd = space.bdd
    variables = sorted({term for _, atom in topics for term in atom.terms if isinstance(term, str)})
    types = (*domain.coarser(), domain)[0]
    known, width = [types.empty()], 0
    while width < min(3, len(variables)):
        longer = (more for each in known for more in types.extend(each))
        extended = list(itertools.islice(longer, _MOST_TYPES))
        if len(extended) == _MOST_TYPES:
            break
        known, width = extended, width + 1
    for group in itertools.combinations(variables, width):
        slots = slots_of(domain, group)
        inside = [pair for pair in topics if all(term in slots for term in pair[1].terms)]

        def region(each: object, topic: Topic, atom: Atom, slots: dict[Term, int] = slots) -> int:
            return next(
                region
                for region, (a, value) in zip(topic.regions, _values_of(topic, atom), strict=True)
                if types.holds(each, a.predicate, tuple(slots[t] for t in a.terms)) == value
            )

        cases = sorted({tuple(region(each, *pair) for pair in inside) for each in known})
        yield bdd.any_of(map(bdd.all_of, cases))
