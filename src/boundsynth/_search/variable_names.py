"""Names for a machine's states, from the values that the specification's variables have in them.

The values are sampled on concrete runs. A sample that misses a case makes a name misleading, and
no machine wrong.
"""

from __future__ import annotations

import contextlib
import copy
import random
from collections import Counter, deque
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from .._base.budget import Budget, OutOfBudget
from .._base.errors import InputError
from .._logic.formula import Leaf, Signal, evaluate
from .._model.simulation import Simulation
from .._model.specification import Specification
from .._model.transducer import Transducer
from .._model.variables import StateVariable, Valuation, read_by

_ROUNDS = 24
"""Tried from each state with each value of the variables, to meet most guards."""
_STEPS = 12_000
"""Rounds and transitions in all, which take about a tenth of a second."""


class _Moment(NamedTuple):
    simulation: Simulation
    valuation: Valuation
    runs: frozenset[tuple[str, tuple[Any, ...]]]
    """Those of the specification. They all end once an assumption is broken."""


def after_variables(spec: Specification, machine: Transducer) -> dict[str, str]:
    """`waiting_2` or `locked_waiting_0`, for each state that such values tell from the others."""
    # One that reads a `forall` name has no single value.
    variables = [
        variable
        for variable in spec.variables
        if variable.bits and read_by(spec.variables, variable.formulas).isdisjoint(spec.forall)
    ]
    labels: dict[str, list[set[str]]] = {}
    if variables and len(machine.states) > 1:
        with contextlib.suppress(OutOfBudget, InputError):  # A candidate may be ill formed.
            for state, values in _samples(spec, machine, variables):
                seen = labels.setdefault(state, [set() for _ in variables])
                for variable, own in zip(variables, seen, strict=True):
                    own.add(variable.label(values[variable.name]))
    names = {state: _telling(state, labels) for state in labels}
    shared = Counter(names.values())
    unique = {s: name for s, name in names.items() if name and shared[name] == 1}
    return {
        s: unique[s] if s in unique and unique[s] not in machine.states else s
        for s in machine.states
    }


def _telling(state: str, labels: Mapping[str, list[set[str]]]) -> str:
    """Few of the values that are fixed in a state, which no other state has together."""
    fixed = {place: min(own) for place, own in enumerate(labels[state]) if len(own) == 1}
    rivals, chosen = [seen for other, seen in labels.items() if other != state], []
    while rivals and (left := [place for place in fixed if place not in chosen]):
        chosen.append(place := min(left, key=lambda p: sum(fixed[p] in seen[p] for seen in rivals)))
        rivals = [seen for seen in rivals if fixed[place] in seen[place]]
    return "" if rivals else "_".join(fixed[place] for place in sorted(chosen))


def _samples(
    spec: Specification, machine: Transducer, variables: list[StateVariable]
) -> Iterator[tuple[str, dict[str, Any]]]:
    """States with values that are met in them, breadth first."""
    rng, budget, zeros = random.Random(0), Budget(_STEPS), spec.typing.zeros(spec.registers)
    valuation = Valuation(
        spec.variables, spec.written_typing, spec.written_typing.zeros(spec.forall)
    )
    runs = frozenset((state, tuple(zeros.values())) for state in spec.initial)
    pending, met = deque([_Moment(Simulation(machine), valuation, runs)]), dict[object, _Moment]()

    def go_on(moment: _Moment) -> None:
        after = (_after(spec, machine, moment, rng, budget) for _ in range(_ROUNDS))
        pending.extend(each for each in after if each.runs)

    unseen = set(machine.states)
    while pending or unseen:
        if not pending:  # A rare guard leads to the other states.
            go_on(rng.choice([*met.values()]))
            continue
        moment = pending.popleft()
        state, values = moment.simulation.state, moment.valuation.values
        if met.setdefault((state, *(values[v.name] for v in variables)), moment) is moment:
            unseen.discard(state)
            yield state, values
            go_on(moment)


def _after(
    spec: Specification, machine: Transducer, moment: _Moment, rng: random.Random, budget: Budget
) -> _Moment:
    """One round, in which each data input is as likely a held value as a random one."""
    simulation, valuation, typing = (
        copy.copy(moment.simulation),
        moment.valuation.copy(),
        spec.typing,
    )
    ports, true = {}, {bit for bit in spec.input_bits if rng.random() < 0.5}
    for port in spec.input_ports:
        own = machine.typing.of(port).members
        held = [value for name, value in simulation.registers.items() if name in own]
        ports[port] = (
            rng.choice(held) if held and rng.random() < 0.5 else typing.domain_of(port).sample(rng)
        )
    shown, bits = simulation._play(ports, true)
    ports, true = ports | shown, true | bits
    valuation.step(ports, true)
    budget.spend()
    runs = set()
    for state, registers in moment.runs:
        values = ports | dict(zip(spec.registers, registers, strict=True))

        def truth(leaf: Leaf, values: Mapping[str, Any] = values) -> bool:
            return leaf.name in true if isinstance(leaf, Signal) else typing.holds(leaf, values)

        budget.spend(1 + len(spec.leaving[state]) / 4)
        for t in (t for t in spec.leaving[state] if evaluate(t.guard, truth)):
            gets = dict(t.assignments)
            runs.add(
                (t.target, tuple(typing.fetch(r, gets.get(r, r), values) for r in spec.registers))
            )
    return _Moment(simulation, valuation, frozenset(runs))
