"""What pictures show, in the paper's notation: ⋆ is the input, ↓r stores it, ↑r outputs r."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable

from ..._logic.formula import IN, Formula, Leaf, Signal, Term, replace_leaves
from ..._logic.text.printing import format_guard, format_name, format_term
from ..._model.sharing import printed_length
from ..._model.specification import FAIL, Specification, Transition
from ..._model.spelling import bit_names, spelled, without_bits
from ..._model.transducer import Rule, Transducer
from ...domains._builtin.equality import Equality
from ..finite import LabelledAutomaton
from ..text import answers, assignments, true_outputs
from .graphviz import Arrow, Node, Picture

_SHORT = 2
"""Conditions in a guard that says more than `else` would, and takes little more room."""


def picture_of(thing: Transducer | Specification | LabelledAutomaton) -> Picture:
    if isinstance(thing, Transducer):
        return _transducer(thing)
    return _specification(thing) if isinstance(thing, Specification) else _automaton(thing)


def _transducer(given: Transducer) -> Picture:
    transducer, definitions = spelled(given)

    def test(formula: Formula) -> str:
        return transducer._text(formula, paper=True)

    def action(rule: Rule) -> str:
        signals = [*map(format_name, true_outputs(transducer, rule))]
        signals += [f"{format_name(name)} if {test(wire)}" for name, wire in rule.wires]
        shown, changes = answers(transducer, rule, True), assignments(transducer, rule, True)
        if transducer.model != "store":
            parts = [*shown, *signals, *changes]
        elif transducer.interface.declares_ports or rule.choices:
            parts = [*changes, *shown, *signals]
        else:
            parts = [f"↓{format_name(register)}" for register, _ in rule.updates]
            parts += [f"↑{format_term(register)}" for _, register in rule.shows]
            parts += [*shown[len(rule.shows) :], *signals]
        return ", ".join(parts) or "∅"

    number = {state: position for position, state in enumerate(transducer.states)}
    arrows = []
    for rules in transducer._leaving.values():
        # Arrows have no order, so only the `else` of the printed form can be used.
        *others, last = sorted(rules, key=lambda rule: printed_length(rule.guard))
        longest = max([_SHORT, *(printed_length(rule.guard) for rule in others)])
        shortened = bool(others) and printed_length(last.guard) > longest
        for rule in sorted(rules, key=lambda rule: shortened and rule is last):
            guard = "else" if shortened and rule is last else test(rule.guard)
            arrows.append(Arrow(number[rule.source], number[rule.target], guard, action(rule)))
    legend = [f"{name} = {test(formula)}" for name, formula in definitions.items()]
    if transducer.model != "store" and transducer.registers:
        legend.insert(0, f"model {transducer.model}: a register is read as the round found it")
    if given._origin:
        legend.insert(0, given._origin)
    nodes = [Node(state) for state in number]
    return Picture(nodes, [number[transducer.initial]], arrows, "\n".join(legend))


def _specification(spec: Specification) -> Picture:
    def assignment(register: str, term: Term) -> str:
        if term == IN:
            return f"↓{format_name(register)}"
        return f"{format_name(register)} := {format_term(term)}"

    guards = without_bits([t.guard for t in spec.transitions], spec.interface.finite)
    priority = _state_priorities(spec)
    parity = any(t.priority > 1 for t in spec.transitions if t.target != FAIL)
    number = {state: position for position, state in enumerate(spec.states)}
    nodes = [
        Node(state, state == FAIL or p % 2 == 1, f"priority {p}" if parity and p else "")
        for state, p in priority.items()
    ]
    arrows = [
        Arrow(
            number[t.source],
            number[t.target],
            format_guard(guard, spec.domain, paper=True, ports=spec.input_ports),
            ", ".join(assignment(*pair) for pair in t.assignments),
            "" if _shown(t, priority) else f"priority {t.priority}" if parity else "●",
        )
        for t, guard in zip(spec.transitions, guards, strict=True)
    ]
    legend = [] if spec.name.startswith("<") else [os.path.basename(spec.name)]
    legend += [f"for all {', '.join(spec.forall)}"] if spec.forall else []
    legend += (f"{clause.place} is followed for a few values only" for clause in spec.quantified)
    if parity:
        legend.append("a run rejects if its largest recurring priority is odd")
    elif any(arrow.mark for arrow in arrows):
        legend.append("● marks a rejecting transition")
    return Picture(nodes, [number[state] for state in spec.initial], arrows, "\n".join(legend))


def _shown(transition: Transition, priority: dict[str, int]) -> bool:
    """Whether the states at its ends already say all that its priority does."""
    ends = max(priority[transition.source], priority[transition.target])
    return transition.target == FAIL or transition.priority <= ends


def _state_priorities(spec: Specification) -> dict[str, int]:
    """Priorities to draw on states in place of transitions.

    A state may carry the least priority of the transitions that leave it, or of those that enter
    it: a cycle through it has one of each. Take the side that leaves fewer transitions to mark.
    """

    def least(end: Callable[[Transition], str]) -> dict[str, int]:
        found: dict[str, int] = {}
        for t in spec.transitions:
            if t.target != FAIL:
                found[end(t)] = min(t.priority, found.get(end(t), t.priority))
        return {state: found.get(state, 0) for state in spec.states}

    choices: Iterable[dict[str, int]] = (least(lambda t: t.source), least(lambda t: t.target))
    return min(choices, key=lambda choice: sum(not _shown(t, choice) for t in spec.transitions))


def _automaton(automaton: LabelledAutomaton) -> Picture:
    domain, names = Equality(), bit_names(automaton.inputs + automaton.outputs)

    def named(leaf: Leaf) -> Formula:
        return Signal(names[leaf.name]) if isinstance(leaf, Signal) else leaf

    plain = {source for source, _, _, rejecting, _ in automaton.edges if not rejecting}
    double = {source for source, *_ in automaton.edges} - plain
    arrows = []
    for source, guard, target, rejecting, caption in automaton.edges:
        written = caption or format_guard(replace_leaves(guard, named), domain, paper=True)
        test, _, action = written.partition(" | ")
        mark = "●" if rejecting and source not in double else ""
        arrows.append(Arrow(source, target, test, action, mark))
    nodes = [Node(name, state in double) for state, name in enumerate(automaton.state_names)]
    legend = "● marks a rejecting transition" if any(arrow.mark for arrow in arrows) else ""
    return Picture(nodes, automaton.initial, list(dict.fromkeys(arrows)), legend)
