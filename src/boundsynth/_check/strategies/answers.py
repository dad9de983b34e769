"""Whether a strategy has a reply to everything that a transducer can do.

A round leaves a transducer with no more values of a data type than it has registers of that type,
wherever it puts them. The environment acts as if it had kept as many as it could: a test of those
values decides every test of the ones that it really has. So it is enough that each largest choice
of values is answered, with each choice of data outputs and each valuation of the output signals.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import cache
from typing import TypeAlias

from ..._logic.formula import Term, terms_of
from ..._model.datatypes import Typing
from ..._model.specification import Specification
from ..._model.splits import remembered_types
from ...domains._sum import identifying
from .form import Answer, Challenge, Strategy, questions

Value: TypeAlias = tuple[int, int]
"""The index of a data type, and the first slot that is known to have the value."""


class Replies:
    """`registers` has the transducer's number for each data type, where None is any number."""

    def __init__(
        self,
        spec: Specification,
        typing: Typing,
        strategy: Strategy,
        registers: Sequence[int | None],
    ) -> None:
        self._spec, self._typing, self._strategy = spec, typing, strategy
        # At any other type, what a transducer keeps is just more state.
        remembered = remembered_types(spec) if spec.reads_data else []
        self._registers = [
            most if sort in remembered else strategy.split.count(sort)
            for sort, most in enumerate(registers)
        ]
        self._sorts = (*strategy.split, *map(typing.index, spec.input_ports))
        self._questions = questions(typing, self._sorts)
        self._holders = cache(self._holders_of)

    def starts_with_all_values(self) -> bool:
        """Registers start at 0, so the first test must compare with 0 wherever a transducer can."""
        return all(
            most == 0 or sort in self._strategy.split or not each.hides_zero
            for sort, (each, most) in enumerate(
                zip(self._typing.types, self._registers, strict=True)
            )
        )

    def reads_only_listed_outputs(self) -> bool:
        spec = self._spec
        read: set[Term] = set(terms_of(t.guard for t in spec.transitions))
        for t in spec.transitions:
            read.update(term for r, term in t.assignments if r in spec.live[t.target])
        return read.intersection(spec.output_ports) <= set(self._strategy.outputs)

    def _holders_of(self, test: tuple[bool, ...]) -> dict[int, int]:
        """For each slot, the lowest that the test shows to have the same value and label."""
        true = set(itertools.compress(self._questions, test))
        holders = {slot: slot for slot in range(-len(self._typing.domain.constants), 0)}
        for slot, sort in enumerate(self._sorts):
            each = self._typing.types[sort]
            same, earlier = identifying(each.domain), list(holders) if each.identifies else []
            equal = (s for s in earlier if all((p, (s, slot)) in true for p in same))
            holders[slot] = next(equal, slot)
        return holders

    def complete(self, state: int) -> list[Challenge] | None:
        """The state's challenges with the answers that matter, or None if one is missing."""
        bdd, challenges, covered = self._strategy.diagrams, [], 0
        for challenge in self._strategy.states[state]:
            answers, valuations = self._needed(challenge)
            challenges.append(challenge._replace(answers=answers))
            if valuations == 1:
                return challenges[-1:]
            covered = bdd.either(covered, valuations)
        return challenges if covered == 1 and self._spec.moore else None

    def _values(self, holder: dict[int, int], sort: int) -> list[Value]:
        """What a register of a data type may be needed for.

        Except in `store`, a constant is always at hand and takes no register. But a transducer
        whose guards cannot name 0 can still compare with it, if a register holds it.
        """
        own = {holder[slot] for slot, other in enumerate(self._sorts) if other == sort}
        if self._spec.model != "store":
            own = {slot for slot in own if slot >= 0}
        return [(sort, s) for s in [-1] * self._typing.types[sort].hides_zero + sorted(own)]

    def _showable(self, holder: dict[int, int], port: str) -> list[int]:
        sort = self._typing.index(port)
        own = {holder[slot] for slot, other in enumerate(self._sorts) if other == sort}
        return sorted(own.union(self._typing.slots(self._typing.types[sort].sources)))

    def _needed(self, challenge: Challenge) -> tuple[tuple[Answer, ...], int]:
        """The answers to follow, and the valuations with which they leave nothing out."""
        strategy = self._strategy
        bdd, holder = strategy.diagrams, self._holders(challenge.test)
        by_type = [self._values(holder, sort) for sort in range(len(self._registers))]
        sizes = [
            len(own) if most is None else min(most, len(own))
            for own, most in zip(by_type, self._registers, strict=True)
        ]
        values, size = set(itertools.chain(*by_type)), sum(sizes)
        answered: dict[tuple[frozenset[Value] | None, tuple[int, ...]], int] = {}
        needed = []
        for answer in challenge.answers:
            if len(answer.keeps) != strategy.k:
                return (), 0
            held = zip(strategy.split, (holder[slot] for slot in answer.keeps), strict=True)
            kept = frozenset(values.intersection(held))
            # Whether a run fails in this round does not depend on what is kept for the next.
            key = (None if answer.target is None else kept, tuple(holder[s] for s in answer.shows))
            before = answered.get(key, 0)
            if (key[0] is None or len(kept) == size) and not bdd.implies(answer.signals, before):
                answered[key] = bdd.either(before, answer.signals)
                needed.append(answer)
        valuations = 1
        showable = [self._showable(holder, port) for port in strategy.outputs]
        for choices in itertools.product(*map(itertools.combinations, by_type, sizes)):
            chosen = frozenset(itertools.chain(*choices))
            if self._spec.model == "store":
                showable = [[slot for _, slot in chosen]] * len(strategy.outputs)
            for shows in itertools.product(*showable):
                cases = (answered.get((kept, shows), 0) for kept in (None, chosen))
                valuations = bdd.both(valuations, bdd.either(*cases))
        return tuple(needed), valuations
