"""A transducer and a specification side by side, with values known only by some facts.

A node says which registers hold copies of one value, and what the guards on the way there have
established. A round is split into cases only as far as the two guards ask. Facts never exclude real
values, so this product over-approximates the real runs: if it has no rejecting one, the transducer
is correct. A rejecting run that it does have may be spurious, and counts only once it has values.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .._base.budget import Budget
from .._model.specification import Transition
from ..domains._facts import Facts, Points
from . import tuning
from .pairings import Pairing, Pairings
from .runs import Case, Graph, Node, Run


class Held(NamedTuple):
    points: Points
    """For each register, the point whose value it holds."""
    facts: Facts


class Edge(NamedTuple):
    source: int
    target: int
    transition: Transition
    pairing: Pairing
    case: Case


class AbstractProduct(Graph[Edge]):
    """Without `remember`, facts last for one round, and only copies are followed beyond it."""

    def __init__(self, pairings: Pairings, remember: bool, budget: Budget) -> None:
        super().__init__(pairings.spec, budget)
        self.transducer, self._pairings, self._remember = pairings.transducer, pairings, remember
        self._alike: dict[tuple[str, str, Points], list[tuple[Facts, int]]] = {}
        for place in self.spec.initial:
            self._node(self.transducer.initial, place, *pairings.start())
        self.explore(self._leaving)

    def _node(self, state: str, place: str, facts: Facts, points: Sequence[int]) -> int:
        """A node that subsumes this one: it knows no more, and so has all its runs."""
        constants = self._pairings.constants
        if self._remember:
            points = [facts.same(point) for point in points]
        order = {point: n for n, point in enumerate(dict.fromkeys((*constants, *points)))}
        if self._remember:
            facts = facts.project(list(order))
        else:
            facts = self._pairings.nothing.grown(len(order) - len(constants))
        held = Held(tuple([order[point] for point in points]), facts)
        alike = self._alike.setdefault((state, place, held.points), [])
        self.budget.spend(1 + len(alike) // tuning.NODES_PER_STEP)
        for weaker, number in alike:
            if facts.implies(weaker):
                return number
        alike.append((facts, self.nodes(Node(state, place, held))))
        return alike[-1][1]

    def _leaving(self, source: int, node: Node) -> Iterator[Edge]:
        state, place, held = node
        assert isinstance(held, Held)
        pairings, before = self._pairings, held.facts.grown(len(self.spec.input_ports))
        at = (*pairings.constants, *held.points, *range(held.facts.size, before.size))
        for pairing in pairings.leaving(state, place, self.budget):
            rule, transition = pairing.rule, pairing.transition
            for case, facts in pairings.cases(
                pairing, before, at, tuning.FORWARD_CUBES, self.budget
            ):
                points = [at[position] for position in pairing.sources]
                target = self._node(rule.target, transition.target, facts, points)
                yield Edge(source, target, transition, pairing, case)
                if not self._remember:
                    break  # The other cases lead to the same node.

    def run(self) -> Run | None:
        """One that rejects. It may be spurious."""
        return self.rejecting_run(lambda edge: self._pairings.move(edge.pairing, edge.case))
