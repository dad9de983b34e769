"""Encodings of "is there a machine with n states?", and the extension point for new ones."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from ._protocol import Encoding, Settings

if TYPE_CHECKING:
    from .._automaton.finite import FAIL, Automaton, Machine

__all__ = ["FAIL", "Automaton", "Encoding", "Machine", "Settings"]


def __getattr__(name: str) -> Any:
    """Leave NumPy unloaded until something needs it."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(".._automaton.finite", __name__), name)
