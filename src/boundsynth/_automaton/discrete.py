"""From the dense product to W^QF: the product with the chain monitor, or with its tame bound."""

from __future__ import annotations

from dataclasses import replace
from functools import cache, cached_property
from typing import Literal, TypeAlias

import numpy as np

from .._arrays import Array, apply, distinct_rows, expand, ints, spans
from .._graph import Numbering
from .finite import Automaton, keep_moves, with_edges
from .monitor import Shape, Sweep, is_tame, quasi_feasible
from .product import Product

Plays: TypeAlias = Literal["tame", "exact", "dense"]
"""Which infinite plays count: some feasible ones, the quasi-feasible ones, or all."""

_BATCH = 1 << 20


class Discrete:
    """The three automata of one product."""

    def __init__(self, product: Product) -> None:
        self.product = product
        self._shapes: Numbering[Shape] = Numbering()
        self._sweeps: Numbering[Sweep] = Numbering()
        self.copies: dict[Plays, list[tuple[int, int]]] = {}
        """For the states that follow the dense ones: which they copy, and the monitor's state."""

    @cached_property
    def _watched(self) -> tuple[Array, Array]:
        """The edges that need a monitor, and their shapes.

        A rejecting run ends up inside one component, so only those with a rejecting cycle
        matter, and of them only those with a round that is not tame.
        """
        a, tables = self.product.automaton, self.product.tables
        if not self.product.rounds:
            return ints([]), ints([])
        edges = np.flatnonzero(a.counted)
        rounds = (column[edges] for column in self.product.rounds)
        shape = apply(lambda *effect: self._shapes(tables.shape(*effect)), *rounds)
        tame = np.array([is_tame(each) for each in self._shapes.items], dtype=bool)
        component = a.component[a.source[edges]]
        wild = np.isin(component, component[~tame[shape]])
        return edges[wild], shape[wild]

    @property
    def is_dense(self) -> bool:
        """Whether the three automata are the same."""
        return len(self._watched[0]) == 0

    def automaton(self, plays: Plays) -> Automaton:
        a = self.product.automaton
        if plays == "dense" or self.is_dense:
            a = with_edges(a, a.source, a.move, a.target, a.rejecting)
        else:
            a = self._monitored(plays)
        return keep_moves(a, self.product.allowed)

    def _monitored(self, plays: Plays) -> Automaton:
        """Add a monitored copy of each watched component, entered at its rejecting edges."""
        a = self.product.automaton
        edges, shape = self._watched
        source, move, target, marked, shape = distinct_rows(
            a.source[edges], a.move[edges], a.target[edges], a.rejecting[edges], shape
        )
        first = np.searchsorted(source, np.arange(a.states + 1))
        pairs: Numbering[tuple[int, int]] = Numbering()
        self.copies[plays] = pairs.items

        def state(dense: int, sweep: int) -> int:
            return a.states + pairs((dense, sweep))

        def start(dense: int) -> int:
            if plays == "tame":
                return state(dense, 0)
            known = self.product.states[dense][1]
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
            (a.source, a.move, a.target, rejecting),
            (source[entry], move[entry], apply(start, target[entry]), ~entry[entry]),
        ]
        done, most = 0, max(1, _BATCH // int(np.diff(first).max()))
        while done < len(pairs):
            dense, sweep = ints(pairs.items[done : done + most]).T
            row, edge = spans(first[dense], first[dense + 1] - first[dense])
            chosen, result = expand(step, sweep[row], shape[edge], marked[edge])
            row, edge = row[chosen], edge[chosen]
            after = apply(state, target[edge], result // 2).astype(np.int32)
            before = (a.states + done + row).astype(np.int32)
            batches.append((before, move[edge], after, result % 2 == 1))
            done += len(dense)
        columns = map(np.concatenate, zip(*batches, strict=True))
        return with_edges(replace(a, states=a.states + len(pairs)), *columns)
