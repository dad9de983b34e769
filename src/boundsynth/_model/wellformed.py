"""Whether exactly one guard holds, in each state and for every register content and input."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .._base.errors import InputError
from .._logic.bdd import Bdd
from .._logic.formula import (
    TRUE,
    Atom,
    Constant,
    Finite,
    Formula,
    Signal,
    disjoin,
    negate,
    terms_of,
)
from .._logic.text.printing import format_name, format_term, format_value
from ..domains._facts import Comparisons, no_facts
from ..domains._satisfy import Query
from .sharing import atoms_in, diagrams_of, parts_of, room_for
from .spelling import spelled
from .transducer import Rule, Transducer

_MOST_CASES = 200_000
"""Paths through a diagram that are tried by transitivity before Z3 is asked."""

_MANY_RULES = 500
_MANY_BITS = 16


@dataclass(frozen=True)
class Fault:
    cause: str
    hint: str
    state: str
    transition: int | None
    """The position of the transition to point at, if the state has any."""


def check_wellformed(transducer: Transducer) -> None:
    """Raise InputError, with concrete values, if two guards overlap or a case is missing."""
    fault = find_fault(transducer)
    if fault:
        raise InputError(fault.cause, fault.hint)


def mealy_state(transducer: Transducer) -> str | None:
    """A state whose output signals, words or ranges depend on the input, if there is one."""
    signals = {v.name for v in transducer.interface.outputs if isinstance(v, Signal)}
    finite = [v for v in transducer.interface.outputs if isinstance(v, Finite)]

    def answer(rule: Rule) -> object:
        return frozenset(signals.intersection(rule.signals)), *map(rule.value, finite)

    for state, rules in transducer._leaving.items():
        chosen = (choice.name for rule in rules for choice in rule.choices)
        varies = any(name in transducer._finite_outputs for name in chosen)
        if varies or any(rule.wires for rule in rules) or len(set(map(answer, rules))) > 1:
            return state
    return None


def find_fault(transducer: Transducer, lines: Sequence[int] = ()) -> Fault | None:
    """`lines` has the line of each transition, if the machine was read from its printed form."""
    positions: dict[str, list[int]] = {state: [] for state in transducer.states}
    for position, rule in enumerate(transducer.transitions):
        positions[rule.source].append(position)
    with room_for(len(transducer.input_bits)):
        sound = set(_plainly_sound(transducer))
    for state, own in positions.items():
        if not own:
            cause = f"no transition leaves the state {format_name(state)}"
            return Fault(cause, "a transducer must answer every input in every state", state, None)
        with room_for(len(transducer.input_bits)):
            if state not in sound and (fault := _fault_in(transducer, state, own, lines)):
                return fault
    return None


def _plainly_sound(transducer: Transducer) -> Iterator[str]:
    """For a large machine without atoms, a quick way to the states that have no fault."""
    rules = transducer.transitions
    large = len(rules) >= _MANY_RULES or len(transducer.input_bits) > _MANY_BITS
    if not large or atoms_in(rule.guard for rule in rules):
        return
    from .._logic.affinity import signal_order
    from .._logic.diagrams import Space

    sample = [rule.guard for rule in rules[:_MANY_RULES]]
    space = Space(signal_order(sample, transducer.input_bits))
    for state, leaving in transducer._leaving.items():
        left, disjoint = space.true, True
        for rule in leaving:
            guard = space.of(rule.guard)
            disjoint &= guard.imp(left).valid()
            left ^= guard
        if disjoint and not left.satisfiable():
            yield state


def _fault_in(
    transducer: Transducer, state: str, positions: Sequence[int], lines: Sequence[int]
) -> Fault | None:
    guards = [transducer.transitions[position].guard for position in positions]
    if guards == [TRUE]:
        return None
    cases = _Cases(transducer, guards)
    bdd = cases.bdd
    diagrams = diagrams_of(bdd, guards)
    place = f"in state {format_name(state)}"
    covered = 0
    for later, diagram in enumerate(diagrams):
        for earlier in range(later if cases.conceivable(bdd.both(covered, diagram)) else 0):
            pair = guards[earlier], guards[later]
            when = cases.example(bdd.both(diagrams[earlier], diagram), pair)
            if when is not None:
                one, other = positions[earlier], positions[later]
                which = f"of transitions {one + 1} and {other + 1}"
                hint = "exactly one guard must hold, even in cases that cannot be reached"
                if lines:
                    which = f"on lines {lines[one]} and {lines[other]}"
                    hint = "write 'else if' here, so that the earlier rule comes first"
                both = _quoted(transducer, one, other)
                cause = f"{place}, the guards {which} overlap: {both}both hold{when}"
                return Fault(cause, hint, state, other)
        covered = bdd.either(covered, diagram)
    when = cases.example(bdd.negate(covered), [negate(disjoin(guards))])
    if when is None:
        return None
    missing = "a rule with 'else'" if lines else "a transition"
    hint = f"add {missing} for this case, even if it cannot be reached"
    return Fault(f"{place}, no guard holds{when}", hint, state, positions[-1])


def _quoted(transducer: Transducer, *positions: int) -> str:
    """The guards at some positions, unless they are too large to be written out."""
    machine, definitions = spelled(transducer)
    guards = (machine._text(machine.transitions[p].guard) for p in positions)
    return "" if definitions else " and ".join(f"'{guard}'" for guard in guards) + " "


class _Cases:
    """Looks for concrete cases: by cheap reasoning if that settles it, and otherwise with Z3."""

    def __init__(self, transducer: Transducer, guards: Sequence[Formula]) -> None:
        self._transducer = transducer
        self._query: Query | None = None
        self.bdd = Bdd()
        domain, atoms = transducer.domain, atoms_in(guards)
        variables = (*transducer.input_ports, *transducer.registers)
        terms = (*map(Constant, domain.constants), *variables)
        self._points = {term: point for point, term in enumerate(terms)}
        self._facts = no_facts(domain).grown(len(variables)) if atoms else None
        self._laws = [
            self._comparison_law(atom)
            for atom in ([] if isinstance(self._facts, Comparisons) else atoms)
            if atom.predicate == "=" or (atom.predicate == "<" and domain.total)
        ]

    def _comparison_law(self, atom: Atom) -> int:
        """Equality is symmetric, and in a linear order one of <, = and > holds."""
        bdd = self.bdd
        swapped = atom.terms[::-1]
        equal, mirrored = bdd.literal(Atom("=", atom.terms)), bdd.literal(Atom("=", swapped))
        law = bdd.ite(equal, mirrored, bdd.negate(mirrored))
        if self._transducer.domain.total:
            less, greater = bdd.literal(Atom("<", atom.terms)), bdd.literal(Atom("<", swapped))
            neither = bdd.negate(bdd.either(less, greater))
            one = bdd.ite(less, bdd.negate(greater), greater)
            law = bdd.both(law, bdd.ite(equal, neither, one))
        return law

    def conceivable(self, diagram: int) -> bool:
        """False only if no values satisfy it."""
        for law in self._laws:
            diagram = self.bdd.both(diagram, law)
        if diagram == 0 or self._facts is None:
            return diagram != 0
        pending = [(diagram, self._facts)]
        seen = set(pending)
        while pending:
            f, facts = pending.pop()
            if f == 1 or len(seen) > _MOST_CASES:
                return True
            level, *branches = self.bdd.nodes[f]
            leaf = self.bdd.leaves[level]
            for value, branch in enumerate(branches):
                more = facts if branch else None
                if more is not None and isinstance(leaf, Atom):
                    about = tuple(map(self._points.__getitem__, leaf.terms))
                    more = facts.assume(leaf.predicate, about, bool(value))
                if more is not None and (case := (branch, more)) not in seen:
                    seen.add(case)
                    pending.append(case)
        return False

    def example(self, diagram: int, formulas: Sequence[Formula]) -> str | None:
        """The words " when ..." for a case of the formulas, whose conjunction is `diagram`."""
        if not self.conceivable(diagram):
            return None
        machine = self._transducer
        variables = (*machine.input_ports, *machine.registers)
        parts = []
        if terms := terms_of(atoms_in(formulas)):
            self._query = self._query or Query(machine.domain, variables, machine.typing.domain_of)
            witness = self._query.witness(*formulas)
            if witness is None:
                return None
            true = witness.signals
            for name in filter(terms.__contains__, variables):
                shown = machine.typing.domain_of(name).show(witness.values[name])
                parts.append(f"{format_term(name)} = {shown}")
        else:
            chosen = self.bdd.example(diagram)
            true = frozenset(name for name in machine.input_bits if chosen.get(Signal(name)))
        read = {part.name for part in parts_of(formulas) if isinstance(part, Signal)}
        for v in machine.interface.inputs:
            if isinstance(v, Finite) and not read.isdisjoint(v.bits):
                parts.append(f"{format_name(v.name)} = {format_value(v.values[v.decode(true)])}")
            elif isinstance(v, Signal) and v.name in read:
                parts.append(f"{format_name(v.name)} is {'true' if v.name in true else 'false'}")
        return f" when {', '.join(parts)}" if parts else ""
