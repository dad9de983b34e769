"""The type of each register of a transducer, and whether it keeps to a specification's types."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from .._base.errors import InputError
from .._logic.formula import Atom
from .._logic.text.printing import format_guard, format_name, format_term
from .datatypes import DataType, Typing, check_agreement, joint_domain
from .inference import COPY, constants_of, copy, linked, makes_sense, variables_of, with_vocabulary
from .sharing import atoms_in
from .specification import Specification
from .transducer import Transducer


def uses_of(machine: Transducer) -> list[Atom]:
    copies = (pair for rule in machine.transitions for pair in rule.copies)
    atoms = atoms_in(machine._conditions)
    return [*atoms, *(copy(name, term) for name, term in dict.fromkeys(copies))]


def with_own_vocabulary(machine: Transducer) -> Transducer:
    """With the constants and predicates of its rules in its domain and types, as a file lists none.

    Raises InputError if those cannot have them.
    """
    if not machine.types:
        return replace(machine, domain=machine.domain.with_constants(machine._constants))
    types = with_vocabulary(machine.types, uses_of(machine))
    check_agreement(types)
    return replace(machine, domain=joint_domain(types), types=types)


def typed_for(spec: Specification, machine: Transducer) -> Transducer:
    """The machine with the specification's types, and one of them for each register.

    Raises InputError if the machine says anything that the specification's model does not allow.
    """
    if not spec.is_sorted:
        return replace(machine, types=()) if machine.types else machine
    uses = uses_of(machine)
    types = sorted_types(spec.typing, machine, uses)
    typing = Typing(machine.domain, types)
    for use in uses:
        if variables_of(use) and (word := _foreign_word(typing.of_atom(use), use)):
            raise InputError(
                f"the transducer has '{use_text(machine, use)}', but the specification never "
                f"{word} at the type {format_name(typing.of_atom(use).name)}",
                "in the model typed, a machine uses only the specification's vocabulary",
            )
    return replace(machine, types=types)


def sorted_types(typing: Typing, machine: Transducer, uses: Sequence[Atom]) -> tuple[DataType, ...]:
    """The types with the machine's ports and registers as their members.

    Raises InputError if the machine lets values of two types meet.
    """
    ports = (*machine.input_ports, *machine.output_ports)
    known = {name: n for n, each in enumerate(typing.types) for name in each.members}
    index = {port: known.get(port, 0) for port in ports}
    for group in linked((*ports, *machine.registers), uses):
        anchors = {index[name]: name for name in reversed(group) if name in ports}
        if len(anchors) > 1:
            (a, first), (b, second), *_ = sorted(anchors.items())
            raise InputError(
                f"the transducer lets {format_term(first)}, of the type "
                f"{format_name(typing.types[a].name)}, meet {format_term(second)}, of the type "
                f"{format_name(typing.types[b].name)}",
                "give each register one type, and compare or assign only values of one type",
            )
        own = [use for use in uses if not anchors and not set(group).isdisjoint(use.terms)]
        index |= dict.fromkeys(group, next(iter(anchors)) if anchors else _fitting(typing, own))
    return tuple(
        replace(each, members=tuple(n for n in (*ports, *machine.registers) if index[n] == place))
        for place, each in enumerate(typing.types)
    )


def _fitting(typing: Typing, uses: Sequence[Atom]) -> int:
    """A type for registers that hold only constants."""

    def faults(index: int) -> tuple[bool, bool]:
        each = typing.types[index]
        senseless = not all(makes_sense(each.domain, use) for use in uses)
        return senseless, any(_foreign_word(each, use) for use in uses)

    return min(range(len(typing.types)), key=faults)


def _foreign_word(datatype: DataType, use: Atom) -> str | None:
    """What the specification would have to do for a machine to be allowed this use."""
    if use.predicate != COPY and use.predicate not in datatype.predicates:
        return f"uses {use.predicate}"
    allowed = datatype.sources if use.predicate == COPY else datatype.constants
    return next((f"writes {name}" for name in constants_of([use]) if name not in allowed), None)


def use_text(machine: Transducer, use: Atom) -> str:
    if use.predicate == COPY:
        return " := ".join(map(format_term, use.terms))
    return format_guard(use, machine.domain, ports=machine.input_ports)
