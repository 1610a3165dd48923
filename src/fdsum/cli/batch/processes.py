"""A pool of worker processes that ends with the command, however the command ends."""

import contextlib
import multiprocessing
import multiprocessing.connection
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from typing import Any, TypeVar

_T = TypeVar("_T")

MOST_PROCESSES = 61 if sys.platform == "win32" else sys.maxsize  # ProcessPoolExecutor's limit
_CLEANUP_SECONDS = 1.0  # for a worker to stop LattE and remove its files, before it is killed


class _Stop(BaseException):
    """Unwinds the work of a process that is told to end."""


@contextlib.contextmanager
def interrupts_deferred() -> Iterator[None]:
    """Ctrl-C inside a future's code can leave its lock held, and then the pool never closes."""
    caught: list[int] = []
    previous = {
        number: signal.signal(number, lambda number, _: caught.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])


class Pool:
    def __init__(self, size: int) -> None:
        self._others = set(multiprocessing.active_children())
        # Not "fork": this process already has a thread that reads the input.
        context = multiprocessing.get_context("spawn")
        self._executor = ProcessPoolExecutor(size, context, initializer=_serve_parent)

    def submit(self, function: Callable[..., _T], *arguments: Any) -> Future[_T]:
        if not hasattr(signal, "pthread_sigmask"):
            return self._executor.submit(_run, function, *arguments)
        # A worker that starts now inherits the mask, so an early Ctrl-C prints no traceback there.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            return self._executor.submit(_run, function, *arguments)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def close(self) -> None:
        """Stop at once. The executor alone would wait for the rows that are running."""
        workers = set(multiprocessing.active_children()) - self._others
        for process in workers:
            process.terminate()
        deadline = time.monotonic() + _CLEANUP_SECONDS
        for process in workers:
            multiprocessing.connection.wait([process.sentinel], max(deadline - time.monotonic(), 0))
            process.kill()
        self._executor.shutdown(cancel_futures=True)


def _run(function: Callable[..., _T], *arguments: Any) -> _T:
    """SIGTERM ends an idle worker at once, and a busy one as soon as it has cleaned up."""
    try:
        signal.signal(signal.SIGTERM, _stop)
        try:
            return function(*arguments)
        finally:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
    except _Stop:
        os._exit(1)


def _stop(*_: object) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # a second one must not cut the cleaning short
    raise _Stop


def _serve_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(_CLEANUP_SECONDS)
        os._exit(1)
