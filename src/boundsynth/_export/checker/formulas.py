"""A formula as logic: flip-flops for the past, and an automaton for the future."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Literal, NamedTuple

from ..._base.budget import Budget, OutOfBudget
from ..._base.errors import InputError
from ..._logic.bdd import Bdd
from ..._logic.formula import TRUE, Formula, Signal, conjoin, disjoin, negate
from ..._logic.labels import Labels
from ..._logic.temporal import BOUNDED, Ltl, Temporal, apply, bottom_up
from ..._logic.text.nodes import FUTURE, PAST
from ..._ltl import Automaton, Translator
from ..._ltl.order import leaf_order
from .wiring import Block

_FEW_STEPS = 400_000
_FEW_STATES = 64
"""For the automaton of a formula itself, which notices every bad prefix but can be exponential.
Past these that of its negation is used, as in synthesis."""
_MOST_STEPS = 20_000_000
"""For that of the negation: as many as synthesis allows."""

Coverage = Literal["all", "safety", "nothing"]
"""What a finite run can show of a line: every violation, those but liveness, or none."""


class Checked(NamedTuple):
    holds: Formula
    """True in every round unless the line is broken, and false in the first round that it is."""
    coverage: Coverage = "all"


class Pasts:
    """Parts that read alike share their flip-flop."""

    def __init__(self, block: Block) -> None:
        self._block = block
        self._known: dict[tuple[str, ...], Formula] = {}

    def lowered(self, formula: Ltl) -> Ltl:
        """With a net for each part that looks back."""
        made: dict[int, Ltl] = {}
        for node in bottom_up([formula], guards=False):
            if not isinstance(node, Temporal):
                made[id(node)] = node
                continue
            parts = [made[id(operand)] for operand in node.operands]
            if node.operator in PAST:
                made[id(node)] = self._past(node.operator, list(map(_guard, parts)))
            elif node.operator in FUTURE | BOUNDED:
                made[id(node)] = replace(node, operands=tuple(parts))
            else:
                made[id(node)] = apply(node.operator, parts)
        return made[id(formula)]

    def condition(self, formula: Ltl) -> Formula:
        """Of one that does not look ahead."""
        return _guard(self.lowered(formula))

    def _past(self, operator: str, parts: list[Formula]) -> Formula:
        block = self._block
        key = operator, *(block.wiring.text(part).text for part in parts)
        if key not in self._known:
            name = {"Y": "before", "O": "once", "H": "so_far", "S": "since"}[operator]
            name += str(block.wiring.number())
            flag = block.flag(name if operator == "Y" else f"{name}_before", operator == "H")
            now = {
                "Y": parts[0],
                "O": disjoin([parts[0], flag]),
                "H": conjoin([parts[0], flag]),
                "S": disjoin([parts[-1], conjoin([parts[0], flag])]),
            }[operator]
            self._known[key] = flag if operator == "Y" else block.wire(name, now)
            block.set(flag, now if operator == "Y" else self._known[key])
        return self._known[key]


def checked(block: Block, formula: Ltl, name: str) -> Checked:
    """The formula does not look back. `name` starts those of its nets."""
    if not isinstance(formula, Temporal):
        started = block.flag(f"{name}_started")
        block.set(started, TRUE)
        return Checked(disjoin([started, formula]))
    if formula.operator == "G" and not isinstance(invariant := formula.operands[0], Temporal):
        return Checked(invariant)
    with suppress(OutOfBudget):
        automaton, bdd, written = _translated(formula, _FEW_STEPS)
        if len(automaton.edges) <= _FEW_STATES:
            if _never_stuck(automaton, bdd):
                return Checked(TRUE, "nothing")
            alive = _subsets(block, automaton, written, name)
            return Checked(disjoin(alive), "safety" if _has_liveness(formula) else "all")
    try:
        automaton, _, written = _translated(apply("!", [formula]), _MOST_STEPS)
    except OutOfBudget:
        cause = "the automaton for this formula is past the limits on its size"
        raise InputError(cause, "split it into several lines") from None
    sinks = [n for n, edges in enumerate(automaton.edges) if (n, 1, 0) in edges]
    if not sinks:
        return Checked(TRUE, "nothing" if automaton.initial else "all")
    reached = _subsets(block, automaton, written, name)
    holds = negate(disjoin(reached[sink] for sink in sinks))
    return Checked(holds, "safety" if _has_liveness(formula) else "all")


def _translated(formula: Ltl, steps: int) -> tuple[Automaton, Bdd, Callable[[int], Formula]]:
    """Every state accepts some word. The function writes a label."""
    bdd = Bdd(leaf_order([formula]))
    automaton = Translator(bdd, Budget(steps)).generalised(formula)
    labels = Labels(bdd, bdd.leaves)
    for guard in bottom_up([formula], guards=False):
        if not isinstance(guard, Temporal):
            labels.prefer(bdd.of(guard), guard)
    return automaton, bdd, labels.formula


def _subsets(
    block: Block, automaton: Automaton, written: Callable[[int], Formula], name: str
) -> list[Signal]:
    """A flip-flop for each state. The result says whether a run is in it after the round."""
    states = range(len(automaton.edges))
    flags = [block.flag(f"{name}_in{n}", n in automaton.initial) for n in states]
    ways: list[list[Formula]] = [[] for _ in states]
    for flag, edges in zip(flags, automaton.edges, strict=True):
        for edge in edges:
            ways[edge.target].append(conjoin([flag, written(edge.label)]))
    after = [block.wire(f"{name}_to{n}", disjoin(ways[n])) for n in states]
    for flag, wire in zip(flags, after, strict=True):
        block.set(flag, wire)
    return after


def _never_stuck(automaton: Automaton, bdd: Bdd) -> bool:
    """Whether some run can go on whatever comes, so that no prefix is bad."""
    free, last = set(range(len(automaton.edges))), None
    while free != last:
        last = free
        covered = {
            n: bdd.any_of(e.label for e in automaton.edges[n] if e.target in last) for n in last
        }
        free = {state for state, letters in covered.items() if letters == 1}
    return not free.isdisjoint(automaton.initial)


def _has_liveness(formula: Ltl) -> bool:
    """Whether its negation normal form has F or U. Otherwise it is a safety formula."""
    pending, seen = [(formula, True)], set()
    while pending:
        part, sign = pending.pop()
        if isinstance(part, Temporal) and (id(part), sign) not in seen:
            seen.add((id(part), sign))
            if part.operator in (("F", "U") if sign else ("G", "W", "R")):
                return True
            for place, operand in enumerate(part.operands):
                flips = part.operator == "!" or (part.operator == "->" and not place)
                pending += [
                    (operand, sign != flips),
                    *[(operand, not sign)] * (part.operator == "<->"),
                ]
    return False


def _guard(formula: Ltl) -> Formula:
    assert not isinstance(formula, Temporal), "the reader lets nothing in the past look ahead"
    return formula
