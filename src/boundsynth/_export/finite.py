"""Finite automata over Boolean signals, in the form that the writers take."""

from __future__ import annotations

from dataclasses import dataclass

from .._logic.formula import Formula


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
    """Each is (source, guard, target, rejecting, caption).

    The leaves of a guard are signals; sharing one object among equal guards makes writing faster.
    A picture shows the caption, as "test | action" or just a test, or the guard if it is empty.
    """
