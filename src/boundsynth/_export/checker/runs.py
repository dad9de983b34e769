"""Written transitions as logic: each state has a flip-flop, and room for one run's registers.

Where two runs enter a state with their own values, a free input picks the one that stays. So a
model checker can follow any run, and a simulation follows one at random.
"""

from __future__ import annotations

from collections.abc import Iterator

from ..._logic.formula import Formula, Term, conjoin, disjoin, negate, substitute
from ..._model.specification import FAIL, Specification
from ..._monitor.lines.automata import blame, debts
from ..verilog.values import bit_range
from .formulas import Checked
from .wiring import Block


def slot(part: Specification, state: str, register: str) -> str:
    """The term for a register of the run that is in a state."""
    return f"{register}\0{part.initial[0]}\0{state}"


def held_in(part: Specification, state: str) -> list[str]:
    """The registers that a run in this state may still read."""
    return [r for r in part.registers if r in part.live[state] and r not in part.forall]


def slots_of(part: Specification) -> Iterator[tuple[str, tuple[str, str]]]:
    """As `Wiring` takes them."""
    for state in part.states if part.registers else ():
        for register in held_in(part, state):
            yield slot(part, state, register), (f"{register}_in_{state}", register)


def checked_runs(block: Block, part: Specification) -> tuple[dict[int | None, Checked], bool]:
    """For each line that can fail, and whether any run is picked."""
    states = [state for state in part.states if part.leaving[state]]
    active = {state: block.flag(f"in_{state}", state in part.initial) for state in states}
    held = {state: held_in(part, state) if part.registers else [] for state in part.states}
    for state in states:
        for register in held[state]:
            block.data(slot(part, state, register))
    failing: dict[int | None, list[Formula]] = {cause.line: [] for cause in debts(part).values()}
    waiting = set(failing)
    entering: dict[str, list[tuple[Formula, list[tuple[str, Term]]]]] = {s: [] for s in states}
    for t in part.transitions:
        before: dict[Term, Term] = {r: slot(part, t.source, r) for r in held[t.source]}
        taken = conjoin([active[t.source], substitute(t.guard, before)])
        if t.target == FAIL:
            failing.setdefault(blame(t).line, []).append(taken)
        elif t.target in entering:
            sources = ((r, dict(t.assignments).get(r, r)) for r in held[t.target])
            copies = [(slot(part, t.target, r), before.get(term, term)) for r, term in sources]
            wire = block.wire(f"take{block.wiring.number()}", taken)
            entering[t.target].append((wire, copies))
    picks = False
    for state, ways in entering.items():
        block.set(active[state], disjoin(taken for taken, _ in ways))
        for taken, copies in ways:
            block.copy(taken, copies)
        if any(copies != ways[0][1] for _, copies in ways):
            picks, pick = True, block.free(bit_range(len(ways)), f"pick_{state}")
            for number, (taken, copies) in enumerate(ways[:-1]):
                chosen = block.wiring.expression(f"({pick} == {number})")
                block.copy(conjoin([taken, chosen]), copies)
    return {
        line: Checked(
            negate(disjoin(ways)), "all" if line not in waiting else "safety" if ways else "nothing"
        )
        for line, ways in failing.items()
    }, picks
