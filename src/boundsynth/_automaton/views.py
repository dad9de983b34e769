"""Which part of the problem an automaton covers. Each choice says whom it restricts."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from typing import Literal, TypeAlias

Plays: TypeAlias = Literal["tame", "exact", "dense"]
"""Which infinite plays count: some feasible ones, the quasi-feasible ones, or all."""


class Form(Enum):
    """How actions are listed. It restricts neither player."""

    PLAIN = auto()
    DIFFERENT = auto()
    """One of each set of actions that leave the same values in the same places."""
    SORTED = auto()
    """The normal form that is enough for realizability, though not for the least size."""


class Sends(Enum):
    """The values that an environment keeps to."""

    ANY = auto()
    ZERO = auto()
    FEW = auto()
    """So few that a round never has more than `Inputs.count` values of a data type, besides the
    constants."""
    FRESH = auto()
    """Those that the transducer sees as new: above all that it holds, if there is an order."""
    NEW = auto()
    """Those that the transducer sees as new, anywhere above the constants."""
    APART = auto()
    """Any on port number `Inputs.count`, and fresh ones on the others."""
    BURST = auto()
    """One more new value than there are registers, with the same signals, and then only 0."""


@dataclass(frozen=True)
class Inputs:
    """What the environment may send."""

    sends: Sends = Sends.ANY
    count: int = 0
    falling: bool = False
    """Whether new values lie below the earlier ones, though still above the constants."""


ANY = Inputs()


class Machines(Enum):
    """Which transducers compete."""

    ALL = auto()
    SPARING = auto()
    """Those that store each input into one register at most, and change registers no other way."""
    BLIND = auto()
    """The sparing ones that ignore every test."""


@dataclass(frozen=True)
class View:
    """The default is the whole alphabet."""

    form: Form = Form.PLAIN
    inputs: Inputs = ANY
    machines: Machines = Machines.ALL
