"""The formula for D(t; a) at every t, as the source of a `QuasiPolynomial`."""

from collections.abc import Callable, Iterable
from typing import SupportsIndex, Unpack

from flint import fmpz

from fdsum.counting.denumerant import checked_parts, denumerant
from fdsum.counting.wave import Wave, add_tabulated, tabulate, tabulation_plan
from fdsum.errors import FdsumError
from fdsum.formulas.display import Summand
from fdsum.formulas.periodic import SHORT_PERIOD
from fdsum.formulas.sum_of_waves import READERS
from fdsum.formulas.sum_of_waves import QuasiPolynomial as QuasiPolynomial
from fdsum.jobs.keywords import Limits, check_keywords
from fdsum.jobs.meter import admit, paced
from fdsum.sums.wave_periods import periods

_KEPT_DEGREE = 150  # the tables of 1..150 take about a second


class _Denumerants:
    def __init__(self, a: Iterable[SupportsIndex], limits: Limits) -> None:
        self.parts, self._limits = checked_parts(a), limits
        if not self.parts:
            raise FdsumError("a has no parts: D(t) is then [t = 0], which is no quasi-polynomial")
        self.degree = len(self.parts) - 1
        self._waves: dict[int, Wave] = {}  # by period, with the tables that they have so far
        self._reaching: dict[int, list[Wave]] = {}  # by power

    @property
    def period(self) -> int:
        period = fmpz(1)
        for x in paced(set(self.parts)):
            period = period.lcm(x)
        return int(period)

    def waves(self, power: int) -> list[Wave]:
        if power not in self._reaching:
            self._reaching[power] = [
                self._waves.setdefault(g, Wave(self.parts, g, order, self._limits))
                for g, order in periods(self.parts, power).items()
            ]
        return self._reaching[power]

    def prepare(self, power: int, wanted: Callable[[Summand], bool]) -> None:
        # The polynomial part alone may be hopeless, which is known before the waves are listed.
        for *_, seconds in tabulation_plan(self.waves(self.degree)[:1], power):
            admit(seconds)
        tabulate([wave for wave in self.waves(power) if wanted(wave)], power)

    def value(self, t: int) -> int:
        if max(self.parts) <= SHORT_PERIOD and self.degree < _KEPT_DEGREE:
            return int(add_tabulated(self.waves(0), t).p)  # the tables serve later values too
        if t >= 0:
            return denumerant(t, self.parts)
        mirrored = denumerant(-t - sum(self.parts), self.parts)
        return -mirrored if self.degree % 2 else mirrored


READERS["parts"] = _Denumerants


def quasipolynomial(a: Iterable[SupportsIndex], **limits: Unpack[Limits]) -> QuasiPolynomial:
    """The quasi-polynomial in t that counts the x in N^d with a.x = t, for positive parts a_j.

    >>> q = quasipolynomial([3, 4, 5])
    >>> q(100)
    94
    >>> q.polynomial_part
    (Fraction(191, 720), Fraction(1, 10), Fraction(1, 120))
    >>> q.waves[0].coefficient(0)
    [2/9, -1/9, -1/9][t mod 3]
    >>> quasipolynomial([6, 10**18, 10**18 + 2]).coefficient(2).period
    2

    A short wave is a series over its roots of unity. A long one goes by cones, at each t.
    `progress` and `max_seconds` apply to each computation that the result is asked for.
    """
    check_keywords(quasipolynomial, limits)
    return QuasiPolynomial(a, **limits)
