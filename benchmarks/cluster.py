"""Task sizes, and what one task costs the coordinator, on a Dask cluster on 127.0.0.1.

    python benchmarks/cluster.py [sizes] [overhead]

The cluster has one worker, so that the scheduler and the coordinator have the other core.
"""

import contextlib
import pickle
import sys
import tempfile
import time
from concurrent.futures import Executor, Future
from pathlib import Path
from statistics import quantiles

import distributed
from common import duration, fresh, header, our_seconds, row, run_sections

from fdsum.jobs import schedule


class Enough(Exception):
    pass


class Recorder(Executor):
    """Runs (8, 10^24) on the cluster for some seconds, and keeps the times of its tasks."""

    def __init__(self, seconds: float, checkpoint: Path | None = None) -> None:
        self.inner = distributed.get_client().get_executor(pure=False)
        self.end = time.perf_counter() + seconds
        self.futures: list[Future] = []
        self.size = 0
        keywords = {"executor": self, "progress": self.progress, "checkpoint": checkpoint}
        with contextlib.suppress(Enough):
            our_seconds(fresh(8, 10**24), max_seconds=None, **keywords)
        self.times = [f.result()[1] for f in self.futures if f.done() and not f.cancelled()]

    def submit(self, task: object) -> Future:
        self.size = self.size or len(pickle.dumps(task))
        self.futures.append(self.inner.submit(task))
        return self.futures[-1]

    def progress(self, _: float) -> None:
        if time.perf_counter() > self.end:
            raise Enough


def sizes() -> None:
    header("(8, 10^24)", "Task time: 10% / median / 90%", "Bytes")
    with tempfile.TemporaryDirectory() as folder:
        for name, seconds, path in (
            ("with a checkpoint", 20, Path(folder, "job")),
            ("without", 120, None),
        ):
            run = Recorder(seconds, path)
            deciles = quantiles(run.times[len(run.times) // 2 :], n=10)  # the first ones are short
            row(name, " / ".join(duration(deciles[i]) for i in (0, 4, 8)), f"{run.size:,}")


def overhead() -> None:
    """With tiny tasks, so that what an idle Dask costs does not count."""
    saved, schedule.REMOTE_TASK_SECONDS = schedule.REMOTE_TASK_SECONDS, 0.005
    start = time.process_time()  # of this process, which holds the scheduler too
    tasks = len(Recorder(15).times)
    print(f"\n{duration((time.process_time() - start) / tasks)} a task, over {tasks} tasks")
    schedule.REMOTE_TASK_SECONDS = saved


if __name__ == "__main__":
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=1, **options) as cluster, distributed.Client(cluster):
        run_sections([overhead, sizes], sys.argv[1:])
