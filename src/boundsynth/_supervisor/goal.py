"""What the user wants of a search."""

from __future__ import annotations

import os
from dataclasses import dataclass, field

from .._base.errors import InputError
from .._model.specification import Specification
from .._model.transducer import Transducer
from .._search.findings import Standing


@dataclass(frozen=True)
class Goal:
    max_states: int | None = None
    any_size: bool = False
    certificate: str | os.PathLike[str] | None = None
    shortest: bool = False
    """Spend states to save transitions."""
    verdict_only: bool = False
    """Stop as soon as it is proved that a transducer exists, or that none does."""
    explain: bool = True
    """Whether to work out why there is none."""
    strategy: bool = False
    """Whether to wait for a strategy of the environment that can be stored."""
    harder: Specification | None = field(default=None, repr=False)
    """If the specification is an easier one than the user's: what a hint's machine must meet."""
    is_step: bool = False
    """Whether the search serves another, which builds on its machine."""

    def __post_init__(self) -> None:
        if self.any_size and self.shortest:
            raise InputError("the first transducer need not be the shortest", "ask for one of them")
        if self.max_states is not None and (
            type(self.max_states) is not int or self.max_states < 1
        ):
            raise InputError(
                f"the most states must be a whole number from 1, not {self.max_states!r}"
            )

    @property
    def hurried(self) -> bool:
        """Whether any machine will do."""
        return self.any_size or self.verdict_only

    @property
    def needs_machine(self) -> bool:
        """If not, it is enough to know that one exists."""
        return not self.verdict_only or self.max_states is not None or self.is_step

    def answer(self, standing: Standing) -> Transducer | None:
        """The machine to give if the search ends now."""
        options = (standing.chosen, standing.shortest if self.shortest else None, standing.best)
        return next((t for t in options if t and not self.exceeded_by(len(t.states))), None)

    def exceeded_by(self, states: int) -> bool:
        return self.max_states is not None and states > self.max_states
