"""A proof that a transducer is correct, in a form that the manual's recipe checks."""

from __future__ import annotations

from typing import Any

from .._base.errors import InternalError
from .._base.graph import adjacency, components
from .._base.switches import ALL_ON, Switches
from .._model.specification import Specification
from .._model.transducer import Transducer
from ..domains._chain_monitor import first_sweep, shape_of
from .checker import evidence
from .emptiness import monitored
from .product import Product
from .runs import Graph, Run, odd_priorities, suspects


def annotation_of(
    spec: Specification, transducer: Transducer, switches: Switches = ALL_ON
) -> dict[str, Any]:
    """Every configuration that runs reach, and for each odd priority a graph with its ranks."""
    proof = evidence(spec, transducer, switches, whole=True)
    if isinstance(proof, Run):
        raise InternalError("the transducer to certify is wrong")
    product = proof.graph
    return {
        "format": "boundsynth-annotation",
        "version": 1,
        "nodes": [
            {"transducer": node.state, "specification": node.place, "type": repr(node.known)}
            for node in product.nodes.items
        ],
        "edges": sorted({(e.source, e.target, e.transition.priority) for e in product.edges}),
        "graphs": [_graph(product, priority) for priority in odd_priorities(spec.transitions)],
    }


def _graph(product: Graph[Any], priority: int) -> dict[str, Any]:
    """The product's edges up to a priority, marked where they have it.

    Where they close a rejecting cycle over dense data, those edges are unmarked, and a copy under
    the chain monitor has the marks. `starts` and `shapes` let a reader build that copy again.
    """
    size, watched = len(product.nodes), suspects(product, priority)
    inside = {(edge.source, edge.target) for edge in watched}
    arcs = {
        (
            e.source,
            e.target,
            e.transition.priority == priority and (e.source, e.target) not in inside,
        )
        for e in product.edges
        if e.transition.priority <= priority
    }
    graph: dict[str, Any] = {"priority": priority, "monitored": [], "starts": [], "shapes": []}
    if watched:
        if not isinstance(product, Product):
            raise InternalError("a checked transducer has a rejecting cycle")
        copy, types, held = monitored(product, watched, priority), product.types, product.held
        arcs.update((size + source, size + target, mark) for source, target, mark in copy.arcs)
        graph["monitored"] = [{"node": node, "monitor": sweep} for node, sweep in copy.nodes.items]
        graph["starts"] = [
            (node, first_sweep(types, product.nodes.items[node].known, held).stable)
            for node in sorted({source for source, _ in inside})
        ]
        graph["shapes"] = sorted(
            {
                (
                    e.source,
                    e.target,
                    e.transition.priority,
                    shape_of(types, e.extended, held, e.sources),
                )
                for e in watched
            }
        )
    edges = sorted(arcs)
    return graph | {"edges": edges, "ranks": _ranks(size + len(graph["monitored"]), edges)}


def _ranks(size: int, edges: list[tuple[int, int, bool]]) -> list[int]:
    """They rise along every edge that lies on no cycle, so a reader can tell which ones do."""
    component = components(adjacency(size, (edge[:2] for edge in edges)))
    if any(marked and component[source] == component[target] for source, target, marked in edges):
        raise InternalError("a checked transducer has no annotation")
    highest = max(component, default=0)
    return [highest - number for number in component]
