"""The process that forks the workers, so that what they all import is imported once.

It runs no job and no thread, so forking it is safe and it always hears of its supervisor's end.
Then it kills the workers, which cannot watch for that while a solver holds the interpreter lock.
"""

from __future__ import annotations

import contextlib
import gc
import importlib
import os
import signal
import socket
from collections.abc import Callable
from functools import partial
from typing import NoReturn

from . import system, worker

IMPORT, START, WAIT = b"i", b"s", b"w"
"""Requests: with a module's name; with a worker's channel; with a process ID, for its status."""
REQUEST_BYTES = 128
"""Requests are padded to one length, which must exceed that of any module's name."""


def serve(control: socket.socket, dumps: Callable[[object], bytes]) -> NoReturn:
    children: set[int] = set()

    def finish(*_: object) -> NoReturn:
        for pid in children:
            system.kill(pid)
        with contextlib.suppress(ChildProcessError):
            while True:  # Not by ID: a signal may start this again when some are gone already.
                os.wait()
        os._exit(0)

    def work(channel: int) -> None:
        control.close()
        worker.work(channel, channel, dumps)

    try:
        signal.signal(signal.SIGTERM, finish)
        worker.prepare()
        while True:
            request, channels, _, _ = socket.recv_fds(control, REQUEST_BYTES, 1)
            kind, argument = request[:1], request[1:].decode().strip()
            if kind == IMPORT:
                with contextlib.suppress(Exception):  # The worker that needs it will say why.
                    importlib.import_module(argument)
            elif kind == START:
                gc.freeze()  # Or each worker's collector would copy every shared page.
                with system.undisturbed():
                    children.add(system.fork(partial(work, channels[0]), session=False))
                os.close(channels[0])
            elif kind == WAIT:
                children.remove(int(argument))
                status = os.waitstatus_to_exitcode(os.waitpid(int(argument), 0)[1])
                control.sendall(b"%d" % status)
            else:
                break
    finally:
        finish()


def main() -> NoReturn:
    """In a fresh interpreter, whose standard input is the supervisor's socket."""
    import cloudpickle

    control = socket.socket(fileno=os.dup(0))
    with open(os.devnull, "rb") as nothing:  # Or the workers would hold the socket open.
        os.dup2(nothing.fileno(), 0)
    serve(control, cloudpickle.dumps)
