"""The words and symbols of a TLSF file."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator

from ..._logic.text.tokens import BLANK, Cursor, Token
from ..limits import too_many
from ..plain.limits import MAX_TOKENS

_TOKEN = re.compile(
    rf"(?P<blank>[{BLANK}]+|//[^\n]*)|(?P<comment>/\*)|(?P<number>[0-9]+)"
    r"|(?P<name>(?:[^\W\d]|@)[\w@'\u0300-\u036f]*)"
    r"|(?P<symbol><->|->|<-|<=|>=|==|!=|/=|&&|\|\||\.\.|\([-+*\\]\)|[-+*/%<>=!|~:;,()\[\]{}])"
    r'|(?P<string>"(?:[^"\\]|\\.)*+"|[“„][^"“”]*+[“”])|(?P<other>.)',
    re.DOTALL,
)
_COMMENT_EDGE = re.compile(r"/\*|\*/")
_ADVICE = {
    "&∧": "write && for 'and'",
    "∨": "write || for 'or'",
    "¬": "write ! for 'not'",
    "→↔–—−≤≥≠": "write operators in ASCII: ->, <->, -, <=, >=, !=",
    "^": "write 'exclusive or' as !(a <-> b)",
    "#": "comments start with //",
    '"“„': "close the quotes",
}


def _scan(text: str) -> Iterator[Token]:
    at, line, line_start = 0, 1, 0
    while match := _TOKEN.match(text, at):
        kind, found = match.lastgroup or "", match[0]
        token = Token(found if kind == "symbol" else kind, found, line, at - line_start + 1)
        end = _comment_end(text, at, token) if kind == "comment" else match.end()
        if kind == "other":
            shown = f"'{found}'" if found.isprintable() else f"U+{ord(found):04X}"
            hint = next((advice for signs, advice in _ADVICE.items() if found in signs), None)
            raise token.error(f"unexpected character {shown}", hint or "remove it")
        if kind == "name" and not found.isascii():
            yield token._replace(text=unicodedata.normalize("NFC", found))
        elif kind not in ("blank", "comment"):
            yield token
        if breaks := text.count("\n", at, end):
            line, line_start = line + breaks, text.rindex("\n", at, end) + 1
        at = end
    yield Token("end", "", line, at - line_start + 1)


def _comment_end(text: str, at: int, opening: Token) -> int:
    depth = 0
    for edge in _COMMENT_EDGE.finditer(text, at):
        depth += 1 if edge[0] == "/*" else -1
        if depth == 0:
            return edge.end()
    raise opening.error("this comment is never closed", "comments nest: each /* needs its own */")


def tokenize(text: str) -> Cursor:
    """A token's kind is "name", "number", "string", "end", or the symbol itself."""
    tokens: list[Token] = []
    for token in _scan(text):
        if len(tokens) > MAX_TOKENS:
            raise too_many(token, "words and symbols", MAX_TOKENS)
        tokens.append(token)
    return Cursor(tokens, whole_file=True)


def written_since(cursor: Cursor, start: int) -> tuple[str, tuple[int, ...]]:
    """The text from an earlier position up to the cursor, on one line, and the lines it is on."""
    taken = cursor.tokens[start : cursor.position]
    text, end = [], (taken[0].line, taken[0].column)
    for token in taken:
        text.append(token.text if (token.line, token.column) == end else f" {token.text}")
        end = (token.line, token.column + len(token.text))
    return "".join(text), tuple(dict.fromkeys(token.line or 0 for token in taken))
