"""All programs of one shape, as variables of a SAT solver."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..._logic.formula import ZERO, Constant, Term
from ..._machines.assembly import Action
from ..._machines.registers import register_names
from ..._model.interface import Model
from ..._model.specification import Specification
from .programs import Line, Program
from .questions import Freedom, Vocabulary
from .solver import TRUE, Solver


class Shape(NamedTuple):
    model: Model
    registers: int
    states: int
    lines: int
    """The most that a state has."""
    freedom: Freedom


@dataclass(frozen=True)
class Choices:
    """The variables of one line."""

    used: int
    excludes: list[list[int]]
    """For each question and answer. The last line of a state has no questions."""
    takes: dict[str, dict[Term, int]]
    """For each register and output port, and each of its sources."""
    sets: dict[str, int]
    goes: list[int]


class Template:
    def __init__(self, spec: Specification, vocabulary: Vocabulary, shape: Shape) -> None:
        """The specification has the shape's model."""
        self.spec, self.shape, self.solver = spec, shape, Solver()
        self.registers = held = register_names(shape.registers, spec)
        self.questions = vocabulary.questions(held, shape.freedom) if shape.lines > 1 else []
        self.ports = vocabulary.outputs if held or shape.model != "store" else []
        self.sources: dict[str, Sequence[Term]]
        if shape.model == "store":
            self.sources = {r: [r, *vocabulary.inputs] for r in held}
            self.sources |= dict.fromkeys(self.ports, held)
        else:
            names = (*held, *self.ports)
            self.sources = {name: vocabulary.sources(held, name, shape.freedom) for name in names}
        self.states = [self._state() for _ in range(shape.states)]
        self._states_in_order()
        lines = [line for lines in self.states for line in lines]
        if shape.freedom < Freedom.FULL or vocabulary.spec.is_sorted:
            self._kinds_apart(vocabulary, lines)
        self.optional = [line.used for line in lines if line.used != TRUE]
        """True for each line beyond the one that a state must have."""
        self.conditions = [self._asks(answers) for line in lines for answers in line.excludes]
        self.solver.prefer(-literal for literal in (*self.optional, *self.conditions))
        self.solver.prefer(-x for line in lines for answers in line.excludes for x in answers)
        self.solver.prefer(line.takes[r][r] for line in lines for r in held)

        if shape.freedom is Freedom.OBLIVIOUS:
            self._memory_ignores_data()

    def _state(self) -> list[Choices]:
        solver, bits = self.solver, self.spec.output_bits
        shared = {bit: solver.fresh() for bit in bits} if self.spec.moore else None
        lines = []
        for number in range(self.shape.lines):
            last = number == self.shape.lines - 1
            used = TRUE if last else solver.fresh()
            asked = () if last else self.questions
            excludes = [[solver.fresh() for _ in range(question.answers)] for question in asked]
            for answers in excludes:
                solver.add(*(-literal for literal in answers))
                for literal in answers:
                    solver.add(-literal, used)
            if not last:
                solver.add(-used, *itertools.chain(*excludes))
            takes = {
                name: dict(zip(sources, solver.one_of(len(sources)), strict=True))
                for name, sources in self.sources.items()
            }
            sets = shared or {bit: solver.fresh() for bit in bits}
            lines.append(Choices(used, excludes, takes, sets, solver.one_of(self.shape.states)))
        for earlier, later in itertools.pairwise(lines[:-1]):
            solver.add(-later.used, earlier.used)
        return lines

    def _states_in_order(self) -> None:
        """A state is entered only if an earlier one enters it, as after breadth-first numbering."""
        for state in range(2, self.shape.states):
            earlier = [line.goes[state] for lines in self.states[:state] for line in lines]
            previous = [
                line.goes[state - 1] for lines in self.states[: state - 1] for line in lines
            ]
            for number, entering in enumerate(earlier):
                self.solver.add(
                    -entering, *previous[: (number // self.shape.lines + 1) * self.shape.lines]
                )

    def _memory_ignores_data(self) -> None:
        """Lines that compare values come last, and move as the last line of their state does."""
        add = self.solver.add
        for *lines, last in self.states:
            compares = [self.solver.fresh() for _ in lines]
            for line, literal in zip(lines, compares, strict=True):
                pairs = zip(self.questions, line.excludes, strict=True)
                on_data = [x for question, excludes in pairs if question.terms for x in excludes]
                add(-literal, *on_data)
                for excludes in on_data:
                    add(-excludes, literal)
                for mine, usual in zip(self._moves(line), self._moves(last), strict=True):
                    add(-literal, -mine, usual)
                    add(-literal, mine, -usual)
            for (earlier, later), line in zip(itertools.pairwise(compares), lines[1:], strict=True):
                add(-earlier, -line.used, later)

    def _moves(self, line: Choices) -> list[int]:
        return [*line.goes, *(x for r in self.registers for x in line.takes[r].values())]

    def _kinds_apart(self, vocabulary: Vocabulary, lines: Sequence[Choices]) -> None:
        """Each register holds one kind of value, such as keys, and the kinds come in order."""
        types, strict = vocabulary.kinds(), vocabulary.spec.is_sorted
        kinds = range(len(types))
        if len(kinds) < 2:
            return
        add = self.solver.add
        has: dict[Term, list[int]] = {r: self.solver.one_of(len(kinds)) for r in self.registers}
        for first, second in itertools.pairwise(has.values()):
            for kind in kinds:
                add(-first[kind], *second[kind:])
        for port in (*vocabulary.inputs, *self.ports):
            if any(port in each.members for each in types):
                has[port] = [TRUE if port in each.members else -TRUE for each in types]

        def alike(literal: int, *terms: Term) -> None:
            for a, b in itertools.permutations([has[term] for term in terms if term in has], 2):
                for kind in kinds:
                    add(-literal, -a[kind], b[kind])

        for line in lines:
            for question, excludes in zip(self.questions, line.excludes, strict=False):
                for literal in excludes:
                    alike(literal, *question.terms)
                    for term in filter(has.__contains__, question.terms if strict else ()):
                        add(-literal, has[term][question.sort])
            for name, sources in line.takes.items():
                for source, literal in sources.items():
                    # In `store` an output that does not matter must still show some register.
                    if self.shape.model != "store" or name in self.registers:
                        alike(literal, name, source)
                    if strict and isinstance(source, Constant):
                        add(
                            -literal,
                            *(has[name][n] for n in kinds if source.name in types[n].sources),
                        )

    def _asks(self, excludes: list[int]) -> int:
        asks = self.solver.fresh()
        for literal in excludes:
            self.solver.add(-literal, asks)
        return asks

    def program(self) -> Program:
        """The one in the solver's last model."""
        holds = self.solver.holds
        states = (tuple(self._line(c) for c in lines if holds(c.used)) for lines in self.states)
        return Program(self.spec, self.registers, tuple(states))

    def _line(self, choices: Choices) -> Line:
        spec, holds = self.spec, self.solver.holds
        conditions = tuple(
            (question, sum(1 << n for n, literal in enumerate(excludes) if not holds(literal)))
            for question, excludes in zip(self.questions, choices.excludes, strict=False)
            if any(map(holds, excludes))
        )
        takes = {
            name: next(term for term, literal in sources.items() if holds(literal))
            for name, sources in choices.takes.items()
        }
        idle = self.registers[0] if spec.model == "store" and self.registers else ZERO
        shows = ((port, takes.get(port, idle)) for port in spec.output_ports)
        action = Action(
            tuple((r, takes[r]) for r in self.registers if takes[r] != r),
            tuple(pair for pair in shows if pair[1] != ZERO),
            tuple(bit for bit, literal in choices.sets.items() if holds(literal)),
            next(state for state, literal in enumerate(choices.goes) if holds(literal)),
        )
        return Line(conditions, action)
