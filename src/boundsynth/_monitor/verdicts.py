"""What a monitor says of the rounds so far."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from .._model.datatypes import Typing


@dataclass(frozen=True)
class Demand:
    """A line of the specification, for some values of its `forall` names."""

    line: int | None
    text: str
    """The formula, or what a run of the transitions has done."""
    forall: Mapping[str, Any]
    shown: Mapping[int, Mapping[str, Any]]
    """The inputs and outputs of the rounds that matter to it, by their numbers."""
    _typing: Typing | None = field(default=None, repr=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        def plain(values: Mapping[str, Any]) -> dict[str, Any]:
            return {name: self._plain(name, value) for name, value in values.items()}

        return {
            "line": self.line,
            "text": self.text,
            "forall": plain(self.forall),
            "shown": [{"round": n, "values": plain(values)} for n, values in self.shown.items()],
        }

    def _plain(self, name: str, value: Any) -> Any:
        if isinstance(value, int | str) or self._typing is None:
            return value
        return self._typing.domain_of(name).to_json(value)


class Judgement(str):
    """The string "ok", "violated" or "excused", with the round and the line that decided it.

    While it is "ok", `round` and `line` are None, and `forall` and `shown` are empty.
    """

    verdict: Literal["ok", "violated", "excused"]
    """The verdict as a plain string. "excused" means that an assumption was broken first."""
    round: int | None
    """The round that decided the verdict, counted from 1."""
    line: int | None
    """The number of the specification's line that was broken."""
    text: str
    """The broken formula, or what a run of the transitions has done."""
    forall: Mapping[str, Any]
    """The values of the `forall` names for which the line was broken."""
    shown: Mapping[int, Mapping[str, Any]]
    """The inputs and outputs of the rounds that matter, by their numbers."""
    _demand: Demand

    def __new__(
        cls,
        verdict: Literal["ok", "violated", "excused"],
        round: int | None = None,
        demand: Demand | None = None,
    ) -> Judgement:
        made = super().__new__(cls, verdict)
        made.verdict, made.round = verdict, round
        made._demand = demand = demand or Demand(None, "", {}, {})
        made.line, made.text = demand.line, demand.text
        made.forall, made.shown = demand.forall, demand.shown
        return made

    def to_json(self) -> dict[str, Any]:
        """The attributes, as data for `json.dump`."""
        return {"verdict": self.verdict, "round": self.round, **self._demand.to_json()}
