"""Finite automata over Boolean signals, in the form that the writers take."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from .._logic.formula import Formula


class Edge(NamedTuple):
    """A plain tuple with these five items will do as well."""

    source: int
    guard: Formula
    """Its leaves are signals. Sharing one object among equal guards makes writing faster."""
    target: int
    rejecting: bool
    caption: str
    """What a picture shows. If it is empty, the picture shows the guard."""


@dataclass(frozen=True)
class LabelledAutomaton:
    """A universal co-Büchi automaton: no run may take rejecting edges infinitely often.

    A run that has no edge to take ends, and accepts. States are positions in `state_names`.
    """

    name: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    state_names: tuple[str, ...]
    initial: tuple[int, ...]
    edges: tuple[tuple[int, Formula, int, bool, str], ...]
