"""The words and symbols of guards, formulas and `.ura` lines, in all their spellings."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..._base.errors import InputError
from ..._base.names import check_writable

RESERVED = frozenset({"in", "out", "true", "false", "and", "or", "not", "if", "do"})
"""The words that, in any letter case, are names only between double quotes."""

MAX_DIGITS = 18
"""Of a whole number that is not data, so that it fits 64 bits."""

_SPELLINGS = {
    "<->": "<-> <=> <--> <==> ↔ ⇔ ⟷ ⟺",
    "->": "-> => --> ==> −> –> —> → ⇒ ⟶ ⟹",
    ":=": ":= ≔ ←",
    "<=": "<= ≤ ⩽ ≦ ⪯ ≼",
    ">=": ">= ≥ ⩾ ≧ ⪰ ≽",
    "!=": "!= ≠ =\u0338 \u0338=",
    "=": "= ==",
    "<": "< ≺",
    ">": "> ≻",
    "&": "& && ∧ /\\",
    "|": "| || ∨ \\/",
    "!": "! ¬ ~",
    "*": "* ⋆ ∗ ★",
    "-": "- − –",
    "true": "⊤",
    "false": "⊥",
    "G": "[] □ ◻",
    "F": "<> ◇ ◊ ♢ ⋄",
    "X": "○ ◯",
    "xor": "^ ⊕ ⊻",
    "arithmetic": "/ % × · ÷",
    **{symbol: symbol for symbol in ("+", "(", ")", "[", "]", "{", "}", ",", ":", "..")},
}
_KINDS = {text: kind for kind, texts in _SPELLINGS.items() for text in texts.split()}
# East Asian keyboards give full-width punctuation. One for one, so that columns stay right.
_NARROW = {ord(c) + 0xFEE0: c for c in "!#&()*+,-:<=>[]^{|}"}

BLANK = r"\s\u200b\u200e\u200f\u2060\ufeff"
"""What separates words, as the inside of a character class."""
_SYMBOLS = "".join(sorted({c for text in _KINDS for c in text if not c.isascii()}))
_LETTER = rf"[^{BLANK}\x00-/:-@\[-^`{{-\x7f{_SYMBOLS}“”„]"
NUMBER = r"[0-9]*\.[0-9]+|[0-9]+(?:/[0-9]+)?"
_WORD = rf"{_LETTER}+'*"
_TOKEN = re.compile(
    rf"(?P<blank>[{BLANK}]+)|(?P<comment>#)|(?P<number>(?>{NUMBER})(?!{_LETTER}|'))"
    rf"|(?P<name>{_WORD})"
    rf"|(?P<symbol>{'|'.join(map(re.escape, sorted(_KINDS, key=len, reverse=True)))})"
    r'|(?P<quoted>"(?:[^"\\]|\\.)*+"|[“„][^"“”]*+[“”])|(?P<other>.)'
)
ARROW_LINE = re.compile(
    rf'^[ \t]*+(?:{_LETTER}++\'*+|"[^"\n]*+")[ \t]*+(?:{_SPELLINGS["->"].replace(" ", "|")})',
    re.MULTILINE,
)
"""A line that starts with a name and an arrow, for counting such lines without reading them."""
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|U000[0-9a-fA-F]{5}|U0010[0-9a-fA-F]{4}|.)")
ESCAPES = {'"': '"', "\\": "\\", "n": "\n", "t": "\t", "r": "\r"}

_ADVICE = {
    '"“„': "close the quotes on the same line",
    "?\ufffd": "a symbol may have been lost on saving: type it in ASCII, or save as UTF-8",
    "\x1b": "this starts a terminal's colour code: save the text without colours",
    ";": "put each statement on its own line, and commas between assignments",
    ".…": "a range is written 0..5, and a name with a dot goes in double quotes",
    "'‘’`": "names are quoted with double quotes",
}


class Token(NamedTuple):
    kind: str
    """"name", "quoted", "number", "end", or a symbol in its first spelling."""
    text: str
    line: int | None
    column: int

    @property
    def word(self) -> str:
        """What a bare name is compared with keywords as. Empty for any other token."""
        return fold(self.text) if self.kind == "name" else ""

    def error(self, cause: str, hint: str | None) -> InputError:
        return InputError(cause, hint, None, self.line, self.column)

    def __str__(self) -> str:
        return "the end of the line" if self.kind == "end" else f"'{shorten(self.text)}'"


def shorten(text: str) -> str:
    return text if len(text) <= 60 else text[:57] + "..."


def fold(text: str) -> str:
    """A name without its letter case and typography."""
    return text.lower() if text.isascii() else unicodedata.normalize("NFKC", text).casefold()


def is_bare(name: str) -> bool:
    """Whether `name` without quotes is read back as that one name."""
    try:
        first = tokenize(name)[0]
    except InputError:
        return False
    return first.kind == "name" and first.text == name and first.word not in RESERVED


def tokenize(text: str, line: int | None = None, *, comments: bool = False) -> list[Token]:
    """The tokens of one line, and then an "end" token."""
    found = list(scan(narrow(text), text, 0, line, comments))
    end = found[-1][1] if found else 0
    return [*(token for token, _ in found), Token("end", "", line, end + 1)]


def narrow(text: str) -> str:
    """The text with plain punctuation for full-width one."""
    return text if text.isascii() else text.translate(_NARROW)


def scan(
    narrowed: str, text: str, start: int, line: int | None, comments: bool = False
) -> Iterator[tuple[Token, int]]:
    """The tokens from `start` on, each with where it ends. `narrowed` is `narrow(text)`."""
    for match in _TOKEN.finditer(narrowed, start):
        kind, found, column, end = match.lastgroup, match.group(), match.start() + 1, match.end()
        if kind == "comment" and comments:
            return
        if kind == "symbol":
            yield Token(_KINDS[found], found, line, column), end
        elif kind == "number":
            yield Token(kind, found, line, column), end
        elif kind == "name":
            yield Token(kind, _name(found, line, column), line, column), end
        elif kind == "quoted":
            yield _unquote(Token(kind, text[column : end - 1], line, column)), end
        elif kind != "blank":
            raise _stray(found, line, column)


def _name(text: str, line: int | None, column: int) -> str:
    if text.isascii():
        return text
    for offset, c in enumerate(text):
        if not (c.isalnum() or f"a{c}".isidentifier() or c in "'′\u200c\u200d"):
            raise _stray(c, line, column + offset)
    # An accent may be typed as one character or as two, and both look the same.
    return unicodedata.normalize("NFC", text)


def _unquote(token: Token) -> Token:
    def character(match: re.Match[str]) -> str:
        code = match.group(1)
        if len(code) > 1:
            return chr(int(code[1:], 16))
        if code not in ESCAPES:
            raise token.error(f"unknown escape \\{code} in a name", "write a backslash as \\\\")
        return ESCAPES[code]

    # As in JSON, two escapes may spell one character as a surrogate pair.
    units = _ESCAPE.sub(character, token.text).encode("utf-16-le", "surrogatepass")
    name = units.decode("utf-16-le", "surrogatepass")
    check_writable(name, token.line, token.column)
    return token._replace(text=name)


def _stray(c: str, line: int | None, column: int) -> InputError:
    shown = f"'{c}'" if c.isprintable() else f"U+{ord(c):04X}"
    hint = next(
        (advice for characters, advice in _ADVICE.items() if c in characters),
        "remove it, or put the name that it is part of in double quotes",
    )
    return InputError(f"unexpected character {shown}", hint, None, line, column)


class Cursor:
    """A position in a list of tokens that has an "end" token last: that of a line, or of a file."""

    def __init__(self, tokens: Sequence[Token], whole_file: bool = False) -> None:
        self.tokens = tokens
        self.position = 0
        self._whole_file = whole_file

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[min(self.position + ahead, len(self.tokens) - 1)]

    def take(self) -> Token:
        token = self.peek()
        self.position += 1
        return token

    def skip(self, kind: str) -> bool:
        """Take the next token if it is of this kind."""
        found = self.peek().kind == kind
        self.position += found
        return found

    def expect(self, kind: str, hint: str | None = None) -> Token:
        if self.peek().kind != kind:
            raise self.unexpected(f"a {kind}" if kind.isalpha() else f"'{kind}'", hint)
        return self.take()

    def unexpected(self, wanted: str, hint: str | None = None) -> InputError:
        token = self.peek()
        if token.kind == "end" and self._whole_file:
            return token.error(f"expected {wanted}, but the file ends", "is the file complete?")
        return token.error(f"expected {wanted}, found {token}", hint)


def check_distinct(names: list[Token]) -> None:
    """Refuse a name that is declared twice, or that no file could hold."""
    seen: dict[str, Token] = {}
    for token in sorted(names, key=lambda token: (token.line, token.column)):
        check_writable(token.text, token.line, token.column)
        if token.text in seen:
            cause = f"{token} is already declared on line {seen[token.text].line}"
            raise token.error(cause, "rename or remove one of the two")
        seen[token.text] = token
