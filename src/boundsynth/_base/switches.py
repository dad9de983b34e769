"""The optimisations that `--without` turns off. None changes a verdict or a least size."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, fields

from .errors import InputError, did_you_mean


@dataclass(frozen=True)
class Switches:
    """A field for each name, true while it is on. docs/method.md says why each is exact."""

    symmetry: bool = True
    reductions: bool = True
    bracket: bool = True
    restrictions: bool = True
    incremental: bool = True
    game: bool = True
    rules: bool = True
    knowledge: bool = True
    symbolic: bool = True
    facts: bool = True
    parts: bool = True


ALL_ON = Switches()
NAMES = tuple(field.name for field in fields(Switches))
_OTHER_NAMES = {"shadow": "knowledge"}
"""Released names that mean the same."""


def switches_without(without: str | Iterable[str]) -> Switches:
    """Names may be separated by commas, and "all" stands for every one."""
    given = [without] if isinstance(without, str) else without
    names = {name.strip() for several in given for name in several.split(",")} - {""}
    names = {_OTHER_NAMES.get(name, name) for name in names}
    for name in sorted(names.difference(NAMES, ["all"])):
        hint = did_you_mean(name, NAMES) or f"use {', '.join(NAMES)} or all"
        raise InputError(f"unknown optimisation '{name}'", hint)
    return Switches(**dict.fromkeys(NAMES if "all" in names else names, False))
