"""The inside of a worker process."""

from __future__ import annotations

import gc
import importlib
import os
import pickle
import sys
import traceback
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from .._errors import InputError
from .log import Log


def work(
    task: str, arguments: Sequence[Any], channel: int, dumps: Callable[[Any], bytes]
) -> NoReturn:
    """Call the function "module:name" with a log, and send all it reports down `channel`."""
    try:
        os.dup2(2, 1)  # Whatever a solver or a plug-in prints is no result.
        os.environ["OPENBLAS_NUM_THREADS"] = "1"
        gc.set_threshold(100_000, 50, 100)  # The work makes many small objects and few cycles.
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 20_000))
        with os.fdopen(channel, "wb") as stream:

            def send(kind: str, finding: Any) -> None:
                stream.write(dumps((kind, finding)))
                stream.flush()

            try:
                module, name = task.split(":")
                function = getattr(importlib.import_module(f"boundsynth.{module}"), name)
                function(Log(send), *arguments)
                send("done", None)
            except InputError as error:
                send("refused", error)
            except MemoryError:
                send("memory", None)
            except Exception:
                send("crashed", traceback.format_exc())
    finally:
        os._exit(0)


def main() -> NoReturn:
    """Take one job from standard input."""
    import cloudpickle

    channel = os.dup(1)
    os.dup2(2, 1)
    task, arguments = pickle.load(sys.stdin.buffer)
    work(task, arguments, channel, cloudpickle.dumps)
