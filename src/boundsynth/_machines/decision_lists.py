"""A machine in which each state has a list of guarded actions, and takes the first that matches."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from .._logic.bdd import Bdd
from .._logic.formula import ZERO, Atom, Formula, Term, conjoin, negate
from .._model.specification import Specification
from .._model.transducer import Rule, Transducer
from .assembly import Action, assembled


@dataclass(frozen=True)
class DecisionLists:
    spec: Specification
    registers: tuple[str, ...]
    states: Sequence[Sequence[tuple[Formula, Action]]]
    """It starts in the first. The last guard of each is true."""

    def draft(self) -> Transducer:
        """The transducer with guards that nobody will read, for the checker."""
        rules: list[Rule] = []
        for state, lines in enumerate(self.states):
            for number, (guard, action) in enumerate(lines):
                earlier = (negate(other) for other, _ in lines[:number])
                rules.append(action.rule(state, conjoin([guard, *earlier])))
        spec, names = self.spec, tuple(f"q{state}" for state in range(len(self.states)))
        return Transducer(
            spec.domain, spec.interface, self.registers, names, "q0", tuple(rules), spec.model
        )

    def transducer(self) -> Transducer:
        bdd, states, stores = Bdd(), [], self.spec.model == "store"
        for lines in self.states:
            fits: dict[Action, int] = {}
            left = 1
            for guard, action in lines:
                taken = bdd.both(left, bdd.of(guard))
                fits[action] = bdd.either(fits.get(action, 0), taken)
                left = bdd.without(left, taken)
            states.append(fits if self.spec.domain.labels else _with_ties(bdd, fits, stores))
        return assembled(self.spec, self.registers, bdd, states)


def _moves(action: Action, stores: bool) -> dict[str, Term]:
    """In terms of the values before the round. In `store` a port shows a register after it."""
    updates = dict(action.updates)
    shows = {port: updates.get(str(term), term) if stores else term for port, term in action.shows}
    return updates | shows


def _with_ties(bdd: Bdd, fits: Mapping[Action, int], stores: bool) -> dict[Action, int]:
    """An action may also be taken where it moves the very values that the proper one does. That
    leaves room for shorter guards.
    """
    atoms = (bdd.leaves[level] for level in bdd.support(fits.values()))
    equal = {
        frozenset(atom.terms): bdd.literal(Atom("=", atom.terms))
        for atom in atoms
        if isinstance(atom, Atom) and atom.predicate in ("=", "<")
    }
    wider = dict(fits)
    for own, other in itertools.permutations(fits, 2):
        if own.signals == other.signals and own.target == other.target:
            mine, theirs = _moves(own, stores), _moves(other, stores)
            idle: dict[str, Term] = {name: name for name, _ in own.updates + other.updates}
            pairs = (
                frozenset(moves.get(name, idle.get(name, ZERO)) for moves in (mine, theirs))
                for name in mine | theirs
            )
            tie = bdd.all_of(equal.get(pair, 0) for pair in pairs if len(pair) > 1)
            wider[own] = bdd.either(wider[own], bdd.both(fits[other], tie))
    return wider
