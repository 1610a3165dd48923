"""What a process of `fdsum batch` does with a chunk of rows."""

import time
import warnings
from math import inf
from typing import Any, NamedTuple

import fdsum
from fdsum.denumerants import routes
from fdsum.errors import CheckError, FdsumError, LimitError, warn
from fdsum.formats.tables.results import Outcome
from fdsum.formats.tables.rows import SumJob, TypedJob
from fdsum.notation.digits import to_decimal
from fdsum.sums.fourier_dedekind import METHODS

# A row takes "auto" in place of a method that is only for the other kind of row.
ROW_METHODS = {"sum": METHODS, "count": routes.METHODS}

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
    outcomes: list[Outcome | None] = []
    with warnings.catch_warnings(record=True) as caught:
        for job in jobs:
            try:
                outcomes.append(_outcome(job, settings, threads))
            except (FdsumError, CheckError) as error:
                outcomes.append(None if _is_slow(error, threads) else Outcome(error=str(error)))
            except MemoryError:
                outcomes.append(Outcome(error="out of memory"))
            if time.monotonic() > deadline:
                break
    return Reply(outcomes, [str(warning.message) for warning in caught])


def _is_slow(error: Exception, threads: int | None) -> bool:
    return isinstance(error, LimitError) and not threads


def _outcome(job: TypedJob, settings: Settings, threads: int | None) -> Outcome:
    method = settings.method if settings.method in ROW_METHODS[job.kind] else "auto"
    options: dict[str, Any] = {"method": method, "threads": threads or 1, "check": settings.check}
    limit = settings.max_seconds if threads else min(settings.max_seconds or inf, SLOW_SECONDS)
    if limit is not None:
        options["max_seconds"] = limit
    numbers = job.parse()
    if isinstance(numbers, SumJob):
        n, a, b, skip_poles = numbers
        skip_poles |= settings.skip_poles
        value = fdsum.fourier_dedekind(n, a, b, skip_poles=skip_poles, **options)
        return Outcome(to_decimal(value.numerator), to_decimal(value.denominator))
    if numbers.t == ():
        raise FdsumError("t is a list with no entries")
    try:
        counts = fdsum.denumerant(**numbers._asdict(), **options)
    except FdsumError as error:
        if method == "auto" or _is_slow(error, threads):
            raise
        # The method may be meant for the sums of the same file, so the count is not lost.
        options["method"] = "auto"
        counts = fdsum.denumerant(**numbers._asdict(), **options)
        warn(f"--method {method} has no effect on the counts that are beyond it, which take auto")
    if isinstance(numbers.t, int):
        return Outcome(to_decimal(counts), "1")
    pairs = zip(numbers.t, counts, strict=True)
    return Outcome(counts=tuple((to_decimal(t), to_decimal(count)) for t, count in pairs))
