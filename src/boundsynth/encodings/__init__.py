"""Encodings of "is there a machine with n states?", and the extension point for new ones."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from ._protocol import Encoding, Settings

if TYPE_CHECKING:
    from .._automaton.finite import FAIL, Automaton, Machine
    from ._conformance import Conformance, check_encoding

__all__ = ["FAIL", "Automaton", "Conformance", "Encoding", "Machine", "Settings", "check_encoding"]


def __getattr__(name: str) -> Any:
    """Leave NumPy unloaded until something needs it."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = "._conformance" if name in ("Conformance", "check_encoding") else ".._automaton.finite"
    return getattr(importlib.import_module(home, __name__), name)
