"""Which approximation of W^QF an automaton is. The supervisor holds this, so NumPy stays out."""

from __future__ import annotations

from dataclasses import dataclass

from ..._automaton.views import Plays, View


@dataclass(frozen=True)
class Approximation:
    k: int
    level: int
    """An index into the domain's abstractions."""
    plays: Plays
    view: View
