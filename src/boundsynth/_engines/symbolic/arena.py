"""The game of a specification without data.

The specification is a Boolean combination of parts that each have a deterministic monitor. A
position is the bits of all monitors, and a move is a position with a letter. Each monitor is
exact, so the system wins the game just if the specification has a machine. Assumptions are
monitored once, and never multiplied into the guarantees.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from ..._logic.affinity import signal_order
from ..._logic.diagrams import Diagram, Space, Substitution, substitution
from ..._model.specification import Specification
from .conditions import Condition
from .memory import Bit, Judgement, Memory, jointly
from .normal import Normaliser
from .obligations import Obligations
from .terms import Term, Terms, parts
from .universal import Subsets
from .written import Written


@dataclass(frozen=True)
class Player:
    is_system: bool
    first: bool
    """Whether it chooses its signals before it sees the other's."""
    variables: tuple[int, ...]
    own: Diagram
    other: Diagram
    """The cubes of its own and of the other's signals."""
    safe: Diagram
    """Positions from which it wins whatever is played."""

    def forces(self, letters: Diagram) -> Diagram:
        """Where it can see to it that the round's letter is one of these."""
        if self.first:
            return letters.forall(self.other).exists(self.own)
        return letters.exists(self.own).forall(self.other)


@dataclass(frozen=True)
class Arena:
    space: Space
    bits: list[Bit]
    condition: Condition
    """What the system wants."""
    system: Player
    environment: Player
    exact: bool
    """If not, the condition is stronger than the specification."""

    @cached_property
    def _round(self) -> Substitution:
        return substitution((bit.variable, bit.after) for bit in self.bits)

    @cached_property
    def start(self) -> Diagram:
        number = sum(bit.initial << i for i, bit in enumerate(self.bits))
        return self.space.code([bit.variable for bit in self.bits], number)

    def into(self, positions: Diagram) -> Diagram:
        """The moves that lead to some positions."""
        self.space.tidy()
        return positions.substitute(self._round)


def arena_of(spec: Specification, bound: int = 0, budget: int | None = None) -> Arena:
    """`bound` is the co-Büchi bound of `written.py`, and `budget` that of `Space`."""
    formulas = [clause.formula for clause in spec.plain_clauses]
    guards = [t.guard for t in spec.written.transitions]
    order = signal_order([*formulas, *guards], spec.input_bits + spec.output_bits)
    space = Space(order, budget, roomy=spec.is_deferred)
    memory = Memory(space)
    written = Written(spec.written, space)
    monitors = written.monitors(memory, bound)
    judges = [monitor.judgement for monitor in monitors]
    if formulas:
        judges.append(_Clauses(memory).judge(spec))
    space.arrange(memory.places)
    whole = jointly([judge() for judge in judges], space)
    inputs = tuple(space.signals[name] for name in spec.input_bits)
    outputs = tuple(space.signals[name] for name in spec.output_bits)
    reads, writes = space.cube(inputs), space.cube(outputs)
    system = Player(True, spec.moore, outputs, writes, reads, whole.kept)
    environment = Player(False, not spec.moore, inputs, reads, writes, whole.broken)
    return Arena(space, memory.bits, whole.condition, system, environment, written.exact)


_Judge: TypeAlias = Callable[[], Judgement]
"""It is called once the variables are in their order."""


class _Clauses:
    """Shares a formula out among monitors."""

    def __init__(self, memory: Memory) -> None:
        self.memory, self.terms = memory, Terms(memory.space)
        self._previous = [memory.variable(v - 0.125) for v in memory.space.signals.values()]
        memory.space.arrange(memory.places)
        self._obligations = Obligations(self.terms, self._previous)
        self._monitors: dict[Term, Subsets] = {}
        self._judged: dict[Term, Judgement] = {}

    def judge(self, spec: Specification) -> _Judge:
        terms, clauses = self.terms, spec.plain_clauses
        formula = terms.true
        for tier in sorted({clause.tier for clause in clauses}, reverse=True):
            own = [clause for clause in clauses if clause.tier == tier]
            assumed = terms.all_of(terms.of(c.formula) for c in own if c.assumed)
            owed = terms.all_of([*(terms.of(c.formula) for c in own if not c.assumed), formula])
            formula = terms.any_of([terms.negate(assumed), owed])
        judge = self._shared_out(Normaliser(terms).normal(formula), 1)
        for variable, signal in self._obligations.remembered.items():
            self.memory.bits.append(Bit(variable, False, terms.space.variables[signal]))
        return judge

    def _shared_out(self, term: Term, sign: int) -> _Judge:
        """`sign` is -1 below an odd number of negations."""
        if not self._is_monitored(term) and term.operator != "&":
            dual = self._shared_out(self.terms.negate(term), -sign)
            return lambda: dual().negated()
        conjuncts = parts(term, "&")
        judges = [self._shared_out(t, sign) for t in conjuncts if not self._is_monitored(t)]
        if together := [t for t in conjuncts if self._is_monitored(t)]:
            judges.append(self._monitor(self.terms.all_of(together), sign))
        return lambda: jointly([judge() for judge in judges], self.terms.space)

    def _is_monitored(self, term: Term) -> bool:
        """If not, its negation or its parts are. A safety monitor adds no set to the condition."""
        return term.safe or (term.recurrent and not term.cosafe and term.operator not in "&|")

    def _monitor(self, term: Term, sign: int) -> _Judge:
        known = term in self._monitors
        if not known:
            automaton = self._obligations.automaton(parts(term, "&"))
            self._monitors[term] = Subsets(automaton, self.memory)
        for bit in self._monitors[term].bits:
            bit.burden = 0 if known and bit.burden != sign else sign

        def judge() -> Judgement:
            if term not in self._judged:
                self._judged[term] = self._monitors[term].judgement()
            return self._judged[term]

        return judge
