"""The inputs that can come next, for an environment that may be restricted.

A restriction only leaves plays out, so whatever loses against it loses against every input.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple, TypeAlias

from .._model.datatypes import Typing
from ..domains import Types
from ..domains._sum import extend, identifying
from .views import Inputs, Sends
from .vocabulary import Vocabulary, first_holders

EVERY_CLASS = -1


class Burst(NamedTuple):
    """New values that are still to come."""

    rounds: int
    ports: tuple[int, ...]
    signals: int
    """The class of input signals that comes with them."""


Phase: TypeAlias = Burst | bool
"""What the environment remembers: True at the start, and False once a burst is over."""


class Offer(NamedTuple):
    extended: object
    """The type of the held values and then the inputs."""
    signals: int
    """The one class of input signals that may come with them, or EVERY_CLASS."""
    phase: Phase


def is_new(
    typing: Typing,
    sort: int,
    types: Types,
    known: object,
    slot: int,
    earlier: Sequence[int] = (),
    falling: bool = False,
) -> bool:
    """Whether a value differs from the constants and earlier values of its data type, as `Inputs`
    says.
    """
    domain = typing.types[sort].domain
    holds, constants = types.holds, typing.slots(domain.constants)
    if "<" not in domain.predicates:
        return not any(holds(known, "=", (other, slot)) for other in (*constants, *earlier))
    if not falling:
        return all(holds(known, "<", (other, slot)) for other in (*constants, *earlier))
    return all(holds(known, "<", (constant, slot)) for constant in constants) and all(
        holds(known, "<", (slot, other)) or any(holds(known, "=", (other, c)) for c in constants)
        for other in earlier
    )


class Environment:
    """It extends a type of the transducer's registers and some `others`."""

    def __init__(
        self,
        inputs: Inputs,
        vocabulary: Vocabulary,
        types: Types,
        others: Sequence[int] = (),
        chosen: Sequence[int] = (),
        classes: int = 1,
    ) -> None:
        """`others` has the index of each one's data type. `chosen` has the slots of `forall`
        registers, which a new value may still equal.
        """
        self.inputs, self.types, self.typing = inputs, types, vocabulary.typing
        self.k, self.ports = vocabulary.k, len(vocabulary.ports)
        self.held, self._visible_sorts = self.k + len(others), vocabulary.sorts
        self._sorts = (*vocabulary.sorts[: self.k], *others, *vocabulary.sorts[self.k :])
        self._unread = not vocabulary.reads_data
        self._chosen, self._classes = chosen, classes
        self._looks_new = cache(self._last_is_new)

    def offers(self, known: object, phase: Phase = True) -> Iterator[Offer]:
        sends = self.inputs.sends
        if sends is Sends.BURST and phase:
            for burst in self._bursts() if phase is True else [phase]:
                after = burst.rounds > 1 and burst._replace(rounds=burst.rounds - 1)
                for extended in self._extended(known, burst.ports, self._is_unseen):
                    yield Offer(extended, burst.signals, after)
            return
        silent = sends in (Sends.ZERO, Sends.BURST) or self._unread
        admits = {Sends.FEW: self._is_few, Sends.APART: self._is_apart}
        admits |= dict.fromkeys([Sends.FRESH, Sends.NEW], self._is_fresh)
        ports = () if silent else range(self.ports)
        for extended in self._extended(known, ports, admits.get(sends)):
            yield Offer(extended, EVERY_CLASS, phase)

    def _extended(
        self, known: object, ports: Sequence[int], admits: Callable[[object, int], bool] | None
    ) -> list[object]:
        """With an admitted value on each of `ports`, and 0 on the others."""
        types, found = self.types, [known]
        for port in range(self.ports):
            if port not in ports:
                found = [types.select(each, (*range(self.held + port), -1)) for each in found]
                continue
            sort = self._sorts[self.held + port]
            found = [longer for each in found for longer in extend(types, each, sort)]
            if admits:
                found = [each for each in found if admits(each, port)]
        return found

    def _bursts(self) -> list[Burst]:
        """On each port alone, and on all together."""
        groups = dict.fromkeys([*((port,) for port in range(self.ports)), (*range(self.ports),)])
        return [
            Burst(max(map(partial(self._overflow, ports), ports), default=1), ports, signals)
            for ports in groups
            for signals in range(self._classes)
        ]

    def _overflow(self, ports: Sequence[int], port: int) -> int:
        """The rounds after which the registers of a port's data type cannot hold all new values."""
        sort = self._sorts[self.held + port]
        sending = sum(self._sorts[self.held + other] == sort for other in ports)
        return self._sorts[: self.k].count(sort) // sending + 1

    def _is_unseen(self, known: object, port: int) -> bool:
        slot = self.held + port
        earlier = [other for other in _alike(self._sorts, slot) if other not in self._chosen]
        sort, falling = self._sorts[slot], self.inputs.falling
        return is_new(self.typing, sort, self.types, known, slot, earlier, falling)

    def _is_few(self, known: object, port: int) -> bool:
        slot = self.held + port
        domain, slots = self.typing.types[self._sorts[slot]].domain, _alike(self._sorts, slot)
        same, constants = identifying(domain), self.typing.slots(domain.constants)
        holders = first_holders(same, self.types, known, constants, [*slots, slot])
        return len({holder for holder in holders.values() if holder >= 0}) <= self.inputs.count

    def _is_fresh(self, known: object, port: int) -> bool:
        slots = (*range(self.k), *range(self.held, self.held + port + 1))
        return self._looks_new(self.types.select(known, slots), self.k + port)

    def _is_apart(self, known: object, port: int) -> bool:
        return port == self.inputs.count or self._is_fresh(known, port)

    def _last_is_new(self, visible: object, slot: int) -> bool:
        sort, earlier = self._visible_sorts[slot], _alike(self._visible_sorts, slot)
        if self.inputs.sends is Sends.NEW:
            held = any(self.types.holds(visible, "=", (other, slot)) for other in earlier)
            return not held and is_new(self.typing, sort, self.types, visible, slot)
        return is_new(self.typing, sort, self.types, visible, slot, earlier, self.inputs.falling)


def _alike(sorts: Sequence[int], slot: int) -> list[int]:
    """The earlier slots of the same data type."""
    return [other for other in range(slot) if sorts[other] == sorts[slot]]
