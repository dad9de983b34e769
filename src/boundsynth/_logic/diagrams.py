"""Large decision diagrams, from OxiDD. `bdd.py` is for small ones, and costs nothing to import."""

from __future__ import annotations

import functools
import operator
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

from oxidd.bcdd import BCDDFunction, BCDDManager, BCDDSubstitution
from oxidd.util import BooleanOperator

from .._base import address_space
from .._base.budget import OutOfBudget
from .bdd import Bdd
from .formula import And, Atom, Formula, Not, Or, Signal

Diagram: TypeAlias = BCDDFunction
Substitution: TypeAlias = BCDDSubstitution

_MOST_NODES = 1 << 26
"""A manager cannot grow, so it reserves room for so many, which is 1 GiB. Memory is taken only
for those in use."""
_NODE_BYTES = 16
_NODES_SHARE = 1 / 4
"""Of a limited address space, what a manager's nodes may reserve. Its hash tables grow to about
as much again, and a process may have several managers."""
_STACK_BYTES = 8 << 20
"""For the thread of a manager, where OxiDD's default is 1 GiB. Operations recurse once for each
variable, and get no more than this on the caller's thread either."""
_GARBAGE_NODES = 1 << 20
"""A collection clears the cache, so it waits until at least so many nodes may be freed."""
_JOINED_IN_TURN = 4
"""Operands. So few gain nothing from being joined in pairs, and the extra lists cost time."""
_CACHE_BITS, _SMALL_CACHE_BITS, _ROOMY_CACHE_BITS = 11, 16, 19
"""The logarithm of a cache's entries: with no signals, at most, and at most if it is roomy. Each
signal adds one. A larger cache repeats less work, and takes longer to set up and to clear."""


def new_manager(nodes: int, cache: int) -> BCDDManager:
    """One for so many nodes, or as many as the address space allows. Past them is MemoryError."""
    nodes = int(min(nodes, address_space.room() * _NODES_SHARE / _NODE_BYTES))
    name = "OXIDD_STACK_SIZE"  # OxiDD has no other way to be told.
    if name in os.environ:
        return BCDDManager(nodes, cache, 1)
    os.environ[name] = str(_STACK_BYTES)
    try:
        return BCDDManager(nodes, cache, 1)
    finally:
        os.environ.pop(name, None)


def meet(f: Diagram, g: Diagram, hidden: Diagram) -> Diagram:
    """Where `f` and `g` both hold for some values of the variables of the cube `hidden`."""
    return f.apply_exists(BooleanOperator.AND, g, hidden)


def substitution(pairs: Iterable[tuple[int, Diagram]]) -> Substitution:
    return BCDDSubstitution(pairs)


class Space:
    """Numbered variables, and diagrams over them. The signals come first, in the given order.

    A diagram's hash is its place in memory, so nothing may depend on the order of a set of them.
    """

    def __init__(
        self, signals: Iterable[str], budget: int | None = None, roomy: bool = False
    ) -> None:
        """`roomy` asks for a large cache, which takes longer to clear than a small problem does."""
        names = list(signals)
        bits = min(_CACHE_BITS + len(names), _ROOMY_CACHE_BITS if roomy else _SMALL_CACHE_BITS)
        self.manager = new_manager(_MOST_NODES, 1 << bits)
        self.true, self.false = self.manager.true(), self.manager.false()
        self.variables: list[Diagram] = []
        self.signals = {name: self.fresh() for name in names}
        self._made: dict[int, tuple[Formula, Diagram]] = {}
        self._budget, self._spent, self._kept = budget, 0, 0

    def fresh(self) -> int:
        """A new variable, below all others."""
        self.manager.add_vars(1)
        self.variables.append(self.manager.var(len(self.variables)))
        return len(self.variables) - 1

    def arrange(self, places: Mapping[int, float]) -> None:
        """Order the variables, with the lowest place on top. This is cheap while nodes are few."""
        self.manager.gc()
        self.manager.set_var_order(sorted(places, key=lambda v: (places[v], v)))

    @property
    def spent(self) -> int:
        """How many nodes have been made."""
        return self._spent + self.manager.num_inner_nodes()

    def tidy(self) -> None:
        """Free unused nodes now and then. Raises OutOfBudget once too many were made."""
        nodes = self.manager.num_inner_nodes()
        if self._budget is not None and self._spent + nodes > self._budget:
            raise OutOfBudget
        if nodes > 2 * self._kept + _GARBAGE_NODES:
            freed = self.manager.gc()
            self._spent, self._kept = self._spent + freed, nodes - freed

    def all_of(self, diagrams: Iterable[Diagram]) -> Diagram:
        return _joined(operator.and_, list(diagrams) or [self.true])

    def any_of(self, diagrams: Iterable[Diagram]) -> Diagram:
        return _joined(operator.or_, list(diagrams) or [self.false])

    def cube(self, variables: Iterable[int]) -> Diagram:
        return self.all_of([self.variables[v] for v in variables])

    def code(self, variables: Sequence[int], number: int) -> Diagram:
        """The variables spell the number, with the lowest bit first."""
        literals = (self.variables[v] for v in variables)
        return self.all_of([f if number >> i & 1 else ~f for i, f in enumerate(literals)])

    def select(self, variables: Sequence[int], cases: Sequence[Diagram]) -> Diagram:
        """The case whose number the variables spell, and false past the last."""
        parts = list(cases)
        for variable in variables:
            parts += [self.false] * (len(parts) % 2)
            pairs = zip(parts[::2], parts[1::2], strict=True)
            parts = [self.variables[variable].ite(high, low) for low, high in pairs]
        return parts[0]

    def of(self, formula: Formula) -> Diagram:
        """The diagram of a formula without atoms. Shared parts are worked out once."""
        known = self._made.get(id(formula))
        if known:
            return known[1]
        assert not isinstance(formula, Atom)
        if isinstance(formula, Signal):
            made = self.variables[self.signals[formula.name]]
        elif isinstance(formula, Not):
            made = ~self.of(formula.operand)
        elif isinstance(formula, And):
            made = self.all_of(map(self.of, formula.operands))
        elif isinstance(formula, Or):
            made = self.any_of(map(self.of, formula.operands))
        else:
            made = self.of(formula.operands[0]).equiv(self.of(formula.operands[1]))
        self._made[id(formula)] = formula, made
        return made

    def support(self, f: Diagram) -> list[int]:
        """The variables on which a diagram depends, by number."""
        return sorted({variable for _, variable, _, _ in nodes_of([f])})

    def example(self, f: Diagram, variables: Iterable[int]) -> int:
        """The variables' values in one case of `f`, as `code` takes them. False is preferred."""
        true = set()
        while branches := f.cofactors():
            if branches[1] == self.false:
                true.add(f.node_var())
            f = branches[branches[1] != self.false]
        assert f == self.true
        return sum(1 << i for i, variable in enumerate(variables) if variable in true)

    def small(self, f: Diagram, bdd: Bdd) -> int:
        """A diagram over signals, copied into a store of small ones."""
        names = list(self.signals)
        copies = {self.false: 0, self.true: 1}
        for node, variable, high, low in nodes_of([f]):
            copies[node] = bdd.ite(bdd.literal(Signal(names[variable])), copies[high], copies[low])
        return copies[f]


def _joined(join: Callable[[Diagram, Diagram], Diagram], parts: list[Diagram]) -> Diagram:
    """Neighbours are joined first, which keeps the steps on the way small."""
    while len(parts) > _JOINED_IN_TURN:
        odd = parts[-1:] if len(parts) % 2 else []
        parts = [*map(join, parts[::2], parts[1::2]), *odd]
    return functools.reduce(join, parts)


def nodes_of(diagrams: Iterable[Diagram]) -> Iterator[tuple[Diagram, int, Diagram, Diagram]]:
    """Each inner node after those below it, with its variable and its true and false branch."""
    seen = set()
    pending = [(f, False) for f in diagrams]
    while pending:
        node, ready = pending.pop()
        branches = node.cofactors()
        if branches and ready:
            variable = node.node_var()
            assert variable is not None
            yield node, variable, *branches
        elif branches and node not in seen:
            seen.add(node)
            pending += (node, True), (branches[0], False), (branches[1], False)
