"""A pool of worker processes that ends with the command, however the command ends."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from typing import Any, TypeVar

_T = TypeVar("_T")


class Pool:
    def __init__(self, size: int) -> None:
        self._others = set(multiprocessing.active_children())
        # Not "fork": this process already has a thread that reads the input.
        context = multiprocessing.get_context("spawn")
        self._executor = ProcessPoolExecutor(size, context, initializer=_serve_parent)

    def submit(self, function: Callable[..., _T], *arguments: Any) -> Future[_T]:
        if not hasattr(signal, "pthread_sigmask"):
            return self._executor.submit(function, *arguments)
        # A worker that starts now inherits the mask, so an early Ctrl-C prints no traceback there.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            return self._executor.submit(function, *arguments)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def close(self) -> None:
        """Stop at once. The executor alone would wait for the rows that are running."""
        for process in set(multiprocessing.active_children()) - self._others:
            process.kill()
        self._executor.shutdown(cancel_futures=True)


def _serve_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
