"""Cuts work into tasks of about equal time, and feeds them to an executor.

The executor does the scheduling. This loop only keeps it supplied, and adds up what comes back.
"""

import time
from contextlib import closing
from functools import partial
from itertools import count
from math import inf
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from fdsum.jobs.job import current_job
from fdsum.jobs.pieces import Work
from fdsum.jobs.problem import is_saved, save
from fdsum.progress import poll, report, watched

if TYPE_CHECKING:
    from fdsum.jobs.threads import Threads

_P = TypeVar("_P")

SHORT_SECONDS = 0.02  # shorter work is not worth threads
TASK_SECONDS = 0.25
REMOTE_TASK_SECONDS = 10.0  # long tasks let one process feed many workers
SECONDS_PER_WORKER = 0.04  # several times what a task costs this process and a Dask scheduler
SHORTEST_TASK_SECONDS = 1e-3
OVERHEADS_PER_TASK = 20
TASKS_PER_THREAD = 4  # of what is left, so tasks shrink and the threads end together
OVERRUN = 4  # a task that takes this many times its share is given up, and cut finer
WHOLE_TASK_SECONDS = 5.0  # the share of a task of whole pieces, which is cut as a last resort
_CUTTING_SHARE = 0.1  # of the work. While cuts and overruns cost more, tasks grow by the excess
_IMPLAUSIBLE = 10  # times the estimate of the whole job, for the modelled time of one piece
_MAX_PIECES = 256  # in one task
_FIRST_TASKS = 8  # on an executor, until one has come back
_WAIT_SECONDS = 0.05


class _Cutter(Generic[_P]):
    """The unfinished pieces, as a stack. It learns how modelled seconds compare with real ones."""

    def __init__(self, work: Work[_P, Any], seconds: float) -> None:
        self._work = work
        self._seconds = seconds
        self.stack: list[tuple[float, _P]] = []
        self._stubborn: set[int] = set()  # the ids of pieces that overran, and cannot be cut
        self.push(work.pieces)
        # Cutting does not shorten a task's overhead, so without a floor it would never end.
        self._shortest = max(SHORTEST_TASK_SECONDS, OVERHEADS_PER_TASK * work.overhead())
        self._excess = 0.0  # a deep, thin tree takes many slow cuts to lose half its size
        self._real = self._shortest
        self._modelled = self._shortest * self.waiting / seconds

    @property
    def waiting(self) -> float:
        return sum(size for size, _ in self.stack)

    def push(self, pieces: list[_P]) -> None:
        sized = [(self._work.size(piece), piece) for piece in pieces]
        self.stack += sorted(sized, key=lambda pair: pair[0])
        poll()

    def learn(self, modelled: float, real: float) -> None:
        self._modelled = 0.9 * self._modelled + modelled
        self._real = 0.9 * self._real + real
        self._excess = max(self._excess - _CUTTING_SHARE * real, 0)

    def _cut(self, piece: _P) -> list[_P]:
        start = time.thread_time()
        parts = self._work.cut(piece)
        self._excess += time.thread_time() - start
        return parts

    def _is_worth_cutting(self, piece: _P, seconds: float) -> bool:
        """The model takes a structured piece for far longer than the whole job was measured to be.

        Once cutting has used up its share, such a piece is tried first, and cut if it overruns.
        """
        is_overrated = seconds > _IMPLAUSIBLE * self._seconds
        return not self._work.is_whole(piece) and not (is_overrated and self._excess > TASK_SECONDS)

    def take(self, workers: float, longest: float) -> tuple[list[_P], float, float]:
        """The pieces of the next task, their modelled size, and the seconds to allow them."""
        rate = self._real / self._modelled
        share = self.waiting * rate / (TASKS_PER_THREAD * workers)
        # The first tasks are short, since the rate is a guess until some have come back. With many
        # workers they must grow faster, or a long queue of short ones would hold up this process.
        trusted = self._real * max(workers / _FIRST_TASKS, 1)
        target = max(min(share, trusted, longest), self._shortest)
        target = max(target, min(self._excess, WHOLE_TASK_SECONDS))
        pieces: list[_P] = []
        taken = 0.0
        while self.stack and taken * rate < target / 2 and len(pieces) < _MAX_PIECES:
            size, piece = self.stack.pop()
            if size * rate > target and self._is_worth_cutting(piece, size * rate):
                self.push(self._cut(piece))
                target = max(target, min(self._excess, WHOLE_TASK_SECONDS))
            else:
                pieces.append(piece)
                taken += size
        if self._stubborn.issuperset(ids := set(map(id, pieces))):
            self._stubborn -= ids
            return pieces, taken, inf
        patience = WHOLE_TASK_SECONDS if all(map(self._work.is_whole, pieces)) else TASK_SECONDS
        return pieces, taken, OVERRUN * max(target, patience)

    def retry(self, pieces: list[_P], lost: float) -> None:
        """Takes back a task that overran. Some piece is cut or given its time, so the job ends."""
        self._excess += lost
        all_whole = all(map(self._work.is_whole, pieces))
        for piece in pieces:
            parts = [piece]
            if all_whole or not self._work.is_whole(piece):
                parts = self._cut(piece)
                self._stubborn.update(id(part) for part in parts if part is piece)
            self.push(parts)


class _Feeder(Generic[_P]):
    def __init__(self, work: Work[_P, Any], seconds: float) -> None:
        self._work = work
        self._job = current_job()
        self._cutter = _Cutter(work, seconds)
        self._running: dict[int, tuple[list[_P], float]] = {}  # by the number of each task
        self._numbers = count()
        self._start = time.monotonic()
        self._busy = 0.0  # the real seconds of the tasks that came back
        self._done = 0.0  # the modelled seconds of those that finished

    def run(self, threads: "Threads") -> None:
        while self._cutter.stack or self._running:
            self._supply(threads)
            share = self._share() if watched() or is_saved() else 0.0
            save(partial(self._state, share))
            report(share)
            self._collect(threads)

    def _supply(self, threads: "Threads") -> None:
        workers: float = self._job.threads
        wanted, longest = 2 * workers, TASK_SECONDS
        if self._job.executor is not None:
            # An executor does not tell its size, but the work that it returns does.
            workers = max(workers, self._busy / (time.monotonic() - self._start + 1))
            wanted = 4 * workers if self._busy else min(4 * workers, _FIRST_TASKS)
            longest = REMOTE_TASK_SECONDS
            if is_saved():  # a crash loses the running tasks, so they are kept short
                longest = min(max(SECONDS_PER_WORKER * workers, TASK_SECONDS), longest)
        while self._cutter.stack and len(self._running) < wanted:
            pieces, size, seconds = self._cutter.take(workers, longest)
            number = next(self._numbers)
            self._running[number] = pieces, size
            threads.submit(number, self._work.task(pieces, seconds))

    def _collect(self, threads: "Threads") -> None:
        finished = threads.finished(_WAIT_SECONDS)
        if finished is None:
            return
        number, (result, seconds) = finished
        pieces, size = self._running.pop(number)
        self._cutter.learn(size, seconds)
        self._busy += seconds
        if result is None:
            self._cutter.retry(pieces, seconds)
        else:
            self._cutter.push(self._work.add(result))
            self._done += size

    def _share(self) -> float:
        left = self._cutter.waiting + sum(size for _, size in self._running.values())
        left += self._work.later()
        return self._work.done + (1 - self._work.done) * self._done / (self._done + left)

    def _state(self, share: float) -> Any:
        pieces = [piece for _, piece in self._cutter.stack]
        pieces += (piece for some, _ in self._running.values() for piece in some)
        return self._work.state(pieces, share)


def run_pieces(work: Work[_P, Any], seconds: float) -> None:
    """Adds up all the pieces, which are expected to take this long on one core."""
    job = current_job()
    is_long = seconds > SHORT_SECONDS and (job.threads > 1 or watched())
    if is_long or is_saved() or job.executor is not None:
        from fdsum.jobs.threads import Relay, Threads  # late: short jobs need none

        threads = Threads(job.threads) if job.executor is None else Relay(job.executor)
        with closing(threads):
            _Feeder(work, seconds).run(threads)
    else:
        pieces = work.pieces
        while pieces:
            result, _ = work.task(pieces, inf)(poll)
            pieces = work.add(result)
