"""Whether a play is lost for want of a value that is no constant and has not been read."""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from .._base.errors import InputError
from .._check.counterexample import Counterexample, true_bits
from .._logic.bdd import Bdd
from .._logic.formula import FALSE, TRUE, Formula, Leaf, Signal, disjoin, replace_leaves
from .._model.specification import FAIL, Specification
from .._read.lint.satisfiability import sample_values
from ..domains import Domain
from ..domains._protocol import Value
from . import budgets
from .replay import Configuration, configurations, values_in


class MadeUp(NamedTuple):
    """In this round, counted from 1, the system could go on only with such a value."""

    round: int
    port: str
    value: Value


def made_up_value(spec: Specification, play: Counterexample) -> MadeUp | None:
    """`spec` is the play's own, or its guarantees alone if the play has a bad prefix of them."""
    if spec.output_reader is None or not play.rounds:
        return None
    finite = play.loop is None or play._broken_in is not None
    last = play._broken_in or len(play.rounds)
    decisive = [last - 1] if finite or play.loop is None else range(play.loop, last)
    runs = list(configurations(spec, play.forall, play.rounds[:last]))
    moves = [_Move(spec, play, index, runs[index], finite) for index in decisive]
    if any(move.has_known_escape() for move in moves):
        return None
    return next(filter(None, (move.made_up_escape() for move in moves)), None)


class _Move:
    """The system's choice in one round. It escapes if no run fails, and a loop is left."""

    def __init__(
        self,
        spec: Specification,
        play: Counterexample,
        index: int,
        runs: set[Configuration],
        finite: bool,
    ) -> None:
        self._spec, self._play, self._index, self._runs = spec, play, index, runs
        self._played = played = play.rounds[index]
        self._loop = None if finite else (played.source, played.target)

    def _known(self, name: str) -> list[Value]:
        """The constants and the inputs so far that have the type of a port or register."""
        spec, so_far = self._spec, self._play.rounds[: self._index + 1]
        own = spec.typing.of(name)
        ports = [port for port in spec.input_ports if spec.typing.of(port) is own]
        read = (r.values.get(port, r.input) for r in so_far for port in ports)
        known = [*map(own.domain.value_of, own.sources), *(v for v in read if v is not None)]
        return list(dict.fromkeys(known))

    def has_known_escape(self) -> bool:
        """True also if there are too many choices to tell."""
        known = list(map(self._known, self._spec.output_ports))
        if math.prod(map(len, known)) > budgets.OUTPUT_CHOICES:
            return True
        choices = itertools.product(*known)
        return any(self._escapes(self._runs, outputs) for outputs in choices)

    def made_up_escape(self) -> MadeUp | None:
        for made_up, outputs in itertools.islice(self._made_up(), budgets.OUTPUT_CHOICES):
            if self._escapes(self._runs, outputs) and self._suits_forall(made_up, outputs):
                return made_up
        return None

    def _made_up(self) -> Iterator[tuple[MadeUp, tuple[Value, ...]]]:
        """Each choice of outputs with one value that is not known."""
        ports, typing = self._spec.output_ports, self._spec.typing
        for sort, first in {typing.index(port): port for port in reversed(ports)}.items():
            for value in _other_values(typing.domain_of(first), self._known(first)):
                for outputs in itertools.product(*(self._with(value, sort, p) for p in ports)):
                    pairs = zip(ports, outputs, strict=True)
                    takers = [p for p, shown in pairs if shown is value and typing.index(p) == sort]
                    if takers:
                        yield MadeUp(self._index + 1, takers[0], value), outputs

    def _with(self, value: Value, sort: int, name: str) -> list[Value]:
        """The known values of a name's type, and one more if it has that type."""
        return self._known(name) + [value] * (self._spec.typing.index(name) == sort)

    def _suits_forall(self, made_up: MadeUp, outputs: Sequence[Value]) -> bool:
        """The play has one value for each `forall` name, and another may forbid the escape."""
        spec, before = self._spec, self._play.rounds[: self._index]
        runs = set(self._runs)
        for name in spec.forall:
            for other in self._with(made_up.value, spec.typing.index(made_up.port), name):
                *_, reached = configurations(spec, {**self._play.forall, name: other}, before)
                runs |= reached
        return self._escapes(runs, outputs, leaving_loop=False)

    def _escapes(
        self, runs: set[Configuration], outputs: Sequence[Value], leaving_loop: bool = True
    ) -> bool:
        """With these values, and some choice of the output signals."""
        spec, loop = self._spec, self._loop if leaving_loop else None
        losing = []
        for run in runs:
            values = values_in(spec, run, self._played)
            values.update(zip(spec.output_ports, outputs, strict=True))
            losing += [
                self._on_output_signals(t.guard, values)
                for t in spec.leaving[run.state]
                if t.target == FAIL or (t.source, t.target) == loop
            ]
        return Bdd().of(disjoin(losing)) != 1

    def _on_output_signals(self, guard: Formula, values: Mapping[str, Value]) -> Formula:
        spec, true = self._spec, true_bits(self._spec, self._played)

        def settled(leaf: Leaf) -> Formula:
            if not isinstance(leaf, Signal):
                return TRUE if spec.typing.holds(leaf, values) else FALSE
            return leaf if leaf.name in spec.output_bits else TRUE if leaf.name in true else FALSE

        return replace_leaves(guard, settled)


def _other_values(domain: Domain, known: Sequence[Value]) -> Iterator[Value]:
    """The neighbours of known whole numbers come first, since they make the plainest hint."""
    found = []
    for value, step in itertools.product(known, (1, -1)):
        with contextlib.suppress(ValueError, InputError):
            found.append(domain.value(str(int(domain.show(value)) + step)))
    return (value for value in dict.fromkeys(found + sample_values(domain)) if value not in known)
