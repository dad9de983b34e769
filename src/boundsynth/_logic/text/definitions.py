"""Names for conditions, formulas and values, and what else a file declares for expansion."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeAlias

from ..._base.errors import InputError, did_you_mean
from .arithmetic import element
from .comparisons import whole_number
from .nodes import Node
from .tokens import Token

Values: TypeAlias = tuple[str, ...] | range
Indices: TypeAlias = tuple[tuple[str, int | str], ...]
"""The value of each index of the `for` in front of a line."""


@dataclass(frozen=True)
class Definition:
    name: Token
    parameters: tuple[str, ...]
    body: Node
    types: Mapping[str, Node] = field(default_factory=dict)
    """Of the parameters that have one."""
    indices: tuple[int | str, ...] = ()
    """In a family: a number, or a name that stands for any number without a line of its own."""

    @property
    def key(self) -> str:
        return member(self.name.text, self.indices)

    @property
    def head(self) -> str:
        return self.key + f"({', '.join(self.parameters)})" * bool(self.parameters)


def member(family: str, indices: Sequence[int | str]) -> str:
    return family + "".join(f"[{index}]" for index in indices)


@dataclass
class Declared:
    """What expansion needs to know of a file, beside its definitions."""

    parameters: dict[str, int] = field(default_factory=dict)
    arrays: dict[str, tuple[int, ...]] = field(default_factory=dict)
    """The length of each in each dimension."""
    types: dict[str, Values | None] = field(default_factory=dict)
    """None for a data type."""
    open: dict[str, Values] = field(default_factory=dict)
    """The names of `forall` lines that are words or numbers."""
    finite: Mapping[str, Values] = field(default_factory=dict)
    """The inputs, outputs and variables that are words or ranges."""
    words: Container[str] = ()
    """The words that name nothing else."""
    rigid: Container[str] = ()
    """The names of data that are the same in every round."""

    def element(self, array: Token, indices: Sequence[int]) -> Token:
        lengths = self.arrays.get(array.text)
        if lengths is None:
            hint = did_you_mean(array.text, self.arrays)
            advice = f"declare it as {array.text}[3]; a name with brackets goes in double quotes"
            raise array.error(f"{array} is not an array", hint or advice)
        if len(indices) != len(lengths):
            count = f"{len(lengths)} ind{'ex' if len(lengths) == 1 else 'ices'}"
            hint = f"write {member(array.text, [0] * len(lengths))}"
            raise array.error(f"{array} is an array, and takes {count}", hint)
        for index, length in zip(indices, lengths, strict=True):
            if not 0 <= index < length:
                hint = f"its indices are 0 to {length - 1}" if length else "it has no elements"
                raise array.error(f"the index {index} is outside the array {array}", hint)
        return array._replace(text=element(array.text, indices))

    def cases(self, given: Node, values: Values, parameter: str) -> Sequence[int | str]:
        """The values that an argument of a finite type can have."""
        inner = given
        while inner.shifts and inner.operands:
            inner = inner.operands[0]
        possible: Sequence[int | str] = ()
        if given.kind == "number" and isinstance(values, range):
            possible = [whole_number(given.token)]
        elif not given.operands and given.token.text in values:
            possible = [given.token.text]
        elif inner.kind == "name":
            possible = self.finite.get(inner.token.text, ())
        if not possible or not all(value in values for value in possible):
            cause = f"this argument is not of the type of the parameter '{parameter}'"
            raise given.token.error(cause, "give a value or a variable of that type")
        return possible


class Families:
    """The definitions that have indices."""

    def __init__(self, defined: Mapping[str, Definition]) -> None:
        self._defined = defined
        self.names: dict[str, list[Definition]] = {}
        """Each with its members that have a name for an index."""
        for each in (each for each in defined.values() if each.indices):
            general = any(isinstance(index, str) for index in each.indices)
            self.names.setdefault(each.name.text, []).extend([each] * general)

    def member(self, family: Token, numbers: Sequence[int]) -> Definition:
        key = member(family.text, numbers)
        fitting = (
            each
            for each in self.names[family.text]
            if len(each.indices) == len(numbers) and min(numbers) >= 0
            if all(isinstance(i, str) or i == n for i, n in zip(each.indices, numbers, strict=True))
        )
        if found := self._defined.get(key) or next(fitting, None):
            return found
        hint = f"add a line 'define {key} = …'" if numbers else f"write {family.text}[0]"
        raise family.error(f"'{key}' is not defined", hint)


def with_indices(indices: Indices) -> str:
    return "with " + ", ".join(f"{name} = {value}" for name, value in indices)


@contextmanager
def used_on(lines: Sequence[int], indices: Indices = ()) -> Iterator[None]:
    """A mistake gets the values of its line's indices, and one in a definition that line too."""
    try:
        yield
    except InputError as error:
        notes = [with_indices(indices)] if indices else []
        if lines and error.line not in lines:
            notes.insert(0, f"in a definition that line {lines[0]} uses")
        if not notes:
            raise
        cause = f"{error.cause} ({', '.join(notes)})"
        raise InputError(cause, error.hint, error.file, error.line, error.column) from None
