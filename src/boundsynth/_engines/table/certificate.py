"""Evidence that a size is too small, as files for other tools to check."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from pysat.formula import CNF
from pysat.solvers import Solver

from ..._automaton.reduce import reduce_states
from ..._base.errors import InputError, InternalError
from ..._model.splits import Split
from ..._runtime.log import Log
from ..._search.problem import Options, Problem
from ...encodings._protocol import DEFAULT_SAT_SOLVER, Encoding
from .approximation import Approximation
from .hierarchy import Hierarchy
from .solving import encoding_for_any

_EMPTY_CLAUSE = "0"


def refutation(dimacs: str) -> str:
    """A DRAT proof, from a solver that has seen nothing but this formula."""
    clauses = CNF(from_string=dimacs).clauses
    if [] in clauses:  # The formula states the contradiction, so a solver logs nothing.
        return f"{_EMPTY_CLAUSE}\n"
    with Solver(name=DEFAULT_SAT_SOLVER, with_proof=True) as solver:
        solver.append_formula(clauses)
        if solver.solve():
            raise InternalError("a size that was refuted has a satisfiable formula")
        lines = solver.get_proof()
    if _EMPTY_CLAUSE not in lines:
        raise InputError(
            "the solver's proof stops before the empty clause, as it does on a full disk "
            "or with python-sat before 1.9.dev16"
        )
    return "".join(f"{line}\n" for line in lines[: lines.index(_EMPTY_CLAUSE) + 1])


def solved(
    problem: Problem, approximations: Mapping[Split, Approximation], size: int, log: Log
) -> Encoding:
    """Whichever encoding refuted the size, the proof is for the default's formula."""
    options = Options(switches=replace(problem.options.switches, incremental=True))
    problem = replace(problem, options=options)
    automata = (
        Hierarchy(problem, log, split).build(approximation, reduce_states)
        for split, approximation in approximations.items()
    )
    encoding = encoding_for_any(automata, options, log)
    encoding.solve(size)
    return encoding


def proof_of(encoding: Encoding, size: int, k: int) -> dict[str, str]:
    dimacs = encoding.constraints(size)
    claim = f"c satisfiable if {size} states and {k} registers are enough\n"
    return {"smaller.cnf": claim + dimacs, "smaller.drat": refutation(dimacs)}


def proof_files(
    problem: Problem, approximations: Mapping[Split, Approximation], size: int, log: Log
) -> dict[str, str]:
    return proof_of(solved(problem, approximations, size, log), size, problem.k)
