"""Python's settings in the processes that are ours: the command and the workers."""

from __future__ import annotations

import gc
import sys

from . import address_space

_COLLECT_AFTER = (100_000, 50, 100)
"""New objects before a collection, and then collections before one of each older generation.
The work makes many small objects and few cycles, so frequent collections would find nothing."""
_FRAMES = 20_000
"""Operations on diagrams take a few frames for each signal, and there may be 2,000 signals."""


def tune() -> None:
    gc.set_threshold(*_COLLECT_AFTER)
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES))
    address_space.share_one_heap()
