"""Compiling the methods of our dataclasses when they are first used.

Before Python 3.13, `dataclass` compiles six methods one by one for each frozen class. Most are
never called, and together they take a fifth of the time that a run spends on imports. Python 3.11
and 3.12 get only security fixes, so the private function that does it stays as it is.
"""

from __future__ import annotations

import dataclasses
import sys
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any


class _LateMethod:
    """It stands in a class until it is first looked up, and then leaves the real method there."""

    def __init__(self, name: str, make: Callable[[], Any]) -> None:
        self.__name__, self._make = name, make

    @cached_property
    def _function(self) -> Any:
        return self._make()

    def __call__(self, *arguments: Any) -> Any:
        return self._function(*arguments)

    def __get__(self, instance: object, owner: type) -> Any:
        for each in owner.__mro__:
            if vars(each).get(self.__name__) is self:
                self._function.__qualname__ = f"{each.__qualname__}.{self.__name__}"
                setattr(each, self.__name__, self._function)
        return self._function.__get__(instance, owner)


def _create(eagerly: Callable[..., Any], name: str, *arguments: Any, **named: Any) -> Any:
    make = partial(eagerly, name, *arguments, **named)
    module = (named.get("globals") or {}).get("__name__", "")
    return _LateMethod(name, make) if module.startswith("boundsynth.") else make()


def install() -> None:
    """For the classes that are defined from now on. Those of other packages are left alone."""
    eagerly = vars(dataclasses).get("_create_fn")
    if sys.version_info < (3, 13) and eagerly and not isinstance(eagerly, partial):
        vars(dataclasses)["_create_fn"] = partial(_create, eagerly)
