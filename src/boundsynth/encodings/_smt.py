"""The textbook encoding: uninterpreted functions and integer counters, through pySMT.

As in Schewe and Finkbeiner, "Bounded Synthesis" (ATVA 2007), and Finkbeiner and Schewe, "SMT-Based
Synthesis of Distributed Systems" (AFM 2007). It is the baseline, so it is left untuned.
"""

from __future__ import annotations

import io
from collections.abc import Iterator
from typing import Any

from pysmt.exceptions import SolverReturnedUnknownResultError
from pysmt.logics import QF_UFLIA, QF_UFLIRA
from pysmt.shortcuts import GE, GT, LE, And, Equals, Implies, Int, Not, Solver, Symbol
from pysmt.smtlib.script import smtlibscript_from_formula
from pysmt.typing import BOOL, INT, FunctionType

from .._automaton.finite import FAIL, Machine
from .._base.arrays import ints
from .._base.errors import InternalError
from ._protocol import Encoding

# For the exact logic pySMT picks a special tactic of Z3's that is many times slower here than
# the default solver, which a wider logic gets.
_LOGICS = {"z3": QF_UFLIRA}


def _function(name: str, result: Any, arity: int) -> Any:
    return Symbol(name, FunctionType(result, [INT] * arity))


def _satisfiable(solver: Any) -> bool:
    """pySMT drops Z3's reason for having no answer, which tells a lack of memory from a defect."""
    try:
        return bool(solver.solve())
    except SolverReturnedUnknownResultError:
        reason = solver.z3.reason_unknown() if hasattr(solver, "z3") else "it gave no reason"
        raise InternalError(f"the SMT solver has no answer: {reason}") from None


class Smt(Encoding):
    kind = "smt"

    def solve(self, size: int) -> Machine | None:
        name = self.settings.solver
        with Solver(name=name, logic=_LOGICS.get(name, QF_UFLIA)) as solver:
            self.clauses = 0
            for formula in self._formulas(size):
                solver.add_assertion(formula)
                self.clauses += 1
            self.variables = 2 * size * (self.automaton.letters + self.automaton.states)
            if not _satisfiable(solver):
                return None
            # A model from pySMT leaves functions out, so ask for each point.
            model, letters = solver.get_model(), range(self.automaton.letters)
            move, successor = (
                ints([[model.get_py_value(f(t, i)) for i in letters] for t in range(size)])
                for f in (self._move, self._successor)
            )
            return Machine(move, successor)

    def constraints(self, size: int) -> str:
        text = io.StringIO()
        smtlibscript_from_formula(And(self._formulas(size)), QF_UFLIA).serialize(
            text, daggify=False
        )
        return text.getvalue()

    @staticmethod
    def _move(t: int, letter: int) -> Any:
        return _function("move", INT, 2)(Int(t), Int(letter))

    @staticmethod
    def _successor(t: int, letter: int) -> Any:
        return _function("successor", INT, 2)(Int(t), Int(letter))

    def _formulas(self, size: int) -> Iterator[Any]:
        for t in range(size):
            yield from self._in_range(t, size)
            yield from self._committed(t)
        yield from self._annotated(size)

    def _in_range(self, t: int, size: int) -> Iterator[Any]:
        for letter in range(self.automaton.letters):
            moves = self.automaton.moves_of(letter)
            move, successor = self._move(t, letter), self._successor(t, letter)
            yield And(LE(Int(moves[0]), move), LE(move, Int(moves[-1])))
            yield And(LE(Int(0), successor), LE(successor, Int(size - 1)))

    def _committed(self, t: int) -> Iterator[Any]:
        a = self.automaton
        if a.commitment is not None:
            chosen = _function("commitment", INT, 1)(Int(t))
            for move in range(a.moves):
                picked = Equals(self._move(t, int(a.letter[move])), Int(move))
                yield Implies(picked, Equals(chosen, Int(int(a.commitment[move]))))

    def _annotated(self, size: int) -> Iterator[Any]:
        a = self.automaton
        reach, counter = _function("reach", BOOL, 2), _function("counter", INT, 2)
        letters = a.letter.tolist()
        yield from (reach(Int(q), Int(0)) for q in a.initial)
        for t in range(size):
            yield Not(reach(Int(FAIL), Int(t)))
            for source, move, target, rejecting in a.edges():
                before = (Int(source), Int(t))
                after = (Int(target), self._successor(t, letters[move]))
                yield Implies(
                    And(reach(*before), Equals(self._move(t, letters[move]), Int(move))),
                    And(
                        reach(*after), (GT if rejecting else GE)(counter(*after), counter(*before))
                    ),
                )
