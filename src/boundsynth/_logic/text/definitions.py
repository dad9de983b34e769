"""Names for conditions, formulas and values, and what else a file declares for expansion."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeAlias

from ..._base.errors import InputError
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
