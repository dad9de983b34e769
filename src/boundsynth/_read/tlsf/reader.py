"""The reader of TLSF: its stages, one after the other."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from ..._base.errors import InputError
from ..._base.recursion import room_to_nest
from ..._logic.text.arithmetic import check_overrides
from ..._logic.text.tokens import Token, check_distinct
from ..._model.interface import Interface
from ..._model.specification import Specification
from ..limits import MAX_SIGNALS, too_many
from ..lint.remarks import Remark
from ..plain.clauses import stated, with_runs
from ..plain.trees import Tree, check_size
from .evaluation import Evaluator
from .names import check_names
from .operators import spells
from .sections import File, Statement, parse_file
from .semantics import clauses_of
from .values import Bus


def read_tlsf(text: str, name: str, parameters: Mapping[str, int]) -> Specification:
    """The specification in `text`. Errors have a line and a column; the caller adds the file."""
    with room_to_nest():
        return with_runs(expand_tlsf(text, name, parameters))


def expand_tlsf(text: str, name: str, parameters: Mapping[str, int]) -> Specification:
    """The signals and the clauses, with no runs yet."""
    with room_to_nest():
        file = parse_file(text)
        check_names(file)
        _check_parameters(file, parameters)
        evaluator = Evaluator(file, parameters)
        inputs, outputs = _signals(file, evaluator)
        trees = _within_types(file, evaluator) + _statements(file, evaluator)
        semantics = [word.text for word in file.info["SEMANTICS"]]
        (target,) = file.info["TARGET"]
        remarks: list[Remark] = []
        delayed: list[str] = []
        if target.text not in semantics:
            # The order of the moves changes, and the shift keeps what each side has seen.
            which, delayed = ("output", outputs) if target.text == "Moore" else ("input", inputs)
            remark = f"TARGET differs from SEMANTICS, so every {which} in a formula gets an X"
            remarks.append((target, remark))
        clauses = clauses_of(evaluator.forest, trees, "Strict" in semantics, set(delayed))
    spec = stated(Interface.of_signals(inputs, outputs), clauses, name, text, remarks)
    return replace(spec, moore=target.text == "Moore")


def with_parameters(text: str, parameters: Mapping[str, int]) -> str:
    """The file with these values in place of its own, and every line where it was."""
    with room_to_nest():
        file = parse_file(text)
    _check_parameters(file, parameters)
    starts = [0, 0, *(match.end() for match in re.finditer("\n", text))]
    for name, (first, last) in reversed(file.spans.items()):
        if name in parameters:
            start = starts[first.line or 0] + first.column - 1
            end = starts[last.line or 0] + last.column - 1 + len(last.text)
            value = parameters[name]
            written = str(value) if value >= 0 else f"0 - {-value}"
            text = text[:start] + written + "\n" * text.count("\n", start, end) + text[end:]
    return text


def _check_parameters(file: File, parameters: Mapping[str, int]) -> None:
    check_overrides([each.name for each in file.parameters], parameters, "PARAMETERS")


def _signals(file: File, evaluator: Evaluator) -> tuple[list[str], list[str]]:
    inputs: list[Token] = []
    outputs: list[Token] = []
    for signal in file.signals:
        value = evaluator.call(signal.name)
        names = [b.name for b in value.bits] if isinstance(value, Bus) else [signal.name.text]
        (inputs if signal.is_input else outputs).extend(signal.name._replace(text=n) for n in names)
        if len(inputs) + len(outputs) > MAX_SIGNALS:
            raise too_many(signal.name, "signals", MAX_SIGNALS)
    try:
        check_distinct(inputs + outputs)
    except InputError as error:
        hint = "bit i of a bus r is the signal r_i: rename the bus or the signal"
        raise InputError(error.cause, hint, None, error.line, error.column) from None
    return [token.text for token in inputs], [token.text for token in outputs]


def _within_types(file: File, evaluator: Evaluator) -> list[tuple[Statement, Tree]]:
    """A bus of an enumeration always holds one of its values."""
    found = []
    for signal in file.signals:
        bus = evaluator.call(signal.name)
        if signal.enumeration and isinstance(bus, Bus):
            patterns = evaluator.enumerations[signal.enumeration.text].patterns
            evaluator.spend(len(patterns) * len(bus.bits), signal.name)
            section = "REQUIRE" if signal.is_input else "ASSERT"
            text = f"{signal.enumeration.text} {bus.name}"
            statement = Statement(section, signal.name, text, (signal.name.line or 0,))
            found.append((statement, spells(evaluator.forest, bus.bits, patterns)))
    return found


def _statements(file: File, evaluator: Evaluator) -> list[tuple[Statement, Tree]]:
    found, size = [], 0
    for statement, node in file.statements:
        tree = evaluator.typed(Tree, node, {})
        found.append((statement, tree))
        size += tree.size
        check_size(size, statement.start)
    return found
