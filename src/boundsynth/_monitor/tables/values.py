"""The values of `forall` names in a tree: cuts in an order, and one value from each span."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from ..._logic.formula import ZERO, Atom
from ..._model.datatypes import Typing
from ...domains import Domain
from ...domains._builtin.equality import Equality
from ...domains._builtin.order import Order
from ...domains._builtin.strings import Strings
from ...domains._builtin.vectors import Vectors
from ...domains._protocol import Value
from ..letters import unlabelled
from ..lines.theory import linked
from .cells import Cut, Span


def fits_a_tree(domain: Domain, predicate: str) -> bool:
    """Whether `Keys` or `Cuts` can tell the values apart as this predicate does."""
    kind = type(unlabelled(domain))
    if predicate == "<":
        return kind is Order
    return predicate == "=" and kind in (Equality, Order, Strings, Vectors)


def cuts_around(order: Domain, value: Value) -> tuple[Cut, Cut]:
    """Just below and just above it. Between whole numbers there is one cut, so no cell is empty."""
    assert isinstance(order, Order)
    return (value, value + 1) if order.integral else ((value, 0), (value, 1))


def floor_of(order: Domain) -> Cut:
    """The cut that has no value below it, if there is one."""
    assert isinstance(order, Order)
    return None if order.signed else cuts_around(order, 0)[0]


def chosen(
    typing: Typing, spans: Mapping[str, Span], relations: Sequence[tuple[Atom, bool]]
) -> dict[str, Value] | None:
    """A value from each span, such that the atoms between names are as `relations` says."""
    found: dict[str, Value] = {}
    for names in linked([*([name] for name in spans), *(atom.terms for atom, _ in relations)]):
        domain = typing.domain_of(names[0])
        own = [spans.get(name, Span()) for name in names]
        pool = list(dict.fromkeys(_candidates(unlabelled(domain), own)))
        choices = [[v for v in pool if _inside(unlabelled(domain), span, v)] for span in own]
        for values in itertools.product(*choices):
            given = dict(zip(names, values, strict=True))
            if all(_agrees(atom, truth, given) for atom, truth in relations):
                break
        else:
            return None
        found |= {n: (domain.labels[0], v) if domain.labels else v for n, v in given.items()}
    return found


def _agrees(atom: Atom, truth: bool, given: Mapping[str, Value]) -> bool:
    left, right = (given.get(str(term)) for term in atom.terms)
    return left is None or truth == (left == right if atom.predicate == "=" else left < right)


def _inside(domain: Domain, span: Span, value: Value) -> bool:
    if span.point is not None:
        return bool(span.point == value)
    if span.low is not None and cuts_around(domain, value)[0] < span.low:
        return False
    if span.high is not None and cuts_around(domain, value)[0] >= span.high:
        return False
    return not any(value in others for others in span.excluded)


def _candidates(domain: Domain, spans: Sequence[Span]) -> Iterator[Value]:
    """Their points and ends, and between each two of those enough values that none excludes.

    Names that are compared with each other have exclusions only if none of them is ordered.
    """
    ends = [span.point for span in spans if span.point is not None]
    cuts = [cut for span in spans for cut in (span.low, span.high) if cut is not None]
    excluded = [others for span in spans for others in span.excluded]
    stretches = [_every(domain)]
    if isinstance(domain, Order):
        ends = sorted({0, *ends, *(cut if domain.integral else cut[0] for cut in cuts)})
        below = (ends[0] - n for n in itertools.count(1)) if domain.signed else iter(())
        inner = (_between(domain, low, high) for low, high in itertools.pairwise(ends))
        stretches = [*inner, (ends[-1] + n for n in itertools.count(1)), below]
    yield from ends
    for stretch in stretches:
        free = (value for value in stretch if not any(value in others for others in excluded))
        yield from itertools.islice(free, len(spans))


def _between(order: Order, low: Value, high: Value) -> Iterator[Value]:
    if order.integral:
        return iter(range(low + 1, high))
    return (order.value(low + Fraction(high - low) / n) for n in itertools.count(2))


def _every(domain: Domain) -> Iterator[Value]:
    """Endlessly many different values."""
    zero = domain.value_of(ZERO.name)
    for number in itertools.count():
        if isinstance(domain, Strings):
            yield f"{number:b}".translate(str.maketrans("01", domain.alphabet[:2]))
        else:
            yield (number, *zero[1:]) if isinstance(domain, Vectors) else number
