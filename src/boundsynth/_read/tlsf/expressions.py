"""The grammar of TLSF's expressions: numbers, sets and formulas share one."""

from __future__ import annotations

from typing import NamedTuple

from ..._base.errors import InputError
from ..._logic.text.arithmetic import MAX_NUMBER
from ..._logic.text.precedence import PrecedenceParser, infix_levels
from ..._logic.text.tokens import Cursor, Token
from ..limits import too_many
from ..plain.limits import MAX_NESTING


class Node(NamedTuple):
    """`kind` is an operator in its first spelling, a constant, "name", "number", "call",
    "index", "set" or "range". An operator with brackets is "X[]" or "&&[]": the operands are
    what stands in the brackets, and then the body.
    """

    kind: str
    token: Token
    operands: tuple[Node, ...] = ()


# Prefix operators have levels among the others. They group to the right, like their operands.
_LOGICAL = "! X F G Y O H X[] F[] G[] Y[] O[] H[] &&[] ||[]"
_OF_SETS = "(+)[] (*)[]"
_NUMERIC = "SIZE SIZEOF MIN MAX +[] *[]"
_LEVELS = infix_levels(
    ("left", "~"),
    ("left", "T"),
    ("right", "S"),
    ("left", "R"),
    ("right", "U"),
    ("right", "W"),
    ("right", "-> <->"),
    ("flat", "||"),
    ("flat", "&&"),
    ("right", _LOGICAL),
    ("left", "IN"),
    ("left", "== != < <= > >="),
    ("left", "(+)"),
    ("left", "(*)"),
    ("right", "(\\)"),
    ("right", _OF_SETS),
    ("left", "+ -"),
    ("right", "/ %"),
    ("left", "*"),
    ("right", _NUMERIC),
)
_PREFIX = {kind: _LEVELS[kind].level for kind in f"{_LOGICAL} {_OF_SETS} {_NUMERIC}".split()}
_INFIX = {kind: infix for kind, infix in _LEVELS.items() if kind not in _PREFIX}
_MOST_BRACKETS = 20
"""Square brackets inside each other. The parser looks past each pair before it reads it."""
_SYNONYMS = {
    synonym: operator
    for operator, *synonyms in map(
        str.split,
        (
            *("! NOT", "&& AND FORALL", "|| OR EXISTS", "-> IMPLIES", "<-> EQUIV", "IN ELEM <-"),
            *("== EQ", "!= NEQ /=", "< LE", "<= LEQ", "> GE", ">= GEQ"),
            *("(+) CUP", "(*) CAP", "(\\) (-) SETMINUS"),
            *("+ PLUS SUM", "- MINUS", "* MUL PROD", "/ DIV", "% MOD"),
        ),
    )
    for synonym in synonyms
}
CONSTANTS = ("true", "false", "otherwise", "_")


def _operator(token: Token) -> str:
    return _SYNONYMS.get(token.text, token.text)


def expression(tokens: Cursor) -> Node:
    """The longest expression at the cursor."""
    return _Parser(tokens).expression()


def listed(tokens: Cursor, closing: str) -> tuple[Node, ...]:
    """Expressions with commas between them, and then the closing bracket."""
    return _Parser(tokens).listed(closing)


def _starts_operand(tokens: Cursor, ahead: int) -> bool:
    """A word such as `R` is an operator before an operand, and a name otherwise."""
    starts = True
    while (token := tokens.peek(ahead)).kind == "name" and _operator(token) in _INFIX:
        if tokens.peek(ahead + 1).kind == "[":
            break
        starts, ahead = not starts, ahead + 1
    opens = token.kind in ("name", "number", "(", "{", "!") or tokens.peek(ahead + 1).kind == "["
    return starts == (opens and token.kind not in (";", ",", ":", ")", "]", "}"))


def _after_brackets(tokens: Cursor) -> int:
    """How far ahead the token is that follows this word and its brackets."""
    ahead, unclosed = 2, 1
    while unclosed and (kind := tokens.peek(ahead).kind) not in (";", "end"):
        unclosed += (kind == "[") - (kind == "]")
        ahead += 1
        if unclosed > _MOST_BRACKETS:
            raise too_many(tokens.peek(), "brackets inside brackets", _MOST_BRACKETS)
    return ahead


class _Parser(PrecedenceParser[Node]):
    operators = _INFIX
    deepest = MAX_NESTING

    def infix(self) -> str:
        # Before a bracket it is a big operator, which begins a function's next case.
        return "" if self.cursor.peek(1).kind == "[" else _operator(self.cursor.peek())

    def applied(self, kind: str, token: Token, operands: list[Node], start: Token) -> Node:
        return Node(kind, token, tuple(operands))

    def too_deep(self, token: Token) -> InputError:
        return too_many(token, "levels of nesting", MAX_NESTING)

    def listed(self, closing: str) -> tuple[Node, ...]:
        found = [] if self.cursor.peek().kind == closing else [self.expression()]
        while self.cursor.skip(","):
            found.append(self.expression())
        self.cursor.expect(closing)
        return tuple(found)

    def unary(self) -> Node:
        tokens = self.cursor
        token = tokens.peek()
        bracketed = tokens.peek(1).kind == "["
        kind = _operator(token) + "[]" * bracketed
        if kind not in _PREFIX:
            return self._primary()
        strong = bracketed and tokens.peek(2).kind == "!"
        after = _after_brackets(tokens) if bracketed else 1
        if token.kind == "name" and not _starts_operand(tokens, after):
            return self._primary()
        tokens.position += 1 + bracketed
        inside: tuple[Node, ...] = ()
        if bracketed and kind[0] in "XFGYOH":
            # `!` marks the strong next, which on infinite words is the next.
            tokens.skip("!")
            if kind == "X[]" and strong and tokens.peek().kind == "]":
                kind = "X"
            else:
                inside = (self.expression(),)
            if kind[0] not in "XY":
                tokens.expect(":", f"write the first and the last round, as in {kind[0]}[1:3]")
                inside += (self.expression(),)
            tokens.skip("!")
            tokens.expect("]")
        elif bracketed:
            inside = self.listed("]")
        return Node(kind, token, (*inside, self.expression(_PREFIX[kind])))

    def _primary(self) -> Node:
        tokens = self.cursor
        token = tokens.peek()
        if token.kind not in ("name", "number", "(", "{", "|"):
            hint = "there are no negative numbers: write 0 - 1" if token.kind == "-" else None
            raise tokens.unexpected("a formula, a number or a set", hint)
        tokens.take()
        if token.kind == "(":
            inner = self.expression()
            tokens.expect(")", f"the '(' at line {token.line}, column {token.column} is still open")
            return inner
        if token.kind == "|":
            inner = self.expression()
            tokens.expect("|", "|S| is the size of a set, and 'or' is ||")
            return Node("SIZE", token, (inner,))
        if token.kind == "{":
            return self._set(token)
        if token.kind == "number":
            if len(token.text) > len(str(MAX_NUMBER)) or int(token.text) > MAX_NUMBER:
                raise token.error(f"{token} is too large", f"numbers end at {MAX_NUMBER:,}")
            return Node("number", token)
        if token.text in CONSTANTS:
            return Node(token.text, token)
        if tokens.skip("("):
            return Node("call", token, self.listed(")"))
        if tokens.skip("["):
            index = self.expression()
            tokens.expect("]")
            return Node("index", token, (Node("name", token), index))
        return Node("name", token)

    def _set(self, opening: Token) -> Node:
        tokens = self.cursor
        members = [] if tokens.peek().kind == "}" else [self.expression()]
        while tokens.skip(","):
            members.append(self.expression())
        ranged = len(members) == 2 and tokens.skip("..")
        if ranged:
            members.append(self.expression())
        tokens.expect("}", "a set is {a, b, c}, or {first, second .. last}")
        return Node("range" if ranged else "set", opening, tuple(members))
