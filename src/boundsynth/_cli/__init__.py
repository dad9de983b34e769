"""The `boundsynth` command: thin, over the library.

Almost all is imported inside `run`, where Ctrl-C prints no traceback.
"""

from __future__ import annotations

import gc
import signal
import sys
import time
from collections.abc import Sequence
from typing import NoReturn

from .._base import address_space, interpreter
from .._base.errors import InputError
from .console import BAD_INPUT, INTERNAL_ERROR, UNKNOWN, prepare_streams, tell

_ENDING = (signal.SIGINT, signal.SIGTERM)
_SAME_SIGNAL_SECONDS = 1.0
"""Far longer than a signal takes to reach a whole group, and about as long as a person waits
before pressing Ctrl-C again."""


def run(arguments: Sequence[str]) -> int:
    """The exit code. An accident never gives 0 or 1, which are verdicts."""
    try:
        from .dispatch import dispatch

        return dispatch(list(arguments))
    except InputError as error:
        tell(f"error: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        tell("interrupted")
        return UNKNOWN
    except Exception as error:
        if address_space.is_out_of_memory(error):
            tell("stopped: memory")
            return UNKNOWN
        import traceback

        tell(f"{traceback.format_exc()}internal error: a defect in boundsynth or in a plug-in")
        return INTERNAL_ERROR


def _interrupt_on_signals() -> None:
    """A signal that follows another at once is the same request, and must not cost the answer.

    `timeout`, for one, signals the command and then its whole group.
    """
    deaf_until = 0.0

    def interrupt(*_: object) -> None:
        nonlocal deaf_until
        if time.monotonic() >= deaf_until:
            deaf_until = time.monotonic() + _SAME_SIGNAL_SECONDS
            raise KeyboardInterrupt

    for number in _ENDING:
        if number == signal.SIGTERM or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, interrupt)


def main() -> NoReturn:
    code = UNKNOWN
    try:
        _interrupt_on_signals()
        prepare_streams()
        interpreter.tune()
        code = run(sys.argv[1:])
        for number in _ENDING:
            signal.signal(number, signal.SIG_IGN)
    except KeyboardInterrupt:
        pass
    exec("")  # Python would end by SIGINT if the last text that it ran, for a dataclass, met one.
    gc.freeze()  # Spares the collections that the interpreter makes as it ends.
    sys.exit(code)
