"""The grammar of guards and temporal formulas. What the names mean is decided afterwards."""

from __future__ import annotations

import re
from collections.abc import Container
from dataclasses import dataclass, replace

from ..._base.errors import InputError
from ..._base.recursion import MAX_DEPTH
from .nodes import FUTURE, PAST, TEMPORAL, Node, branch, too_deep
from .precedence import PrecedenceParser, infix_levels
from .tokens import MAX_DIGITS, Cursor, Token

MAX_BOUND = 1000
"""The last round of a bounded operator. Its automaton has a state for each."""

COMPARISONS = frozenset({"=", "!=", "<", "<=", ">", ">="})

_INFIX = infix_levels(
    ("right", "<->"),
    ("right", "->"),
    ("right", "xor"),
    ("flat", "|"),
    ("flat", "&"),
    ("right", "U W R S"),
)
_UNARY = _INFIX["U"].level + 1
_WORDS = {"and": "&", "or": "|", "not": "!", "true": "true", "false": "false"}
_STARTS = {"name", "quoted", "number", "(", "[", "!", "*", "-", "true", "false", "G", "F", "X"}
_PREFIXES = re.compile("[GFXYOH]+|[GFXgfx]+|[yoh]")


@dataclass(frozen=True)
class Vocabulary:
    """What a file declares, which tells a signal `g` or a predicate `F` from an operator."""

    names: Container[str] = ()
    predicates: Container[str] = ()
    """What takes arguments."""
    ranges: Container[str] = ()


def parse_expression(cursor: Cursor, vocabulary: Vocabulary) -> Node:
    """The longest guard or formula at the cursor."""
    return _Parser(cursor, vocabulary).expression()


def parse_value(cursor: Cursor) -> Node:
    """The single value at the cursor."""
    return _Parser(cursor, Vocabulary()).sum()


def expect_end(cursor: Cursor, hint: str = "join conditions with &, |, -> or <->") -> None:
    if cursor.peek().kind == ")":
        raise cursor.peek().error("this ')' closes nothing", "remove it, or add a '(' before it")
    if cursor.peek().kind != "end":
        raise cursor.peek().error(f"unexpected {cursor.peek()}", _advice(cursor.peek(), hint))


def _advice(token: Token, otherwise: str) -> str:
    if token.kind == ":=":
        return "compare with '='; assignments come after 'do'"
    if token.kind in ("[", "]", "{", "}"):
        return "group with round parentheses; a name with brackets goes in double quotes"
    return "write 'not equal' as !=" if token.text == "<>" else otherwise


def no_arithmetic(token: Token) -> InputError:
    return token.error(
        f"arithmetic ({token}) is not supported: values can only be compared and copied, "
        "because with as little as '+ 1' registers count, and synthesis is undecidable",
        "compare instead: over N and Z, 'in >= r + 1' is 'in > r'; only ranges have + and -",
    )


class _Parser(PrecedenceParser[Node]):
    operators = _INFIX
    deepest = 2 * MAX_DEPTH  # An operator and the parentheses around its operand are one level.

    def __init__(self, cursor: Cursor, vocabulary: Vocabulary) -> None:
        super().__init__(cursor)
        self.names = vocabulary.names
        self.predicates = vocabulary.predicates
        self.ranges = vocabulary.ranges

    def applied(self, kind: str, token: Token, operands: list[Node], start: Token) -> Node:
        return branch(kind, token, operands)

    def too_deep(self, token: Token) -> InputError:
        return too_deep(token)

    def infix(self) -> str:
        return self.as_infix(self.cursor.peek())

    def as_infix(self, token: Token) -> str:
        word = token.word
        if word in ("u", "w", "r", "s") and (token.text.isupper() or token.text not in self.names):
            return word.upper()
        kind = "xor" if word == "xor" else _WORDS.get(word, token.kind)
        return kind if kind in _INFIX else ""

    def prefixes(self) -> str:
        """The unary operators that the next token stands for: `GF` is two."""
        token, after = self.cursor.peek(), self.cursor.peek(1)
        kind = _WORDS.get(token.word, token.kind)
        if kind in ("!", "G", "F", "X"):
            return kind
        letters = token.text if token.text.isascii() else token.word
        if kind != "name" or not _PREFIXES.fullmatch(letters):
            return ""
        if token.text in self.predicates and after.kind == "(":
            return ""
        if token.text in self.names and token.text not in TEMPORAL:
            return ""
        if after.kind not in _STARTS or after.word in ("and", "or", "do"):
            return ""
        if after.kind == "-" and token.text in self.ranges:
            return ""
        if self.as_infix(after):
            # Either `X U` applies X to a signal U, or the signal X is the left side of U.
            declared = token.text in self.names or token.text in self.predicates
            operand = after.text in self.names or after.text in self.predicates
            if not operand or (declared and letters.upper() not in FUTURE):
                return ""
        return letters.upper()

    def unary(self) -> Node:
        operators = self.prefixes()
        if not operators:
            return self.chain()
        token = self.cursor.take()
        bounds = self.bounds(operators[-1]) if self.cursor.peek().kind == "[" else None
        if operators != "!" and self.cursor.peek().kind == "(":
            # Only the parentheses: `X(in) = out` must not pass for `X (in = out)`.
            node = self.operand()
            if self.cursor.peek().kind in (*COMPARISONS, "+", "-"):
                raise misplaced_operator(token)
        else:
            node = self.expression(_UNARY)
        for operator in reversed(operators):
            node, bounds = branch(operator, token, [node], bounds=bounds), None
        return node

    def bounds(self, operator: str) -> tuple[int, int]:
        cursor, opening = self.cursor, self.cursor.take()
        form = "write X[3], F[1:3] or G[0:3]"
        if operator == "!" or operator in PAST:
            raise opening.error(f"{operator} takes no bounds", f"{form}; group with ( and )")
        first = last = self.bound(form)
        if operator != "X":
            if not (cursor.skip(":") or cursor.skip("..") or cursor.skip(",")):
                raise cursor.unexpected("':' and the last round", form)
            last = self.bound(form)
        if not cursor.skip("]"):
            raise cursor.unexpected("']'", form)
        if last < first:
            raise opening.error(f"[{first}:{last}] is empty", f"did you mean [{last}:{first}]?")
        return first, last

    def bound(self, form: str) -> int:
        token = self.cursor.peek()
        if token.kind != "number" or not token.text.isdigit():
            raise self.cursor.unexpected("a number of rounds", form)
        if len(token.text) > MAX_DIGITS or int(token.text) > MAX_BOUND:
            cause = f"more rounds than the limit of {MAX_BOUND:,}"
            raise token.error(cause, "count in longer rounds, or leave the bound out")
        return int(self.cursor.take().text)

    def chain(self) -> Node:
        operands = [self.sum()]
        operators = []
        while self.cursor.peek().kind in COMPARISONS:
            operators.append(self.cursor.take())
            if self.cursor.peek().kind != "-" and self.prefixes().strip("!"):
                raise misplaced_operator(self.cursor.peek())
            operands.append(self.sum())
        if not operators:
            return operands[0]
        return branch("chain", operands[0].token, operands, operators)

    def sum(self) -> Node:
        cursor, start = self.cursor, self.cursor.peek()
        negated = start.kind == "-" and cursor.peek(1).kind != "number"
        zero = start._replace(kind="number", text="0") if negated else None
        operands = [Node("number", zero) if zero else self.operand()]
        operators = []
        while cursor.peek().kind in ("+", "-"):
            operators.append(cursor.take())
            operands.append(self.operand())
        return branch("sum", operands[0].token, operands, operators) if operators else operands[0]

    def operand(self) -> Node:
        cursor, token = self.cursor, self.cursor.peek()
        kind = _WORDS.get(token.word, token.kind)
        if kind == "(":
            cursor.take()
            node = replace(self.expression(), parenthesised=True)
            self.close("join conditions with &, |, -> or <->")
        elif kind == "-" and cursor.peek(1).kind == "number":
            cursor.take()
            node = Node("number", token._replace(kind="number", text="-" + cursor.take().text))
        elif kind in ("true", "false", "number", "*"):
            node = Node(kind, cursor.take())
        elif kind in ("name", "quoted") and token.word not in ("if", "do"):
            cursor.take()
            node = self.call(token) if cursor.skip("(") else Node("name", token)
        elif kind == "arithmetic":
            raise no_arithmetic(token)
        else:
            hint = "the comparisons are = != < <= > >=" if kind in COMPARISONS else None
            raise cursor.unexpected(
                "a value or a condition",
                hint or _advice(token, "complete it, or remove the operator before it"),
            )
        if cursor.peek().text == "/" == cursor.peek(1).text:
            raise cursor.peek().error("unexpected '//'", "comments start with #")
        if cursor.peek().kind in ("*", "arithmetic"):
            raise no_arithmetic(cursor.peek())
        return node

    def call(self, name: Token) -> Node:
        arguments = []
        if self.cursor.peek().kind != ")":
            arguments.append(self.expression())
            while self.cursor.skip(","):
                arguments.append(self.expression())
        self.close("put commas between the arguments")
        return branch("call", name, arguments)

    def close(self, hint: str) -> None:
        if not self.cursor.skip(")"):
            found = self.cursor.peek()
            ended = found.kind == "end" or found.word == "do"
            raise self.cursor.unexpected("')'", "add it" if ended else _advice(found, hint))


def misplaced_operator(token: Token) -> InputError:
    return token.error(
        f"{token} is a temporal operator here, which applies to a condition and not to a value",
        "in a formula the value of the next round is next(in), and a condition is X (in = out)",
    )
