"""Between complete guards and decision lists, in which the first guard that holds is taken."""

from __future__ import annotations

from collections.abc import Sequence

from .._logic.bdd import Bdd
from .._logic.formula import Formula
from .._model.sharing import diagrams_of, printed_length
from .._model.transducer import Transducer
from ..domains._facts import line_of
from .covers import small_formula
from .possible import possible_cases
from .topics import Space


def decision_list(machine: Transducer, guards: Sequence[Formula]) -> list[tuple[int, Formula]]:
    """The position of each guard, with what to ask once those before it in the list have failed.

    The cheapest question goes first, and among equals the earlier guard. The last needs none,
    and keeps its guard. A guard is itself unless something shorter will do.

    On real values exactly one of the guards holds, so whatever lies in none or in several of their
    diagrams is impossible. On all the rest, the list takes the same guard.
    """
    space, possible = _space(machine, guards)
    bdd, some, several = space.bdd, 0, 0
    for fit in space.diagrams:
        several, some = bdd.either(several, bdd.both(some, fit)), bdd.either(some, fit)
    left = bdd.both(possible, bdd.without(some, several))

    def asked(position: int) -> Formula:
        own, fit = guards[position], space.diagrams[position]
        needed, banned = bdd.both(left, fit), bdd.without(left, fit)
        found = small_formula(space, needed, banned) if printed_length(own) > 1 else None
        return found if found and printed_length(found) < printed_length(own) else own

    waiting, listed = list(range(len(guards))), []
    while waiting[1:]:
        tests = {}
        for position in waiting:
            tests[position] = asked(position)
            if printed_length(tests[position]) <= 1:
                break
        first = min(tests, key=lambda position: printed_length(tests[position]))
        listed.append((first, tests[first]))
        waiting.remove(first)
        left = bdd.without(left, space.diagrams[first])
    return [*listed, (waiting[0], guards[waiting[0]])]


def tidied(machine: Transducer, guards: Sequence[Formula]) -> list[Formula]:
    """For each guard the same on all real values, and shorter if it can be."""
    space, possible = _space(machine, guards)
    bdd = space.bdd
    found = (
        small_formula(space, bdd.both(possible, fit), bdd.without(possible, fit))
        for fit in space.diagrams
    )
    return [
        new if new and printed_length(new) <= printed_length(old) else old
        for old, new in zip(guards, found, strict=True)
    ]


def _space(machine: Transducer, guards: Sequence[Formula]) -> tuple[Space, int]:
    """Listing the abstract types of other domains would take longer than a user waits for text."""
    bdd = Bdd()
    space = Space(bdd, diagrams_of(bdd, guards), machine.domain, machine)
    return space, possible_cases(space, machine.domain) if line_of(machine.domain) else 1
