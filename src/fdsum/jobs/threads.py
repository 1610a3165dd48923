"""The threads of one job.

`ThreadPoolExecutor` will not do here. It refuses work once the main thread has ended, although the
thread that asked for the job may have hours to run, and it delays the exit until its tasks end.
"""

import queue
import threading
from concurrent.futures import Future
from typing import Any

from fdsum.jobs import meter
from fdsum.jobs.pieces import Runnable


class Threads:
    def __init__(self, most: int) -> None:
        self._most = most
        self._threads: list[threading.Thread] = []
        self._waiting: queue.SimpleQueue[tuple[Future[Any], Runnable[Any]] | None]
        self._waiting = queue.SimpleQueue()
        self._closed = False

    def submit(self, task: Runnable[Any]) -> "Future[Any]":
        if len(self._threads) < self._most:
            self._add_thread()
        future: Future[Any] = Future()
        if self._threads:
            self._waiting.put((future, task))
        else:
            future.set_result(task(meter.poll))
        return future

    def close(self) -> None:
        """Stops the running tasks at their next poll, and waits for that."""
        self._closed = True
        for _ in self._threads:
            self._waiting.put(None)
        for thread in self._threads:
            if thread.is_alive():
                thread.join()

    def _add_thread(self) -> None:
        thread = threading.Thread(target=self._serve, name="fdsum", daemon=True)
        self._threads.append(thread)  # first, so that it is told to end even if Ctrl-C comes now
        try:
            thread.start()
        except RuntimeError:  # the system has no more to give, or Python is shutting down
            self._threads.pop()
            self._most = len(self._threads)

    def _serve(self) -> None:
        for future, task in iter(self._waiting.get, None):
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(task(self._poll))
                except BaseException as error:
                    future.set_exception(error)

    def _poll(self, _: float) -> None:
        if self._closed:
            raise InterruptedError
