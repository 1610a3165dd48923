"""Cuts trees into tasks of about equal time, and feeds them to an executor.

The executor does the scheduling. This loop only keeps it supplied, and adds up what comes back.
"""

import queue
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from math import inf
from threading import Event

from fdsum.engine import tuning
from fdsum.engine.job import Job
from fdsum.engine.model import node_seconds, task_overhead
from fdsum.engine.native import Residues
from fdsum.engine.node import Node, children
from fdsum.engine.state import State
from fdsum.engine.task import Task, add_residues

Outcome = tuple[Residues | None, float]

# A killed job loses its running tasks, and what finished since the last save.
SAVE_SECONDS = 0.4
SAVE_SHARE = 0.1  # of the time, at most, goes to saving
TASK_SECONDS = 0.25
REMOTE_TASK_SECONDS = 10.0  # with no checkpoint, long tasks let one process feed many workers
SHORTEST_TASK_SECONDS = 1e-3
OVERHEADS_PER_TASK = 20
TASKS_PER_THREAD = 4  # of what is left, so tasks shrink and the threads end together
OVERRUN = 4  # a task that takes this many times its share is given up, and cut finer
LEAF_TASK_SECONDS = 5.0  # the share of a task of leaves, which is cut as a last resort
_MAX_NODES = 256  # in one task


def _is_leaf(node: Node) -> bool:
    """Whether the walk stops here. A step from such a node multiplies the work by up to d."""
    return node.m == 1 or (node.m <= tuning.stop(len(node.a)) and node.a.count(0) < 2)


class _Cutter:
    """The unfinished nodes, as a stack. It learns how modelled seconds compare with real ones."""

    def __init__(self, state: State, threads: int, longest: float) -> None:
        self._primes, self._threads, self._longest = len(state.primes), threads, longest
        self.stack: list[tuple[float, Node]] = []
        self.push(state.nodes)
        # Cutting does not shorten a task's overhead, so without a floor it would never end.
        overhead = max((task_overhead(node, self._primes) for node in state.nodes), default=0)
        self._shortest = max(SHORTEST_TASK_SECONDS, OVERHEADS_PER_TASK * overhead)
        self._real = self._modelled = self._shortest

    @property
    def waiting(self) -> float:
        return sum(size for size, _ in self.stack)

    def push(self, nodes: list[Node]) -> None:
        sized = [(node_seconds(node, self._primes), node) for node in nodes]
        self.stack += sorted(sized, key=lambda pair: pair[0])

    def learn(self, modelled: float, real: float) -> None:
        self._modelled = 0.9 * self._modelled + modelled
        self._real = 0.9 * self._real + real

    def take(self) -> tuple[list[Node], float, float]:
        """The nodes of the next task, their modelled size, and the seconds to allow them."""
        rate = self._real / self._modelled
        share = self.waiting * rate / (TASKS_PER_THREAD * self._threads)
        # The first tasks are short, since the rate is a guess until some have come back.
        target = max(min(share, self._real, self._longest), self._shortest)
        nodes: list[Node] = []
        taken = 0.0
        while self.stack and taken * rate < target / 2 and len(nodes) < _MAX_NODES:
            size, node = self.stack.pop()
            if size * rate > target and not _is_leaf(node):
                self.push(children(node))
            else:
                nodes.append(node)
                taken += size
        if all(node.m == 1 for node in nodes):
            return nodes, taken, inf
        patience = LEAF_TASK_SECONDS if all(map(_is_leaf, nodes)) else TASK_SECONDS
        return nodes, taken, OVERRUN * max(target, patience)

    def retry(self, nodes: list[Node]) -> None:
        """Takes back a task that overran. Some node is always cut, so the job moves on."""
        only_leaves = all(map(_is_leaf, nodes))
        for node in nodes:
            cut = node.m > 1 and (only_leaves or not _is_leaf(node))
            self.push(children(node) if cut else [node])


def _feed(state: State, job: Job, submit: Callable[[Task], "Future[Outcome]"]) -> Residues:
    remote = job.executor is not None
    longest = REMOTE_TASK_SECONDS if remote and not job.checkpoint else TASK_SECONDS
    cutter = _Cutter(state, job.threads, longest)
    running: dict[Future[Outcome], tuple[list[Node], float]] = {}
    finished: queue.SimpleQueue[Future[Outcome]] = queue.SimpleQueue()
    start = next_save = time.monotonic()
    total, busy, done = state.residues, 0.0, 0.0
    try:
        while cutter.stack or running:
            # An executor does not tell its size, but the work that it returns does.
            workers = max(job.threads, busy / (time.monotonic() - start + 1) if remote else 0)
            while cutter.stack and len(running) < (4 if remote else 2) * workers:
                nodes, size, seconds = cutter.take()
                future = submit(Task(nodes, state.primes, job.checking, seconds))
                running[future] = nodes, size
                future.add_done_callback(finished.put)

            if job.checkpoint and (now := time.monotonic()) >= next_save:
                nodes = [node for _, node in cutter.stack]
                nodes += (node for some, _ in running.values() for node in some)
                job.checkpoint.save_state(
                    state._replace(residues=total, nodes=nodes, done=job.done)
                )
                next_save = now + max(SAVE_SECONDS, (time.monotonic() - now) / SAVE_SHARE)
            if job.progress or job.checkpoint:
                left = cutter.waiting + sum(size for _, size in running.values())
                job.report(state.done + (1 - state.done) * done / (done + left))

            try:
                future = finished.get(timeout=0.1)
            except queue.Empty:
                continue
            residues, seconds = future.result()
            nodes, size = running.pop(future)
            cutter.learn(size, seconds)
            busy += seconds
            if residues is None:
                cutter.retry(nodes)
            else:
                total = add_residues(total, residues, state.primes)
                done += size
    finally:
        for future in running:
            future.cancel()
    return total


def run_tasks(state: State, job: Job) -> Residues:
    """The residues of `state` plus its nodes, by the job's executor or on threads."""
    if job.executor is not None:
        return _feed(state, job, job.executor.submit)

    stopped = Event()

    def poll(_: float) -> None:
        if stopped.is_set():
            raise InterruptedError

    with ThreadPoolExecutor(job.threads, "fdsum") as pool:
        try:
            return _feed(state, job, lambda task: pool.submit(task, poll))
        finally:
            stopped.set()
