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
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from typing import Any, TypeVar

from fdsum.errors import FdsumError

_T = TypeVar("_T")

MOST_PROCESSES = 61 if sys.platform == "win32" else sys.maxsize  # ProcessPoolExecutor's limit
_CLEANUP_SECONDS = 1.0  # for a worker to stop LattE and remove its files, before it is killed


class _Stop(BaseException):
    """Unwinds the work of a process that is told to end."""


@contextlib.contextmanager
def handling(handler: Callable[[int, Any], object], *numbers: int) -> Iterator[None]:
    """Gives these signals to `handler` until the block ends."""
    previous = {number: signal.signal(number, handler) for number in numbers}
    try:
        yield
    finally:
        for number, earlier in previous.items():
            signal.signal(number, earlier)


class Pool:
    def __init__(self, size: int) -> None:
        self.size = size
        self._others = set(multiprocessing.active_children())
        # Not "fork": this process already has a thread that reads the input.
        context = multiprocessing.get_context("spawn")
        self._executor = ProcessPoolExecutor(size, context, initializer=_serve_parent)

    @contextlib.contextmanager
    def guarded(self) -> Iterator[None]:
        """Defers Ctrl-C to the end of a block that uses futures, and reports a lost worker.

        An interrupt inside a future's code can leave its lock held, and then the pool never closes.
        """
        caught: list[int] = []
        try:
            with handling(lambda number, _: caught.append(number), signal.SIGINT, signal.SIGTERM):
                yield
        except BrokenExecutor:
            raise FdsumError("a worker process was killed, perhaps for lack of memory") from None
        finally:
            if caught:
                signal.raise_signal(caught[0])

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
        """Stops the workers at once. The executor alone would wait for the running rows."""
        workers = set(multiprocessing.active_children()) - self._others
        for process in workers:
            process.terminate()
        deadline = time.monotonic() + _CLEANUP_SECONDS
        for process in workers:
            multiprocessing.connection.wait([process.sentinel], max(deadline - time.monotonic(), 0))
            process.kill()
        self._executor.shutdown(cancel_futures=True)


def _run(function: Callable[..., _T], *arguments: Any) -> _T:
    """Runs a task. SIGTERM ends an idle worker at once, and a busy one once it has cleaned up."""
    try:
        with handling(_stop, signal.SIGTERM):
            return function(*arguments)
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
