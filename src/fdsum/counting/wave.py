"""One wave of a quasi-polynomial, and the periodic functions that are its coefficients."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import islice
from math import gcd
from typing import SupportsIndex

from flint import fmpq, fmpq_poly

from fdsum.arith.convert import to_fmpq, to_fraction
from fdsum.arith.polynomials import interpolate
from fdsum.counting.residues import wave_by_cones
from fdsum.engine.job import Job
from fdsum.errors import FdsumError, LimitError
from fdsum.limits import MAX_SECONDS, MAX_VALUES
from fdsum.notation.arguments import as_integer
from fdsum.notation.messages import abbreviate
from fdsum.sums.fourier import fourier_dedekind
from fdsum.sums.waves import (
    SHORT_PERIOD,
    Periodic,
    coefficient_scale,
    wave_coefficients,
    wave_seconds,
)


def checked_power(k: SupportsIndex) -> int:
    power = as_integer(k, "k")
    if power < 0:
        raise FdsumError(f"the power k = {abbreviate(power)} is negative")
    return power


class PeriodicFunction:
    """A function from the integers to the rationals, with f(t + period) = f(t)."""

    def __init__(self, period: int, terms: Sequence[Periodic]) -> None:
        self.period, self._terms = period, terms

    def __call__(self, t: SupportsIndex) -> Fraction:
        residue = as_integer(t, "t") % self.period
        return to_fraction(sum((term(residue) for term in self._terms), fmpq()))

    def values(self) -> tuple[Fraction, ...]:
        """The values at t = 0..period-1."""
        if self.period > MAX_VALUES:
            raise LimitError(
                f"the period {abbreviate(self.period)} is above {MAX_VALUES:,}, the limit for a "
                "list of values. Call the function at the t that you need"
            )
        return tuple(map(self, range(self.period)))

    def __repr__(self) -> str:
        if self.period > 24:
            return f"<a function of t mod {abbreviate(self.period)}>"
        values = ", ".join(map(abbreviate, self.values()))
        return values if self.period == 1 else f"[{values}][t mod {self.period}]"


class Wave:
    """A polynomial in t of this `degree`, whose coefficients have this `period` and mean 0.

    It comes from the roots of unity z for which the parts with z^a_j = 1 have the gcd `period`.
    A short wave is tabulated when it is first used. A long one is computed at each t.
    """

    def __init__(self, parts: Sequence[int], period: int) -> None:
        self.period = period
        self._parts = parts
        self._poles = [x for x in parts if x % period == 0]
        self._others = tuple(x for x in parts if x % period)
        self.degree = len(self._poles) - 1
        self._tables: list[Periodic] = []  # from the highest power down

    @property
    def fourier_dedekind(self) -> tuple[tuple[int, ...], int] | None:
        """(a, b) if this wave is s_{-t}(a; b), as it is for pairwise coprime parts."""
        coprime = all(gcd(x, self.period) == 1 for x in self._others)
        return (self._others, self.period) if coprime and self._poles == [self.period] else None

    def __call__(self, t: SupportsIndex) -> Fraction:
        point = as_integer(t, "t")
        if self.degree and not self._tabulates(self.degree + 1):
            return to_fraction(self._by_cones([point])[0])
        coefficients = [self._term(k)(point) for k in range(self.degree + 1)]
        return to_fraction(fmpq_poly(coefficients)(point))

    def coefficient(self, k: SupportsIndex) -> PeriodicFunction:
        """The coefficient of t^k."""
        power = checked_power(k)
        if power > self.degree:
            return PeriodicFunction(1, [])
        return PeriodicFunction(self.period, [self._term(power)])

    def __repr__(self) -> str:
        return f"<a wave of period {abbreviate(self.period)} and degree {self.degree}>"

    def _seconds(self, terms: int) -> float:
        return wave_seconds(self._parts, self.period, self.degree + 1, terms)

    def _tabulates(self, terms: int) -> bool:
        if self.period <= SHORT_PERIOD or terms <= len(self._tables):
            return True
        return self._seconds(terms) < wave_by_cones([0], self._parts, self.period).seconds

    def _term(self, k: int) -> Callable[[int], fmpq]:
        terms = self.degree - k + 1
        if not self._tabulates(terms):
            return self._leading if terms == 1 else lambda t: self._at_residue(t)[k]
        if terms > len(self._tables):
            if self._seconds(terms) > MAX_SECONDS:
                raise LimitError(
                    f"{terms:,} coefficients of the wave of period {abbreviate(self.period)} are "
                    "beyond the limit of a day or 512 MiB. Ask for fewer of the top ones"
                )
            terms_now = max(terms, 2 * len(self._tables))  # doubling bounds the repeated work
            self._tables = list(islice(wave_coefficients(self._parts, self.period), terms_now))
        return self._tables[terms - 1]

    def _leading(self, t: int) -> fmpq:
        value = fourier_dedekind(-t, self._others, self.period, skip_poles=True)
        return coefficient_scale(self._poles, self.period, 0) * to_fmpq(value)

    def _at_residue(self, t: int) -> fmpq_poly:
        """The polynomial that this wave is on the class of t."""
        ts = [t % self.period + i * self.period for i in range(self.degree + 1)]
        return interpolate(ts, self._by_cones(ts))

    def _by_cones(self, ts: Sequence[int]) -> list[fmpq]:
        """The values at points of one class. The cones need the parts' gcd h taken out."""
        h = gcd(*self._parts)
        on_lattice = ts[0] % h == 0
        if self.period == h:  # all h-th roots together give h times the polynomial part, or 0
            smooth = Wave(self._parts, 1)
            return [(h * on_lattice - 1) * to_fmpq(smooth(t)) for t in ts]
        if not on_lattice:
            return [fmpq()] * len(ts)
        route = wave_by_cones([t // h for t in ts], [x // h for x in self._parts], self.period // h)
        return [to_fmpq(value) for value in route.run(Job())]
