"""Which register holds which value in each state, chosen so that few values move."""

from __future__ import annotations

from collections import Counter

from .form import Program


def aligned(program: Program) -> Program:
    """The fullest state stays as it is, and each other follows those that have been settled."""
    states = program.states
    pool = sorted({name for state in states.values() for each in state.registers for name in each})
    settled = {max(states, key=lambda n: states[n].held)}
    while len(settled) < len(states):
        votes = _votes(program, settled)
        left = (number for number in states if number not in settled)
        number = max(left, key=lambda n: votes.get(n, Counter()).total())
        own = [name for each in program.states[number].registers for name in each]
        wishes = [pair for pair, _ in votes.get(number, Counter()).most_common()]
        wishes += [(name, name) for name in own]
        wishes += [(a, b) for a in own for b in pool if a.partition(".")[0] == b.partition(".")[0]]
        names: dict[str, str] = {}
        for old, new in wishes:
            if old not in names and new not in names.values():
                names[old] = new
        if any(old != new for old, new in names.items()):
            program = program.renamed(number, names)
        settled.add(number)
    return program


def _votes(program: Program, settled: set[int]) -> dict[int, Counter[tuple[str, str]]]:
    """For each other state: how many copies to or from settled ones each renaming would spare."""
    votes: dict[int, Counter[tuple[str, str]]] = {}
    for source, action in program.edges():
        if (source in settled) != (action.target in settled):
            held = {name for each in program.states[source].registers for name in each}
            copies = [(name, str(term)) for name, term in action.updates if term in held]
            if source in settled:
                votes.setdefault(action.target, Counter()).update(copies)
            else:
                votes.setdefault(source, Counter()).update((old, new) for new, old in copies)
    return votes
