"""The way into the model checker: the cheapest method that settles the question."""

from __future__ import annotations

import contextlib
import itertools
import math
from dataclasses import replace

from .._base.budget import OutOfBudget
from .._base.switches import ALL_ON, Switches
from .._model.sharing import atoms_in
from .._model.specification import Specification
from .._model.transducer import Transducer
from . import boolean
from .abstract_product import AbstractProduct
from .concrete import word_for
from .emptiness import domain_read, examine
from .product import Product
from .runs import Run

_FIRST_BUDGET = 100_000


def rejecting_run(
    spec: Specification, transducer: Transducer, switches: Switches = ALL_ON
) -> Run | None:
    """A run that rejects some word of the transducer. None proves that there is none."""
    guards = (rule.guard for rule in transducer.transitions)
    if switches.symbolic and not spec.reads_data and not atoms_in(guards):
        return boolean.rejecting_run(spec, transducer)
    found = evidence(spec, transducer, switches)
    return found if isinstance(found, Run) else None


def evidence(
    spec: Specification, transducer: Transducer, switches: Switches = ALL_ON, most: float = math.inf
) -> Run | AbstractProduct | Product:
    """A real rejecting run, or a graph with every real run that shows none.

    Either method can be exponentially slower than the other, so they take turns with growing
    budgets. Raises OutOfBudget once those pass `most` steps.
    """
    domain = domain_read(spec, transducer)
    abstractions = [False, True] if switches.facts else []
    spent = 0
    for turn in itertools.count():
        budget = min(_FIRST_BUDGET * 4**turn, most)
        for remember in list(abstractions):
            with contextlib.suppress(OutOfBudget):
                product = AbstractProduct(spec, transducer, domain, remember, budget)
                if (run := product.rejecting_run()) is None:
                    return product
                spent += product.spent
                if word_for(spec, transducer, run, whole=True):
                    return replace(run, spent=spent)
                abstractions.remove(remember)
        with contextlib.suppress(OutOfBudget):
            return examine(spec, transducer, budget if abstractions else most, switches)
        if budget == most or not abstractions:
            break
    raise OutOfBudget
