"""The grammar of a TLSF file: INFO, GLOBAL and MAIN."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from ..._base.errors import did_you_mean
from ..._logic.text.tokens import Cursor, Token
from .expressions import Node, expression, listed
from .tokens import tokenize, written_since

_PROPERTIES = {
    **{name: name for name in ("INITIALLY", "PRESET", "REQUIRE", "ASSERT", "ASSUME", "GUARANTEE")},
    "REQUIREMENTS": "REQUIRE",
    "INVARIANTS": "ASSERT",
    "ASSUMPTIONS": "ASSUME",
    "GUARANTEES": "GUARANTEE",
}


@dataclass(frozen=True)
class Definition:
    name: Token
    arguments: tuple[Token, ...]
    cases: tuple[tuple[Node | None, Node], ...]
    """Guards and values. A case that applies when no other does has no guard."""


@dataclass(frozen=True)
class Enumeration:
    name: Token
    values: tuple[tuple[Token, tuple[str, ...]], ...]
    """Each with its patterns of 0, 1 and *, where character i is about bit i."""

    @property
    def patterns(self) -> list[str]:
        return [pattern for _, patterns in self.values for pattern in patterns]


@dataclass(frozen=True)
class Declaration:
    name: Token
    is_input: bool
    width: Node | None = None
    enumeration: Token | None = None


@dataclass(frozen=True)
class Statement:
    section: str
    """The section's present name."""
    start: Token
    text: str
    lines: tuple[int, ...]


@dataclass
class File:
    tokens: int
    info: dict[str, tuple[Token, ...]] = field(default_factory=dict)
    parameters: list[Definition] = field(default_factory=list)
    spans: dict[str, tuple[Token, Token]] = field(default_factory=dict)
    """The first and the last token of each parameter's value."""
    definitions: list[Definition] = field(default_factory=list)
    enumerations: list[Enumeration] = field(default_factory=list)
    signals: list[Declaration] = field(default_factory=list)
    statements: list[tuple[Statement, Node]] = field(default_factory=list)


def parse_file(text: str) -> File:
    tokens = tokenize(text)
    file = File(len(tokens.tokens))
    _info(tokens, file)
    if _opening(tokens, ("GLOBAL", "MAIN")) == "GLOBAL":
        while not tokens.skip("}"):
            _global_section(tokens, file)
        _opening(tokens, ("MAIN",))
    while not tokens.skip("}"):
        _main_section(tokens, file)
    if tokens.peek().kind != "end":
        raise tokens.unexpected("nothing after MAIN", "a '}' before this may be one too many")
    return file


def _keyword(tokens: Cursor, known: Collection[str]) -> Token:
    if tokens.peek().text not in known:
        *others, last = (word for word in known if _PROPERTIES.get(word, word) == word)
        wanted = f"{', '.join(others)} or {last}" if others else last
        raise tokens.unexpected(wanted, did_you_mean(tokens.peek().text[:50], known))
    return tokens.take()


def _opening(tokens: Cursor, known: Collection[str]) -> str:
    keyword = _keyword(tokens, known)
    tokens.expect("{")
    return keyword.text


def _entries(tokens: Cursor) -> Iterator[None]:
    """Stops at the start of each entry of a section. The last needs no ';'."""
    while not tokens.skip("}"):
        if not tokens.skip(";"):
            yield
            if tokens.peek().kind != "}":
                hints = {"|": "write || for 'or'", "=": "compare with ==", ")": "remove it"}
                tokens.expect(";", hints.get(tokens.peek().kind, "end each entry with ';'"))


def _info(tokens: Cursor, file: File) -> None:
    start = tokens.peek()
    _opening(tokens, ("INFO",))
    fields = ("TITLE", "DESCRIPTION", "SEMANTICS", "TARGET", "TAGS")
    while not tokens.skip("}"):
        key = _keyword(tokens, fields)
        if key.text in file.info:
            raise key.error(f"{key.text} occurs twice", "remove one of the two")
        tokens.expect(":")
        if key.text == "SEMANTICS":
            values = _semantics(tokens)
        elif key.text == "TARGET":
            values = [_keyword(tokens, ("Mealy", "Moore"))]
        elif key.text == "TAGS":
            values = []
            while (tag := tokens.peek()).kind in ("name", "string", ",") and tag.text not in fields:
                values.append(tokens.take())
        else:
            values = [tokens.expect("string", "put the text in double quotes")]
        file.info[key.text] = tuple(values)
    for needed in ("SEMANTICS", "TARGET"):
        if needed not in file.info:
            raise start.error(f"INFO has no {needed}", f"add '{needed}: Mealy' or Moore")


def _semantics(tokens: Cursor) -> list[Token]:
    known = ("Mealy", "Moore", "Strict", "Finite")
    words = [_keyword(tokens, known)]
    while tokens.skip(","):
        words.append(_keyword(tokens, known))
    for word in words:
        if word.text == "Finite":
            raise word.error(
                "finite-trace semantics (LTLf) is not supported: here every execution is infinite",
                "use a tool for LTLf, such as Spot's ltlfsynt",
            )
    if sorted(word.text for word in words if word.text != "Strict") not in (["Mealy"], ["Moore"]):
        hint = "write Mealy, Moore, Mealy,Strict or Moore,Strict"
        raise words[0].error("SEMANTICS must name exactly one of Mealy and Moore", hint)
    return words


def _global_section(tokens: Cursor, file: File) -> None:
    section = _opening(tokens, ("PARAMETERS", "DEFINITIONS"))
    for _ in _entries(tokens):
        name = tokens.expect("name")
        if section == "PARAMETERS":
            tokens.expect("=")
            first = tokens.peek()
            file.parameters.append(Definition(name, (), ((None, expression(tokens)),)))
            file.spans[name.text] = first, tokens.peek(-1)
        elif name.text == "enum" and tokens.peek().kind == "name":
            file.enumerations.append(_enumeration(tokens))
        else:
            file.definitions.append(_definition(tokens, name))


def _definition(tokens: Cursor, name: Token) -> Definition:
    arguments = listed(tokens, ")") if tokens.skip("(") else ()
    for argument in arguments:
        if argument.kind not in ("name", "_"):
            raise argument.token.error("an argument must be a name", "tell cases apart by guards")
    tokens.expect("=")
    cases: list[tuple[Node | None, Node]] = []
    while True:
        first = expression(tokens)
        if tokens.skip(":"):
            cases.append((None if first.kind == "otherwise" else first, expression(tokens)))
        elif tokens.peek().kind in (";", "}") and all(guard for guard, _ in cases):
            cases.append((None, first))
        else:
            raise tokens.unexpected("';' or ':'", "end each definition with ';'")
        if tokens.peek().kind in (";", "}"):
            return Definition(name, tuple(a.token for a in arguments), tuple(cases))


def _enumeration(tokens: Cursor) -> Enumeration:
    name = tokens.take()
    tokens.expect("=")
    values: list[tuple[Token, tuple[str, ...]]] = []
    while not values or tokens.peek().kind == "name":
        value = tokens.expect("name")
        tokens.expect(":", "give each value its bits, as in 'Idle: 00'")
        patterns = [_pattern(tokens)]
        while tokens.skip(","):
            patterns.append(_pattern(tokens))
        values.append((value, tuple(patterns)))
        width = len(values[0][1][0])
        if any(len(pattern) != width for pattern in patterns):
            raise value.error(f"{value} must have {width} bits, like the first value", None)
    return Enumeration(name, tuple(values))


def _pattern(tokens: Cursor) -> str:
    start = tokens.position
    while tokens.peek().text and not tokens.peek().text.strip("01*"):
        tokens.take()
    if tokens.position == start:
        raise tokens.unexpected("bits", "write 0, 1, or * for either")
    return "".join(token.text for token in tokens.tokens[start : tokens.position])


def _main_section(tokens: Cursor, file: File) -> None:
    section = _opening(tokens, ("INPUTS", "OUTPUTS", *_PROPERTIES))
    for _ in _entries(tokens):
        if section in _PROPERTIES:
            start, position = tokens.peek(), tokens.position
            formula = expression(tokens)
            statement = Statement(_PROPERTIES[section], start, *written_since(tokens, position))
            file.statements.append((statement, formula))
        else:
            file.signals.append(_declaration(tokens, section == "INPUTS"))


def _declaration(tokens: Cursor, is_input: bool) -> Declaration:
    name = tokens.expect("name")
    if tokens.peek().kind == "name":
        return Declaration(tokens.take(), is_input, enumeration=name)
    if not tokens.skip("["):
        return Declaration(name, is_input)
    width = expression(tokens)
    tokens.expect("]")
    return Declaration(name, is_input, width)
