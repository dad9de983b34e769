"""Clauses that run a template on concrete words, beside the specification.

At each node of the tree they say which state the program is in, and which of the word's values each
register holds. That is polynomial in k, and no test or action is ever listed.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from ..._logic.formula import ZERO, Term
from ..._model.specification import FAIL
from . import tuning
from .questions import Question
from .samples import Configuration, Node, Sample, Samples, Step
from .solver import TRUE
from .template import Choices, Template


@dataclass
class _Snapshot:
    """The literals for the end of a word."""

    state: list[int]
    holds: dict[Term, dict[int, int]]
    """For each register and output port, and each value that it may have."""
    sets: dict[str, int]
    reached: dict[Configuration, int] = field(default_factory=dict)
    followed: set[Configuration] = field(default_factory=set)
    """Those of the node before whose steps are in the formula."""


class Traces:
    def __init__(self, template: Template, samples: Samples) -> None:
        self.template, self.samples, self.solver = template, samples, template.solver
        first = [TRUE, *[-TRUE] * (template.shape.states - 1)]
        holds: dict[Term, dict[int, int]]
        holds = {r: {samples.constants[ZERO]: TRUE} for r in template.registers}
        self._snapshots = {samples.root: _Snapshot(first, holds, {})}

    def add(self, sample: Sample) -> None:
        snapshot = self._snapshots[self.samples.root]
        snapshot.reached |= dict.fromkeys(sample.starts, TRUE)
        if any(start.place == FAIL for start in sample.starts):
            self.solver.add()
        current = list(sample.starts)
        looping: dict[Configuration, int] = {}
        for node in sample.prefix:
            snapshot, current = self._follow(snapshot, current, node)
        if sample.turns:
            looping = {c: snapshot.reached[c] for c in current if c.place == sample.place}
        for turn in sample.turns:
            layer = {(c, False): literal for c, literal in looping.items()}
            for node in turn:
                snapshot, current = self._follow(snapshot, current, node)
                layer = self._follow_loop(layer, node, sample.priority)
            looping = {c: x for (c, seen), x in layer.items() if seen and c.place == sample.place}
        # A program that stays in the loop this long is taken to stay for ever. That may exclude a
        # correct one, which costs nothing but a chance: this engine proves no lower bound.
        for literal in looping.values():
            self.solver.add(-literal)

    def _follow(
        self, before: _Snapshot, current: Sequence[Configuration], node: Node
    ) -> tuple[_Snapshot, list[Configuration]]:
        """One round of every run of the specification. None may reach `fail`."""
        if node not in self._snapshots:
            self._snapshots[node] = self._round(before, node)
        snapshot = self._snapshots[node]
        onwards: dict[Configuration, None] = {}
        for configuration in current[: tuning.MOST_CONFIGURATIONS]:
            new = configuration not in snapshot.followed
            snapshot.followed.add(configuration)
            for step, unless in self._steps(snapshot, node, configuration):
                if step.after.place != FAIL:
                    onwards[step.after] = None
                    if step.after not in snapshot.reached:
                        snapshot.reached[step.after] = self.solver.fresh()
                if new:
                    after = snapshot.reached.get(step.after, -TRUE)
                    self.solver.add(-before.reached[configuration], *unless, after)
        return snapshot, list(onwards)

    def _follow_loop(
        self, layer: Mapping[tuple[Configuration, bool], int], node: Node, priority: int
    ) -> dict[tuple[Configuration, bool], int]:
        """One round of the runs that see nothing above a priority, with whether they saw it."""
        onwards: dict[tuple[Configuration, bool], int] = {}
        for (configuration, seen), literal in list(layer.items())[: tuning.MOST_CONFIGURATIONS]:
            for step, unless in self._steps(self._snapshots[node], node, configuration):
                if step.priority <= priority and step.after.place != FAIL:
                    key = (step.after, seen or step.priority == priority)
                    onwards[key] = onwards.get(key) or self.solver.fresh()
                    self.solver.add(-literal, *unless, onwards[key])
        return onwards

    def _steps(
        self, snapshot: _Snapshot, node: Node, configuration: Configuration
    ) -> Iterator[tuple[Step, list[int]]]:
        """Each with the literals of which one holds if the outputs are not the step's."""
        for step in self.samples.steps(node, configuration):
            unless = [-snapshot.holds[port].get(value, -TRUE) for port, value in step.ports]
            unless += [
                -snapshot.sets[bit] if true else snapshot.sets[bit] for bit, true in step.bits
            ]
            if TRUE not in unless:
                yield step, unless

    def _round(self, before: _Snapshot, node: Node) -> _Snapshot:
        template, solver, add = self.template, self.solver, self.solver.add
        values = before.holds | {term: {value: TRUE} for term, value in node.given.items()}
        answers = [self._answers(question, values, node) for question in template.questions]
        firing = [
            pair
            for there, lines in zip(before.state, template.states, strict=True)
            if there != -TRUE
            for pair in self._firing(there, lines, answers)
        ]
        add(*(fires for fires, _ in firing))

        def chosen(options: Sequence[Sequence[int]]) -> list[int]:
            """What the line that fires has chosen, of some options of which one holds."""
            if len(options) == 1:
                return list(options[0])
            result = solver.one_of(len(options[0]))
            for (fires, _), literals in zip(firing, options, strict=True):
                for literal, taken in zip(literals, result, strict=True):
                    add(-fires, -literal, taken)
                    if len(result) > 2:
                        add(-fires, literal, -taken)
            return result

        holds: dict[Term, dict[int, int]] = {}
        for name, sources in template.sources.items():
            late = template.shape.model == "store" and name in template.ports
            takes = chosen([list(line.takes[name].values()) for _, line in firing])
            options = [(holds if late else values)[source] for source in sources]
            holds[name] = self._copy(takes, options)
        sets = {
            bit: chosen([(line.sets[bit], -line.sets[bit]) for _, line in firing])[0]
            for bit in template.spec.output_bits
        }
        return _Snapshot(chosen([line.goes for _, line in firing]), holds, sets)

    def _copy(self, takes: Sequence[int], options: Sequence[Mapping[int, int]]) -> dict[int, int]:
        """The value of the option that is taken."""
        solver = self.solver
        possible = dict.fromkeys(value for option in options for value in option)
        if len(possible) == 1:
            return dict.fromkeys(possible, TRUE)
        holds = {value: solver.fresh() for value in possible}
        solver.add(*holds.values())
        for taken, option in zip(takes, options, strict=True):
            for value, literal in holds.items():
                source = option.get(value, -TRUE)
                solver.add(-taken, -source, literal)
                solver.add(-taken, source, -literal)
        return holds

    def _answers(
        self, question: Question, values: Mapping[Term, Mapping[int, int]], node: Node
    ) -> dict[int, int]:
        """A literal for each answer that is possible."""
        concrete, terms = self.samples.values_at(question.sort), [*dict.fromkeys(question.terms)]
        cases: dict[int, list[list[int]]] = {}
        for case in itertools.product(*(values[term].items() for term in terms)):
            answer = 0  # No line asks this of a register of another type.
            if all(number in concrete for number, _ in case):
                given = [concrete[case[terms.index(term)][0]] for term in question.terms]
                answer = question.answer(given, node.true)
            cases.setdefault(answer, []).append([x for _, x in case])
        answers = dict(zip(cases, self.solver.one_of(len(cases)), strict=True))
        for answer, literal in answers.items():
            for causes in cases[answer]:
                self.solver.add(*(-cause for cause in causes), literal)
        return answers

    def _firing(
        self, there: int, lines: Sequence[Choices], answers: Sequence[Mapping[int, int]]
    ) -> Iterator[tuple[int, Choices]]:
        """For each line of a state, a literal that holds exactly if it is the one that fires."""
        solver, add = self.solver, self.solver.add
        waiting = there
        for line in lines[:-1]:
            fires, passed = solver.fresh(), solver.fresh()
            misses = [-line.used]
            add(-fires, line.used)
            for excludes, possible in zip(line.excludes, answers, strict=True):
                for answer, given in possible.items():
                    add(-fires, -given, -excludes[answer])
                if len(possible) == 1:
                    misses += [excludes[answer] for answer in possible]
                    continue
                misses.append(solver.fresh())
                for answer, given in possible.items():
                    add(-misses[-1], -given, excludes[answer])
            add(-passed, *misses)
            add(-waiting, fires, passed)
            add(-fires, waiting)
            add(-passed, waiting)
            add(-fires, -passed)
            yield fires, line
            waiting = passed
        yield waiting, lines[-1]
