"""Reduced ordered binary decision diagrams over the leaves of guards (Bryant, 1986).

Atoms are opaque here: `a < b` and `b < a` are two unrelated variables. The diagrams of this
tool are small, and a BDD package would cost more to import than they cost to build.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping

from .formula import And, Atom, Formula, Leaf, Not, Or, Signal

_TERMINAL = 1 << 30


class Bdd:
    """A store of diagrams. A diagram is a number: 0 is false and 1 is true.

    Leaves are ordered as they are first seen, which keeps related ones close together.
    """

    def __init__(self, order: Iterable[Leaf] = ()) -> None:
        self.leaves: list[Leaf] = []
        self.nodes: list[tuple[int, int, int]] = [(_TERMINAL, 0, 0), (_TERMINAL, 1, 1)]
        """Each diagram's (level, diagram if that leaf is false, diagram if it is true)."""
        self._levels: dict[Leaf, int] = {}
        self._unique: dict[tuple[int, int, int], int] = {}
        self._ite: dict[tuple[int, int, int], int] = {}
        self._restricted: dict[tuple[int, int, bool], int] = {}
        for leaf in order:
            self.level(leaf)

    def level(self, leaf: Leaf) -> int:
        if leaf not in self._levels:
            self._levels[leaf] = len(self.leaves)
            self.leaves.append(leaf)
        return self._levels[leaf]

    def node(self, level: int, low: int, high: int) -> int:
        if low == high:
            return low
        key = (level, low, high)
        if key not in self._unique:
            self._unique[key] = len(self.nodes)
            self.nodes.append(key)
        return self._unique[key]

    def literal(self, leaf: Leaf, value: bool = True) -> int:
        return self.node(self.level(leaf), int(not value), int(value))

    def branches(self, f: int, level: int) -> tuple[int, int]:
        """The two cofactors of `f` at a level that is not below its top."""
        top, low, high = self.nodes[f]
        return (low, high) if top == level else (f, f)

    def ite(self, f: int, g: int, h: int) -> int:
        """If `f` then `g` else `h`."""
        if f == 1 or g == h:
            return g
        if f == 0:
            return h
        if g == 1 and h == 0:
            return f
        result = self._ite.get((f, g, h))
        if result is None:
            level = min(self.nodes[f][0], self.nodes[g][0], self.nodes[h][0])
            f0, f1 = self.branches(f, level)
            g0, g1 = self.branches(g, level)
            h0, h1 = self.branches(h, level)
            result = self.node(level, self.ite(f0, g0, h0), self.ite(f1, g1, h1))
            self._ite[f, g, h] = result
        return result

    def negate(self, f: int) -> int:
        return self.ite(f, 0, 1)

    def both(self, f: int, g: int) -> int:
        return self.ite(f, g, 0)

    def either(self, f: int, g: int) -> int:
        return self.ite(f, 1, g)

    def without(self, f: int, g: int) -> int:
        return self.ite(g, 0, f)

    def implies(self, f: int, g: int) -> bool:
        return f == g or self.ite(f, g, 1) == 1

    def all_of(self, diagrams: Iterable[int]) -> int:
        result = 1
        for f in sorted(diagrams, key=lambda f: -self.nodes[f][0]):
            result = self.both(f, result)
        return result

    def any_of(self, diagrams: Iterable[int]) -> int:
        result = 0
        for f in sorted(diagrams, key=lambda f: -self.nodes[f][0]):
            result = self.either(f, result)
        return result

    def of(self, formula: Formula) -> int:
        if isinstance(formula, Atom | Signal):
            return self.literal(formula)
        if isinstance(formula, Not):
            return self.negate(self.of(formula.operand))
        parts = [self.of(operand) for operand in formula.operands]
        if isinstance(formula, And):
            return self.all_of(parts)
        if isinstance(formula, Or):
            return self.any_of(parts)
        return self.ite(parts[0], parts[1], self.negate(parts[1]))

    def restrict(self, f: int, level: int, value: bool) -> int:
        """`f` with the leaf at one level fixed."""
        top, low, high = self.nodes[f]
        if top > level:
            return f
        if top == level:
            return high if value else low
        result = self._restricted.get((f, level, value))
        if result is None:
            low, high = self.restrict(low, level, value), self.restrict(high, level, value)
            result = self._restricted[f, level, value] = self.node(top, low, high)
        return result

    def assign(self, f: int, values: Mapping[Leaf, bool]) -> int:
        """`f` with several leaves fixed."""
        done = {0: 0, 1: 1}

        def walk(g: int) -> int:
            if g not in done:
                level, low, high = self.nodes[g]
                value = values.get(self.leaves[level])
                if value is None:
                    done[g] = self.node(level, walk(low), walk(high))
                else:
                    done[g] = walk(high if value else low)
            return done[g]

        return walk(f) if f > 1 else f

    def for_all(self, f: int, kept: Container[Leaf]) -> int:
        """Where `f` holds whatever the leaves outside `kept` are."""
        done = {0: 0, 1: 1}

        def walk(g: int) -> int:
            if g not in done:
                level, low, high = self.nodes[g]
                halves = (walk(low), walk(high))
                done[g] = (
                    self.node(level, *halves) if self.leaves[level] in kept else self.both(*halves)
                )
            return done[g]

        return walk(f)

    def support(self, diagrams: Iterable[int]) -> list[int]:
        """The levels on which some diagrams depend, from the top."""
        seen = {0, 1}
        levels = set()
        pending = list(diagrams)
        while pending:
            f = pending.pop()
            if f not in seen:
                seen.add(f)
                levels.add(self.nodes[f][0])
                pending.extend(self.nodes[f][1:])
        return sorted(levels)

    def example(self, f: int) -> dict[Leaf, bool]:
        """Values for some leaves that make `f` true, false ones preferred. `f` is not 0."""
        values = {}
        while f > 1:
            level, low, high = self.nodes[f]
            values[self.leaves[level]] = low == 0
            f = low or high
        return values
