"""Steps as they are shown, a few at a time."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, TypeAlias

from ..._export.text import aligned
from ..._logic.formula import IN, OUT, Finite, Signal
from ..._logic.text.printing import format_name, format_term, format_value
from ..._model.interface import Port, Variable
from ..._model.simulation import Step
from ..._model.transducer import Transducer

Column: TypeAlias = tuple[str, Callable[[Step], str]]


class Table:
    """A line for each round. A column widens when it must, and never narrows."""

    def __init__(self, transducer: Transducer) -> None:
        self._machine = transducer
        self._columns: list[Column] = []
        self._rooms: list[int] = []
        self._count = 0

    def more(self, steps: Sequence[Step]) -> str:
        rows = []
        if not self._columns:
            self._columns = self._chosen(any(step.input is not None for step in steps))
            rows.append(["round", *(title for title, _ in self._columns)])
        for number, step in enumerate(steps, self._count + 1):
            rows.append([str(number), *(cell(step) for _, cell in self._columns)])
        self._count += len(steps)
        return "".join(f"{line}\n" for line in aligned(rows, self._rooms))

    def last(self, steps: Sequence[Step], error: str | None = None) -> str:
        return self.more(steps) if steps or not error else ""

    def _chosen(self, given: bool) -> list[Column]:
        machine = self._machine
        unread = (Port("in"),) * (
            given and not machine._has_data and not machine.interface.is_typed
        )

        def register(name: str) -> Column:
            return format_name(name), lambda step: self._show(name, step.registers[name])

        return [
            ("state", lambda step: format_name(step.state)),
            *self._side((*unread, *machine._read), "input"),
            *self._side(machine._written, "output"),
            *map(register, machine.registers),
            ("next", lambda step: format_name(step.target)),
        ]

    def _side(self, variables: Iterable[Variable], side: str) -> list[Column]:
        """A column for each value, and one for all the signals."""
        typed = self._machine.interface.is_typed

        def column(v: Variable) -> Column:
            show = format_value if isinstance(v, Finite) else partial(self._show, v.name)
            title = format_name(v.name) if isinstance(v, Finite) else format_term(v.name)
            return title, lambda s: show(getattr(s, side)[v.name] if typed else getattr(s, side))

        def signals(step: Step) -> str:
            return " ".join(map(format_name, getattr(step, f"{side}s"))) or "-"

        columns = [column(v) for v in variables if not isinstance(v, Signal)]
        return columns + [(f"{side}s", signals)] * any(isinstance(v, Signal) for v in variables)

    def _show(self, name: str, value: Any) -> str:
        return "-" if value is None else self._machine.typing.domain_of(name).show(value)


class Json:
    """`{"rounds": [...]}`, with the fields of `Step`. With `by_line`, each round ends a line."""

    def __init__(self, transducer: Transducer, by_line: bool) -> None:
        self._machine, self._end = transducer, "\n" * by_line
        self._opened = False

    def more(self, steps: Sequence[Step]) -> str:
        parts = []
        for step in steps:
            before = ", " if self._opened else '{"rounds": ['
            parts.append(f"{before}{json.dumps(self._round(step))}{self._end}")
            self._opened = True
        return "".join(parts)

    def last(self, steps: Sequence[Step], error: str | None = None) -> str:
        text = self.more(steps)
        if not self._opened:
            return "" if error else '{"rounds": []}\n'
        return f'{text}], "error": {json.dumps(error)}}}\n' if error else f"{text}]}}\n"

    def _round(self, step: Step) -> dict[str, Any]:
        return {
            "state": step.state,
            "input": self._side(step.input, self._machine._read, IN),
            "inputs": step.inputs,
            "output": self._side(step.output, self._machine._written, OUT),
            "outputs": step.outputs,
            "registers": {name: self._data(name, held) for name, held in step.registers.items()},
            "target": step.target,
        }

    def _side(self, value: Any, variables: Iterable[Variable], implied: str) -> Any:
        if not self._machine.interface.is_typed:
            return self._data(implied, value)
        ports = (v.name for v in variables if isinstance(v, Port))
        return value | {port: self._data(port, value[port]) for port in ports}

    def _data(self, name: str, value: Any) -> Any:
        return None if value is None else self._machine.typing.domain_of(name).to_json(value)
