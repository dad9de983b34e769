"""Register-bounded synthesis of minimal transducers over infinite data.

The public API is what `__all__` lists here, in `boundsynth.domains` and in
`boundsynth.encodings`. Every module or attribute whose name starts with `_` is private.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._api.loading import load, load_transducer, parse
    from ._api.objects import Specification, Transducer
    from ._api.results import Result, Verdict, Verification
    from ._api.synthesis import synthesize
    from ._api.verification import verify
    from ._base.errors import InputError, InternalError
    from ._check.counterexample import Counterexample
    from ._model.simulation import Simulation, Step
    from ._monitor.monitor import Monitor
    from ._monitor.verdicts import Judgement

__version__ = "0.1.0"

__all__ = [
    "Counterexample",
    "InputError",
    "InternalError",
    "Judgement",
    "Monitor",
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
    "InputError": "_base.errors",
    "InternalError": "_base.errors",
    "Judgement": "_monitor.verdicts",
    "Monitor": "_monitor.monitor",
    "Result": "_api.results",
    "Simulation": "_model.simulation",
    "Specification": "_api.objects",
    "Step": "_model.simulation",
    "Transducer": "_api.objects",
    "Verdict": "_api.results",
    "Verification": "_api.results",
    "load": "_api.loading",
    "load_transducer": "_api.loading",
    "parse": "_api.loading",
    "synthesize": "_api.synthesis",
    "verify": "_api.verification",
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
