"""Backward reachability on cubes of facts (Ghilardi and Ranise, LMCS 2010).

A *cube* is a state of each machine with some facts about their registers. It stands for all
configurations that fit those facts. The search starts with the cubes of a goal, such as `fail`, and
adds their preimages until each new cube is subsumed by an old one. A cube has only the facts that
matter: for a cache, that one entry is stale, and nothing of the later ones. So it often takes
polynomially many cubes where the forward search takes exponentially many nodes.

Facts never exclude real values, so the cubes cover every configuration from which a real run gets
to the goal. If none covers an initial one, no run does. A run that is found may be spurious.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from .._base.budget import Budget
from .._base.graph import Numbering, adjacency, components, on_odd_cycles, reachable
from .._model.specification import FAIL, Listed, Specification
from ..domains._facts import Fact, Facts, Points
from . import tuning
from .pairings import Pairing, Pairings
from .runs import Case, Move, Run
from .symmetry import interchangeable

_Control: TypeAlias = tuple[str, str]
"""A state of the transducer and one of the specification."""


class _Cube(NamedTuple):
    control: _Control
    facts: tuple[Fact, ...]
    onwards: tuple[Pairing, Case, _Cube] | None
    """The round that leads from it towards the goal."""


def narrowed(pairings: Pairings, budget: Budget) -> Run | Specification:
    """A shortest run into `fail` that facts allow, or else the specification without the
    transitions that are proved to be in no rejecting run.

    A rejecting run that does not fail visits odd cycles for ever. Under an assumption, even the
    violation of a safety guarantee is such a cycle, so it pays to ask which can be reached at all.
    """
    spec, search = pairings.spec, _Search(pairings, budget)
    if run := search.run_to([control for control in search.controls.items if control[1] == FAIL]):
        return run
    number = {place: n for n, place in enumerate(spec.states)}
    edges = [(number[t.source], number[t.target]) for t in spec.transitions]
    component = components(adjacency(len(number), edges))
    goals: dict[int, list[_Control]] = {}
    for control in search.on_odd_cycles():
        goals.setdefault(component[number[control[1]]], []).append(control)
    reached = (number[goal[0][1]] for goal in goals.values() if search.run_to(goal))
    useful = reachable(adjacency(len(number), (edge[::-1] for edge in edges)), reached)
    initial = tuple(place for place in spec.initial if number[place] in useful)
    kept = tuple(t for t in spec.transitions if number[t.target] in useful)
    return replace(spec, runs=Listed(initial, kept))


class _Search:
    """Points are the positions of `Pairings`, so a cube's facts name registers directly."""

    def __init__(self, pairings: Pairings, budget: Budget) -> None:
        self._pairings, self._budget = pairings, budget
        spec, machine = pairings.spec, pairings.transducer
        self._positions = tuple(range(len(pairings.position)))
        self._held = len(self._positions) - len(spec.input_ports)
        self._nothing = pairings.nothing.grown(len(self._positions) - len(pairings.constants))
        self._trivial = set(self._nothing.listed(self._held))
        self._classes = [[pairings.position[r] for r in names] for names in interchangeable(spec)]
        self._bits: Numbering[Fact] = Numbering()
        self._kept: dict[_Control, list[int]] = {}
        """The cubes so far, each as a bit mask of its facts."""
        self._initial = [(machine.initial, place) for place in spec.initial]
        self._entering: dict[_Control, dict[tuple[_Control, Points], list[Pairing]]] = {}
        self.controls: Numbering[_Control] = Numbering()
        """Those that runs could reach if atoms were free."""
        self._edges: list[tuple[int, int, int]] = []
        for control in self._initial:
            self.controls(control)
        for source, control in enumerate(self.controls.items):
            for pairing in pairings.leaving(*control, budget):
                target = (pairing.rule.target, pairing.transition.target)
                self._edges.append((source, self.controls(target), pairing.transition.priority))
                entering = self._entering.setdefault(target, {})
                entering.setdefault((control, pairing.sources), []).append(pairing)

    def on_odd_cycles(self) -> list[_Control]:
        sources = {self._edges[n][0] for n in on_odd_cycles(len(self.controls), self._edges)}
        return [self.controls.items[source] for source in sorted(sources)]

    def run_to(self, goal: Sequence[_Control]) -> Run | None:
        """If there is none, its cubes are unreachable, and they stay to subsume later ones."""
        unreachable = {control: list(masks) for control, masks in self._kept.items()}
        layer = [_Cube(control, (), None) for control in goal]
        while layer:
            layer.sort(key=lambda cube: len(cube.facts))  # The weaker ones may subsume the rest.
            layer = [cube for cube in layer if self._keep(cube)]
            if first := next(filter(self._is_initial, layer), None):
                self._kept = unreachable
                return Run(tuple(self._moves(first)), ())
            found = (earlier for cube in layer for earlier in self._preimage(cube))
            layer = list({cube[:2]: cube for cube in found}.values())
        return None

    def _preimage(self, cube: _Cube) -> Iterator[_Cube]:
        for (control, sources), alike in self._entering.get(cube.control, {}).items():
            before = self._assumed(self._nothing, cube.facts, sources)
            # Guards only add facts, so if this much is subsumed then every case is.
            if before is None or self._is_subsumed(control, self._masks(self._listed(before))):
                continue
            for pairing in alike:
                cases = self._pairings.cases(
                    pairing, before, self._positions, tuning.BACKWARD_CUBES, self._budget
                )
                for case, facts in cases:
                    yield _Cube(control, self._listed(facts), (pairing, case, cube))

    def _assumed(self, known: Facts, facts: Iterable[Fact], registers: Points) -> Facts | None:
        """With some facts about the registers, which hold these points."""
        at = (*self._pairings.constants, *registers)
        for predicate, about, value in facts:
            self._budget.spend()
            if (more := known.assume(predicate, tuple([at[p] for p in about]), value)) is None:
                return None
            known = more
        return known

    def _listed(self, facts: Facts) -> tuple[Fact, ...]:
        """Without the inputs, which the environment chooses."""
        return tuple([f for f in dict.fromkeys(facts.listed(self._held)) if f not in self._trivial])

    def _is_initial(self, cube: _Cube) -> bool:
        if cube.control not in self._initial:
            return False
        known, registers = self._pairings.start()
        return self._assumed(known, cube.facts, registers) is not None

    def _keep(self, cube: _Cube) -> bool:
        masks = self._masks(cube.facts)
        if self._is_subsumed(cube.control, masks):
            return False
        self._kept.setdefault(cube.control, []).extend(masks)
        return True

    def _is_subsumed(self, control: _Control, masks: Iterable[int]) -> bool:
        kept = self._kept.get(control, [])
        self._budget.spend(1 + len(kept) // tuning.MASKS_PER_STEP)
        return any(weaker & mask == weaker for mask in masks for weaker in kept)

    def _masks(self, facts: Sequence[Fact]) -> set[int]:
        """The facts as they are, and with interchangeable names in a standard order.

        Renaming those maps runs to runs. So one variant of a cube is reachable if another is.
        """
        variants = [facts, self._sorted(facts)] if self._classes else [facts]
        return {sum(1 << self._bits(fact) for fact in variant) for variant in variants}

    def _sorted(self, facts: Sequence[Fact]) -> list[Fact]:
        free = set(itertools.chain(*self._classes))
        roles: dict[int, list[Fact]] = {point: [] for point in free}
        for predicate, about, value in facts:
            for point in free.intersection(about):
                others = tuple([-1 if p == point else -2 if p in free else p for p in about])
                roles[point].append((predicate, _oriented(predicate, others), value))
        name: dict[int, int] = {}
        for points in self._classes:
            ranked = sorted(points, key=lambda p: (-len(roles[p]), sorted(roles[p])))
            name.update(zip(ranked, points, strict=True))
        renamed = ((p, tuple([name.get(x, x) for x in about]), v) for p, about, v in facts)
        return list({(p, _oriented(p, about), value): None for p, about, value in renamed})

    def _moves(self, cube: _Cube) -> Iterator[Move]:
        while cube.onwards:
            pairing, case, cube = cube.onwards
            yield self._pairings.move(pairing, case)


def _oriented(predicate: str, points: Points) -> Points:
    return tuple(sorted(points)) if predicate == "=" else points
