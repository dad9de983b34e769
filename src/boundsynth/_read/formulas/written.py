"""Written transitions that read variables, in a product with the monitor that follows those."""

from __future__ import annotations

from dataclasses import replace

from ..._base.budget import OutOfBudget
from ..._base.graph import Numbering
from ..._logic.formula import TRUE, Atom, conjoin, substitute
from ..._logic.text.tokens import Token
from ..._model.datatypes import with_members
from ..._model.specification import FAIL, Listed, Specification, Transition
from ..._model.variables import StateVariable, read_by
from ..lint.satisfiability import Satisfiability
from .copies import by_selectors, with_first_values
from .history import allocate, reach, remembered
from .monitor import Monitor
from .past import Step, needed_truths, steps_of


def with_variables(spec: Specification, guards: Satisfiability, place: Token) -> Specification:
    """With states that know the variables. `place` is where an error about the size points."""
    reads = [
        conjoin([t.guard, *(Atom("=", pair) for pair in t.assignments)]) for t in spec.transitions
    ]
    names = read_by(spec.variables, reads)
    variables = [variable for variable in spec.variables if variable.name in names]
    if not variables:
        return spec
    try:
        monitor = Monitor([TRUE, *(t.guard for t in spec.transitions)], {}, guards, variables)
        number = {state: n for n, state in enumerate(spec.states)}
        edges = [(number[t.source], number[t.target], t.guard, False) for t in spec.transitions]
        leaving, held = steps_of(edges, monitor, reads)
        initial, found = _product(spec, monitor, variables, leaving, held)
    except (OutOfBudget, RecursionError):
        raise place.error(
            "with their variables, the transitions are past the limits on an automaton's size",
            "use fewer variables or smaller ranges",
        ) from None
    copied = (Atom("=", pair) for t in found for pair in t.assignments)
    taken = (*spec.registers, *spec.inputs, *spec.outputs, *spec.domain.constants)
    hidden, (memory,) = allocate(
        [reach([*(t.guard for t in found), *copied])], remembered(spec), taken
    )
    found = [
        replace(
            t, guard=substitute(t.guard, memory.registers), assignments=memory.after(t.assignments)
        )
        for t in found
    ]
    spec = replace(
        spec, registers=(*spec.registers, *hidden), types=with_members(spec.types, hidden)
    )
    initial, found = with_first_values(spec, initial, found)
    return replace(spec, runs=Listed(tuple(initial), tuple(found)))


def _product(
    spec: Specification,
    monitor: Monitor,
    variables: list[StateVariable],
    leaving: dict[int, list[Step]],
    held: dict[int, set[str]],
) -> tuple[list[str], list[Transition]]:
    needs = needed_truths(leaving, monitor)
    pairs: Numbering[tuple[int, int]] = Numbering()
    names: list[str] = []
    taken = set(spec.states)

    def name(state: int, memory: int) -> str:
        if (index := pairs((state, memory))) == len(names):
            text = spec.states[state]
            if truths := needs.get(state, 0):
                text = "_".join([text, *monitor.values_in(memory, truths)])
                while text in taken:
                    text += "'"
                taken.add(text)
            names.append(text)
        return names[index]

    initial, found = [name(spec.states.index(state), 0) for state in spec.initial], []
    for state, memory in pairs.items:
        for step, t in zip(leaving.get(state, ()), spec.leaving[spec.states[state]], strict=True):
            label = monitor.value(step.condition, memory)
            kept = held.get(step.target, set())
            for after, part in monitor.memories(label, memory, needs.get(step.target, 0)).items():
                for letters, copies in by_selectors(monitor, part, variables, kept):
                    monitor.count_edges(1)
                    moved = replace(
                        t,
                        source=name(state, memory),
                        target=FAIL if t.target == FAIL else name(step.target, after),
                        guard=monitor.labels.formula(letters),
                        assignments=t.assignments + copies,
                    )
                    found.append(moved)
    return initial, found
