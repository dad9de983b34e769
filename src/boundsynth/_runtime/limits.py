"""Limits on time and memory."""

from __future__ import annotations

import math
import numbers
import re
import time
from dataclasses import dataclass
from typing import Literal, TypeAlias

from .._base.errors import InputError
from .system import machine_memory

Reason: TypeAlias = Literal["max-states", "timeout", "memory", "interrupted", "quantifier"]
"""Which limit was reached. The last is that on the slots for a quantified assumption."""

_FOR_EVER = 10**9
"""Seconds. A longer wait would overflow some clocks."""
_DEFAULT_SHARE = 3 / 4
"""Of the machine's memory. The rest is for the system, and for growth between two looks."""
_UNITS = {"k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40}


@dataclass(frozen=True)
class Limits:
    deadline: float
    """On the clock of `time.monotonic`."""
    memory: int
    """Bytes of resident memory, for all workers together."""
    fork: bool = False
    """Whether this process may be forked. That saves time, but is safe only if it is ours."""


def limits_of(timeout: float | None, max_memory: int | str | None, fork: bool = False) -> Limits:
    if timeout is not None and not (_is_number(timeout) and timeout > 0):
        raise InputError(f"timeout must be a positive number of seconds, not {timeout!r:.60}")
    if not (max_memory is None or isinstance(max_memory, str) or _is_number(max_memory)):
        cause = f"max_memory must be a number of megabytes or text, not {max_memory!r:.60}"
        raise InputError(cause, 'write it like 500 or "4G"')
    deadline = math.inf if timeout is None else time.monotonic() + float(min(timeout, _FOR_EVER))
    memory = (
        int(machine_memory() * _DEFAULT_SHARE) if max_memory is None else memory_size(max_memory)
    )
    return Limits(deadline, memory, fork)


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Real)


def memory_size(given: int | str) -> int:
    """Bytes, from a size such as "500M" or "4 GB". A bare number is megabytes."""
    match = re.fullmatch(r"(\d{1,9}(?:\.\d+)?)\s*(?:([kmgt])(?:i?b)?)?", str(given).strip().lower())
    if not match or not float(match[1]):
        raise InputError(f"'{given}' is not an amount of memory", "write it like 500M or 4G")
    return int(float(match[1]) * _UNITS[match[2] or "m"])


def show_memory(size: float) -> str:
    gigabytes = size / (1 << 30)
    if gigabytes < 1:
        return f"{size / (1 << 20):.0f} MB"
    return f"{gigabytes:,.1f} GB" if gigabytes < 1e6 else f"{gigabytes:.1e} GB"
