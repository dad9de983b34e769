"""Limits on a process's address space, which clusters set with `ulimit -v` or `ulimit -d`.

They count what is reserved, even if it is never used, and they make allocations fail.
"""

from __future__ import annotations

import contextlib
import errno
import math
import mmap
import re
import sys

_M_ARENA_MAX = -8
"""A parameter of glibc's `mallopt`."""
_NO_MEMORY = re.compile(
    "failed to map segment|cannot allocate memory|out of memory|bad_alloc|can't start new thread"
    "|could not build thread pool|failed to spawn thread|memory exceeded|memout|libz3",
    re.IGNORECASE,
)
"""How the dynamic loader, Z3, C++, Python's threads and Rust's say that they got none. Z3
blames its library, libz3, if that cannot be mapped."""


def room() -> float:
    """The bytes that this process may still reserve. Without a limit they are infinite."""
    if sys.platform == "win32":
        return math.inf
    import resource

    left = math.inf
    # Each limit, with the field of /proc/self/statm that counts its pages.
    for kind, field in ((resource.RLIMIT_AS, 0), (resource.RLIMIT_DATA, 5)):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            with contextlib.suppress(OSError), open("/proc/self/statm", "rb") as stream:
                limit -= int(stream.read().split()[field]) * mmap.PAGESIZE
            left = min(left, max(limit, 0))
    return left


def is_limited() -> bool:
    return room() < math.inf


def share_one_heap() -> None:
    """Under a limit, keep glibc from reserving a heap of 64 MiB for each new thread."""
    if is_limited():
        with contextlib.suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def is_out_of_memory(error: BaseException | None) -> bool:
    """Whether an error, or one that led to it, is a failure to allocate."""
    while error is not None:
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return True
        # Python raises SystemError for an extension that gives up without saying why.
        if (isinstance(error, SystemError) or _NO_MEMORY.search(str(error))) and is_limited():
            return True
        error = error.__cause__ or error.__context__
    return False
