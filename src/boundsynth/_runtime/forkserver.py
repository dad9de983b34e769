"""The process that forks the workers, so that what they all import is imported once.

It runs no job and no thread, so forking it is safe and it always hears of its supervisor's end.
Then it kills the workers, which cannot watch for that while a solver holds the interpreter lock.
"""

from __future__ import annotations

import contextlib
import gc
import importlib
import os
import selectors
import signal
import socket
from collections.abc import Callable
from functools import partial
from typing import NoReturn

from . import system, worker

IMPORT, AHEAD = b"i", b"a"
"""Requests with a module's name, to import it at once, or when there is nothing else to do."""
START, WAIT = b"s", b"w"
"""Requests with a worker's channel, and with a process ID, for its status."""
REQUEST_BYTES = 128
"""Requests are padded to one length, which must exceed that of any module's name."""


def serve(control: socket.socket, dumps: Callable[[object], bytes]) -> NoReturn:
    children: set[int] = set()
    ahead: list[str] = []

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
            while ahead and _is_silent(control):
                _load(ahead.pop(0))
            request, channels, _, _ = socket.recv_fds(control, REQUEST_BYTES, 1)
            kind, argument = request[:1], request[1:].decode().strip()
            if kind == IMPORT:
                _load(argument)
            elif kind == AHEAD:
                ahead.append(argument)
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


def _is_silent(control: socket.socket) -> bool:
    with selectors.DefaultSelector() as selector:
        selector.register(control, selectors.EVENT_READ)
        return not selector.select(0)


def _load(module: str) -> None:
    with contextlib.suppress(Exception):  # The worker that needs it will say why.
        importlib.import_module(module)


def main() -> NoReturn:
    """In a fresh interpreter, whose standard input is the supervisor's socket."""
    import cloudpickle

    control = socket.socket(fileno=os.dup(0))
    with open(os.devnull, "rb") as nothing:  # Or the workers would hold the socket open.
        os.dup2(nothing.fileno(), 0)
    serve(control, cloudpickle.dumps)
