"""What a round and the truths of the round before make of conditions on the past.

A variable that is not data is such a condition too: each of its bits is what its updates made of
it a round ago.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from ..._base.budget import OutOfBudget
from ..._base.graph import Numbering
from ..._logic.formula import TRUE, Among, And, Atom, Finite, Iff, Not, Signal
from ..._logic.temporal import Ltl, Temporal
from ..._ltl.automaton import bits
from ..._model.variables import StateVariable
from ..lint.satisfiability import Satisfiability
from .copies import selectors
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

    def __init__(
        self,
        formulas: Sequence[Ltl],
        hidden: dict[Signal, Ltl],
        guards: Satisfiability,
        variables: Sequence[StateVariable] = (),
    ) -> None:
        updates = [formula for variable in variables for formula in variable.formulas]
        signals = [signal for v in variables if v.is_data for signal in selectors(v)]
        inner = {variable.name for variable in variables if not variable.is_data}
        super().__init__([*formulas, *updates, *signals], guards, inner)
        self.hidden, self.variables = hidden, variables
        self._bits: dict[str, int] = {}
        """The condition for each bit of a variable."""
        self._next: list[int] = []
        """For each of those bits, whether it will differ from its first value in the next round."""
        self._tests: dict[str, Among] = {}
        self._conditions: Numbering[tuple[str, tuple[int, ...]]] = Numbering()
        """An operator and its operands, or "label" and a diagram."""
        self._remembered: Numbering[int] = Numbering()
        self._added: dict[int, tuple[int, Ltl]] = {}
        """By identity, and so with the formula, to keep it alive."""
        self._values: dict[tuple[int, int], int] = {}
        self._earlier = cache(self.rests_on)
        self._splits: dict[tuple[int, int], tuple[list[tuple[int, int]], _Cells | None]] = {}
        self.reads: list[int] = []
        """The bits of a memory that each condition depends on."""
        self._add_variables()

    def _add_variables(self) -> None:
        """A memory of 0 stands for the first round, so a bit that starts true is kept negated."""
        owners = [(v, place) for v in self.variables for place in range(len(v.bits))]
        later = [self._conditions(("next", (number,))) for number in range(len(owners))]
        self.reads += [0] * len(owners)

        def flipped(variable: StateVariable, place: int, condition: int) -> int:
            starts_true = variable.bits[place] in variable.initial_bits
            return self._make("!", condition) if starts_true else condition

        for (variable, place), condition in zip(owners, later, strict=True):
            self._bits[variable.bits[place]] = flipped(variable, place, self._make("Y", condition))
        for (variable, place), condition in zip(owners, later, strict=True):
            value = self._bits[variable.bits[place]]
            for update in reversed(variable.updates):
                assert isinstance(update.value, tuple)
                value = self._make(
                    "if", self.add(update.condition), self.add(update.value[place]), value
                )
            self._next.append(flipped(variable, place, value))
            self.reads[condition] = self.reads[self._next[-1]]

    def values_in(self, memory: int, truths: int) -> list[str]:
        """The labels of the values of those variables that are among some truths."""
        found = []
        for variable in self.variables:
            own = [self._bits[bit] for bit in variable.bits]
            if own and all(self.reads[bit] & truths for bit in own):
                true = [bit for bit in variable.bits if self.value(self._bits[bit], memory)]
                kind = variable.kind
                value = kind.values[kind.decode(true)] if isinstance(kind, Finite) else bool(true)
                found.append(variable.label(value))
        return found

    def add(self, formula: Ltl) -> int:
        if id(formula) not in self._added:
            self._added[id(formula)] = self._add(formula), formula
        return self._added[id(formula)][0]

    def _add(self, formula: Ltl) -> int:
        if isinstance(formula, Signal) and formula in self.hidden:
            return self.add(self.hidden[formula])
        if isinstance(formula, Signal) and formula.name in self._bits:
            return self._bits[formula.name]
        if isinstance(formula, Among) and (own := formula.variable.bits)[0] in self._bits:
            self._tests[operator := f"among {formula.spans}"] = formula
            return self._make(operator, *(self._bits[bit] for bit in own))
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
        if operator == "next":
            return self.value(self._next[operands[0]], memory)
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
        if operator in self._tests:  # Updates give no code past the last value.
            spans = self._tests[operator].spans
            index = sum(bit << shift for shift, bit in enumerate(reversed(parts)))
            before = bisect_right(spans, index, key=lambda span: span[0])
            return int(before > 0 and index <= spans[before - 1][1])
        if operator == "if":
            return self.ite(*parts)
        if operator == "->":
            return self.ite(parts[0], parts[1], 1)
        if operator == "<->":
            return self.ite(parts[0], parts[1], self.negate(parts[1]))
        return self.all_of(parts) if operator == "&" else self.any_of(parts)
