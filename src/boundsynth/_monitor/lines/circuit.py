"""A formula as a circuit: bits that remember the past, and promises about the future.

A *promise* is a variable that stands for a part of the formula, from the next round on. What is
left to do after some rounds is a diagram over promises, and a round replaces each promise by its
expansion. This is progression (Bacchus and Kabanza, 1996).
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ..._logic.formula import Constant, Leaf, Signal, Term
from ..._logic.temporal import Ltl, Temporal
from ..._logic.text.nodes import FUTURE
from ..._model.sharing import diagrams_of
from .diagrams import Diagrams


class Cause(NamedTuple):
    """What a report says was broken, or is owed."""

    line: int | None
    text: str


@dataclass
class Promise:
    now: int
    """The level that stands for it from this round on. Only looking ahead needs that."""
    kind: Literal["next", "eventually", "always"]
    expansion: int = 0
    """What it takes: of this round, of the memory, and of promises for the next round."""
    settled: int = 1
    """Where this round decides it, for or against, without help from later ones."""
    signs: set[bool] = field(default_factory=set)
    """Whether the formula may need it to hold, and to fail."""


class Write(NamedTuple):
    """An update of a data variable. Those of one variable exclude each other."""

    condition: int
    variable: str
    value: Term


class Part(NamedTuple):
    """A condition on the past that is followed apart, since it has fewer names than its line."""

    circuit: Circuit
    names: Sequence[str]


@dataclass
class Circuit:
    """All its numbers are diagrams, and the keys of its dictionaries are levels."""

    cause: Cause
    bdd: Diagrams = field(default_factory=Diagrams)
    memory: dict[int, int] = field(default_factory=dict)
    """Each bit's value after the round."""
    raised: set[int] = field(default_factory=set)
    """The bits that start as true."""
    promises: dict[int, Promise] = field(default_factory=dict)
    demand: int = 1
    """What is left to do before the first round."""
    hope: int = 1
    """After a round, with its leaves and the new memory: the promises that can be kept."""
    alarms: list[tuple[int, Cause]] = field(default_factory=list)
    """Conditions on a round and the memory, each of which breaks the line."""
    debts: dict[int, Cause] = field(default_factory=dict)
    """Bits that must not stay true for ever."""
    held: dict[str, Constant] = field(default_factory=dict)
    """Data variables, with their first values."""
    writes: list[Write] = field(default_factory=list)
    parts: dict[Leaf, Part] = field(default_factory=dict)
    """By the leaf that stands for each."""
    shown: int | None = None
    """If this is a part: the bit that says after a round whether it held in that round."""

    @property
    def functions(self) -> list[int]:
        """All that a round is read by."""
        expansions = (promise.expansion for promise in self.promises.values())
        alarms, writes = (f for f, _ in self.alarms), (write.condition for write in self.writes)
        return [*self.memory.values(), *expansions, *alarms, *writes, self.hope]

    def conditions_in(self, functions: Sequence[int]) -> Sequence[int]:
        """Those of the writes, among functions that are listed as `functions` are."""
        return functions[-1 - len(self.writes) : -1]

    def leaves_of(self, functions: Iterable[int]) -> list[Leaf]:
        own = self.memory.keys() | self.promises.keys()
        return [self.bdd.leaves[level] for level in self.bdd.support(functions) if level not in own]


class Builder:
    """Parts with equal diagrams share their variable. Those in `apart`, by identity, are leaves."""

    def __init__(self, cause: Cause, apart: Mapping[int, Signal] | None = None) -> None:
        self.circuit = Circuit(cause)
        self._bdd, self._apart = self.circuit.bdd, apart or {}
        self._done: dict[tuple[int, bool], int] = {}
        self._levels: dict[Hashable, int] = {}
        self._spare: list[int] = []
        """Levels that were set aside for the next promise."""

    def now(self, formula: Ltl, sign: bool) -> int:
        """Where it holds in this round. `sign` says whether that is good for the whole formula."""
        if (id(formula), sign) not in self._done:
            if id(formula) in self._apart:
                return self._bdd.literal(self._apart[id(formula)])
            if isinstance(formula, Temporal):
                self._done[id(formula), sign] = self._temporal(formula, sign)
            else:
                self._done[id(formula), sign] = diagrams_of(self._bdd, [formula])[0]
        return self._done[id(formula), sign]

    def later(self, goal: int, rounds: range, sign: bool) -> list[int]:
        """The promises that `goal` holds so many rounds from now."""
        # With the nearest at the bottom, a deadline's diagram is part of every later one's.
        chain = [self._promise(("X", goal, n), "next", sign) for n in range(rounds[-1], 0, -1)]
        steps = [goal, *map(self._bdd.variable, reversed(chain))]
        for level, expansion in zip(reversed(chain), steps, strict=False):
            self.circuit.promises[level].expansion = expansion
        return [steps[n] for n in rounds]

    def _temporal(self, formula: Temporal, sign: bool) -> int:
        bdd, operator, operands = self._bdd, formula.operator, formula.operands
        if operator == "!":
            return bdd.negate(self.now(operands[0], not sign))
        if operator == "->":
            return bdd.ite(self.now(operands[0], not sign), self.now(operands[1], sign), 1)
        # With a promise above those that it expands to, a round rebuilds each node only once.
        spare = [bdd.fresh(), bdd.fresh()] if operator in FUTURE else []
        parts = [self.now(operand, sign) for operand in operands]
        self._spare = spare
        match operator:
            case "&":
                return bdd.all_of(parts)
            case "|":
                return bdd.any_of(parts)
            case "<->":
                left, right = (self.now(operand, not sign) for operand in operands)
                return bdd.ite(left, right, bdd.negate(right))
            case "X":
                return self.later(parts[0], range(1, 2), sign)[0]
            case "F[]" | "G[]":
                first, last = formula.bounds
                steps = self.later(parts[0], range(first, last + 1), sign)
                return bdd.any_of(steps) if operator == "F[]" else bdd.all_of(steps)
            case "F":
                return self._until(1, parts[0], "eventually", sign)
            case "G":
                return self._until(parts[0], 0, "always", sign)
            case "U" | "W":
                kind: Literal["eventually", "always"] = (
                    "always" if operator == "W" else "eventually"
                )
                return self._until(parts[0], parts[1], kind, sign)
            case "R":
                return self._until(parts[1], bdd.all_of(parts), "always", sign)
            case "Y":
                level = self._bit(("Y", parts[0]))
                self.circuit.memory[level] = parts[0]
                return bdd.variable(level)
            case "O":
                return self._since(1, parts[0])
            case "H":
                return bdd.negate(self._since(1, bdd.negate(parts[0])))
        assert operator == "S", operator
        return self._since(*parts)

    def _until(
        self, meanwhile: int, goal: int, kind: Literal["eventually", "always"], sign: bool
    ) -> int:
        bdd = self._bdd
        level = self._promise((kind, meanwhile, goal), kind, sign)
        promise = self.circuit.promises[level]
        promise.expansion = bdd.either(goal, bdd.both(meanwhile, bdd.variable(level)))
        promise.settled = goal if kind == "eventually" else bdd.negate(bdd.either(meanwhile, goal))
        self._levels.setdefault(("X", promise.expansion, 1), level)
        return promise.expansion

    def _since(self, meanwhile: int, start: int) -> int:
        bdd = self._bdd
        level = self._bit(("S", meanwhile, start))
        holds = bdd.either(start, bdd.both(meanwhile, bdd.variable(level)))
        self.circuit.memory[level] = holds
        self._levels.setdefault(("Y", holds), level)
        return holds

    def _bit(self, key: Hashable) -> int:
        if key not in self._levels:
            self._levels[key] = self._bdd.fresh()
        return self._levels[key]

    def _promise(
        self, key: Hashable, kind: Literal["next", "eventually", "always"], sign: bool
    ) -> int:
        if key not in self._levels:
            now, self._levels[key] = self._spare or (self._bdd.fresh(), self._bdd.fresh())
            self.circuit.promises[self._levels[key]] = Promise(now, kind)
        self._spare = []
        self.circuit.promises[self._levels[key]].signs.add(sign)
        return self._levels[key]
