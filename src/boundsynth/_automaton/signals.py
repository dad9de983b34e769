"""The Boolean part of the alphabet, found without listing valuations.

Input valuations that no guard tells apart form one class, and so do output valuations. When
reducing, the automaton's being universal allows more: the fewer edges a choice enables, the
better for the transducer. So an input that enables only some of another's edges joins that one's
class, and an output that enables more than another is dropped. Neither changes the least size.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from .._base.graph import Numbering
from .._logic.bdd import Bdd
from .._logic.formula import Leaf, Signal
from .._model.specification import Specification
from . import tuning
from .finite import FAIL
from .violations import Violations


@dataclass(frozen=True, slots=True)
class SignalClass:
    region: int
    """A diagram of the valuations in the class."""
    true: frozenset[str]
    """The signals that are true in the valuation that stands for it."""
    guards: tuple[int, ...]
    """What that valuation leaves of each guard."""


@dataclass(frozen=True, slots=True)
class SignalMove:
    """A class of inputs, and one answer to it."""

    inputs: int
    valuation: int
    region: int
    """A diagram of the output valuations that have the same effect."""
    guards: dict[int, int]
    """What the two leave of each guard: a diagram over atoms."""


@dataclass(frozen=True)
class Signals:
    classes: tuple[SignalClass, ...]
    valuations: tuple[frozenset[str], ...]
    moves: tuple[SignalMove, ...]
    """In the order of their input classes."""


def signals_of(spec: Specification, violations: Violations, reduce: bool) -> Signals:
    bdd = violations.bdd
    guards = tuple(dict.fromkeys(edge.guard for edge in violations.edges))
    # Where a node fails, its other edges make no difference: count them all as enabled.
    failing = {e.source: e.guard for e in violations.edges if reduce and e.target == FAIL}
    seen = (bdd.either(edge.guard, failing.get(edge.source, 0)) for edge in violations.edges)
    compared = tuple(dict.fromkeys(seen))
    classes = _classes(bdd, compared, spec.input_bits, reduce, strongest=True)
    fixed = (
        _classes(bdd, compared, spec.output_bits, reduce, strongest=False) if spec.moore else None
    )
    if reduce and len(classes) <= tuning.COMPARED_CLASSES:
        classes = [_widened(bdd, inputs, compared, spec.input_bits) for inputs in classes]
    valuations: Numbering[frozenset[str]] = Numbering()
    moves = []
    for index, inputs in enumerate(classes):
        left = [bdd.assign(guard, _valuation(spec.input_bits, inputs.true)) for guard in guards]
        for outputs in fixed or _classes(
            bdd, inputs.guards, spec.output_bits, reduce, strongest=False
        ):
            chosen = _valuation(spec.output_bits, outputs.true)
            rest = {g: bdd.assign(f, chosen) for g, f in zip(guards, left, strict=True)}
            moves.append(SignalMove(index, valuations(outputs.true), outputs.region, rest))
    return Signals(tuple(classes), tuple(valuations.items), tuple(moves))


def _widened(
    bdd: Bdd, inputs: SignalClass, guards: tuple[int, ...], names: Sequence[str]
) -> SignalClass:
    """The class with every input that it can stand for. Overlaps leave room for short guards."""
    kept = {Signal(name) for name in names}
    pairs = zip(guards, inputs.guards, strict=True)
    region = bdd.all_of(bdd.for_all(bdd.ite(guard, left, 1), kept) for guard, left in pairs)
    return SignalClass(region, inputs.true, inputs.guards)


def _valuation(names: Sequence[str], true: frozenset[str]) -> dict[Leaf, bool]:
    return {Signal(name): name in true for name in names}


def _classes(
    bdd: Bdd, guards: tuple[int, ...], names: Sequence[str], reduce: bool, strongest: bool
) -> list[SignalClass]:
    """Split on one signal after another, merging the cases that leave the same guards."""
    classes = [SignalClass(1, frozenset(), guards)]
    wanted = set(names)
    for level in bdd.support(guards):
        leaf = bdd.leaves[level]
        if not isinstance(leaf, Signal) or leaf.name not in wanted:
            continue
        split: dict[tuple[int, ...], SignalClass] = {}
        for known in classes:
            for value in (False, True):
                left = tuple([bdd.restrict(guard, level, value) for guard in known.guards])
                region = bdd.both(known.region, bdd.literal(leaf, value))
                part = SignalClass(region, known.true | {leaf.name} if value else known.true, left)
                split[left] = _absorb(bdd, split[left], part) if left in split else part
        classes = list(split.values())
        if reduce and len(classes) <= tuning.COMPARED_CLASSES:
            classes = _extremes(bdd, classes, strongest)
    return classes


def _absorb(bdd: Bdd, kept: SignalClass, other: SignalClass) -> SignalClass:
    return SignalClass(bdd.either(kept.region, other.region), kept.true, kept.guards)


def _extremes(bdd: Bdd, classes: list[SignalClass], strongest: bool) -> list[SignalClass]:
    """The inputs that enable the most edges, each with those it replaces; or the fewest outputs."""

    def absorb(kept: SignalClass, other: SignalClass) -> SignalClass:
        return _absorb(bdd, kept, other) if strongest else kept

    def replaces(kept: SignalClass, other: SignalClass) -> bool:
        less, more = (other, kept) if strongest else (kept, other)
        return all(map(bdd.implies, less.guards, more.guards))

    extremes: list[SignalClass] = []
    for new in classes:
        for index, old in enumerate(extremes):
            if replaces(old, new):
                extremes[index] = absorb(old, new)
                break
        else:
            others = []
            for old in extremes:
                if replaces(new, old):
                    new = absorb(new, old)
                else:
                    others.append(old)
            extremes = [*others, new]
    return extremes
