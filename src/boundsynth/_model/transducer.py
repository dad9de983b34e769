"""Register transducers, in the paper's model and in the one that assigns."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Literal, NamedTuple, Self, TypeAlias

from .._base.errors import InputError
from .._logic.formula import IN, OUT, TRUE, ZERO, Constant, Finite, Formula, Term, conjoin, terms_of
from .._logic.text.printing import format_guard
from ..domains import Domain
from .datatypes import DataType, Typing
from .interface import Connected, Interface, Model, Port, Variable
from .sharing import atoms_in

Keyword: TypeAlias = Literal["if", "else if", "else"]
Given: TypeAlias = Term | int
"""What a register or an output gets: a term, or for a word or range the index of a value."""


class Choice(NamedTuple):
    """The first case whose condition holds says what a register, or an output that is no signal,
    gets. If none holds, the rest of the rule says it. Conditions read what a guard does.
    """

    name: str
    cases: tuple[tuple[Formula, Given], ...]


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
    """More Boolean output signals, each true if its condition holds."""
    choices: tuple[Choice, ...] = ()
    """At most one for a name. They keep n independent decisions from needing 2ⁿ transitions."""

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
        """The guard, then the condition of each wire, then those of the choices."""
        chosen = (when for choice in self.choices for when, _ in choice.cases)
        return self.guard, *(condition for _, condition in self.wires), *chosen

    def with_conditions(self, new: Iterator[Formula]) -> Rule:
        """With as many formulas as it has `conditions` in their places."""
        return replace(
            self,
            guard=next(new),
            wires=tuple((name, next(new)) for name, _ in self.wires),
            choices=tuple(
                Choice(name, tuple((next(new), given) for _, given in cases))
                for name, cases in self.choices
            ),
        )

    @property
    def copies(self) -> tuple[tuple[str, Term], ...]:
        """Each register and output port with every term that it may get."""
        chosen = ((name, given) for name, cases in self.choices for _, given in cases)
        return *self.updates, *self.shows, *((n, t) for n, t in chosen if not isinstance(t, int))

    def bits(self, outputs: Iterable[Finite]) -> set[str]:
        """`signals`, with each of these words and ranges in the one code of its value."""
        true = set(self.signals)
        for output in outputs:
            true = true.difference(output.bits).union(output.encode(output.decode(true)))
        return true

    def value(self, output: Finite) -> str | int:
        """The word or number that it answers."""
        return output.values[output.decode(self.signals)]


def _restore(rule: Rule, state: list[object]) -> None:
    """Earlier releases pickled fewer fields."""
    for place, each in enumerate(fields(Rule)):
        object.__setattr__(rule, each.name, state[place] if place < len(state) else each.default)


Rule.__setstate__ = _restore  # type: ignore[attr-defined]


class Link(NamedTuple):
    """A rule as it is written in a state's chain of `if`, `else if` and `else`."""

    keyword: Keyword
    """After `if` the guard is complete. Otherwise it is for when the earlier ones have failed."""
    rule: Rule
    """With that guard, which for `else` is TRUE."""


class Listing(NamedTuple):
    """How the rules stood in the text that a transducer was read from."""

    transitions: tuple[Rule, ...]
    """It says nothing of a transducer that has any but this very tuple."""
    chains: dict[str, list[Link]]


@dataclass(frozen=True, repr=False)
class Transducer(Connected):
    """In a round it tests its inputs and registers, and takes the one rule whose guard holds."""

    domain: Domain
    """The data values that it reads and holds."""
    interface: Interface
    registers: tuple[str, ...]
    """The names of the registers, which all start at 0."""
    states: tuple[str, ...]
    """The names of the states."""
    initial: str
    """The state in which it starts."""
    transitions: tuple[Rule, ...]
    model: Model = "store"
    """What its rules may do with data: "store", "assign" or "typed"."""
    types: tuple[DataType, ...] = ()
    """Without any, all ports and registers have the domain's values."""
    _origin: str = field(default="", compare=False)
    """For exports to mention: the name of its specification, or of the file that it is from."""
    _listing: Listing | None = field(default=None, compare=False)

    @cached_property
    def typing(self) -> Typing:
        if self.types:
            return Typing(self.domain, self.types)
        return Typing.single(self.domain, (*self.input_ports, *self.output_ports, *self.registers))

    def effect(self, rule: Rule) -> dict[str, Term]:
        """What every register and output port gets, in terms of the values before the round.

        It leaves the rule's choices out: see `options` and `decided`.
        """
        after: dict[str, Term] = {r: r for r in self.registers} | dict(rule.updates)
        shown = dict.fromkeys(self.output_ports, ZERO) | dict(rule.shows)
        if self.model == "store":
            shown |= {port: after[str(register)] for port, register in rule.shows}
        return after | shown

    def written_options(self, rule: Rule, name: str) -> list[tuple[Formula, Given]]:
        """The cases for a register or an output that is no signal. The last condition is TRUE."""
        if name in self._finite_outputs:
            last: Given = self._finite_outputs[name].decode(rule.signals)
        else:
            last = dict(rule.updates + rule.shows).get(name, name if name in self._held else ZERO)
        return [*dict(rule.choices).get(name, ()), (TRUE, last)]

    def options(self, rule: Rule, name: str) -> list[tuple[Formula, Given]]:
        """As `written_options`, but in terms of the values before the round in `store` too."""
        own = self.written_options(rule, name)
        if self.model != "store" or name in self._held:
            return own
        return [
            (conjoin([when, also]), given)
            for when, shown in own
            for also, given in (
                self.written_options(rule, shown) if isinstance(shown, str) else [(TRUE, shown)]
            )
        ]

    def giving(self, rule: Rule, name: str, given: Given) -> Rule:
        """The rule with something else for a register or an output, where no case applies."""
        if isinstance(given, int):
            output = self._finite_outputs[name]
            others = (bit for bit in rule.signals if bit not in output.bits)
            return replace(rule, signals=(*output.encode(given), *others))
        if name in self._held:
            updates = dict(rule.updates) | {name: given}
            return replace(rule, updates=tuple((r, t) for r, t in updates.items() if r != t))
        return replace(rule, shows=tuple((dict(rule.shows) | {name: given}).items()))

    def decided(self, rule: Rule, holds: Callable[[Formula], bool]) -> Rule:
        """What a rule does in one round, as a rule without wires and choices."""
        if not rule.wires and not rule.choices:
            return rule
        signals = [*rule.signals, *(name for name, when in rule.wires if holds(when))]
        updates, shows = dict(rule.updates), dict(rule.shows)
        for name, cases in rule.choices:
            given = next((given for when, given in cases if holds(when)), None)
            if isinstance(given, int):
                output = self._finite_outputs[name]
                signals = [*output.encode(given), *(s for s in signals if s not in output.bits)]
            elif given is not None:
                (updates if name in self._held else shows)[name] = given
        copies = tuple(updates.items()), tuple(shows.items())
        return Rule(rule.source, rule.guard, *copies, tuple(signals), rule.target)

    @cached_property
    def _held(self) -> frozenset[str]:
        return frozenset(self.registers)

    @cached_property
    def _finite_outputs(self) -> dict[str, Finite]:
        return {v.name: v for v in self.interface.outputs if isinstance(v, Finite)}

    @cached_property
    def _conditions(self) -> list[Formula]:
        return [condition for rule in self.transitions for condition in rule.conditions]

    @cached_property
    def _chooses(self) -> bool:
        """Whether a rule has a choice, or a wire that compares data."""
        wires = (when for rule in self.transitions for _, when in rule.wires)
        return any(rule.choices for rule in self.transitions) or bool(atoms_in(wires))

    def _from(self, file: str) -> Self:
        """With a file's name as its origin. Text that was given directly has none."""
        name = os.path.basename(file).encode(errors="replace").decode()  # It may be any bytes.
        return replace(self, _origin="" if file.startswith("<") else name)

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
        shows = any(rule.copies for rule in self.transitions)
        named = self.registers or self.interface.declares_ports
        return bool(named or shows or atoms_in(self._conditions))

    @cached_property
    def _constants(self) -> tuple[str, ...]:
        """Those that its rules mention. A synthesised machine's domain may have more."""
        terms = terms_of(atoms_in(self._conditions))
        terms += [term for rule in self.transitions for _, term in rule.copies]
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
