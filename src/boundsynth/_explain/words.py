"""Whether some word satisfies a few formulas: any word, or one of a transducer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from .._base.budget import Budget, OutOfBudget
from .._base.errors import InputError
from .._check.runs import Run
from .._logic.temporal import Ltl, apply
from .._model.specification import Listed, Specification
from .._model.transducer import Transducer
from .._read.lint.satisfiability import Satisfiability
from . import budgets


class Words:
    """After so many questions, or one that was too hard, every answer is None."""

    def __init__(self, spec: Specification) -> None:
        self._spec = spec
        self._questions = Budget(budgets.VACUITY_QUESTIONS)
        self._nodes = Budget(budgets.VACUITY_NODES)
        self._guards = Satisfiability(spec.domain)

    def exist(self, formulas: Sequence[Ltl], machine: Transducer | None = None) -> bool | None:
        if machine and len(machine.transitions) > budgets.VACUITY_RULES:
            return None
        try:
            self._questions.spend()
            ask = self._by_tableau if self._spec.is_deferred else self._by_automaton
            return ask(formulas, machine)
        except (OutOfBudget, InputError):
            self._questions.left = 0
            return None

    def _by_automaton(self, formulas: Sequence[Ltl], machine: Transducer | None) -> bool:
        """The words that are wanted are those that break a guarantee which forbids them."""
        from .._check.checker import evidence
        from .._check.emptiness import examine
        from .._read.formulas.runs import with_formulas

        spec = self._spec
        negation = apply("!", [apply("&", formulas)])
        clause = replace(spec.clauses[0], assumed=False, formula=negation)
        bare = replace(spec, runs=Listed(), registers=spec.forall)
        forbidding, _ = with_formulas(bare, [clause], self._guards)
        if machine is None:
            return isinstance(examine(forbidding, None, budgets.VACUITY_STEPS), Run)
        return isinstance(evidence(forbidding, machine, most=budgets.VACUITY_STEPS), Run)

    def _by_tableau(self, formulas: Sequence[Ltl], machine: Transducer | None) -> bool:
        """It builds no automaton, which a deferred specification could not afford."""
        from .._check.boolean.behaviour import Behaviour
        from .._check.boolean.paths import Paths
        from .._check.boolean.tableau import Tableau
        from .._logic.affinity import signal_order
        from .._logic.diagrams import Space

        if machine is None:
            bits = self._spec.input_bits + self._spec.output_bits
            space = Space(signal_order(list(formulas), bits))
            edges = [{0: space.true}]
        else:
            behaviour = Behaviour(self._spec, machine)
            space, edges = behaviour.space, behaviour.edges
        space._budget = int(self._nodes.left)
        self._questions.left -= len(space.signals) ** 2 // budgets.SQUARED_SIGNALS_PER_QUESTION
        tableau = Tableau(space)
        cases = tableau.cases(tableau.all_of(map(tableau.of, formulas)))
        paths = Paths(edges, tableau, cases)
        try:
            return any(paths.lasso(case) for case in cases)
        finally:
            self._nodes.left -= space.spent
