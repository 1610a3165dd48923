"""The Ehrhart quasi-polynomial: from its series where that is short, and else on demand."""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cache
from math import comb, gcd
from typing import Any, NamedTuple

from flint import fmpq, fmpq_poly

from fdsum.arith.convert import to_fmpq, to_fraction
from fdsum.counting.shifted_waves import series_formula
from fdsum.engine.cones import Cones
from fdsum.formulas.mean_and_rest import MeanAndRest
from fdsum.formulas.periodic import (
    SHORT_PERIOD,
    Harmonic,
)
from fdsum.formulas.polynomials import interpolate
from fdsum.formulas.source import Remake
from fdsum.formulas.sum_of_waves import QuasiPolynomial, from_source
from fdsum.jobs.choice import Offer, Route
from fdsum.jobs.job import Job, Problem, Reduction, quicker
from fdsum.jobs.meter import admit
from fdsum.limits import MAX_FACES
from fdsum.polytopes.census import top_denominator
from fdsum.polytopes.flats import flat_count, flat_forest, flat_period, flats_seconds
from fdsum.polytopes.numerators import SeriesOfRegion
from fdsum.polytopes.volume import volume_by_cones

NAMES = "L", "t"

_SHORT_SERIES = 4096  # values. Up to here, the whole series is found at once
_QUICK_SECONDS = 0.3  # may go to a shorter period for one coefficient, or to a second route


def formula_of(series: SeriesOfRegion, job: Job, remake: Remake) -> QuasiPolynomial:
    shape = series.region.shape
    if is_short(series):
        numerator, parts = series.compute(job).inflated(shape.period)
        return series_formula(numerator, parts, NAMES, int(not shape.is_closed), job.limits)
    return from_source(LazyEhrhart(series, job, remake))


def is_short(series: SeriesOfRegion) -> bool:
    if series.index == 1:
        return True
    most = SHORT_PERIOD // series.region.shape.period
    if top_denominator(series.region.shape) > most or max(series.denominators) > most:
        return False
    return series.length <= _SHORT_SERIES


def _constituents(
    series: SeriesOfRegion, classes: Sequence[int], job: Job
) -> Reduction[list[fmpq_poly]]:
    """The polynomials in s on these classes, each from d + 1 values."""
    region, p = series.region, series.period
    points = [[r % p + i * p for i in region.window(region.shape.d + 1)] for r in classes]

    def finish(values: list[int]) -> list[fmpq_poly]:
        found = map(fmpq, values)
        return [interpolate(ss, [next(found) for _ in ss]) for ss in points]

    return region.values([s for ss in points for s in ss], job, p).then(finish)


def volume_of(series: SeriesOfRegion, job: Job) -> Fraction:
    """That of Q. Many vertices of small index are faster counted in the kernel."""
    d = series.region.shape.d
    if not d:
        return Fraction(1)

    # The search for rays is timed, so the choice may change, and each has its own checkpoint.
    other = job.part("counts")

    @cache
    def by_counts() -> tuple[float, Reduction[Fraction]]:
        counts = _constituents(series, [0], other).then(lambda found: to_fraction(found[0][d]))
        return counts.seconds(), counts

    def rival(to_beat: float) -> float:
        return min(to_beat, by_counts()[0]) if to_beat > _QUICK_SECONDS else to_beat

    by_cones = volume_by_cones(series.region, job, rival)
    seconds = by_cones.seconds()
    return other.reduce(by_counts()[1]) if rival(seconds) < seconds else job.reduce(by_cones)


class LazyEhrhart(MeanAndRest):
    """For d >= 1. Each computation is a job of its own, with the keywords of the first."""

    name, variable = NAMES

    def __init__(self, series: SeriesOfRegion, job: Job, remake: Remake) -> None:
        self._series, self._region, self._shape = series, series.region, series.region.shape
        self._job, self._remake = job, remake
        job.keep_keywords()
        self.limits, self.start = job.limits, int(not self._shape.is_closed)
        self._periods: dict[int, int] = {}  # in s, by power
        self._terms: dict[tuple[int, int | None], fmpq] = {}  # by power and class; None is the mean

    @property
    def degree(self) -> int:
        return self._shape.d

    @property
    def period(self) -> int:
        return self._shape.period * self._series.period

    def value(self, t: int) -> int:
        s, rest = divmod(t, self._shape.period)
        job = self._job.part("value", t)
        return 0 if rest else job.reduce(self._region.values([s], job))[0]

    def constituent(self, r: int) -> tuple[Fraction, ...]:
        (s, rest), job = divmod(r, h := self._shape.period), self._job.part("constituent", r)
        found = fmpq_poly() if rest else job.reduce(_constituents(self._series, [s], job))[0]
        return tuple(to_fraction(found[k] / h**k) for k in range(self.degree + 1))

    def harmonic(self, power: int) -> Harmonic:
        return _Coefficient(self, power)

    def pickled(self) -> Remake:
        return self._remake

    def period_of(self, power: int) -> int:
        """Of one coefficient, in s."""
        if power not in self._periods:
            shape, codimension = self._shape, self.degree - power
            if not codimension:
                period = 1
            elif power and flats_seconds(shape, comb(shape.d, power)) < _QUICK_SECONDS:
                period = flat_period(shape, codimension, self._series.period)
            else:
                period = gcd(self._series.period, shape.scale if codimension == 1 else 0)
            self._periods[power] = period
        return self._periods[power]

    def term(self, power: int, ss: Sequence[int] | None) -> list[fmpq]:
        """The coefficient of s^power at these s, or else its mean."""
        period = self.period_of(power)
        classes = [s % period for s in ss] if ss is not None else [0 if period == 1 else None]
        if missing := [r for r in dict.fromkeys(classes) if (power, r) not in self._terms]:
            job = self._job.part("coefficient", power, [-1 if r is None else r for r in missing])
            wanted = None if missing == [None] else [r or 0 for r in missing]
            found = self._computed(power, wanted, job)
            self._terms.update(zip(((power, r) for r in missing), found, strict=True))
        return [self._terms[power, r] for r in classes]

    def _computed(self, power: int, classes: list[int] | None, job: Job) -> list[fmpq]:
        if power == self.degree:
            return [to_fmpq(volume_of(self._series, job))]
        if not classes and self.period_of(power) > SHORT_PERIOD:
            return job.reduce(self._by_flats(power, None, job))
        asked = classes or range(self.period_of(power))

        def finish(found: list[fmpq_poly]) -> list[fmpq]:
            for r, polynomial in zip(asked, found, strict=True):  # the others come for nothing
                for k in range(self.degree + 1):
                    self._terms[k, r % self.period_of(k)] = polynomial[k]
            values = [polynomial[power] for polynomial in found]
            return values if classes else [sum(values, fmpq()) / len(values)]

        def by_flats(to_beat: float) -> Reduction[list[fmpq]] | None:
            flats = flat_count(self.degree, self.degree - power) * (self.degree + 1)
            pays = power and flats < MAX_FACES and flats_seconds(self._shape, flats) < to_beat
            return self._by_flats(power, classes, job) if pays else None

        return job.reduce(quicker(_constituents(self._series, asked, job).then(finish), by_flats))

    def _by_flats(self, power: int, classes: list[int] | None, job: Job) -> Reduction[list[fmpq]]:
        d, period = self.degree, self._series.period
        codimension = d - power if flat_count(d, d - power) < MAX_FACES else d
        forests: dict[Hashable, Any] = {}

        def offers(first: int) -> dict[str, Offer]:
            def route(_: float) -> Route:
                if (key := (first, job.checking)) not in forests:
                    shape = self._region.for_job(job).shape
                    admit(flats_seconds(shape, flat_count(d, codimension) * (d + 1)))
                    rest = classes and classes[first:]
                    forests[key] = flat_forest(shape, power, rest, period, codimension)
                return Cones(forests[key], job)

            return {"flats": route}

        def identity() -> Sequence[Any]:
            return self._region.identity("coefficient", power, classes or "mean")

        problem = Problem(identity, len(classes or [0]), offers)
        return Reduction(problem, lambda values: list(map(to_fmpq, values)))


class _Coefficient(NamedTuple):
    """The coefficient of t^power, as a `Harmonic`."""

    source: LazyEhrhart
    power: int

    @property
    def period(self) -> int:
        return self.source._shape.period * self.source.period_of(self.power)

    @property
    def key(self) -> Hashable:
        return self.source._region.system[1:], self.power

    def at(self, ts: Sequence[int]) -> list[fmpq]:
        h = self.source._shape.period
        values = iter(self.source.term(self.power, [t // h for t in ts if t % h == 0]))
        return [fmpq() if t % h else next(values) / h**self.power for t in ts]

    def mean(self) -> fmpq:
        (mean,) = self.source.term(self.power, None)
        return mean / fmpq(self.source._shape.period) ** (self.power + 1)
