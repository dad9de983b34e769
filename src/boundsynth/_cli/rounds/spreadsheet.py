"""Rounds as CSV, with a column for each variable."""

from __future__ import annotations

import csv
import functools
import itertools
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ..._base.errors import InputError, did_you_mean
from ..._logic.formula import Finite, Signal
from ..._model.datatypes import Typing
from ..._model.interface import Port, Variable
from ..._model.values import value_of
from .lines import Lines
from .syntax import TRUTH, truth

_DELIMITERS = ",;\t|"
_SEARCHED = 20
"""Lines in which the header may be, below a title. Further down, a row of data could pass for
it."""
_THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2}\.[0-9]{3}")
_DAMAGED = re.compile(
    r"[-+]?\d+(\.0*|\.\d+e[-+]\d+)|(?![0-9])\d+|nan|-?inf|#?n/a|#[A-Z/0]+[!?]", re.I
)
"""What spreadsheets and data frames make of numbers. In `eq` each would pass for a word."""
_REMEMBERED = 1024
"""Cells of a column whose values are kept, so that words and truth values are read only once."""


class Wanted(NamedTuple):
    """The columns that a command reads."""

    variables: tuple[Variable, ...]
    typing: Typing
    outputs: frozenset[str] = frozenset()
    """Those of the variables that are not inputs."""
    is_log: bool = False
    """A log may have any other columns, but a verdict must not rest on a signal that it lacks."""

    def title(self, variable: Variable) -> str:
        return f"the {'output' if variable.name in self.outputs else 'input'} '{variable.name}'"


class Header(NamedTuple):
    above: int
    """The number of lines."""
    delimiter: str
    cells: list[str]


def find_header(wanted: Wanted, lines: Lines, certain: bool) -> Header | None:
    """Among the lines that have arrived. `certain` says that the input is meant to be CSV."""
    lines.wait()
    start = [line.strip(" ") for line in itertools.islice(lines.waiting, _SEARCHED)]
    content = [n for n, line in enumerate(start) if line.strip() and not line.startswith("#")]
    for number, line in enumerate(start):
        headers = (Header(number, d, _cells(line, d)) for d in _DELIMITERS)
        header = max(headers, key=lambda h: (len(_columns(wanted, h)), len(h.cells)))
        columns = _columns(wanted, header)
        if not columns or (number not in content and header.cells[0] != "#"):
            continue
        if certain or header.cells[1:]:
            return header
        # One name alone could be a round, if it is a signal's or comes after another round.
        (variable,) = columns.values()
        below = [start[n].strip().casefold() for n in content if n > number]
        signal = isinstance(variable, Signal)
        if content[:1] == [number] and (not signal or (below and below[0] in TRUTH)):
            return header
    if certain:
        names = ",".join(v.name for v in wanted.variables)
        hint = f"start with a line that names the columns: {names}"
        raise InputError("the CSV has no header", hint, lines.name)
    return None


def read_rows(
    wanted: Wanted, lines: Lines, header: Header, warn: Callable[[str], None]
) -> Iterator[dict[str, Any]]:
    """The values of each row, by name."""
    above = [next(lines) for _ in range(header.above + 1)][:-1]
    for number, line in enumerate(above, 1):
        if line.strip(f' "{_DELIMITERS}') and not line.lstrip('" ').startswith(("#", "sep=")):
            warn(f"{lines.name}:{number}: this line is above the header, and is skipped")
    columns = _checked_columns(wanted, header, lambda text: warn(f"{lines.name}: {text}"))
    signals_only = all(isinstance(v, Signal) for v in wanted.variables)
    doubted: set[str] = set()

    def read(variable: Variable, cell: str) -> Any:
        value = _value(wanted, variable, header, cell)
        is_word = wanted.is_log and value is cell and isinstance(variable, Port)
        if is_word and variable.name not in doubted and _DAMAGED.fullmatch(cell):
            doubted.add(variable.name)
            warn(
                f"{lines.name}:{lines.number}: {cell!r} in the column '{variable.name}' is "
                "taken for an ID that equals only the same text, and no number"
            )
        return value

    remembered = functools.lru_cache(_REMEMBERED)
    readers = [
        (variable.name, place, remembered(functools.partial(read, variable)))
        for place, variable in columns.items()
    ]
    last, width = max(columns), len(header.cells)
    rows = csv.reader((f"{line}\n" for line in lines), delimiter=header.delimiter, strict=False,
                      skipinitialspace=True)  # fmt: skip
    try:
        for row in rows:
            cells = list(map(str.strip, row))
            # Files that were joined repeat their header.
            if not any(cells) or (cells == header.cells and len(cells) > 1):
                continue
            if len(cells) <= last or any(cells[width:]):
                if cells[0].startswith("#"):
                    continue
                raise InputError(
                    f"the row has {len(cells)} cells, and the header {width}",
                    f"put double quotes around a value that has a {header.delimiter!r}",
                )
            if signals_only and not all(cells[place] for place in columns):
                raise InputError("a cell is empty", "write 0 for false: an empty row is no round")
            yield {name: value(cells[place]) for name, place, value in readers}
    except csv.Error as error:
        raise InputError(f"this is not valid CSV: {error}", "look for an unclosed quote") from None


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in row]


def _columns(wanted: Wanted, header: Header) -> dict[int, Variable]:
    """By position. A name in other letter case counts, if that leaves no doubt."""
    columns = {}
    for place, cell in enumerate(header.cells):
        exact = [v for v in wanted.variables if v.name == cell]
        free = (v for v in wanted.variables if v.name not in header.cells)
        close = exact or [v for v in free if v.name.casefold() == cell.casefold()]
        if len(close) == 1:
            columns[place] = close[0]
    return columns


def _checked_columns(
    wanted: Wanted, header: Header, warn: Callable[[str], None]
) -> dict[int, Variable]:
    columns = _columns(wanted, header)
    found = list(columns.values())
    others = [cell for place, cell in enumerate(header.cells) if cell and place not in columns]
    for v in wanted.variables:
        if found.count(v) > 1:
            raise InputError(f"there are two columns for {wanted.title(v)}", "remove one")
        if v not in found:
            close = did_you_mean(v.name, others)
            if close or wanted.is_log or not isinstance(v, Signal):
                hint = f"rename its column: {close}" if close else "add one"
                raise InputError(f"there is no column for {wanted.title(v)}", hint)
            warn(f"there is no column for the signal '{v.name}', so it is false throughout")
    if others and not wanted.is_log:
        warn(f"these columns are not inputs, and are skipped: {', '.join(others)}")
    return columns


def _value(wanted: Wanted, variable: Variable, header: Header, cell: str) -> Any:
    if isinstance(variable, Signal):
        return bool(cell) and truth(variable, cell)
    if not cell:
        hint = "only a signal's cell may be empty; where the value does not matter, write any"
        raise InputError(f"the cell of '{variable.name}' is empty", hint)
    values = variable.values if isinstance(variable, Finite) else None
    if isinstance(values, tuple) and cell not in values:
        # A spreadsheet turns true into TRUE.
        same = [word for word in values if word.casefold() == cell.casefold()]
        cell = same[0] if len(same) == 1 else cell
    if isinstance(values, range):  # Some tools write every number with a fraction.
        cell = re.sub(r"^([-+]?[0-9]+)\.00?$", r"\1", cell)
    value = value_of(variable, cell, wanted.typing)
    if header.delimiter == ";" and _THOUSANDS.fullmatch(cell) and value != cell:
        cause = f"in a file with semicolons, the point of {cell} may mark thousands or a fraction"
        raise InputError(cause, "write it without a point, or as a fraction such as 5/4")
    return value
