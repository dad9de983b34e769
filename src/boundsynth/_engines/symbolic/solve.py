"""Settle a specification without data, and give the winner's machine."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from ..._base.budget import Budget, OutOfBudget
from ..._base.errors import InternalError
from ..._check.boolean.circuits import CircuitCheck, is_checkable
from ..._check.boolean.environment import defeats
from ..._machines.registers import register_names
from ..._model.specification import Specification
from ..._model.transducer import Transducer
from ..._runtime.log import Log
from ..._search.findings import Realizable, Unrealizable
from ..._search.referee import Referee
from . import tuning
from .arena import Arena, Player, arena_of
from .assemble import transducer_of
from .circuit import circuit_of
from .explain import explained
from .machine import Machine, reduced
from .unfolding import Unfolding
from .zielonka import Strategy
from .zielonka import solve as solve_game


@dataclass(frozen=True)
class Solved:
    spec: Specification
    arena: Arena
    winner: Player
    strategy: Strategy

    def transducer(self, log: Log, most_edges: int | None = None) -> Transducer:
        """The winner's machine, not yet checked. Raises OutOfBudget past `most_edges`.

        The environment's reads the outputs and writes the inputs. Unless the specification asks
        for a Moore machine it is one itself, since it moves first.
        """
        with log.stage("unfold"):
            machines = list(self._machines(most_edges))
        with log.stage("simplify"):
            space = self.arena.space
            best = min((reduced(machine, space, self.winner) for machine in machines), key=len)
            return transducer_of(self.spec, space, self.winner, best)

    @cached_property
    def _unfoldings(self) -> list[Unfolding]:
        """They are kept, so that a call with more edges goes on where the last one stopped."""
        ways = (True, False) if any(bit.burden for bit in self.arena.bits) else (False,)
        return [Unfolding(self.arena, self.winner, self.strategy, way) for way in ways]

    def _machines(self, most_edges: int | None) -> Iterator[Machine]:
        """Taking on burdens mostly saves states, but not always. So both ways take turns."""
        unfoldings = self._unfoldings
        for turn in itertools.count():
            edges = tuning.FIRST_EDGES * 2**turn
            for place, unfolding in enumerate(unfoldings):
                with contextlib.suppress(OutOfBudget):
                    yield unfolding.machine(edges)
                    if len(unfolding.machine(0)) > 1 and len(unfoldings) > 1:
                        with contextlib.suppress(OutOfBudget):
                            yield unfoldings[1 - place].machine(tuning.FIRST_EDGES)
                    return
            self.arena.space.tidy()
            if most_edges is not None and edges > most_edges:
                raise OutOfBudget


def solved(spec: Specification, log: Log, budget: int | None = None) -> Solved:
    """Raises OutOfBudget if this engine cannot tell, or not with `budget` nodes of diagrams."""
    for bound in tuning.CO_BUCHI_BOUNDS:
        with log.stage("monitors"):
            arena = arena_of(spec, bound, budget)
            log.figures.update(bits=len(arena.bits))
        with log.stage("game"):
            winner, strategy = solve_game(arena)
        if winner.is_system or arena.exact:
            return Solved(spec, arena, winner, strategy)
    raise OutOfBudget


def settle(
    referee: Referee, explain: bool, budget: int | None = None, machine: bool = True
) -> None:
    """Report a machine, or that there is none and if asked why. Without `machine`, it may report
    only that there is one.

    It stops without a word where it cannot tell, or when the budget is spent.
    """
    problem, log = referee.problem, referee.log
    with contextlib.suppress(OutOfBudget):
        found = solved(problem.spec, log, budget)
        most_edges = budget and tuning.FIRST_EDGES
        if found.winner.is_system and not machine and is_checkable(problem.spec):
            _confirm(found, referee)
            return
        if found.winner.is_system:
            referee.vouch(_with_registers(found.transducer(log, most_edges), problem.k))
            return
        strategy = found.transducer(log, most_edges)
        with log.stage("check"):
            if not defeats(problem.spec, strategy):
                raise InternalError("the model checker rejects the environment's strategy")
        referee.proved(Unrealizable())
        if explain:
            with log.stage("explain"):
                referee.proved(explained(problem.spec, strategy))


def _confirm(found: Solved, referee: Referee) -> None:
    """Unfolding the strategy takes turns with checking it as a circuit. The first suffers from many
    states, and the second from many assumptions and from positions that no play reaches.
    """
    spec, log, check = found.spec, referee.log, None
    for turn in itertools.count():
        with contextlib.suppress(OutOfBudget):
            transducer = found.transducer(log, tuning.FIRST_EDGES * 2**turn - 1)
            referee.vouch(_with_registers(transducer, referee.problem.k))
            return
        with contextlib.suppress(OutOfBudget), log.stage("check"):
            layers = Budget(tuning.FIRST_LAYERS * 2**turn)
            check = check or CircuitCheck(spec, circuit_of(found.arena, found.strategy, layers))
            if not check.passes(tuning.FIRST_CHECK_NODES * 2**turn):
                raise InternalError("the model checker rejects the system's strategy")
            referee.proved(Realizable())
            return


def _with_registers(machine: Transducer, k: int) -> Transducer:
    """Registers are no help here, but the machine has as many as were asked for."""
    if not k:
        return machine
    registers = register_names(k, machine)
    shows = tuple((port, registers[0]) for port in machine.output_ports)
    rules = tuple(replace(rule, shows=shows) for rule in machine.transitions)
    return replace(machine, registers=registers, transitions=rules)
