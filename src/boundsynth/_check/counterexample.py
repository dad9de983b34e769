"""Violations on concrete values, as users see them."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from .._logic.formula import IN, OUT, Finite, Signal, terms_of
from .._logic.temporal import guards_in
from .._model.interface import Port, Variable
from .._model.specification import Specification, Transition

_MOST_COLUMNS = 10
"""Variables that get a column each. More would not fit the width of a terminal."""
_LONGEST_QUOTE = 200
"""Characters. Generated formulas fill pages, and the line number leads to the rest."""


@dataclass(frozen=True)
class Round:
    """One round of a violation."""

    input: Any
    inputs: tuple[str, ...]
    """The input signals that are true."""
    output: Any
    outputs: tuple[str, ...]
    state: str
    """The transducer's state before the round."""
    source: str
    target: str
    """The rejecting run goes from `source` to `target`, which are states of the specification."""
    lines: tuple[int, ...]
    """The lines of the specification that it takes to get there."""
    priority: int
    values: dict[str, Any] = field(default_factory=dict, hash=False)
    """Every declared input and output: a `bool`, a word, a number of a range, or a data value."""
    guarantee: str | None = None
    """The formula that the run belongs to, as it was written. None in written transitions."""


def round_of(
    spec: Specification,
    ports: Mapping[str, Any],
    true: Container[str],
    state: str,
    transition: Transition,
) -> Round:
    """From the values of the ports and the bits that are true."""

    def value(variable: Variable) -> Any:
        if isinstance(variable, Finite):
            return variable.values[variable.decode(true)]
        return ports.get(variable.name) if isinstance(variable, Port) else variable.name in true

    def raised(variables: Iterable[Variable]) -> tuple[str, ...]:
        return tuple(v.name for v in variables if isinstance(v, Signal) and v.name in true)

    inputs, outputs, t = spec.interface.inputs, spec.interface.outputs, transition
    values = {variable.name: value(variable) for variable in inputs + outputs}
    return Round(
        ports.get(IN), raised(inputs), ports.get(OUT), raised(outputs),
        state, t.source, t.target, t.lines, t.priority, values, t.clause.text if t.clause else None,
    )  # fmt: skip


@dataclass(frozen=True)
class Counterexample:
    """A word on which the specification has a rejecting run.

    If `loop` is None, the run ends in `fail`. Otherwise the `period` rounds from index `loop` on
    repeat for ever: with the same values if `periodic`, or else with ever new values that take
    the same transitions, of which a few turns are given.
    """

    rounds: tuple[Round, ...]
    loop: int | None
    period: int
    periodic: bool
    forall: dict[str, Any]
    """The values of the specification's `forall` names."""
    _spec: Specification = field(repr=False)
    _columns: tuple[str, ...] | None = field(default=None, repr=False)
    """The only variables that matter, if that is known."""
    _broken_in: int | None = field(default=None, repr=False)
    """The round after which a guarantee is beyond saving, where the loop only meets assumptions."""

    def to_json(self) -> dict[str, Any]:
        def plain(name: str, value: Any) -> Any:
            return None if value is None else self._spec.typing.domain_of(name).to_json(value)

        interface = self._spec.interface
        ports = {v.name for v in interface.inputs + interface.outputs if isinstance(v, Port)}
        return {
            "rounds": [
                {
                    "in": plain(IN, r.input), "inputs": list(r.inputs),
                    "out": plain(OUT, r.output), "outputs": list(r.outputs),
                    "state": r.state, "from": r.source, "to": r.target,
                    "lines": list(r.lines), "priority": r.priority,
                    "values": {n: plain(n, v) if n in ports else v for n, v in r.values.items()},
                }
                for r in self.rounds
            ],
            "loop": self.loop,
            "period": self.period,
            "periodic": self.periodic,
            "forall": {name: plain(name, value) for name, value in self.forall.items()},
        }  # fmt: skip

    def __str__(self) -> str:
        return "\n".join([*self._story(), *self._quotations()])

    def _story(self) -> list[str]:
        chosen = ", ".join(map(self._choice, filter(self._matters, self.forall)))
        table = self._table() if self.rounds else []
        return [*[f"With {chosen}:"] * bool(chosen), *table, self._ending(), *self._assumed_for()]

    def _choice(self, name: str) -> str:
        return f"{name} = {self._cell(name, self.forall[name])}"

    def _assumed_for(self) -> Iterator[str]:
        """Otherwise the play may seem to break an assumption that has a `forall` name."""
        if self._guarantee is None or not self.forall:
            return
        for clause in (clause for clause in self._spec.clauses if clause.assumed):
            terms = terms_of(guards_in(clause.formula))
            names = (name for name in self.forall if name in terms and self._matters(name))
            if chosen := ", ".join(map(self._choice, names)):
                yield f"Line {clause.lines[0]} is assumed only for {chosen}, not for all values."

    @property
    def _guarantee(self) -> str | None:
        return self.rounds[-1].guarantee if self.rounds else None

    def _table(self) -> list[str]:
        few = self._columns is not None and len(self._columns) <= _MOST_COLUMNS
        columns = [
            ["round", *map(str, range(1, len(self.rounds) + 1))],
            *(self._variables() if few or self._spec.interface.is_typed else self._sides()),
        ]
        if self._guarantee is None:  # The states of a formula's automaton tell its author nothing.
            columns += [
                ["rejecting run", *(f"{r.source} -> {r.target}" for r in self.rounds)],
                ["line", *(", ".join(map(str, r.lines)) for r in self.rounds)],
            ]
        if self._broken_in:
            columns = [column[: self._broken_in + 1] for column in columns]
        widths = [max(map(len, column)) for column in columns]
        rows = zip(*columns, strict=True)
        return [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows]

    def _matters(self, name: str) -> bool:
        return self._columns is None or name in self._columns

    def _cell(self, name: str, value: Any, signals: tuple[str, ...] = ()) -> str:
        shown = [] if value is None else [self._spec.typing.domain_of(name).show(value)]
        return " ".join([*shown, *filter(self._matters, signals)]) or "-"

    def _sides(self) -> list[list[str]]:
        """One column for all that comes in, and one for all that goes out."""
        return [
            [IN, *(self._cell(IN, r.input, r.inputs) for r in self.rounds)],
            [OUT, *(self._cell(OUT, r.output, r.outputs) for r in self.rounds)],
        ]

    def _variables(self) -> Iterator[list[str]]:
        def shown(variable: Variable, value: Any) -> str:
            if isinstance(variable, Signal):
                return "true" if value else "false"
            return self._cell(variable.name, value) if isinstance(variable, Port) else str(value)

        interface = self._spec.interface
        for name, variables, values in (
            (IN, interface.inputs, [r.input for r in self.rounds]),
            (OUT, interface.outputs, [r.output for r in self.rounds]),
        ):
            if self._matters(name) and any(value is not None for value in values):
                yield [name, *(self._cell(name, value) for value in values)]
            for v in (v for v in variables if self._matters(v.name)):
                yield [v.name, *(shown(v, r.values[v.name]) for r in self.rounds)]

    def _ending(self) -> str:
        if not self.rounds:
            return "A run starts in fail."
        broken = self._broken()
        if self._broken_in:
            assumed = any(clause.assumed for clause in self._spec.clauses)
            rest = ", and the assumptions can still be met" * assumed
            return f"Round {self._broken_in} breaks {broken}{rest}."
        if self.loop is None:
            return (
                f"Round {len(self.rounds)} breaks {broken}." if broken else "The run reaches fail."
            )
        first, last = self.loop + 1, self.loop + self.period
        rounds = f"Round {first} repeats" if first == last else f"Rounds {first} to {last} repeat"
        alike = "compare alike" if broken else "take the same transitions"
        rounds += " for ever" if self.periodic else f" for ever with new values that {alike}"
        if broken:
            return f"{rounds}, and the play breaks {broken}."
        priority = max(r.priority for r in self.rounds[self.loop :])
        return f"{rounds}, so the run rejects (priority {priority})."

    def _broken(self) -> str | None:
        """The guarantee, by its line unless others share that."""
        if self._guarantee is None:
            return None
        line = self.rounds[-1].lines[0]
        sharing = {c.text for c in self._spec.clauses if not c.assumed and c.lines[0] == line}
        return shortened(self._guarantee) if len(sharing) > 1 else f"line {line}"

    def _quotations(self) -> list[str]:
        """What to blame: the guarantee, the step into `fail`, or the loop."""
        if self._guarantee is not None:
            return [quotation(self._spec.name, self.rounds[-1].lines[0], self._guarantee)]
        blamed = self.rounds[-1:] if self.loop is None else self.rounds[self.loop :]
        source = self._spec.text.split("\n")
        numbers = sorted({line for r in blamed for line in r.lines if line <= len(source)})
        return [quotation(self._spec.name, n, source[n - 1].strip()) for n in numbers]


def quotation(name: str, line: int, text: str) -> str:
    return f"  {name}:{line}: {shortened(text)}"


def shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 1] + "…"
