"""All that the text of a guard needs to know of a domain. `Domain` fits it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Protocol


class Signature(Protocol):
    name: str
    predicates: Mapping[str, int]
    constants: tuple[str, ...]
    labels: tuple[str, ...]
    total: bool

    def constant(self, text: str) -> str:
        """The one spelling of the constant written `text`. Raises InputError if there is none."""


class Sort(Protocol):
    """All that it needs to know of a data type. `DataType` fits it."""

    @property
    def name(self) -> str: ...

    @property
    def domain(self) -> Signature: ...
