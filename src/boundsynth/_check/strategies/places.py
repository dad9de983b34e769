"""The specification's transitions, as far as they can lead to a rejection."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from ..._base.graph import adjacency, reachable
from ..._logic.bdd import Bdd
from ..._logic.formula import Leaf, Signal, atoms_of
from ..._model.specification import FAIL, Specification


class Places:
    """Transitions go by their index in the specification."""

    def __init__(self, spec: Specification, bdd: Bdd, unfinished: bool = False) -> None:
        self._spec, self._bdd = spec, bdd
        self._guards = [bdd.of(t.guard) for t in spec.transitions]
        number = {place: n for n, place in enumerate(spec.states)}
        backwards = ((number[t.target], number[t.source]) for t in spec.transitions)
        goals = (number[t.target] for t in spec.transitions if t.priority % 2 or t.target == FAIL)
        useful = reachable(adjacency(len(number), backwards), goals)
        self._leaving: dict[str, list[int]] = {place: [] for place in spec.states}
        for index, t in enumerate(spec.transitions):
            if number[t.target] in useful:
                self._leaving[t.source].append(index)
        self.failed = self._failed(spec.input_bits if unfinished else ())
        """`fail`, and the places from which some run rejects whatever is read."""
        self.atoms = {
            place: atoms_of(spec.transitions[index].guard for index in leaving)
            for place, leaving in self._leaving.items()
        }
        self.enabled = cache(self._enabled)

    def _failed(self, chosen: Iterable[str]) -> set[str]:
        """The largest set in which every letter leads to `fail`, or on with an odd priority.

        Only one valuation of the `chosen` input bits need do so, whatever the outputs and the data
        are. Once a run is there, the environment follows it with those for ever, and it rejects.
        """
        transitions, failed = self._spec.transitions, {FAIL, *self._leaving}
        inputs = {Signal(bit) for bit in chosen}

        def is_trapped(place: str) -> bool:
            ways = ((self._guards[index], transitions[index]) for index in self._leaving[place])
            onwards = (
                g for g, t in ways if t.target == FAIL or (t.priority % 2 and t.target in failed)
            )
            return self._bdd.for_all(self._bdd.any_of(onwards), inputs) != 0

        while free := [place for place in failed if place != FAIL and not is_trapped(place)]:
            failed.difference_update(free)
        return failed

    def _enabled(
        self, place: str, inputs: frozenset[str], truth: tuple[bool, ...]
    ) -> list[tuple[int, int]]:
        """Each transition that can be taken, with a diagram of the output signals that it needs."""
        values: dict[Leaf, bool] = {Signal(bit): bit in inputs for bit in self._spec.input_bits}
        values.update(zip(self.atoms[place], truth, strict=True))
        left = ((i, self._bdd.assign(self._guards[i], values)) for i in self._leaving[place])
        return [(index, outputs) for index, outputs in left if outputs]
