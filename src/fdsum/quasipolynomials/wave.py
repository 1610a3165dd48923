"""One of Sylvester's waves: tabulated where that is quick, and else computed at each t."""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import Any, NamedTuple, SupportsIndex

from flint import fmpq

from fdsum.arith.convert import to_fmpq, to_fraction
from fdsum.arith.integers import all_coprime, common_factor
from fdsum.arith.polynomials import interpolate
from fdsum.denumerants.by_cones import wave_cones
from fdsum.engine.cones import ConeRoute
from fdsum.errors import LimitError
from fdsum.jobs.choice import Offer
from fdsum.jobs.job import inner
from fdsum.jobs.keywords import Limits
from fdsum.jobs.meter import metered
from fdsum.jobs.problem import Problem
from fdsum.limits import MAX_WAVE_BYTES, SHORT_PERIOD
from fdsum.notation.arguments import as_integer
from fdsum.notation.messages import abbreviate
from fdsum.progress import admit, paced, poll, stage
from fdsum.quasipolynomials.periodic import (
    PeriodicFunction as PeriodicFunction,  # pickles name it here
)
from fdsum.quasipolynomials.periodic import checked_power
from fdsum.quasipolynomials.source import AnyWave
from fdsum.sums.fourier_dedekind import fourier_dedekind_values
from fdsum.sums.wave_periods import value_seconds, wave_seconds
from fdsum.sums.waves import Periodic, add_waves, coefficient_scale, wave_coefficients


class Wave(AnyWave):
    """A polynomial in t of this `degree`, whose coefficients have this `period`.

    Their mean is 0 unless it is 1.

    It comes from the roots of unity z for which the parts with z^a_j = 1 have the gcd `period`.
    A short wave is tabulated when it is first used. A long one is computed at each t.
    """

    def __init__(self, parts: Sequence[int], period: int, order: int, limits: Limits) -> None:
        """`order` is the number of parts that the period divides."""
        self._parts, self.period, self.degree, self._limits = parts, period, order - 1, limits
        # From the highest power down. A list is replaced whole, and any thread may do that.
        self._tables: list[Periodic] = []

    @cached_property
    def _poles(self) -> list[int]:
        return [x for x in self._parts if x % self.period == 0]

    @cached_property
    def _others(self) -> tuple[int, ...]:
        return tuple(x for x in self._parts if x % self.period)

    @property
    def fourier_dedekind(self) -> tuple[tuple[int, ...], int] | None:
        """(a, b) if this wave is s_{-t}(a; b), as it is for pairwise coprime parts."""
        simple = self._poles == [self.period] and all_coprime(self._others, self.period)
        return (self._others, self.period) if simple else None

    def __call__(self, t: SupportsIndex) -> Fraction:
        point = as_integer(t, "t")
        with metered(self._limits):
            if self._tabulates(self.degree + 1):
                return to_fraction(add_tabulated([self], point))
            (value,) = self._by_cones([point]) if self.degree else self._leading([point])
        return to_fraction(value)

    def coefficient(self, k: SupportsIndex) -> PeriodicFunction:
        """The coefficient of t^k."""
        power = checked_power(k)
        if power > self.degree:
            return PeriodicFunction([], self._limits)
        with metered(self._limits):
            tabulate([self], power)
        return PeriodicFunction([_Coefficient(self, power)], self._limits)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Wave):
            return NotImplemented
        return (self.period, self.degree) == (other.period, other.degree) and all(
            PeriodicFunction([_Coefficient(self, k)], self._limits)
            == PeriodicFunction([_Coefficient(other, k)], other._limits)
            for k in range(self.degree, -1, -1)
        )

    __hash__ = AnyWave.__hash__

    def __getstate__(self) -> dict[str, Any]:
        return {"version": 2, "_parts": self._parts, "period": self.period, "degree": self.degree}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Version 1 has the same keys, and some that follow from them."""
        Wave.__init__(self, state["_parts"], state["period"], state["degree"] + 1, {})

    def _seconds(self, terms: int) -> float:
        largest = max(self._parts) if terms > 1 else 1
        return wave_seconds(len(self._parts), largest, self.period, self.degree + 1, terms)

    def _tabulates(self, terms: int) -> bool:
        if self.period <= SHORT_PERIOD or terms <= len(self._tables):
            return True
        seconds = self._seconds(terms)
        return seconds < inf and seconds < wave_cones([0], self._parts, self.period).seconds(1)

    def _tabulated(self, terms: int) -> list[Periodic]:
        """At least this many tables."""
        tables = self._tables
        if len(tables) < terms:
            tables = self._tables = wave_coefficients(self._parts, self.period, self._next(terms))
        return tables

    def _next(self, terms: int) -> int:
        """How many tables to make. Doubling bounds the repeated work."""
        return min(max(terms, 2 * len(self._tables)), self.degree + 1)

    def _leading(self, ts: Sequence[int]) -> list[fmpq]:
        ns, scale = [-t for t in ts], coefficient_scale(self._poles, self.period, 0)
        sums = fourier_dedekind_values(ns, self._others, self.period, skip_poles=True)
        return [scale * to_fmpq(value) for value in paced(sums)]

    def _by_cones(self, ts: Sequence[int]) -> list[fmpq]:
        """The wave's values. The cones need the parts' gcd h taken out."""
        h = common_factor(self._parts)
        if self.period == h:  # all h-th roots together give h times the polynomial part, or 0
            smooth = Wave(self._parts, 1, len(self._parts), {})
            return [(h * (t % h == 0) - 1) * add_tabulated([smooth], t) for t in paced(ts)]
        points = [t // h for t in ts if t % h == 0]
        parts = [x // h for x in self._parts]

        def offers(_: int) -> dict[str, Offer]:
            return {"cones": lambda _: ConeRoute(wave_cones(points, parts, self.period // h))}

        with inner():
            values = iter(Problem(tuple, len(points), offers).solve())
        return [fmpq() if t % h else to_fmpq(next(values)) for t in ts]


class _Coefficient(NamedTuple):
    """The coefficient of t^power in a wave, as a `Harmonic`."""

    wave: Wave
    power: int

    @property
    def period(self) -> int:
        return self.wave.period

    @property
    def key(self) -> Hashable:
        wave, power = self
        # The top coefficient sees the other parts only mod the period.
        others = (x % wave.period if power == wave.degree else x for x in wave._others)
        return wave.period, power, tuple(sorted(wave._poles)), tuple(sorted(others))

    def mean(self) -> fmpq:
        return self.at([0])[0] if self.period == 1 else fmpq()

    def at(self, ts: Sequence[int]) -> list[fmpq]:
        wave, power = self
        terms, order = wave.degree - power + 1, wave.degree + 1
        if wave._tabulates(terms):
            with stage(0.5):
                tabulate([wave], power)
            return list(map(wave._tabulated(terms)[terms - 1], paced(ts)))
        if terms == 1:
            return wave._leading(ts)
        # On the class of t the wave is a polynomial, which this many of its values fix.
        points = [t + i * wave.period for t in ts for i in range(order)]
        values = wave._by_cones(points)
        classes = (slice(i, i + order) for i in range(0, len(points), order))
        return [interpolate(points[some], values[some])[power] for some in classes]


def tabulation_plan(waves: Sequence[Wave], power: int) -> list[tuple[Wave, int, float]]:
    """The waves that lack their tables down to t^power, each with their number and their time."""
    plan = []
    for wave in waves:
        terms = wave.degree - power + 1
        if terms <= len(wave._tables) or not wave._tabulates(terms):
            continue
        if (seconds := wave._seconds(wave._next(terms))) == inf:
            raise LimitError(
                f"{terms:,} coefficients of the wave of period {abbreviate(wave.period)} are "
                f"beyond the limit of {MAX_WAVE_BYTES >> 20} MiB. Ask for fewer of the top ones"
            )
        plan.append((wave, terms, seconds))
        poll()
    return plan


def tabulate(waves: Sequence[Wave], power: int, then_seconds: float = 0) -> None:
    """Makes those tables. The limit on time must allow for the work that follows, too."""
    plan = tabulation_plan(waves, power)
    costs = [seconds for *_, seconds in plan]
    admit(sum(costs) + then_seconds)
    if plan:
        with stage(sum(costs) / (sum(costs) + then_seconds)):
            for wave, terms, _ in paced(plan, costs):
                wave._tabulated(terms)


def add_tabulated(waves: Sequence[Wave], t: int) -> fmpq:
    """The sum at t of some waves that go by tables."""
    tabulate(waves, 0, value_seconds(waves[0].degree + 1, t.bit_length()))
    return add_waves((wave._tabulated(wave.degree + 1) for wave in waves), [t], 0)[0]
