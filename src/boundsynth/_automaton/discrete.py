"""From the dense product to W^QF: the product with the chain monitor, or with its tame bound."""

from __future__ import annotations

from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from .._base.arrays import Array, apply, distinct_rows, expand, ints, spans, stacked
from .._base.graph import Numbering
from ..domains._chain_monitor import Shape, Sweep, is_tame, quasi_feasible
from . import tuning
from .finite import Automaton, Edges, with_edges
from .product import Product
from .views import Plays


class Copy(NamedTuple):
    """A state of the dense automaton under the monitor."""

    dense: int
    sweep: int


class _Watched(NamedTuple):
    """Columns: the edges that need a monitor, and the number of each one's shape."""

    edge: Array
    shape: Array


class Discrete:
    """The three automata of one product."""

    def __init__(self, product: Product) -> None:
        self.product = product
        self._shapes: Numbering[Shape] = Numbering()
        self._sweeps: Numbering[Sweep] = Numbering()
        self.copies: dict[Plays, list[Copy]] = {}
        """What each state after the dense ones stands for."""

    @cached_property
    def _watched(self) -> _Watched:
        """A rejecting run ends up inside one component, so only those with a rejecting cycle
        matter, and of them only those with a round that is not tame.
        """
        a, tables = self.product.automaton, self.product.tables
        if self.product.effects is None:
            return _Watched(ints([]), ints([]))
        edges = np.flatnonzero(a.counted)
        effects = (column[edges] for column in self.product.effects)
        shape = apply(lambda *effect: self._shapes(tables.shape(*effect)), *effects)
        tame = np.array([is_tame(each) for each in self._shapes.items], dtype=bool)
        component = a.component[a.source[edges]]
        wild = np.isin(component, component[~tame[shape]])
        return _Watched(edges[wild], shape[wild])

    @property
    def is_dense(self) -> bool:
        """Whether the three automata are the same."""
        return len(self._watched.edge) == 0

    def automaton(self, plays: Plays) -> Automaton:
        a = self.product.automaton
        if plays == "dense" or self.is_dense:
            return with_edges(a, a.source, a.move, a.target, a.rejecting)
        return self._monitored(plays)

    def _monitored(self, plays: Plays) -> Automaton:
        """Add a monitored copy of each watched component, entered at its rejecting edges."""
        a = self.product.automaton
        edges, shape = self._watched
        spend = self.product.tables.alphabet.budget.spend
        source, move, target, marked, shape = distinct_rows(
            a.source[edges], a.move[edges], a.target[edges], a.rejecting[edges], shape
        )
        first = np.searchsorted(source, np.arange(a.states + 1))
        pairs: Numbering[Copy] = Numbering()
        self.copies[plays] = pairs.items

        def state(dense: int, sweep: int) -> int:
            return a.states + pairs(Copy(dense, sweep))

        def start(dense: int) -> int:
            if plays == "tame":
                return state(dense, 0)
            known = self.product.states[dense].known
            return state(dense, self._sweeps(self.product.tables.first_sweep(known)))

        @cache
        def step(sweep: int, shape: int, rejecting: int) -> list[int]:
            """Each next state of the monitor, doubled, plus 1 if the step accepts."""
            if plays == "tame":
                return [rejecting] if is_tame(self._shapes.items[shape]) else []
            steps = quasi_feasible(
                self._sweeps.items[sweep], self._shapes.items[shape], bool(rejecting)
            )
            return [2 * self._sweeps(after) + accepts for after, accepts in steps]

        rejecting = a.rejecting.copy()
        rejecting[edges] = False
        entry = marked == 1
        batches = [
            Edges(a.source, a.move, a.target, rejecting),
            Edges(source[entry], move[entry], apply(start, target[entry]), ~entry[entry]),
        ]
        done, most = 0, max(1, tuning.BATCH_EDGES // int(np.diff(first).max()))
        while done < len(pairs):
            dense, sweep = ints(pairs.items[done : done + most]).T
            row, edge = spans(first[dense], first[dense + 1] - first[dense])
            chosen, result = expand(step, sweep[row], shape[edge], marked[edge], check=spend)
            row, edge = row[chosen], edge[chosen]
            next_sweep, accepts = np.divmod(result, 2)
            after = apply(state, target[edge], next_sweep).astype(np.int32)
            before = (a.states + done + row).astype(np.int32)
            batches.append(Edges(before, move[edge], after, accepts == 1))
            done += len(dense)
        return with_edges(replace(a, states=a.states + len(pairs)), *stacked(batches))
