"""The grammar of guards and temporal formulas. What the names mean is decided afterwards."""

from __future__ import annotations

import re
from collections.abc import Callable, Container
from dataclasses import dataclass, replace

from ..._base.errors import InputError
from ..._base.recursion import MAX_DEPTH
from .nodes import FUTURE, KNOWN, QUANTIFIERS, WORD, Node, branch, too_deep
from .precedence import PrecedenceParser, infix_levels
from .tokens import MAX_DIGITS, RESERVED, Cursor, Token

MAX_BOUND = 1000
"""The last round of a bounded operator. Its automaton has a state for each."""

COMPARISONS = frozenset({"=", "!=", "<", "<=", ">", ">="})

_INFIX = infix_levels(
    ("right", "<->"),
    ("right", "->"),
    ("right", "xor"),
    ("flat", "|"),
    ("flat", "&"),
    ("right", "U W R S T"),
)
_UNARY = _INFIX["U"].level + 1
_WORDS = {"and": "&", "or": "|", "not": "!", "true": "true", "false": "false"}
_STARTS = {"name", "quoted", "number", "(", "[", "!", "*", "-", "true", "false", "G", "F", "X"}
_STARTS |= {KNOWN, WORD}
_LETTERS = FUTURE | set("YOHS")
"""Operators even where a file declares them as names, unlike Z and T."""
_PREFIXES = re.compile("[GFXYOH]+|[GFXgfx]+|[yoh]")


@dataclass(frozen=True)
class Vocabulary:
    """What a file declares, which tells a signal `g` or a predicate `F` from an operator."""

    names: Container[str] = ()
    predicates: Container[str] = ()
    """What takes arguments."""
    ranges: Container[str] = ()
    expands: bool = False
    """Whether the format has what needs expansion: indices, products, `if` and quantifiers."""


_EXPANDING = Vocabulary(expands=True)


def parse_expression(cursor: Cursor, vocabulary: Vocabulary) -> Node:
    """The longest guard or formula at the cursor."""
    return _Parser(cursor, vocabulary).expression()


def parse_value(cursor: Cursor, vocabulary: Vocabulary | None = None) -> Node:
    """The single value or number at the cursor."""
    return _Parser(cursor, vocabulary or _EXPANDING).sum()


def parse_indices(cursor: Cursor) -> tuple[Node, ...]:
    return _Parser(cursor, _EXPANDING).indices()


def parse_type(cursor: Cursor) -> Node:
    """A range, some words, or a name."""
    return _Parser(cursor, _EXPANDING).sort()


def parse_binders(cursor: Cursor) -> list[tuple[Node, Node]]:
    """The names and types in `(i: A, j: B)`."""
    return _Parser(cursor, _EXPANDING).binders()


def check_bound(rounds: int, place: Token) -> int:
    if rounds < 0:
        raise place.error(f"a bound cannot be {rounds} rounds", "check the parameters")
    if rounds > MAX_BOUND:
        cause = f"more rounds than the limit of {MAX_BOUND:,}"
        raise place.error(cause, "count in longer rounds, or leave the bound out")
    return rounds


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
        self.expands = vocabulary.expands
        self.local: list[str] = []
        """The names of the quantifiers around the cursor."""

    def is_name(self, text: str) -> bool:
        return text in self.names or text in self.local

    def applied(self, kind: str, token: Token, operands: list[Node], start: Token) -> Node:
        return branch(kind, token, operands)

    def too_deep(self, token: Token) -> InputError:
        return too_deep(token)

    def infix(self) -> str:
        return self.as_infix(self.cursor.peek())

    def as_infix(self, token: Token) -> str:
        word = token.word
        if word in ("u", "w", "r", "s") and (token.text.isupper() or not self.is_name(token.text)):
            return word.upper()
        if word and token.text == "T" and self.expands and not self.is_name("T"):
            return "T"
        kind = "xor" if word == "xor" else _WORDS.get(word, token.kind)
        return kind if kind in _INFIX else ""

    def prefixes(self) -> str:
        """The unary operators that the next token stands for: `GF` is two."""
        token, after = self.cursor.peek(), self.cursor.peek(1)
        kind = _WORDS.get(token.word, token.kind)
        if kind in ("!", "G", "F", "X"):
            return kind
        letters = token.text if token.text.isascii() else token.word
        if kind != "name" or not (
            _PREFIXES.fullmatch(letters) or (letters, self.expands) == ("Z", True)
        ):
            return ""
        if token.text in self.predicates and after.kind == "(":
            return ""
        if self.is_name(token.text) and token.text not in _LETTERS:
            return ""
        if after.word in ("then", "else") and not self.is_name(after.text):
            return ""
        if after.kind not in _STARTS or after.word in ("and", "or", "do"):
            return ""
        if after.kind == "-" and token.text in self.ranges:
            return ""
        if self.as_infix(after):
            # Either `X U` applies X to a signal U, or the signal X is the left side of U.
            declared = self.is_name(token.text) or token.text in self.predicates
            operand = self.is_name(after.text) or after.text in self.predicates
            if not operand or (declared and letters.upper() not in FUTURE):
                return ""
        return letters.upper()

    def unary(self) -> Node:
        if self.expands and (word := self.cursor.peek().word):
            if word == "if":
                return self.choice(self.expression)
            if word in QUANTIFIERS and self.has_binders():
                return self.quantified()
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
            node, bounds = _bounded(branch(operator, token, [node]), bounds), None
        return node

    def bounds(self, operator: str) -> tuple[Node, Node]:
        cursor, opening = self.cursor, self.cursor.take()
        form = "write X[3], F[1:3], G[0:3], Y[2], O[1:3] or H[1:3]"
        if operator in "!Z":
            raise opening.error(f"{operator} takes no bounds", f"{form}; group with ( and )")
        first = last = self.bound(form)
        if operator not in "XY":
            if not (cursor.skip(":") or cursor.skip("..") or cursor.skip(",")):
                raise cursor.unexpected("':' and the last round", form)
            last = self.bound(form)
        if not cursor.skip("]"):
            raise cursor.unexpected("']'", form)
        low, high = first.token.text, last.token.text
        plain = all(end.token.kind == "number" and not end.operands for end in (first, last))
        if plain and int(high) < int(low):
            raise opening.error(f"[{low}:{high}] is empty", f"did you mean [{high}:{low}]?")
        return first, last

    def bound(self, form: str) -> Node:
        token = self.cursor.peek()
        computed = token.kind in ("name", "(", KNOWN) or self.cursor.peek(1).kind in ("+", "-", "*")
        if computed and self.expands:
            return self.nested(self.sum)
        if token.kind != "number" or not token.text.isdigit():
            raise self.cursor.unexpected("a number of rounds", form)
        check_bound(int(token.text) if len(token.text) <= MAX_DIGITS else MAX_BOUND + 1, token)
        return Node("number", self.cursor.take())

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
        operands = [Node("number", zero) if zero else self.product()]
        operators = []
        while cursor.peek().kind in ("+", "-"):
            operators.append(cursor.take())
            operands.append(self.product())
        return branch("sum", operands[0].token, operands, operators) if operators else operands[0]

    def product(self) -> Node:
        operands, operators = [self.operand()], []
        while self.cursor.peek().kind == "*":
            operators.append(self.cursor.take())
            operands.append(self.operand())
        return (
            branch("product", operands[0].token, operands, operators) if operators else operands[0]
        )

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
            indices = self.indices() if self.expands else ()
            node = self.call(token) if cursor.skip("(") else Node("name", token)
            if indices:
                node = replace(node, indices=indices, computed=True)
        elif kind in (KNOWN, WORD):
            node = Node("number" if kind == KNOWN else "name", cursor.take(), computed=True)
        elif token.word == "if" and self.expands:
            node = self.choice(lambda: self.nested(self.sum))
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
        if cursor.peek().kind == "arithmetic" or (cursor.peek().kind == "*" and not self.expands):
            raise no_arithmetic(cursor.peek())
        return node

    def nested(self, read: Callable[[], Node]) -> Node:
        """What recurses without `expression` must count its levels as that does."""
        if self._depth > self.deepest:
            raise too_deep(self.cursor.peek())
        self._depth += 1
        node = read()
        self._depth -= 1
        return node

    def indices(self) -> tuple[Node, ...]:
        found = []
        while self.cursor.skip("["):
            alone = self.cursor.peek().kind == KNOWN and self.cursor.peek(1).kind == "]"
            found.append(Node("number", self.cursor.take()) if alone else self.nested(self.sum))
            self.cursor.expect("]", "an index is one number, as in valid[i + 1] or cell[i][j]")
        return tuple(found)

    def choice(self, read: Callable[[], Node]) -> Node:
        """Where a value is expected the branches are values, so `x = if … else b & p` ends at b."""
        token, parts = self.cursor.take(), [self.expression()]
        for word in ("then", "else"):
            if self.cursor.peek().word != word:
                raise self.cursor.unexpected(f"'{word}'", "write 'if CONDITION then A else B'")
            self.cursor.take()
            parts.append(read())
        return branch("if", token, parts)

    def has_binders(self) -> bool:
        cursor = self.cursor
        if cursor.peek(1).kind == "name" and not self.is_name(cursor.peek().text):
            return cursor.peek(2).kind in (":", "name")  # For the error.
        return (cursor.peek(1).kind, cursor.peek(3).kind) == ("(", ":")

    def quantified(self) -> Node:
        token, binders = self.cursor.take(), self.binders()
        self.local += (name.token.text for name, _ in binders)
        body = self.expression()
        for name, sort in reversed(binders):
            body = branch(token.word, token, [name, sort, body])
            self.local.pop()
        return body

    def binders(self) -> list[tuple[Node, Node]]:
        cursor, form = self.cursor, "write (i: 0..n - 1), or (c: Client)"
        found: list[tuple[Node, Node]] = []
        cursor.expect("(", form)
        while not found or cursor.skip(","):
            name = cursor.peek()
            if name.kind in (KNOWN, WORD):
                raise name.error("this name is an index of the line already", "choose another")
            if name.kind != "name" or name.word in RESERVED:
                raise cursor.unexpected("a name", form)
            cursor.take()
            cursor.expect(":", form)
            found.append((Node("name", name), self.sort()))
        cursor.expect(")", form)
        return found

    def sort(self) -> Node:
        cursor, start = self.cursor, self.cursor.peek()
        if cursor.skip("{"):
            words = []
            while not cursor.skip("}"):
                if cursor.peek().kind not in ("name", "quoted", "number", WORD, ","):
                    raise cursor.unexpected("a word or '}'", "write {idle, busy}")
                if not cursor.skip(","):
                    words.append(Node("name", cursor.take()))
            return branch("words", start, words)
        if start.kind == "name" and cursor.peek(1).kind not in ("..", "+", "-", "*"):
            return Node("name", cursor.take())
        low = self.sum()
        cursor.expect("..", "write a range as 0..5")
        if cursor.peek().kind not in ("number", "name", "-", "(", KNOWN):
            raise cursor.unexpected("a whole number", "write a range as 0..5")
        return branch("range", start, [low, self.sum()])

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


def _bounded(node: Node, ends: tuple[Node, Node] | None) -> Node:
    if ends is None:
        return node
    if any(end.token.kind != "number" or end.operands for end in ends):
        return branch("bounded", node.token, [*ends, node])
    first, last = (int(end.token.text) for end in ends)
    return replace(node, bounds=(first, last), computed=node.computed or node.kind in "YOH")


def misplaced_operator(token: Token) -> InputError:
    return token.error(
        f"{token} is a temporal operator here, which applies to a condition and not to a value",
        "in a formula the value of the next round is next(in), and a condition is X (in = out)",
    )
