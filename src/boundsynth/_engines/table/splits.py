"""Refuting k where there are several data types: each split of k among them needs a strategy."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ..._base.errors import InternalError
from ..._model.specification import Specification
from ..._model.splits import Split, splits
from ..._search.findings import Explained, Unrealizable
from ..._search.referee import Referee
from .explain import Refuted


class Refutations:
    """Checked strategies, each with the most registers of each type that it is checked to defeat.

    A strategy often wins by what one type lacks, however many registers the others have. Then it
    refutes many splits at once.
    """

    def __init__(self, spec: Specification, k: int) -> None:
        self._spec, self._k = spec, k
        self._found: list[tuple[Refuted, list[int | None]]] = []

    def open_splits(self) -> Iterator[Split]:
        """Those that no strategy has refuted by the time that they come up."""
        for split in splits(self._spec, self._k):
            if not any(self._covers(bounds, split) for _, bounds in self._found):
                yield split

    def _covers(self, bounds: Sequence[int | None], split: Split) -> bool:
        """Where no guard reads data, what a transducer keeps is just more state."""
        return not self._spec.reads_data or all(
            most is None or split.count(sort) <= most for sort, most in enumerate(bounds)
        )

    @property
    def is_complete(self) -> bool:
        return next(self.open_splits(), None) is None

    def add(self, refuted: Refuted) -> None:
        bounds: list[int | None] = list(refuted.registers)
        self._found.append((refuted, bounds))
        for sort, count in enumerate(refuted.registers):
            wider = [*bounds[:sort], None, *bounds[sort + 1 :]]
            helps = any(split.count(sort) > count for split in self.open_splits())
            if helps and refuted.defeats(wider):
                bounds[sort] = None

    @property
    def first(self) -> Refuted:
        """That of the most even split, whose play is the likeliest to show what is missing."""
        return self._found[0][0]

    @property
    def used(self) -> frozenset[int]:
        return frozenset(index for refuted, _ in self._found for index in refuted.used)

    def for_every_k(self) -> bool:
        unbounded = [None] * len(self.first.registers)
        return not self._spec.reads_data or any(r.defeats(unbounded) for r, _ in self._found)

    def to_json(self) -> dict[str, Any]:
        """With data types it is version 4, which has a list of the strategies of version 2."""
        spec = self._spec
        if not (spec.is_sorted and spec.reads_data):
            return self.first.to_json()
        names = [each.name for each in spec.typing.types]

        def part(refuted: Refuted, bounds: Sequence[int | None]) -> dict[str, Any]:
            stored = refuted.to_json()
            sorts = (
                n for n, count in zip(names, refuted.registers, strict=True) for _ in range(count)
            )
            return {
                "defeats": dict(zip(names, bounds, strict=True)),
                "registers": dict(zip(stored["registers"], sorts, strict=True)),
                "states": stored["states"],
            }

        return {
            "format": "boundsynth-environment-strategy",
            "version": 4,
            "model": spec.model,
            "types": {each.name: each.domain.stored() for each in spec.typing.types},
            "strategies": [part(*found) for found in self._found],
        }


def refute(referee: Referee, refutations: Refutations) -> None:
    """Report that there is no transducer, and then show why."""
    if not refutations.is_complete:
        raise InternalError("a split of the registers was not refuted")
    referee.proved(Unrealizable())
    with referee.log.stage("explain"):
        play, stored = refutations.first.play(), refutations.to_json()
        referee.proved(Explained(play, stored, refutations.used, refutations.for_every_k()))
