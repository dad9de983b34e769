"""Formulas that look back, or a bounded way ahead, as invariants of a circuit with latches.

An automaton needs a state for each valuation of what `Y` and `S` remember. The circuit has a latch
for each, so it is no larger than the formulas. A formula that looks d rounds ahead is judged d
rounds later.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from .._logic.formula import (
    FALSE,
    TRUE,
    Among,
    Atom,
    Formula,
    Leaf,
    Not,
    Signal,
    conjoin,
    disjoin,
    negate,
)
from .._logic.temporal import Ltl, Temporal, bottom_up
from .._logic.text.parsing import connect
from .inference import variables_of
from .rewriting import first_true, with_leaves
from .sharing import operands_of, parts_of
from .specification import Specification
from .variables import StateVariable

_CONNECTIVES = ("!", "&", "|", "->", "<->")
_MANY_LATCHES = 5
"""From so many on, `Y a & Y b & …` is remembered as `Y (a & b & …)`. Fewer are mostly read
elsewhere too, and then one more latch only adds states."""


@dataclass(frozen=True)
class Invariants:
    """A word meets the clauses if a round that breaks `guaranteed` never comes before the first
    that breaks `assumed`. That asks more than they do, where an assumption is broken later."""

    assumed: tuple[Formula, ...]
    guaranteed: tuple[Formula, ...]
    latches: dict[Leaf, Formula]
    """Each starts false, and then has the value that its formula had in the round before."""


def invariants_of(spec: Specification) -> Invariants | None:
    """None if a guarantee is no invariant, or there are `forall` names or data variables.

    An assumption that is no invariant is left out. The specification needs no runs.
    """
    if spec.forall or any(variable.is_data for variable in spec.variables):
        return None
    circuit = _Circuit(spec.variables)
    assumed, guaranteed = list[Formula](), list[Formula]()
    for clause in spec.clauses:
        if (invariant := circuit.invariant(clause.formula)) is not None:
            (assumed if clause.assumed else guaranteed).append(invariant)
        elif not clause.assumed:
            return None
    read = leaves_in_order([*guaranteed, *assumed], circuit.latches)
    latches = {leaf: circuit.latches[leaf] for leaf in read if leaf in circuit.latches}
    return Invariants(tuple(assumed), tuple(guaranteed), latches)


def leaves_in_order(formulas: Sequence[Formula], behind: Mapping[Leaf, Formula]) -> list[Leaf]:
    """The leaves of some formulas and of those behind them, in a good order for diagrams.

    It is the order of the text, but a leaf with a formula behind it follows that formula's first,
    and the comparisons of the same variables stay together.
    """
    found: dict[Leaf, Leaf | None] = {}
    first: dict[frozenset[str], Leaf] = {}
    pending = _leaves(formulas)[::-1]
    while pending:
        if (leaf := pending.pop()) not in found:
            inner = _leaves([behind[leaf]]) if leaf in behind else []
            found[leaf] = next((other for other in inner if other != leaf), None)
            if isinstance(leaf, Atom) and not inner:
                found[leaf] = first.setdefault(frozenset(variables_of(leaf)), leaf)
            pending += inner[::-1]
    place = {leaf: number for number, leaf in enumerate(found)}

    def rank(leaf: Leaf) -> tuple[int, int]:
        chain = {leaf}
        while (anchor := found[leaf]) is not None and anchor not in chain:
            chain.add(leaf := anchor)
        return place[leaf], len(chain)

    return sorted(found, key=rank)


def _leaves(formulas: Iterable[Formula]) -> list[Leaf]:
    return [part for part in parts_of(formulas) if isinstance(part, Atom | Signal)]


class _Circuit:
    """Equal parts are one object, so that they share their latches."""

    def __init__(self, variables: Sequence[StateVariable]) -> None:
        self.latches: dict[Leaf, Formula] = {}
        self._bits: set[Leaf] = set()
        """The latches for variables, and for the bits of words and ranges."""
        self._parts: dict[Hashable, Formula] = {}
        self._same: dict[int, tuple[Formula, Formula]] = {}
        self._latch_of: dict[Hashable, Signal] = {}
        self._lowered: dict[tuple[int, int], Formula] = {}
        self._ahead: dict[int, int] = {}
        self._kept: dict[Formula, Formula] = {}
        """For each bit of a variable, its latch, or the negation of that if the bit starts true."""
        for variable in variables:
            for bit in variable.bits:
                self._bits.add(latch := Signal(f"\0kept {bit}"))
                self._kept[Signal(bit)] = Not(latch) if bit in variable.initial_bits else latch
        for variable in variables:
            self._follow(variable)

    def _follow(self, variable: StateVariable) -> None:
        for place, bit in enumerate(variable.bits):
            kept = self._kept[Signal(bit)]
            cases = [
                (self._now(update.condition, 0), self._now(update.value[place], 0))
                for update in variable.updates
                if isinstance(update.value, tuple)
            ]
            after = first_true([*cases, (TRUE, kept)])
            self.latches[Signal(f"\0kept {bit}")] = (
                negate(after) if isinstance(kept, Not) else after
            )

    def _on_latches(self, leaf: Formula) -> Formula:
        if isinstance(leaf, Among) and Signal(leaf.variable.bits[0]) in self._kept:
            return disjoin(with_leaves(leaf.operands, self._on_latches))
        return self._kept.get(leaf, leaf) if isinstance(leaf, Signal) else leaf

    def invariant(self, formula: Ltl) -> Formula | None:
        first, body = 0, formula
        while isinstance(body, Temporal) and body.operator == "X":
            first, body = first + 1, body.operands[0]
        always = isinstance(body, Temporal) and body.operator == "G"
        if isinstance(body, Temporal) and always:
            body = body.operands[0]
        for part in bottom_up([body], guards=False):
            if isinstance(part, Temporal):
                if part.operator not in (*_CONNECTIVES, *"XYOHS"):
                    return None
                inner = max(self._ahead.get(id(f), 0) for f in part.operands)
                self._ahead[id(part)] = inner + (part.operator == "X")
        delay = self._ahead.get(id(body), 0)
        late = [] if always else [self._from_round(first + delay + 1)]
        return disjoin([negate(self._from_round(first + delay)), *late, self._now(body, delay)])

    def _from_round(self, number: int) -> Formula:
        return self._latch(self._from_round(number - 1)) if number else TRUE

    def _now(self, formula: Ltl, delay: int) -> Formula:
        """What holds now if the formula held `delay` rounds ago."""
        key = id(formula), delay
        if key not in self._lowered:
            self._lowered[key] = self._lower(formula, delay)
        return self._lowered[key]

    def _lower(self, formula: Ltl, delay: int) -> Formula:
        if delay and not self._ahead.get(id(formula)):
            return self._before(self._now(formula, delay - 1))
        if not isinstance(formula, Temporal):
            return with_leaves([formula], self._on_latches)[0] if self._kept else formula
        operator = formula.operator
        if operator == "X":
            return self._now(formula.operands[0], delay - 1)
        if operator in ("&", "|"):
            return self._gathered(operator, [self._now(f, delay) for f in _flat(formula)])
        parts = [self._now(operand, delay) for operand in formula.operands]
        if operator in _CONNECTIVES:
            return connect(operator, parts)
        if operator == "Y":
            return self._before(parts[0])
        if operator == "H":
            return negate(self._since(TRUE, negate(parts[0])))
        return self._since(*([TRUE, *parts] if operator == "O" else parts))

    def _since(self, holding: Formula, event: Formula) -> Formula:
        key = id(self._shared(holding)), id(self._shared(event))
        if key not in self._latch_of:
            latch = self._latch_of[key] = Signal(f"\0latch {len(self.latches)}")
            self.latches[latch] = self._shared(disjoin([event, conjoin([holding, latch])]))
            self._latch_of[id(self.latches[latch])] = latch
        return self.latches[self._latch_of[key]]

    def _before(self, formula: Formula) -> Formula:
        """`Y` of it."""
        if isinstance(formula, Not):
            return conjoin([self._from_round(1), negate(self._before(formula.operand))])
        if isinstance(formula, Among):
            self._bits.update(self._latch(Signal(bit)) for bit in formula.variable.bits)
            return conjoin(
                [self._from_round(1), disjoin(with_leaves(formula.operands, self._latch))]
            )
        return FALSE if formula == FALSE else self._latch(formula)

    def _latch(self, formula: Formula) -> Signal:
        formula = self._shared(formula)
        if id(formula) not in self._latch_of:
            latch = self._latch_of[id(formula)] = Signal(f"\0latch {len(self.latches)}")
            self.latches[latch] = formula
        return self._latch_of[id(formula)]

    def _gathered(self, operator: str, parts: list[Formula]) -> Formula:
        """The operands that read only latches can be worked out a round earlier."""
        past, present, read = list[Formula](), list[Formula](), set[Formula]()
        for part in parts if len(parts) > 2 else ():
            own = {leaf for leaf in parts_of([part]) if isinstance(leaf, Atom | Signal)}
            only_latches = own <= self.latches.keys() and self._bits.isdisjoint(own)
            (past if only_latches else present).append(part)
            read |= own if only_latches else set()
        if len(read) < _MANY_LATCHES:
            return connect(operator, parts)
        joined = [connect(operator, past)]
        [earlier] = with_leaves(joined, lambda f: self.latches[f] if isinstance(f, Signal) else f)
        if with_leaves(joined, lambda _: FALSE) == [FALSE]:
            return connect(operator, [self._latch(earlier), *present])
        return connect(operator, [negate(self._latch(negate(earlier))), *present])

    def _shared(self, formula: Formula) -> Formula:
        """The first formula that was equal to it. Each is kept, or another could get its `id`."""
        for part in () if id(formula) in self._same else parts_of([formula]):
            inner = (id(self._same[id(operand)][1]) for operand in operands_of(part))
            key = part if isinstance(part, Atom | Signal) else (type(part).__name__, *inner)
            self._same[id(part)] = part, self._parts.setdefault(key, part)
        return self._same[id(formula)][1]


def _flat(junction: Temporal) -> list[Ltl]:
    operands, pending = list[Ltl](), list[Ltl]([junction])
    while pending:
        part = pending.pop()
        if isinstance(part, Temporal) and part.operator == junction.operator:
            pending += reversed(part.operands)
        else:
            operands.append(part)
    return operands
