"""Register transducers, in the paper's model and in the one that assigns."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from .._base.errors import InputError
from .._logic.formula import IN, OUT, ZERO, Constant, Finite, Formula, Term, terms_of
from .._logic.text.printing import format_guard
from ..domains import Domain
from .datatypes import DataType, Typing
from .interface import Connected, Interface, Model, Port, Variable
from .sharing import atoms_in


@dataclass(frozen=True, slots=True)
class Rule:
    """A transition. A register that it does not update keeps its value, and an output that it
    does not name is 0, false, the first word or the low end.
    """

    source: str
    guard: Formula
    updates: tuple[tuple[str, Term], ...]
    """Each register with what it takes, all at once. In `store` that is an input port."""
    shows: tuple[tuple[str, Term], ...]
    """Each output port with what it shows. In `store` that is a register after the updates."""
    signals: tuple[str, ...]
    """The output bits that are true."""
    target: str
    wires: tuple[tuple[str, Formula], ...] = ()
    """More Boolean output signals, each true if a condition on the input signals holds."""

    @classmethod
    def storing(
        cls,
        source: str,
        guard: Formula,
        store: Iterable[str],
        output: str | None,
        signals: Iterable[str],
        target: str,
    ) -> Rule:
        """The paper's transition: store `in` into some registers, then show one as `out`."""
        shows = () if output is None else ((OUT, output),)
        return cls(source, guard, tuple((r, IN) for r in store), shows, tuple(signals), target)

    @property
    def conditions(self) -> tuple[Formula, ...]:
        """The guard, then the condition of each wire."""
        return self.guard, *(condition for _, condition in self.wires)

    def bits(self, outputs: Iterable[Finite]) -> set[str]:
        """`signals`, with each of these words and ranges in the one code of its value."""
        true = set(self.signals)
        for output in outputs:
            true = true.difference(output.bits).union(output.encode(output.decode(true)))
        return true

    def value(self, output: Finite) -> str | int:
        """The word or number that it answers."""
        return output.values[output.decode(self.signals)]


@dataclass(frozen=True, repr=False)
class Transducer(Connected):
    """In a round it tests its inputs and registers, and takes the one rule whose guard holds."""

    domain: Domain
    interface: Interface
    registers: tuple[str, ...]
    states: tuple[str, ...]
    initial: str
    transitions: tuple[Rule, ...]
    model: Model = "store"
    types: tuple[DataType, ...] = ()
    """Without any, all ports and registers have the domain's values."""

    @cached_property
    def typing(self) -> Typing:
        if self.types:
            return Typing(self.domain, self.types)
        return Typing.single(self.domain, (*self.input_ports, *self.output_ports, *self.registers))

    def effect(self, rule: Rule) -> dict[str, Term]:
        """What every register and output port gets, in terms of the values before the round."""
        after: dict[str, Term] = {r: r for r in self.registers} | dict(rule.updates)
        shown = dict.fromkeys(self.output_ports, ZERO) | dict(rule.shows)
        if self.model == "store":
            shown |= {port: after[str(register)] for port, register in rule.shows}
        return after | shown

    def _text(self, guard: Formula, paper: bool = False) -> str:
        ranked = [name for each in self.types if each.domain.total for name in each.members]
        return format_guard(guard, self.domain, paper, self.input_ports, ranked)

    @property
    def k(self) -> int:
        """The number of registers."""
        return len(self.registers)

    @cached_property
    def _leaving(self) -> dict[str, list[Rule]]:
        leaving: dict[str, list[Rule]] = {state: [] for state in self.states}
        for rule in self.transitions:
            leaving[rule.source].append(rule)
        return leaving

    @cached_property
    def _has_data(self) -> bool:
        shows = any(rule.shows for rule in self.transitions)
        named = self.registers or self.interface.declares_ports
        return bool(named or shows or atoms_in(rule.guard for rule in self.transitions))

    @cached_property
    def _constants(self) -> tuple[str, ...]:
        """Those that its rules mention. A synthesised machine's domain may have more."""
        terms = terms_of(atoms_in(rule.guard for rule in self.transitions))
        terms += [term for rule in self.transitions for _, term in (*rule.updates, *rule.shows)]
        return tuple(dict.fromkeys(term.name for term in terms if isinstance(term, Constant)))

    @cached_property
    def _read(self) -> tuple[Variable, ...]:
        """All that a round gives it: `in`, if it has data and no ports, and the declared inputs."""
        implied = self._has_data and not self.interface.declares_ports
        return (Port(IN),) * implied + self.interface.inputs

    @cached_property
    def _written(self) -> tuple[Variable, ...]:
        """All that it answers. In `store`, there is no `out` without a register to show."""
        shows = self._has_data if self.model != "store" else bool(self.registers)
        implied = shows and not self.interface.declares_ports
        return (Port(OUT),) * implied + self.interface.outputs

    def _check_named(self) -> None:
        """Raise InputError unless a name tells each input, and each output, from the others."""
        for implied, declared in ((self._read[:1], self.inputs), (self._written[:1], self.outputs)):
            for port in implied if not self.interface.declares_ports else ():
                if isinstance(port, Port) and port.name in declared:
                    cause = f"'{port.name}' names both the data and another variable"
                    raise InputError(cause, "rename that variable")
