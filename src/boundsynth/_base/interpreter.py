"""Python's settings in the processes that are ours: the command and the workers."""

from __future__ import annotations

import gc
import sys

from . import address_space

_COLLECT_AFTER = (500_000, 10, 100)
"""New objects before a collection, and then collections before one of each older generation.
A worker that lasts a second makes fewer, and so never collects, which would add a quarter to its
time. With many more, garbage would take hundreds of megabytes."""
_FRAMES = 20_000
"""Operations on diagrams take a few frames for each signal, and there may be 2,000 signals."""


def tune() -> None:
    from . import late_methods  # Not before the command is ready for Ctrl-C.

    gc.set_threshold(*_COLLECT_AFTER)
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES))
    address_space.share_one_heap()
    late_methods.install()
