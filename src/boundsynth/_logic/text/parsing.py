"""From the text of a guard to its formula: names, values and predicates get their meaning."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TypeVar

from ..._base.errors import InputError, did_you_mean
from ..._base.recursion import room_to_nest
from ..formula import (
    FALSE,
    IN,
    OUT,
    TRUE,
    ZERO,
    Atom,
    Constant,
    Finite,
    Formula,
    Iff,
    Signal,
    Term,
    conjoin,
    disjoin,
    negate,
)
from .definitions import Declared, Definition
from .expansion import Expander
from .names import Names
from .nodes import BOOLEAN, TEMPORAL, Node, by_cases, too_deep, walk
from .signature import Signature, Sort
from .syntax import Vocabulary, expect_end, parse_expression
from .tokens import Cursor, Token, tokenize

Read = TypeVar("Read")

MAX_GUARD_DEPTH = 100
"""Of a guard in a transducer or a domain. It may be exported to Python, which reads 200 levels."""


def parse_guard(
    text: str,
    domain: Signature,
    variables: Iterable[str],
    signals: Iterable[str | Signal | Finite],
    ports: Iterable[str] = (),
    sorts: Mapping[str, Sort] | None = None,
) -> Formula:
    """The guard written `text`, over these variables (`in` and `out` count) and declared ports,
    and these signals, words and ranges.

    Raises InputError with a column. The guard may have constants that `domain` lacks so far.
    """
    cursor = Cursor(tokenize(text))
    scope = Scope(domain, variables, signals, ports)
    scope.sorts = sorts or {}
    with room_to_nest():
        node = scope.parse(cursor)
    expect_end(cursor)
    if node.height > MAX_GUARD_DEPTH:
        raise too_deep(node.token, MAX_GUARD_DEPTH)
    return scope.guard(node)


def connect(operator: str, parts: list[Formula]) -> Formula:
    """A Boolean operator of the grammar, applied."""
    if operator == "!":
        return negate(parts[0])
    if operator == "->":
        return disjoin([negate(parts[0]), parts[1]])
    if operator == "<->":
        return Iff((parts[0], parts[1]))
    if operator == "xor":
        return negate(Iff((parts[0], parts[1])))
    return conjoin(parts) if operator == "&" else disjoin(parts)


class Scope(Names):
    """What the names in a guard stand for. Its place tells a value from a signal or a label."""

    def __init__(
        self,
        domain: Signature,
        variables: Iterable[str],
        signals: Iterable[str | Signal | Finite],
        ports: Iterable[str] = (),
    ) -> None:
        super().__init__(domain, variables, signals, ports)
        self.constants: dict[str, Token] = {}
        """The first occurrence of each constant that has been read."""
        self.respelled: dict[str, tuple[Token, str]] = {}
        """The first occurrence of each other spelling of a constant, and the constant."""
        self.sorts: Mapping[str, Sort] = {}
        """The data type of each variable, if types are declared."""
        self.expander = Expander({})
        self.callable = set(domain.predicates)
        self.vocabulary = Vocabulary(self.names, self.callable, self.finites.ranges)

    def declare(self, declared: Declared) -> None:
        """Allow all that needs expansion."""
        self.names.update(declared.parameters, declared.arrays, declared.open)
        self.vocabulary = replace(self.vocabulary, expands=True)
        self.expander = Expander({}, self.finites.words, declared)

    def define(self, defined: Mapping[str, Definition]) -> None:
        self.expander = Expander(defined, self.finites.words, self.expander.declared)
        self.defined = tuple(dict.fromkeys(d.name.text for d in defined.values()))
        self.names.update(self.defined)
        self.callable.update(d.name.text for d in defined.values() if d.parameters)

    def parse(self, cursor: Cursor) -> Node:
        """The syntax at the cursor, with its definitions not yet expanded."""
        return parse_expression(cursor, self.vocabulary)

    def guard(self, node: Node) -> Formula:
        if node.kind in TEMPORAL:
            raise node.token.error(
                f"{node.token} is a temporal operator, and a guard speaks of one round only",
                "put temporal formulas on 'assume' and 'guarantee' lines",
            )
        if node.kind in BOOLEAN:
            return connect(node.kind, [self.guard(operand) for operand in node.operands])
        if node.kind == "if":
            return self.guard(by_cases(node))
        if node.binds:
            raise node.token.error(
                "a guard cannot quantify over data", "declare the name on a 'forall' line"
            )
        if node.kind in ("true", "false"):
            return TRUE if node.kind == "true" else FALSE
        if node.kind == "chain":
            pairs = zip(itertools.pairwise(node.operands), node.operators, strict=True)
            compare = self.finites.compare if self.finites.covers(node) else self._compare_data
            return conjoin([compare(a, operator, b) for (a, b), operator in pairs])
        token = node.token
        if node.kind == "name" and token.text in self.signals and token.word not in (IN, OUT):
            return self.signal(token)
        if node.kind in ("name", "call") and token.text in self._predicates():
            return self.at_one_type(token, node.operands, lambda: self._applied(node))
        raise self._not_a_condition(node)

    def _applied(self, node: Node) -> Formula:
        if (arity := self.domain.predicates.get(node.token.text)) is None:
            raise self._not_a_condition(node)
        return Atom(node.token.text, self.arguments(node, arity))

    def at_one_type(self, place: Token, values: Iterable[Node], read: Callable[[], Read]) -> Read:
        """What `read` makes of some values that meet, in the domain of their one data type.

        Constants alone may have any type that they make sense in.
        """
        if not self.sorts:
            return read()
        found: dict[str, tuple[Token, Sort]] = {}
        for part in (part for value in values for part in walk(value)):
            token = part.token
            name = IN if part.kind == "*" else token.word if token.word in (IN, OUT) else token.text
            if part.kind in ("name", "*") and (sort := self.sorts.get(name)):
                found.setdefault(sort.name, (token, sort))
        if len(found) > 1:
            (first, one), (second, other), *_ = found.values()
            raise place.error(
                f"{first} has the type {one.name}, and {second} has the type {other.name}",
                "values of two types never meet; if they should, give both the same type",
            )
        whole, errors = self.domain, []
        for sort in [sort for _, sort in found.values()] or self.sorts.values():
            try:
                self.domain = sort.domain
                return read()
            except InputError as error:
                cause = error.cause.replace("the domain ", f"the type {sort.name} = ", 1)
                errors.append(InputError(cause, error.hint, error.file, error.line, error.column))
            finally:
                self.domain = whole
        raise errors[0]

    def signal(self, token: Token) -> Formula:
        return Signal(token.text)

    def term(self, node: Node) -> Term:
        token = node.token
        if node.kind == "number":
            if re.fullmatch(r"-?[1-9][0-9]{0,2}\.000", token.text):
                whole = token.text.removesuffix(".000")
                raise token.error(f"{token} is ambiguous", f"write {whole} or {whole}000")
            try:
                return self._constant(self.domain.constant(token.text), token)
            except InputError as error:
                raise token.error(error.cause, error.hint) from None
        if node.kind != "name":
            raise self._not_a_value(node)
        if token.word in (IN, OUT) and token.word in self.variables:
            return token.word
        if token.text in self.variables and token.text not in (IN, OUT):
            if token.text in self.domain.constants:
                raise token.error(f"{token} is a register and a constant", "rename one of them")
            return token.text
        if token.text in self.domain.constants:
            return self._constant(token.text, token)
        strings = self.domain.name.startswith(("prefix", "clen"))
        if strings and token.word in ("eps", "ε") and token.text not in self.names:
            return ZERO
        raise self._not_a_value(node)

    def arguments(self, node: Node, count: int) -> tuple[Term, ...]:
        if len(node.operands) != count:
            example = ", ".join(itertools.islice(itertools.cycle("xyz"), count))
            raise node.token.error(
                f"{node.token} takes {count} value{'s' * (count != 1)}, not {len(node.operands)}",
                f"write {node.token.text}({example})",
            )
        return tuple(self.term(operand) for operand in node.operands)

    def _constant(self, name: str, token: Token) -> Constant:
        self.constants.setdefault(name, token)
        if name != token.text:
            self.respelled.setdefault(token.text, (token, name))
        return Constant(name)

    def _compare_data(self, left: Node, operator: Token, right: Node) -> Formula:
        return self.at_one_type(
            operator, (left, right), lambda: self._compare(left, operator, right)
        )

    def _compare(self, left: Node, operator: Token, right: Node) -> Formula:
        calls = {node.token.word for node in (left, right) if node.kind == "call"}
        if "label" in calls:
            return self._compare_labels(left, operator, right)
        family = "clen" if "clen" in calls else ""
        if family:
            a, b = self._length(left), self._length(right)
        else:
            a, b = (self.term(left),), (self.term(right),)
        equal = Atom(family + "=", a + b)
        if operator.kind in ("=", "!="):
            return equal if operator.kind == "=" else negate(equal)
        if family + "<" not in self.domain.predicates:
            raise operator.error(
                f"the domain {self.domain.name} has no order, so {operator} means nothing in it",
                "compare with = and !=, or use an ordered domain such as N, Z or Q",
            )
        less = Atom(family + "<", a + b if operator.kind in ("<", "<=") else b + a)
        return less if operator.kind in ("<", ">") else disjoin([less, equal])

    def _length(self, node: Node) -> tuple[Term, ...]:
        if "clen=" not in self.domain.predicates:
            raise node.token.error(
                f"the domain {self.domain.name} has no clen(x, y)", "use a domain such as clen(2)"
            )
        if node.kind == "call" and node.token.word == "clen":
            return self.arguments(node, 2)
        if node.kind == "number" and node.token.text == "0":
            return (ZERO, ZERO)
        raise node.token.error(
            f"a length can be compared with another length or with 0, not with {node.token}",
            "the length of x is clen(x, x)",
        )

    def _compare_labels(self, left: Node, operator: Token, right: Node) -> Formula:
        if left.kind != "call" or left.token.word != "label":
            left, right = right, left
        labels = self.domain.labels
        if not labels:
            raise left.token.error("values have no labels", "add a line such as 'labels low high'")
        if operator.kind not in ("=", "!="):
            raise operator.error("labels have no order", "compare them with = and !=")
        terms = self.arguments(left, 1)
        if right.kind == "call" and right.token.word == "label":
            atom = Atom("label=", terms + self.arguments(right, 1))
        elif right.kind in ("name", "number") and right.token.text in labels:
            atom = Atom(f"label={right.token.text}", terms)
        else:
            hint = did_you_mean(right.token.text, labels) or f"the labels are {', '.join(labels)}"
            if right.token.text in self.variables:
                hint = f"its label is label({right.token.text})"
            raise right.token.error(f"{right.token} is not a label", hint)
        return atom if operator.kind == "=" else negate(atom)
