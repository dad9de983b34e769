"""Y, O, H and S, by a deterministic monitor that runs beside the automaton for the future.

To that automaton each condition on the past is a proposition. The monitor holds the truth that
some conditions had in the round before, which with the present round settles every proposition.
A state of the product keeps only the truths that it may still read.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ... import _ltl
from ..._base.budget import OutOfBudget
from ..._base.graph import Numbering
from ..._logic.bdd import Bdd
from ..._logic.formula import TRUE, Formula, Signal, disjoin, leaves
from ..._logic.temporal import BOUNDED, Ltl, Temporal, bottom_up
from ..._logic.text.nodes import FUTURE, PAST
from ..._logic.text.tokens import Token
from ..._ltl.automaton import explore
from ..._model.variables import StateVariable, read_by
from ..limits import MAX_FORMULA_EDGES
from ..lint.satisfiability import Satisfiability
from .copies import selecting, spread_back
from .diagrams import sinks
from .monitor import Monitor
from .skeleton import Automaton

_FEW_EDGES = 600
"""Up to this many edges a product stays as deterministic as the automaton for the future is, which
suits the engines. Past it, guessing saves more by making the edges linear in the values."""


class Step(NamedTuple):
    target: int
    condition: int
    accepting: bool


class _Graph(NamedTuple):
    initial: list[int]
    leaving: dict[int, list[Step]]


def without_past(formula: Ltl, place: Token) -> tuple[Ltl, dict[Signal, Ltl]]:
    """The formula with propositions for its largest parts that only look back, and those parts."""
    names: dict[Ltl, Signal] = {}
    back: set[int] = set()
    ahead: dict[int, Ltl] = {}

    def outside(part: Ltl) -> Ltl:
        if id(part) in back:
            return names.setdefault(part, Signal(f"\0past {len(names)}"))
        return ahead.get(id(part), part)

    for node in bottom_up([formula], guards=False):
        if not isinstance(node, Temporal):
            continue
        if node.operator in FUTURE | BOUNDED or any(id(f) in ahead for f in node.operands):
            if node.operator in PAST:
                cause = f"a future operator inside {node.operator} is not supported"
                raise place.error(cause, "move it outside, or say the same with the past")
            ahead[id(node)] = replace(node, operands=tuple(map(outside, node.operands)))
        else:
            back.add(id(node))
    rest = outside(formula)
    return rest if names else formula, {signal: part for part, signal in names.items()}


def with_monitor(
    automaton: Automaton,
    formula: Ltl,
    hidden: dict[Signal, Ltl],
    guards: Satisfiability,
    variables: Sequence[StateVariable] = (),
) -> Automaton:
    """The automaton for `formula`, from that for what `without_past` made of it.

    `variables` are those that the formula depends on.
    """
    monitor = Monitor([formula], hidden, guards, variables)
    plain = _graph(automaton, monitor)
    if guessing := _guessing(_graph(_widened(automaton), monitor), monitor):
        monitor.edges.left = _FEW_EDGES
        with suppress(OutOfBudget):
            return monitor.finished(_product(plain, monitor), variables)
        monitor.edges.left = MAX_FORMULA_EDGES
    return monitor.finished(_product(guessing or plain, monitor), variables)


def _graph(automaton: Automaton, monitor: Monitor) -> _Graph:
    guards = [edge[2] for edge in automaton.edges]
    return _Graph(automaton.initial, steps_of(automaton.edges, monitor, guards)[0])


def steps_of(
    edges: Sequence[tuple[int, int, Formula, bool]], monitor: Monitor, reads: Sequence[Formula]
) -> tuple[dict[int, list[Step]], dict[int, set[str]]]:
    """The edges that leave each state, and the data variables that it or a later one may read.

    An edge ties the selectors of those of its target. `reads` has all that each edge reads.
    """
    data = {v.name: selecting(v) for v in monitor.variables if v.is_data}
    held: dict[int, set[str]] = {}
    for (source, *_), read in zip(edges, reads, strict=True) if data else ():
        past = (
            monitor.hidden[leaf]
            for leaf in leaves(read)
            if isinstance(leaf, Signal) and leaf in monitor.hidden
        )
        held.setdefault(source, set()).update(read_by(monitor.variables, [read, *past]) & {*data})
    spread_back(held, (edge[:2] for edge in edges))
    leaving: dict[int, list[Step]] = {}
    for source, target, guard, accepting in edges:
        ties = [data[name] for name in sorted(held.get(target, ()))]
        condition = monitor.add(Temporal("&", (guard, *ties)) if ties else guard)
        leaving.setdefault(source, []).append(Step(target, condition, accepting))
    return leaving, held


def _product(graph: _Graph, monitor: Monitor) -> _ltl.Automaton:
    needs = needed_truths(graph.leaving, monitor)
    pairs: Numbering[tuple[int, int]] = Numbering()

    def successors(number: int) -> Iterator[tuple[int, int, int]]:
        state, memory = pairs.items[number]
        for target, condition, accepting in graph.leaving.get(state, ()):
            if label := monitor.value(condition, memory):
                found = monitor.memories(label, memory, needs.get(target, 0))
                monitor.count_edges(len(found))
                for after, part in found.items():
                    yield pairs((target, after)), part, int(not accepting)

    return explore(monitor, [pairs((state, 0)) for state in graph.initial], successors, {})


def needed_truths(leaving: dict[int, list[Step]], monitor: Monitor) -> dict[int, int]:
    """For each state, the truths that its guards read, or that those of later states rest on."""
    needs = dict.fromkeys(leaving, 0)
    entering: dict[int, set[int]] = {}
    for source, edges in leaving.items():
        for edge in edges:
            needs[source] |= monitor.reads[edge.condition]
            entering.setdefault(edge.target, set()).add(source)
    pending = list(needs)
    while pending:
        target = pending.pop()
        before = monitor.rests_on(needs[target])
        for source in entering.get(target, ()):
            if before & ~needs[source]:
                needs[source] |= before
                pending.append(source)
    return needs


def _widened(automaton: Automaton) -> Automaton:
    """With `true` on each loop that is left only for a state that accepts everything.

    The runs that this adds are on words that are accepted anyway.
    """
    done = sinks(automaton)
    exits: dict[int, list[Formula]] = {}
    for source, target, guard, _ in automaton.edges:
        if target in done:
            exits.setdefault(source, []).append(guard)
    edges, bdd = [], Bdd()
    for source, target, guard, accepting in automaton.edges:
        only_exits = source == target in exits and bdd.of(disjoin([guard, *exits[source]])) == 1
        edges.append((source, target, TRUE if only_exits else guard, accepting))
    return Automaton(automaton.initial, edges)


def _guessing(graph: _Graph, monitor: Monitor) -> _Graph | None:
    """The same words, where a run that waits in a loop guesses when it must start to remember.

    If the ways out look d rounds back, the last d turns of the loop become a row of states, and
    the loop needs no memory. `y = prev(x)` then has 2n edges for n values, and not n².
    """
    leaving = dict(graph.leaving)
    fresh = 1 + max(
        [*graph.initial, *(e.target for es in leaving.values() for e in es), *leaving, 0]
    )
    rows: dict[int, range] = {}
    for state, edges in graph.leaving.items():
        loops = [edge for edge in edges if edge.target == state]
        reading = [edge for edge in edges if monitor.reads[edge.condition]]
        if len(loops) != 1 or loops[0].accepting or loops[0] in reading:
            continue
        truths = 0
        for edge in reading:
            truths |= monitor.reads[edge.condition]
        if depth := monitor.depth(truths):
            row = rows[state] = range(fresh, fresh + depth)
            fresh += depth
            leaving[state] = [edge for edge in edges if edge not in reading]
            for earlier, later in zip([state, *row], row, strict=False):
                leaving[earlier] = [*leaving.get(earlier, ()), loops[0]._replace(target=later)]
            leaving[row[-1]] = reading

    def entries(state: int) -> list[int]:
        """A run that will leave the loop in fewer than d rounds enters the row directly."""
        return [state, *rows.get(state, ())]

    leaving = {
        source: [
            edge._replace(target=target)
            for edge in edges
            for target in ([source] if edge.target == source else entries(edge.target))
        ]
        for source, edges in leaving.items()
    }
    return _Graph([s for state in graph.initial for s in entries(state)], leaving) if rows else None
