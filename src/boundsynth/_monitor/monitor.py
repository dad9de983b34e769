"""The verdict on a log, from what each line says of it."""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from .._base.errors import InputError, did_you_mean
from .._base.recursion import room_to_nest
from .._logic.formula import IN, OUT, Signal, terms_of
from .._model.interface import Port, Variable
from .._model.sharing import atoms_in
from .._model.specification import Specification
from .._model.values import value_of
from .._model.variables import read_by
from .letters import Alphabet, Record
from .lines.automata import written_transitions
from .lines.formulas import bookkeeping, common_variables
from .tables.follower import Finding, Sought
from .tables.groups import Groups, Leaves
from .tuning import MOST_OWED, ROUNDS_SHOWN
from .verdicts import Demand, Judgement
from .watches import Watch, watches_of


def sides_of(spec: Specification) -> tuple[tuple[Variable, ...], tuple[Variable, ...]]:
    """The inputs and the outputs of a round. They include `in` and `out` where those are read."""
    inputs, outputs = spec.interface.inputs, spec.interface.outputs
    if spec.interface.declares_ports:
        return inputs, outputs
    own = written_transitions(spec)
    read = {
        *read_by(spec.variables, (clause.formula for clause in (*spec.clauses, *spec.quantified))),
        *read_by(spec.variables, (f for v in common_variables(spec) for f in v.formulas)),
        *terms_of(atoms_in(t.guard for t in own)),
        *(term for t in own for _, term in t.assignments),
    }
    for name in read.intersection((IN, OUT), (*spec.inputs, *spec.outputs)):
        raise InputError(f"'{name}' names both the data and another variable", "rename that one")
    return (Port(IN),) * (IN in read) + inputs, (Port(OUT),) * (OUT in read) + outputs


class Monitor:
    """Judges rounds against a specification as they happen. Get one from `Specification.monitor`.

    `verdict` is the last answer of `send`, and `rounds` counts the rounds that were sent.
    """

    def __init__(self, spec: Specification) -> None:
        self._spec = spec
        with room_to_nest():
            self._inputs, self._outputs = sides_of(spec)
            self._variables = self._inputs + self._outputs
            common = tuple(variable.kind for variable in common_variables(spec))
            self._alphabet = Alphabet(self._variables + common, spec.typing)
            self._keeper = Groups(Leaves(bookkeeping(spec), ()), self._alphabet) if common else None
            watches = list(watches_of(spec, self._alphabet))
        self._assumptions = [watch for watch in watches if watch.assumed]
        self._guarantees = [watch for watch in watches if not watch.assumed]
        self._partly_broken: list[Watch] = []
        """The assumptions that may be broken for some values of the names that they share."""
        self._names = {variable.name for variable in self._variables}
        self._recent: deque[Record] = deque(maxlen=ROUNDS_SHOWN)
        self._common = self._keeper.held if self._keeper else {}
        self._changes: dict[str, Record] = {}
        """The round in which each common variable last changed."""
        self.rounds = 0
        self.verdict = Judgement("ok")

    def send(self, round: Mapping[str, object]) -> Judgement:
        """Judge one more round, given as the value of every input and output.

        A signal that is left out is false, and other keys are ignored. Without ports, the data is
        "in" and "out". A bad round raises InputError, and changes nothing.

        "violated" is final. "excused" turns into it only if a guarantee is broken that the broken
        assumption does not cover, such as one for other values of a `forall` name.
        """
        if not isinstance(round, Mapping):
            cause = f"{round!r} is not a mapping of inputs and outputs"
            raise InputError(cause, "give {name: value, ...}")
        return self._judge([self._value(variable, round) for variable in self._variables])

    def owed(self) -> list[Demand]:
        """What later rounds must still bring, such as an `F`: a few values for each line."""
        found = (itertools.islice(self._find(w, "owes"), MOST_OWED) for w in self._guarantees)
        return [self._demand(finding, ()) for findings in found for finding in findings]

    @property
    def _is_final(self) -> bool:
        return self.verdict != "ok" and not self._guarantees

    def _value(self, variable: Variable, round: Mapping[str, object]) -> Any:
        given = round.get(variable.name)
        if given is None and not isinstance(variable, Signal):
            side = "input" if variable in self._inputs else "output"
            hint = (
                did_you_mean(variable.name, self._others(round)) or "only a signal may be left out"
            )
            raise InputError(f"the {side} {variable.name} is missing", hint)
        if given is None and not self._names.issuperset(round):
            for other in self._others(round):
                if other.strip().casefold() == variable.name.casefold():
                    raise InputError(f"{other!r} is no signal", f"did you mean '{variable.name}'?")
        return value_of(variable, given, self._spec.typing)

    def _others(self, round: Mapping[str, object]) -> list[str]:
        return [str(key) for key in round if key not in self._names]

    def _judge(self, values: Sequence[Any]) -> Judgement:
        """The values have been checked, and are in the order of `_variables`."""
        self.rounds += 1
        if not self._guarantees and self.verdict != "ok":
            return self.verdict
        record = self.rounds, values
        letter = self._alphabet.read([*values, *self._common.values()] if self._keeper else values)
        self._recent.append(record)
        for watch in self._assumptions:  # First, since they excuse the same round too.
            if watch.follower.step(letter, record):
                self._assumption_breaks(watch)
        for watch in self._guarantees:
            if watch.follower.step(letter, record):
                for finding in self._find(watch, "breaks"):
                    demand = self._demand(finding, self._context(watch))
                    self.verdict = Judgement("violated", self.rounds, demand)
                    self._assumptions, self._guarantees = [], []
                    return self.verdict
        if self._keeper:
            self._keeper.step(letter, record)
            before, self._common = self._common, self._keeper.held
            self._changes |= {name: record for name in before if before[name] != self._common[name]}
        return self.verdict

    def _context(self, watch: Watch) -> list[Record]:
        return [
            *(self._changes[name] for name in watch.reads & self._changes.keys()),
            *self._recent,
        ]

    def _assumption_breaks(self, watch: Watch) -> None:
        if watch.shared and watch not in self._partly_broken:
            self._partly_broken.append(watch)
        if watch.shared and self.verdict != "ok":
            return
        if (finding := next(watch.follower.find("breaks", ()), None)) is None:
            return
        if self.verdict == "ok":
            self.verdict = Judgement(
                "excused", self.rounds, self._demand(finding, self._context(watch))
            )
        if not watch.shared:
            self._assumptions = [other for other in self._assumptions if other.tier < watch.tier]
            self._guarantees = [other for other in self._guarantees if other.tier < watch.tier]

    def _find(self, guarantee: Watch, sought: Sought) -> Iterator[Finding]:
        excuses = [watch.follower for watch in self._partly_broken if watch.tier <= guarantee.tier]
        return guarantee.follower.find(sought, excuses)

    def _demand(self, finding: Finding, last: Iterable[Record]) -> Demand:
        names = [variable.name for variable in self._variables]
        records = sorted(dict([*finding.trail, *last]).items())
        shown = {number: dict(zip(names, values, strict=True)) for number, values in records}
        registers = set(self._spec.registers).difference(self._spec.forall)
        values = {name: value for name, value in finding.values.items() if name not in registers}
        return Demand(*finding.cause, values, shown, self._spec.typing)
