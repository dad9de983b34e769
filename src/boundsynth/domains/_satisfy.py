"""Z3 as the judge of whether a test can be satisfied in a domain."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from .._base.errors import InternalError
from .._logic.formula import (
    And,
    Atom,
    Constant,
    Formula,
    Leaf,
    Not,
    Or,
    Signal,
    Term,
    leaves,
    terms_of,
)
from ._protocol import Domain, Symbol, Value
from ._sum import part_for


@dataclass(frozen=True)
class Witness:
    """Values for the variables, and the signals that are true."""

    values: dict[str, Value]
    signals: frozenset[str]


class Query:
    """One Z3 solver over named variables of a domain, for several related questions."""

    def __init__(
        self,
        domain: Domain,
        variables: Iterable[str],
        domain_of: Callable[[str], Domain] | None = None,
    ) -> None:
        """Over a sum of domains, `domain_of` gives the part of each variable."""
        import z3

        self._z3 = z3
        self._domain = domain
        self._solver = z3.Solver()
        names = list(dict.fromkeys(variables))
        self._count = len(names) + len(domain.constants)
        self._atoms: dict[Atom, Any] = {}
        self._constants: dict[tuple[Domain, Constant], Symbol] = {}
        self._own = {name: domain_of(name) if domain_of else domain for name in names}
        self.symbols: dict[str, Symbol] = {}
        for index, name in enumerate(names):
            self.symbols[name], inside = self._own[name].z3_variable(f"v{index}", self._count)
            self._solver.add(inside)

    def require(self, formula: Formula) -> None:
        self._solver.add(self.translate(formula))

    def witness(self, *formulas: Formula) -> Witness | None:
        """Values that satisfy the formulas and all that is required, if there are any."""
        self._solver.push()
        try:
            self._solver.add(*map(self.translate, formulas))
            model = self._model()
            if model is None:
                return None
            values = dict.fromkeys(self.symbols)
            for domain in dict.fromkeys(self._own.values()):
                names = [name for name, own in self._own.items() if own == domain]
                found = [domain.z3_read(model, self.symbols[name]) for name in names]
                values.update(zip(names, domain.simplest(found), strict=True))
            signals = {leaf for f in formulas for leaf in leaves(f) if isinstance(leaf, Signal)}
            true = (s.name for s in signals if self._z3.is_true(model.eval(self.translate(s))))
            return Witness(values, frozenset(true))
        finally:
            self._solver.pop()

    def truth_vectors(self, atoms: Sequence[Atom]) -> Iterator[tuple[bool, ...]]:
        """Every way in which `atoms` can be true and false together, once each."""
        z3 = self._z3
        one, zero = z3.BitVecVal(1, 1), z3.BitVecVal(0, 1)
        bits = [z3.If(self.translate(atom), one, zero) for atom in reversed(atoms)]
        # One number for all the atoms: a model is then read, and excluded, in one call.
        code = z3.BitVec("atoms", len(atoms) + 2)
        self._solver.push()
        try:
            self._solver.add(code == z3.Concat(zero, zero, *bits))
            while (model := self._model()) is not None:
                found = model.eval(code, model_completion=True).as_long()
                yield tuple(bool(found >> index & 1) for index in range(len(atoms)))
                self._solver.add(code != found)
        finally:
            self._solver.pop()

    def _model(self) -> Any:
        answer = self._solver.check()
        if answer == self._z3.unknown:
            raise InternalError(f"Z3 gave no answer: {self._solver.reason_unknown()}")
        return self._solver.model() if answer == self._z3.sat else None

    def translate(self, formula: Formula) -> Any:
        return to_z3(formula, self._leaf)

    def _leaf(self, leaf: Leaf) -> Any:
        if isinstance(leaf, Signal):
            return self._z3.Bool(f"s:{leaf.name!a}")  # Z3 would end a name at a NUL.
        if leaf not in self._atoms:
            owners = [self._own[term] for term in leaf.terms if isinstance(term, str)]
            constants = [term.name for term in leaf.terms if isinstance(term, Constant)]
            domain = owners[0] if owners else part_for(self._domain, leaf.predicate, constants)
            symbols = [self._symbol(domain, term) for term in leaf.terms]
            self._atoms[leaf] = domain.z3_atom(leaf.predicate, symbols)
        return self._atoms[leaf]

    def _symbol(self, domain: Domain, term: str | Constant) -> Symbol:
        if isinstance(term, str):
            return self.symbols[term]
        if (domain, term) not in self._constants:
            value = domain.value_of(term.name)
            self._constants[domain, term] = domain.z3_value(value, self._count)
        return self._constants[domain, term]


def to_z3(formula: Formula, leaf: Callable[[Leaf], Any]) -> Any:
    """A formula in Z3, given its atoms and signals in Z3."""
    import z3

    if isinstance(formula, Atom | Signal):
        return leaf(formula)
    if isinstance(formula, Not):
        return z3.Not(to_z3(formula.operand, leaf))
    parts = [to_z3(operand, leaf) for operand in formula.operands]
    if isinstance(formula, And):
        return z3.And(parts)
    return z3.Or(parts) if isinstance(formula, Or) else parts[0] == parts[1]


def satisfy(domain: Domain, formulas: Sequence[Formula]) -> Witness | None:
    """Values of the domain, and signals, that make all the formulas true, if there are any."""
    variables = [term for term in terms_of(formulas) if isinstance(term, str)]
    return Query(domain, variables).witness(*formulas)


def atoms_over(domain: Domain, terms: Sequence[Term]) -> dict[Atom, tuple[int, ...]]:
    """The domain's `atoms` over some terms and all its constants, each with its slots."""
    named = [*terms, *map(Constant, reversed(domain.constants))]
    slots = [*range(len(terms)), *range(-1, ~len(domain.constants), -1)]
    return {Atom(p, tuple(named[s] for s in used)): used for p, used in domain.atoms(slots)}


def maximal_tests(domain: Domain, variables: Sequence[str]) -> Iterator[dict[Atom, bool]]:
    """The paper's maximal tests over `variables` that some values satisfy, as Z3 finds them."""
    atoms = list(atoms_over(domain, variables))
    for vector in Query(domain, variables).truth_vectors(atoms):
        yield dict(zip(atoms, vector, strict=True))
