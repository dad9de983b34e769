"""A transducer from what each state may do, and where."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from .._base.graph import Numbering
from .._base.merging import bisimilar
from .._guards import guards_for
from .._logic.bdd import Bdd
from .._logic.formula import FALSE, OUT, ZERO, Finite, Formula, Term
from .._model.liveness import live_registers
from .._model.specification import Specification
from .._model.transducer import Rule, Transducer
from .registers import compacted


class Action(NamedTuple):
    """A rule without its guard. States are numbers."""

    updates: tuple[tuple[str, Term], ...]
    shows: tuple[tuple[str, Term], ...]
    signals: tuple[str, ...]
    target: int

    def rule(self, state: int, guard: Formula) -> Rule:
        return Rule(f"q{state}", guard, self.updates, self.shows, self.signals, f"q{self.target}")


def assembled(
    spec: Specification,
    registers: tuple[str, ...],
    bdd: Bdd,
    states: Sequence[Mapping[Action, int]],
) -> Transducer:
    """Each state has a diagram for each action, and they cover all real values.

    States that do the same are merged, and named in breadth-first order from the first. Updates
    that nothing reads are left out.
    """
    states = _merged(spec, bdd, states)
    names: Numbering[int] = Numbering()
    names(0)
    rules = []
    for name, state in enumerate(names.items):
        guards = guards_for(bdd, list(states[state].values()), spec.domain, spec)
        for action, guard in zip(states[state], guards, strict=True):
            if guard != FALSE:
                rules.append(action._replace(target=names(action.target)).rule(name, guard))
    listed = tuple(f"q{name}" for name in range(len(names)))
    machine = Transducer(
        spec.domain, spec.interface, registers, listed, "q0", tuple(rules), spec.model
    )
    machine = _without_idle_updates(machine)
    silent = spec.model != "store" and not compacted(machine)._has_data
    if silent and spec.output_reader:  # Or it would have no `out`.
        shown = (replace(rule, shows=((OUT, ZERO),)) for rule in machine.transitions)
        return replace(machine, transitions=tuple(shown))
    return machine


def _spelt_plainly(spec: Specification, true: Iterable[str]) -> tuple[str, ...]:
    """The same outputs, with no code past the last value of a word or range."""
    bits = set(true)
    for variable in spec.interface.outputs:
        if isinstance(variable, Finite):
            bits = bits.difference(variable.bits).union(variable.encode(variable.decode(bits)))
    return tuple(bit for bit in spec.output_bits if bit in bits)


def _merged(
    spec: Specification, bdd: Bdd, states: Sequence[Mapping[Action, int]]
) -> list[dict[Action, int]]:
    """The quotient by bisimilarity. The first state stays first."""

    def moved(state: int, names: Sequence[int]) -> dict[Action, int]:
        fits: dict[Action, int] = {}
        for action, fit in states[state].items():
            signals = _spelt_plainly(spec, action.signals)
            action = action._replace(signals=signals, target=names[action.target])
            fits[action] = bdd.either(fits.get(action, 0), fit)
        return fits

    leaders = bisimilar(len(states), lambda state, names: frozenset(moved(state, names).items()))
    kept: Numbering[int] = Numbering()
    names = list(map(kept, leaders))
    return [moved(state, names) for state in kept.items]


def _without_idle_updates(machine: Transducer) -> Transducer:
    live = live_registers(machine)

    def needed(rule: Rule) -> Rule:
        shown = {term for _, term in rule.shows if machine.model == "store"}
        kept = (
            (r, t) for r, t in rule.updates if r != t and (r in live[rule.target] or r in shown)
        )
        return replace(rule, updates=tuple(kept))

    return replace(machine, transitions=tuple(map(needed, machine.transitions)))
