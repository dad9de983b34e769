"""The warnings about a vacuous answer, for a wide contract a part at a time."""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from .._explain import vacuity
from .._model.choices import multiplied_out
from .._model.specification import Specification
from .._model.transducer import Transducer
from .._read.parts.contract import Contract
from .._read.parts.narrowing import narrowed, shape_of
from .checking import sliced_for

_MOST_CASES = 200
"""Transitions of one state without its choices. A warning is not worth a slow answer."""


def vacuity_warnings(spec: Specification, machine: Transducer) -> Iterator[str]:
    """What cannot occur under a part's assumptions cannot occur under all of them.

    Of parts that are equal up to renaming, only the first is looked at.
    """
    contract, seen = Contract(spec), set[Hashable]()
    for part in contract.parts:
        shape, _ = shape_of(narrowed(contract, part.clauses))
        if shape not in seen and any(c.assumed or c.antecedents for c in part.clauses):
            seen.add(shape)
            piece, own = sliced_for(contract, part.clauses, machine)
            if plain := multiplied_out(own, _MOST_CASES):
                yield from vacuity.vacuity_warnings(piece, plain)
