"""The configurations of the specification beside a machine, and what a round does to each.

A *configuration* is a place, a count of rejecting steps, and an arrangement for each data type. A
*letter* is a valuation of the input signals with a view for each data type. An input that nothing
reads is not part of the letter, and counts as 0. All is worked out for one configuration at a time
and kept, since many positions share it.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple, TypeAlias

from ..._base.budget import Budget
from ..._base.graph import Numbering
from ..._logic.formula import Atom, Leaf, Term
from ..._model.datatypes import Typing
from . import tuning
from .answers import Answers
from .places import Places
from .simulation import FAILED, Arc
from .values import ZERO_SLOT, Restriction, Slots, Values

Numbers: TypeAlias = tuple[int, ...]
"""One for each data type."""
Ports: TypeAlias = tuple[tuple[str, ...], ...]
"""For each data type, the input ports that are read."""
Selection: TypeAlias = tuple[Slots, ...]
"""For each data type, the values to keep."""
Knowledge: TypeAlias = frozenset[int]
"""The configurations that the specification may be in."""


class Configuration(NamedTuple):
    place: int
    rejections: int
    arrangements: Numbers


class Pending(NamedTuple):
    """A successor that depends on which values the outputs show."""

    arc: Arc
    before: Configuration
    """With the inputs at hand."""
    ports: Ports


class Reaction:
    """What some configurations do on one letter."""

    __slots__ = ("onwards", "outcomes", "unsafe")

    def __init__(self) -> None:
        self.unsafe = 0
        """The answers on which a run fails."""
        self.onwards: dict[int, list[int | Pending]] = {}
        """The successors, by the answers that lead to them. They still have the inputs at hand."""
        self.outcomes: dict[int, tuple[Knowledge, int]] = {}


class Arena:
    """A run fails once it takes more than `bound` rejecting steps (Filiot, Jin and Raskin, 2009).

    With None, only `fail` counts.
    """

    def __init__(
        self,
        places: Places,
        typing: Typing,
        restriction: Restriction,
        bound: int | None,
        budget: Budget,
    ) -> None:
        spec = self.spec = places.spec
        self.places, self.typing, self.bound, self.budget = places, typing, bound, budget
        self.values = [Values(places, each, restriction, budget) for each in typing.types]
        guards = (arc.guard for arcs in places.arcs for arc in arcs)
        leaves = (places.bdd.leaves[level] for level in places.bdd.support(guards))
        read = {term for leaf in leaves if isinstance(leaf, Atom) for term in leaf.terms}
        read.update(term for arcs in places.arcs for arc in arcs for term in arc.takes)
        self.outputs = {port: typing.index(port) for port in spec.output_ports if port in read}
        """The output ports that the specification reads, with their data types."""
        self.live = [
            [tuple(r in live for r in values.registers) for values in self.values]
            for live in places.live
        ]
        nothing = (v.starts([False] * len(v.registers), 0)[0] for v in self.values)
        self.empty_hands = tuple(v.view(each) for v, each in zip(self.values, nothing, strict=True))
        self.has_counted = False
        """Whether the bound has ruled out an answer."""
        self._numbers: Numbering[Configuration] = Numbering()
        self.configurations = self._numbers.items
        self.answers, self.ports = cache(self._answers), cache(self._ports)
        self.easier, self._steps = cache(self._easier), cache(self._steps_of)
        self._masks, self._enabled = cache(self._masks_of), cache(self._enabled_by)
        self._atoms, self._after = cache(self._atoms_of), cache(self._after_arc)
        self._meanings: Numbering[tuple[int, ...]] = Numbering()
        self._kept: dict[Selection, dict[int, int]] = {}
        self.kept, self.reactions = cache(self._kept_of), cache(self._reactions)
        self.groups = cache(self._groups)

    def number(self, place: int, rejections: int, arrangements: Numbers) -> int:
        return self._numbers(Configuration(place, rejections, arrangements))

    def start(self, counts: Sequence[int]) -> Knowledge:
        """The machine has so many values at hand, all of them 0."""
        return frozenset(
            self.number(place, 0, arrangements)
            for place in self.places.initial
            for arrangements in itertools.product(
                *map(Values.starts, self.values, self.live[place], counts)
            )
        )

    def views(self, configuration: int) -> Numbers:
        arrangements = self.configurations[configuration].arrangements
        return tuple([v.view(a) for v, a in zip(self.values, arrangements, strict=True)])

    def counts(self, views: Numbers) -> Numbers:
        return tuple(map(Values.count, self.values, views))

    def _easier(self, configuration: int) -> tuple[int, ...]:
        """The other configurations whose runs fail only if one of this one's does."""
        place, rejections, arrangements = self.configurations[configuration]
        pairs = itertools.product((place, *self.places.easier[place]), range(rejections, -1, -1))
        return tuple([self.number(*pair, arrangements) for pair in pairs][1:])

    def _answers(self, counts: Numbers) -> Answers:
        sources = {
            port: (ZERO_SLOT, *range(counts[index]), *self.values[index].sources[1:])
            for port, index in self.outputs.items()
        }
        return Answers(self.places.outputs, sources)

    def _ports(self, forks: tuple[int, ...], more: frozenset[Term] = frozenset()) -> Ports:
        read = more.union(*(self.places.forks.items[fork].reads for fork in forks))
        return tuple(tuple(p for p in values.inputs if p in read) for values in self.values)

    def _groups(self, knowledge: Knowledge) -> dict[tuple[int, ...], list[int]]:
        """The valuations of the input signals, by the forks that they leave of these places."""
        places = sorted({self.configurations[c].place for c in knowledge})
        groups: dict[tuple[int, ...], list[int]] = {}
        for valuation, forks in enumerate(zip(*map(self.places.forks_of, places), strict=True)):
            groups.setdefault(forks, []).append(valuation)
        self.budget.spend(len(self.places.inputs))
        return groups

    def _reactions(
        self, knowledge: Knowledge, valuation: int, ports: Ports
    ) -> dict[Numbers, Reaction]:
        """For each view that the inputs can give."""
        found: dict[Numbers, Reaction] = {}
        forks_of, configurations, spent = self.places.forks_of, self.configurations, 0
        for configuration in knowledge:
            fork = forks_of(configurations[configuration].place)[valuation]
            steps = self._steps(configuration, fork, ports)
            spent += len(steps)
            for views, unsafe, onwards in steps:
                if (reaction := found.get(views)) is None:
                    reaction = found[views] = Reaction()
                reaction.unsafe |= unsafe
                for answers, after in onwards:
                    reaction.onwards.setdefault(answers, []).append(after)
        self.budget.spend(spent)
        return found

    def _steps_of(
        self, configuration: int, fork: int, ports: Ports
    ) -> list[tuple[Numbers, int, list[tuple[int, int | Pending]]]]:
        place, rejections, arrangements = self.configurations[configuration]
        options = [
            v.extended(a, p) for v, a, p in zip(self.values, arrangements, ports, strict=True)
        ]
        if not all(options):
            return []
        counts = self.counts(tuple([each[0][1] for each in options]))
        masks, steps = self._masks, []
        choices = (
            [(after, view, masks(index, after, fork, ports, counts)) for after, view in each]
            for index, each in enumerate(options)
        )
        for chosen in itertools.product(*choices):
            self.budget.spend(tuning.STEPS_PER_LETTER)
            extended, views, meanings = zip(*chosen, strict=True)
            unsafe, enabled = self._enabled(fork, rejections, counts, meanings)
            onwards: list[tuple[int, int | Pending]] = []
            for answers, arc, stays, shows in enabled:
                count = (
                    0 if arc.rejecting is None or self.bound is None else rejections + arc.rejecting
                )
                if stays:
                    onwards.append((answers, self.number(arc.target, count, extended)))
                else:
                    pending = Pending(arc, Configuration(place, count, extended), ports)
                    onwards.append((answers, pending if shows else self._after(pending, ())))
            steps.append((views, unsafe, onwards))
        return steps

    def _atoms_of(self, fork: int) -> list[list[Atom]]:
        atoms: list[list[Atom]] = [[] for _ in self.values]
        for atom in self.places.forks.items[fork].atoms:
            atoms[self.typing.types.index(self.typing.of_atom(atom))].append(atom)
        return atoms

    def _positions(self, index: int, count: int, ports: Ports) -> dict[Term, int]:
        """Where each register, input and constant lies in an arrangement with the inputs."""
        values, read = self.values[index], ports[index]
        first = len(values.registers) + count - len(read)
        named = itertools.chain(enumerate(values.registers), enumerate(read, first))
        return values.constants | {name: position for position, name in named}

    def _masks_of(
        self, index: int, arrangement: int, fork: int, ports: Ports, counts: Numbers
    ) -> int:
        """The answers for which each atom of one data type holds. They go by one number."""
        values, answers, masks = self.values[index], self.answers(counts), []
        position = self._positions(index, counts[index], ports)
        for atom in self._atoms(fork)[index]:
            shown = [port for port in self.outputs if port in atom.terms]
            mask = 0
            for slots in itertools.product(*(answers.sources[port] for port in shown)):
                self.budget.spend(tuning.STEPS_PER_NODE)
                chosen = answers.every
                for port, slot in zip(shown, slots, strict=True):
                    position[port] = values.position(slot)
                if values.holds(
                    arrangement, atom.predicate, tuple([position[t] for t in atom.terms])
                ):
                    for port, slot in zip(shown, slots, strict=True):
                        chosen &= answers.showing(port, slot)
                    mask |= chosen
            masks.append(mask)
        return self._meanings(tuple(masks))

    def _enabled_by(
        self, fork: int, rejections: int, counts: Numbers, meanings: Numbers
    ) -> tuple[int, list[tuple[int, Arc, bool, bool]]]:
        """The unsafe answers. Then each other arc after its answers, with whether it leaves the
        registers alone, and whether it stores an output.
        """
        bdd, answers = self.places.bdd, self.answers(counts)
        truth: dict[Leaf, int] = {}
        for atoms, meaning in zip(self._atoms(fork), meanings, strict=True):
            truth.update(zip(atoms, self._meanings.items[meaning], strict=True))
        done = {0: 0, 1: answers.every}

        def where(diagram: int) -> int:
            if diagram not in done:
                level, low, high = bdd.nodes[diagram]
                leaf = bdd.leaves[level]
                true = truth[leaf] if isinstance(leaf, Atom) else answers.setting(leaf)
                done[diagram] = (true and true & where(high)) | (
                    ~true & where(low) if true != answers.every else 0
                )
            return done[diagram]

        unsafe, enabled = 0, []
        for arc in self.places.forks.items[fork].arcs:
            if arc.target == FAILED or (arc.rejecting and rejections == self.bound):
                unsafe |= where(arc.guard)
                self.has_counted |= arc.target != FAILED and where(arc.guard) != 0
            elif mask := where(arc.guard):
                shows = any(term in self.outputs for term in arc.takes)
                enabled.append((mask, arc, arc.takes == self.spec.registers, shows))
        self.budget.spend(len(done) * tuning.STEPS_PER_NODE)
        return unsafe, [each for each in enabled if each[0] & ~unsafe]

    def _after_arc(self, pending: Pending, shown: Slots) -> int:
        arc, before, ports = pending
        takes, after = dict(zip(self.spec.registers, arc.takes, strict=True)), []
        for index, (values, old) in enumerate(zip(self.values, before.arrangements, strict=True)):
            position = self._positions(index, values.count(values.view(old)), ports)
            position.update(zip(self.outputs, map(values.position, shown), strict=False))
            after.append(
                values.assigned(old, tuple([position[takes[r]] for r in values.registers]))
            )
        self.budget.spend(tuning.STEPS_PER_LETTER)
        return self.number(arc.target, before.rejections, tuple(after))

    def successors(
        self, reaction: Reaction, answers: Answers, answer: int
    ) -> tuple[Knowledge, int]:
        """The configurations after a safe answer, and all the answers that surely lead to them."""
        if answer not in reaction.outcomes:
            reaction.outcomes[answer] = self._successors(reaction, answers, answer)
        return reaction.outcomes[answer]

    def _successors(
        self, reaction: Reaction, answers: Answers, answer: int
    ) -> tuple[Knowledge, int]:
        alike, found = answers.every & ~reaction.unsafe, dict[int | Pending, None]()
        for mask, afters in reaction.onwards.items():
            if mask >> answer & 1:
                found |= dict.fromkeys(afters)
                alike &= mask
            else:
                alike &= ~mask
        self.budget.spend(1 + len(reaction.onwards) + len(found) // 4)
        known = {after for after in found if isinstance(after, int)}
        if len(known) < len(found):
            shown = tuple([answers.shown(answer, port) for port in self.outputs])
            for pending in (after for after in found if not isinstance(after, int)):
                known.add(self._after(pending, shown))
                for port, slot in zip(self.outputs, shown, strict=True):
                    alike &= answers.showing(port, slot) if port in pending.arc.takes else alike
        return frozenset(known), alike

    def _kept_of(self, knowledge: Knowledge, selection: Selection) -> Knowledge:
        """What is known once the machine has kept some of the values at hand."""
        known = self._kept.setdefault(selection, {})
        for configuration in knowledge.difference(known):
            place, rejections, arrangements = self.configurations[configuration]
            kept = [
                v.kept(a, s) for v, a, s in zip(self.values, arrangements, selection, strict=True)
            ]
            known[configuration] = self.number(place, rejections, tuple(kept))
            self.budget.spend(tuning.STEPS_PER_NODE)
        self.budget.spend(1 + len(knowledge) // 8)
        return frozenset(map(known.__getitem__, knowledge))
