"""Which state a mistyped name may have meant, in time linear in the number of names."""

from __future__ import annotations

import difflib
from collections.abc import Iterator, Sequence

from ..._logic.text.tokens import fold

_LONGEST = 40
"""Characters of a name that are compared. The cost is quadratic, and longer names are generated."""
_FEW_PAIRS = 5000
"""Pairs of names that can all be compared without slowing the reading of a file."""
_SHARING = 4
"""Names kept for one key. Numbered states share keys by the hundred, and one suggestion will do."""
_LIKENESS = 0.78
"""difflib's ratio. It allows one wrong letter in five, but not in four, as in `busy` and `bury`."""


def similar_names(suspects: Sequence[str], known: Sequence[str]) -> dict[str, str]:
    """For each suspect that has one, a known name that a slip of the finger would explain.

    Two names are one slip apart if dropping at most one letter from each makes them equal.
    """
    if not suspects:
        return {}
    index: dict[str, list[str]] = {}
    for name in known:
        for key in _shortened(name):
            if len(sharing := index.setdefault(key, [])) < _SHARING:
                sharing.append(name)
    found = {}
    for name in suspects:
        close = [other for key in _shortened(name) for other in index.get(key, ())]
        if len(suspects) * len(known) <= _FEW_PAIRS and len(name) <= _LONGEST:
            close += difflib.get_close_matches(name, known, cutoff=_LIKENESS)
        if meant := [other for other in close if not _siblings(name, other)]:
            found[name] = max(meant, key=lambda other: _likeness(name, other))
    return found


def _shortened(name: str) -> Iterator[str]:
    plain = fold(name)
    yield plain
    if len(plain) <= _LONGEST:
        yield from dict.fromkeys(plain[:i] + plain[i + 1 :] for i in range(len(plain)))


def _likeness(name: str, other: str) -> float:
    return difflib.SequenceMatcher(None, fold(name)[:_LONGEST], fold(other)[:_LONGEST]).ratio()


def _siblings(name: str, other: str) -> bool:
    """Whether they differ in a one-letter part alone, as `p` and `q` or `s_in` and `w_in` do."""
    parts, others = fold(name).split("_"), fold(other).split("_")
    if len(parts) != len(others):
        return False
    differing = [(a, b) for a, b in zip(parts, others, strict=True) if a != b]
    return bool(differing) and all(len(a) == len(b) == 1 and a.isalpha() for a, b in differing)
