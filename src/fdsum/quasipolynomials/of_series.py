"""The formula for the coefficients of a `HilbertSeries`, as the sum of Sylvester's waves."""

from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cached_property
from math import inf

from flint import fmpq, fmpz

from fdsum.algebra.hilbert_series import HilbertSeries
from fdsum.arith.convert import to_fmpq
from fdsum.denumerants.routes import plain_counts
from fdsum.denumerants.shifts import coefficients_by_shifts
from fdsum.errors import LimitError
from fdsum.jobs.job import Job, current_job, inner
from fdsum.limits import MAX_VALUES, SHORT_PERIOD
from fdsum.progress import admit, paced
from fdsum.quasipolynomials.formula import Formula
from fdsum.quasipolynomials.periodic import PeriodicFunction
from fdsum.quasipolynomials.pickles import Remake, versioned
from fdsum.quasipolynomials.sylvester_wave import SylvesterWave, add_tabulated, tabulate
from fdsum.sums.wave_periods import periods

_KEPT_PARTS = 150  # up to this many short parts, values go by tables: 1..150 take about a second


class SeriesFormula(Formula):
    """The expansion of a series at 0, less its expansion at infinity, as a formula in t.

    `names` are those of the function and of its variable.
    """

    has_waves = True

    def __init__(
        self,
        series: HilbertSeries,
        names: tuple[str, str] = ("D", "t"),
        start: int = 0,
        job: Job | None = None,
    ) -> None:
        self.series = series if series.numerator and series.parts else HilbertSeries({}, [1])
        self.name, self.variable = names
        self.start = start
        self.job = job or current_job().replaced(executor=None)  # it may outlive an executor
        self._waves: dict[int, SylvesterWave] = {}  # by period
        self._reaching: dict[int, list[SylvesterWave]] = {}  # by power

    @cached_property
    def degree(self) -> int:
        if self.parts:
            return len(self.parts) - 1
        powers = range(len(self.series.parts) - 1, -1, -1)
        return next((k for k in powers if any(w.degree == k for w in self._uncancelled(k))), -1)

    @property
    def period(self) -> int:
        period = fmpz(1)
        for x in paced(set(self.series.parts)):
            period = period.lcm(x)
        return int(period)

    def wave(self, period: int, order: int = 0) -> SylvesterWave:
        if period not in self._waves:
            order = order or sum(x % period == 0 for x in self.series.parts)
            self._waves[period] = SylvesterWave(self, self.series, period, order)
        return self._waves[period]

    def _uncancelled(self, k: int) -> list[SylvesterWave]:
        """The waves that reach t^k if the numerator cancels no pole."""
        if k not in self._reaching:
            orders = periods(self.series.parts, k)
            self._reaching[k] = [self.wave(g, order) for g, order in orders.items()]
        return self._reaching[k]

    def waves(self, k: int) -> list[SylvesterWave]:
        return [self.wave(1), *(wave for wave in self._uncancelled(k)[1:] if wave.degree >= k)]

    def prepare(self, k: int, longest: float = inf) -> None:
        # The polynomial part alone may be hopeless, which is known before the waves are listed.
        if route := self.wave(1).tabulation(k):
            admit(route.seconds)
        tabulate([wave for wave in self._uncancelled(k) if wave.period <= longest], k)

    def seconds(self) -> float:
        """The time of all the tables that are still to be made."""
        return sum(route.seconds for w in self._uncancelled(0) if (route := w.tabulation(0)))

    def coefficient(self, k: int) -> PeriodicFunction:
        self.prepare(k)
        terms = [(1, wave, k) for wave in self._uncancelled(k) if wave.degree >= k]
        return PeriodicFunction(self.job, terms=terms)

    def mean(self, k: int) -> fmpq:
        return self.wave(1).mean(k) if k <= self.wave(1).degree else fmpq()

    def value(self, t: int) -> fmpq:
        numerator, parts = self.series
        if max(parts) <= SHORT_PERIOD and len(parts) <= _KEPT_PARTS:
            return add_tabulated(self._uncancelled(0), t)
        if self.parts and t >= 0:
            with inner():
                return fmpq(plain_counts([t], parts).run()[0])
        sign = -1 if len(parts) % 2 == 0 else 1
        mirrored = HilbertSeries({-e: sign * c for e, c in numerator.items()}, parts)
        sides = [(self.series, t), (mirrored, -t - sum(parts))]
        reached = [(series, n) for series, n in sides if min(series.numerator) <= n]
        return sum((coefficient_at(*side) for side in paced(reached)), fmpq())

    @cached_property
    def key(self) -> Hashable:
        numerator, parts = self.series
        return frozenset(numerator.items()), frozenset(Counter(parts).items())

    def __reduce__(self) -> Remake:
        if self.parts:
            return versioned(denumerant_formula, self.parts)
        return versioned(SeriesFormula, self.series, (self.name, self.variable), self.start)


def denumerant_formula(parts: Sequence[int], job: Job | None = None) -> SeriesFormula:
    formula = SeriesFormula(HilbertSeries({0: 1}, list(parts)), job=job)
    formula.parts = tuple(parts)
    return formula


def coefficient_at(series: HilbertSeries, n: int) -> fmpq:
    """The coefficient of z^n in the expansion of a series at 0."""
    counts = coefficients_by_shifts(series, [n])
    if counts is None:
        raise LimitError(f"the numerator has more than {MAX_VALUES:,} terms, which is the limit")
    with inner():
        return to_fmpq(counts.run()[0])
