"""An output whose guarantees make it a function of the other variables of the round."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from ..._logic.bdd import Bdd
from ..._logic.formula import (
    FALSE,
    TRUE,
    And,
    Atom,
    Formula,
    Not,
    Or,
    Signal,
    conjoin,
    disjoin,
    negate,
    terms_of,
)
from ..._logic.temporal import Temporal
from ..._model.clause import Clause
from ..._model.interface import Port
from ..._model.rewriting import with_leaves
from ..._model.sharing import atoms_in, diagrams_of
from ..._model.transducer import Given

Cases: TypeAlias = list[tuple[Formula, Given]]
"""A decision list, whose last condition is TRUE. A signal's has 0 and 1."""


def function_for(output: Signal | Port, clauses: Sequence[Clause]) -> Cases | None:
    """One that meets the clauses whatever the other variables are, if that is plain to see."""
    bodies = [body for clause in clauses if (body := _invariant(clause)) is not None]
    if len(bodies) < len(clauses):
        return None
    return _for_signal(output, bodies) if isinstance(output, Signal) else _for_port(output, bodies)


def _for_signal(signal: Signal, bodies: Sequence[Formula]) -> Cases | None:
    """It is true just where false would break a guarantee, if true then breaks none."""
    bdd = Bdd()
    allowed = bdd.all_of(diagrams_of(bdd, bodies))
    if bdd.either(*(bdd.assign(allowed, {signal: value}) for value in (False, True))) != 1:
        return None
    if_false = with_leaves(bodies, lambda leaf: FALSE if leaf == signal else leaf)
    return [(disjoin(map(_failing, if_false)), 1), (TRUE, 0)]


def _for_port(port: Port, bodies: Sequence[Formula]) -> Cases | None:
    """It is only ever asked to equal something, and one such equation is always enough."""
    bdd = Bdd()
    allowed = bdd.all_of(diagrams_of(bdd, bodies))
    equations = [atom for atom in atoms_in(bodies) if port.name in atom.terms]

    def never_hurts(atom: Atom) -> bool:
        return bdd.implies(*(bdd.assign(allowed, {atom: value}) for value in (False, True)))

    def enough(equation: Atom) -> Formula:
        truth: dict[Formula, Formula] = {a: TRUE if a == equation else FALSE for a in equations}
        return conjoin(with_leaves(bodies, lambda leaf: truth.get(leaf, leaf)))

    if not all(a.predicate == "=" and len(set(a.terms)) == 2 and never_hurts(a) for a in equations):
        return None
    cases: Cases = [(enough(a), a.terms[a.terms[0] == port.name]) for a in equations]
    if bdd.any_of(diagrams_of(bdd, [when for when, _ in cases])) != 1:
        return None
    return [*cases[:-1], (TRUE, cases[-1][1])]


def _invariant(clause: Clause) -> Formula | None:
    """The p of `G p`, if it is about one round."""
    formula = clause.formula
    if not (isinstance(formula, Temporal) and formula.operator == "G"):
        return None
    body = formula.operands[0]
    if isinstance(body, Temporal):
        return None
    terms = terms_of(atoms_in([body]))
    return None if any(isinstance(term, str) and "\0" in term for term in terms) else body


def _failing(formula: Formula) -> Formula:
    """Its negation, as one would write it."""
    operands = formula.operands if isinstance(formula, And) or type(formula) is Or else ()
    if any(isinstance(operand, Not) for operand in operands):
        return (disjoin if isinstance(formula, And) else conjoin)(map(negate, operands))
    return negate(formula)
