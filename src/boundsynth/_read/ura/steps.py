"""The transitions of a `.ura` file as they are written, and the rounds that they make."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ..._base.errors import did_you_mean
from ..._logic.formula import (
    IN,
    OUT,
    TRUE,
    Atom,
    Finite,
    Formula,
    Term,
    atoms_of,
    conjoin,
    negate,
    substitute,
)
from ..._logic.text.definitions import used_on
from ..._logic.text.folding import known_truth
from ..._logic.text.grouping import doubts
from ..._logic.text.nodes import Node
from ..._logic.text.parsing import Scope
from ..._logic.text.syntax import expect_end, parse_indices, parse_value
from ..._logic.text.tokens import Cursor, Token
from ..._model.specification import FAIL, Transition
from ...domains import Domain
from ..limits import MAX_COMPARISONS, MAX_TRANSITIONS, too_many
from ..lint.remarks import Remark
from .headers import take_state
from .lines import Unread, lines_of
from .loops import Line
from .statements import Statements

_STAR = "\0*"
"""The variable for the one value that an interleaved step reads. No register has this name."""


@dataclass(frozen=True, slots=True)
class Step:
    """A round, or in an interleaved file half of one."""

    source: Token
    target: Token
    guard: Formula
    guard_start: Token
    assignments: Mapping[str, Term]
    output_signal: Token | None
    """The first output signal in the guard."""
    lines: tuple[int, ...]
    written_guard: Formula
    """Without the conditions of choices in its assignments."""
    repeated: bool
    """Whether it is one of those that a `for` stands for, of which some may well be impossible."""


class StepReader(Scope):
    def __init__(self, domain: Domain, statements: Statements) -> None:
        ports = statements.ports
        variables = (*(() if ports else (IN, OUT)), *statements.names("registers", "forall"))
        super().__init__(
            domain, (*variables, *statements.data_variables), statements.signals, ports
        )
        self.remarks: list[Remark] = []
        self._statements = statements
        self._registers = statements.names("registers")
        self._outputs = set(statements.names("outputs"))
        self._output_signal: Token | None = None

    def steps(self) -> list[Step]:
        """All of them. A file that passes a limit is refused there, and not at its end."""
        steps: list[Step] = []
        atoms: set[Atom] = set()
        for arrow in self._statements.arrows:
            line = Line(arrow.tokens()) if isinstance(arrow, Unread) else arrow
            with used_on(lines_of(line.tokens), line.indices):
                for step in self._steps(line):
                    steps.append(step)
                    atoms.update(atoms_of([step.guard]))
            if len(atoms) > MAX_COMPARISONS:
                raise too_many(steps[-1].guard_start, "different comparisons", MAX_COMPARISONS)
            if len(self.constants) > MAX_COMPARISONS:
                raise too_many(
                    [*self.constants.values()][MAX_COMPARISONS], "constants", MAX_COMPARISONS
                )
        return steps

    def _steps(self, line: Line) -> Iterator[Step]:
        """One for each way in which the choices in its assignments can go."""
        cursor, lines = Cursor(line.tokens), lines_of(line.tokens)
        source = take_state(cursor, self.expander)
        cursor.take()
        target = take_state(cursor, self.expander)
        if source.text == FAIL != target.text:
            raise source.error(
                "no transition can leave 'fail': a run that reaches it rejects",
                "give your own state another name",
            )
        guard: Formula = TRUE
        guard_start, self._output_signal = cursor.peek(1), None
        hint = "a transition is 'p -> q if GUARD do r := in', with one target"
        if cursor.peek().word == "if":
            cursor.take()
            syntax = self.parse(cursor)
            if cursor.peek().word != "do":
                expect_end(cursor, "join conditions with & or |, and put 'do' before assignments")
            expanded = self.expander.expand(syntax)
            if known_truth(expanded) is False:  # The parameters leave it out, with its assignments.
                return
            guard = self.guard(expanded)
            self.remarks += doubts(syntax)
        assignments: dict[str, list[tuple[Formula, Term]]] = {}
        if cursor.peek().word == "do":
            cursor.take()
            self._assign(cursor, assignments)
            while cursor.skip(",") and cursor.peek().kind != "end":
                self._assign(cursor, assignments)
            hint = "put commas between assignments, and 'if' before 'do'"
        expect_end(cursor, hint)
        self.expander.spend(math.prod(map(len, assignments.values())) - 1, source)
        for cases in itertools.product(*assignments.values()):
            chosen = [condition for condition, _ in cases if condition != TRUE]
            copies = {r: term for r, (_, term) in zip(assignments, cases, strict=True)}
            whole = conjoin([guard, *chosen]) if chosen else guard
            yield Step(
                source,
                target,
                whole,
                guard_start,
                copies,
                self._output_signal,
                lines,
                guard,
                bool(line.indices),
            )

    def _assign(self, cursor: Cursor, assignments: dict[str, list[tuple[Formula, Term]]]) -> None:
        register = cursor.peek()
        if register.kind not in ("name", "quoted"):
            raise cursor.unexpected("a register", "write 'do r := in'")
        cursor.take()
        indices = [self.expander.number(index, "an index") for index in parse_indices(cursor)]
        if indices or register.text in self.expander.declared.arrays:
            register = self.expander.declared.element(register, indices)
        if register.text in self._statements.names("var"):
            hint = f"give it a line of its own, as in '{register.text} := … if …'"
            raise register.error(f"{register} is a variable, which no transition assigns", hint)
        if register.word in (IN, OUT) or register.text in self._statements.variables:
            hint = "a specification only checks: put the condition in the guard, after 'if'"
            raise register.error(f"{register} is not a register, so it cannot be assigned", hint)
        if register.text in self._statements.names("forall"):
            hint = "declare a register that changes after 'registers'"
            raise register.error(f"{register} is declared by 'forall', so it is read-only", hint)
        if register.text not in self._registers:
            hint = did_you_mean(register.text, self._registers) or "declare it after 'registers'"
            raise register.error(f"unknown register {register}", hint)
        if register.text in assignments:
            hint = "assignments are simultaneous: keep one of the two"
            raise register.error(f"{register} is assigned twice", hint)
        target, operator = Node("name", register), cursor.peek()
        if not cursor.skip(":="):
            raise cursor.unexpected("':='", f"write '{register.text} := in'")
        value = self.expander.expand(parse_value(cursor, self.vocabulary))
        assignments[register.text] = self._cases(target, operator, value)

    def _cases(self, target: Node, operator: Token, value: Node) -> list[tuple[Formula, Term]]:
        if value.kind != "if":
            return [(TRUE, self.at_one_type(operator, (target, value), lambda: self.term(value)))]
        test = self.guard(value.operands[0])
        return [
            (conjoin([holds, condition]), term)
            for holds, part in zip((test, negate(test)), value.operands[1:], strict=True)
            for condition, term in self._cases(target, operator, part)
        ]

    def signal(self, token: Token) -> Formula:
        if token.text in self._outputs:
            self._output_signal = self._output_signal or token
        return super().signal(token)

    def finite(self, node: Node) -> Finite | None:
        variable = super().finite(node)
        if variable and variable.name in self._outputs:
            self._output_signal = self._output_signal or node.token
        return variable

    def term(self, node: Node) -> Term:
        require_domain(self._statements, node.token)
        if self._statements.interleaved:
            if node.kind == "*":
                return _STAR
            if node.kind == "name" and node.token.word in (IN, OUT):
                raise node.token.error(
                    f"an interleaved transition reads one value, written *, and not {node.token}",
                    "write *, or remove the line 'interleaved'",
                )
        return super().term(node)


def require_domain(statements: Statements, data: Token) -> None:
    if statements.data_types and data.word not in (IN, OUT) and data.kind != "*":
        return  # Every declared name has been given a type or a domain.
    if statements.domain is None and all(v.name != data.text for v in statements.signals):
        raise data.error(
            f"{data} is used as data, but the file names no domain",
            "add a line such as 'domain eq' or 'domain N'",
        )


def rounds(statements: Statements, steps: Sequence[Step]) -> list[Transition]:
    """One transition for each round, with the priority of the states that it leaves."""
    priority = defaultdict(int, {state: p for state, (p, _) in statements.priorities.items()})
    # `fail -> fail` only spells out what is built in.
    steps = [step for step in steps if step.source.text != FAIL]
    if statements.interleaved:
        return list(_composed([token.text for token in statements.initial], steps, priority))
    return [
        Transition(
            step.source.text,
            step.target.text,
            step.guard,
            tuple(step.assignments.items()),
            priority[step.source.text],
            step.lines,
        )
        for step in steps
    ]


def _composed(
    initial: Sequence[str], steps: Sequence[Step], priority: Mapping[str, int]
) -> Iterator[Transition]:
    """Each input step with each output step after it. A run with no output step has ended."""
    leaving: dict[str, list[Step]] = defaultdict(list)
    for step in steps:
        leaving[step.source.text].append(step)
    readers = _at_input_turn(initial, leaving)
    firsts = [step for step in steps if step.source.text in readers]
    total = 0
    for first in firsts:
        total += len(leaving[first.target.text])
        if total > MAX_TRANSITIONS:
            raise too_many(first.source, "pairs of an input and an output step", MAX_TRANSITIONS)
    for first in firsts:
        source, middle = first.source.text, first.target.text
        if first.output_signal:
            raise first.output_signal.error(
                f"{first.source} occurs at the input turn, before the output signal "
                f"{first.output_signal} is set",
                "test output signals in a state that occurs only at the output turn",
            )
        guard = substitute(first.guard, {_STAR: IN})
        stored = {r: IN if term == _STAR else term for r, term in first.assignments.items()}
        if middle == FAIL:
            yield Transition(source, FAIL, guard, (), priority[source], first.lines)
        meaning: dict[Term, Term] = {_STAR: OUT}
        meaning.update(stored.items())
        for second in leaving[middle]:
            later = {r: meaning.get(term, term) for r, term in second.assignments.items()}
            yield Transition(
                source,
                second.target.text,
                conjoin([guard, substitute(second.guard, meaning)]),
                tuple((stored | later).items()),
                max(priority[source], priority[middle]),
                tuple(dict.fromkeys(first.lines + second.lines)),
                halfway=len(first.lines),
            )


def _at_input_turn(initial: Sequence[str], leaving: Mapping[str, list[Step]]) -> set[str]:
    seen = {(state, True) for state in initial}
    pending = list(seen)
    while pending:
        state, reads_input = pending.pop()
        for step in leaving[state]:
            after = (step.target.text, not reads_input)
            if after not in seen:
                seen.add(after)
                pending.append(after)
    return {state for state, reads_input in seen if reads_input}
