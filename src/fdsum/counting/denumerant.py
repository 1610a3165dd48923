"""The number of solutions of a.x = t, and the choice of the way to count them."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from math import comb
from typing import SupportsIndex, Unpack

from fdsum.arith.integers import common_factor, quotient, residue
from fdsum.counting.direct import count_bits, sums_route, table_route
from fdsum.counting.residues import count_forest
from fdsum.engine import tuning
from fdsum.engine.cones import Cones
from fdsum.engine.table import periods_seconds
from fdsum.errors import FdsumError
from fdsum.jobs.choice import Chooser, Offer, Route
from fdsum.jobs.job import Job, Problem
from fdsum.jobs.keywords import Options, check_keywords
from fdsum.notation.arguments import as_integer, as_integers
from fdsum.notation.messages import abbreviate

_BINOMIAL_BITS = 10**6  # Python takes a moment at most for a binomial coefficient of this size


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
    if at_most:
        given += (1,)  # the slack
    parts = sorted((x for x in given if x <= total), reverse=True)
    common = common_factor(reversed(parts))
    if not parts or residue(total, common):
        return total, []
    if len(parts) == 1:
        return 0, []
    return quotient(total, common), [quotient(x, common) for x in parts]


class _CountRoutes:
    """The routes to D(t; a), for a normal form with some parts."""

    def __init__(self, t: int, a: list[int], job: Job) -> None:
        # A check takes the parts in another order, and the waves at -t - sum(a), by reciprocity.
        self._t, self._job = t, job
        self._a = [*a[-2::-1], a[-1]] if job.checking else a
        self._bits = count_bits(t, a)

    def offers(self) -> dict[str, Offer]:
        return {
            "table": self._table,
            "cones": self._cones,
            "sums": self._sums,
            "waves": self._waves,
        }

    def _table(self, _: float) -> Route:
        return table_route(self._t, self._a, self._bits)

    def _cones(self, to_beat: float) -> Route | None:
        if to_beat < tuning.CALL_SECONDS:
            return None
        return Cones(count_forest(self._t, self._a, self._bits), self._job)

    def _sums(self, to_beat: float) -> Route | None:
        return sums_route(self._t, self._a) if to_beat > tuning.WAVES_SECONDS else None

    def _waves(self, to_beat: float) -> Route | None:
        """Each part but the largest has a wave, which starts as a period."""
        t, a = self._t, self._a
        if to_beat < tuning.WAVES_SECONDS or periods_seconds(len(a), sorted({*a})[:-1]) >= to_beat:
            return None
        from fdsum.sums.sylvester import waves_route  # late: it imports FLINT

        if self._job.checking:
            return waves_route(a, -t - sum(a), (-1) ** (len(a) - 1))
        return waves_route(a, t)


def _problem(t: int, a: list[int], job: Job) -> Problem:
    def offers(_: int) -> dict[str, Offer]:
        if not a:
            return _closed_form(lambda: int(t == 0))
        if a[0] == 1 and len(a) * t.bit_length() < _BINOMIAL_BITS and not job.checking:
            return _closed_form(lambda: comb(t + len(a) - 1, len(a) - 1))  # all parts are 1
        return _CountRoutes(t, a, job).offers()

    return Problem(lambda: ("denumerant", t, a), 1, offers)


def _closed_form(count: Callable[[], int]) -> dict[str, Offer]:
    return {"formula": lambda _: Route(0, lambda: [Fraction(count())])}


def direct_route(t: int, a: Iterable[int], job: Job) -> Route:
    """The fastest route to D(t; a) without cones, for a polytope that has its own."""
    offers = dict(_problem(*_normal_form(t, a, False, False), job).offers(0))
    offers.pop("cones", None)
    return Chooser(offers).by_model()[1]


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
    check_keywords(denumerant, options, Options)
    job = Job(threads, **options)
    return job.solve(_problem(*_normal_form(t, a, positive, at_most), job))[0].numerator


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
    return job.estimate(_problem(*_normal_form(t, a, positive, at_most), job))
