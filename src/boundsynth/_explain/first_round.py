"""What a conflict reads in the first round, before anything has been remembered."""

from __future__ import annotations

from collections.abc import Iterator

from .._check.counterexample import Counterexample
from .core import Conflict
from .wording import listed


def first_round_notes(conflict: Conflict, play: Counterexample) -> list[str]:
    """Only if the play is lost before those values are replaced."""
    rounds = play._broken_in or (len(play.rounds) if play.loop is None else play.loop)
    clauses = (member.clause for member in conflict.members if member.clause)
    facts = [d.text for clause in clauses for d in clause.defaults if rounds <= d.rounds]
    facts += _registers(conflict, rounds)
    return [f"In the first round, {listed(list(dict.fromkeys(facts)))}."] if facts else []


def _registers(conflict: Conflict, rounds: int) -> Iterator[str]:
    spec = conflict.spec
    if not spec.reads_data:
        return
    written = [t for t in spec.transitions if t.clause is None]
    starts = {t.source for t in written}.intersection(spec.initial)
    assigned = {register for t in written for register, _ in t.assignments}
    for register in spec.registers:
        read = register not in spec.forall and any(register in spec.live[s] for s in starts)
        if read and (rounds <= 1 or register not in assigned):
            yield f"the register {register} holds 0"
