"""A quick check that knows nothing of the registers, and never multiplies choices out.

It follows the states of both machines, and takes every pair of a rule and a transition whose guards
can hold together for some contents of the registers. That has every real run. So a transducer is
correct if none of these rejects, which settles a guarantee that reads many outputs of one round.
"""

from __future__ import annotations

from .._base.budget import Budget, OutOfBudget
from .._base.graph import Numbering, on_odd_cycles
from .._logic.bdd import Bdd
from .._logic.formula import Atom, Constant, Term, substitute, terms_of
from .._model.choices import before_the_round
from .._model.sharing import diagrams_of
from .._model.specification import FAIL, Specification
from .._model.transducer import Transducer
from ..domains import Domain
from ..domains._facts import no_facts
from .runs import own


def correct_whatever_is_held(spec: Specification, machine: Transducer, budget: Budget) -> bool:
    """False proves nothing."""
    apart: dict[Term, Term] = {r: own(r) for r in spec.registers}  # The names may clash.
    pairs: Numbering[tuple[str, str]] = Numbering()
    for place in spec.initial:
        pairs((machine.initial, place))
    edges, bdd = [], Bdd()
    try:
        for source, (state, place) in enumerate(pairs.items):
            if place == FAIL:
                return False
            for rule in machine._leaving[state]:
                leaving = spec.leaving[place]
                guards = before_the_round(
                    machine, rule, [substitute(t.guard, apart) for t in leaving]
                )
                *theirs, mine = diagrams_of(bdd, [*guards, rule.guard])
                for transition, guard in zip(leaving, theirs, strict=True):
                    if _conceivable(bdd, bdd.both(mine, guard), spec.domain, budget):
                        target = pairs((rule.target, transition.target))
                        edges.append((source, target, transition.priority))
    except OutOfBudget:
        return False
    return not on_odd_cycles(len(pairs), edges)


def _conceivable(bdd: Bdd, diagram: int, domain: Domain, budget: Budget) -> bool:
    """False only if no values satisfy it."""
    budget.spend()
    atoms = [leaf for n in bdd.support([diagram]) if isinstance(leaf := bdd.leaves[n], Atom)]
    if not atoms:
        return diagram != 0
    terms: dict[Term, None] = dict.fromkeys((*map(Constant, domain.constants), *terms_of(atoms)))
    points = {term: point for point, term in enumerate(terms)}
    pending = [(diagram, no_facts(domain).grown(len(points) - len(domain.constants)))]
    while pending:
        budget.spend()
        f, facts = pending.pop()
        if f == 1:
            return True
        level, *branches = bdd.nodes[f]
        leaf = bdd.leaves[level]
        for value, branch in enumerate(branches):
            more = facts if branch else None
            if more is not None and isinstance(leaf, Atom):
                about = tuple(points[term] for term in leaf.terms)
                more = facts.assume(leaf.predicate, about, bool(value))
            if more is not None:
                pending.append((branch, more))
    return False
