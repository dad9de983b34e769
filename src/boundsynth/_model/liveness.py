"""Which registers a transducer still needs."""

from __future__ import annotations

from .._logic.formula import terms_of
from .sharing import atoms_in
from .transducer import Given, Rule, Transducer


def live_registers(transducer: Transducer) -> dict[str, set[str]]:
    """For each state, the registers whose present value may yet be tested or output."""
    registers = set(transducer.registers)
    live: dict[str, set[str]] = {state: set() for state in transducer.states}
    if not registers:
        return live
    effects = [_sources(transducer, rule) for rule in transducer.transitions]
    for rule, effect in zip(transducer.transitions, effects, strict=True):
        shown = (term for port in transducer.output_ports for term in effect[port])
        live[rule.source] |= registers.intersection((*terms_of(atoms_in(rule.conditions)), *shown))
    changed = True
    while changed:
        changed = False
        for rule, effect in zip(transducer.transitions[::-1], effects[::-1], strict=True):
            needed = registers.intersection(term for r in live[rule.target] for term in effect[r])
            if not needed <= live[rule.source]:
                live[rule.source] |= needed
                changed = True
    return live


def _sources(transducer: Transducer, rule: Rule) -> dict[str, list[Given]]:
    """All that each register and output port may get."""
    effect = transducer.effect(rule)
    if not rule.choices:
        return {name: [term] for name, term in effect.items()}
    return {name: [given for _, given in transducer.options(rule, name)] for name in effect}
