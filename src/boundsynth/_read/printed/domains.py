"""The domain on a `domain` or `type` line, and its definition on the lines indented below."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..._base.errors import InputError, did_you_mean
from ..._logic.text.tokens import BLANK, tokenize
from ...domains import Domain
from ...domains._registry import domain_named, stored_domain, with_labels
from .lines import indent_of

_KEYWORDS = ("over", "labels", "fields", "universe", "constant", "predicate")
_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*"')
_BEFORE_COMMENT = re.compile(rf"(?:{_QUOTED.pattern}|[^#＃])*")

Lines = Sequence[tuple[int, str]]


def without_comment(text: str) -> str:
    return re.sub(f"[{BLANK}]", " ", _BEFORE_COMMENT.findall(text)[0]).strip()


def read_domain(
    written: str, block: Lines, directory: Path, custom: Mapping[str, Domain] | None
) -> Domain:
    """Without a definition it is one that a specification could name."""
    stored, labels = _described(written, block)
    if isinstance(stored, dict):
        return stored_domain(stored, labels, custom)
    for domain in (custom or {}).values():
        if isinstance(domain, Domain) and domain.name == stored:
            return domain if domain.labels == tuple(labels) else with_labels(domain, labels)
    return with_labels(domain_named(stored, directory, custom), labels)


def _described(written: str, block: Lines) -> tuple[Any, list[str]]:
    """The domain as the stored form has it, and its labels."""
    if not written:
        raise InputError("the domain is missing", "name one, as in 'domain N'")
    stored: dict[str, Any] = {"name": _unquoted(written)}
    labels: list[str] = []
    position = 0
    while position < len(block):
        number, line = block[position]
        below = position = position + 1
        while position < len(block) and indent_of(block[position][1]) > indent_of(line):
            position += 1
        keyword, _, rest = without_comment(line).partition(" ")
        place = number, indent_of(line) + 1
        if keyword != "over" and position > below:
            hint = "only the lines under 'over' are indented further"
            raise InputError("the next line is indented too far", hint, None, *place)
        if keyword in stored:
            raise InputError(f"there is a second '{keyword}' line", "merge the two", None, *place)
        head, defined, body = map(str.strip, rest.partition(":="))
        if keyword == "over":
            stored["over"], inner = _described(rest.strip(), block[below:position])
            stored |= {"labels": inner} if inner else {}
        elif keyword in ("fields", "universe"):
            stored[keyword] = rest.replace(",", " ").split() if keyword == "fields" else rest
        elif keyword == "labels":
            words = tokenize(line, number, comments=True)[1:-1]
            labels += (word.text for word in words if word.kind != ",")
        elif keyword in ("constant", "predicate") and defined:
            stored.setdefault(f"{keyword}s", {})[head] = body
        elif keyword in _KEYWORDS:
            hint = "write, say, 'predicate before(x, y) := x.end < y.start'"
            raise InputError(f"this {keyword} has no ':='", hint, None, *place)
        else:
            hint = did_you_mean(keyword, _KEYWORDS) or f"a domain has {', '.join(_KEYWORDS)}"
            raise InputError(f"unknown keyword '{keyword}'", hint, None, *place)
    if len(stored) == 1:
        return stored["name"], labels
    return {"constants": {}, "predicates": {}} | stored, labels


def _unquoted(written: str) -> str:
    try:
        return str(json.loads(written)) if _QUOTED.fullmatch(written) else written
    except ValueError:  # A path of Windows has backslashes that escape nothing.
        return written
