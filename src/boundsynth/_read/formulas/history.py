"""The hidden registers that remember what the ports had in the last few rounds."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ..._logic.ago import ago, origin
from ..._logic.formula import IN, OUT, Formula, Term, terms_of
from ..._model.specification import Specification


def reach(guards: Iterable[Formula]) -> dict[str, int]:
    """How many rounds back the guards look at each port, if they do."""
    deepest: dict[str, int] = {}
    for term in terms_of(guards):
        port, back = origin(term) if isinstance(term, str) else ("", 0)
        if back:
            deepest[port] = max(deepest.get(port, 0), back)
    return deepest


@dataclass(frozen=True)
class Memory:
    """How one automaton remembers."""

    registers: dict[Term, Term]
    """The register for each past value."""
    assignments: tuple[tuple[str, Term], ...]
    """What every round does to keep them up to date."""

    def after(self, copies: Iterable[tuple[str, Term]]) -> tuple[tuple[str, Term], ...]:
        """All the assignments of a round that also makes these."""
        return (*((name, self.registers.get(t, t)) for name, t in copies), *self.assignments)


def remembered(spec: Specification) -> dict[str, int]:
    """The names whose earlier values a formula may read, each with the index of its type."""
    held = (variable.name for variable in spec.variables if variable.is_data)
    return {p: spec.written_typing.index(p) for p in (*spec.input_ports, *spec.output_ports, *held)}


def allocate(
    reaches: Sequence[Mapping[str, int]], ports: Mapping[str, int], taken: Iterable[str]
) -> tuple[dict[str, int], list[Memory]]:
    """Hidden registers for several automata. No run is in two of them, so they share.

    `ports` has the index of each port's type, and the result that of each register's.
    """
    slots = _slots(reaches, ports)
    meanings: dict[int, set[tuple[str, int]]] = {}
    for chosen in slots:
        for past, slot in chosen.items():
            meanings.setdefault(slot, set()).add(past)
    used = set(taken)
    names = {}
    for slot in sorted(meanings):
        port, back = min(meanings[slot])
        what = re.sub(r"\W", "_", port) if len(meanings[slot]) == 1 else "value"
        name = f"prev{back if back > 1 else ''}_{what}"
        while name in used:
            name += "_"
        used.add(name)
        names[slot] = name
    memories = [
        Memory(
            {ago(port, back): names[slot] for (port, back), slot in chosen.items()},
            tuple(
                (names[slot], names[chosen[port, back - 1]] if back > 1 else port)
                for (port, back), slot in chosen.items()
            ),
        )
        for chosen in slots
    ]
    return {name: ports[min(meanings[slot])[0]] for slot, name in names.items()}, memories


def _slots(
    reaches: Sequence[Mapping[str, int]], ports: Mapping[str, int]
) -> list[dict[tuple[str, int], int]]:
    """For each automaton, the number of the register for a port and a number of rounds back.

    Each register means one thing, except that `in` and `out` of one type fill one row from its two
    ends: the default range of k follows the number of registers, and theirs is promised to stay.
    """
    pasts = [[(p, back) for p in ports for back in range(1, r.get(p, 0) + 1)] for r in reaches]
    if tuple(ports) == (IN, OUT) and ports[IN] == ports[OUT]:
        count = max(map(len, pasts), default=0)
        return [{(p, n): n - 1 if p == IN else count - n for p, n in own} for own in pasts]
    row = sorted(set().union(*pasts), key=lambda past: ([*ports].index(past[0]), past[1]))
    return [{past: row.index(past) for past in own} for own in pasts]
