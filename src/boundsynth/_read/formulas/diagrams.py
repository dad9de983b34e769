"""The labels of one automaton as decision diagrams, and the way back to guards."""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Set

from ... import _ltl
from ..._base.budget import Budget
from ..._logic.bdd import Bdd
from ..._logic.formula import TRUE, Atom, atoms_of
from ..._logic.labels import Labels
from ..._logic.temporal import Ltl, Temporal, bottom_up
from ..._ltl import costs
from ..._ltl.automaton import trimmed
from ..._ltl.order import leaf_order
from ..._ltl.simulation import reduced
from ..._ltl.translator import EFFORT
from ..._model.variables import StateVariable, names_in
from ..limits import MAX_FORMULA_EDGES
from ..lint.satisfiability import Satisfiability
from .copies import by_selectors, held_in, spread_back
from .skeleton import Automaton

_STEPS = 3_000_000
"""For the product of one automaton with its monitor. One within the limit on edges needs fewer."""


def sinks(automaton: Automaton) -> set[int]:
    """The states with an accepting loop on every letter."""
    return {
        s for s, t, guard, accepting in automaton.edges if s == t and accepting and guard == TRUE
    }


class Diagrams(Bdd):
    """Over the leaves of formulas. Raises OutOfBudget past the limits on steps and on edges."""

    def __init__(
        self, formulas: Sequence[Ltl], guards: Satisfiability, inner: Set[str] = frozenset()
    ) -> None:
        """`inner` has the names that no guard may keep."""
        super().__init__(leaf_order(formulas))
        self.budget = Budget(_STEPS)
        self.labels = Labels(self, list(self.leaves), self.budget)
        self.edges = Budget(MAX_FORMULA_EDGES, "edges")
        self._guards = guards
        self._possible: dict[int, bool] = {}
        self._data = any(isinstance(leaf, Atom) for leaf in self.leaves)
        for guard in bottom_up(formulas, guards=False):
            if not isinstance(guard, Temporal) and not (inner and inner & names_in([guard])):
                self.labels.prefer(self.of(guard), guard)

    def node(self, level: int, low: int, high: int) -> int:
        self.budget.spend(costs.NODE)
        return super().node(level, low, high)

    def count_edges(self, more: int) -> None:
        self.budget.spend(costs.STATE + more)
        self.edges.spend(more)

    def cells(
        self, label: int, conditions: Iterable[tuple[int, int]], most: float
    ) -> dict[int, int] | None:
        """The parts of a label, by the bits of the conditions that hold in them.

        None if there are more than `most`.
        """
        cells = {0: label} if self.is_possible(label) else {}
        for bit, condition in conditions:
            self.budget.spend(len(cells))
            for held, cell in list(cells.items()):
                inside = self.both(cell, condition)
                if self.is_possible(inside):
                    outside = self.without(cells.pop(held), condition)
                    cells[held | bit] = inside
                    if self.is_possible(outside):
                        cells[held] = outside
            if len(cells) > most:
                return None
        return cells

    def is_possible(self, label: int) -> bool:
        """Asking the domain keeps out memories that no data lead to, such as x = 1 with x = 2."""
        if label <= 1 or not self._data:
            return label != 0
        if label not in self._possible:
            data = any(isinstance(self.leaves[level], Atom) for level in self.support([label]))
            guard = self.labels.formula(label) if data else TRUE
            self.budget.spend(costs.ATOM * len(atoms_of([guard])))
            self._possible[label] = self._guards.can_hold(guard)
        return self._possible[label]

    def finished(self, buchi: _ltl.Automaton, variables: Sequence[StateVariable]) -> Automaton:
        """A plain Büchi automaton without its useless states, and with guards for labels."""
        small = trimmed(self, reduced(self, trimmed(self, buchi), EFFORT, self.budget))
        labelled = [(source, edge) for source, edges in enumerate(small.edges) for edge in edges]
        held: dict[int, set[str]] = {}
        for source, edge in labelled if any(v.is_data for v in variables) else ():
            held.setdefault(source, set()).update(held_in(self, edge.label, variables))
        spread_back(held, ((source, edge.target) for source, edge in labelled))
        edges, assignments = [], []
        for source, (target, label, promises) in labelled:
            for part, copies in by_selectors(self, label, variables, held.get(target, set())):
                edges.append((source, target, self.labels.formula(part), not promises))
                assignments.append(copies)
        return Automaton(small.initial, edges, assignments if any(assignments) else ())
