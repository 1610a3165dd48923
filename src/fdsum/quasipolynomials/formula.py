"""`Formula`, which computes for a `QuasiPolynomial`, and `Wave`, its terms of one period.

These compute under the current job. The methods that users call enter the formula's own.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import Any, SupportsIndex

from flint import fmpq, fmpq_poly

from fdsum.arith.convert import to_fraction
from fdsum.arith.polynomials import value_at
from fdsum.errors import FdsumError
from fdsum.jobs.job import Job
from fdsum.jobs.meter import briefly
from fdsum.notation.arguments import as_integer
from fdsum.notation.messages import abbreviate
from fdsum.progress import paced, stage
from fdsum.quasipolynomials.periodic import PeriodicFunction
from fdsum.quasipolynomials.pickles import Remake, versioned


class Formula(ABC):
    """The function sum_k c_k(t) t^k. A subclass gives its degree, period, values and c_k."""

    job: Job
    remake: Remake  # the public call that gave it, for a pickle
    name = "f"
    variable = "t"
    start = 0  # the formula holds from here on
    parts: tuple[int, ...] | None = None  # only a denumerant has these
    sums: Sequence["Formula"] = ()  # the sums with the modulus t in it, which may have poles

    @property
    @abstractmethod
    def degree(self) -> int: ...

    @property
    @abstractmethod
    def period(self) -> int: ...

    @property
    @abstractmethod
    def key(self) -> Any:
        """The data that define it. Formulas of one kind and key cancel with no computation."""

    @abstractmethod
    def value(self, t: int) -> fmpq: ...

    @abstractmethod
    def coefficient(self, k: int) -> PeriodicFunction:
        """The function c_k, which is 0 above the degree."""

    @property
    def has_waves(self) -> bool:
        """Whether each c_k comes as its mean plus a term for each period. If not, it is whole."""
        return False

    @property
    def is_known(self) -> bool:
        """Whether its degree, its period and its short coefficients come quickly."""
        return self.has_waves

    @property
    def poles(self) -> list[bool]:
        """Whether each class of some period has a pole. It is empty if no class has."""
        return []

    def prepare(self, k: int, longest: float = inf) -> None:  # noqa: B027
        """Computes the waves up to this period, down to t^k, as one work that may be refused."""

    def mean(self, k: int) -> fmpq:
        return self.coefficient(k).mean()

    def constituent(self, r: int) -> fmpq_poly:
        with stage(0.5):
            self.prepare(0)
        return fmpq_poly([self.coefficient(k).at([r])[0] for k in paced(range(self.degree + 1))])

    def constant(self) -> Fraction | None:
        """The number that the formula is, or None if it varies or has a pole."""
        if self.degree > 0 or self.poles:
            return None
        (value,) = self.coefficient(0).at([0])
        return to_fraction(value) if self.coefficient(0).minus(value).is_zero() else None

    def wave(self, period: int) -> "Wave":
        return Wave(self, period)

    def waves(self, k: int) -> Sequence["Wave"]:
        """The polynomial part, and then the waves that reach t^k, by rising period."""
        periods = {1}.union(*map(self.wave_periods, range(k, self.degree + 1)))
        return list(map(self.wave, sorted(periods)))

    def wave_periods(self, k: int) -> set[int]:
        """The periods of the waves in c_k. A whole c_k is its mean, and one wave for the rest."""
        function = self.coefficient(k)
        if self.has_waves:
            return {1, *function.periods}
        return {1, self.period} if function.period > 1 else {1}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __reduce__(self) -> Remake:
        return versioned(_remade, *self.remake)


def _remade(function: Any, arguments: Any) -> Any:
    return function(*arguments)._formula


class Wave:
    """A polynomial in t of this `degree`, whose coefficients have this `period`.

    Their mean is 0, unless the period is 1: that wave is the polynomial part.
    """

    def __init__(self, formula: Formula, period: int) -> None:
        self._formula = formula
        self.period = period

    @cached_property
    def degree(self) -> int:
        with self._formula.job.entered():
            powers = range(self._formula.degree, -1, -1)
            return next((k for k in powers if self.period in self._formula.wave_periods(k)), -1)

    @property
    def fourier_dedekind(self) -> tuple[tuple[int, ...], int] | None:
        """(a, b) if this is a denumerant's wave s_{-t}(a; b), as for pairwise coprime parts."""
        return None

    def coefficient(self, k: SupportsIndex) -> PeriodicFunction:
        """The coefficient of t^k."""
        power = checked_power(k)
        with self._formula.job.entered():
            if power > self.degree:
                return PeriodicFunction(self._formula.job)
            return self._coefficient(power)

    def __call__(self, t: SupportsIndex) -> Fraction:
        with self._formula.job.entered():
            return to_fraction(self._value(as_integer(t, "t")))

    def _coefficient(self, k: int) -> PeriodicFunction:
        formula = self._formula
        if self.period == 1:
            return PeriodicFunction(formula.job, [[formula.mean(k)]])
        if formula.has_waves:
            return formula.coefficient(k).of_period(self.period)
        return formula.coefficient(k).minus(formula.mean(k))

    def _value(self, t: int) -> fmpq:
        if self.period > 1 and not self._formula.has_waves:
            with stage(0.8):
                polynomial_part = self._formula.wave(1)._value(t)
            return self._formula.value(t) - polynomial_part
        powers = paced(range(self.degree + 1))
        return value_at(fmpq_poly([self._coefficient(k).at([t])[0] for k in powers]), t)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Wave):
            return NotImplemented
        return (self.period, self.degree) == (other.period, other.degree) and all(
            self.coefficient(k) == other.coefficient(k) for k in range(self.degree, -1, -1)
        )

    def __hash__(self) -> int:
        return hash((self.period, self.degree))

    def __repr__(self) -> str:
        with briefly():
            return f"<a wave of period {abbreviate(self.period)} and degree {self.degree}>"
        return "<a wave, computed on demand>"

    def __reduce__(self) -> Remake:
        return versioned(self._formula.wave, self.period)


def checked_power(k: SupportsIndex) -> int:
    power = as_integer(k, "k")
    if power < 0:
        raise FdsumError(f"the power k = {abbreviate(power)} is negative")
    return power
