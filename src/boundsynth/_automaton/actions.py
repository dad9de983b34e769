"""What a transducer can do with the data in a round, listed for one test at a time."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from .._logic.formula import terms_of
from .._model.datatypes import Typing
from .._model.specification import Specification
from .._model.splits import Split

Values: TypeAlias = Mapping[int, int]
"""For each visible slot and constant, one slot that stands for all those with its value."""


class Action(NamedTuple):
    """Its numbers are the slots of a `Vocabulary`."""

    sources: tuple[int, ...]
    """Where each register gets its value. One that keeps it names itself."""
    shows: tuple[int, ...]
    """For each output that counts: in `store` a register after the round, in `assign` a source."""


@dataclass(frozen=True)
class Repertoire:
    """The actions of one model, for k registers. Values stay within their data type."""

    model: Literal["store", "assign"]
    """The model `typed` has the actions of `assign`."""
    k: int
    inputs: int
    outputs: tuple[str, ...]
    """The output ports that count."""
    typing: Typing
    sorts: tuple[int, ...]
    """The index of the data type of each register, and then of each input port."""

    @classmethod
    def of(
        cls, spec: Specification, typing: Typing, split: Split, reduce: bool = True
    ) -> Repertoire:
        """An output that the specification never reads may show anything, so it is left out."""
        outputs = spec.output_ports if split or spec.model != "store" else ()
        if reduce:
            read = set(terms_of(t.guard for t in spec.transitions))
            for t in spec.transitions:
                read.update(term for r, term in t.assignments if r in spec.live[t.target])
            outputs = tuple(port for port in outputs if port in read)
        sorts = (*split, *map(typing.index, spec.input_ports))
        model: Literal["store", "assign"] = "store" if spec.model == "store" else "assign"
        return cls(model, len(split), len(spec.input_ports), outputs, typing, sorts)

    @property
    def constants(self) -> int:
        return len(self.typing.domain.constants)

    @cached_property
    def at_hand(self) -> list[list[int]]:
        """For each data type, the constants and slots from which a value can be taken."""
        return [
            sorted(self.typing.slots(each.sources))
            + [slot for slot, own in enumerate(self.sorts) if own == sort]
            for sort, each in enumerate(self.typing.types)
        ]

    def _showable(self, values: Values) -> list[list[int]]:
        """For each output, one slot for each value that it can show in `assign`."""
        reaches = (self.at_hand[self.typing.index(port)] for port in self.outputs)
        return [[*dict.fromkeys(v for s, v in values.items() if s in own)] for own in reaches]

    @property
    def unequal(self) -> Values:
        """With these values no two actions have the same effect."""
        return {slot: slot for slot in range(-self.constants, self.k + self.inputs)}

    def shown(self, action: Action) -> tuple[int, ...]:
        """Where each output's value is before the round."""
        if self.model == "assign":
            return action.shows
        return tuple([action.sources[register] for register in action.shows])

    def count(self, values: Values, sorted_form: bool = False) -> int:
        """At least as many as `different` or `keeping` lists, and nearly as few."""
        if sorted_form:
            worth = ((len(slots), k) for slots, k in self._worth_keeping(values))
            updates = math.prod(math.comb(slots, min(slots, k)) for slots, k in worth)
        else:
            updates = math.prod(len(self._sources(values, r)) for r in range(self.k))
        shown = (len(slots) for slots in self._showable(values))
        return updates * math.prod(n if self.model == "assign" else min(n, self.k) for n in shown)

    def every(self) -> list[Action]:
        return self._with_any_outputs(self._updates(self.unequal))

    def different(self, values: Values) -> list[Action]:
        """One action for each effect."""
        return self._with_outputs(values, self._updates(values))

    def sparing(self) -> list[Action]:
        """The actions that store each input into one register at most, and do nothing else."""
        k, ports = self.k, range(self.k, self.k + self.inputs)
        takers = ([-1, *(r for r in range(k) if self.sorts[r] == self.sorts[p])] for p in ports)
        updates = dict.fromkeys(
            tuple(dict(zip(chosen, ports, strict=True)).get(r, r) for r in range(k))
            for chosen in itertools.product(*takers)
        )
        return self._with_any_outputs(list(updates))

    def keeping(self, values: Values) -> list[Action]:
        """One action for each choice of as many different values as the registers can hold.

        Holding more values never hurts, and states can remember where each one is. So this is
        enough for realizability, though not for the least size.
        """
        choices = itertools.product(*itertools.starmap(self._kept, self._worth_keeping(values)))
        return self._with_outputs(values, [tuple(itertools.chain(*kept)) for kept in choices])

    def equivalent(self, values: Values, action: Action) -> Action:
        """The action of `different` that has the same effect."""

        def among(slots: Sequence[int], wanted: int) -> int:
            return next(slot for slot in slots if values[slot] == values[wanted])

        sources = tuple(among(self._sources(values, r), s) for r, s in enumerate(action.sources))
        if self.model == "assign":
            return Action(sources, tuple(values[slot] for slot in action.shows))
        held = [values[source] for source in sources]
        return Action(sources, tuple(held.index(held[register]) for register in action.shows))

    def _updates(self, values: Values) -> list[tuple[int, ...]]:
        """Those that change the fewest registers come first."""

        def changes(sources: tuple[int, ...]) -> tuple[int, list[int]]:
            changed = [r for r, source in enumerate(sources) if source != r]
            return len(changed), changed

        choices = (self._sources(values, r) for r in range(self.k))
        return sorted(itertools.product(*choices), key=changes)

    def _sources(self, values: Values, register: int) -> list[int]:
        first = self.k if self.model == "store" else -self.constants
        others = (slot for slot in self.at_hand[self.sorts[register]] if slot >= first)
        return _distinct(values, [register, *others])

    def _worth_keeping(self, values: Values) -> Iterator[tuple[list[int], int]]:
        """For each data type, the slots to choose from and the number of its registers.

        In `assign` a constant is always at hand. But a 0 that guards cannot name is a value like
        any other, since only a register that holds it lets a machine compare with it.
        """
        for sort, each in enumerate(self.typing.types):
            slots = _distinct(values, [slot for slot in self.at_hand[sort] if slot >= 0])
            worth = [slot for slot in slots if self.model == "store" or values[slot] >= 0]
            yield [-1] * each.hides_zero + worth, self.sorts[: self.k].count(sort)

    def _kept(self, worth: list[int], k: int) -> Iterator[tuple[int, ...]]:
        for dropped in itertools.combinations(worth[-1:] + worth[:-1], max(len(worth) - k, 0)):
            kept = [slot for slot in worth if slot not in dropped]
            if self.model == "assign":
                yield (*[-1] * (k - len(kept)), *kept)
            else:
                free = (r for r in range(k) if r not in kept)
                stored = dict(zip(free, (slot for slot in kept if slot >= k), strict=False))
                yield tuple(stored.get(r, r) for r in range(k))

    def _with_any_outputs(self, updates: list[tuple[int, ...]]) -> list[Action]:
        registers = [list(range(self.k))] * len(self.outputs)
        slots = self._showable(self.unequal) if self.model == "assign" else registers
        shows = list(itertools.product(*slots))
        return [Action(sources, shown) for sources in updates for shown in shows]

    def _with_outputs(self, values: Values, updates: list[tuple[int, ...]]) -> list[Action]:
        count = len(self.outputs)
        if self.model == "assign":
            shows = list(itertools.product(*self._showable(values)))
            return [Action(sources, shown) for sources in updates for shown in shows]
        actions = []
        for sources in updates:
            registers = _distinct({r: values[s] for r, s in enumerate(sources)}, range(self.k))
            actions += [Action(sources, s) for s in itertools.product(registers, repeat=count)]
        return actions


def _distinct(values: Values, slots: Sequence[int]) -> list[int]:
    """The first of some slots for each value."""
    first: dict[int, int] = {}
    for slot in slots:
        first.setdefault(values[slot], slot)
    return list(first.values())
