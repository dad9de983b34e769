"""Guards as they are written down: in the user's words, and in proportion to their parts."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from .._logic.finite import among, complement
from .._logic.formula import Among, And, Finite, Formula, Not, Or, Signal, conjoin, disjoin, negate
from .sharing import operands_of, parts_of, rebuilt
from .transducer import Transducer

_LONGEST = 1000
"""Leaves in a guard that is written out although it repeats itself."""
_DEEPEST = 90
"""Levels in a guard. The parser stops at 100, and other languages' not much later."""
_SHORT, _SHALLOW = 3, 12
"""Once parts are named: the leaves of one that may be repeated, and the levels of any."""


class Spelled(NamedTuple):
    transducer: Transducer
    """Its conditions may have the names of the definitions as signals."""
    definitions: dict[str, Formula]
    """Each may have earlier ones as signals."""


def spelled(transducer: Transducer, longest: int = _LONGEST) -> Spelled:
    """The machine with no bare bit, and with names for shared parts if it needs them."""
    given = transducer._conditions
    formulas = without_bits(given, transducer.interface.finite)
    definitions: dict[str, Formula] = {}
    if _is_unwieldy(formulas, longest):
        formulas = _abbreviated(formulas, _fresh_names(transducer), definitions)
    if all(new is old for new, old in zip(formulas, given, strict=True)):
        return Spelled(transducer, definitions)
    new = iter(formulas)
    rules = tuple(rule.with_conditions(new) for rule in transducer.transitions)
    return Spelled(replace(transducer, transitions=rules), definitions)


def without_bits(formulas: Sequence[Formula], variables: Iterable[Finite]) -> list[Formula]:
    """With tests of words and ranges in place of their bits. They agree on every value's code."""
    owners = {bit: variable for variable in variables for bit in variable.bits}

    def tidy(old: Formula, part: Formula) -> Formula:
        if isinstance(part, Signal) and (v := owners.get(part.name)):
            return among(v, (i for i in range(len(v.values)) if part.name in v.encode(i)))
        if part is old:
            return part
        if isinstance(part, Not):
            inner = part.operand
            return complement(inner) if isinstance(inner, Among) else negate(inner)
        return _merged(part) if isinstance(part, And | Or) else part

    return rebuilt(formulas, tidy) if owners else list(formulas)


def _merged(junction: And | Or) -> Formula:
    """With one test for each variable among its operands."""
    allowed: dict[Finite, set[int]] = {}
    others = []
    for operand in junction.operands:
        if isinstance(operand, Among):
            own = {index for low, high in operand.spans for index in range(low, high + 1)}
            known = allowed.get(operand.variable, own)
            allowed[operand.variable] = known & own if isinstance(junction, And) else known | own
        else:
            others.append(operand)
    join = conjoin if isinstance(junction, And) else disjoin
    return join([*itertools.starmap(among, allowed.items()), *others])


def _is_unwieldy(formulas: Sequence[Formula], longest: int) -> bool:
    size: dict[int, int] = {}
    depth: dict[int, int] = {}
    for part in parts_of(formulas, bits=False):
        inner = [id(operand) for operand in operands_of(part, bits=False)]
        size[id(part)] = sum(map(size.__getitem__, inner)) or 1
        depth[id(part)] = 1 + max(map(depth.__getitem__, inner), default=0)

    def repeats_itself(formula: Formula) -> bool:
        parts = parts_of([formula], bits=False)
        return size[id(formula)] > 4 * sum(len(operands_of(part, bits=False)) for part in parts)

    return any(
        depth[id(formula)] > _DEEPEST or (size[id(formula)] > longest and repeats_itself(formula))
        for formula in formulas
    )


def _abbreviated(
    formulas: Sequence[Formula], names: Iterable[str], definitions: dict[str, Formula]
) -> list[Formula]:
    uses = Counter(map(id, formulas))
    for part in parts_of(formulas, bits=False):
        uses.update(map(id, operands_of(part, bits=False)))
    fresh = iter(names)
    shapes: dict[int, tuple[int, int]] = {}

    def shorten(old: Formula, part: Formula) -> Formula:
        inner = [shapes[id(operand)] for operand in operands_of(old, bits=False)]
        size, depth = sum(s for s, _ in inner) or 1, 1 + max((d for _, d in inner), default=0)
        if depth > _SHALLOW or (uses[id(old)] > 1 and size > _SHORT):
            name = next(fresh)
            definitions[name], part, size, depth = part, Signal(name), 1, 1
        shapes[id(old)] = size, depth
        return part

    return rebuilt(formulas, shorten)


def _fresh_names(transducer: Transducer) -> Iterable[str]:
    domain, finite = transducer.domain, transducer.interface.finite
    taken = {*transducer.inputs, *transducer.outputs, *transducer.registers, *transducer.states}
    taken.update(domain.labels, domain.constants, domain.predicates)
    taken.update(word for v in finite if isinstance(v.values, tuple) for word in v.values)
    return (name for number in itertools.count(1) if (name := f"c{number}") not in taken)


def bit_names(bits: Sequence[str]) -> dict[str, str]:
    """Distinct names for other tools. Bit i of a word or range `x` is `x_i`; a signal is itself."""
    taken = set(bits)
    names = {}
    for bit in bits:
        name = bit.replace("\0", "_")
        while name != bit and name in taken:
            name += "_"
        taken.add(name)
        names[bit] = name
    return names
