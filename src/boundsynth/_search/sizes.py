"""Bounded synthesis: try sizes 1, 2, … until one has a transducer."""

from __future__ import annotations

import itertools
from dataclasses import replace

import numpy as np

from .._automaton.finite import FAIL, Automaton, Machine, rename_states
from .._automaton.reduce import merge_doomed, reduce, shrink
from .._decode.polish import polish
from .._decode.table import table_of
from .._errors import InternalError
from .._runtime.log import Log
from .._spec.model import Specification
from .._transducer.model import Transducer
from ..encodings._protocol import Encoding, Settings
from ..encodings._registry import encoding_named
from ..encodings._sat import SatBinary
from .ladder import Built, Ladder, Rung
from .options import Options

_GUESS_CONFLICTS = 10_000
_POLISHED_EDGES = 200_000
"""The most edges times pairs of states for which a nicer machine is worth a second search."""


def _with_all_moves(automaton: Automaton) -> Automaton:
    return shrink(merge_doomed(automaton))


def shuffled(automaton: Automaton, seed: int) -> Automaton:
    """The automaton with its states in another order, which varies every solver's search."""
    if not seed:
        return automaton
    order = np.random.default_rng(seed).permutation(automaton.states - 1)
    return rename_states(automaton, np.concatenate([[FAIL], order + 1]))


class SizeSearch:
    def __init__(self, ladder: Ladder) -> None:
        self.ladder, self.options, self.log = ladder, ladder.options, ladder.log
        self._encoding = encoding_named(self.options.encoding)
        self._settings = Settings(self.options.solver, self.options.uses("symmetry"))
        self._encodings: dict[Built, Encoding] = {}
        self._outgrown: set[Built] = set()
        """Rungs that have a machine but prove nothing, so that they can refute no larger size."""
        self._guesser: SatBinary | None = None

    def attempt(self, size: int) -> Transducer | Built:
        """A checked transducer with at most `size` states, or the rung that has none."""
        ladder = self.ladder
        if self.options.uses("restrictions") and (found := self._restricted(size)):
            return found
        tried = set()
        for rung in ladder.rungs(ladder.k, ladder.size_view(ladder.k)):
            built = ladder.build(rung, reduce)
            if built in tried or built in self._outgrown:
                continue
            tried.add(built)
            machine = self._solve(built, size)
            if machine is None and built.refutes:
                return built
            if machine is not None and built.proves:
                return self._proved(built, machine)
            if machine is not None:
                self._outgrown.add(built)
                self._encodings.pop(built, None)
        raise AssertionError("the exact automaton always decides")

    def _restricted(self, size: int) -> Transducer | None:
        """Simple machines are cheap to look for, and the easiest to read."""
        ladder = self.ladder
        if self.options.encoding == "auto" and ladder.k and (found := self.guess(size)):
            return found
        # Larger sizes come after a refutation with all registers, whose automaton is then built.
        for k in range(int(ladder.spec.output_reader is not None), ladder.k if size == 1 else 0):
            for rung in ladder.rungs(k, ladder.size_view(k)):
                if rung.plays == "tame":
                    continue
                built = ladder.build(rung, reduce)
                machine = self._solve(built, size)
                self._encodings.pop(built, None)
                if machine is not None and built.proves:
                    return self._proved(built, machine)
                if machine is None and ladder.is_real(rung) and built.rung.plays == "exact":
                    break
        return None

    def guess(self, size: int) -> Transducer | None:
        """A transducer that ignores data, if one turns up soon. None proves nothing."""
        built = self.ladder.build(self.ladder.blind_rung(), reduce)
        if FAIL in built.automaton.initial:
            return None
        with self.log.stage("solve"):
            if self._guesser is None or not self.options.uses("incremental"):
                settings = replace(self._settings, solver=Options.solver)
                self._guesser = SatBinary(built.automaton, settings)
            if self._guesser.attempt(size, _GUESS_CONFLICTS) is None:
                return None
        found = self._finish(built, self._guesser.runs.machine(size))
        if found:
            self._measure(built, self._guesser)
        return found

    def _solve(self, built: Built, size: int) -> Machine | None:
        with self.log.stage("solve"):
            if built not in self._encodings or not self.options.uses("incremental"):
                automaton = shuffled(built.automaton, self.options.seed)
                self._encodings[built] = self._encoding(automaton, self._settings)
            machine = self._encodings[built].solve(size)
            self._measure(built, self._encodings[built])
        return None if machine is None else well_formed(built.automaton, machine, size)

    def _measure(self, built: Built, encoding: Encoding) -> None:
        a = built.automaton
        self.log.figures.update(
            automaton_states=a.states, letters=a.letters, moves=a.moves, edges=len(a.source),
            variables=encoding.variables, clauses=encoding.clauses,
        )  # fmt: skip

    def _proved(self, built: Built, machine: Machine) -> Transducer:
        transducer = self._finish(built, machine)
        assert transducer is not None
        return transducer

    def _finish(self, built: Built, machine: Machine) -> Transducer | None:
        with self.log.stage("simplify"):
            table = table_of(built.alphabet, built.automaton, machine)
            raw = self.ladder.product(built.rung).product.automaton
            edges = max(len(raw.source), len(built.automaton.source))
            if edges * machine.size**2 <= _POLISHED_EDGES:
                free = self.ladder.build(_with_every_action(built.rung), _with_all_moves)
                if nicer := polish(free.alphabet, free.automaton, machine.size):
                    built, table = free, table_of(free.alphabet, free.automaton, nicer)
        return self.ladder.checked(built, table)


def _with_every_action(rung: Rung) -> Rung:
    different = rung.view.actions == "different"
    return replace(rung, view=replace(rung.view, actions="all")) if different else rung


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


def search_sizes(
    log: Log, spec: Specification, k: int, max_states: int | None, options: Options
) -> None:
    """Report each size that is "refuted", then a "minimal" transducer if there is one in range."""
    search = SizeSearch(Ladder(spec, k, options, log))
    for size in itertools.count(1) if max_states is None else range(1, max_states + 1):
        log.size = size
        found = search.attempt(size)
        if isinstance(found, Transducer):
            if len(found.states) != size:
                raise InternalError(f"size {len(found.states)} was refuted, yet has a transducer")
            log.report("minimal", found)
            return
        if FAIL in found.automaton.initial and max_states is not None:
            log.report("refuted", (max_states, found.rung))
            return
        log.report("refuted", (size, found.rung))
        if FAIL in found.automaton.initial and options.uses("game"):
            return  # Every size fails the same way, and the game will say so.
