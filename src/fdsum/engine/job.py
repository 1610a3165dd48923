"""A job: one request of a user, with its limit, threads, progress, checkpoint and check.

Sums and denumerants both come through `solve`. Each offers a route, and the job runs it.
"""

import os
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, SupportsIndex, TypedDict

from fdsum.engine.progress import Bar, format_duration
from fdsum.errors import CheckError, FdsumError, LimitError, WrongTypeError
from fdsum.limits import MAX_SECONDS, MAX_THREADS
from fdsum.notation.arguments import as_modulus
from fdsum.notation.messages import abbreviate

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from fdsum.engine.checkpoint import Checkpoint
    from fdsum.engine.state import State

Progress = bool | Callable[[float], object] | None
FilePath = str | os.PathLike[str]


class Options(TypedDict, total=False):
    """The keywords of every long computation (docs/long-jobs.md)."""

    check: bool
    progress: Progress
    checkpoint: FilePath | None
    executor: "Executor | None"
    max_seconds: float | None


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Job:
    checkpoint: "Checkpoint | None" = None
    saved: "State | None" = None  # what the checkpoint held
    checking = False  # whether this is the second computation of check=True
    done = 0.0

    def __init__(
        self,
        threads: SupportsIndex | None = None,
        *,
        check: bool = False,
        progress: Progress = None,
        checkpoint: FilePath | None = None,
        executor: "Executor | None" = None,
        max_seconds: float | None = MAX_SECONDS,
    ) -> None:
        self._threads = None if threads is None else as_modulus(threads, "threads")
        if progress and progress is not True and not callable(progress):
            raise WrongTypeError(f"progress must be True or a function, not {progress!r}")
        if checkpoint is not None and not isinstance(checkpoint, str | os.PathLike):
            raise WrongTypeError(f"checkpoint must be a path, not {checkpoint!r}")
        if executor is not None and not hasattr(executor, "submit"):
            raise WrongTypeError(
                f"executor must be a concurrent.futures.Executor, not {executor!r}"
            )
        try:
            valid = max_seconds is None or max_seconds > 0
        except TypeError:
            raise WrongTypeError(f"max_seconds must be a number, not {max_seconds!r}") from None
        if not valid:
            raise FdsumError(f"max_seconds must be positive, not {max_seconds!r}")
        self.check, self.path, self.executor = check, checkpoint, executor
        self.progress = Bar() if progress is True else progress or None
        self.max_seconds = float("inf") if max_seconds is None else max_seconds

    @property
    def threads(self) -> int:
        wanted = self._threads or cores()
        return wanted if self.executor is not None else min(wanted, MAX_THREADS)

    def admit(self, seconds: float) -> None:
        """Refuses work that is predicted to take too long."""
        if self.check:
            seconds *= 2
        if seconds > self.max_seconds and not self.checking:
            raise LimitError(
                f"this job's predicted time is {format_duration(seconds)}, above the limit of "
                f"{format_duration(self.max_seconds)}. To lift the limit, pass max_seconds=None, "
                "or --max-seconds inf in the shell"
            )

    def report(self, done: float) -> None:
        """Takes the finished share of the current computation. What is shown never goes back."""
        self.done = max(self.done, done)
        if self.progress:
            self.progress((self.checking + self.done) / 2 if self.check else self.done)

    def solve(
        self, identity: Sequence[Any], count: int, plan: "Callable[[Job], Route]"
    ) -> list[Fraction]:
        """The `count` values of the problem that `identity` names, by the route from `plan`."""
        try:
            values = self._compute(identity, count, plan)
            if self.check:
                self.checking, self.done = True, 0.0
                for x, y in zip(values, self._compute(identity, count, plan), strict=True):
                    if x != y:
                        raise CheckError(
                            f"the check failed: {abbreviate(x)} came first, then {abbreviate(y)}. "
                            "This is a fault in fdsum or in the hardware: please report it"
                        )
            return values
        finally:
            if isinstance(self.progress, Bar):
                self.progress.close()

    def _compute(
        self, identity: Sequence[Any], count: int, plan: "Callable[[Job], Route]"
    ) -> list[Fraction]:
        stored = None
        if self.path is not None:
            from fdsum.engine.checkpoint import Checkpoint  # late: most jobs have none

            path = os.fspath(self.path) + (".check" if self.checking else "")
            self.checkpoint = Checkpoint(path, [*identity, int(self.checking)], count)
            stored = self.checkpoint.load()
        if isinstance(stored, list):
            values = stored
        else:
            self.saved = stored
            values = plan(self).run(self)
            if self.checkpoint:
                self.checkpoint.save_values(values)
        self.report(1.0)
        return values


class Route:
    """One way to compute a job's values, with the model's guess of its time on one core."""

    def __init__(self, seconds: float, compute: Callable[[Job], list[Fraction]]) -> None:
        self.seconds, self._compute = seconds, compute

    def estimate(self, job: Job) -> float:
        """The best prediction of its time. This may take a moment."""
        return self.seconds

    def run(self, job: Job) -> list[Fraction]:
        if self.seconds < float("inf"):  # a route beyond a limit of size has its own message
            job.admit(self.seconds)
        return self._compute(job)


# Below this time a probe of the tree costs more than a wrong choice would.
_WORTH_PROBING = 0.3
_ALWAYS_PROBED = 5.0


def _in_doubt(cones: float, other: float) -> bool:
    """The model may put a tree somewhat too low, or far too high if its lattice is special."""
    if other <= _WORTH_PROBING or cones <= min(other / 30, _WORTH_PROBING):
        return False
    return other > _ALWAYS_PROBED or cones < 1e6 * other


def fastest(job: Job, cones: Route, others: Sequence[Route]) -> Route:
    """The route to take. A checkpoint that holds part of a tree is always resumed."""
    best = min(others, key=lambda route: route.seconds)
    if job.saved or best.seconds == float("inf"):
        return cones
    seconds = cones.estimate(job) if _in_doubt(cones.seconds, best.seconds) else cones.seconds
    return cones if seconds < best.seconds else best
