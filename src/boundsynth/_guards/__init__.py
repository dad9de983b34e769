"""Short guards for the transitions of one state, from diagrams of where each may be taken."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from .._logic.bdd import Bdd
from .._logic.formula import FALSE, TRUE, Formula, Not, weight
from .._model.interface import Connected
from ..domains import Domain
from .covers import shortest_formula
from .possible import possible_cases
from .topics import Space

_MOST_COMPARED = 12
"""Values of one choice up to which the shortest condition goes first. The work is quadratic."""


def guards_for(bdd: Bdd, fits: Sequence[int], domain: Domain, owner: Connected) -> list[Formula]:
    """A guard inside each diagram, so that on all real values exactly one holds.

    The diagrams may overlap, and together they cover all real values. They are over atoms and the
    input bits of `owner`. A guard is FALSE if it is not needed, and never mentions a bare bit.
    """
    space = Space(bdd, fits, domain, owner)
    own, care = space.bdd, possible_cases(space, domain)
    later = [*itertools.accumulate(reversed(space.diagrams), own.either, initial=0)][-2::-1]
    guards, left = [], care
    for fit, others in zip(space.diagrams, later, strict=True):
        # It must take what no later one can, and may take what no earlier one has.
        needed, banned = own.without(left, others), own.without(care, own.both(left, fit))
        guard, taken = shortest_formula(space, needed, banned) if needed else (FALSE, 0)
        guards.append(guard)
        left = own.without(left, taken)
    return guards


def cases_for(
    bdd: Bdd, fits: Sequence[int], domain: Domain, owner: Connected
) -> list[tuple[Formula, int]]:
    """A decision list: conditions with indices of diagrams, where the first condition that holds
    is inside its diagram. The last is TRUE. Where a value lies in no diagram, any index may come.

    An earlier diagram is preferred, if a later one can be done without.
    """
    space = Space(bdd, fits, domain, owner)
    own, diagrams = space.bdd, dict(enumerate(space.diagrams))
    left = own.both(possible_cases(space, domain), own.any_of(diagrams.values()))

    def only(index: int) -> int:
        return own.without(left, own.any_of(f for n, f in diagrams.items() if n != index))

    cases: list[tuple[Formula, int]] = []
    while True:
        for index in list(diagrams)[::-1]:
            if len(diagrams) > 1 and not only(index):
                del diagrams[index]
        if len(diagrams) == 1:
            return [*cases, (TRUE, min(diagrams))]
        tried = list(diagrams)[::-1][: None if len(diagrams) <= _MOST_COMPARED else 1]
        found = {n: shortest_formula(space, only(n), own.without(left, diagrams[n])) for n in tried}
        best = min(found, key=lambda n: (weight(found[n][0]), isinstance(found[n][0], Not)))
        cases.append((found[best][0], best))
        left = own.without(left, found[best][1])
        del diagrams[best]
