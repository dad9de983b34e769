"""Several domains side by side, for a specification with several data types.

Each value lies in one *part*, and no atom mixes parts, so the parts of a play are chosen
independently of each other. An abstract type is therefore one abstract type for each part, and the
chain monitor sweeps the orders of all parts in turn.

Parts share the constants that they spell alike. That is how one slot, -1, can stand for the 0 of
every part, and how a slot can take a constant without being told its part.
"""

from __future__ import annotations

import itertools
import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NoReturn, TypeAlias

from .._base.errors import InputError, InternalError
from ._protocol import Domain, Symbol, Type, Types, Value

Slots: TypeAlias = tuple[int, ...]
SumType: TypeAlias = tuple[Slots, tuple[Type, ...]]
"""For each value its part, or the negative slot of the constant that it equals. Then for each part
the type of its values, which are no constants."""


def extend(types: Types, known: Type, part: int) -> Iterable[Type]:
    """Every type that appending a value of one part can give. A plain domain is its only part."""
    return types.extend_in(known, part) if isinstance(types, SumTypes) else types.extend(known)


def identifying(domain: Domain) -> tuple[str, ...]:
    """The predicates that together say that two values are the same."""
    return ("=", "label=") if domain.labels else ("=",)


class SumTypes(Types):
    """`levels` has an abstraction of each of the `parts`."""

    def __init__(self, parts: Sequence[Domain], levels: Sequence[Types]) -> None:
        self.parts, self._levels = tuple(parts), tuple(levels)
        self.constants = tuple(dict.fromkeys(name for part in parts for name in part.constants))
        self._own = [
            {~self.constants.index(name): ~index for index, name in enumerate(part.constants)}
            for part in parts
        ]
        """For each part, its own slot for each constant that it has."""
        self._selections: dict[tuple[Slots, Slots], tuple[Slots, list[Slots]]] = {}
        self._questions: dict[tuple[Slots, str, Slots], tuple[int, Slots] | bool] = {}
        self._extensions: dict[tuple[int, Type], list[tuple[int, Type]]] = {}

    def empty(self) -> SumType:
        return (), tuple(level.empty() for level in self._levels)

    def extend(self, known: SumType) -> Iterable[SumType]:
        """With a value of any part."""
        options = (self.extend_in(known, part) for part in range(len(self.parts)))
        return dict.fromkeys(itertools.chain.from_iterable(options))

    def extend_in(self, known: SumType, part: int) -> Iterator[SumType]:
        tags, inner = known
        key = part, inner[part]
        if key not in self._extensions:
            self._extensions[key] = self._longer(part, inner[part], tags.count(part))
        for tag, longer in self._extensions[key]:
            yield (*tags, tag), (*inner[:part], longer, *inner[part + 1 :])

    def _longer(self, part: int, known: Type, count: int) -> list[tuple[int, Type]]:
        """A value that no predicate can tell from a constant is that constant."""
        level, same = self._levels[part], identifying(self.parts[part])
        found: dict[tuple[int, Type], None] = {}
        for longer in level.extend(known):
            equal = (
                slot
                for slot, own in self._own[part].items()
                if all(level.holds(longer, predicate, (count, own)) for predicate in same)
            )
            tag = next(equal, part)
            found[tag, longer if tag == part else known] = None
        return list(found)

    def select(self, known: SumType, slots: Slots) -> SumType:
        tags, inner = known
        chosen, within = self._selection(tags, slots)
        levels = zip(self._levels, inner, within, strict=True)
        return chosen, tuple([level.select(each, own) for level, each, own in levels])

    def _selection(self, tags: Slots, slots: Slots) -> tuple[Slots, list[Slots]]:
        """The tags of some slots, and for each part its own slots of those that are in it."""
        if (tags, slots) not in self._selections:
            chosen = tuple(slot if slot < 0 else tags[slot] for slot in slots)
            self._selections[tags, slots] = chosen, [
                tuple(tags[:s].count(part) for s, t in zip(slots, chosen, strict=True) if t == part)
                for part in range(len(self.parts))
            ]  # fmt: skip
        return self._selections[tags, slots]

    def holds(self, known: SumType, predicate: str, slots: Slots) -> bool:
        key = known[0], predicate, slots
        question = self._questions.get(key)
        if question is None:
            question = self._questions[key] = self._question(*key)
        if isinstance(question, bool):
            return question
        part, own = question
        return self._levels[part].holds(known[1][part], predicate, own)

    def _question(self, tags: Slots, predicate: str, slots: Slots) -> tuple[int, Slots] | bool:
        """The part to ask and its slots, or else the answer. An atom that mixes parts is false."""
        chosen = [slot if slot < 0 else tags[slot] for slot in slots]
        for part, (domain, own) in enumerate(zip(self.parts, self._own, strict=True)):
            if any(tag != part and tag not in own for tag in chosen):
                continue
            if domain.predicates.get(predicate) != len(slots):
                continue
            if part not in chosen:
                values = [domain.value_of(self.constants[~tag]) for tag in chosen]
                return bool(domain.evaluate(predicate, values))
            pairs = zip(slots, chosen, strict=True)
            return part, tuple(own[t] if t < 0 else tags[:s].count(part) for s, t in pairs)
        return False

    def points(self, known: SumType, slots: Slots) -> tuple[frozenset[int], ...]:
        levels = zip(self._levels, known[1], self._selection(known[0], slots)[1], strict=True)
        return tuple([order for level, each, own in levels for order in level.points(each, own)])


class Sum(SumTypes, Domain):
    """It has a signature and abstract types. Concrete values belong to the parts."""

    def __init__(self, parts: Sequence[Domain]) -> None:
        super().__init__(parts, parts)
        self.name = " + ".join(part.name for part in parts)
        self.predicates = {p: n for part in parts for p, n in part.predicates.items()}
        self.labels = tuple(dict.fromkeys(label for part in parts for label in part.labels))
        self.total = all(part.total for part in parts if "<" in part.predicates)

    def constant(self, text: str) -> str:
        errors = []
        for part in self.parts:
            try:
                return part.constant(text)
            except InputError as error:
                errors.append(error)
        raise errors[0]

    def stored(self) -> Any:
        return [part.stored() for part in self.parts]

    def coarser(self) -> Sequence[Types]:
        return self._in_step(lambda part: part.coarser())

    def narrower(self) -> Sequence[Types]:
        return self._in_step(lambda part: part.narrower())

    def _in_step(self, levels_of: Callable[[Domain], Sequence[Types]]) -> list[Types]:
        """Each part's first level, then its second, and so on. After its last it is exact."""
        found: list[SumTypes] = []
        for row in itertools.zip_longest(*map(levels_of, self.parts)):
            levels = tuple(level or part for level, part in zip(row, self.parts, strict=True))
            repeated = found and list(map(id, found[-1]._levels)) == list(map(id, levels))
            found.append(found[-1] if repeated else SumTypes(self.parts, levels))
        return list(found)

    def _identity(self) -> tuple[object, ...]:
        return self.parts

    def _has_no_values(self) -> NoReturn:
        raise InternalError(f"a value of {self.name} is used without its type")

    def value_of(self, constant: str) -> Value:
        self._has_no_values()

    def evaluate(self, predicate: str, values: Sequence[Value]) -> bool:
        self._has_no_values()

    def value(self, given: object) -> Value:
        self._has_no_values()

    def show(self, value: Value) -> str:
        self._has_no_values()

    def to_json(self, value: Value) -> Any:
        self._has_no_values()

    def sample(self, rng: random.Random) -> Value:
        self._has_no_values()

    def z3_variable(self, name: str, count: int) -> tuple[Symbol, Any]:
        self._has_no_values()

    def z3_value(self, value: Value, count: int) -> Symbol:
        self._has_no_values()

    def z3_atom(self, predicate: str, symbols: Sequence[Symbol]) -> Any:
        self._has_no_values()

    def z3_read(self, model: Any, symbol: Symbol) -> Value:
        self._has_no_values()


def part_for(domain: Domain, predicate: str, constants: Sequence[str]) -> Domain:
    """A plain domain in which an atom about constants alone can be evaluated."""
    parts = domain.parts if isinstance(domain, Sum) else ()
    able = (p for p in parts if predicate in p.predicates and set(constants) <= set(p.constants))
    return next(able, domain)
