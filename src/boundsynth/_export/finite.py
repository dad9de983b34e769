"""Finite automata over Boolean signals, in the form that the writers take."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from dataclasses import dataclass

from .._logic.formula import TRUE, Formula, Signal, conjoin, negate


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


def one_of(parts: Mapping[str, LabelledAutomaton]) -> LabelledAutomaton:
    """An automaton that a machine satisfies by choosing one of the parts and satisfying that.

    The name of each part but the last is a new output. The first that is true is the choice, or
    else the last part is. A machine must keep to its choice. State 0 of each part is `fail`.
    """
    first, *others = parts.values()
    if not others:
        return first
    choices = [Signal(name) for name in parts][:-1]
    names = [first.state_names[0], "choose"]
    edges: list[tuple[int, Formula, int, bool, str]] = [(0, TRUE, 0, True, "")]
    initial = [1]
    for index, (name, part) in enumerate(parts.items()):
        chosen = conjoin([*map(negate, choices[:index]), *choices[index : index + 1]])
        start = len(names)
        names += [f"{name}; {state}" for state in part.state_names]
        initial += [start + state for state in part.initial]
        edges += [
            (start + source, conjoin([chosen, guard]), start + target, rejecting, caption)
            for source, guard, target, rejecting, caption in part.edges
        ]
        kept = len(names)
        names.append(name)
        edges += [(state, chosen, kept, False, "") for state in (1, kept)]
        edges.append((kept, negate(chosen), 0, False, ""))
    inputs = dict.fromkeys(itertools.chain(*(part.inputs for part in parts.values())))
    outputs = dict.fromkeys(itertools.chain(*(part.outputs for part in parts.values())))
    controlled = (*(choice.name for choice in choices), *outputs)
    return LabelledAutomaton(
        first.name, tuple(inputs), controlled, tuple(names), tuple(initial), tuple(edges)
    )
