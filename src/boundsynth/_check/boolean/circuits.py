"""Checking a strategy of the system that is given as diagrams, without listing its states.

Nothing about the circuit is trusted: its latches mean nothing here. It passes if it never lacks a
move, and no word that it allows breaks the specification. Then a transducer exists, whose states
are the values of the latches and which takes any allowed move.

Images go backwards, since that takes only a substitution in the circuit.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from ..._base.budget import OutOfBudget
from ..._logic.diagrams import Diagram, Space, meet, substitution
from ..._model.specification import Specification
from .clauses import violation
from .tableau import Tableau

_Image: TypeAlias = Callable[[Diagram, Diagram], Diagram]
"""From some positions and some rounds, the positions that are one such round away."""


class Circuit(NamedTuple):
    """Its diagrams are over its latches and the signals."""

    space: Space
    initial: dict[int, bool]
    after: dict[int, Diagram]
    """Each latch's first value and its next one, by its variable."""
    allowed: Diagram
    """The letters that the system may bring about."""
    harmless: Diagram | None = None
    """A hint: more letters, in a simpler diagram, with which many guarantees still hold."""


def is_checkable(spec: Specification) -> bool:
    """The tableau is for formulas, so they must be all that there is."""
    return bool(spec.plain_clauses) and not spec.written.initial and not spec.reads_data


class CircuitCheck:
    def __init__(self, spec: Specification, circuit: Circuit) -> None:
        assert is_checkable(spec)
        self.circuit, self.space = circuit, circuit.space
        space, clauses = circuit.space, spec.plain_clauses
        self._moore, self._most_nodes = spec.moore, 0
        self._inputs = space.cube(space.signals[name] for name in spec.input_bits)
        self._outputs = space.cube(space.signals[name] for name in spec.output_bits)
        self._letters = self._inputs & self._outputs
        values = sum(circuit.initial[latch] << i for i, latch in enumerate(circuit.after))
        self._start = space.code(list(circuit.after), values)
        self._round = substitution(circuit.after.items())
        self._tableau = tableau = Tableau(space)
        cases = tableau.cases(violation(tableau, clauses, [c for c in clauses if not c.assumed]))
        self._earlier = self._declared(cases)
        self._open = cases[::-1]
        self._has_moves = False
        self._loose = circuit.allowed
        if circuit.harmless is not None:
            self._loose |= circuit.harmless

    def _declared(self, formulas: Sequence[int]) -> dict[int, int]:
        """For each prophecy a second variable, for its value before a round.

        Both go beside the signals that they are about, wherever the circuit has put those.
        """
        space = self.space
        levels = [space.manager.var_to_level(v) for v in range(len(space.variables))]
        places: dict[int, tuple[int, float]] = {v: (level, 0) for v, level in enumerate(levels)}
        earlier = {}
        for variable, place in self._tableau.declare(formulas).items():
            signal = max(round(place), 0)
            level = levels[signal] if signal < len(space.signals) else len(levels)
            earlier[variable] = space.fresh()
            places[variable] = places[earlier[variable]] = level, 1 + place
        order = sorted(places, key=lambda v: (places[v], earlier.get(v, v)))
        space.arrange({variable: level for level, variable in enumerate(order)})
        return earlier

    def passes(self, nodes: int) -> bool:
        """Raises OutOfBudget after making so many nodes. A later call keeps the finished cases."""
        self._most_nodes = self.space.spent + nodes
        self._has_moves = self._has_moves or (self._is_closed() and not self._gets_stuck())
        if not self._has_moves:
            return False
        allowed = self.circuit.allowed
        while self._open:
            conjuncts = self._tableau.conjuncts(self._open[-1])
            # More letters or fewer formulas can only give more words, and are mostly enough.
            tries = [(self._loose, conjuncts[:1]), (allowed, conjuncts[:1]), (allowed, conjuncts)]
            if all(self._has_word(*one) for one in dict.fromkeys(tries)):
                return False
            self._open.pop()
        return True

    def _is_closed(self) -> bool:
        """Whether it reads only latches and signals. With a prophecy it would see the future."""
        space, circuit = self.space, self.circuit
        signals = set(space.signals.values())
        others = space.cube(sorted(set(range(len(space.variables))) - signals - {*circuit.after}))
        return signals.isdisjoint(circuit.after) and all(
            f.exists(others) == f for f in (circuit.allowed, self._loose, *circuit.after.values())
        )

    def _gets_stuck(self) -> bool:
        allowed = self.circuit.allowed
        if self._moore:
            able = allowed.forall(self._inputs).exists(self._outputs)
        else:
            able = allowed.exists(self._outputs).forall(self._inputs)

        def before(latches: Diagram, _: Diagram) -> Diagram:
            return meet(latches.substitute(self._round), allowed, self._letters)

        return (self._closure(~able, before, self.space.true) & self._start).satisfiable()

    def _has_word(self, allowed: Diagram, conjuncts: Sequence[int]) -> bool:
        """Whether some word of these moves satisfies all of these formulas."""
        space, tableau = self.space, self._tableau
        values = tableau.before(conjuncts)
        back = substitution(values.items())
        agreeing = (space.variables[self._earlier[v]].equiv(f) for v, f in values.items())
        steps = space.all_of(agreeing) & allowed
        hidden = self._letters & space.cube(values)
        renamed = substitution((self._earlier[v], space.variables[v]) for v in values)

        def after(prophecies: Diagram, rounds: Diagram) -> Diagram:
            return meet(prophecies.substitute(back), rounds, self._letters)

        def before(positions: Diagram, rounds: Diagram) -> Diagram:
            later = positions.substitute(self._round)
            return meet(later, steps & rounds, hidden).substitute(renamed)

        first = space.all_of(tableau.value(f, 1) for f in conjuncts)
        promises = dict.fromkeys(rounds for f in conjuncts for rounds in tableau.fairness(f))
        fair = list(promises) or [space.true]
        # A fair path of the product is one of the tableau alone, and so ends up in the tableau's
        # own hull. Cycles are sought only there, which spares most turns of the nested fixpoint.
        reached = self._closure(first, after, space.true)
        *_, ends = self._hulls(reached, after, fair)
        return all(
            (self._closure(hull, before, reached) & first & self._start).satisfiable()
            for hull in self._hulls(ends, before, fair)
        )

    def _closure(self, found: Diagram, image: _Image, inside: Diagram) -> Diagram:
        new = found
        while found != inside:
            self._tidy()
            new = image(new, self.space.true) & inside
            if (more := found | new) == found:
                break
            found, new = more, min(new & ~found, new, more, key=Diagram.node_count)
        return found

    def _hulls(self, hull: Diagram, image: _Image, fair: Sequence[Diagram]) -> Iterator[Diagram]:
        """Ever smaller sets. The last has just the positions that paths inside `hull` join to a
        cycle with a round of each fair set.
        """
        turn = unchanged = 0
        while unchanged < len(fair):
            old = hull
            while (kept := hull & image(hull, self.space.true)) != hull:
                self._tidy()
                hull = kept
            hull = self._closure(hull & image(hull, fair[turn % len(fair)]), image, hull)
            if hull != old or not turn:
                yield hull
            turn, unchanged = turn + 1, unchanged + 1 if hull == old else 0

    def _tidy(self) -> None:
        self.space.tidy()
        if self.space.spent > self._most_nodes:
            raise OutOfBudget
