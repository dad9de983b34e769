"""How to search: the encoding, the solver, and which optimisations are switched off."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from .._errors import InputError, did_you_mean
from ..encodings._protocol import DEFAULT_SAT_SOLVER
from ..encodings._registry import EncodingChoice, solver_for

OPTIMISATIONS = ("symmetry", "reductions", "bracket", "restrictions", "incremental", "game")


@dataclass(frozen=True)
class Options:
    encoding: EncodingChoice = "auto"
    solver: str = DEFAULT_SAT_SOLVER
    without: frozenset[str] = frozenset()
    seed: int = 0

    def uses(self, optimisation: str) -> bool:
        assert optimisation in OPTIMISATIONS
        return optimisation not in self.without


def options_of(
    encoding: EncodingChoice, solver: str | None, without: str | Iterable[str], seed: int
) -> Options:
    """Check what the user asked for, before any work starts."""
    given = [without] if isinstance(without, str) else without
    names = {name.strip() for several in given for name in several.split(",")} - {""}
    for name in sorted(names.difference(OPTIMISATIONS, ["all"])):
        hint = did_you_mean(name, OPTIMISATIONS) or f"use {', '.join(OPTIMISATIONS)} or all"
        raise InputError(f"unknown optimisation '{name}'", hint)
    if not isinstance(seed, int) or seed < 0:
        raise InputError(f"the seed must be a whole number from 0, not {seed!r}")
    off = frozenset(OPTIMISATIONS if "all" in names else names)
    return Options(encoding, solver_for(encoding, solver), off, seed)
