"""The formula for [z^t] sum c_e z^e/prod (1 - z^a_j), whose waves are shifts of a denumerant's.

With W(t) = sum_k w_k(t) t^k, the coefficient of t^j in sum_e c_e W(t - e) is

    sum_k C(k, j) sum_r M_{k-j}(r) w_k(t - r),    M_i(r) = sum of c_e (-e)^i over e in the class r.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from math import comb
from typing import Any, NamedTuple, SupportsIndex

from flint import fmpq, fmpq_poly

from fdsum.arith.convert import to_fmpq, to_fraction
from fdsum.arith.polynomials import value_at
from fdsum.denumerants.shifts import shifted_counts
from fdsum.errors import LimitError
from fdsum.jobs.job import inner
from fdsum.jobs.keywords import Limits
from fdsum.jobs.meter import metered
from fdsum.limits import MAX_VALUES, SHORT_PERIOD
from fdsum.notation.arguments import as_integer
from fdsum.progress import paced, poll, stage
from fdsum.quasipolynomials.all_waves import Denumerants
from fdsum.quasipolynomials.periodic import (
    PeriodicFunction,
    Tabulated,
    checked_power,
    values_at,
)
from fdsum.quasipolynomials.quasipolynomial import QuasiPolynomial, from_source, require_version
from fdsum.quasipolynomials.source import Addend, AnyWave, Remake, Source
from fdsum.quasipolynomials.wave import Wave, tabulation_plan

Numerator = Mapping[int, int | Fraction]  # the coefficients that are not 0, by exponent

_PICKLE_VERSION = 1


class ShiftedWave(AnyWave):
    """A polynomial in t of this `degree`, whose coefficients have this `period`."""

    fourier_dedekind = None

    def __init__(self, wave: Wave, numerator: Numerator, limits: Limits) -> None:
        self._wave, self._numerator, self._limits = wave, numerator, limits
        self.period = wave.period
        self._moments: dict[int, dict[int, fmpq]] = {}
        self._plain: dict[int, fmpq_poly] = {}  # the tables of the wave itself
        self._tables: dict[int, tuple[Fraction, ...]] = {}

    @cached_property
    def degree(self) -> int:
        """The numerator may cancel poles. Of a long wave, this sees those that it cancels whole."""
        powers = range(self._wave.degree, -1, -1)
        if self.period <= SHORT_PERIOD:
            return next((k for k in powers if any(self._table(k))), -1)
        return next((k for k in powers if self._moment(self._wave.degree - k)), -1)

    def _moment(self, i: int) -> dict[int, fmpq]:
        if i not in self._moments:
            sums: dict[int, int | Fraction] = {}
            for e, c in self._numerator.items():
                sums[e % self.period] = sums.get(e % self.period, 0) + c * (-e) ** i
            self._moments[i] = {r: to_fmpq(x) for r, x in sums.items() if x}
            poll()
        return self._moments[i]

    def _table(self, j: int) -> tuple[Fraction, ...]:
        if j not in self._tables:
            g, total = self.period, fmpq_poly()
            for k in range(j, self._wave.degree + 1):
                if k not in self._plain:
                    self._plain[k] = fmpq_poly(values_at(self._wave.coefficient(k), range(g)))
                moment = self._moment(k - j)
                shifts = fmpq_poly([moment.get(r, 0) for r in range(g)])
                total += comb(k, j) * shifts * self._plain[k]
                poll()
            self._tables[j] = tuple(to_fraction(total[r] + total[r + g]) for r in range(g))
        return self._tables[j]

    def _at(self, j: int, ts: Sequence[int]) -> list[fmpq]:
        totals = [fmpq()] * len(ts)
        for k in paced(range(j, self._wave.degree + 1)):
            moment = self._moment(k - j)
            points = [t - r for t in ts for r in moment]
            values = iter(values_at(self._wave.coefficient(k), points) if points else ())
            totals = [
                x + comb(k, j) * sum(c * next(values) for c in moment.values()) for x in totals
            ]
        return totals

    def coefficient(self, k: SupportsIndex) -> PeriodicFunction:
        """The coefficient of t^k."""
        power = checked_power(k)
        with metered(self._limits):
            if power > self.degree:
                return PeriodicFunction([], self._limits)
            if self.period <= SHORT_PERIOD:
                return PeriodicFunction([Tabulated(self._table(power))], self._limits)
        return PeriodicFunction([_LongCoefficient(self, power)], self._limits)

    def __call__(self, t: SupportsIndex) -> Fraction:
        point = as_integer(t, "t")
        with metered(self._limits):
            terms = [values_at(self.coefficient(k), [point]) for k in paced(range(self.degree + 1))]
            return to_fraction(value_at(fmpq_poly([x for (x,) in terms]), point))

    def __getstate__(self) -> tuple[Any, ...]:
        return _PICKLE_VERSION, self._wave, self._numerator

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        require_version(state[0], _PICKLE_VERSION)
        ShiftedWave.__init__(self, state[1], state[2], {})


class _LongCoefficient(NamedTuple):
    wave: ShiftedWave
    power: int

    @property
    def period(self) -> int:
        return self.wave.period

    @property
    def key(self) -> Hashable:
        terms, parts = self.wave._numerator.items(), self.wave._wave._parts
        return self.period, self.power, frozenset(terms), tuple(sorted(parts))

    def at(self, ts: Sequence[int]) -> list[fmpq]:
        return self.wave._at(self.power, ts)

    def mean(self) -> fmpq:
        return fmpq()


class SeriesSource(Source):
    def __init__(self, numerator: Numerator, parts: Sequence[int], limits: Limits) -> None:
        if not parts or not numerator:  # the formula is 0
            numerator, parts = {}, [1]
        self._numerator, self.limits = numerator, limits
        self._plain = Denumerants(parts, limits)
        self._waves: dict[int, ShiftedWave] = {}

    @cached_property
    def degree(self) -> int:
        powers = range(self._plain.degree, -1, -1)
        return next((k for k in powers if any(w.degree == k for w in self._shifted(k))), -1)

    @property
    def period(self) -> int:
        return self._plain.period

    def _shifted(self, power: int) -> list[ShiftedWave]:
        return [
            self._waves.setdefault(wave.period, ShiftedWave(wave, self._numerator, self.limits))
            for wave in self._plain.waves(power)
        ]

    def waves(self, power: int) -> list[ShiftedWave]:
        smooth, *waves = self._shifted(min(max(power, 0), self._plain.degree))
        return [smooth, *(wave for wave in waves if wave.degree >= power)]

    def prepare(self, power: int, wanted: Callable[[Addend], bool]) -> None:
        self._plain.prepare(power, wanted)

    def seconds(self) -> float:
        """The time of the tables that `prepare` has yet to make, for all the powers."""
        return sum(seconds for *_, seconds in tabulation_plan(self._plain.waves(0), 0))

    def value(self, t: int) -> int | Fraction:
        if self._plain.keeps_tables:
            with stage(0.5):
                self.prepare(0, lambda _: True)
            return sum(wave(t) for wave in paced(self.waves(0)))
        # The expansion at 0, less the expansion at infinity.
        total, sign = sum(self._plain.parts), (-1) ** self._plain.degree
        mirrored = {-e: sign * c for e, c in self._numerator.items()}
        sides = (self._numerator, t), (mirrored, -t - total)
        return sum(self._expanded(*side) for side in paced(sides))

    def _expanded(self, numerator: Numerator, t: int) -> int | Fraction:
        if not (counts := shifted_counts(numerator, self._plain.parts, [t])):
            raise LimitError(
                f"the numerator has more than {MAX_VALUES:,} terms, which is the limit"
            )
        with inner():
            value: int | Fraction = counts.run()[0]
        return value

    def pickled(self) -> Remake:
        names = self.name, self.variable
        return _unpickled, (_PICKLE_VERSION, self._numerator, self._plain.parts, names, self.start)


def series_formula(
    numerator: Numerator, parts: Sequence[int], names: tuple[str, str], start: int, limits: Limits
) -> QuasiPolynomial:
    """`names` are those of the function and of its variable."""
    source = SeriesSource(numerator, parts, limits)
    (source.name, source.variable), source.start = names, start
    return from_source(source)


def _unpickled(version: int, *data: Any) -> QuasiPolynomial:
    require_version(version, _PICKLE_VERSION)
    numerator, parts, names, start = data
    return series_formula(numerator, parts, names, start, {})
