"""A diagnosis as the command prints it."""

from __future__ import annotations

from collections.abc import Sequence

from .._check.counterexample import Counterexample, quotation
from . import budgets
from .findings import Quote


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(items[:-1]), items[-1])))


def conflict_text(
    conflict: Sequence[Quote] | None, minimal: bool, play: Counterexample
) -> list[str]:
    """Paragraphs: the quoted lines, and the play."""
    opening = "The environment wins. One play, in which the system holds out longest:"
    if not conflict and play._loop_may_be_for_assumptions:
        # The game's own play: to it, a system that has broken a guarantee still holds out.
        opening = "The environment wins. One play, in which the system may give up early:"
    if not conflict or (len(conflict) > budgets.UNPROVED_LINES and not minimal):
        return [f"{opening}\n{play}"]
    quoted = (quotation(play._spec.name, quote.line, quote.text) for quote in conflict)
    return [
        "\n".join([_claim(conflict, minimal), *quoted]),
        "\n".join([opening, *play._story()]),
    ]


def _claim(conflict: Sequence[Quote], minimal: bool) -> str:
    kinds = {quote.kind for quote in conflict}
    noun = min(kinds) if len(kinds) == 1 else "line"
    if len(conflict) == 1:
        return f"This {noun} cannot be met, even alone:"
    claim = f"These {len(conflict)} {noun}s cannot be met together"
    if minimal:
        return f"{claim}, though without any one of them the rest can:"
    return f"{claim}. Some of them may be to spare:"
