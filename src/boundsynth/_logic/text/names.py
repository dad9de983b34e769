"""The names that a guard may use, and what to say of one that is unknown or out of place."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ..._base.errors import InputError, did_you_mean
from ..formula import IN, OUT, Finite, Signal
from .comparisons import FiniteComparisons
from .nodes import TEMPORAL, Node
from .printing import format_name
from .signature import Signature
from .syntax import misplaced_operator, no_arithmetic
from .tokens import NUMBER, Token


class Names:
    """`variables` and `ports` hold data. `signals` has the Boolean signals, words and ranges."""

    def __init__(
        self,
        domain: Signature,
        variables: Iterable[str],
        signals: Iterable[str | Signal | Finite],
        ports: Iterable[str] = (),
    ) -> None:
        declared = [Signal(s) if isinstance(s, str) else s for s in signals]
        self.domain = domain
        self.ports = tuple(ports)
        self.variables = dict.fromkeys((*self.ports, *variables))
        self.signals = dict.fromkeys(s.name for s in declared if isinstance(s, Signal))
        self.finites = FiniteComparisons(
            (s for s in declared if isinstance(s, Finite)), self.finite, self.variables
        )
        self.names = {*self.variables, *self.signals, *domain.constants, *domain.labels}
        self.names |= {*self.finites.declared, *self.finites.words}
        self.defined: tuple[str, ...] = ()

    def finite(self, node: Node) -> Finite | None:
        """The word or range that a side of a comparison is, if it is one."""
        if node.shifts:
            raise self._not_a_value(node)
        return self.finites.declared.get(node.token.text) if node.kind == "name" else None

    def _predicates(self) -> list[str]:
        """Those that are written `name(…)`."""
        return [p for p in self.domain.predicates if "=" not in p and "<" not in p]

    def _not_a_condition(self, node: Node) -> InputError:
        token = node.token
        if node.kind == "sum":
            hint = "compare it with a range or a number; 'or' is written |"
            return node.operators[0].error("a sum is a value, not a condition", hint)
        if node.kind == "name" and (variable := self.finites.declared.get(token.text)):
            hint = f"compare it, as in '{token.text} = {variable.values[-1]}'"
            return token.error(f"{token} is a value, not a condition", hint)
        if node.kind == "name" and (variable := self.finites.words.get(token.text)):
            hint = f"write '{variable.name} = {token.text}'"
            return token.error(f"{token} is a word, not a condition", hint)
        if node.kind == "number":
            return token.error(f"{token} is a value, not a condition", "write true or false")
        if node.kind == "call" and token.word not in ("label", "clen", "prev", "next"):
            if token.text in self.signals:
                return token.error(f"the signal {token} takes no arguments", "add an operator")
            known = self._predicates()
            hint = f"it has {', '.join(known)}" if known else "compare values, as in 'in = out'"
            return token.error(
                f"the domain {self.domain.name} has no predicate {token}",
                did_you_mean(token.text, [*known, *self.defined]) or hint,
            )
        if node.shifts:
            return self._not_a_value(node)
        values = (*self.variables, *self.domain.constants)
        if node.kind != "name" or token.word in (IN, OUT) or token.text in values:
            hint = "compare it with another, using = != < <= > or >="
            return token.error(f"{token} is a value, not a condition", hint)
        known = [*self.signals, *self.defined]
        return self._unknown(token, known, "declare it after 'inputs' or 'outputs'")

    def _not_a_value(self, node: Node) -> InputError:
        token = node.token
        if node.kind in TEMPORAL:
            return misplaced_operator(token)
        if node.binds:
            return token.error(f"{token} gives a condition, not a value", "compare inside it")
        if node.kind == "sum":
            return no_arithmetic(node.operators[0])
        if node.kind == "*":
            return token.error(
                f"{token} is a value only in the transitions of an interleaved file",
                "write 'in' or 'out', or add the line 'interleaved'",
            )
        if node.shifts:
            return token.error(
                f"{token.text}(…) is allowed only in 'assume' and 'guarantee' formulas",
                "keep earlier data in a register, as in 'do r := in', and the rest in the states",
            )
        if node.kind == "call" and token.text not in self.domain.predicates:
            return token.error(
                f"{token.text}(…) is not a value: there are no functions on values",
                did_you_mean(token.text, {"prev", "next", "label", "clen"} - {token.word})
                or "use in, out, a register or a constant",
            )
        if node.kind == "name" and token.word in (IN, OUT):
            if self.ports:
                cause = f"there is no {token} where ports are declared"
                return token.error(cause, f"name the port: {', '.join(self.ports)}")
            return token.error(f"{token} cannot be read here", "use 'in' or a register")
        if node.kind == "name" and token.text in self.finites.declared:
            hint = "registers and predicates take data; keep a word or a number in the states"
            return token.error(f"{token} is a word or a range, and not data", hint)
        if node.kind != "name" or token.text in self.signals:
            hint = "a signal stands alone, as in 'req' or '!req'; conditions are compared with <->"
            if node.kind == "name" and self.ports:
                hint = f"if it is a port, declare it as '{token.text}: data'; {hint}"
            return token.error(f"{token} is a condition, not a value", hint)
        if token.text in self.domain.labels:
            return token.error(f"{token} is a label", f"write label(in) = {token.text}")
        if variable := self.finites.words.get(token.text):
            hint = f"compare it with a variable of its type: '{variable.name} = {token.text}'"
            return token.error(f"{token} is a word, and not data", hint)
        known = (*self.variables, *self.domain.constants, *self.finites.declared, *self.defined)
        return self._unknown(token, known, self._about_constants(token))

    def _about_constants(self, token: Token) -> str:
        """A name that is compared with data was often meant as one fixed value."""
        known = self.domain.constants
        constants = f"the constants are {', '.join(known)}"
        if all(re.fullmatch(f"-?(?:{NUMBER})", name) for name in known):
            example = f"define {format_name(token.text)} = 1"
            constants = f"constants are numbers: give it one, as in '{example}'"
        if token.kind == "quoted":
            return f"quotes make a name, not a string, and {constants}"
        return f"{constants}; a variable is declared after 'registers' or 'forall'"

    def _unknown(self, token: Token, known: Iterable[str], otherwise: str) -> InputError:
        hint = did_you_mean(token.text, known)
        rest = token.text.lstrip("GFXYOH")
        if rest != token.text and rest in self.signals:
            hint = f"put a space after the operator: {token.text.removesuffix(rest)} {rest}"
        return token.error(f"unknown name {token}", hint or otherwise)
