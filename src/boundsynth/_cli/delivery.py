"""Handing over results: all that can be delivered is, and then what failed is reported."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from .._base.errors import InputError
from .console import BAD_INPUT, clear_progress_line, show, tell

if TYPE_CHECKING:
    from .._api.results import Result, Verification


class Delivery:
    def __init__(self) -> None:
        self._failures: list[Exception] = []
        self._announced = False

    @contextlib.contextmanager
    def attempt(self) -> Iterator[None]:
        """One output. A defect in one writer does not cost the others either."""
        try:
            yield
        except Exception as error:
            self._failures.append(error)

    def announce(self, result: Result, given: dict[str, Any]) -> None:
        """Print the answer, once, while its explanation may still be in the making."""
        if self._announced or given["as_json"] or given["realizability"]:
            return
        self._announced = True
        if not given["quiet"]:
            clear_progress_line()
        with self.attempt():
            show(result._answer())

    def present(self, answer: Result | Verification, given: dict[str, Any]) -> None:
        with self.attempt():
            show(json.dumps(answer.to_json()) if given["as_json"] else str(answer))

    def remark_on(self, answer: Result | Verification, given: dict[str, Any]) -> None:
        """What standard error says of an answer."""
        if given["verbose"]:
            figures = {**answer.stats, **answer.stats.get("stages", {})}
            for name in (name for name in figures if name != "stages"):
                tell(f"{name}: {figures[name]}")
        if answer.certificate_error:
            self._failures.append(InputError(answer.certificate_error))
        elif given["certificate"] and answer.certificate is None:
            tell("warning: no certificate was written")

    def exit_code(self, otherwise: int) -> int:
        """Report the failures. A defect among them is raised."""
        for failure in self._failures:
            if isinstance(failure, InputError):
                tell(f"error: {failure}")
        for failure in self._failures:
            if not isinstance(failure, InputError):
                raise failure
        return BAD_INPUT if self._failures else otherwise
