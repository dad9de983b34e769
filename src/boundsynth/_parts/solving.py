"""Machines for the parts of a wide contract, and the one machine that they make."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache

from .._base.budget import Budget, OutOfBudget
from .._base.errors import InputError, InternalError
from .._base.switches import Switches
from .._engines import predicates
from .._engines.knowledge import find_briefly
from .._logic.formula import ZERO, Among, Constant, Formula
from .._machines.choosing import factored, with_cases
from .._machines.product import product, with_defined, with_state_in_registers, without_twins
from .._machines.slicing import sliced
from .._model.rewriting import with_leaves
from .._model.specification import Specification
from .._model.spelling import without_bits
from .._model.transducer import Given, Rule, Transducer
from .._model.well_typed import typed_for
from .._model.wellformed import find_fault
from .._read.parts.contract import Contract
from .._read.parts.narrowing import translated
from .._read.parts.ranges import Range, with_ranges
from .._read.parts.size import past_operators
from .._runtime.log import Reporter
from .._search.problem import Options, Problem
from .._search.referee import Referee
from ..domains._builtin.order import Order
from .checking import violation

_FINDING_STEPS, _IMPROVING_STEPS = 2_000_000, 200_000
"""Of the knowledge game, for a part without a machine and for one with. Each is about a
microsecond, and a part that needs more gets workers of its own."""
_FEW_PAST_OPERATORS = 8
"""Of a part whose automaton is built for that game. Each may double it."""
_FEW_RULES = 300
"""Transitions up to which a machine is better than one with more registers."""
_MOST_RULES = 5000
"""Transitions of a product. Each takes about a millisecond for every part that is checked."""


def quick_machine(
    bare: Specification, flag: Constant | None, switches: Switches, alone: bool = False
) -> Transducer | None:
    """For an untranslated part, within a fixed number of steps. It is checked with the product.

    The knowledge game needs less memory, and can wait for an `F`, but it lists valuations. A part
    that is `alone` gets that game later in any case, if it has no machine by then.
    """
    best = by_predicates(bare, flag)
    settled = (best.k, len(best.states)) == (0, 1) if best else alone
    if settled or not switches.knowledge or past_operators(bare.clauses) > _FEW_PAST_OPERATORS:
        return best
    simpler, ranges = with_ranges(bare)
    with suppress(InputError):
        spec = translated(simpler, listed=True)
        most = best.k if best else len(spec.registers) + 2
        problem = Problem(spec, most if spec.reads_data else 0, options=Options(switches=switches))
        referee = Referee(problem, Reporter(lambda _: None))
        find_briefly(referee, _IMPROVING_STEPS if best else _FINDING_STEPS)
        if found := referee.standing.best:
            found = with_ports(bare, found, ranges)
            return min(best or found, found, key=lambda machine: (machine.k, len(machine.states)))
    return best


def by_predicates(bare: Specification, flag: Constant | None) -> Transducer | None:
    """States come before registers, until they are too many to read. Then the past of data is
    kept in registers, and after that truths are too, if there is a `flag` to stand for true.
    """
    simpler, ranges = with_ranges(bare)
    winning = cache(lambda plain: predicates.winning(bare if plain else simpler))
    ways = [
        (False, _FEW_RULES),
        (True, _FEW_RULES),
        (True, flag),
        (False, flag),
        (False, _MOST_RULES),
    ]
    for plain, memory in dict.fromkeys((plain and bool(ranges), how) for plain, how in ways):
        strategy = winning(plain) if memory else None
        if strategy and memory and (machine := predicates.machine_for(strategy, memory)):
            return with_ports(bare, machine, {} if plain else ranges)
    return None


def with_neighbours(spec: Specification, bare: Specification) -> Transducer | None:
    """A machine that also shows the contract's nearest constants, as `0 < x < 9` may need."""
    if spec.is_sorted or not isinstance(spec.domain, Order) or not bare.interface.declares_ports:
        return None
    rising, own = sorted(spec.domain.constants, key=Fraction), bare.domain.constants
    near = [c for pair in itertools.pairwise(rising) if not set(own).isdisjoint(pair) for c in pair]
    wider = replace(bare, domain=bare.domain.with_constants(near))
    strategy = predicates.winning(wider) if wider.domain.constants != own else None
    return predicates.machine_for(strategy, _FEW_RULES) if strategy else None


def flag_of(spec: Specification) -> Constant | None:
    """A constant beside 0 that a register can hold and a guard can test, if there is one."""
    types = spec.typing.types if spec.model != "store" else ()
    tested = (name for each in types if "=" in each.predicates for name in each.constants)
    return next((Constant(name) for name in tested if name != ZERO.name), None)


def with_ports(bare: Specification, machine: Transducer, ranges: Mapping[str, Range]) -> Transducer:
    """A machine for the part with ranges, as one for the part itself."""
    shell = replace(
        machine, domain=bare.domain, interface=bare.interface, model=bare.model, types=()
    )

    def comparing(leaf: Formula) -> Formula:
        if isinstance(leaf, Among) and leaf.variable.name in ranges:
            return ranges[leaf.variable.name].condition(leaf)
        return leaf

    def converted(old: Rule) -> Rule:
        conditions = without_bits(old.conditions, machine.interface.finite)
        old = old.with_conditions(iter(with_leaves(conditions, comparing)))
        rule = replace(
            old,
            signals=tuple(bit for bit in old.signals if bit.partition("\0")[0] not in ranges),
            choices=tuple(choice for choice in old.choices if choice.name not in ranges),
        )
        for port in (port for port in ranges if port in bare.outputs):
            constants = ranges[port].constants
            options = machine.options(old, port)
            cases: list[tuple[Formula, Given]] = [
                (when, constants[index] or ZERO)
                for when, index in options
                if isinstance(index, int)
            ]
            rule = with_cases(shell, rule, port, cases)
        return rule

    return replace(shell, transitions=tuple(map(converted, machine.transitions)))


def composed(
    spec: Specification, parts: Sequence[tuple[Transducer, Mapping[str, str]]], switches: Switches
) -> Transducer | None:
    """The checked product, or None if it is too large or outside the specification's model."""
    distinct = {id(machine): machine for machine, _ in parts}
    made = {key: sliced(machine, machine.outputs) for key, machine in distinct.items()}
    if len(parts) > 1:
        made = {key: factored(machine) for key, machine in made.items()}
    parts = [(made[id(machine)], names) for machine, names in parts]
    try:
        whole = with_defined(without_twins(_product(spec, parts)), Contract(spec).defined)
        whole = typed_for(spec, whole)  # A defined signal may compare an output that shows 0.
    except (OutOfBudget, InputError):
        return None
    if find_fault(whole) or violation(spec, whole, switches):
        raise InternalError("the model checker rejects the product of the parts' transducers")
    return whole


def _product(
    spec: Specification, parts: Sequence[tuple[Transducer, Mapping[str, str]]]
) -> Transducer:
    """Where the tuples of states are too many, each part keeps its state in registers."""
    flag = flag_of(spec) if sum(len(machine.states) > 1 for machine, _ in parts) > 1 else None
    with suppress(OutOfBudget):
        return product(spec, parts, Budget(_FEW_RULES if flag else _MOST_RULES))
    if flag is None:
        raise OutOfBudget
    widened = ((replace(m, domain=spec.domain, model=spec.model), n) for m, n in parts)
    flat = [(with_state_in_registers(m, [ZERO, flag]), names) for m, names in widened]
    return product(spec, flat, Budget())
