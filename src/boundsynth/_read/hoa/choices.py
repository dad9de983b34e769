"""Whether the states of an HOA automaton leave a choice, and which letters have no edge.

A specification is universal, so it cannot stand for a choice between two edges.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from ..._base.budget import OutOfBudget
from ..._logic.formula import And, Formula, Not, Or, Signal, conjoin, disjoin, negate
from ..._logic.text.printing import format_guard
from ...domains._builtin.equality import Equality
from .body import Edge, State
from .boolean import Mistake
from .letters import letters_over

DETERMINISE = (
    "determinise it (with Spot: autfilt --deterministic --generic), or give an automaton for "
    "the negated specification with --forbidden"
)

_MOST_CACHED = 50_000
"""Parts of labels whose letters are remembered. Each may take 2 KiB, and a file may have
millions."""


class Choices:
    def __init__(self, propositions: Sequence[str], formulas: Sequence[Formula]) -> None:
        self._propositions = propositions
        self._formulas = formulas
        self._disjoint: dict[tuple[int, ...], Formula | None] = {}
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._sets = letters_over(self._propositions)
        # By identity: the reader shares equal labels, cubes and aliases, and keeps them alive.
        self._known: dict[int, Any] = {}

    def examine(self, number: int, state: State) -> tuple[list[Edge], Formula | None]:
        """The edges that can be taken, and the guard for the letters that have none, if any."""
        labels = tuple([edge.label for edge in state.edges])
        if labels in self._disjoint:
            return state.edges, self._disjoint[labels]
        if self._sets.crowded():
            self._start_afresh()
        try:
            edges = [edge for edge in state.edges if self._letters(edge) != self._sets.nothing]
            covered, disjoint = self._union(edges)
            if not disjoint:
                self._refuse_choice(number, edges)
        except OutOfBudget:
            cause = f"the labels of state {number} are too intricate to check for overlap"
            raise Mistake(state.edges[0].offset, cause) from None
        complete = covered == self._sets.everything
        missing = None if complete else negate(disjoin(self._formulas[e.label] for e in edges))
        if disjoint and len(edges) == len(labels):
            self._disjoint[labels] = missing
        return edges, missing

    def _letters(self, edge: Edge) -> Any:
        return self._of(self._formulas[edge.label])

    def _of(self, formula: Formula) -> Any:
        letters = self._known.get(id(formula))
        if letters is None:
            if isinstance(formula, Not):
                letters = self._of(formula.operand) ^ self._sets.everything
            elif isinstance(formula, And):
                letters = self._sets.all_of(map(self._of, formula.operands))
            elif isinstance(formula, Or):
                letters = self._sets.any_of(map(self._of, formula.operands))
            else:
                assert isinstance(formula, Signal), "a label has no other operators"
                letters = self._sets.column(formula.name)
            if len(self._known) > _MOST_CACHED:
                self._known.clear()
            self._known[id(formula)] = letters
        return letters

    def _union(self, edges: Iterable[Edge]) -> tuple[Any, bool]:
        covered, disjoint = self._sets.nothing, True
        for letters in map(self._letters, edges):
            disjoint = disjoint and letters & covered == self._sets.nothing
            covered = self._sets.any_of([letters, covered])
        return covered, disjoint

    def _refuse_choice(self, number: int, edges: Sequence[Edge]) -> None:
        """Overlapping edges are harmless if they have the same targets and marks."""
        sets = self._sets
        covered = sets.nothing
        alike: dict[tuple[frozenset[int], frozenset[int]], Any] = {}
        for edge in edges:
            effect, letters = (edge.targets, edge.marks), self._letters(edge)
            clash = sets.all_of([letters, covered ^ alike.get(effect, sets.nothing)])
            if clash != sets.nothing:
                other = next(e for e in edges if clash & self._letters(e) != sets.nothing)
                raise Mistake(
                    edge.offset,
                    f"the automaton is nondeterministic: in state {number}, this edge and the one "
                    f"on line {other.line} can both be taken on "
                    + self._example(clash & self._letters(other)),
                    DETERMINISE,
                )
            covered = sets.any_of([covered, letters])
            alike[effect] = sets.any_of([alike.get(effect, sets.nothing), letters])

    def _example(self, letters: Any) -> str:
        literals: list[Formula] = []
        for name, column in reversed(self._sets.columns.items()):
            without = letters & (column ^ self._sets.everything)
            needed = without == self._sets.nothing
            literals.append(Signal(name) if needed else negate(Signal(name)))
            letters = letters if needed else without
        return format_guard(conjoin(literals[::-1]), Equality()) if literals else "any letter"
