"""The one internal form of a specification: a universal register automaton over rounds."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Protocol, Self

from .._base.errors import InputError
from .._logic.formula import ZERO, Atom, Formula, Term, atoms_of, terms_of
from .._logic.temporal import Ltl
from ..domains import Domain
from .clause import Clause
from .datatypes import DataType, Typing
from .interface import MODELS, Connected, Interface, Model
from .sharing import operands_of, pickling_order
from .variables import StateVariable

FAIL = "fail"
"""The built-in state in which a run rejects. No transition leaves it."""


@dataclass(frozen=True, slots=True)
class Transition:
    """One round. The guard and the assigned terms see the registers as they were before it."""

    source: str
    target: str
    guard: Formula
    assignments: tuple[tuple[str, Term], ...] = ()
    priority: int = 0
    lines: tuple[int, ...] = ()
    """The lines of the source text that it stands for, counted from 1."""
    halfway: int = field(default=0, compare=False)
    """If it joins an input step and an output step: how many of `lines` are the first one's."""
    clause: Clause | None = field(default=None, repr=False, compare=False)
    """The guarantee that it comes from, if any."""


class Runs(Protocol):
    """The automaton itself. It may be worked out only when it is first asked for."""

    @property
    def initial(self) -> tuple[str, ...]: ...

    @property
    def transitions(self) -> tuple[Transition, ...]: ...


@dataclass(frozen=True)
class Listed:
    initial: tuple[str, ...] = ()
    transitions: tuple[Transition, ...] = ()


class _Translated:
    """Runs that are worked out when they are first asked for."""

    translate: Callable[[], Runs]

    @cached_property
    def _all(self) -> Runs:
        return self.translate()

    @property
    def initial(self) -> tuple[str, ...]:
        return self._all.initial

    @property
    def transitions(self) -> tuple[Transition, ...]:
        return self._all.transitions


@dataclass(frozen=True)
class WithClauses(_Translated):
    """The runs that were written out, and beside them those of clauses over signals alone."""

    written: Runs
    clauses: tuple[Clause, ...] = field(repr=False)
    translate: Callable[[], Runs] = field(repr=False, compare=False)
    """Works out all the runs. It may take long, and may raise InputError."""
    deferred: bool
    """Whether the clauses are so large that only those who need their runs should ask."""


@dataclass(frozen=True)
class Postponed(_Translated):
    """The runs of a wide contract. Searches and checks work on its parts, and seldom need them."""

    translate: Callable[[], Runs] = field(repr=False, compare=False)
    """It may take long, and may raise InputError."""
    reads_data: bool


@dataclass(frozen=True)
class Specification(Connected):
    """Every run must accept. A run rejects if it reaches `fail`, or if the largest priority that
    it sees infinitely often is odd. A run with no transition to take ends, and accepts.
    """

    domain: Domain
    """The data values. It has every constant that the transitions mention."""
    interface: Interface
    registers: tuple[str, ...]
    """The names of its own registers, which are separate from a transducer's."""
    runs: Runs
    forall: tuple[str, ...] = ()
    """The registers that start with any value. The others start at 0."""
    moore: bool = False
    """Whether the output signals must depend on the transducer's state alone."""
    model: Model = "store"
    """The kind of transducer that is asked for."""
    clauses: tuple[Clause, ...] = field(default=(), repr=False, compare=False)
    """The formulas, whose automata are part of `runs`."""
    name: str = "<text>"
    """What messages call its file."""
    text: str = field(default="", repr=False, compare=False)
    """The source, with "\\n" between its lines."""
    warnings: tuple[str, ...] = field(default=(), compare=False)
    """The likely slips that were noticed when it was read."""
    notes: tuple[str, ...] = field(default=(), repr=False, compare=False)
    """How the source was understood, for `-v`."""
    types: tuple[DataType, ...] = field(default=(), repr=False)
    """As declared or inferred, with what the source says at each. Formats without data have none.

    They stay as they were read, so a part of a specification keeps the vocabulary of the whole.
    """
    variables: tuple[StateVariable, ...] = field(default=(), repr=False, compare=False)
    """What its formulas may read beside inputs and outputs. They are part of `runs`."""
    quantified: tuple[Clause, ...] = field(default=(), repr=False, compare=False)
    """The assumptions that hold for every value of a name. They are not among the `clauses`.

    If there are any, `runs` only approximates the specification: see `_read/formulas/slots.py`.
    """

    @cached_property
    def written_typing(self) -> Typing:
        """The types as the model `typed` has them."""
        return Typing(self.domain, self.types) if self.types else self._one_type

    @cached_property
    def typing(self) -> Typing:
        """The types in its own model, with what a transducer may say at each."""
        if self.model == "typed":
            return self.written_typing
        if self.is_sorted:
            return self.written_typing.unrestricted()
        return self._one_type

    @property
    def _one_type(self) -> Typing:
        return Typing.single(self.domain, (*self.input_ports, *self.output_ports, *self.registers))

    @property
    def is_sorted(self) -> bool:
        """Whether its transducers give each register a type."""
        return any(self.model == "typed" or each.declared for each in self.types)

    def __getstate__(self) -> tuple[list[Ltl], dict[str, object]]:
        runs = Listed() if self.is_wide else self.written if self.is_deferred else self.runs
        clauses = (*self.clauses, *self.quantified)
        formulas = [f for clause in clauses for f in (clause.formula, *clause.antecedents)]
        formulas += (formula for variable in self.variables for formula in variable.formulas)
        return pickling_order([*formulas, *(t.guard for t in runs.transitions)]), vars(self)

    def __setstate__(self, state: tuple[list[Ltl], dict[str, object]] | dict[str, object]) -> None:
        """Earlier releases pickled the fields alone."""
        vars(self).update(state if isinstance(state, dict) else state[1])

    def in_model(self, model: Model | None) -> Self:
        """Asking for another kind of transducer, or with None for its own. May raise InputError."""
        if model not in (None, *MODELS):
            raise InputError(f"there is no model {model!r}", "use store, assign or typed")
        if (model or self.model) == "store" and sum(each.declared for each in self.types) > 1:
            first, second, *_ = (each.name for each in self.types)
            raise InputError(
                f"the model store has one data type, and here are {first} and {second}",
                "use the model typed or assign",
            )
        return self if model in (None, self.model) else replace(self, model=model)

    @property
    def initial(self) -> tuple[str, ...]:
        return self.runs.initial

    @property
    def transitions(self) -> tuple[Transition, ...]:
        return self.runs.transitions

    @property
    def is_deferred(self) -> bool:
        """Whether asking for `initial`, `transitions` or `states` starts a long translation."""
        return isinstance(self.runs, WithClauses) and self.runs.deferred

    @property
    def is_wide(self) -> bool:
        """Whether it consists of formulas alone, and is large enough to be taken apart."""
        return isinstance(self.runs, Postponed)

    @property
    def written(self) -> Runs:
        """The runs without those of `plain_clauses`. The two together are the specification."""
        return self.runs.written if isinstance(self.runs, WithClauses) else self.runs

    @property
    def plain_clauses(self) -> tuple[Clause, ...]:
        """The clauses, if the specification has no data and they are LTL over its signals."""
        return self.runs.clauses if isinstance(self.runs, WithClauses) else ()

    @cached_property
    def states(self) -> tuple[str, ...]:
        ends = (state for t in self.transitions for state in (t.source, t.target))
        return tuple(dict.fromkeys((*self.initial, *ends)))

    @cached_property
    def leaving(self) -> dict[str, list[Transition]]:
        leaving: dict[str, list[Transition]] = {state: [] for state in self.states}
        for transition in self.transitions:
            leaving[transition.source].append(transition)
        return leaving

    @cached_property
    def live(self) -> dict[str, set[Term]]:
        """For each state, the registers whose present value some later guard may read."""
        live: dict[str, set[Term]] = {state: set() for state in self.states}
        entering: dict[str, list[Transition]] = {state: [] for state in self.states}
        registers = set(self.registers)
        for t in self.transitions:
            live[t.source] |= registers.intersection(terms_of([t.guard]))
            entering[t.target].append(t)
        pending = list(self.states)
        while pending:
            for t in entering[pending.pop()]:
                assigned: dict[Term, Term] = dict(t.assignments)
                needed = registers.intersection(assigned.get(r, r) for r in live[t.target])
                if not needed <= live[t.source]:
                    live[t.source] |= needed
                    pending.append(t.source)
        return live

    @cached_property
    def reads_data(self) -> bool:
        if isinstance(self.runs, Postponed):
            return self.runs.reads_data
        # Large files share their cubes, so each layer of parts is rid of repetitions.
        layer: Iterable[Formula] = [t.guard for t in self.written.transitions]
        while parts := {id(part): part for part in layer}.values():
            if any(isinstance(part, Atom) for part in parts):
                return True
            layer = itertools.chain.from_iterable(map(operands_of, parts))
        return False

    @cached_property
    def compared_with_zero(self) -> frozenset[Term]:
        atoms = atoms_of(t.guard for t in self.transitions)
        return frozenset(term for atom in atoms if ZERO in atom.terms for term in atom.terms)

    @cached_property
    def output_reader(self) -> Transition | None:
        """The first transition whose guard, or a later one, depends on a data output."""
        if not self.reads_data:
            return None
        outputs: set[Term] = set(self.output_ports)
        for t in self.transitions:
            kept = (term for register, term in t.assignments if register in self.live[t.target])
            if not outputs.isdisjoint((*kept, *terms_of([t.guard]))):
                return t
        return None
