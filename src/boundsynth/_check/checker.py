"""The way into the model checker: the cheapest method that settles the question."""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

from .._base.budget import Budget, OutOfBudget
from .._base.switches import ALL_ON, Switches
from .._model.choices import without_choices
from .._model.sharing import atoms_in
from .._model.specification import Specification
from .._model.transducer import Transducer
from . import boolean, tuning
from .abstract_product import AbstractProduct
from .backward import narrowed
from .concrete import concretise, word_for
from .counterexample import Counterexample
from .emptiness import domain_read, examine
from .pairings import Pairings
from .product import Product
from .runs import Run

_Method: TypeAlias = Callable[[Pairings, Budget], Run | AbstractProduct | Specification]


@dataclass(frozen=True)
class Proof:
    """That no run rejects."""

    graph: AbstractProduct | Product
    """It has every real run that the backward search has not dealt with, and none that rejects."""
    spent: int
    """The steps that it took."""


def rejecting_run(
    spec: Specification, transducer: Transducer, switches: Switches = ALL_ON
) -> Run | None:
    """A run that rejects some word of the transducer. None proves that there is none."""
    transducer = without_choices(transducer)
    guards = (rule.guard for rule in transducer.transitions)
    if switches.symbolic and not spec.reads_data and not atoms_in(guards):
        return boolean.rejecting_run(spec, transducer)
    found = evidence(spec, transducer, switches)
    return found if isinstance(found, Run) else None


def violation(
    spec: Specification, machine: Transducer, switches: Switches
) -> Counterexample | None:
    """A rejecting run on concrete values. None proves that there is none."""
    run = rejecting_run(spec, machine, switches)
    return concretise(spec, machine, run) if run else None


def evidence(
    spec: Specification,
    transducer: Transducer,
    switches: Switches = ALL_ON,
    most: float = math.inf,
    whole: bool = False,
) -> Run | Proof:
    """A real rejecting run, or a proof that there is none. With `whole`, its graph has every run.

    Each method can be exponentially slower than another, so they take turns with growing budgets.
    One that ends with no answer drops out. Raises OutOfBudget once a turn passes `most` steps.
    """
    transducer = without_choices(transducer)
    pairings, spent = Pairings(spec, transducer, domain_read(spec, transducer)), 0
    methods: list[_Method] = [_copies, _facts] if whole else [_copies, _facts, narrowed]
    methods *= switches.facts
    for turn in itertools.count():
        steps = min(tuning.FIRST_STEPS * tuning.GROWTH**turn, most)
        for method in list(methods):
            # The backward search runs a turn ahead: it wins most checks that outlast the first.
            budget = Budget(min(steps * tuning.GROWTH, most) if method is narrowed else steps)
            try:
                found = method(pairings, budget)
                if isinstance(found, Run):  # Another method may be done before it has values.
                    rounds = len(found.prefix + found.loop)
                    budget.afford(rounds**2 // tuning.ROUND_PAIRS_PER_STEP)
            except OutOfBudget:
                continue
            finally:
                spent += int(budget.spent)
            match found:
                case AbstractProduct():
                    return Proof(found, spent)
                case Run() if word_for(spec, transducer, found, whole=True):
                    return replace(found, spent=spent)
                case Specification() if len(found.transitions) < len(spec.transitions):
                    rest = evidence(found, transducer, switches, most, whole=True)
                    return replace(rest, spent=spent + rest.spent)
            methods.remove(method)
        if not methods or steps >= min(tuning.FIRST_TYPES_STEPS, most):
            with contextlib.suppress(OutOfBudget):
                exact = examine(spec, transducer, steps if methods else most, switches)
                return exact if isinstance(exact, Run) else Proof(exact, int(exact.budget.spent))
        if steps == most or not methods:
            break
    raise OutOfBudget


def _forward(remember: bool, pairings: Pairings, budget: Budget) -> Run | AbstractProduct:
    product = AbstractProduct(pairings, remember, budget)
    return product.run() or product


_copies, _facts = partial(_forward, False), partial(_forward, True)
