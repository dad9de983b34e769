"""How synthesis and the checker both address a domain: its slots, and its hierarchy of types."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from .._logic.formula import Constant, Formula, Term, atoms_of
from ._builtin.equality import Equality
from ._builtin.labels import Labelled
from ._builtin.order import Order
from ._protocol import Domain, Types, Value
from ._sum import Sum


def observed_domain(domain: Domain, guards: Iterable[Formula]) -> Domain:
    """The domain without its labels, if no guard looks at them.

    The environment can then keep to one label, so reading labels gains a transducer nothing.
    """
    unread = not any(atom.predicate.startswith("label=") for atom in atoms_of(guards))
    if unread and isinstance(domain, Sum) and domain.labels:
        return Sum([observed_domain(part, ()) for part in domain.parts])
    return domain.base if unread and isinstance(domain, Labelled) else domain


class _Unordered(Equality):
    """The values and constants of a linear order, with equality alone."""

    def __init__(self, order: Order) -> None:
        super().__init__(map(str, range(len(order.constants))))
        self._order, self.constants = order, order.constants

    def value_of(self, constant: str) -> Value:
        return self._order.value_of(constant)


def without_order(domain: Domain) -> Domain:
    """A domain with fewer abstract types and the same plays, as long as nothing asks `<`.

    Equality cannot tell one infinite set from another.
    """
    return _Unordered(domain) if type(domain) is Order else domain


def slots_of(domain: Domain, variables: Sequence[str]) -> dict[Term, int]:
    """The slot of each variable and of each constant."""
    slots: dict[Term, int] = {name: slot for slot, name in enumerate(variables)}
    slots.update({Constant(name): ~index for index, name in enumerate(domain.constants)})
    return slots


@dataclass(frozen=True)
class Abstraction:
    types: Types
    has_every_real_play: bool = True
    has_only_real_plays: bool = True


def abstractions(domain: Domain) -> Iterator[Abstraction]:
    """Cheapest first. The last is the domain's own types, which are exact."""
    previous = None
    for coarse, narrow in itertools.zip_longest(domain.coarser(), domain.narrower()):
        # A domain may repeat a coarse one, to keep in step with the narrow ones.
        if coarse is not None and coarse is not previous:
            yield Abstraction(coarse, has_only_real_plays=False)
        previous = coarse
        if narrow is not None:
            yield Abstraction(narrow, has_every_real_play=False)
    yield Abstraction(domain)
