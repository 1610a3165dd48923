"""The Ehrhart quasi-polynomial: from its series where that is short, and else on demand."""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cache
from math import comb, gcd
from typing import Any, NamedTuple

from flint import fmpq, fmpq_poly

from fdsum.arith.convert import to_fmpq, to_fraction
from fdsum.arith.polynomials import interpolate
from fdsum.engine.cones import ConeRoute
from fdsum.jobs.choice import Offer, Route
from fdsum.jobs.costs import price
from fdsum.jobs.job import current_job, part
from fdsum.jobs.problem import Problem, Reduction, choose
from fdsum.limits import MAX_FACES, SHORT_PERIOD
from fdsum.polytopes.ehrhart.denominators import top_denominator
from fdsum.polytopes.ehrhart.flats import flat_cones, flat_count, flat_period, flats_seconds
from fdsum.polytopes.ehrhart.series import SeriesOfRegion
from fdsum.polytopes.ehrhart.volume import volume_by_cones
from fdsum.progress import admit
from fdsum.quasipolynomials.mean_and_rest import MeanAndRest
from fdsum.quasipolynomials.periodic import (
    Harmonic,
)
from fdsum.quasipolynomials.quasipolynomial import QuasiPolynomial, from_source
from fdsum.quasipolynomials.shifted_waves import series_formula
from fdsum.quasipolynomials.source import Remake

NAMES = "L", "t"

_SHORT_SERIES = 4096  # values. Up to here, the whole series is found at once
_QUICK_SECONDS = 0.3  # may go to a shorter period for one coefficient, or to a second route


def formula_of(series: SeriesOfRegion, remake: Remake) -> QuasiPolynomial:
    shape = series.region.shape
    if is_short(series):
        numerator, parts = series.compute().inflated(shape.period)
        return series_formula(
            numerator, parts, NAMES, int(not shape.is_closed), current_job().limits
        )
    return from_source(LazyEhrhart(series, remake))


def is_short(series: SeriesOfRegion) -> bool:
    if series.index == 1:
        return True
    most = SHORT_PERIOD // series.region.shape.period
    if top_denominator(series.region.shape) > most or max(series.denominators) > most:
        return False
    return series.length <= _SHORT_SERIES


def _constituents(series: SeriesOfRegion, classes: Sequence[int]) -> Reduction[list[fmpq_poly]]:
    """The polynomials in s on these classes, each from d + 1 values."""
    region, p = series.region, series.period
    points = [[r % p + i * p for i in region.window(region.shape.d + 1)] for r in classes]

    def finish(values: list[int]) -> list[fmpq_poly]:
        found = map(fmpq, values)
        return [interpolate(ss, [next(found) for _ in ss]) for ss in points]

    return region.values([s for ss in points for s in ss], p).then(finish)


def volume_of(series: SeriesOfRegion) -> Fraction:
    """That of Q. Many vertices of small index are faster counted in the kernel."""
    d = series.region.shape.d
    if not d:
        return Fraction(1)

    @cache
    def by_counts() -> Reduction[Fraction]:
        return _constituents(series, [0]).then(lambda found: to_fraction(found[0][d]))

    def in_own_file() -> Fraction:
        with part("counts"):  # the search for rays is timed, so the choice may change
            return by_counts().run()

    def counts(to_beat: float) -> Route[Fraction] | None:
        return Route(by_counts().seconds, in_own_file) if to_beat > _QUICK_SECONDS else None

    def rival(to_beat: float) -> float:
        route = counts(to_beat)
        return min(to_beat, route.seconds) if route else to_beat

    by_cones = volume_by_cones(series.region, rival)
    return choose({"cones": lambda _: by_cones, "counts": counts}).run()


class LazyEhrhart(MeanAndRest):
    """For d >= 1. Each computation is a job of its own, with the keywords of the first."""

    name, variable = NAMES

    def __init__(self, series: SeriesOfRegion, remake: Remake) -> None:
        self._series, self._region, self._shape = series, series.region, series.region.shape
        self._remake = remake
        job = self._job = current_job()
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
        with self._job.entered(), part("value", t):
            return 0 if rest else self._region.values([s]).run()[0]

    def constituent(self, r: int) -> tuple[Fraction, ...]:
        h = self._shape.period
        s, rest = divmod(r, h)
        with self._job.entered(), part("constituent", r):
            found = fmpq_poly() if rest else _constituents(self._series, [s]).run()[0]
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
            name = "coefficient", power, [-1 if r is None else r for r in missing]
            wanted = None if missing == [None] else [r or 0 for r in missing]
            with self._job.entered(), part(*name):
                found = self._computed(power, wanted)
            self._terms.update(zip(((power, r) for r in missing), found, strict=True))
        return [self._terms[power, r] for r in classes]

    def _computed(self, power: int, classes: list[int] | None) -> list[fmpq]:
        if power == self.degree:
            return [to_fmpq(volume_of(self._series))]
        if not classes and self.period_of(power) > SHORT_PERIOD:
            return self._by_flats(power, None).run()
        asked = classes or range(self.period_of(power))

        def finish(found: list[fmpq_poly]) -> list[fmpq]:
            for r, polynomial in zip(asked, found, strict=True):  # the others come for nothing
                for k in range(self.degree + 1):
                    self._terms[k, r % self.period_of(k)] = polynomial[k]
            values = [polynomial[power] for polynomial in found]
            return values if classes else [sum(values, fmpq()) / len(values)]

        def by_flats(to_beat: float) -> Reduction[list[fmpq]] | None:
            if to_beat <= price(pricing_polytope=1):
                return None
            flats = flat_count(self.degree, self.degree - power) * (self.degree + 1)
            pays = power and flats < MAX_FACES and flats_seconds(self._shape, flats) < to_beat
            return self._by_flats(power, classes) if pays else None

        by_counts = _constituents(self._series, asked).then(finish)
        return choose({"counts": lambda _: by_counts, "flats": by_flats}).run()

    def _by_flats(self, power: int, classes: list[int] | None) -> Reduction[list[fmpq]]:
        d, period = self.degree, self._series.period
        codimension = d - power if flat_count(d, d - power) < MAX_FACES else d

        def offers(first: int) -> dict[str, Offer]:
            def route(_: float) -> Route:
                shape = self._region.for_computation().shape
                admit(flats_seconds(shape, flat_count(d, codimension) * (d + 1)))
                rest = classes and classes[first:]
                return ConeRoute(flat_cones(shape, power, rest, period, codimension))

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
