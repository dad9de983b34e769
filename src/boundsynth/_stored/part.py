"""The parts of a JSON document, with checks whose errors point at them."""

from __future__ import annotations

import contextlib
import itertools
import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NoReturn

from .._base.errors import InputError, did_you_mean, excerpt
from .._base.names import check_writable
from . import document
from .document import Route


@dataclass(frozen=True)
class Part:
    """Some data, and where it came from."""

    data: Any
    route: Route
    file: str
    text: str | None

    def at(self, key: str | int, default: object = None) -> Part:
        data = self.data[key] if isinstance(key, int) else self.data.get(key, default)
        return Part(data, (*self.route, key), self.file, self.text)

    def refuse(self, cause: str, hint: str | None = None, inside: int = 0) -> NoReturn:
        for key, position in itertools.pairwise(self.route):
            if key == "transitions" and isinstance(position, int):
                cause = f"transition {position + 1}: {cause}"
        self.point(cause, hint, inside)

    def point(self, cause: str, hint: str | None, inside: int = 0) -> NoReturn:
        """Raise an error at this part, or at the column `inside` if it is a string."""
        if self.text is None:
            raise InputError(cause, hint, self.file) from None
        place = document.place(self.text, self.file, self.route, inside)
        raise InputError(cause, hint, self.file, *place) from None

    def mistyped(self, wanted: str, hint: str | None = None) -> NoReturn:
        key = next(step for step in reversed(self.route) if isinstance(step, str))
        subject = f'"{key}"' if self.route[-1] == key else f'each item of "{key}"'
        found = json.dumps(self.data, ensure_ascii=False, default=repr)
        self.refuse(f"{subject} must be {wanted}, not {excerpt(found)}", hint)

    def fields(self, required: Sequence[str], optional: Sequence[str]) -> None:
        if not isinstance(self.data, Mapping):
            self.mistyped("an object")
        known = (*required, *optional)
        for key in self.data:
            if key not in known:
                hint = did_you_mean(str(key), known) or f"the keys are {', '.join(known)}"
                self.at(str(key)).refuse(f'unknown key "{key}"', hint)
        for key in required:
            if key not in self.data:
                self.refuse(f'the key "{key}" is missing', f"it needs {', '.join(required)}")

    @contextlib.contextmanager
    def blamed(self) -> Iterator[None]:
        """An InputError from inside is placed here, at its column."""
        try:
            yield
        except InputError as error:
            self.refuse(error.cause, error.hint, error.column or 0)

    def members(self, kind: str, known: Collection[str]) -> dict[str, Part]:
        """The values of an object whose keys are declared names."""
        if not isinstance(self.data, Mapping):
            self.mistyped("an object")
        return {replace(self.at(str(k)), data=k).name(kind, known): self.at(k) for k in self.data}

    def items(self) -> list[Part]:
        if not isinstance(self.data, list | tuple):
            single = isinstance(self.data, str)
            self.mistyped("a list", f"write [{json.dumps(self.data)}]" if single else None)
        return [self.at(position) for position in range(len(self.data))]

    def name(self, kind: str, known: Collection[str] | None = None) -> str:
        if not isinstance(self.data, str) or not self.data:
            self.mistyped("a name in double quotes")
        with self.blamed():
            check_writable(self.data)
        if known is not None and self.data not in known:
            hint = did_you_mean(self.data, known) or f'declare it in "{kind.split()[0]}s"'
            self.refuse(f"unknown {kind} '{self.data}'", hint)
        return self.data

    def names(self, kind: str, known: Collection[str] | None = None) -> tuple[str, ...]:
        names: dict[str, None] = {}
        for item in self.items():
            name = item.name(kind, known)
            if name in names:
                item.refuse(f"the {kind} '{name}' is listed twice", "remove one of them")
            names[name] = None
        return tuple(names)
