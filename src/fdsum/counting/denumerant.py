"""The number of solutions of a.x = t, and the choice of the way to count them."""

from collections.abc import Iterable
from fractions import Fraction
from math import comb, gcd
from typing import SupportsIndex, Unpack

from fdsum.counting.direct import count_bits, sums_route, table_route
from fdsum.counting.residues import count_by_cones
from fdsum.engine import tuning
from fdsum.engine.job import Job, Options, Route, fastest
from fdsum.engine.table import periods_seconds
from fdsum.errors import FdsumError
from fdsum.notation.arguments import as_integer, as_integers
from fdsum.notation.messages import abbreviate


def checked_parts(a: Iterable[SupportsIndex]) -> tuple[int, ...]:
    parts = as_integers(a, "a")
    for j, x in enumerate(parts, 1):
        if x <= 0:
            raise FdsumError(f"the part a_{j} = {abbreviate(x)} is not positive")
    return parts


def _normal_form(
    t: SupportsIndex, a: Iterable[SupportsIndex], positive: bool, at_most: bool
) -> tuple[int, list[int]]:
    """A plain denumerant with the same count: parts descending, none above t, and gcd 1.

    One that is settled already comes back with no parts, and t = 0 if the count is 1.
    """
    total, given = as_integer(t, "t"), checked_parts(a)
    if positive:
        total -= sum(given)
    parts = sorted((x for x in (*given, *[1] * at_most) if x <= total), reverse=True)
    common = gcd(*parts)
    if not parts or total % common:
        return total, []
    if len(parts) == 1:
        return 0, []
    return total // common, [x // common for x in parts]


def _choose(t: int, a: list[int], job: Job) -> Route:
    if not a:
        return Route(0, lambda _: [Fraction(t == 0)])
    if a[0] == 1 and len(a) * t.bit_length() < 10**6 and not job.checking:  # all parts are equal
        return Route(0, lambda _: [Fraction(comb(t + len(a) - 1, len(a) - 1))])
    bits = count_bits(t, a)
    # A check takes the parts in another order, and the waves at -t - sum(a), by reciprocity.
    a = [*a[-2::-1], a[-1]] if job.checking else a
    mirror, sign = (-t - sum(a), (-1) ** (len(a) - 1)) if job.checking else (t, 1)

    others = [table_route(t, a, bits)]
    if others[0].seconds < tuning.CALL_SECONDS and not job.saved:
        return others[0]
    cones = count_by_cones(t, a, bits)
    best = min(cones.seconds, others[0].seconds)
    if best > tuning.WAVES_SECONDS:
        others.append(sums_route(t, a))
        # Each part but the largest has a wave, which starts as a period.
        if periods_seconds(len(a), sorted({*a})[:-1]) < best:
            from fdsum.sums.sylvester import waves_route  # late: it imports FLINT

            others.append(waves_route(a, mirror, sign))
    return fastest(job, cones, others)


def denumerant(
    t: SupportsIndex,
    a: Iterable[SupportsIndex],
    *,
    positive: bool = False,
    at_most: bool = False,
    threads: SupportsIndex | None = None,
    **options: Unpack[Options],
) -> int:
    """The number of x in N^d with a_1 x_1 + ... + a_d x_d = t, for any positive parts a_j.

    `positive` asks for every x_j >= 1, and `at_most` for a.x <= t. A negative t gives 0.

    >>> denumerant(100, [1, 2, 3]), denumerant(100, [1, 2, 3], positive=True)
    (884, 784)
    >>> denumerant(10**20, [1, 2, 3])
    833333333333333333383333333333333333334
    >>> denumerant(89643482, [12223, 12224, 36674, 61119, 85569])
    1

    A few large parts go by cones, many small ones by Sylvester's waves, and a small t by a direct
    count. The keywords for long jobs are those of `fourier_dedekind`.
    """
    total, parts = _normal_form(t, a, positive, at_most)
    job = Job(threads, **options)
    return int(
        job.solve(("denumerant", total, parts), 1, lambda job: _choose(total, parts, job))[0]
    )


def estimate_denumerant(
    t: SupportsIndex,
    a: Iterable[SupportsIndex],
    *,
    positive: bool = False,
    at_most: bool = False,
    threads: SupportsIndex | None = None,
) -> float:
    """The seconds that `denumerant` would take on this machine, with the same arguments.

    >>> estimate_denumerant(10**20, [1, 2, 3]) < 1
    True
    """
    job = Job(threads)
    return _choose(*_normal_form(t, a, positive, at_most), job).estimate(job)
