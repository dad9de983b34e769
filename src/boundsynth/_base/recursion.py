"""Room for recursion of a known depth, whatever limit the caller has set."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

MAX_DEPTH = 1000
"""Operators inside each other, in a formula of any format. Most stages recurse once for each."""
_FRAMES_PER_LEVEL = 20
"""Twice what the parsers take for an operator with its parentheses; no later stage takes more."""


@contextmanager
def more_frames(frames: int) -> Iterator[None]:
    """Raises Python's recursion limit by so many frames, and takes them off afterwards.

    The limit is shared by all threads, and their blocks may end in any order.
    """
    sys.setrecursionlimit(sys.getrecursionlimit() + frames)
    try:
        yield
    finally:
        if (lower := sys.getrecursionlimit() - frames) > 0:  # Or someone has set it meanwhile.
            sys.setrecursionlimit(lower)


def room_to_nest() -> AbstractContextManager[None]:
    """For whatever reads or walks a formula."""
    return more_frames(_FRAMES_PER_LEVEL * MAX_DEPTH)
