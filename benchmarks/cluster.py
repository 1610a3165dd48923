"""Task sizes, and what one task costs the coordinator, on a Dask cluster on 127.0.0.1.

    pip install ".[bench]"
    python benchmarks/cluster.py

The cluster has one worker, so that the scheduler and the coordinator have the other core.
"""

import contextlib
import pickle
import tempfile
import time
from concurrent.futures import Executor, Future
from pathlib import Path
from statistics import quantiles

import distributed
from common import announce, duration, fresh, header, our_seconds, row


class Enough(Exception):
    pass


class Recorder(Executor):
    """Passes tasks on, and ends the job after some seconds."""

    def __init__(self, inner: Executor, seconds: float) -> None:
        self.inner, self.end = inner, time.perf_counter() + seconds
        self.futures: list[Future] = []
        self.size = 0

    def submit(self, task: object) -> Future:
        self.size = self.size or len(pickle.dumps(task))
        self.futures.append(self.inner.submit(task))
        return self.futures[-1]

    def progress(self, _: float) -> None:
        if time.perf_counter() > self.end:
            raise Enough


def measure(client: distributed.Client, name: str, seconds: float, path: Path | None) -> None:
    recorder = Recorder(client.get_executor(pure=False), seconds)
    start = time.process_time()  # of this process, which holds the scheduler too
    with contextlib.suppress(Enough):
        keywords = {"executor": recorder, "progress": recorder.progress, "checkpoint": path}
        our_seconds(fresh(8, 10**24), max_seconds=None, **keywords)
    overhead = time.process_time() - start
    times = [f.result()[1] for f in recorder.futures if f.done() and not f.cancelled()]
    deciles = quantiles(times[len(times) // 2 :], n=10)  # the first tasks are short on purpose
    spread = " / ".join(duration(deciles[i]) for i in (0, 4, 8))
    row(name, len(times), spread, f"{recorder.size:,}", duration(overhead / len(times)))


if __name__ == "__main__":
    announce()
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with (
        distributed.LocalCluster(n_workers=1, **options) as cluster,
        distributed.Client(cluster) as client,
        tempfile.TemporaryDirectory() as folder,
    ):
        header("(8, 10^24)", "Tasks", "Task time: 10% / median / 90%", "Bytes", "Overhead a task")
        measure(client, "with a checkpoint", 20, Path(folder, "job"))
        measure(client, "without", 120, None)
