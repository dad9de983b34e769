"""The domain `eq`: values that can only be compared for equality."""

from __future__ import annotations

import random
import re
from collections.abc import Iterable, Iterator, Sequence
from numbers import Number
from typing import Any

from ..._base.errors import InputError
from .._protocol import Domain, Symbol, Value
from .numbers import number

Partition = tuple[int, ...]

NUMERAL = "0|-?[1-9][0-9]{0,999}"
"""The one spelling of each number. Any other text, such as 007 or +7, is a word of its own."""
_NUMERAL = re.compile(NUMERAL)


class Equality(Domain):
    """(D, =, 0). Values are whole numbers or words, and constants are whole numbers.

    A type lists a class for each value, then those of the constants in reverse, so that a slot
    indexes it directly. Constant i has class ~i; others count from 0 by first occurrence.
    """

    name = "eq"

    def __init__(self, constants: Iterable[str] = ()) -> None:
        self.predicates = {"=": 2}
        others = {self.constant(text) for text in constants} - {"0"}
        self.constants = ("0", *sorted(others, key=int))
        self._anchors = tuple(range(-len(self.constants), 0))
        self._normal: dict[Partition, Partition] = {}

    def empty(self) -> Partition:
        return self._anchors

    def extend(self, known: Partition) -> Iterator[Partition]:
        held = known[: -len(self._anchors)]
        for chosen in range(max(known) + 1, self._anchors[0] - 1, -1):
            yield (*held, chosen, *self._anchors)

    def select(self, known: Partition, slots: tuple[int, ...]) -> Partition:
        chosen = tuple([known[slot] for slot in slots])
        normal = self._normal.get(chosen)
        if normal is None:
            seen: dict[int, int] = {}
            classes = [c if c < 0 else seen.setdefault(c, len(seen)) for c in chosen]
            normal = self._normal[chosen] = (*classes, *self._anchors)
        return normal

    def holds(self, known: Partition, predicate: str, slots: tuple[int, ...]) -> bool:
        return known[slots[0]] == known[slots[1]]

    def constant(self, text: str) -> str:
        value = number(text, self.name)
        if not isinstance(value, int):
            raise InputError(f"{text} is not a constant of eq", "use a whole number")
        return str(value)

    def with_constants(self, names: Iterable[str]) -> Domain:
        return Equality((*self.constants, *names))

    def value_of(self, constant: str) -> Value:
        return int(constant)

    def evaluate(self, predicate: str, values: Sequence[Value]) -> bool:
        return bool(values[0] == values[1])

    def value(self, given: object) -> Value:
        if isinstance(given, str) and given:
            return int(given) if _NUMERAL.fullmatch(given) else given
        if type(given) is int:
            return given
        value = int(self.constant(str(given)))
        if not isinstance(given, Number) and str(given) != str(value):
            raise InputError(f"{given!r} is not a value of eq", "give a whole number or a str")
        return value

    def sample(self, rng: random.Random) -> Value:
        return int(rng.choice(self.constants)) + rng.randint(0, 4)

    def z3_variable(self, name: str, count: int) -> tuple[Symbol, Any]:
        import z3

        return z3.Int(name), z3.BoolVal(True)

    def z3_value(self, value: Value, count: int) -> Symbol:
        import z3

        if isinstance(value, str):  # Far from any number that a person would type.
            value = int.from_bytes(b"\x01" * 64 + value.encode())
        return z3.IntVal(value)

    def z3_atom(self, predicate: str, symbols: Sequence[Symbol]) -> Any:
        return symbols[0] == symbols[1]

    def z3_read(self, model: Any, symbol: Symbol) -> Value:
        return model.eval(symbol, model_completion=True).as_long()
