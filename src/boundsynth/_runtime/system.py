"""What only POSIX or Linux offers, each with what is done elsewhere."""

from __future__ import annotations

import contextlib
import os
import signal
import sys
from collections.abc import Callable, Iterator

from .reaper import kill

__all__ = [
    "KILLED",
    "LOWEST_PRIORITY",
    "can_fork",
    "fork",
    "kernel_kills",
    "kill",
    "lower_priority",
    "machine_memory",
    "resident_memory",
    "undisturbed",
]

KILLED = -9
"""The exit status of a process that was killed outright."""
LOWEST_PRIORITY = 19
"""The greatest niceness."""
_ENDING = (signal.SIGINT, signal.SIGTERM)


def can_fork() -> bool:
    """macOS has `fork`, but its system libraries, which NumPy loads, do not survive it."""
    return hasattr(os, "fork") and sys.platform != "darwin"


@contextlib.contextmanager
def undisturbed() -> Iterator[None]:
    """Hold back Ctrl-C and SIGTERM until the end, where that is possible."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _ENDING)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def fork(child: Callable[[], object], session: bool = True) -> int:
    """Call `child` in a new process, whose own session keeps Ctrl-C from it. Gives its ID."""
    with undisturbed():
        if pid := os.fork():
            return pid
        try:
            # Linux shares the cores among sessions first, so niceness counts only within one.
            os.setsid() if session else os.setpgid(0, 0)
            for number in _ENDING:
                signal.signal(number, signal.SIG_DFL)
            signal.pthread_sigmask(signal.SIG_UNBLOCK, _ENDING)
            child()
        finally:
            os._exit(1)


def lower_priority(niceness: int) -> None:
    if niceness and hasattr(os, "nice"):
        with contextlib.suppress(OSError):
            os.nice(niceness)


def machine_memory() -> int:
    """The physical memory, or the container's limit if that is less."""
    try:
        total = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError):
        import psutil

        total = psutil.virtual_memory().total
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with contextlib.suppress(OSError, ValueError):
            total = min(total, int(_text(f"/sys/fs/cgroup/{name}")))
    return total


def resident_memory(pid: int) -> int:
    """In bytes, and 0 if the process is gone. Importing psutil would cost a short run dearly."""
    with contextlib.suppress(OSError, AttributeError, IndexError):
        return int(_text(f"/proc/{pid}/statm").split()[1]) * os.sysconf("SC_PAGE_SIZE")
    import psutil

    try:
        return int(psutil.Process(pid).memory_info().rss)
    except psutil.Error:
        return 0


def kernel_kills() -> int:
    """How many processes Linux has killed for want of memory. Elsewhere it is always 0."""
    with contextlib.suppress(OSError, ValueError):
        words = _text("/proc/vmstat").split()
        return int(words[words.index("oom_kill") + 1])
    return 0


def _text(path: str) -> str:
    with open(path, "rb") as stream:
        return stream.read().decode()
