"""The variables of a specification: its own bookkeeping, which no machine need keep."""

from __future__ import annotations

import copy
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .._logic.ago import origin
from .._logic.formula import (
    ZERO,
    Among,
    Atom,
    Constant,
    Finite,
    Leaf,
    Signal,
    Term,
    evaluate,
)
from .._logic.temporal import Ltl, Temporal, bottom_up, operands_in
from ..domains._protocol import Value
from .datatypes import Typing
from .interface import Port, Variable


@dataclass(frozen=True)
class Update:
    """Its formulas speak of the present round and of the past."""

    condition: Ltl
    value: Term | tuple[Ltl, ...]
    """For data a term, and otherwise the truth of each bit."""
    line: int


@dataclass(frozen=True)
class StateVariable:
    """Formulas read it as the round found it, in the way that they read an input of its kind.

    After the round the first update whose condition holds gives its value. Without one it stays.
    """

    kind: Variable
    initial: Constant | int
    """For a truth, a word or a range, the index of the value."""
    updates: tuple[Update, ...] = ()

    @property
    def name(self) -> str:
        return self.kind.name

    @property
    def is_data(self) -> bool:
        return isinstance(self.kind, Port)

    @property
    def bits(self) -> tuple[str, ...]:
        if isinstance(self.kind, Finite):
            return self.kind.bits
        return () if self.is_data else (self.name,)

    @property
    def initial_bits(self) -> tuple[str, ...]:
        """Those that are true in the first round."""
        if isinstance(self.initial, Constant):
            return ()
        if isinstance(self.kind, Finite):
            return self.kind.encode(self.initial)
        return self.bits * self.initial

    def label(self, value: object) -> str:
        """A part of a state's name, which says that it has this truth, word or number."""
        if isinstance(self.kind, Signal):
            return self.name if value else f"not_{self.name}"
        return (
            f"{self.name}_{value}"
            if isinstance(value, str)
            else f"{self.name}_{value}".replace("-", "minus_")
        )

    @property
    def formulas(self) -> list[Ltl]:
        """All that its updates read. A term that is copied is in an atom beside the variable."""
        found: list[Ltl] = []
        for update in self.updates:
            value = update.value
            found.append(update.condition)
            found += value if isinstance(value, tuple) else [Atom("=", (self.name, value))]
        return found


def names_in(formulas: Iterable[Ltl]) -> set[str]:
    """Bits and earlier values count as their variable."""
    names: set[str] = set()
    pending, seen = list(formulas), set()
    while pending:
        if id(part := pending.pop()) in seen:
            continue
        seen.add(id(part))
        if isinstance(part, Among):
            names.add(part.variable.name)
        elif isinstance(part, Signal):
            names.add(part.name.split("\0")[0])
        elif isinstance(part, Atom):
            names.update(origin(term)[0] for term in part.terms if isinstance(term, str))
        else:
            pending += operands_in(part)
    return names


def read_by(variables: Sequence[StateVariable], formulas: Iterable[Ltl]) -> set[str]:
    """The names that some formulas depend on, themselves or through variables."""
    names, left = names_in(formulas), list(variables)
    while reached := [variable for variable in left if variable.name in names]:
        left = [variable for variable in left if variable.name not in names]
        names |= names_in(formula for variable in reached for formula in variable.formulas)
    return names


class Valuation:
    """The variables on a concrete word, for one value of each `forall` name."""

    def __init__(
        self, variables: Sequence[StateVariable], typing: Typing, forall: Mapping[str, Value]
    ) -> None:
        self._variables, self._typing, self._forall = variables, typing, forall
        self._true = {bit for variable in variables for bit in variable.initial_bits}
        self._data = {
            v.name: typing.fetch(v.name, v.initial, {})
            for v in variables
            if isinstance(v.initial, Constant)
        }
        self._parts = bottom_up([f for v in variables for f in v.formulas], guards=False)
        self._before: dict[int, bool] = {}
        self._history: list[Mapping[str, Value]] = []

    @property
    def values(self) -> dict[str, Any]:
        """As the next round finds them: a `bool`, a word, a number of a range, or a data value."""

        def value(kind: Variable) -> Any:
            if isinstance(kind, Finite):
                return kind.values[kind.decode(self._true)]
            return self._data[kind.name] if isinstance(kind, Port) else kind.name in self._true

        return {variable.name: value(variable.kind) for variable in self._variables}

    def copy(self) -> Valuation:
        other = copy.copy(self)
        other._true, other._data, other._history = {*self._true}, {**self._data}, [*self._history]
        return other

    def step(self, ports: Mapping[str, Value], true: Container[str]) -> None:
        """One round, from the values of its ports and the bits that are true in it."""
        self._history.append({**self._forall, **ports, **self._data})

        def truth(leaf: Leaf) -> bool:
            if isinstance(leaf, Signal):
                return leaf.name in true or leaf.name in self._true
            terms = [term for term in leaf.terms if isinstance(term, str)]
            bases = tuple(origin(t)[0] if isinstance(t, str) else t for t in leaf.terms)
            domain = self._typing.judge_of(Atom(leaf.predicate, bases))
            values = {term: self._earlier(term) for term in terms}
            given = [
                values[t] if isinstance(t, str) else domain.value_of(t.name) for t in leaf.terms
            ]
            return bool(domain.evaluate(leaf.predicate, given))

        now: dict[int, bool] = {}
        for part in self._parts:
            temporal = isinstance(part, Temporal)
            now[id(part)] = self._truth(part, now) if temporal else evaluate(part, truth)  # type: ignore[arg-type]
        self._before = now
        for variable in self._variables:
            update = next((u for u in variable.updates if now[id(u.condition)]), None)
            if update is None:
                continue
            if isinstance(update.value, tuple):
                self._true -= set(variable.bits)
                pairs = zip(variable.bits, update.value, strict=True)
                self._true |= {bit for bit, formula in pairs if now[id(formula)]}
            elif isinstance(update.value, str):
                self._data[variable.name] = self._earlier(update.value)
            else:
                self._data[variable.name] = self._typing.fetch(variable.name, update.value, {})

    def _earlier(self, term: str) -> Value:
        name, back = origin(term)
        if back < len(self._history):
            return self._history[~back][name]
        return self._typing.fetch(name, ZERO, {})

    def _truth(self, part: Temporal, now: Mapping[int, bool]) -> bool:
        parts = [now[id(operand)] for operand in part.operands]
        p, q, held = parts[0], parts[-1], self._before.get(id(part), part.operator == "H")
        return {
            "Y": self._before.get(id(part.operands[0]), False),
            "O": p or held,
            "H": p and held,
            "S": q or (p and held),
            "!": not p,
            "&": all(parts),
            "|": any(parts),
            "->": q or not p,
            "<->": p == q,
        }[part.operator]
