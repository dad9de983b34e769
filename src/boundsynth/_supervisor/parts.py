"""The jobs for a wide contract. One worker takes all the small parts, one after another."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from .._base.errors import InputError
from .._base.switches import Switches
from .._model.specification import Specification
from .._model.transducer import Transducer
from .._runtime.log import Reporter
from .tasks import Claim, Kind

MODULES = ("boundsynth._parts.solving",)
PARTS = Kind[Any](
    name="parts",
    wanted=lambda _: None,
    establishes=Claim.MACHINE | Claim.UNREALIZABLE | Claim.LOWER_BOUND,
    work=lambda _plan, _task: lambda _log: None,
)
"""It runs before any plan, and stands in a plan's knowledge for what it has found."""


@dataclass(frozen=True)
class Family:
    """Parts that are equal up to renaming. The first is solved for all."""

    numbers: tuple[int, ...]
    """Their places among the contract's parts."""
    bare: Specification
    """The first, untranslated."""
    names: tuple[Mapping[str, str], ...]
    """For each, its name for each variable of the first."""
    machine: Transducer | None


@dataclass(frozen=True)
class Product:
    """Checked, or None if the parts' machines cannot be made one."""

    machine: Transducer | None


def solve_small_parts(
    log: Reporter[Sequence[Family] | Product], spec: Specification, switches: Switches
) -> None:
    """Reports the families, and then their product if each has a machine."""
    from .._parts.solving import flag_of, quick_machine, with_neighbours
    from .._read.parts.contract import Contract
    from .._read.parts.narrowing import narrowed, shape_of

    shapes: dict[Hashable, list[tuple[int, Specification, list[str]]]] = {}
    with log.stage("split"):
        contract = Contract(spec)
        for number, part in enumerate(contract.parts):
            bare = narrowed(contract, part.clauses)
            shape, names = shape_of(bare)
            shapes.setdefault(shape, []).append((number, bare, names))
    families, flag = [], flag_of(spec)
    with log.stage("solve"):
        for members in shapes.values():
            _, first, original = members[0]
            renamings = tuple(dict(zip(original, names, strict=True)) for *_, names in members)
            numbers = tuple(number for number, *_ in members)
            machine = quick_machine(first, flag, switches, alone=first.interface == spec.interface)
            families.append(
                Family(numbers, first, renamings, machine or with_neighbours(spec, first))
            )
    log.report(families)
    if all(family.machine for family in families):
        compose(log, spec, families, switches)


def compose(
    log: Reporter[Product], spec: Specification, families: Sequence[Family], switches: Switches
) -> None:
    from .._parts.solving import composed

    parts = {
        number: (family.machine, names)
        for family in families
        for number, names in zip(family.numbers, family.names, strict=True)
        if family.machine
    }
    with log.stage("check"):
        log.report(Product(composed(spec, [parts[number] for number in sorted(parts)], switches)))


def with_runs(bare: Specification) -> Specification:
    """A part with its automata, or a wide contract as one ordinary specification."""
    from .._model.specification import Listed
    from .._read.parts.narrowing import translated

    if bare.is_wide:
        return replace(bare, runs=Listed(bare.initial, bare.transitions))
    return translated(bare)


def as_ranges(bare: Specification) -> Specification | None:
    """The part with ranges for the ports that only meet constants, if it has such ports."""
    from .._read.parts.narrowing import translated
    from .._read.parts.ranges import with_ranges

    simpler, ranges = with_ranges(bare)
    try:
        return translated(simpler) if ranges else None
    except InputError:
        return None


def from_ranges(bare: Specification, machine: Transducer) -> Transducer:
    from .._parts.solving import with_ports
    from .._read.parts.ranges import with_ranges

    return with_ports(bare, machine, with_ranges(bare)[1])


def relaxation(spec: Specification, number: int, for_sizes: bool) -> Specification:
    """A part, untranslated, whose refuted k, and with `for_sizes` sizes, hold of the whole."""
    from .._parts.refuting import relaxed
    from .._read.parts.contract import Contract

    contract = Contract(spec)
    return relaxed(contract, contract.parts[number].guarantees, for_sizes)


def likely_conflict(spec: Specification, number: int) -> Specification | None:
    """A few guarantees of a part that seem to conflict. Their refutation is one of the whole."""
    from .._parts.refuting import relaxed, suspects
    from .._read.parts.contract import Contract

    contract = Contract(spec)
    if few := suspects(contract, contract.parts[number].guarantees):
        with suppress(InputError):
            return with_runs(relaxed(contract, few, False))
    return None


def is_core(spec: Specification, lines: Sequence[int], most_k: float) -> bool:
    """Whether lines whose conjuncts in one part are a core are one as whole lines too."""
    from .._parts.refuting import has_no_spare
    from .._read.parts.contract import Contract

    return has_no_spare(Contract(spec), lines, most_k)
