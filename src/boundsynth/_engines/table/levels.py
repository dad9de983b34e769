"""Which of a domain's types the hierarchy goes through."""

from __future__ import annotations

from ..._automaton.vocabulary import Test, Vocabulary
from ..._model.datatypes import Typing
from ..._model.specification import Specification
from ...domains import Types
from ...domains._slots import Abstraction, abstractions
from ...domains._sum import extend
from . import tuning


def levels_of(spec: Specification, typing: Typing, k: int, bracket: bool) -> list[Abstraction]:
    """Cheapest first. The last is exact."""
    domain = typing.domain
    if bracket:
        return list(abstractions(domain))
    return [Abstraction(domain if k or spec.registers else _within_a_round(spec, typing))]


def _within_a_round(spec: Specification, typing: Typing) -> Types:
    """Cheap types that are exact if no value outlasts its round, however far apart constants are.

    A play is then any sequence of real tests. Coarser types have them all, and narrower types no
    others, so where the two have the same tests, both are exact.
    """
    domain, sorts = typing.domain, [typing.index(port) for port in spec.input_ports]
    vocabulary = Vocabulary(typing.unrestricted(), (), spec.input_ports, sorts)

    def tests(types: Types) -> set[Test]:
        known = [types.empty()]
        for sort in sorts:
            known = [longer for shorter in known for longer in extend(types, shorter, sort)]
        return {vocabulary.test(types, each) for each in known}

    if len(spec.input_ports) <= tuning.MOST_PORTS and len(domain.narrower()) > tuning.FEW_LEVELS:
        for coarse, narrow in zip(domain.coarser()[:2], domain.narrower(), strict=False):
            if tests(coarse) == tests(narrow):
                return coarse
    return domain
