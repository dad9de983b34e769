"""The worker behind `verify`."""

from __future__ import annotations

from .._check.concrete import concretise
from .._check.emptiness import Run, examine
from .._runtime.log import Log
from .._spec.model import Specification
from .._transducer.model import Transducer
from .._transducer.wellformed import check_wellformed
from .options import Options


def check(
    log: Log, spec: Specification, transducer: Transducer, minimal: bool, options: Options
) -> None:
    """Report a "violation", or "correct" and then, if asked, the search for smaller ones."""
    with log.stage("check"):
        check_wellformed(transducer)
        run = examine(spec, transducer)
        violation = concretise(spec, transducer, run) if isinstance(run, Run) else None
    log.report("correct" if violation is None else "violation", violation)
    if violation is None and minimal and len(transducer.states) > 1:
        from .sizes import search_sizes

        search_sizes(log, spec, transducer.k, len(transducer.states) - 1, options)
