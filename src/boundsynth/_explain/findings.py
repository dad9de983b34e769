"""What an explanation consists of. The supervisor holds these, so it imports no engine."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from .._check.counterexample import Counterexample
from .._model.interface import Model


class Quote(NamedTuple):
    """A guarantee or a transition, as it was written."""

    line: int
    text: str
    kind: str
    """"guarantee" or "transition"."""


class Hint(NamedTuple):
    """Settings under which a transducer has been found and checked."""

    k: int
    model: Model
    moore: bool
    text: str


@dataclass(frozen=True)
class Diagnosis:
    """As far as it has been worked out."""

    conflict: tuple[Quote, ...] | None = None
    """What is proved impossible to meet together."""
    minimal: bool = False
    """Whether it is proved that without any one of them the rest can be met."""
    play: Counterexample | None = None
    """A play that the conflict alone rejects."""
    notes: tuple[str, ...] = ()
    every_k: bool = False
    hints: tuple[Hint, ...] = ()
    model_limits: tuple[str, ...] = ()
    """Sentences on what no transducer can do, if the play is lost for that reason."""
