"""What a round and the truths of the round before make of conditions on the past."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from ..._base.budget import OutOfBudget
from ..._base.graph import Numbering
from ..._logic.formula import TRUE, And, Atom, Iff, Not, Signal
from ..._logic.temporal import Ltl, Temporal
from ..._ltl.automaton import bits
from ..lint.satisfiability import Satisfiability
from .diagrams import Diagrams

_SPARE_CELLS = 8
"""Cells allowed beyond two for each truth: all those of three unrelated truths. Past that the
truths do not exclude each other, and a split of all letters would be exponential."""


@dataclass(frozen=True)
class _Cells:
    """Letters by the memory that they leave, as a tree, since a label meets few of the cells."""

    union: int
    memory: int
    halves: tuple[_Cells, ...]


class Monitor(Diagrams):
    """Conditions by number. A memory has a bit for each remembered one that held a round ago."""

    def __init__(self, formula: Ltl, hidden: dict[Signal, Ltl], guards: Satisfiability) -> None:
        super().__init__(formula, guards)
        self._hidden = hidden
        self._conditions: Numbering[tuple[str, tuple[int, ...]]] = Numbering()
        """An operator and its operands, or "label" and a diagram."""
        self._remembered: Numbering[int] = Numbering()
        self._added: dict[int, int] = {}
        self._values: dict[tuple[int, int], int] = {}
        self._earlier = cache(self.rests_on)
        self._splits: dict[tuple[int, int], tuple[list[tuple[int, int]], _Cells | None]] = {}
        self.reads: list[int] = []
        """The bits of a memory that each condition depends on."""

    def add(self, formula: Ltl) -> int:
        if id(formula) not in self._added:
            self._added[id(formula)] = self._add(formula)
        return self._added[id(formula)]

    def _add(self, formula: Ltl) -> int:
        if isinstance(formula, Signal) and formula in self._hidden:
            return self.add(self._hidden[formula])
        if isinstance(formula, Atom | Signal):
            return self._make("label", self.of(formula))
        if isinstance(formula, Not):
            return self._make("!", self.add(formula.operand))
        parts = [self.add(operand) for operand in formula.operands]
        if not isinstance(formula, Temporal):
            operator = (
                "<->" if isinstance(formula, Iff) else "&" if isinstance(formula, And) else "|"
            )
            return self._make(operator, *parts)
        if formula.operator == "O":
            return self._make("S", self.add(TRUE), *parts)
        if formula.operator == "H":
            return self._make("!", self._make("S", self.add(TRUE), self._make("!", *parts)))
        return self._make(formula.operator, *parts)

    def _make(self, operator: str, *operands: int) -> int:
        reads = 0
        if operator not in ("label", "Y"):
            for operand in operands:
                reads |= self.reads[operand]
            if not reads and operator != "S":
                label = self._combined(operator, [self.value(part, 0) for part in operands])
                return self._make("label", label)
        number = self._conditions((operator, operands))
        if number == len(self.reads):
            if operator in ("Y", "S"):
                reads |= 1 << self._remembered(operands[0] if operator == "Y" else number)
            self.reads.append(reads)
        return number

    def rests_on(self, truths: int) -> int:
        """The truths that these are worked out from, a round earlier."""
        earlier = 0
        for bit in bits(truths):
            earlier |= self.reads[self._remembered.items[bit.bit_length() - 1]]
        return earlier

    def depth(self, truths: int) -> int | None:
        """How many rounds back these look, unless they look back for ever."""
        for rounds in range(len(self._remembered) + 1):
            if not truths:
                return rounds
            truths = self.rests_on(truths)
        return None

    def memories(self, label: int, memory: int, kept: int) -> dict[int, int]:
        """The parts of a label, by the memory that they leave of the truths in `kept`."""
        key = memory & self._earlier(kept), kept
        if key not in self._splits:
            known = self._remembered.items
            wanted = [(b, self.value(known[b.bit_length() - 1], memory)) for b in bits(kept)]
            # The values of one variable exclude each other, so one split serves every label.
            whole = self.cells(1, wanted, most=2 * len(wanted) + _SPARE_CELLS)
            self._splits[key] = wanted, self._halved(list(whole.items())) if whole else None
        wanted, halves = self._splits[key]
        found = (
            dict(self._within(label, halves))
            if halves
            else self.cells(label, wanted, self.edges.left)
        )
        if found is None:
            raise OutOfBudget
        return found

    def _halved(self, cells: list[tuple[int, int]]) -> _Cells:
        if len(cells) == 1:
            return _Cells(cells[0][1], cells[0][0], ())
        halves = self._halved(cells[: len(cells) // 2]), self._halved(cells[len(cells) // 2 :])
        return _Cells(self.either(halves[0].union, halves[1].union), 0, halves)

    def _within(self, label: int, cells: _Cells) -> Iterator[tuple[int, int]]:
        self.budget.spend(1)
        if part := self.both(label, cells.union):
            for half in cells.halves:
                yield from self._within(part, half)
            if not cells.halves and self.is_possible(part):
                yield cells.memory, part

    def value(self, condition: int, memory: int) -> int:
        """The letters on which a condition holds."""
        operator, operands = self._conditions.items[condition]
        self.budget.left -= 1
        if operator == "label":
            return operands[0]
        memory &= self.reads[condition]
        if operator == "Y":
            return int(memory != 0)
        if (condition, memory) not in self._values:
            parts = [self.value(operand, memory) for operand in operands]
            if operator == "S":
                held = memory >> self._remembered(condition) & 1
                label = self.either(parts[1], parts[0] if held else 0)
            else:
                label = self._combined(operator, parts)
            self._values[condition, memory] = label
        return self._values[condition, memory]

    def _combined(self, operator: str, parts: list[int]) -> int:
        if operator == "!":
            return self.negate(parts[0])
        if operator == "->":
            return self.ite(parts[0], parts[1], 1)
        if operator == "<->":
            return self.ite(parts[0], parts[1], self.negate(parts[1]))
        return self.all_of(parts) if operator == "&" else self.any_of(parts)
