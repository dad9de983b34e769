"""Specifications from automata in SYNTCOMP's extended HOA. docs/formats.md says what is read."""

from __future__ import annotations

import gc
from collections.abc import Mapping, Sequence

from ..._base.budget import OutOfBudget
from ..._base.errors import InputError, excerpt
from ..._logic.formula import TRUE, negate
from ..._model.interface import Interface
from ..._model.specification import FAIL, Listed, Specification, Transition
from ...domains._builtin.equality import Equality
from .acceptance import MAX_DISJUNCTS, Arc, prioritise
from .body import MAX_TRANSITIONS, State, read_body
from .boolean import Mistake
from .choices import DETERMINISE, Choices
from .header import Header, read_header, without_comments

_LARGE_FILE = 1 << 20
"""Characters from which the time that the garbage collector takes is worth saving."""
_MOST_WARNINGS = 10
"""About unknown headers. More would bury the answer."""
_LONGEST_NAME = 40
"""Characters in a state's name. Translators put whole formulas there, which would swamp a play."""


def read_hoa(text: str, name: str, forbidden: bool) -> Specification:
    """The specification that allows the automaton's words, or with `forbidden` all others."""
    # Reading makes no garbage cycles, and looking for them takes half the time on a large file.
    pause = len(text) > _LARGE_FILE and gc.isenabled()
    if pause:
        gc.disable()
    try:
        return _specification(text, name, forbidden)
    except Mistake as mistake:
        raise InputError(mistake.cause, mistake.hint, name, *_place(text, mistake.offset)) from None
    finally:
        if pause:
            gc.enable()


def _place(text: str, offset: int) -> tuple[int, int]:
    return text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)


def _specification(text: str, name: str, forbidden: bool) -> Specification:
    bare = without_comments(text)
    header = read_header(bare)
    states = read_body(bare, header)
    initial = _initial(header, forbidden)
    numbers, arcs = _explore(header, states, initial, forbidden)
    # The specification's runs are the automaton's, and they reject by this condition.
    bad = header.condition if forbidden else negate(header.condition)
    try:
        copies, steps = prioritise(len(numbers), arcs, bad, MAX_TRANSITIONS)
    except OutOfBudget:
        raise Mistake(
            header.condition_offset,
            "with priorities in place of this condition the automaton would be too large: "
            f"the limits are {MAX_DISJUNCTS:,} disjuncts and {MAX_TRANSITIONS:,} edges",
            "convert it to a parity automaton first (with Spot: autfilt --parity)",
        ) from None
    names = _names(numbers, states, copies)
    transitions = [
        Transition(names[source], names[target], arc.guard, (), priority, arc.lines)
        for source, target, priority, arc in steps
    ]
    starts = names[1 : 1 + len(initial)]
    warnings = [
        "{}:{}:{}: ".format(name, *_place(text, offset))
        + f"the unknown header {excerpt(word)} is skipped; "
        "the answer is for the automaton without it"
        for word, offset in header.skipped[:_MOST_WARNINGS]
    ]
    if not header.starts:
        meaning = "forbids" if forbidden else "allows"
        warnings.append(f"{name}: the automaton has no Start:, so it {meaning} no behaviour")
        starts = ["start"]
        transitions = [] if forbidden else [Transition("start", FAIL, TRUE, lines=(1,))]
    reading = "forbidden" if forbidden else "allowed"
    signals = list(enumerate(header.propositions))
    return Specification(
        domain=Equality(),
        interface=Interface.of_signals(
            (signal for i, signal in signals if i not in header.outputs),
            (signal for i, signal in signals if i in header.outputs),
        ),
        registers=(),
        runs=Listed(tuple(starts), tuple(transitions)),
        moore=header.moore,
        name=name,
        text=text,
        warnings=tuple(warnings),
        notes=(
            f"read as the {reading} behaviours: {len(numbers) - 1} reachable states, "
            f"and {len(copies)} copies of them for the acceptance condition",
        ),
    )


def _initial(header: Header, forbidden: bool) -> list[int]:
    for start in header.starts:
        if forbidden and len(start.states) > 1:
            raise _universal(start.offset)
        if not forbidden and start.states != header.starts[0].states:
            cause = "the automaton is nondeterministic: it has a choice of initial states"
            raise Mistake(start.offset, cause, DETERMINISE)
    return sorted({state for start in header.starts for state in start.states})


def _universal(offset: int) -> Mistake:
    return Mistake(
        offset,
        "an automaton for the forbidden behaviours cannot branch universally with &",
        "remove its alternation first, or drop --forbidden if it gives the allowed behaviours",
    )


def _explore(
    header: Header, states: Mapping[int, State], initial: Sequence[int], forbidden: bool
) -> tuple[list[int], list[Arc]]:
    """The HOA number of each node, and the arcs. Node 0 is `fail`; the initial states follow."""
    numbers = [-1, *initial]
    nodes = {number: node for node, number in enumerate(numbers)}
    formulas = header.labels.formulas
    choices = Choices(header.propositions, formulas)
    arcs = []
    for source, number in enumerate(numbers):  # The list grows on the way.
        if source == 0:
            continue
        state = states[number]
        edges, missing = (state.edges, None) if forbidden else choices.examine(number, state)
        for edge in edges:
            if forbidden and len(edge.targets) > 1:
                raise _universal(edge.offset)
            for target in sorted(edge.targets):
                if target not in nodes:
                    nodes[target] = len(numbers)
                    numbers.append(target)
                guard = formulas[edge.label]
                arcs.append(Arc(source, nodes[target], edge.marks, guard, (edge.line,)))
        if missing is not None:
            arcs.append(Arc(source, 0, frozenset(), missing, (state.line,)))
    return numbers, arcs


def _names(numbers: Sequence[int], states: Mapping[int, State], copies: Sequence[int]) -> list[str]:
    """A distinct name for each node and then each copy: the file's own if it can be."""
    given = [states[number].name or f"s{number}" for number in numbers[1:]]
    usable = all(len(name) <= _LONGEST_NAME and name.isprintable() for name in given)
    if not usable or len({FAIL, *given}) < len(numbers):
        given = [f"s{number}" for number in numbers[1:]]
    names = [FAIL, *given]
    taken = set(names)
    counts = [0] * len(names)
    for node in copies:
        name = names[node]
        while name in taken:
            counts[node] += 1
            name = f"{names[node]}_{counts[node]}"
        taken.add(name)
        names.append(name)
    return names
