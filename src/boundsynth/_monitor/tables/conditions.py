"""Following a line in any domain: each state has the condition under which the names lead to it.

The conditions grow with the rounds, and Z3 is asked whenever one of them may break the line.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from ..._base.errors import InternalError
from ..._base.graph import Numbering
from ..._logic.formula import (
    FALSE,
    TRUE,
    And,
    Atom,
    Formula,
    Iff,
    Leaf,
    Not,
    Or,
    Signal,
    Term,
    negate,
    replace_leaves,
)
from ..._model.sharing import operands_of, parts_of
from ..._model.specification import FAIL, Specification
from ...domains import Domain
from ...domains._protocol import Value
from ..letters import Alphabet, Record, domain_of, judge_of
from ..lines.automata import blame, debts, names_in
from ..lines.circuit import Cause, Circuit
from ..lines.machine import Machine, State
from .follower import Finding, Sought


@dataclass(frozen=True)
class Unknown:
    """The value of a `forall` name."""

    name: str


class Solver:
    """Conditions on the names are formulas, in which other terms stand for values of the log."""

    def __init__(self, alphabet: Alphabet, names: Sequence[str]) -> None:
        self.alphabet, self._names = alphabet, names
        self._values: Numbering[tuple[Domain, Value]] = Numbering()
        self._count = 2 * len(names) + 2
        """Z3 has room for strings of this length, which must leave some to extend the longest."""
        self._translated: dict[int, tuple[Formula, Any]] = {}
        self._solver: Any = None

    def settled(self, leaf: Leaf, letter: int, held: Mapping[str, Value]) -> Formula:
        """A leaf in this round: true, false, or a condition on the names."""
        if isinstance(leaf, Signal):
            return TRUE if letter & self.alphabet.bit(leaf) else FALSE
        domain = judge_of(self.alphabet.typing, leaf)
        values = [self.value(term, domain, held) for term in leaf.terms]
        if not any(isinstance(value, Unknown) for value in values):
            return TRUE if domain.evaluate(leaf.predicate, values) else FALSE
        terms = (v.name if isinstance(v, Unknown) else self._term(domain, v) for v in values)
        return Atom(leaf.predicate, tuple(terms))

    def value(self, term: Term, domain: Domain, held: Mapping[str, Value]) -> Value:
        if isinstance(term, str) and term in held:
            return held[term]
        return self.alphabet.row[self.alphabet.slot(term, domain)]

    def witness(
        self, condition: Formula, excluded: Sequence[tuple[Formula, Sequence[str]]] = ()
    ) -> dict[str, Value] | None:
        """Each excluded condition must fail for all values of the names that come with it."""
        import z3

        if self._solver is None:
            # It keeps what it has learnt of earlier rounds, and has no costly preprocessing.
            self._solver = z3.SimpleSolver()
            self._solver.add(*(self._symbol(name)[1] for name in self._names))
        solver, domain_of = self._solver, self.alphabet.typing.domain_of
        demands = [self._translate(condition), *itertools.starmap(self._never, excluded)]
        if (answer := solver.check(*demands)) == z3.unknown:
            raise InternalError(f"Z3 gave no answer: {solver.reason_unknown()}")
        if answer == z3.unsat:
            return None
        model = solver.model()
        # Z3 has a number for each word of `eq`.
        known = {
            (d, d.z3_read(model, d.z3_value(v, self._count))): v for d, v in self._values.items
        }
        found = {n: domain_of(n).z3_read(model, self._symbol(n)[0]) for n in self._names}
        return {name: known.get((domain_of(name), value), value) for name, value in found.items()}

    def _never(self, condition: Formula, names: Sequence[str]) -> Any:
        import z3
        from z3.z3util import get_vars

        never = z3.Not(self._translate(condition))
        for name in names:
            symbol, inside = self._symbol(name)
            same = self.alphabet.typing.domain_of(name).z3_atom("=", [symbol, symbol])
            never = z3.ForAll(get_vars(z3.And(inside, same)), z3.Implies(inside, never))
        return never

    def _term(self, domain: Domain, value: Value) -> str:
        needed = len(domain.show(value)) + 2 * len(self._names) + 2
        if needed > self._count:
            self._count, self._translated, self._solver = 2 * needed, {}, None
        return f"\0value {self._values((domain, value))}"

    def _symbol(self, term: str) -> tuple[Any, Any]:
        """With the constraint that it is a value."""
        if term in self._names:
            own = self.alphabet.typing.domain_of(term)
            return own.z3_variable(f"v{self._names.index(term)}", self._count)
        domain, value = self._values.items[int(term.split()[-1])]
        return domain.z3_value(value, self._count), True

    def _translate(self, condition: Formula) -> Any:
        """Without recursion, and only what is new, since each round builds on those before."""
        import z3

        done, pending = self._translated, [condition]
        while pending:
            part = pending[-1]
            if missing := [p for p in operands_of(part) if id(p) not in done]:
                pending += missing
                continue
            inner = [done[id(operand)][1] for operand in operands_of(pending.pop())]
            if isinstance(part, Atom):
                name = next(str(term) for term in part.terms if term in self._names)
                symbols = [self._symbol(str(term))[0] for term in part.terms]
                made = self.alphabet.typing.domain_of(name).z3_atom(part.predicate, symbols)
            elif isinstance(part, Not | Iff):
                made = z3.Not(inner[0]) if isinstance(part, Not) else inner[0] == inner[1]
            else:
                made = z3.And(inner) if isinstance(part, And) else z3.Or(inner)
            done[id(part)] = part, made
        return done[id(condition)][1]


class Place(NamedTuple):
    """Where a line is for some values."""

    state: Any
    held: tuple[Value, ...] = ()
    breaks: Cause | None = None
    owes: Cause | None = None


class Stepper(Protocol):
    names: Sequence[str]
    initial: Place

    def successors(self, place: Place, letter: int) -> Iterable[tuple[Place, Formula]]:
        """Each with the condition on the names under which it follows in this round."""

    def tidy(self, live: Iterable[Place]) -> None:
        """A chance to empty caches."""


class Conditions:
    """A `Follower`. `bound` has the names that the line quantifies itself."""

    def __init__(self, stepper: Stepper, solver: Solver, bound: Sequence[str] = ()) -> None:
        self._bound = bound
        self.names, self._stepper, self._solver = stepper.names, stepper, solver
        self._places: dict[Place, Formula] = {stepper.initial: TRUE}
        self._broken: list[Formula] = []
        self._room = 1

    def step(self, letter: int, record: Record) -> bool:
        reached: dict[Place, list[Formula]] = {}
        for place, condition in self._places.items():
            for after, more in () if place.breaks else self._stepper.successors(place, letter):
                both = condition if more is TRUE else And((condition, more))
                reached.setdefault(after, []).append(both)
        self._places = {
            p: ways[0] if len(ways) == 1 else Or(tuple(ways)) for p, ways in reached.items()
        }
        if len(self._places) > 2 * self._room:
            possible = (p for p, c in self._places.items() if self._solver.witness(c) is not None)
            self._places = {place: self._places[place] for place in possible}
            self._room = len(self._places)
        self._stepper.tidy(self._places)
        breaking = [condition for place, condition in self._places.items() if place.breaks]
        self._broken += breaking
        return bool(breaking)

    def find(self, sought: Sought, assumptions: Sequence[Conditions]) -> Iterator[Finding]:
        excuses = [(broken, line._bound) for line in assumptions for broken in line._broken]
        for place, condition in self._places.items():
            cause = getattr(place, sought)
            if cause and (values := self._solver.witness(condition, excuses)) is not None:
                yield Finding(cause, {name: values[name] for name in self.names})


class CircuitSteps:
    """A `Stepper` for a formula."""

    def __init__(self, circuit: Circuit, names: Sequence[str], solver: Solver) -> None:
        self.names, self._circuit, self._solver = names, circuit, solver
        self._machine = Machine(circuit, solver.alphabet.bit)
        self._effects = self._machine.effects()
        self._unknown = {name: Unknown(name) for name in names}
        self._domains = {v: domain_of(solver.alphabet.typing, v) for v in circuit.held}
        _reserve(solver.alphabet, self._machine.leaves, {*names, *circuit.held})
        for write in (w for w in circuit.writes if w.value not in {*names, *circuit.held}):
            solver.alphabet.slot(write.value, self._domains[write.variable])
        held = (self._domains[v].value_of(first.name) for v, first in circuit.held.items())
        self.initial = _place(self._machine.initial, tuple(held))

    def successors(self, place: Place, letter: int) -> Iterable[tuple[Place, Formula]]:
        solver, machine, bit = self._solver, self._machine, self._solver.alphabet.bit
        held = dict(zip(self._circuit.held, place.held, strict=True)) | self._unknown
        truths = {leaf: solver.settled(leaf, letter, held) for leaf in machine.leaves}
        known = sum(bit(leaf) for leaf, truth in truths.items() if truth is TRUE)

        def split(own: int, unknown: list[Leaf]) -> dict[Place, Formula]:
            if (first := machine.first_read(own, unknown)) is None:
                effect = self._effects[own]
                assert effect is not None
                after = dict(held)
                for write in map(
                    self._circuit.writes.__getitem__, machine.writes(place.state, effect)
                ):
                    after[write.variable] = solver.value(
                        write.value, self._domains[write.variable], held
                    )
                kept = tuple(after[variable] for variable in self._circuit.held)
                return {_place(machine.step(place.state, effect), kept): TRUE}
            rest = [leaf for leaf in unknown if leaf != first]
            yes, no = split(own | bit(first), rest), split(own, rest)
            return {p: _choice(truths[first], yes.get(p), no.get(p)) for p in yes | no}

        return split(known, [leaf for leaf in truths if isinstance(truths[leaf], Atom)]).items()

    def tidy(self, live: Iterable[Place]) -> None:
        if self._machine.is_full:
            self._machine.forget([place.state for place in live])


class RunSteps:
    """A `Stepper` for transitions. A place is one run."""

    def __init__(self, part: Specification, solver: Solver) -> None:
        self.names: Sequence[str] = names_in(part)
        self._part, self._solver = part, solver
        self._debts = debts(part)
        guards = parts_of(t.guard for t in part.transitions)
        _reserve(solver.alphabet, [p for p in guards if isinstance(p, Atom)], set(part.registers))
        for register, term in (pair for t in part.transitions for pair in t.assignments):
            if term not in part.registers:
                solver.alphabet.slot(term, part.typing.domain_of(register))
        self._zeros = part.typing.zeros(part.registers)
        first = self._zeros | {name: Unknown(name) for name in self.names}
        self.initial = Place(part.initial[0], tuple(first.values()))

    def successors(self, place: Place, letter: int) -> Iterator[tuple[Place, Formula]]:
        part, solver = self._part, self._solver
        held = dict(zip(part.registers, place.held, strict=True))
        for t in part.leaving[place.state]:
            guard = replace_leaves(t.guard, lambda leaf: solver.settled(leaf, letter, held))
            if guard != FALSE:
                stored = {
                    r: solver.value(v, part.typing.domain_of(r), held) for r, v in t.assignments
                }
                kept = {r: v for r, v in (held | stored).items() if r in part.live[t.target]}
                cause = blame(t) if t.target == FAIL else None
                after = tuple((self._zeros | kept).values())
                yield Place(t.target, after, cause, self._debts.get(t.target)), guard

    def tidy(self, live: Iterable[Place]) -> None:
        """It has no caches."""


def _reserve(alphabet: Alphabet, leaves: Iterable[Leaf], own: set[str]) -> None:
    """Earlier values need their slots from the first round on."""
    for atom in (leaf for leaf in leaves if isinstance(leaf, Atom)):
        for term in (term for term in atom.terms if term not in own):
            alphabet.slot(term, judge_of(alphabet.typing, atom))


def _place(state: State, held: tuple[Value, ...]) -> Place:
    return Place(state, held, state.breaks, state.owes)


def _choice(test: Formula, yes: Formula | None, no: Formula | None) -> Formula:
    if yes is no is TRUE:
        return TRUE
    ways = [And((t, then)) for t, then in ((test, yes), (negate(test), no)) if then is not None]
    return Or(tuple(ways))
