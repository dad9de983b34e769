"""A monitor's verdict, as it is shown."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from ..._export.text import aligned
from ..._logic.formula import IN, OUT
from ..._logic.text.printing import format_name, format_term, format_value
from ..._model.specification import Specification
from ..._monitor.monitor import Monitor
from ..._monitor.verdicts import Demand

_TITLES = {"ok": "NO VIOLATION", "violated": "VIOLATED", "excused": "ASSUMPTION BROKEN"}


def report(spec: Specification, monitor: Monitor, place: str) -> Iterator[str]:
    """`place` is where the log has the round that decided the verdict."""
    verdict = monitor.verdict
    yield _TITLES[verdict]
    count = f"{monitor.rounds:,} round{'s' * (monitor.rounds != 1)}"
    if verdict == "ok":
        yield f"{count} broke no guarantee and no assumption."
    else:
        demand = verdict._demand
        yield f"Round {verdict.round} ({place}) breaks {_line(spec, demand)}:"
        yield from _quoted(spec, demand)
        yield from aligned(list(_table(spec, demand.shown)))
    if verdict == "excused" and not monitor._is_final:
        yield f"What that does not excuse was watched for all {count}, and was not broken."
    for number, demand in enumerate(monitor.owed()):
        if not number:
            yield "Still owed:"
        since = f", since round {min(demand.shown)}" if demand.shown else ""
        yield f"  {_line(spec, demand)}{since}: {demand.text}"


def _line(spec: Specification, demand: Demand) -> str:
    values = ", ".join(f"{name} = {_data(spec, name, v)}" for name, v in demand.forall.items())
    line = "the specification" if demand.line is None else f"line {demand.line}"
    return f"{line}, with {values}" if values else line


def _quoted(spec: Specification, demand: Demand) -> Iterator[str]:
    if demand.line and not demand.text.startswith(("assume ", "guarantee ")):
        yield f"    {spec.text.split(chr(10))[demand.line - 1].strip()}"
    yield from (f"    {line}" for line in demand.text.split("\n"))


def _table(spec: Specification, rounds: Mapping[int, Mapping[str, Any]]) -> Iterator[list[str]]:
    """A column for each value, and one for all the true signals of each side."""
    ports = {*spec.input_ports, *spec.output_ports}
    first = next(iter(rounds.values()))
    sides = {"inputs": (IN, *spec.inputs), "outputs": (OUT, *spec.outputs)}
    columns: list[tuple[str, list[str]]] = []
    for side, names in sides.items():
        signals = [name for name in dict.fromkeys(names) if isinstance(first.get(name), bool)]
        for name in (n for n in dict.fromkeys(names) if n in first and n not in signals):
            values = [each[name] for each in rounds.values()]
            cells = [_data(spec, name, v) if name in ports else format_value(v) for v in values]
            columns.append((format_term(name), cells))
        true = [[format_name(name) for name in signals if each[name]] for each in rounds.values()]
        columns += [(side, [" ".join(each) or "-" for each in true])] * bool(signals)
    yield ["round", *(title for title, _ in columns)]
    for place, number in enumerate(rounds):
        if place and number - 1 not in rounds:
            yield ["...", *("" for _ in columns)]
        yield [str(number), *(cells[place] for _, cells in columns)]


def _data(spec: Specification, name: str, value: Any) -> str:
    """A word of a log may have any character, and none may act on a terminal."""
    text = spec.typing.domain_of(name).show(value)
    return text if text.isprintable() else format_name(text)
