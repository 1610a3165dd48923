"""The workers of one job: its own threads, or an executor's.

Ctrl-C can strike the main thread inside any Python code, and inside a `Future` it can leave a lock
held, on which a worker then waits for ever. So the caller's thread touches no future. It speaks to
the workers through simple queues, whose steps cannot be interrupted halfway.

`ThreadPoolExecutor` will not do for our own threads. It refuses work once the main thread has
ended, although the thread that asked for the job may have hours to run, and it delays the exit
until its tasks end.
"""

import os
import queue
import threading
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from fdsum.jobs.pieces import Runnable
from fdsum.progress import Poll, poll

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future


class Threads:
    """Runs tasks on up to `most` threads. Each task has a number, which comes back with it."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._threads: list[threading.Thread] = []
        self._waiting = queue.SimpleQueue[tuple[int, Runnable[Any]] | None]()
        self._finished = queue.SimpleQueue[tuple[int, Any, BaseException | None]]()
        self._closed = False

    def submit(self, number: int, task: Runnable[Any]) -> None:
        if len(self._threads) < self._most:
            self._add_thread()
        if self._threads:
            self._waiting.put((number, task))
        else:
            self._start(number, task, poll)

    def finished(self, seconds: float) -> tuple[int, Any] | None:
        """The next task to end within this time, with its result. Its error is raised here."""
        try:
            number, result, error = self._finished.get(timeout=seconds)
        except queue.Empty:
            return None
        if error:
            raise error
        return number, result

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
        for number, task in iter(self._waiting.get, None):
            if not self._closed:
                self._start(number, task, self._poll)

    def _start(self, number: int, task: Runnable[Any], poll: Poll) -> None:
        self._record(number, partial(task, poll))

    def _record(self, number: int, outcome: Callable[[], Any]) -> None:
        try:
            self._finished.put((number, outcome(), None))
        except BaseException as error:
            self._finished.put((number, None, error))

    def _poll(self, _: float) -> None:
        if self._closed:
            raise InterruptedError


class Relay(Threads):
    """One thread that hands the tasks to an executor, and in the end cancels any that are left."""

    def __init__(self, executor: "Executor") -> None:
        super().__init__(1)
        self._executor = executor
        self._futures: dict[int, Future[Any]] = {}

    def _serve(self) -> None:
        super()._serve()
        for future in self._futures.copy().values():
            future.cancel()

    def _start(self, number: int, task: Runnable[Any], _: Poll) -> None:
        try:
            future = self._futures[number] = self._executor.submit(_Distinct(task))
            future.add_done_callback(partial(self._collect, number))
        except BaseException as error:
            self._finished.put((number, None, error))

    def _collect(self, number: int, future: "Future[Any]") -> None:
        del self._futures[number]
        self._record(number, future.result)


class _Distinct:
    """A task that equals no other.

    Dask names a task by a hash of its content. Equal tasks would share a result that had run out of
    time, and cancelling one job would cancel the tasks of another.
    """

    def __init__(self, task: Runnable[Any]) -> None:
        self._task = task
        self._salt = os.urandom(16)

    def __call__(self) -> Any:
        return self._task()
