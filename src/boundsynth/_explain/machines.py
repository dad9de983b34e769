"""Checked transducers from the engines that find some quickly, or not at all."""

from __future__ import annotations

from dataclasses import replace

from .._model.interface import Model
from .._model.specification import Specification
from .._model.transducer import Transducer
from .._runtime.log import Reporter
from .._search.findings import Finding, Found
from .._search.problem import Problem
from .._search.referee import Referee
from . import budgets


class _Enough(Exception):
    """The first machine will do, so its engine need not improve on it."""

    def __init__(self, machine: Transducer) -> None:
        self.machine = machine


def _stop_at_the_first(finding: Finding) -> None:
    if isinstance(finding, Found):
        raise _Enough(finding.transducer)


def silent_referee(spec: Specification, k: int) -> Referee:
    return Referee(Problem(spec, k), Reporter(lambda _: None))


def by_knowledge(spec: Specification, k: int) -> Transducer | None:
    """With at most k registers, and with few of them."""
    from .._engines.knowledge import find_briefly

    try:
        find_briefly(
            Referee(Problem(spec, k), Reporter(_stop_at_the_first)), budgets.KNOWLEDGE_STEPS
        )
    except _Enough as found:
        return found.machine
    return None


def programmed(spec: Specification, k: int) -> Transducer | None:
    """From a program with one state. One that assigns is often far smaller, so it comes first."""
    from .._engines.rules import of_least_size
    from .._search.offers import offer_in_any_model

    models: tuple[Model, ...] = ("assign", "store") if spec.model == "store" else (spec.model,)
    for model in models:
        problem = Problem(replace(spec, model=model), k)
        try:
            of_least_size(Referee(problem, Reporter(_stop_at_the_first)), budgets.RULE_STEPS)
            break
        except _Enough as found:
            if passed := offer_in_any_model(silent_referee(spec, k), found.machine):
                return passed[0]
    return None
