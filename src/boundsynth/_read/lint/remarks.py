"""Warnings, each with its place."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from ..._logic.text.tokens import Token

Remark = tuple[Token, str]
"""A warning and its place."""
OF_A_KIND = 10
"""Warnings with the same text. A generated file may have thousands, which would hide the others."""
NO_MORE = " (no more warnings of this kind are shown)"


def format_remarks(name: str, remarks: Iterable[Remark]) -> tuple[str, ...]:
    """In the order of the file, and with only the first few that say the same."""
    said: Counter[str] = Counter()
    shown = []
    for token, text in sorted(dict.fromkeys(remarks), key=lambda r: (r[0].line, r[0].column)):
        said[text] += 1
        if said[text] <= OF_A_KIND + 1:
            last = NO_MORE * (said[text] > OF_A_KIND)
            shown.append(f"{name}:{token.line}:{token.column}: {text}{last}")
    return tuple(shown)
