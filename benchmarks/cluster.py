"""Task sizes, and what one task costs the coordinator, on a Dask cluster on 127.0.0.1.

    python benchmarks/cluster.py [overhead] [sizes] [feeding]

The cluster has one worker, so that the scheduler and the coordinator have the other core. For
`feeding` it has 500 threads, which sleep for the modelled time of each task and compute nothing.
"""

import contextlib
import logging
import pickle
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import Executor, Future
from pathlib import Path
from statistics import median, quantiles

import distributed
from common import duration, fresh, header, our_seconds, row, run_sections

from fdsum.engine.plan import piece_seconds
from fdsum.engine.task import Task
from fdsum.jobs import schedule

WORKERS = 500


class Enough(Exception):
    pass


@contextlib.contextmanager
def on_a_cluster(threads: int) -> Iterator[None]:
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "n_workers": 1}
    cluster = distributed.LocalCluster(threads_per_worker=threads, **options)
    with cluster, distributed.Client(cluster):
        yield


class Recorder(Executor):
    """Runs (8, 10^45) on the cluster for some seconds, and keeps the times of its tasks."""

    def __init__(self, seconds: float, checkpoint: Path | None = None, threads: int = 1) -> None:
        self.inner = distributed.get_client().get_executor(pure=False)
        self.end = time.perf_counter() + seconds
        self.futures: list[Future] = []
        self.size = 0
        keywords = {"executor": self, "progress": self.progress, "checkpoint": checkpoint}
        with contextlib.suppress(Enough):
            our_seconds(fresh(8, 10**45), threads, max_seconds=None, **keywords)
        self.times = [f.result()[1] for f in self.futures if f.done() and not f.cancelled()]

    def submit(self, task: object) -> Future:
        self.size = self.size or len(pickle.dumps(task))
        self.futures.append(self.inner.submit(task))
        return self.futures[-1]

    def progress(self, _: float) -> None:
        if time.perf_counter() > self.end:
            raise Enough


@on_a_cluster(1)
def sizes() -> None:
    header("(8, 10^45)", "Task time: 10% / median / 90%", "Bytes")
    with tempfile.TemporaryDirectory() as folder:
        for name, seconds, path in (
            ("with a checkpoint", 20, Path(folder, "job")),
            ("without", 120, None),
        ):
            run = Recorder(seconds, path)
            deciles = quantiles(run.times[len(run.times) // 2 :], n=10)  # the first ones are short
            row(name, " / ".join(duration(deciles[i]) for i in (0, 4, 8)), f"{run.size:,}")


@on_a_cluster(1)
def overhead() -> None:
    """With tiny tasks, so that what an idle Dask costs does not count."""
    saved, schedule.REMOTE_TASK_SECONDS = schedule.REMOTE_TASK_SECONDS, 0.005
    start = time.process_time()  # of this process, which holds the scheduler too
    tasks = len(Recorder(15).times)
    print(f"\n{duration((time.process_time() - start) / tasks)} a task, over {tasks} tasks")
    schedule.REMOTE_TASK_SECONDS = saved


class Sleepers(Recorder):
    def submit(self, task: Task) -> Future:
        seconds = sum(piece_seconds(piece, len(task.primes)) for piece in task.pieces)
        self.futures.append(self.inner.submit(asleep, task, seconds))
        return self.futures[-1]


class Stamped(list):
    """Residues, with the time at which their task ended."""

    end: float


def asleep(task: Task, seconds: float) -> tuple[Stamped, float]:
    time.sleep(seconds)
    zeros = Stamped([0] for _ in task.primes)
    zeros.end = time.time()
    return zeros, seconds


@on_a_cluster(WORKERS)
def feeding() -> None:
    """The mean number of workers that are in a task, from the 30th second to the 50th."""
    header(f"{WORKERS} workers", "Busy", "Median task")
    for name, threads in (("threads=500", WORKERS), ("threads=1", 1)):
        with tempfile.TemporaryDirectory() as folder:
            start = time.time() + 30
            run = Sleepers(62, Path(folder, "job"), threads)
        results = [f.result() for f in run.futures if f.done() and not f.cancelled()]
        spans = [(zeros.end - seconds - start, zeros.end - start) for zeros, seconds in results]
        busy = sum(max(min(end, 20) - max(begin, 0), 0) for begin, end in spans) / 20
        late = median(end - begin for begin, end in spans if end > 0)
        row(f"with a checkpoint, and {name}", f"{busy:.0f}", duration(late))
        time.sleep(schedule.REMOTE_TASK_SECONDS)  # for the last tasks to end


if __name__ == "__main__":
    logging.getLogger("tornado").setLevel(logging.CRITICAL)  # Dask logs each cancelled task
    run_sections([overhead, sizes, feeding], sys.argv[1:])
