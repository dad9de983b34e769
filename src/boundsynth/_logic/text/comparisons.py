"""Comparisons of words, and of sums of ranges and numbers, as formulas over their bits."""

from __future__ import annotations

import functools
import itertools
import math
import re
from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Sequence

from ..._base.budget import Budget, OutOfBudget
from ..._base.errors import InputError, did_you_mean
from ..finite import within
from ..formula import FALSE, TRUE, Finite, Formula, conjoin, disjoin
from .nodes import Node
from .tokens import MAX_DIGITS, Token, shorten

MAX_CASES = 50_000
"""Comparisons between variables go by cases: this many in all, for one reader. Each becomes a
term of a guard, which every later stage walks."""

_WHOLE = re.compile("-?[0-9]+")
_FAR = 10 ** (2 * MAX_DIGITS)
"""Beyond any sum of numbers that a line can hold."""
_DIFFERENCES = {"<": (-_FAR, -1), "<=": (-_FAR, 0), ">": (1, _FAR), ">=": (0, _FAR)}


def is_whole(token: Token) -> bool:
    return _WHOLE.fullmatch(token.text) is not None


def whole_number(token: Token) -> int:
    if not is_whole(token):
        raise token.error(f"{token} is not a whole number", "ranges have whole numbers only")
    if len(token.text.lstrip("-")) > MAX_DIGITS:
        raise token.error(f"more digits than the limit of {MAX_DIGITS}", "use a smaller number")
    return int(token.text)


class FiniteComparisons:
    """`variable` gives the word or range that a node stands for, and `data` the other names."""

    def __init__(
        self,
        declared: Iterable[Finite],
        variable: Callable[[Node], Finite | None],
        data: Container[str],
    ) -> None:
        self.declared = {v.name: v for v in declared}
        self.ranges = {v.name for v in self.declared.values() if isinstance(v.values, range)}
        self.words = {
            word: v
            for v in reversed(self.declared.values())
            if not isinstance(v.values, range)
            for word in v.values
        }
        """A variable that each word is a value of."""
        self.remarks: list[tuple[Token, str]] = []
        self._variable = variable
        self._data = data
        self._cases = Budget(MAX_CASES)

    def covers(self, chain: Node) -> bool:
        """Whether these comparisons are about words or ranges, and not about data."""
        if not self.declared:
            return False
        parts = [part for side in chain.operands for part in _values(side)]
        if any(part.kind == "call" and part.token.word == "label" for part in parts):
            return False
        if any(part.kind == "name" and part.token.text in self.declared for part in parts):
            return True
        # The arguments of a definition can leave nothing but words, or nothing but numbers.
        if all(self._is_word(side) and side.kind == "name" for side in chain.operands):
            return True
        whole = all(p.kind == "number" and is_whole(p.token) for p in parts)
        return whole and bool(self.ranges) and not any(side.shifts for side in chain.operands)

    def compare(self, left: Node, operator: Token, right: Node) -> Formula:
        sides = [self._variable(left), self._variable(right)]
        worded = [v if v and not isinstance(v.values, range) else None for v in sides]
        if not any(worded) and not (
            self._is_word(left) and self._is_word(right) and not any(sides)
        ):
            for variable, side, other in ((sides[0], left, right), (sides[1], right, left)):
                if variable and other.kind == "number" and operator.kind in ("=", "!="):
                    self._check_inside(other.token, variable, side)
            return self._numbers(left, operator, right)
        if operator.kind not in ("=", "!="):
            raise operator.error("words have no order", "compare them with = and !=")
        equal = operator.kind == "="
        for variable, other in ((worded[0], right), (worded[1], left)):
            if variable and not other.operands and other.token.text in variable.values:
                index = _words(variable).index(other.token.text)
                return _between(variable, index, index, equal)
        first, second = worded
        if first and second:
            if set(first.values) != set(second.values):
                cause = f"{_written(left)} and {_written(right)} have different words"
                raise operator.error(cause, "compare each with a word, or give both the same type")
            self._count(len(first.values), operator)
            places = {word: index for index, word in enumerate(_words(second))}
            return disjoin(
                conjoin(
                    [_between(first, i, i, True), _between(second, places[w], places[w], equal)]
                )
                for i, w in enumerate(_words(first))
            )
        if only := first or second:
            raise self._not_a_word(right if first else left, only, left if first else right)
        return TRUE if (left.token.text == right.token.text) == equal else FALSE

    def _check_inside(self, number: Token, variable: Finite, side: Node) -> None:
        if whole_number(number) not in variable.values:
            ends = f"{variable.values[0]}..{variable.values[-1]}"
            text = f"{_written(side)} is never {number.text}, since its range is {ends}"
            self.remarks.append((number, text))

    def _is_word(self, node: Node) -> bool:
        text = node.token.text
        return node.kind == "name" and text in self.words and text not in self._data

    def _not_a_word(self, node: Node, variable: Finite, side: Node) -> InputError:
        words = _words(variable)
        hint = did_you_mean(node.token.text, words) or f"its words are {shorten(', '.join(words))}"
        return node.token.error(f"{_written(node)} is not a word of {_written(side)}", hint)

    def _numbers(self, left: Node, operator: Token, right: Node) -> Formula:
        weights: Counter[Finite] = Counter()
        least = self._add(left, 1, weights) + self._add(right, -1, weights)
        # The largest range comes last, where it needs no cases.
        terms = sorted(((v, w) for v, w in weights.items() if w), key=lambda t: len(t[0].values))
        self._count(math.prod(len(v.values) for v, _ in terms[:-1]) - 1, operator)
        low, high = _DIFFERENCES.get(operator.kind, (0, 0))
        return _sum_between(terms, low - least, high - least, operator.kind != "!=")

    def _add(self, node: Node, sign: int, weights: Counter[Finite]) -> int:
        """Add its ranges to `weights`. The result is its value when they are at their low ends."""
        if node.kind == "sum":
            signs = [sign, *(sign if op.kind == "+" else -sign for op in node.operators)]
            return sum(self._add(n, s, weights) for n, s in zip(node.operands, signs, strict=True))
        if node.kind == "number":
            return sign * whole_number(node.token)
        variable = self._variable(node)
        if variable is None or not isinstance(variable.values, range):
            raise self._not_a_number(node)
        weights[variable] += sign
        return sign * variable.values.start

    def _not_a_number(self, node: Node) -> InputError:
        token = next(_values(node)).token
        if token.text in self._data or token.word in ("in", "out") or token.kind == "*":
            return token.error(
                f"{token} is data, and ranges and data never meet in one comparison",
                "compare a range with ranges and numbers, or declare both as data",
            )
        if (node.shifts and token.text in self.ranges) or (node.shifts and token.kind == "number"):
            hint = "apply it to the range alone, as in prev(x) + 1"
            return node.token.error(f"{node.token.text}(…) takes one variable here", hint)
        hint = did_you_mean(token.text, sorted(self.ranges)) or "declare one as in 'level: 0..5'"
        return token.error(f"{token} is not a range or a number", hint)

    def _count(self, cases: int, place: Token) -> None:
        try:
            self._cases.spend(cases)
        except OutOfBudget:
            raise place.error(
                f"comparisons between variables need more cases than the limit of {MAX_CASES:,}",
                "use smaller ranges or fewer in one sum; values that are only compared can be data",
            ) from None


def _values(node: Node) -> Iterator[Node]:
    """What a side is made of, below its sums, `prev` and `next`."""
    if node.kind == "sum" or (node.shifts and node.operands):
        for operand in node.operands:
            yield from _values(operand)
    else:
        yield node


def _written(node: Node) -> str:
    return str(next(_values(node)).token)


def _words(variable: Finite) -> tuple[str, ...]:
    assert not isinstance(variable.values, range)
    return variable.values


@functools.lru_cache(maxsize=4096)
def _between(variable: Finite, low: int, high: int, inside: bool) -> Formula:
    return within(variable, [(low, high)] if inside else [(0, low - 1), (high + 1, _FAR)])


def _sum_between(terms: Sequence[tuple[Finite, int]], low: int, high: int, inside: bool) -> Formula:
    """The weighted sum of the indices is from `low` to `high`, or if not `inside` is not."""
    if not terms:
        return TRUE if (low <= 0 <= high) == inside else FALSE
    (variable, weight), *rest = terms
    last = len(variable.values) - 1
    if not rest:
        if weight < 0:
            weight, low, high = -weight, -high, -low
        first, final = -(-low // weight), high // weight
        return _between(variable, max(min(first, last + 1), 0), max(min(final, last), -1), inside)
    after = [
        _sum_between(rest, low - weight * i, high - weight * i, inside) for i in range(last + 1)
    ]
    cases = []
    for condition, group in itertools.groupby(range(last + 1), key=after.__getitem__):
        indices = list(group)
        cases.append(conjoin([_between(variable, indices[0], indices[-1], True), condition]))
    return disjoin(cases)
