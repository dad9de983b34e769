"""One automaton in the hands of an encoding."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from ..._automaton.choice import any_of
from ..._automaton.finite import FAIL, Automaton, Machine, rename_states
from ..._automaton.reduce import lift, reduce_moves
from ..._automaton.symmetry import with_ordered_registers
from ..._base.errors import InternalError
from ..._runtime.log import Log
from ..._search.problem import Options
from ...encodings._auto import Auto
from ...encodings._protocol import Encoding
from ...encodings._registry import encoding_named
from ...encodings._sat import OnRuns, check_clauses
from ...encodings._tuning import MANY_EDGES
from . import tuning
from .built import Built


class Solving:
    """Narrows the automaton to fewer machines, none of them larger, and encodes that."""

    def __init__(self, built: Built, options: Options, log: Log) -> None:
        self._built, self._options, self._log = built, options, log
        with log.stage("automaton"):
            a = built.automaton
            if options.switches.symmetry and built.approximation.k > tuning.FEW_REGISTERS:
                a = with_ordered_registers(a, built.alphabet)
            postponed = options.encoding == "auto" and len(a.source) > MANY_EDGES
            if options.switches.reductions and not postponed:
                a = reduce_moves(a)
            self.automaton = _shuffled(a, options.seed)
        self._type = encoding_named(options.encoding)
        self._encoding: Encoding | None = None

    def encoding(self) -> Encoding:
        if self._encoding is None or not self._options.switches.incremental:
            self._encoding = self._type(self.automaton, self._options.settings)
        return self._encoding

    def solve(
        self, size: int, conflicts: int | None = None, clauses: float = math.inf
    ) -> Machine | None:
        """A machine for the automaton as it was built. Only `auto` heeds a budget of conflicts.

        It raises OutOfBudget before it writes far more clauses than allowed.
        """
        a = self.automaton
        with self._log.stage("solve"):
            encoding = self.encoding()
            if isinstance(encoding, OnRuns):
                check_clauses(encoding, size, clauses)
            budgets = [conflicts, clauses] if isinstance(encoding, Auto) else []
            machine = encoding.solve(size, *budgets)
        self._log.figures.update(
            automaton_states=a.states, letters=a.letters, moves=a.moves, edges=len(a.source),
            variables=encoding.variables, clauses=encoding.clauses,
        )  # fmt: skip
        if machine is None:
            return None
        return lift(well_formed(a, machine, size), a, self._built.automaton)


def encoding_for_any(automata: Iterable[Built], options: Options, log: Log) -> Encoding:
    """One encoding that has a machine of a size exactly if one of the automata has."""
    narrowed = [Solving(built, options, log).automaton for built in automata]
    return encoding_named(options.encoding)(any_of(narrowed), options.settings)


def _shuffled(automaton: Automaton, seed: int) -> Automaton:
    """The automaton with its states in another order, which varies every solver's search."""
    if not seed:
        return automaton
    order = np.random.default_rng(seed).permutation(automaton.states - 1)
    return rename_states(automaton, np.concatenate([[FAIL], order + 1]))


def well_formed(automaton: Automaton, machine: Machine, size: int) -> Machine:
    """What an encoding returned, as arrays. Raises InternalError if it is no machine."""
    move, successor = np.asarray(machine.move), np.asarray(machine.successor)
    a, states = automaton, len(move)
    if not (1 <= states <= size and move.shape == successor.shape == (states, a.letters)):
        problem = f"is not a table of at most {size} states by {a.letters} letters"
    elif ((move < a.first_move[:-1]) | (move >= a.first_move[1:])).any():
        problem = "answers a letter with another letter's move"
    elif ((successor < 0) | (successor >= states)).any():
        problem = "goes to a state that it does not have"
    elif a.commitment is not None and np.ptp(a.commitment[move], axis=1).any():
        problem = "has a state whose moves differ in their commitment"
    else:
        return Machine(move, successor)
    raise InternalError(f"the encoding returned a machine that {problem}")
