"""The product of the specification with the types of all registers, as if data were dense.

This is steps 2 to 5 of appendix A of Exibard, Filiot and Khalimov (ICALP 2022), built forwards.
A state is a node of `Violations` with a type. The edges are put together as arrays, from what
`Tables` says of each distinct case.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from .._base.arrays import Array, apply, expand, ints, stacked
from .._base.graph import Numbering
from .._logic.formula import Leaf
from .._model.specification import Specification
from . import tuning
from .alphabet import Alphabet
from .environments import EVERY_CLASS
from .finite import FAIL, Automaton, Edges
from .tables import Tables
from .violations import Violations


class State(NamedTuple):
    node: int
    known: int
    """The number of a type in `Tables.known`."""


class Effects(NamedTuple):
    """Columns: what the round of each edge does to the values, as `Tables` numbers it."""

    extension: Array
    store: Array
    update: Array


@dataclass(frozen=True)
class Product:
    """The dense automaton, with what the monitor needs. Its edges may repeat."""

    automaton: Automaton
    tables: Tables
    states: list[State]
    effects: Effects | None
    """None if nothing needs a monitor."""


class _Builder:
    def __init__(
        self, spec: Specification, violations: Violations, alphabet: Alphabet, reduce: bool
    ) -> None:
        self.violations, self.alphabet, self.reduce = violations, alphabet, reduce
        self.tables = tables = Tables(spec, violations, alphabet)
        self.states: Numbering[State] = Numbering()
        self.states(State(FAIL, 0))
        edges = violations.edges
        self.leaving: list[list[int]] = [[] for _ in violations.names]
        for index, edge in enumerate(edges):
            self.leaving[edge.source].append(index)
        self.target = ints([edge.target for edge in edges])
        self.rejecting = np.array([edge.priority == 1 for edge in edges], dtype=bool)
        self.monitored = bool(
            self.rejecting.any() and tables.types.points(tables.types.empty(), ())
        )
        self.enabled = cache(self._enabled)
        self.update = cache(self._update)
        self.truth = cache(self._truth)

    def state(self, node: int, known: int) -> int:
        return FAIL if node == FAIL else self.states(State(node, known))

    def _truth(self, guard: int, observation: int) -> bool:
        values: dict[Leaf, bool] = dict(
            zip(self.tables.atoms, self.tables.observations.items[observation], strict=True)
        )
        return self.violations.bdd.assign(guard, values) == 1

    def _enabled(self, node: int, observation: int, inputs: int) -> list[int]:
        """Each enabled pair of a signal move and an edge, as one number."""
        edges = self.violations.edges
        pairs = []
        for number, move in enumerate(self.alphabet.signals.moves):
            if inputs - 1 not in (EVERY_CLASS, move.inputs):
                continue
            taken = [
                e
                for e in self.leaving[node]
                if self.truth(move.guards[edges[e].guard], observation)
            ]
            failing = [e for e in taken if self.reduce and edges[e].target == FAIL]
            pairs += [number * len(edges) + e for e in failing or taken]
        return pairs

    def _update(self, edge: int, out: int) -> int:
        return self.tables.updates(self.tables.resolve(self.violations.edges[edge].update, out))

    def edges_from(self, first: int, last: int) -> tuple[Edges, Effects]:
        """The edges that leave a range of states. Their effects are empty unless monitored."""
        tables, alphabet, spend = self.tables, self.alphabet, self.alphabet.budget.spend
        node, known = ints(self.states.items[first:last]).reshape(-1, 2).T
        source, extension = expand(tables.extensions, known)
        test, inputs = np.divmod(apply(self._letters, extension), 1 << 32)
        menu = ints(alphabet.menu)[test]
        row, seen = expand(tables.observed, extension, check=alphabet.budget.afford)
        out, observation = np.divmod(seen, 1 << 32)
        case, pair = expand(
            self.enabled, node[source[row]], observation, inputs[row], check=alphabet.budget.afford
        )
        row, out = row[case], out[case]
        signal_move, edge = np.divmod(pair, max(len(self.target), 1))
        update = apply(self.update, edge, out)
        chosen, action = expand(lambda m, o: tables.by_out(m)[o], menu[row], out, check=spend)
        place, store = np.divmod(action, 1 << 32)
        row, edge = row[chosen], edge[chosen]
        move = alphabet.move_number(test[row], signal_move[chosen], place)
        effect = Effects(extension[row], store, update[chosen])
        alive = self.target[edge] != FAIL
        target = np.full(len(edge), FAIL)
        after = apply(tables.next_type, *(column[alive] for column in effect))
        target[alive] = apply(self.state, self.target[edge[alive]], after)
        source, move, target = (c.astype(np.int32) for c in (source[row] + first, move, target))
        kept = (column[: len(edge) * self.monitored].astype(np.int32) for column in effect)
        return Edges(source, move, target, self.rejecting[edge]), Effects(*kept)

    def _letters(self, extension: int) -> int:
        """Its test << 32 | one more than its class of signals, since columns are not negative."""
        return self.tables.test[extension] << 32 | self.tables.offers[extension].signals + 1


def dense_product(
    spec: Specification, violations: Violations, alphabet: Alphabet, reduce: bool
) -> Product:
    builder = _Builder(spec, violations, alphabet, reduce)
    starts = builder.tables.initial_types(spec)
    initial = sorted({builder.state(n, known) for n in violations.initial for known in starts})
    # So that there is a letter even if there is no edge.
    builder.tables.extensions(starts[0])
    if not alphabet.tests:
        width = alphabet.k + len(alphabet.vocabulary.ports)
        alphabet.number(alphabet.types.select(alphabet.types.empty(), (-1,) * width))
    batches = [builder.edges_from(1, 1)]
    done, step, made = 1, 8, 0
    while done < len(builder.states):
        last = min(len(builder.states), done + step)
        edges, effects = builder.edges_from(done, last)
        batches.append((edges, effects))
        # Batches start small and grow, since only earlier states tell how many edges to expect.
        fitting = 1 + tuning.BATCH_EDGES * (last - done) // (len(edges.source) + 1)
        step = min(4 * step, tuning.BATCH_EDGES, fitting)
        made, done = made + len(edges.source), last
        # The states in the queue will hardly have less than half as many edges as those so far.
        alphabet.budget.afford((len(builder.states) - done) * made / done / 2)
    edges = Edges(*stacked([some for some, _ in batches]))
    effects = Effects(*stacked([some for _, some in batches]))
    letter, action, valuation = alphabet.move_columns()
    automaton = Automaton(
        len(builder.states), tuple(initial), letter, action, valuation if spec.moore else None,
        *edges, None, *alphabet.bits(spec.input_bits, spec.output_bits),
    )  # fmt: skip
    monitored = effects if builder.monitored else None
    return Product(automaton, builder.tables, builder.states.items, monitored)
