"""The specification's automaton as the game reads it. Its states are called *places*, since
the machine has states too.
"""

from __future__ import annotations

import itertools
from functools import cache, cached_property
from typing import NamedTuple

from ..._base.graph import Numbering, adjacency, components, reachable
from ..._logic.bdd import Bdd
from ..._logic.formula import ZERO, Atom, Leaf, Term, substitute
from ..._model.specification import FAIL, Specification
from ..._search.losing_states import with_failures, without_losing_states
from .signals import Valuations
from .simulation import FAILED, Arc, leaders, simulation


class Fork(NamedTuple):
    """What one valuation of the input signals leaves of the arcs from a place."""

    arcs: tuple[Arc, ...]
    atoms: tuple[Atom, ...]
    reads: frozenset[Term]
    """The terms that the arcs compare or store."""


class Places:
    def __init__(self, spec: Specification) -> None:
        self.bdd = Bdd()
        self.spec = spec = _without_traps(without_losing_states(spec), self.bdd)
        self.names = tuple(dict.fromkeys((FAIL, *spec.states)))
        number = {name: n for n, name in enumerate(self.names)}
        edges = [(number[t.source], number[t.target]) for t in spec.transitions]
        part = components(adjacency(len(number), edges))
        inner = [t for t in spec.transitions if part[number[t.source]] == part[number[t.target]]]
        worst = {part[number[t.source]]: -1 for t in inner}
        for t in (t for t in inner if t.priority % 2):
            worst[part[number[t.source]]] = max(worst[part[number[t.source]]], t.priority)
        goals = [FAILED, *(number[t.source] for t in inner if t.priority % 2)]
        self.counts = len(goals) > 1
        """Whether a run can reject without failing."""
        useful = reachable(adjacency(len(number), (edge[::-1] for edge in edges)), goals)
        self.initial = [number[name] for name in spec.initial if number[name] in useful]
        self.live = [frozenset(spec.live.get(name, ())) for name in self.names]
        self.arcs: list[list[Arc]] = [[] for _ in self.names]
        for t, (source, target) in zip(spec.transitions, edges, strict=True):
            if target in useful:
                gets, live = dict(t.assignments), self.live[target]
                takes = tuple(gets.get(r, r) if r in live else ZERO for r in spec.registers)
                # A run that leaves its component, or sees more than its worst odd priority,
                # has made progress: it rejects only if that ends.
                stays = part[source] == part[target] and t.priority <= worst[part[source]]
                rejecting = bool(t.priority % 2) if stays and worst[part[source]] > 0 else None
                self.arcs[source].append(Arc(target, self.bdd.of(t.guard), takes, rejecting))
        # Several guarantees often end in the same obligation, and which one it is does not matter.
        same = leaders(self.bdd, self.arcs, self.live)
        self.arcs = [[arc._replace(target=same[arc.target]) for arc in each] for each in self.arcs]
        self.initial = list(dict.fromkeys(same[place] for place in self.initial))
        guards = list(dict.fromkeys(arc.guard for arcs in self.arcs for arc in arcs))
        self.inputs = Valuations(spec.interface.inputs, self.bdd, guards)
        self.outputs = Valuations(spec.interface.outputs, self.bdd, guards)
        self.forks: Numbering[Fork] = Numbering()
        self.forks_of = cache(self._forks_of)
        groups: dict[tuple[int, frozenset[Term]], list[int]] = {}
        for place in sorted(set(same) - {FAILED}):
            groups.setdefault((part[place], self.live[place]), []).append(place)
        self._groups = list(groups.values())
        self.easier: list[list[int]] = [[] for _ in self.names]
        """For each place, the others that ask no more of the machine when the values are equal."""
        pairs = simulation(self.bdd, self.arcs, self._groups)
        for easy, hard in sorted(pairs):
            if (hard, easy) not in pairs or hard < easy:  # Of two that ask the same, one stays.
                self.easier[hard].append(easy)

    @cached_property
    def interchangeable(self) -> list[list[str]]:
        """Groups of `forall` names that can be permuted without changing any arc."""
        spec, groups = self.spec, list[list[str]]()
        for name in spec.forall:
            if group := next((g for g in groups if self._can_swap(g[0], name)), None):
                group.append(name)
            else:
                groups.append([name])
        return [group for group in groups if len(group) > 1]

    def _can_swap(self, first: str, second: str) -> bool:
        if self.spec.written_typing.index(first) != self.spec.written_typing.index(second):
            return False
        swapped: dict[Term, Term] = {first: second, second: first}
        return all((first in live) == (second in live) for live in self.live) and all(
            swapped.keys().isdisjoint(itertools.chain(*t.assignments))
            and self.bdd.of(substitute(t.guard, swapped)) == self.bdd.of(t.guard)
            for t in self.spec.transitions
        )

    def _forks_of(self, place: int) -> tuple[int, ...]:
        """A fork for each valuation of the input signals."""
        return tuple(self.forks(self._fork(place, n)) for n in range(len(self.inputs)))

    def _fork(self, place: int, valuation: int) -> Fork:
        bdd, values = self.bdd, self.inputs.values[valuation]
        left = (arc._replace(guard=bdd.assign(arc.guard, values)) for arc in self.arcs[place])
        arcs = tuple(arc for arc in left if arc.guard)
        leaves = (bdd.leaves[level] for level in bdd.support(arc.guard for arc in arcs))
        atoms = tuple(leaf for leaf in leaves if isinstance(leaf, Atom))
        reads = {t for atom in atoms for t in atom.terms} | {t for arc in arcs for t in arc.takes}
        return Fork(arcs, atoms, frozenset(reads))

    @cached_property
    def as_hard_if_unshown(self) -> list[list[int]]:
        """For each place, the others that ask as much or more while no output equals a register."""
        spec, bdd = self.spec, self.bdd
        unshown: dict[Leaf, bool] = {
            leaf: False
            for leaf in bdd.leaves
            if isinstance(leaf, Atom) and leaf.predicate == "="
            if not any({*leaf.terms}.isdisjoint(s) for s in (spec.output_ports, spec.registers))
        }
        arcs = [
            [a._replace(guard=bdd.assign(a.guard, unshown)) for a in each] for each in self.arcs
        ]
        harder: list[list[int]] = [[] for _ in self.names]
        for easy, hard in sorted(simulation(bdd, arcs, self._groups)):
            harder[easy].append(hard)
        return harder


def _without_traps(spec: Specification, bdd: Bdd) -> Specification:
    """`fail` in place of the states where the inputs can keep a run rejecting on their own.

    That is where a guarantee is broken, and only the assumptions are still watched. Atoms are taken
    to be unrelated, so a state may count as lost that is not. That can cost a machine, but gives no
    wrong claim: machines and refutations are checked on the specification as it was read.
    """
    rejecting = [(t, bdd.of(t.guard)) for t in spec.transitions if t.priority % 2]
    inputs, outputs = {*spec.input_ports, *spec.input_bits}, {*spec.output_ports}
    about = ((a, a.terms if isinstance(a, Atom) else (a.name,)) for a in bdd.leaves)
    free = {a for a, names in about if outputs.isdisjoint(names) and not inputs.isdisjoint(names)}
    traps = {t.source for t, _ in rejecting}
    while True:
        ways: dict[str, int] = {}
        for t, guard in rejecting:
            if t.source in traps and t.target in traps:
                ways[t.source] = bdd.either(ways.get(t.source, 0), guard)
        kept = {state for state, guard in ways.items() if bdd.for_all(guard, free)}
        if kept == traps:
            return with_failures(spec, traps)
        traps = kept
