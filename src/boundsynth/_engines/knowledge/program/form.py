"""A machine while it is being shortened: each state has a decision list (Rivest, 1987)."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

from ...._base.graph import Numbering
from ...._logic.formula import Atom, Term
from ...._machines.assembly import Action
from ..arena import Knowledge
from ..signals import Condition

Truths: TypeAlias = Mapping[Atom, bool]
Registers: TypeAlias = tuple[tuple[str, ...], ...]
"""For each data type, the register that holds the value of each slot."""


def register(index: int, number: int) -> str:
    """A working name for a register of the data type with some index. No port has a NUL."""
    return f"\0{index}.{number:04}"


class Case(NamedTuple):
    """A round that a state is known to meet. An atom that is left out may go either way."""

    valuation: int
    truths: Truths


class Line(NamedTuple):
    conditions: tuple[Condition, ...]
    literals: tuple[tuple[Atom, bool], ...]
    action: Action
    """Its updates name every register of its target, even those that keep their values."""

    def admits(self, valuation: int) -> bool:
        return all(condition.valuations >> valuation & 1 for condition in self.conditions)

    def matches(self, truths: Truths) -> bool:
        return all(truths.get(atom) is value for atom, value in self.literals)


@dataclass(frozen=True, eq=False)
class State:
    registers: Registers
    """Those whose values matter here."""
    lines: tuple[Line, ...]
    """The first that matches is taken. The last has no guard."""
    cases: tuple[Case, ...]
    knowledge: Knowledge
    """The position of the game that it stands for."""

    def lines_for(self, valuation: int) -> tuple[Line, ...]:
        if valuation not in self._admitted:
            lines = [line for line in self.lines if line.admits(valuation)]
            last = [bool(line.literals) for line in lines].index(False)
            self._admitted[valuation] = tuple(lines[: last + 1])
        return self._admitted[valuation]

    @cached_property
    def _admitted(self) -> dict[int, tuple[Line, ...]]:
        return {}

    def action(self, case: Case) -> Action:
        return next(
            line.action for line in self.lines_for(case.valuation) if line.matches(case.truths)
        )

    @cached_property
    def actions(self) -> tuple[Action, ...]:
        return tuple(dict.fromkeys(line.action for line in self.lines))

    @cached_property
    def targets(self) -> frozenset[int]:
        return frozenset(action.target for action in self.actions)

    def with_actions(self, changed: Callable[[Action], Action]) -> State:
        new = {action: changed(action) for action in self.actions}
        if all(old == action for old, action in new.items()):
            return self
        return replace(
            self, lines=tuple(line._replace(action=new[line.action]) for line in self.lines)
        )

    @property
    def held(self) -> int:
        return sum(map(len, self.registers))

    @property
    def length(self) -> int:
        return sum(1 + len(line.conditions) + len(line.literals) for line in self.lines)


@dataclass(frozen=True, eq=False)
class Program:
    states: Mapping[int, State]
    initial: int

    @classmethod
    def reachable(cls, states: Mapping[int, State], initial: int) -> Program:
        """With its states in breadth-first order."""
        order: Numbering[int] = Numbering()
        order(initial)
        for number in order.items:
            for action in states[number].actions:
                order(action.target)
        return cls({number: states[number] for number in order.items}, initial)

    @property
    def size(self) -> tuple[int, int]:
        return len(self.states), sum(state.length for state in self.states.values())

    def edges(self) -> Iterator[tuple[int, Action]]:
        return ((n, action) for n, state in self.states.items() for action in state.actions)

    def redirected(self, old: int, new: int, takes: Mapping[str, Term]) -> Program:
        """Go to another state in place of one. Each of its registers takes a constant, or what a
        register of the old state would have taken. States that nothing leads to stay.
        """

        def changed(action: Action) -> Action:
            if action.target != old:
                return action
            gets: dict[Term, Term] = dict(action.updates)
            updates = tuple((name, gets.get(term, term)) for name, term in sorted(takes.items()))
            return action._replace(updates=updates, target=new)

        states = {
            n: s.with_actions(changed) if old in s.targets else s for n, s in self.states.items()
        }
        return Program(states, new if self.initial == old else self.initial)

    def renamed(self, number: int, names: Mapping[str, str]) -> Program:
        """The same machine, in which one state has its values in other registers."""
        state, terms = self.states[number], dict[Term, Term](names.items())

        def atom(old: Atom) -> Atom:
            return Atom(old.predicate, tuple(terms.get(term, term) for term in old.terms))

        def action(old: Action) -> Action:
            return old._replace(
                updates=tuple((name, terms.get(term, term)) for name, term in old.updates),
                shows=tuple((port, terms.get(term, term)) for port, term in old.shows),
            )

        lines = tuple(
            Line(conditions, tuple((atom(a), value) for a, value in literals), action(does))
            for conditions, literals, does in state.lines
        )
        tables = {id(case.truths): case.truths for case in state.cases}
        tables = {key: {atom(a): v for a, v in truths.items()} for key, truths in tables.items()}
        cases = tuple(Case(valuation, tables[id(truths)]) for valuation, truths in state.cases)
        registers = tuple(tuple(names[name] for name in each) for each in state.registers)
        states = {**self.states, number: State(registers, lines, cases, state.knowledge)}
        takes: dict[str, Term] = {new: old for old, new in names.items()}
        return Program(states, self.initial).redirected(number, number, takes)
