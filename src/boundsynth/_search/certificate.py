"""Evidence for a transducer's correctness and minimality, as files for other tools to check."""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path

from pysat.formula import CNF
from pysat.solvers import Solver

from .._automaton.reduce import reduce_states
from .._check.annotation import annotation_of
from .._check.emptiness import Run, examine
from .._errors import InternalError
from .._files import write_atomically
from .._runtime.log import Log
from .._spec.model import Specification
from .._transducer.model import Transducer
from ..encodings._protocol import DEFAULT_SAT_SOLVER
from .ladder import Ladder, Rung
from .options import Options
from .solving import Solving


def refutation(dimacs: str) -> str:
    """A DRAT proof, from a solver that has seen nothing but this formula."""
    with Solver(name=DEFAULT_SAT_SOLVER, with_proof=True) as solver:
        solver.append_formula(CNF(from_string=dimacs).clauses)
        if solver.solve():
            raise InternalError("a size that was refuted has a satisfiable formula")
        lines = solver.get_proof()
    # A solver that meets the contradiction while reading the formula logs no empty clause.
    return "".join(f"{line}\n" for line in (lines if "0" in lines[-1:] else [*lines, "0"]))


def certify(
    log: Log,
    spec: Specification,
    transducer: Transducer,
    refuting: Rung | None,
    options: Options,
    directory: Path,
) -> None:
    """`refuting` is the automaton on which the size below was refuted, if it was."""
    with log.stage("certificate"):
        product = examine(spec, transducer)
        if isinstance(product, Run):
            raise InternalError("the transducer to certify is wrong")
        files = {"annotation.json": json.dumps(annotation_of(product)) + "\n"}
        if refuting is not None:
            size = len(transducer.states) - 1
            # Whichever encoding refuted the size, the proof is for the default's formula.
            options = replace(Options(), without=options.without - {"incremental"})
            built = Ladder(spec, transducer.k, options, log).build(refuting, reduce_states)
            solving = Solving(built, options, log)
            solving.solve(size)
            dimacs = solving.encoding().constraints(size)
            claim = f"c satisfiable if {size} states and {transducer.k} registers are enough\n"
            files |= {"smaller.cnf": claim + dimacs, "smaller.drat": refutation(dimacs)}
    for name, content in files.items():
        write_atomically(directory / name, content)
    transducer.save(directory / "transducer.json")
    log.report("certified")
