"""Z3 as the judge of whether a test can be satisfied in a domain."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from .._errors import InternalError
from .._logic.formula import And, Atom, Constant, Formula, Not, Or, Signal, leaves, terms_of
from ._protocol import Domain, Symbol, Value


@dataclass(frozen=True)
class Witness:
    """Values for the variables, and the signals that are true."""

    values: dict[str, Value]
    signals: frozenset[str]


class Query:
    """One Z3 solver over named variables of a domain, for several related questions."""

    def __init__(self, domain: Domain, variables: Iterable[str]) -> None:
        import z3

        self._z3 = z3
        self._domain = domain
        self._solver = z3.Solver()
        names = list(dict.fromkeys(variables))
        self._count = len(names) + len(domain.constants)
        self._atoms: dict[Atom, Any] = {}
        self._constants: dict[Constant, Symbol] = {}
        self.symbols: dict[str, Symbol] = {}
        for index, name in enumerate(names):
            self.symbols[name], inside = domain.z3_variable(f"v{index}", self._count)
            self._solver.add(inside)

    def require(self, formula: Formula) -> None:
        self._solver.add(self.translate(formula))

    def witness(self, *formulas: Formula) -> Witness | None:
        """Values that satisfy the formulas and all that is required, if there are any."""
        self._solver.push()
        try:
            self._solver.add(*map(self.translate, formulas))
            answer = self._solver.check()
            if answer == self._z3.unsat:
                return None
            if answer != self._z3.sat:
                raise InternalError(f"Z3 gave no answer: {self._solver.reason_unknown()}")
            model = self._solver.model()
            found = [self._domain.z3_read(model, symbol) for symbol in self.symbols.values()]
            values = dict(zip(self.symbols, self._domain.simplest(found), strict=True))
            signals = {leaf for f in formulas for leaf in leaves(f) if isinstance(leaf, Signal)}
            true = (s.name for s in signals if self._z3.is_true(model.eval(self.translate(s))))
            return Witness(values, frozenset(true))
        finally:
            self._solver.pop()

    def translate(self, formula: Formula) -> Any:
        z3 = self._z3
        if isinstance(formula, Signal):
            return z3.Bool(f"s:{formula.name}")
        if isinstance(formula, Atom):
            if formula not in self._atoms:
                symbols = [self._symbol(term) for term in formula.terms]
                self._atoms[formula] = self._domain.z3_atom(formula.predicate, symbols)
            return self._atoms[formula]
        if isinstance(formula, Not):
            return z3.Not(self.translate(formula.operand))
        parts = [self.translate(operand) for operand in formula.operands]
        if isinstance(formula, And):
            return z3.And(parts)
        return z3.Or(parts) if isinstance(formula, Or) else parts[0] == parts[1]

    def _symbol(self, term: str | Constant) -> Symbol:
        if isinstance(term, str):
            return self.symbols[term]
        if term not in self._constants:
            value = self._domain.value_of(term.name)
            self._constants[term] = self._domain.z3_value(value, self._count)
        return self._constants[term]


def satisfy(domain: Domain, formulas: Sequence[Formula]) -> Witness | None:
    """Values of the domain, and signals, that make all the formulas true, if there are any."""
    variables = [term for term in terms_of(formulas) if isinstance(term, str)]
    return Query(domain, variables).witness(*formulas)
