"""When the model `typed` is likely to give a machine that is easier to read."""

from __future__ import annotations

from .._logic.formula import ZERO
from .._logic.text.printing import format_term
from .._model.inference import COPY, linked, variables_of
from .._model.specification import Specification
from .._model.transducer import Transducer
from .._model.well_typed import uses_of


def typed_suggestion(spec: Specification, machine: Transducer) -> str | None:
    """A line for an answer in `assign` that says what its specification never does."""
    if spec.model != "assign" or not spec.reads_data:
        return None
    typing, uses = spec.written_typing, uses_of(machine)
    ports = (*spec.input_ports, *spec.output_ports)
    for group in linked((*ports, *machine.registers), uses):
        types = {typing.index(name): name for name in reversed(group) if name in ports}
        tests = [u for u in uses if u.predicate != COPY and {*group} & {*variables_of(u)}]
        if tests and len(types) > 1:
            first, second, *_ = map(format_term, sorted(types.values(), key=ports.index))
            return _line(f"mixes {first} with {second}, which the specification keeps apart")
        unwritten = all(typing.types[n].hides_zero for n in types or range(len(typing.types)))
        if unwritten and any(ZERO in test.terms for test in tests):
            return _line("tests for a 0 that the specification does not mention")
    return None


def _line(habit: str) -> str:
    return f"This transducer {habit}. For one that does not, use --model typed."
