"""Parameters, functions, sets and big operators, expanded into plain formulas."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias, TypeVar

from ..._base.budget import Budget, OutOfBudget
from ..._base.errors import InputError
from ..._logic.text.arithmetic import ORDERS, arithmetic, element
from ..._logic.text.tokens import Token
from ..limits import MAX_SIGNALS, too_many
from ..plain.limits import MAX_NESTING, MAX_STEPS
from ..plain.trees import FALSE, TRUE, Forest, Tree, check_size
from . import operators
from .expressions import Node
from .names import BIG, bound_by
from .sections import Declaration, Definition, File
from .values import KINDS, Bus, Value, Word, in_order

Scope: TypeAlias = dict[str, Value]
T = TypeVar("T")

_CONNECTIVES = ("!", "X", "F", "G", "Y", "O", "H", "->", "<->", "U", "W", "R", "S", "T")
_COPIES_PER_STEP = 16
"""Flattening copies operands, and this many copies take as long as evaluating one."""


class Evaluator:
    """Works on a file whose names have been checked. A definition is evaluated when it is used."""

    def __init__(self, file: File, parameters: Mapping[str, int]) -> None:
        self.forest = Forest()
        self._definitions = {d.name.text: d for d in file.parameters + file.definitions}
        self._signals = {signal.name.text: signal for signal in file.signals}
        self.enumerations = {e.name.text: e for e in file.enumerations}
        self._known: dict[tuple[str, tuple[Value, ...]], Value] = {
            (name, ()): number for name, number in parameters.items()
        }
        for enumeration in file.enumerations:
            for token, patterns in enumeration.values:
                self._known[token.text, ()] = Word(token.text, patterns)
        self._calls: list[Token] = []
        self._depth = 0
        self._budget = Budget(MAX_STEPS + file.tokens)

    def spend(self, steps: int, token: Token) -> None:
        try:
            self._budget.spend(steps)
        except OutOfBudget:
            cause = f"expanding this takes more steps than the limit of {MAX_STEPS:,}"
            raise token.error(cause, "choose smaller parameters") from None

    def typed(self, kind: type[T], node: Node, scope: Scope) -> T:
        value = self.value(node, scope)
        if not isinstance(value, kind):
            what = str(node.token) if node.kind in ("name", "number") else "this"
            hint = f"name one bit, as in {value.name}[0]" if isinstance(value, Bus) else None
            cause = f"{what} is {KINDS[type(value)]}, where {KINDS[kind]} is needed"
            raise node.token.error(cause, hint)
        return value

    def value(self, node: Node, scope: Scope) -> Value:
        self.spend(1, node.token)
        if node.kind == "name" and node.token.text in scope:
            return scope[node.token.text]
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise self._too_deep(node.token)
        value = self._value(node, scope)
        self._depth -= 1
        if isinstance(value, Tree):
            check_size(value.size, node.token)
        return value

    def _too_deep(self, token: Token) -> InputError:
        if not self._calls:
            return too_many(token, "levels of nesting", MAX_NESTING)
        return self._calls[-1].error(
            f"the recursion through {self._calls[-1]} passes {MAX_NESTING:,} levels of nesting",
            "give it a case that ends it, or choose smaller parameters",
        )

    def _value(self, node: Node, scope: Scope) -> Value:
        kind, token, operands = node
        if kind == "number":
            return int(token.text)
        if kind in ("name", "call"):
            return self.call(token, tuple([self.value(operand, scope) for operand in operands]))
        if kind in ("true", "false"):
            return TRUE if kind == "true" else FALSE
        if kind in _CONNECTIVES:
            trees = [self.typed(Tree, operand, scope) for operand in operands]
            return self.forest.make(kind, *trees)
        if kind in ("&&", "||", "+", "*", "(+)", "(*)"):
            return self._fold(kind, token, [(operand, scope) for operand in operands])
        if kind in BIG:
            scopes = [scope]
            for binder in operands[:-1]:
                name = bound_by(binder).text
                scopes = [{**s, name: member} for s in scopes for member in self._range(binder, s)]
            return self._fold(kind[:-2], token, [(operands[-1], s) for s in scopes])
        if kind.endswith("[]"):
            bounds = [self.typed(int, operand, scope) for operand in operands[:-1]]
            body = self.typed(Tree, operands[-1], scope)
            self.spend(min(abs(bounds[-1]), MAX_NESTING), token)
            return operators.bounded(self.forest, token, bounds[0], bounds[-1], body)
        if kind == "index":
            bus, index = self.typed(Bus, operands[0], scope), self.typed(int, operands[1], scope)
            return operators.bit(token, bus, index)
        if kind in ("==", "!="):
            left, right = self.value(operands[0], scope), self.value(operands[1], scope)
            same = operators.equal(self.forest, token, left, right)
            self.spend(same.size, token)
            flipped = {TRUE: FALSE, FALSE: TRUE}.get(same)
            return same if kind == "==" else flipped or self.forest.make("!", same)
        if kind in ("-", "/", "%", *ORDERS):
            a, b = self.typed(int, operands[0], scope), self.typed(int, operands[1], scope)
            if kind in ORDERS:
                return TRUE if ORDERS[kind](a, b) else FALSE
            return arithmetic(kind, token, [a, b])
        if kind == "SIZEOF":
            return len(self.typed(Bus, operands[0], scope).bits)
        if kind in ("otherwise", "_", "~"):
            raise token.error(f"{token} belongs in the guard of a function's case", None)
        return self._of_sets(node, scope)

    def _of_sets(self, node: Node, scope: Scope) -> Value:
        kind, token, operands = node
        if kind == "set":
            return operators.set_of(token, [self.value(operand, scope) for operand in operands])
        if kind == "range":
            first, second, last = [self.typed(int, operand, scope) for operand in operands]
            if first == second:
                raise token.error(f"this range never leaves {first}", "write {0, 1 .. n}")
            self.spend(max((last - first) // (second - first), 0), token)
            return frozenset(range(first, last + (1 if second > first else -1), second - first))
        members = self.typed(frozenset, operands[-1], scope)
        if kind == "SIZE":
            return len(members)
        if kind == "IN":
            member = self.value(operands[0], scope)
            operators.set_of(token, [member, next(iter(members), member)])
            return TRUE if member in members else FALSE
        if kind == "(\\)":
            whole = self.typed(frozenset, operands[0], scope)
            self.spend(len(whole), token)
            return whole - members
        self.spend(len(members), token)
        numbers = [member for member in members if isinstance(member, int)]
        if not numbers:
            raise token.error(f"{token} needs a set with a number in it", None)
        return min(numbers) if kind == "MIN" else max(numbers)

    def _fold(self, kind: str, token: Token, parts: Sequence[tuple[Node, Scope]]) -> Value:
        if kind in ("&&", "||"):
            tree = self.forest.join(kind, [self.typed(Tree, node, scope) for node, scope in parts])
            self.spend(len(tree.operands) // _COPIES_PER_STEP, token)
            return tree
        if kind in ("+", "*"):
            numbers = [self.typed(int, node, scope) for node, scope in parts]
            return arithmetic(kind, token, numbers)
        sets = [self.typed(frozenset, node, scope) for node, scope in parts]
        self.spend(sum(map(len, sets)), token)
        if kind == "(+)":
            return operators.set_of(token, [member for members in sets for member in members])
        if not sets:
            raise token.error("this is an intersection of no sets", None)
        return sets[0].intersection(*sets[1:])

    def _range(self, binder: Node, scope: Scope) -> Iterable[Value]:
        left, right = binder.operands
        # Each member gets a scope of its own, which costs as much as a few steps.
        if binder.kind == "IN":
            members = self.typed(frozenset, right, scope)
            self.spend(2 * len(members), binder.token)
            return in_order(members)
        low = self.typed(int, left.operands[0], scope) + (left.kind == "<")
        high = self.typed(int, right, scope) + (binder.kind == "<=")
        self.spend(2 * max(high - low, 0), binder.token)
        return range(low, high)

    def call(self, name: Token, arguments: tuple[Value, ...] = ()) -> Value:
        """The value of a global name. Definitions have no effects, so each call is made once."""
        key = (name.text, arguments)
        if key not in self._known:
            self._calls.append(name)
            if name.text in self._signals:
                self._known[key] = self._declared(self._signals[name.text])
            elif name.text in self._definitions:
                self._known[key] = self._apply(self._definitions[name.text], name, arguments)
            else:
                raise name.error(f"{name} has no value here", None)
            self._calls.pop()
        return self._known[key]

    def _declared(self, signal: Declaration) -> Value:
        name = signal.name
        if signal.enumeration:
            width = len(self.enumerations[signal.enumeration.text].patterns[0])
        elif signal.width:
            width = self.typed(int, signal.width, {})
        else:
            return self.forest.signal(name.text)
        if width < 0:
            raise name.error(f"the bus {name} would have {width} bits", "check the parameters")
        if width > MAX_SIGNALS:
            raise too_many(name, "signals", MAX_SIGNALS)
        self.spend(width, name)
        return Bus(
            name.text, tuple(self.forest.signal(element(name.text, [i])) for i in range(width))
        )

    def _apply(self, definition: Definition, call: Token, arguments: tuple[Value, ...]) -> Value:
        given = {name.text: a for name, a in zip(definition.arguments, arguments, strict=True)}
        for guard, value in definition.cases:
            if guard and self._holds(guard, scope := dict(given)):
                return self.value(value, scope)
        for guard, value in definition.cases:
            if not guard:
                return self.value(value, given)
        shown = ", ".join(str(a) if isinstance(a, int | Tree) else "…" for a in arguments)
        cause = f"no case of {call} on line {definition.name.line} applies to ({shown})"
        raise call.error(cause, "add a case that starts with 'otherwise :'")

    def _holds(self, guard: Node, scope: Scope) -> bool:
        """Whether a case applies. What its patterns match is added to `scope`."""
        kind, token, operands = guard
        if kind == "~":
            tree = self.typed(Tree, operands[0], scope)
            return operators.matches(self.forest, tree, operands[1], scope)
        if kind in ("&&", "||"):
            for operand in operands:
                if self._holds(operand, scope) == (kind == "||"):
                    return kind == "||"
            return kind == "&&"
        if kind == "!":
            return not self._holds(operands[0], scope)
        if kind == "->":
            return not self._holds(operands[0], scope) or self._holds(operands[1], scope)
        tree = self.typed(Tree, guard, scope)
        self.spend(tree.size, token)
        return operators.truth(token, tree)
