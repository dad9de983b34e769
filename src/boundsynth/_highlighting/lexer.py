"""The lexer that Pygments finds by its entry point. Nothing else imports it, or Pygments."""

from __future__ import annotations

import json
from importlib.resources import files
from typing import Any, ClassVar

from pygments import token
from pygments.lexer import RegexLexer, bygroups

_KINDS = {
    "comment": token.Comment.Single,
    "string": token.String.Double,
    "constant.numeric": token.Number,
    "constant.language": token.Keyword.Constant,
    "keyword.operator.temporal": token.Operator.Word,
    "keyword.operator": token.Operator,
    "keyword": token.Keyword,
    "entity.name.function": token.Name.Function,
    "entity.name.type": token.Name.Class,
    "support.type": token.Keyword.Type,
    "support.function": token.Name.Builtin,
    "variable.language": token.Name.Builtin.Pseudo,
    "variable": token.Name,
    "punctuation": token.Punctuation,
    "meta": token.Whitespace,
}
"""By the start of a TextMate scope. The first that fits counts."""


def _kind(scope: str) -> Any:
    return next(kind for start, kind in _KINDS.items() if scope.startswith(start))


def _rule(pattern: dict[str, Any]) -> tuple[str, Any]:
    """The grammar keeps to patterns that match within a line, and whose groups cover the match."""
    if "captures" in pattern:
        return pattern["match"], bygroups(*(_kind(c["name"]) for c in pattern["captures"].values()))
    return pattern["match"], _kind(pattern["name"])


_GRAMMAR = json.loads((files(__package__) / "ura.tmLanguage.json").read_text("utf-8"))


class UraLexer(RegexLexer):  # type: ignore[misc]
    """For the specifications of boundsynth."""

    name = "URA"
    aliases: ClassVar = ["ura", "boundsynth"]
    filenames: ClassVar = ["*.ura"]
    tokens: ClassVar = {"root": [*map(_rule, _GRAMMAR["patterns"]), (r"\s", token.Whitespace)]}
