"""Programs: in each state a list of rules, of which the first that matches is taken."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

from ..._logic.formula import Formula, conjoin
from ..._machines.assembly import Action
from ..._machines.decision_lists import DecisionLists
from ..._model.specification import Specification
from ..._model.transducer import Transducer
from .questions import Question

Item = TypeVar("Item")


@dataclass(frozen=True)
class Line:
    """A rule of a program. The last of a state has no conditions."""

    conditions: tuple[tuple[Question, int], ...]
    """Each with a bit mask of the answers that it allows."""
    action: Action

    @property
    def guard(self) -> Formula:
        return conjoin(question.says(mask) for question, mask in self.conditions)


@dataclass(frozen=True)
class Program:
    spec: Specification
    registers: tuple[str, ...]
    states: tuple[tuple[Line, ...], ...]
    """It starts in the first."""

    @property
    def lines(self) -> int:
        return sum(map(len, self.states))

    @property
    def conditions(self) -> int:
        return sum(len(line.conditions) for lines in self.states for line in lines)

    @property
    def _lists(self) -> DecisionLists:
        states = [[(line.guard, line.action) for line in lines] for lines in self.states]
        return DecisionLists(self.spec, self.registers, states)

    def draft(self) -> Transducer:
        """The transducer with guards that nobody will read, for the checker."""
        return self._lists.draft()

    def transducer(self) -> Transducer:
        return self._lists.transducer()

    def with_line(self, state: int, number: int, *instead: Line) -> Program:
        lines = self.states[state]
        changed = (*lines[:number], *instead, *lines[number + 1 :])
        return replace(self, states=(*self.states[:state], changed, *self.states[state + 1 :]))

    def simpler(self, state: int, number: int) -> Iterator[Program]:
        """Each program in which one line has one thing less to read. It may be wrong."""
        lines = self.states[state]
        line, action = lines[number], lines[number].action
        if number < len(lines) - 1:
            yield self.with_line(state, number)
        for index in range(len(line.conditions) if len(line.conditions) > 1 else 0):
            yield self.with_line(
                state, number, replace(line, conditions=_less(line.conditions, index))
            )
        actions = [action._replace(updates=_less(action.updates, n)) for n in _all(action.updates)]
        if self.spec.model != "store":
            actions += [action._replace(shows=_less(action.shows, n)) for n in _all(action.shows)]
        elif action.shows > (first := min(other.action.shows for other in lines)):
            actions.append(action._replace(shows=first))
        for variable in () if self.spec.moore else self.spec.interface.outputs:
            bits = getattr(variable, "bits", (variable.name,))
            if (signals := tuple(s for s in action.signals if s not in bits)) != action.signals:
                actions.append(action._replace(signals=signals))
        if action.target != state:
            actions.append(action._replace(target=state))
        for other in actions:
            yield self.with_line(state, number, replace(line, action=other))


def _all(items: tuple[object, ...]) -> range:
    return range(len(items))


def _less(items: tuple[Item, ...], index: int) -> tuple[Item, ...]:
    return items[:index] + items[index + 1 :]
