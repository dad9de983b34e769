"""Register-bounded synthesis of minimal transducers over infinite data.

The public API is what `__all__` lists here, in `boundsynth.domains` and in
`boundsynth.encodings`. Every module or attribute whose name starts with `_` is private.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._check.counterexample import Counterexample
    from ._errors import InputError, InternalError
    from ._results import Result, Verdict, Verification
    from ._spec.model import Specification
    from ._spec.read import load, parse
    from ._synthesis import synthesize
    from ._transducer.model import Transducer
    from ._transducer.simulation import Simulation, Step
    from ._transducer.storage import load_transducer
    from ._verification import verify

__version__ = "0.1.0"

__all__ = [
    "Counterexample",
    "InputError",
    "InternalError",
    "Result",
    "Simulation",
    "Specification",
    "Step",
    "Transducer",
    "Verdict",
    "Verification",
    "load",
    "load_transducer",
    "parse",
    "synthesize",
    "verify",
]

_HOMES = {
    "Counterexample": "_check.counterexample",
    "InputError": "_errors",
    "InternalError": "_errors",
    "Result": "_results",
    "Simulation": "_transducer.simulation",
    "Specification": "_spec.model",
    "Step": "_transducer.simulation",
    "Transducer": "_transducer.model",
    "Verdict": "_results",
    "Verification": "_results",
    "load": "_spec.read",
    "load_transducer": "_transducer.storage",
    "parse": "_spec.read",
    "synthesize": "_synthesis",
    "verify": "_verification",
    "domains": "domains",
    "encodings": "encodings",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command starts quickly."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = importlib.import_module(f".{_HOMES[name]}", __name__)
    return getattr(module, name) if name in __all__ else module


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
