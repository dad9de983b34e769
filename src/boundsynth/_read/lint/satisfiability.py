"""Whether a guard can hold. Real values settle nearly every case without loading Z3."""

from __future__ import annotations

import random
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

from ..._base.budget import Budget, OutOfBudget
from ..._logic.bdd import Bdd
from ..._logic.formula import Atom, Constant, Formula, Term, atoms_of, terms_of
from ...domains import Domain
from ...domains._facts import line_of
from ...domains._protocol import Value
from ...domains._satisfy import satisfy
from ...domains._sum import Sum

_SAMPLES = 40
"""Values drawn from a domain. Its samples come from a small range, so these nearly cover it."""
_TRIES = 3000
"""Values tried for one guard, which take about as long as asking Z3 instead."""
_NODES = 20_000
"""Of the diagram for one guard. A warning is not worth a slow load."""


def sample_values(domain: Domain) -> list[Value]:
    """A few different values, the same on every run."""
    rng = random.Random(0)
    drawn = [domain.sample(rng) for _ in range(_SAMPLES)]
    return list({domain.show(value): value for value in drawn}.values())


class _SmallBdd(Bdd):
    """Gives up on the rare guard whose diagram explodes."""

    def node(self, level: int, low: int, high: int) -> int:
        if len(self.nodes) > _NODES:
            raise OutOfBudget
        return super().node(level, low, high)


class Satisfiability:
    """Answers for the guards of one domain, which has all their constants."""

    def __init__(self, domain: Domain) -> None:
        line = line_of(domain) if isinstance(domain, Sum) else None
        self._domain = line or domain
        self._known: dict[Formula, bool] = {}

    @cached_property
    def _samples(self) -> list[Value]:
        return sample_values(self._domain)

    def can_hold(self, guard: Formula) -> bool:
        """True also for a guard that is too large to tell."""
        answer = self._known.get(guard)
        if answer is None:
            answer = self._known[guard] = self._decide(guard)
        return answer

    def _decide(self, guard: Formula) -> bool:
        atoms = atoms_of([guard])
        terms = terms_of(atoms)
        variables = [term for term in terms if isinstance(term, str)]
        try:
            bdd = _SmallBdd()
            diagram = bdd.of(guard)
            if diagram == 0:
                return False
        except (OutOfBudget, RecursionError):
            return True
        if isinstance(self._domain, Sum):  # Its guards do not say which part they are about.
            return True
        values: dict[Term, Value] = {
            t: self._domain.value_of(t.name) for t in terms if isinstance(t, Constant)
        }
        with suppress(OutOfBudget):
            if self._search(bdd, diagram, atoms, variables, values, Budget(_TRIES)):
                return True
        return satisfy(self._domain, [guard]) is not None

    def _search(
        self,
        bdd: Bdd,
        diagram: int,
        atoms: Sequence[Atom],
        variables: Sequence[str],
        values: dict[Term, Value],
        tries: Budget,
    ) -> bool:
        """Backtracking over sample values. Once all atoms are settled only signals are left."""
        waiting = []
        for atom in atoms:
            if all(term in values for term in atom.terms):
                truth = self._domain.evaluate(atom.predicate, [values[t] for t in atom.terms])
                diagram = bdd.restrict(diagram, bdd.level(atom), truth)
            else:
                waiting.append(atom)
        if diagram <= 1 or not waiting:
            return diagram != 0
        for value in (*self._samples, *values.values()):
            tries.spend()
            more = {**values, variables[0]: value}
            if self._search(bdd, diagram, waiting, variables[1:], more, tries):
                return True
        return False
