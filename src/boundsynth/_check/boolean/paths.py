"""Fair paths in the product of a graph with the tableau (Emerson and Lei, 1986).

A set of positions is a diagram over the graph's node and the prophecies. All images go forwards,
since that takes only a substitution in the tableau. It is kept apart from the fixpoints of the
symbolic engine, whose answers it checks.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..._logic.diagrams import Diagram, meet, substitution
from ..._logic.sifting import Sifter
from .behaviour import Edges
from .tableau import Tableau


class Taken(NamedTuple):
    node: int
    letter: Diagram


class Lasso(NamedTuple):
    prefix: list[Taken]
    loop: list[Taken]


class Paths:
    def __init__(self, edges: Edges, tableau: Tableau, formulas: Sequence[int]) -> None:
        """It can be asked about these formulas only."""
        self.tableau, self.space = tableau, tableau.space
        space, width = self.space, max(len(edges) - 1, 1).bit_length()
        places: dict[int, float] = {v: v for v in space.signals.values()}
        places |= tableau.declare(formulas)
        self._node = [space.fresh() for _ in range(width)]
        later = [space.fresh() for _ in range(width)]
        space.arrange(places | {v: -2 - i for i, v in enumerate(later + self._node)})
        codes = [space.code(later, node) for node in range(len(edges))]
        rows = [space.any_of([codes[t] & letters for t, letters in row.items()]) for row in edges]
        self._edges = space.select(self._node, rows)
        self._before = tableau.before(formulas)
        self._back = substitution(self._before.items())
        pairs = list(zip(self._node, later, strict=True))
        self._renamed = substitution((new, space.variables[old]) for old, new in pairs)
        self._primed = substitution((old, space.variables[new]) for old, new in pairs)
        self._past = [*self._node, *space.signals.values()]
        self._position = [*self._node, *self._before]
        self._hidden = space.cube(self._past)
        self._sifter = Sifter(space, [self._edges, *self._before.values()])
        self._useful: set[int] = set()

    def rounds(self, letters: Sequence[Diagram]) -> Diagram:
        """The rounds that have, at each node, one of its letters."""
        return self.space.select(self._node, letters)

    def _after(self, positions: Diagram, rounds: Diagram) -> Diagram:
        self.space.tidy()
        taken = positions.substitute(self._back) & rounds
        self._sifter.watch(taken, positions)
        return meet(taken, self._edges, self._hidden).substitute(self._renamed)

    def _rings(self, first: Diagram, rounds: Diagram, inside: Diagram) -> list[Diagram]:
        """What is reached within 0, 1, 2, … rounds."""
        rings, new = [first], first
        while rings[-1] != inside:
            new = self._after(new, rounds) & inside
            if (more := rings[-1] | new) == rings[-1]:
                break
            rings.append(more)
            new = min(new & ~rings[-2], new, more, key=Diagram.node_count)
        return rings

    def lasso(
        self, formula: int, often: Sequence[Diagram] = (), finally_: Diagram | None = None
    ) -> Lasso | None:
        """A word of the graph that satisfies the formula, if there is one. It also has rounds of
        each set in `often` again and again, and from some point on only those of `finally_`.
        """
        conjuncts = self.tableau.conjuncts(formula)
        allowed = self.space.true if finally_ is None else finally_
        # A few conjuncts often exclude every word, so each waits until a word breaks it.
        kept = [f for f in conjuncts if f == conjuncts[0] or f in self._useful]
        while lasso := self._lasso(kept, often, allowed):
            word = [taken.letter for taken in lasso.prefix + lasso.loop]
            broken = self.tableau.broken(conjuncts, word, len(lasso.prefix))
            if not broken:
                return lasso
            assert not set(broken) & set(kept)
            kept += broken[: 1 + len(kept) // 2]
            self._useful.update(kept[1:])
        return None

    def _lasso(
        self, conjuncts: Sequence[int], often: Sequence[Diagram], allowed: Diagram
    ) -> Lasso | None:
        space, tableau = self.space, self.tableau
        start = space.all_of([space.code(self._node, 0), *(tableau.value(f, 1) for f in conjuncts)])
        reached = self._rings(start, space.true, space.true)
        promises = dict.fromkeys(rounds for f in conjuncts for rounds in tableau.fairness(f))
        fair = [rounds & allowed for rounds in (*often, *promises)] or [allowed]
        hull, unchanged = reached[-1], 0
        found: dict[int, list[Diagram]] = {}
        turn = 0
        while unchanged < len(fair):
            rings = self._rings(self._after(hull, fair[turn]) & hull, allowed, hull)
            if not rings[-1].satisfiable():
                return None
            unchanged = unchanged + 1 if rings[-1] == hull else 0
            hull, found[turn], turn = rings[-1], rings, (turn + 1) % len(fair)
        # Each position of the hull comes after a round of each fair set, so walk back to a cycle.
        position = self._one(next(ring & hull for ring in reached if (ring & hull).satisfiable()))
        seen: dict[Diagram, int] = {}
        walk: list[Taken] = []
        while position not in seen:
            seen[position] = len(walk)
            for turn, rounds in enumerate(fair):
                position = self._back_to_first(position, found[turn], allowed, walk)
                position = self._step_back(position, hull, rounds, walk)
        prefix: list[Taken] = []
        self._back_to_first(position, reached, space.true, prefix)
        return Lasso(prefix[::-1], walk[seen[position] :][::-1])

    def _one(self, positions: Diagram) -> Diagram:
        return self.space.code(self._position, self.space.example(positions, self._position))

    def _back_to_first(
        self, position: Diagram, rings: Sequence[Diagram], rounds: Diagram, walk: list[Taken]
    ) -> Diagram:
        while depth := next(i for i, ring in enumerate(rings) if (ring & position).satisfiable()):
            position = self._step_back(position, rings[depth - 1], rounds, walk)
        return position

    def _step_back(
        self, position: Diagram, among: Diagram, rounds: Diagram, walk: list[Taken]
    ) -> Diagram:
        space, signals = self.space, self._past[len(self._node) :]
        ways = position.substitute(self._primed) & self._edges & rounds
        ways &= among.substitute(self._back)
        node = space.example(ways, self._node)
        ways &= space.code(self._node, node)
        walk.append(Taken(node, space.code(signals, space.example(ways, signals))))
        ways &= walk[-1].letter
        values = sum((ways & f).satisfiable() << i for i, f in enumerate(self._before.values()))
        return space.code(self._position, node | values << len(self._node))
