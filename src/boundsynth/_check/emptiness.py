"""The search for a rejecting run that real values can follow."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from .._base.budget import Budget, OutOfBudget
from .._base.switches import ALL_ON, Switches
from .._logic.formula import Signal
from .._model.choices import without_choices
from .._model.specification import Specification
from .._model.transducer import Transducer
from ..domains import Domain
from ..domains._chain_monitor import Sweep, first_sweep, is_tame, quasi_feasible, shape_of
from ..domains._slots import Abstraction, abstractions, observed_domain
from .product import Edge, Product
from .runs import Buchi, Move, Run, any_cycle


def monitored(product: Product, edges: Sequence[Edge], priority: int) -> Buchi[Edge]:
    """The product of some edges with the chain monitor, which may start at any node."""
    graph: Buchi[Edge] = Buchi()
    types = product.types
    leaving: dict[int, dict[tuple[int, object, bool], Edge]] = {}
    for edge in edges:
        shape = shape_of(types, edge.extended, product.held, edge.sources)
        step = (edge.target, shape, edge.transition.priority == priority)
        leaving.setdefault(edge.source, {}).setdefault(step, edge)
    for node in leaving:
        graph.nodes((node, first_sweep(types, product.nodes.items[node].known, product.held)))
    for source, (node, sweep) in enumerate(graph.nodes.items):
        assert isinstance(sweep, Sweep)
        for (target, change, rejecting), edge in leaving[node].items():
            product.budget.spend()
            for after, accepting in quasi_feasible(sweep, change, rejecting):
                graph.arcs.setdefault((source, graph.nodes((target, after)), accepting), edge)
    return graph


def _rejecting_run(product: Product, bracket: bool) -> Run | None:
    def move(edge: Edge) -> Move:
        true = product.bdd.example(edge.signals)
        signals = tuple(name for name in product.spec.input_bits if true.get(Signal(name)))
        return Move(edge.rule, edge.transition, signals)

    def feasible_cycle(edges: Sequence[Edge], priority: int) -> list[Edge] | None:
        """Real values can follow any tame cycle, so the monitor is needed only for the others."""
        tame = [
            e
            for e in edges
            if bracket and is_tame(shape_of(product.types, e.extended, product.held, e.sources))
        ]
        cycle = any_cycle(tame, priority)
        if cycle is None and len(tame) < len(edges):
            return monitored(product, edges, priority).accepting_cycle()
        return cycle

    return product.rejecting_run(move, feasible_cycle)


def domain_read(spec: Specification, transducer: Transducer | None) -> Domain:
    rules = transducer.transitions if transducer else ()
    guards = [t.guard for t in spec.transitions] + [rule.guard for rule in rules]
    return observed_domain(spec.domain, guards)


def examine(
    spec: Specification,
    transducer: Transducer | None,
    budget: float = math.inf,
    switches: Switches = ALL_ON,
) -> Run | Product:
    """A rejecting run on some word of the transducer, or else the product that shows none.

    The specification's domain must have the transducer's constants. A transducer with missing
    guards just has fewer words.
    """
    transducer = transducer and without_choices(transducer)
    domain = domain_read(spec, transducer) if switches.reductions else spec.domain
    for level in abstractions(domain) if switches.bracket else [Abstraction(domain)]:
        steps = Budget(budget)
        product = Product(spec, transducer, domain, level.types, steps, switches.reductions)
        run = _rejecting_run(product, switches.bracket)
        if run is None and level.has_every_real_play:
            return product
        if run is not None and level.has_only_real_plays:
            return replace(run, spent=int(steps.spent))
    raise AssertionError("the exact abstraction always decides")


def realises(spec: Specification, transducer: Transducer) -> bool:
    return not isinstance(examine(spec, transducer), Run)


def can_reject(spec: Specification, budget: float = math.inf) -> bool | None:
    """Whether any word at all has a rejecting run. None if `budget` steps do not settle it."""
    try:
        return isinstance(examine(spec, None, budget), Run)
    except OutOfBudget:
        return None
