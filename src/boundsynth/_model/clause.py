"""An assumption or a guarantee, in whichever format it was written."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from .._logic.temporal import Ltl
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

    @property
    def note(self) -> str:
        keyword = "assume" if self.assumed else "guarantee"
        return f"line {self.start.line}: {keyword} {self.reading}"
