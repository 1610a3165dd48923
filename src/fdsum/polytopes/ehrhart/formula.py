"""The Ehrhart quasi-polynomial: from its series where that is short, and else on demand.

Let h be the least dilation of P whose affine hull has a lattice point, and let Q = h P. The counts
of P are those of Q at s = t/h, and 0 where h does not divide t.
"""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cache
from math import comb, gcd
from typing import Any

from flint import fmpq, fmpq_poly

from fdsum.algebra.hilbert_series import HilbertSeries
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
from fdsum.quasipolynomials.formula import Formula
from fdsum.quasipolynomials.of_series import SeriesFormula
from fdsum.quasipolynomials.periodic import PeriodicFunction, average
from fdsum.quasipolynomials.pickles import Remake
from fdsum.quasipolynomials.quasipolynomial import QuasiPolynomial, from_formula

NAMES = "L", "t"

_SHORT_SERIES = 4096  # values. Up to here, the whole series is found at once
# This much may go to a shorter period for one coefficient, or to pricing a second route.
_QUICK_SECONDS = 0.3  # PRICE


def formula_of(series: SeriesOfRegion | None, remake: Remake) -> QuasiPolynomial:
    """The Ehrhart quasi-polynomial. An empty polytope has no series."""
    if series is None:
        return from_formula(SeriesFormula(HilbertSeries({}, []), NAMES))
    if not is_short(series):
        return from_formula(LazyEhrhart(series, remake))
    shape = series.region.shape
    start = 0 if shape.is_closed else 1
    return from_formula(SeriesFormula(series.compute().inflated(shape.period), NAMES, start))


def is_short(series: SeriesOfRegion) -> bool:
    """Whether the whole series takes few counts, and has only short waves."""
    if series.index == 1:
        return True
    most = SHORT_PERIOD // series.region.shape.period
    if top_denominator(series.region.shape) > most or max(series.denominators) > most:
        return False
    return series.length <= _SHORT_SERIES


def _constituents(series: SeriesOfRegion, classes: Sequence[int]) -> Reduction[list[fmpq_poly]]:
    """The polynomials in s on these classes, each interpolated from d + 1 counts."""
    region = series.region
    p = series.period
    points = [[r % p + i * p for i in region.window(region.shape.d + 1)] for r in classes]

    def finish(values: list[int]) -> list[fmpq_poly]:
        found = map(fmpq, values)
        return [interpolate(ss, [next(found) for _ in ss]) for ss in points]

    return region.values([s for ss in points for s in ss], p).then(finish)


def volume_of(series: SeriesOfRegion) -> Fraction:
    """The volume of Q. With many vertices of small index, counts give it sooner than cones."""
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


class LazyEhrhart(Formula):
    """The formula of a polytope of dimension at least 1, computed where it is asked for.

    Each computation is a part of the job that made the formula, with a checkpoint of its own.
    """

    name, variable = NAMES

    def __init__(self, series: SeriesOfRegion, remake: Remake) -> None:
        self._series = series
        self._region = series.region
        self._shape = series.region.shape
        self._h = self._shape.period
        self.remake = remake
        self.start = 0 if self._shape.is_closed else 1
        self.job = current_job()
        self.job.keep_keywords()
        self._periods: dict[int, int] = {}  # in s, by power
        self._terms: dict[tuple[int, int | None], fmpq] = {}  # by power and class; None is the mean

    @property
    def degree(self) -> int:
        return self._shape.d

    @property
    def period(self) -> int:
        return self._h * self._series.period

    @property
    def key(self) -> Hashable:
        return self._region.system[1:]  # the names of the variables do not matter

    def value(self, t: int) -> fmpq:
        s, rest = divmod(t, self._h)
        with self.job.entered(), part("value", t):
            return fmpq(0 if rest else self._region.values([s]).run()[0])

    def constituent(self, r: int) -> fmpq_poly:
        s, rest = divmod(r, self._h)
        with self.job.entered(), part("constituent", r):
            in_s = fmpq_poly() if rest else _constituents(self._series, [s]).run()[0]
        return fmpq_poly([in_s[k] / self._h**k for k in range(self.degree + 1)])

    def coefficient(self, k: int) -> PeriodicFunction:
        return PeriodicFunction(self.job, terms=[(1, self, k)] if k <= self.degree else [])

    def period_of(self, k: int) -> int:
        return self._h * self._period_in_s(k)

    def key_of(self, k: int) -> Hashable:
        return self.key, k

    def at(self, k: int, ts: Sequence[int]) -> list[fmpq]:
        h = self._h
        period = self._period_in_s(k)
        self._find(k, [t // h % period for t in ts if t % h == 0])
        return [fmpq() if t % h else self._terms[k, t // h % period] / h**k for t in ts]

    def mean(self, k: int) -> fmpq:
        if k > self.degree:
            return fmpq()
        r = 0 if self._period_in_s(k) == 1 else None
        self._find(k, None if r is None else [r])
        return self._terms[k, r] / fmpq(self._h) ** (k + 1)

    def _period_in_s(self, power: int) -> int:
        """A period of the coefficient of s^power, which only the faces of that dimension set."""
        if power not in self._periods:
            shape = self._shape
            codimension = self.degree - power
            if not codimension:
                period = 1
            elif power and flats_seconds(shape, comb(shape.d, power)) < _QUICK_SECONDS:
                period = flat_period(shape, codimension, self._series.period)
            else:
                period = gcd(self._series.period, shape.scale if codimension == 1 else 0)
            self._periods[power] = period
        return self._periods[power]

    def _find(self, power: int, classes: list[int] | None) -> None:
        """Computes what is missing of the coefficient of s^power on these classes, or its mean."""
        wanted: Sequence[int | None] = [None] if classes is None else classes
        missing = [r for r in dict.fromkeys(wanted) if (power, r) not in self._terms]
        if missing:
            numbered = [-1 if r is None else r for r in missing]
            with self.job.entered(), part("coefficient", power, numbered):
                found = self._computed(power, classes and numbered)
            self._terms.update({(power, r): x for r, x in zip(missing, found, strict=True)})

    def _computed(self, power: int, classes: list[int] | None) -> list[fmpq]:
        if power == self.degree:
            return [to_fmpq(volume_of(self._series))]
        if not classes and self._period_in_s(power) > SHORT_PERIOD:
            return self._by_flats(power, None).run()
        asked = classes or range(self._period_in_s(power))

        def finish(found: list[fmpq_poly]) -> list[fmpq]:
            for r, polynomial in zip(asked, found, strict=True):  # the other powers cost nothing
                for k in range(self.degree + 1):
                    self._terms[k, r % self._period_in_s(k)] = polynomial[k]
            values = [polynomial[power] for polynomial in found]
            return values if classes else [average(values)]

        def by_flats(to_beat: float) -> Reduction[list[fmpq]] | None:
            if to_beat <= price(pricing_polytope=1):
                return None
            flats = flat_count(self.degree, self.degree - power) * (self.degree + 1)
            pays = power and flats < MAX_FACES and flats_seconds(self._shape, flats) < to_beat
            return self._by_flats(power, classes) if pays else None

        by_counts = _constituents(self._series, asked).then(finish)
        return choose({"counts": lambda _: by_counts, "flats": by_flats}).run()

    def _by_flats(self, power: int, classes: list[int] | None) -> Reduction[list[fmpq]]:
        d = self.degree
        period = self._series.period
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
