"""The outcomes of a batch's rows: in order, on all cores, and in constant memory.

Small rows spend their time in Python, so they go to processes, in chunks.
"""

import contextlib
import heapq
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait

from fdsum.cli.batch.feed import Feed
from fdsum.cli.batch.journal import Journal
from fdsum.cli.batch.pool import MOST_PROCESSES, Pool
from fdsum.cli.batch.worker import Reply, Settings, run_chunk
from fdsum.formats.tables.results import Outcome
from fdsum.formats.tables.rows import Row
from fdsum.formats.warn_once import WarnOnce
from fdsum.jobs.keywords import cores

CHUNK_ROWS = 256
WINDOW_CHUNKS = 4  # for each worker: how far reading may run ahead of writing
_POLL_SECONDS = 0.05


def outcomes(
    rows: Iterator[Row], settings: Settings, threads: int | None, journal: Journal
) -> Generator[list[tuple[Row, Outcome]], None, None]:
    """Each row with its outcome, as soon as all the rows before it have theirs.

    A group comes several times a second, and is empty while a row takes long.
    """
    workers = min(threads or cores(), cores(), MOST_PROCESSES)
    feed = Feed(rows, workers * WINDOW_CHUNKS * CHUNK_ROWS)
    with contextlib.closing(Pool(workers)) as pool, contextlib.closing(feed):
        window = _Window(pool, settings, journal)
        while window or not feed.exhausted:
            window.add(feed.take(0 if window else _POLL_SECONDS))
            with pool.guarded():
                ready = window.advance()
            yield ready
            feed.release([row for row, _ in ready])
    if feed.error:
        raise feed.error


class _Window:
    """The rows that are read and not yet written, by line. A free worker gets the earliest."""

    def __init__(self, pool: Pool, settings: Settings, journal: Journal) -> None:
        self._pool = pool
        self._settings = settings
        self._journal = journal
        self._order: deque[Row] = deque()
        self._waiting: list[Row] = []  # a heap: rows compare by their distinct lines
        self._slow: set[int] = set()
        self._running: dict[Future[Reply], list[Row]] = {}
        self._outcomes: dict[int, Outcome] = {}
        self._warn_once = WarnOnce(RuntimeWarning)

    def __len__(self) -> int:
        return len(self._order)

    def add(self, rows: list[Row]) -> None:
        self._order.extend(rows)
        for row in rows:
            if row.job is None:
                self._finish(row, Outcome(error=row.error))
            elif known := self._journal.find(row):
                self._finish(row, known)
            else:
                heapq.heappush(self._waiting, row)

    def advance(self) -> list[tuple[Row, Outcome]]:
        """Waits a moment for the workers, and returns the rows that can now be written."""
        self._submit()
        for future in wait(self._running, _POLL_SECONDS, FIRST_COMPLETED).done:
            self._record(self._running.pop(future), future.result())
        self._submit()
        ready = []
        while self._order and self._order[0].line in self._outcomes:
            row = self._order.popleft()
            ready.append((row, self._outcomes.pop(row.line)))
        return ready

    def _submit(self) -> None:
        while self._waiting and len(self._running) < self._pool.size:
            size = min(CHUNK_ROWS, len(self._waiting) // self._pool.size)
            chunk = [heapq.heappop(self._waiting)]
            threads = None
            if chunk[0].line in self._slow:
                threads = max(1, self._pool.size // len(self._slow))
            else:
                while len(chunk) < size and self._waiting[0].line not in self._slow:
                    chunk.append(heapq.heappop(self._waiting))
            jobs = [row.job for row in chunk]
            self._running[self._pool.submit(run_chunk, jobs, self._settings, threads)] = chunk

    def _record(self, chunk: list[Row], reply: Reply) -> None:
        for message in reply.warnings:
            self._warn_once(message, topic=message)
        pairs = list(zip(chunk, reply.outcomes, strict=False))
        self._journal.keep((row, outcome) for row, outcome in pairs if outcome)
        for row, outcome in pairs:
            if outcome is None:
                self._slow.add(row.line)
            else:
                self._finish(row, outcome)
        for row in chunk:
            if row.line not in self._outcomes:
                heapq.heappush(self._waiting, row)

    def _finish(self, row: Row, outcome: Outcome) -> None:
        self._slow.discard(row.line)
        if outcome.error:
            outcome = Outcome(error=f"{row.place}: {outcome.error}")
        self._outcomes[row.line] = outcome
