"""Every run of the specification beside a strategy, with the values known by their type.

The slots of a type are the system's registers, the specification's, and then the inputs.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from ..._base.budget import Budget
from ..._base.graph import Numbering, components
from ..._logic.formula import ZERO, Term
from ..._model.datatypes import Typing
from ..._model.specification import FAIL, Specification
from ...domains import Types
from ...domains._chain_monitor import Sweep, first_sweep, is_tame, quasi_feasible, shape_of
from ...domains._slots import slots_of
from ...domains._sum import extend
from ..runs import odd_priorities
from .form import Answer, Challenge, Question, Strategy, questions
from .places import Places

FAILED = 0
"""In every state, the number of the runs that have failed."""


class Configuration(NamedTuple):
    place: str
    known: Hashable
    top: int = 0
    """If odd, the run is taken to see this priority again and again, and none above it."""
    sweep: Sweep | None = None


class Arc(NamedTuple):
    """Between a configuration of one state and one of the next, by their numbers."""

    source: int
    target: int
    rejecting: bool
    signals: int
    transition: int


class Following:
    """A run counts only if real values can follow it for ever: if it is tame from some round on,
    or else, with `monitored`, if the chain monitor accepts it.
    """

    def __init__(
        self,
        spec: Specification,
        typing: Typing,
        strategy: Strategy,
        states: Mapping[int, Sequence[Challenge]],
        places: Places,
        types: Types,
        monitored: bool,
        budget: Budget,
    ) -> None:
        self._spec, self._strategy, self._places = spec, strategy, places
        self._types, self._monitored, self._budget = types, monitored, budget
        k, ports, self._typing = strategy.k, spec.input_ports, typing
        self._arriving = [typing.index(port) for port in ports]
        self._held = tuple(range(k + len(spec.registers)))
        named = slots_of(strategy.domain, (*spec.registers, *ports))
        self._slots = {term: slot + k * (slot >= 0) for term, slot in named.items()}
        self._slots |= dict.fromkeys(spec.output_ports, self._slots[ZERO])
        self._visible = (*range(k), *(self._slots[port] for port in ports))
        self._visible += tuple(range(-len(strategy.domain.constants), 0))
        self._asked: list[list[tuple[int, Question]]] = [[] for _ in range(len(ports) + 1)]
        """The questions that can be answered once so many inputs are there."""
        for n, (predicate, slots) in enumerate(
            questions(typing, (*strategy.split, *self._arriving))
        ):
            inputs = max(max(slots, default=-1) - k + 1, 0)
            self._asked[inputs].append((n, (predicate, tuple(self._visible[s] for s in slots))))
        self._extensions = cache(self._extensions_of)
        self._taken = cache(self._taken_on)
        self.end = len(strategy.states)
        """The state in which the strategy has stopped."""
        self.answers: dict[int, list[tuple[Challenge, Answer, int, list[Arc]]]] = {
            state: [
                (c, a, self.end if a.target is None else a.target, [])
                for c in states.get(state, ())
                for a in c.answers
            ]
            for state in range(self.end + 1)
        }
        self._part = components([[a[2] for a in answers] for answers in self.answers.values()])
        self.configurations: list[Numbering[Configuration]] = [Numbering() for _ in self.answers]
        for numbering in self.configurations:
            numbering(Configuration(FAIL, None))
        self.guesses: dict[tuple[int, int], list[int]] = {}
        """For a state and a configuration, the same with each guess of its top priority."""
        self._pending: list[tuple[int, int]] = []
        self.initial = {self._number(0, start) for start in self._starts()}
        self._odd = odd_priorities(spec.transitions)
        while self._pending:
            self._explore(*self._pending.pop())

    def _starts(self) -> Iterator[Configuration]:
        spec, types, zero = self._spec, self._types, self._slots[ZERO]
        choices = [types.empty()]
        for sort in map(self._typing.index, spec.forall):
            choices = [longer for shorter in choices for longer in extend(types, shorter, sort)]
        theirs = [spec.forall.index(r) if r in spec.forall else zero for r in spec.registers]
        slots = (*[zero] * self._strategy.k, *theirs)
        for place in spec.initial:
            yield from (Configuration(place, types.select(known, slots)) for known in choices)

    def _number(self, state: int, configuration: Configuration) -> int:
        if configuration.place in self._places.failed:
            return FAILED
        count = len(self.configurations[state])
        number = self.configurations[state](configuration)
        if number == count:
            self._pending.append((state, number))
        return number

    def _extensions_of(self, known: object, test: tuple[bool, ...]) -> list[object]:
        """The types with the inputs that pass a test."""
        types, options = self._types, [known]
        for count, asked in enumerate(self._asked):
            if count:
                sort = self._arriving[count - 1]
                options = [e for each in options for e in extend(types, each, sort)]
            self._budget.spend(len(options))
            options = [e for e in options if all(types.holds(e, *q) == test[n] for n, q in asked)]
        return options

    def _taken_on(
        self, place: str, extended: object, inputs: frozenset[str], shows: tuple[int, ...]
    ) -> list[tuple[int, int, tuple[int, ...]]]:
        """Each transition, the output signals that it needs, and its registers' new slots."""
        spec, holds, slots = self._spec, self._types.holds, dict(self._slots)
        slots.update(zip(self._strategy.outputs, (self._visible[s] for s in shows), strict=True))
        atoms = self._places.atoms[place]
        truth = [holds(extended, a.predicate, tuple([slots[t] for t in a.terms])) for a in atoms]
        taken = []
        for index, outputs in self._places.enabled(place, inputs, tuple(truth)):
            t = spec.transitions[index]
            gets: dict[str, Term] = dict(t.assignments)
            live = spec.live[t.target]
            after = (slots[gets.get(r, r) if r in live else ZERO] for r in spec.registers)
            taken.append((index, outputs, tuple(after)))
        return taken

    def _explore(self, state: int, source: int) -> None:
        here, part, types = self.configurations[state].items[source], self._part, self._types
        if not here.top and any(part[a[2]] == part[state] for a in self.answers[state]):
            sweep = first_sweep(types, here.known, self._held) if self._monitored else None
            guesses = (here._replace(top=top, sweep=sweep) for top in self._odd)
            self.guesses[state, source] = [self._number(state, guess) for guess in guesses]
        both = self._strategy.diagrams.both
        for challenge, answer, target, arcs in self.answers[state]:
            if here.top and part[target] != part[state]:
                continue
            kept = tuple([self._visible[slot] for slot in answer.keeps])
            for extended in self._extensions(here.known, challenge.test):
                taken = self._taken(here.place, extended, challenge.signals, answer.shows)
                self._budget.spend(1 + len(taken))
                for index, outputs, theirs in taken:
                    if not (signals := both(outputs, answer.signals)):
                        continue
                    if self._spec.transitions[index].target in self._places.failed:
                        arcs.append(Arc(source, FAILED, False, signals, index))
                    elif target != self.end:
                        for after, rejecting in self._after(here, index, extended, kept + theirs):
                            number = self._number(target, after)
                            arcs.append(Arc(source, number, rejecting, signals, index))

    def _after(
        self, here: Configuration, index: int, extended: object, sources: tuple[int, ...]
    ) -> Iterator[tuple[Configuration, bool]]:
        t, types = self._spec.transitions[index], self._types
        if here.top and t.priority > here.top:
            return
        after = Configuration(t.target, types.select(extended, sources), here.top)
        if not here.top:
            yield after, False
            return
        shape = shape_of(types, extended, self._held, sources)
        if here.sweep is not None:
            for sweep, accepts in quasi_feasible(here.sweep, shape, t.priority == here.top):
                yield after._replace(sweep=sweep), accepts
        elif is_tame(shape):
            yield after, t.priority == here.top
