"""CEGIS in one template: solve, check the candidate, learn its counterexample, and again."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from dataclasses import replace

from ..._base.budget import OutOfBudget
from ..._check.checker import evidence
from ..._check.runs import Run
from ..._model.interface import MODELS
from ..._search.losing_states import without_losing_states
from ..._search.problem import Problem
from . import tuning
from .programs import Program
from .questions import Vocabulary
from .samples import Sample, Samples
from .template import Shape, Template
from .traces import Traces


class Verifier:
    """The half of CEGIS that checks candidates. All attempts at one specification share it."""

    def __init__(self, problem: Problem) -> None:
        self.problem, spec = problem, without_losing_states(problem.spec)
        self.vocabulary = Vocabulary(spec)
        self.samples = Samples(spec, self.vocabulary.inputs)
        self.specs = {model: replace(spec, model=model) for model in MODELS}
        self.steps = 0
        """Spent so far. Every budget is measured on this clock."""

    def rejecting_run(self, program: Program) -> Run | None:
        """Raises OutOfBudget if the program is too hard to check."""
        self.steps += tuning.STEPS_PER_CANDIDATE
        switches = self.problem.options.switches
        found = evidence(program.spec, program.draft(), switches, tuning.CHECKER_STEPS)
        self.steps += tuning.STEPS_PER_CHECK * found.spent
        return found if isinstance(found, Run) else None

    def tidied(self, program: Program) -> Program:
        """A correct program without whatever it can do without, one thing at a time."""
        until = self.steps + tuning.SHORTENING_STEPS
        for state in range(len(program.states)):
            for number in reversed(range(len(program.states[state]))):
                lines = len(program.states[state])
                while len(program.states[state]) == lines and self.steps < until:
                    simpler = next(filter(self._correct, program.simpler(state, number)), None)
                    if simpler is None:
                        break
                    program = simpler
        return program

    def _correct(self, program: Program) -> bool:
        with contextlib.suppress(OutOfBudget):
            return self.rejecting_run(program) is None
        return False


class Attempt:
    def __init__(self, verifier: Verifier, shape: Shape, known: Sequence[Sample] = ()) -> None:
        self.verifier, self.shape = verifier, shape
        self.template = Template(verifier.specs[shape.model], verifier.vocabulary, shape)
        self.solver = self.template.solver
        self._traces = Traces(self.template, verifier.samples)
        self.learnt: list[Sample] = []
        self._waiting = list(known)
        self._counted = 0
        self._counters: dict[str, list[int]] = {}
        self._tried: set[object] = set()
        self.hopeless = False
        """No program has been left under the last assumptions. That proves nothing."""

    def at_most(self, lines: int | None = None, conditions: int | None = None) -> list[int]:
        """Assumptions that bound a program's length. A bound may only fall from call to call."""
        template, assumptions = self.template, []
        for name, literals, most in (
            ("lines", template.optional, lines and lines - self.shape.states),
            ("conditions", template.conditions, conditions),
        ):
            if most is not None and most < len(literals):
                if name not in self._counters:
                    self._counters[name] = self.solver.counter(literals, most + 1)
                if most < len(self._counters[name]):
                    assumptions.append(-self._counters[name][most])
        return assumptions

    def advance(self, until: float, assumptions: Sequence[int] = ()) -> Program | None:
        """A correct program, if one is found before the verifier's clock shows `until`."""
        verifier, self.hopeless = self.verifier, False
        try:
            while verifier.steps < until and not self.hopeless:
                if program := self._step(assumptions):
                    return program
        except OutOfBudget:
            self.hopeless = True
        return None

    def _step(self, assumptions: Sequence[int]) -> Program | None:
        while self._waiting:
            self.learnt.append(self._waiting.pop())
            self._traces.add(self.learnt[-1])
        answer = self.solver.solve(assumptions, tuning.CONFLICTS)
        self.verifier.steps += self.solver.steps - self._counted
        self._counted = self.solver.steps
        if not answer:
            self.hopeless = answer is False
            return None
        program = self.template.program()
        run = self.verifier.rejecting_run(program)
        if run is None:
            return program
        turns = self.shape.states + self.shape.registers + 1
        sample = self.verifier.samples.sample(program.draft(), run, turns)
        self.verifier.steps += tuning.STEPS_PER_ROUND * len(run.prefix + run.loop)
        if sample is None or program.states in self._tried:
            self.hopeless = True  # The run was among those that are not followed.
        else:
            self._tried.add(program.states)
            self._waiting.append(sample)
        return None
