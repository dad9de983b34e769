"""The inside of a worker process."""

from __future__ import annotations

import os
import pickle
from collections.abc import Callable
from typing import NoReturn

from .._base import address_space, interpreter
from .._base.budget import OutOfBudget
from .._base.errors import InputError
from . import system
from .log import Reporter
from .messages import Crashed, Done, Job, Message, OutOfMemory, Refused, Reported, receive, send


def prepare() -> None:
    """Settle what must be settled before NumPy or a solver is imported."""
    os.dup2(2, 1)  # Whatever a solver or a plug-in prints is no result.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    interpreter.tune()


def work(jobs: int, reports: int, dumps: Callable[[object], bytes]) -> NoReturn:
    """Take one job from a descriptor, run it, and send all that it reports down another.

    The process ID goes first, so a worker that the supervisor cannot kill never has a job.
    """
    try:
        with open(jobs, "rb", closefd=False) as source, open(reports, "wb") as stream:

            def tell(message: Message[object]) -> None:
                send(stream, dumps(message))

            send(stream, b"%d" % os.getpid())
            try:
                if pickled := receive(source):
                    job: Job[object] = pickle.loads(pickled)
                    del pickled
                    system.lower_priority(job.niceness)
                    job.run(Reporter(lambda report: tell(Reported(report)), tell))
                    tell(Done())
            except InputError as error:
                tell(Refused(error))
            except (MemoryError, OutOfBudget):
                tell(OutOfMemory())
            except BaseException as error:  # A panic in Rust is no Exception.
                import traceback

                starved = address_space.is_out_of_memory(error)
                tell(OutOfMemory() if starved else Crashed(traceback.format_exc()))
    finally:
        os._exit(0)


def main() -> NoReturn:
    """In a fresh interpreter, on its standard streams."""
    import cloudpickle

    reports = os.dup(1)
    prepare()
    work(0, reports, cloudpickle.dumps)
