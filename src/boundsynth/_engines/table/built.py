"""An automaton whose type says what it can prove. This is the soundness argument of the engine.

An automaton has *plays*, the words on which a machine is judged, and *machines* that compete.

- An over-approximation has every real play, so a machine that wins is correct: `Confirming`.
- An under-approximation has only real plays, so a machine that loses is wrong: `Faithful`. If
  besides every machine with k registers competes, then what none of them can do cannot be
  done: `Refuting`.

A plain `Built` proves nothing. A machine found on it is a guess for the checker.
"""

from __future__ import annotations

from dataclasses import dataclass

from ..._automaton.alphabet import Alphabet
from ..._automaton.finite import Automaton
from ..._automaton.views import ANY, Machines
from ...domains._slots import Abstraction
from .approximation import Approximation


@dataclass(frozen=True, eq=False)
class Built:
    approximation: Approximation
    alphabet: Alphabet
    automaton: Automaton


class Confirming(Built):
    """A machine that is found here is real."""


class Faithful(Built):
    """A refutation here is real for the machines that compete."""


class Refuting(Faithful):
    """A refutation here is real."""


class ExactForSome(Confirming, Faithful):
    """Both, for the machines that compete."""


class Exact(Confirming, Refuting):
    """Both."""


def kind_of(approximation: Approximation, types: Abstraction, k: int) -> type[Built]:
    """What the automaton for an approximation proves about transducers with k registers."""
    every_play = (
        types.has_every_real_play
        and approximation.plays != "tame"
        and approximation.view.inputs == ANY
    )
    only_real_plays = types.has_only_real_plays and approximation.plays != "dense"
    every_machine = approximation.k == k and approximation.view.machines is Machines.ALL
    if not only_real_plays:
        return Confirming if every_play else Built
    if every_machine:
        return Exact if every_play else Refuting
    return ExactForSome if every_play else Faithful
