"""Breaking the symmetry among a transducer's registers.

Renaming the registers of a data type keeps a transducer correct. So pick one input word that does
not depend on their names, and note for each register which input it takes in each round, if any.
Sorting the registers by these histories makes any transducer comply with what is asked here: that
the first time two neighbours differ, it is the earlier one that takes the later input.
"""

from __future__ import annotations

import numpy as np

from .._base.arrays import ints
from .._base.graph import Numbering
from .alphabet import Alphabet
from .environments import Environment
from .finite import FAIL, Automaton, beside
from .views import Inputs, Sends


def with_ordered_registers(automaton: Automaton, alphabet: Alphabet) -> Automaton:
    """Add runs that watch the stores on the word of fresh values, as long as that is unique."""
    a, types, k = automaton, alphabet.types, alphabet.k
    environment = Environment(Inputs(Sends.FRESH), alphabet.vocabulary, types)
    inputs = _busiest_class(a, alphabet)
    states: Numbering[tuple[object, tuple[int, ...]] | None] = Numbering()
    states(None)
    sorts = alphabet.vocabulary.sorts
    alike = tuple(r for r in range(k - 1) if sorts[r] == sorts[r + 1])
    states((types.select(types.empty(), (-1,) * k), alike))
    edges = []
    for source, state in enumerate(states.items):
        fresh = [offer.extended for offer in environment.offers(state[0])] if state else []
        if state is None or len(fresh) != 1 or (test := alphabet.met(fresh[0])) is None:
            continue
        targets: dict[tuple[int, ...], int | None] = {}
        for move in a.moves_of(test * len(alphabet.signals.classes) + inputs):
            sources = alphabet.read_action(int(a.action[move]))[0].sources
            if sources not in targets:
                takes = [max(slot, k - 1) for slot in sources]
                tied = tuple(r for r in state[1] if takes[r] == takes[r + 1])
                wrong = any(takes[r] < takes[r + 1] for r in state[1])
                after = (types.select(fresh[0], sources), tied)
                targets[sources] = FAIL if wrong else states(after) if tied else None
            if targets[sources] is not None:
                edges.append((source, move, targets[sources]))
    return beside(a, len(states), *ints(edges).reshape(-1, 3).T)


def _busiest_class(a: Automaton, alphabet: Alphabet) -> int:
    """The input signals that start the most runs, and so are likeliest to call for stores."""
    classes = len(alphabet.signals.classes)
    first = np.isin(a.source, a.initial) & (a.target != FAIL)
    return int(np.bincount(a.letter[a.move[first]] % classes, minlength=classes).argmax())
