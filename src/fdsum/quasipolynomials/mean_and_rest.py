"""A source that knows each coefficient whole. All that is not their mean is then one wave."""

from abc import abstractmethod
from collections.abc import Callable
from fractions import Fraction
from typing import Any, SupportsIndex

from flint import fmpq_poly

from fdsum.arith.convert import to_fraction
from fdsum.jobs.meter import metered
from fdsum.notation.arguments import as_integer
from fdsum.progress import paced, stage
from fdsum.quasipolynomials.periodic import Harmonic, PeriodicFunction, Tabulated, checked_power
from fdsum.quasipolynomials.quasipolynomial import from_source
from fdsum.quasipolynomials.source import Addend, AnyWave, Source


class MeanAndRest(Source):
    has_plain_waves = False

    @abstractmethod
    def harmonic(self, power: int) -> Harmonic:
        """The coefficient of t^power, up to the degree."""

    def coefficient(self, power: int) -> PeriodicFunction:
        return PeriodicFunction([self.harmonic(power)] if power <= self.degree else [], self.limits)

    def waves(self, power: int) -> list[Addend]:
        varies = any(self.harmonic(k).period > 1 for k in range(max(power, 0), self.degree + 1))
        return [_Part(self, True), *[_Part(self, False)] * varies]

    def prepare(self, power: int, wanted: Callable[[Addend], bool]) -> None:
        """Each coefficient is a job of its own."""

    def __reduce__(self) -> tuple[Any, ...]:
        """Its coefficients and waves hold it, and can be pickled too."""
        return getattr, (from_source(self), "_source")


class _Part(AnyWave):
    """The polynomial part, or all the rest."""

    fourier_dedekind = None

    def __init__(self, source: MeanAndRest, is_mean: bool) -> None:
        self._source, self._is_mean = source, is_mean

    @property
    def period(self) -> int:
        return 1 if self._is_mean else self._source.period

    @property
    def degree(self) -> int:
        powers = range(self._source.degree, -1, -1)
        return next((k for k in powers if self._is_mean or self._source.harmonic(k).period > 1), -1)

    def coefficient(self, k: SupportsIndex) -> PeriodicFunction:
        limits = self._source.limits
        with metered(limits):
            if (power := checked_power(k)) > self.degree:
                return PeriodicFunction([], limits)
            whole = self._source.harmonic(power)
            mean = to_fraction(whole.mean())
        return PeriodicFunction(
            [Tabulated((mean,))] if self._is_mean else [whole, Tabulated((-mean,))], limits
        )

    def __call__(self, t: SupportsIndex) -> Fraction:
        point, source = as_integer(t, "t"), self._source
        with metered(source.limits):
            with stage(0.8):
                means = [source.harmonic(k).mean() for k in paced(range(source.degree + 1))]
            smooth = to_fraction(fmpq_poly(means)(point))
            return smooth if self._is_mean else source.value(point) - smooth
