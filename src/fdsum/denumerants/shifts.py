"""The coefficients of a Hilbert series, as shifts of one denumerant that all share a tree:

[z^t] sum c_e z^e / prod (1 - z^a_j) = sum c_e D(t - e; a).
"""

from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

from fdsum.algebra.hilbert_series import HilbertSeries
from fdsum.denumerants.routes import plain_counts
from fdsum.jobs.costs import price
from fdsum.jobs.problem import Reduction
from fdsum.limits import MAX_VALUES
from fdsum.progress import paced, poll


def coefficients_by_shifts(
    series: HilbertSeries, ts: Sequence[int], method: str = "auto"
) -> Reduction[list[Any]] | None:
    """The route to the coefficient at each t, or None if that takes too many denumerants."""
    numerator, parts = series
    exponents = sorted(numerator)
    needed = set[int]()

    def reaching(t: int) -> list[int]:
        return exponents[: bisect_right(exponents, t)]

    for t in ts:
        needed.update([t - e for e in reaching(t)])
        poll()
        if len(needed) > MAX_VALUES:
            return None
    points = list(needed)

    def combine(found: list[int]) -> list[Any]:
        counts = dict(zip(points, found, strict=True))
        return [sum([numerator[e] * counts[t - e] for e in reaching(t)]) for t in paced(ts)]

    seconds = price(shifted_term=len(ts) * len(numerator))
    return plain_counts(points, parts, method).then(combine, seconds)
