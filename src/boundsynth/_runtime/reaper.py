"""Kills the workers when their supervisor dies, even if it is killed outright.

It runs as a process of its own, since a worker cannot watch for that while a solver holds the
interpreter lock. Its input has a process ID for each worker that starts, and the negated ID for
each that has ended. It imports nothing of boundsynth, so that it starts at once.
"""

import os
import sys


def kill(pid: int) -> None:
    """Kill a worker, and any solver that it has started."""
    for send in (getattr(os, "killpg", os.kill), os.kill):
        try:  # noqa: SIM105
            send(pid, 9)
        except OSError:
            pass


def main() -> None:
    running: set[int] = set()
    for pid in map(int, sys.stdin.buffer):
        running = running | {pid} if pid > 0 else running - {-pid}
    for pid in running:
        kill(pid)


if __name__ == "__main__":
    main()
