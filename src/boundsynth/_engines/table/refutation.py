"""Where a size was refuted, so that a certificate can prove it again."""

from __future__ import annotations

from dataclasses import dataclass

from ..._model.splits import Split
from ..._runtime.log import Log
from ..._search.problem import Problem
from .approximation import Approximation


@dataclass(frozen=True)
class RefutedOn:
    approximations: dict[Split, Approximation]

    def files(self, problem: Problem, size: int, log: Log) -> dict[str, str]:
        from .certificate import proof_files  # Only a worker may load the solvers.

        return proof_files(problem, self.approximations, size, log)
