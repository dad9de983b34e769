"""Violations on concrete values, as users see them."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from .._logic.formula import IN, OUT, Finite, Signal
from .._model.clause import Clause
from .._model.interface import Port, Variable
from .._model.specification import Specification, Transition
from .._model.variables import Valuation, read_by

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


def true_bits(spec: Specification, played: Round) -> set[str]:
    true = {*played.inputs, *played.outputs}
    for variable in spec.interface.finite:
        true.update(variable.encode(variable.values.index(played.values[variable.name])))
    return true


@dataclass(frozen=True)
class Counterexample:
    """A word on which the specification has a rejecting run.

    If `loop` is None, the run ends in `fail`. Otherwise the `period` rounds from index `loop` on
    repeat for ever: with the same values if `periodic`, or else with ever new values that take
    the same transitions, of which a few turns are given.
    """

    rounds: tuple[Round, ...]
    """The inputs and outputs of each round, with the step that the rejecting run takes."""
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

    @property
    def variables(self) -> list[dict[str, Any]]:
        """The specification's variables, as each round finds them."""
        spec, found = self._spec, []
        if not spec.variables:
            return [{} for _ in self.rounds]
        names = (*spec.input_ports, *spec.output_ports)
        # A part of a specification may have dropped a name that only its other lines read.
        typing = spec.written_typing
        zeros = typing.zeros(name for each in typing.types for name in each.members)
        valuation = Valuation(spec.variables, typing, zeros | self.forall)
        for played in self.rounds:
            found.append(valuation.values)
            given = {IN: played.input, OUT: played.output} | played.values
            known = {name: given[name] for name in names if given[name] is not None}
            valuation.step(known, true_bits(spec, played))
        return found

    def to_json(self) -> dict[str, Any]:
        """What `verify --json` prints as `counterexample`."""

        def plain(name: str, value: Any) -> Any:
            return None if value is None else self._spec.typing.domain_of(name).to_json(value)

        interface = self._spec.interface
        kinds = (*interface.inputs, *interface.outputs, *(v.kind for v in self._spec.variables))
        ports = {v.name for v in kinds if isinstance(v, Port)}

        def exported(values: Mapping[str, Any]) -> dict[str, Any]:
            return {n: plain(n, v) if n in ports else v for n, v in values.items()}

        return {
            "rounds": [
                {
                    "in": plain(IN, r.input), "inputs": list(r.inputs),
                    "out": plain(OUT, r.output), "outputs": list(r.outputs),
                    "state": r.state, "from": r.source, "to": r.target,
                    "lines": list(r.lines), "priority": r.priority,
                    "values": exported(r.values),
                    **({"variables": exported(variables)} if variables else {}),
                }
                for r, variables in zip(self.rounds, self.variables, strict=True)
            ],
            "loop": self.loop,
            "period": self.period,
            "periodic": self.periodic,
            "forall": {name: plain(name, value) for name, value in self.forall.items()},
        }  # fmt: skip

    def __str__(self) -> str:
        return "\n".join([*self._story(), *self._quotations()])

    def _story(self) -> list[str]:
        bound = {name for clause in self._spec.clauses for name in clause.bound}
        shown = (n for n in self.forall if self._matters(n) and (n not in bound or n in self._read))
        chosen = ", ".join(map(self._choice, shown))
        table = self._table() if self.rounds else []
        return [*[f"With {chosen}:"] * bool(chosen), *table, self._ending(), *self._assumed_for()]

    def _choice(self, name: str) -> str:
        return f"{name} = {self._cell(name, self.forall[name])}"

    def _assumed_for(self) -> Iterator[str]:
        """Otherwise the play may seem to break an assumption that has a `forall` name."""
        if self._guarantee is None or not self.forall:
            return
        for clause in (clause for clause in self._spec.clauses if clause.assumed):
            terms = read_by(self._spec.variables, [clause.formula])
            names = (name for name in self.forall if name in terms and self._matters(name))
            if chosen := ", ".join(map(self._choice, names)):
                yield f"Line {clause.lines[0]} is assumed only for {chosen}, not for all values."

    @property
    def _loop_may_be_for_assumptions(self) -> bool:
        """Whether the guarantee may be broken early, in a round that has not been named."""
        endless = self.loop is not None and self._guarantee is not None and not self._broken_in
        return endless and any(clause.assumed for clause in self._spec.clauses)

    @property
    def _guarantee(self) -> str | None:
        return self.rounds[-1].guarantee if self.rounds else None

    @property
    def _clause(self) -> Clause | None:
        """The guarantee that is broken."""
        lines = self.rounds[-1].lines if self.rounds else ()
        clauses = (c for c in self._spec.clauses if not c.assumed and c.lines == lines)
        return next((clause for clause in clauses if clause.text == self._guarantee), None)

    @cached_property
    def _read(self) -> set[str]:
        """The names that the rejecting run depends on."""
        spec = self._spec
        if self._clause is None:
            return {variable.name for variable in spec.variables}
        assumptions = (clause for clause in spec.clauses if clause.assumed)
        return read_by(spec.variables, [c.formula for c in (self._clause, *assumptions)])

    def _table(self) -> list[str]:
        few = self._columns is not None and len(self._columns) <= _MOST_COLUMNS
        columns = [
            ["round", *map(str, range(1, len(self.rounds) + 1))],
            *(self._variables() if few or self._spec.interface.is_typed else self._sides()),
            *self._bookkeeping(),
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

    def _shown(self, variable: Variable, value: Any) -> str:
        if isinstance(variable, Signal):
            return "true" if value else "false"
        return self._cell(variable.name, value) if isinstance(variable, Port) else str(value)

    def _bookkeeping(self) -> Iterator[list[str]]:
        kinds = [
            v.kind
            for v in self._spec.variables
            if v.name in self._read or (self._columns and v.name in self._columns)
        ]
        rounds = self.variables if kinds else []
        for kind in kinds:
            yield [kind.name, *(self._shown(kind, values[kind.name]) for values in rounds)]

    def _variables(self) -> Iterator[list[str]]:
        interface = self._spec.interface
        for name, variables, values in (
            (IN, interface.inputs, [r.input for r in self.rounds]),
            (OUT, interface.outputs, [r.output for r in self.rounds]),
        ):
            if self._matters(name) and any(value is not None for value in values):
                yield [name, *(self._cell(name, value) for value in values)]
            for v in (v for v in variables if self._matters(v.name)):
                yield [v.name, *(self._shown(v, r.values[v.name]) for r in self.rounds)]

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
        if self._clause and self._clause.indices:
            return self._clause.place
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
