"""The sections of a TLSF file as assumptions and guarantees.

    standard:  INITIALLY -> PRESET & (G REQUIRE & ASSUME -> G ASSERT & GUARANTEE)
    strict:    INITIALLY -> PRESET & (ASSERT W !REQUIRE) & (G REQUIRE & ASSUME -> GUARANTEE)

So INITIALLY and what depends on it alone are of tier 0, and the rest is of tier 1.
"""

from __future__ import annotations

from collections.abc import Container, Sequence

from ..._model.clause import Clause
from ..plain.clauses import Lowering, conjuncts
from ..plain.trees import TRUE, Forest, Tree
from .sections import Statement


def clauses_of(
    forest: Forest, stated: Sequence[tuple[Statement, Tree]], strict: bool, delayed: Container[str]
) -> list[Clause]:
    """One clause for each conjunct. The `delayed` signals are read a round later."""
    lowering = Lowering(delayed)
    required = forest.join("&&", [tree for s, tree in stated if s.section == "REQUIRE"])
    clauses = []
    for statement, whole in stated:
        section, start = statement.section, statement.start
        weak = strict and section == "ASSERT"
        until = weak and required is not TRUE
        always = section in ("REQUIRE", "ASSERT") and not until
        # (a & b) W c is (a W c) & (b W c), and it is G a & G b if c is false.
        for part in dict.fromkeys(conjuncts(forest, whole, always)):
            tree = forest.make("W", part, forest.make("!", required)) if until else part
            assumed = section in ("INITIALLY", "REQUIRE", "ASSUME")
            tier = 0 if weak or section in ("INITIALLY", "PRESET") else 1
            if made := lowering.clause(tree, assumed, tier, start, statement.lines, statement.text):
                clauses.append(made)
    return clauses
