"""Data that only ever meets constants, as a range. It serves to find machines, and proves nothing.

The range of an output has 0 and the constants that it is compared with. That of an input has the
classes of values that its comparisons tell apart. Their past is then a matter of `Y`, and needs no
register.
"""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ..._logic.ago import ago
from ..._logic.finite import among
from ..._logic.formula import (
    FALSE,
    TRUE,
    ZERO,
    Among,
    And,
    Atom,
    Constant,
    Finite,
    Formula,
    Iff,
    Not,
    Signal,
    Term,
    conjoin,
    disjoin,
    negate,
)
from ..._logic.temporal import Ltl, Temporal, apply, bottom_up, operands_in
from ..._model.inference import constants_of, linked, variables_of
from ..._model.interface import Interface, Variable
from ..._model.sharing import atoms_in
from ..._model.specification import Specification
from ...domains._builtin.equality import Equality
from ...domains._builtin.order import Order
from ..formulas.history import reach
from .contract import Contract
from .narrowing import narrowed
from .size import guards_of


@dataclass(frozen=True)
class Range:
    """A port as a range."""

    variable: Finite
    examples: tuple[Fraction, ...]
    """A value of each class, in rising order."""
    constants: tuple[Constant | None, ...]
    """For each class, the constant that is its only value, if there is one."""
    ordered: bool

    def condition(self, test: Among) -> Formula:
        """A test of an input's range, as comparisons of the port."""
        if self.ordered:
            return disjoin(itertools.starmap(self._between, test.spans))
        inside = {n for low, high in test.spans for n in range(low, high + 1)}
        others = any(self.constants[n] is None for n in inside)
        named = ((n, c) for n, c in enumerate(self.constants) if c and (n in inside) != others)
        equal = [Atom("=", (self.variable.name, c)) for _, c in named]
        return conjoin(map(negate, equal)) if others else disjoin(equal)

    def _between(self, low: int, high: int) -> Formula:
        port, last = self.variable.name, len(self.constants) - 1
        if 0 < low == high < last and (constant := self.constants[low]):
            return Atom("=", (port, constant))
        above = negate(self._at_most(low - 1)) if low else TRUE
        return conjoin([above, self._at_most(high) if high < last else TRUE])

    def _at_most(self, index: int) -> Formula:
        port, own, following = self.variable.name, *self.constants[index : index + 2]
        if own:
            return Not(Atom("<", (own, port)))
        assert following is not None
        return Atom("<", (port, following))


def with_ranges(bare: Specification) -> tuple[Specification, dict[str, Range]]:
    """An untranslated specification with ranges in place of the ports that allow it."""
    if bare.variables:
        return bare, {}
    atoms = atoms_in(guards_of(bare.clauses))
    pasts = {
        ago(port, back): (port, back)
        for port, deepest in (dict.fromkeys(bare.inputs + bare.outputs, 0) | reach(atoms)).items()
        for back in range(deepest + 1)
    }
    present = {term: port for term, (port, _) in pasts.items()}
    uses = [Atom(a.predicate, tuple(present.get(t, t) for t in a.terms)) for a in atoms]
    ports = bare.input_ports + bare.output_ports if bare.interface.declares_ports else ()
    ranges: dict[str, Range] = {}
    for group in linked([*ports, *bare.forall], uses):
        own = [use for use in uses if not set(group).isdisjoint(use.terms)]
        if set(group) <= set(bare.output_ports):
            ranges |= _ranges(bare, group, own, gaps=False)
        elif group[0] in bare.input_ports and all(len(variables_of(use)) == 1 for use in own):
            ranges |= _ranges(bare, group, own, gaps=True)
    if not ranges:
        return bare, {}
    made: dict[int, Ltl] = {}
    for part in bottom_up([clause.formula for clause in bare.clauses], guards=True):
        inner = [made[id(operand)] for operand in operands_in(part)]
        if isinstance(part, Atom) and any(present.get(term) in ranges for term in part.terms):
            made[id(part)] = _on_ranges(part, ranges, pasts)
        else:
            same = all(new is old for new, old in zip(inner, operands_in(part), strict=True))
            made[id(part)] = part if same else _with_operands(part, inner)
    clauses = [replace(c, formula=made[id(c.formula)], antecedents=()) for c in bare.clauses]

    def side(variables: Sequence[Variable]) -> tuple[Variable, ...]:
        return tuple(ranges[v.name].variable if v.name in ranges else v for v in variables)

    interface = Interface(side(bare.interface.inputs), side(bare.interface.outputs))
    types = tuple(
        replace(each, members=tuple(name for name in each.members if name not in ranges))
        for each in bare.types
    )
    changed = replace(bare, interface=interface, types=types, clauses=())
    if atoms_in(guards_of(clauses)) and not interface.declares_ports:
        return bare, {}
    return narrowed(Contract(changed), clauses, changed.inputs + changed.outputs), ranges


def _ranges(
    spec: Specification, ports: Sequence[str], uses: Sequence[Atom], gaps: bool
) -> dict[str, Range]:
    """`gaps` says that there are classes for the values between the constants."""
    domain = spec.typing.domain_of(ports[0])
    names = constants_of(uses)
    if not isinstance(domain, Equality | Order) or not names:
        return {}
    if not all(name.lstrip("-").replace("/", "", 1).isdigit() for name in names):
        return {}
    ordered = any(use.predicate == "<" for use in uses)
    named: dict[Fraction, Constant | None] = {Fraction(name): Constant(name) for name in names}
    values = sorted(named)
    if not gaps:
        named[Fraction(0)] = ZERO
    elif not ordered:
        named[max(values[-1], Fraction(0)) + 1] = None
    else:
        assert isinstance(domain, Order)
        whole = domain.name in ("N", "Z")
        between = [(a + b) / 2 for a, b in itertools.pairwise(values) if b - a > 1 or not whole]
        below = [values[0] - 1] if domain.signed or values[0] > 0 else []
        named |= dict.fromkeys([*below, *between, values[-1] + 1])
    examples = tuple(sorted(named))
    constants = tuple(named[value] for value in examples)
    return {p: Range(Finite(p, range(len(named))), examples, constants, ordered) for p in ports}


def _on_ranges(
    atom: Atom, ranges: Mapping[str, Range], pasts: Mapping[Term, tuple[str, int]]
) -> Ltl:
    def holds(left: Fraction, right: Fraction) -> bool:
        return left < right if atom.predicate == "<" else left == right

    def test(term: Term, passes: Sequence[bool], at_zero: bool) -> Ltl:
        """A port's past is 0 until there is one, and Y is false."""
        port, back = pasts[term]
        flipped = at_zero and back > 0
        indices = (n for n, passed in enumerate(passes) if passed != flipped)
        formula: Ltl = among(ranges[port].variable, indices)
        for _ in range(back if formula != FALSE else 0):
            formula = apply("Y", [formula])
        return apply("!", [formula]) if flipped else formula

    def against(term: Term, value: Fraction, first: bool) -> Ltl:
        values = (*ranges[pasts[term][0]].examples, Fraction(0))
        *passes, at_zero = (holds(v, value) if first else holds(value, v) for v in values)
        return test(term, passes, at_zero)

    left, right = atom.terms
    if isinstance(right, Constant):
        return against(left, Fraction(right.name), True)
    if isinstance(left, Constant):
        return against(right, Fraction(left.name), False)
    values = ranges[pasts[left][0]].examples  # Both are outputs, whose classes are single values.
    lefts = (test(left, [other == value for other in values], value == 0) for value in values)
    rights = (against(right, value, False) for value in values)
    return apply("|", [apply("&", pair) for pair in zip(lefts, rights, strict=True)])


def _with_operands(part: Ltl, operands: Sequence[Ltl]) -> Ltl:
    assert not isinstance(part, Atom | Signal)
    if isinstance(part, Temporal) and part.operator not in ("!", "&", "|"):
        return replace(part, operands=tuple(operands))
    if isinstance(part, Temporal | Not | Iff):
        operator = "!" if isinstance(part, Not) else "<->"
        return apply(part.operator if isinstance(part, Temporal) else operator, operands)
    return apply("&" if isinstance(part, And) else "|", operands)
