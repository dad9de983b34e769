"""An assumption or a guarantee, in whichever format it was written."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from .._logic.temporal import Ltl
from .._logic.text.definitions import Indices, with_indices
from .._logic.text.tokens import Token


class Default(NamedTuple):
    """What a part that looks back stands for while there is no earlier round to look at."""

    rounds: int
    """For how many rounds that is so."""
    text: str


YESTERDAY = Default(1, "Y of anything is false")


@dataclass(frozen=True)
class Clause:
    assumed: bool
    """An assumption, and not a guarantee."""
    start: Token
    formula: Ltl
    lines: tuple[int, ...]
    text: str
    """The formula alone, as it was written, to be quoted."""
    reading: str
    """How it was understood, for `-v`."""
    tier: int = 1
    """A guarantee is owed only if the assumptions of its tier and of lower ones hold."""
    remarks: tuple[tuple[Token, str], ...] = ()
    """Warnings about how it is written, each with its place."""
    antecedents: tuple[Ltl, ...] = ()
    """For each implication that was written under G, X and &: that its condition occurs."""
    defaults: tuple[Default, ...] = ()
    indices: Indices = ()
    """Of the `for` in front of it."""
    bound: tuple[str, ...] = ()
    """The names of data that it quantifies itself. It holds for all their values."""

    @property
    def place(self) -> str:
        return f"line {self.lines[0]}" + f" {with_indices(self.indices)}" * bool(self.indices)

    @property
    def note(self) -> str:
        keyword = "assume" if self.assumed else "guarantee"
        return f"line {self.start.line}: {keyword} {self.reading}"
