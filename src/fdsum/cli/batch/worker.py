"""What a process of `fdsum batch` does with a chunk of rows."""

import time
import warnings
from math import inf
from typing import Any, NamedTuple

import fdsum
from fdsum.errors import CheckError, FdsumError, LimitError
from fdsum.formats.tables.results import Outcome
from fdsum.formats.tables.rows import CountJob, TypedJob
from fdsum.notation.digits import to_decimal

# A chunk comes back after about this long, finished or not, so results appear as they arrive.
CHUNK_SECONDS = 0.1
# A row that is predicted to take longer runs alone, so that it holds back no finished row.
SLOW_SECONDS = 0.5


class Settings(NamedTuple):
    method: str
    skip_poles: bool
    check: bool
    max_seconds: float | None  # None where no limit was given


class Reply(NamedTuple):
    outcomes: list[Outcome | None]  # of the first rows of the chunk; None marks a slow row
    warnings: list[str]


def run_chunk(jobs: list[TypedJob], settings: Settings, threads: int | None) -> Reply:
    """Runs the quick rows and sets the slow ones aside. With `threads`, it runs one slow row."""
    deadline = time.monotonic() + CHUNK_SECONDS
    limit = settings.max_seconds if threads else min(settings.max_seconds or inf, SLOW_SECONDS)
    outcomes: list[Outcome | None] = []
    with warnings.catch_warnings(record=True) as caught:
        for job in jobs:
            try:
                outcomes.append(_outcome(job, settings, threads or 1, limit))
            except (FdsumError, CheckError) as error:
                slow = isinstance(error, LimitError) and not threads
                outcomes.append(None if slow else Outcome(error=str(error)))
            except MemoryError:
                outcomes.append(Outcome(error="out of memory"))
            if time.monotonic() > deadline:
                break
    return Reply(outcomes, [str(warning.message) for warning in caught])


def _outcome(job: TypedJob, settings: Settings, threads: int, max_seconds: float | None) -> Outcome:
    numbers = job.parse()
    options: dict[str, Any] = {"threads": threads, "check": settings.check}
    if max_seconds is not None:
        options["max_seconds"] = max_seconds
    if isinstance(numbers, CountJob):
        t, a, positive, at_most, upper = numbers
        options |= {"positive": positive, "at_most": at_most, "upper": upper}
        if isinstance(t, int):
            return Outcome(to_decimal(fdsum.denumerant(t, a, **options)), "1")
        if not t:
            raise FdsumError("t is a list with no entries")
        pairs = zip(t, fdsum.denumerant(t, a, **options), strict=True)
        return Outcome(counts=tuple((to_decimal(x), to_decimal(count)) for x, count in pairs))
    n, a, b, skip_poles = numbers
    skip_poles |= settings.skip_poles
    value = fdsum.fourier_dedekind(
        n, a, b, method=settings.method, skip_poles=skip_poles, **options
    )
    return Outcome(to_decimal(value.numerator), to_decimal(value.denominator))
