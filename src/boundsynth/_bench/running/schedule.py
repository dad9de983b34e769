"""Carrying out runs, on this machine or on a Dask cluster. Records come as they are finished."""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from ..._base.errors import InputError
from ..experiments.experiment import Run
from ..records import Record
from .execute import crashed, execute

_CONNECT_SECONDS = 10
"""A scheduler that is up answers at once, so a longer wait only delays the error for a wrong
address."""


class ClusterLost(Exception):
    """The scheduler went away, or dropped our runs."""


def locally(runs: Sequence[Run], jobs: int, scratch: Path) -> Generator[Record, None, None]:
    stop, pool = threading.Event(), ThreadPoolExecutor(jobs)
    try:
        for future in as_completed([pool.submit(execute, run, scratch, stop) for run in runs]):
            yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        stop.set()
        pool.shutdown()


def on_cluster(
    runs: Sequence[Run], address: str, tell: Callable[[str], None]
) -> Generator[Record, None, None]:
    """When a worker dies, the scheduler gives its runs to another."""
    client = _connect(address)
    import distributed

    with client:
        if not client.nthreads():
            tell("waiting for a worker to join the cluster")
        # Not pure: another client's timing of the same run is no measurement of ours.
        futures = {client.submit(execute, run, pure=False): run for run in runs}
        for future in distributed.as_completed(futures, loop=client.loop):
            run = futures.pop(future)
            try:
                record = future.result()
            except Exception as error:
                if isinstance(error, CancelledError) or client.status != "running":
                    raise ClusterLost from error
                # Dask's own message has the worker's address, which results must not.
                lost = isinstance(error, distributed.KilledWorker)
                record = crashed(run, "every worker that took it died" if lost else repr(error))
            yield record
            future.release()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
        from distributed.comm import resolve_address
    except ImportError:
        raise InputError("--scheduler needs Dask", "pip install 'boundsynth[dask]'") from None
    # It logs a traceback for a lost scheduler, which we report in a line.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        resolve_address(address)  # A client with a malformed address hangs when it is closed.
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        hint = "start one with 'dask scheduler', and give its address as tcp://HOST:PORT"
        raise InputError(f"there is no Dask scheduler at {address}: {error}", hint) from None
