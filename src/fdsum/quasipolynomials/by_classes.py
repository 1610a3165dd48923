"""A source that derives its polynomial on one residue class at a time. Some may have no value."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from flint import fmpq_poly, fmpz

from fdsum.arith.convert import to_fmpq, to_fraction
from fdsum.errors import FdsumError, LimitError
from fdsum.jobs.keywords import Limits
from fdsum.limits import MAX_CLASSES
from fdsum.notation.messages import abbreviate
from fdsum.quasipolynomials.mean_and_rest import MeanAndRest
from fdsum.quasipolynomials.periodic import Harmonic, Tabulated
from fdsum.quasipolynomials.source import Remake

_AT_ONCE = 120  # classes


class OnClass(NamedTuple):
    coefficients: tuple[Fraction, ...]  # from the constant term up to the last that is not 0
    has_pole: bool  # then they are those of the sum without its poles

    @classmethod
    def of(cls, polynomial: fmpq_poly, has_pole: bool) -> "OnClass":
        return cls(tuple(map(to_fraction, polynomial.coeffs())), has_pole)

    def at(self, n: int) -> Fraction:
        return to_fraction(fmpq_poly(list(map(to_fmpq, self.coefficients)))(n))

    def coefficient(self, k: int) -> Fraction:
        return self.coefficients[k] if k < len(self.coefficients) else Fraction()


class ByClasses(MeanAndRest):
    name, least, is_factored, most_classes = "S", 1, True, MAX_CLASSES

    def __init__(
        self,
        variable: str,
        period: int,
        derive: Callable[[Sequence[int]], list[OnClass]],
        limits: Limits,
        remake: Remake,
    ) -> None:
        self.variable, self.limits, self._remake = variable, limits, remake
        self._proved_period, self._derive, self._classes = period, derive, dict[int, OnClass]()

    def derive(self) -> None:
        """Some classes now, so that a refusal comes early."""
        self._on_classes(range(self._proved_period if self._proved_period <= _AT_ONCE else 2))

    def _on_classes(self, residues: Sequence[int]) -> list[OnClass]:
        if not all(r in self._classes for r in residues):
            self._classes.update(zip(residues, self._derive(residues), strict=True))
        return [self._classes[r] for r in residues]

    def on_class(self, n: int) -> OnClass:
        return self._on_classes([n % self._proved_period])[0]

    @cached_property
    def _all(self) -> list[OnClass]:
        """Over the least period."""
        if self._proved_period > MAX_CLASSES:
            raise LimitError(
                f"this formula has up to {abbreviate(self._proved_period)} classes, and the limit "
                f"for listing them is {MAX_CLASSES:,}. constituent(r) gives the polynomial on one"
            )
        return _least_period(self._on_classes(range(self._proved_period)))

    @property
    def is_known(self) -> bool:
        return len(self._classes) == self._proved_period

    @property
    def degree(self) -> int:
        return max(len(x.coefficients) for x in self._all) - 1

    @property
    def period(self) -> int:
        return self._proved_period if self._proved_period > MAX_CLASSES else len(self._all)

    @property
    def poles(self) -> tuple[int, ...]:
        return tuple(r for r, x in enumerate(self._all) if x.has_pole)

    def _defined(self, n: int) -> OnClass:
        if (found := self.on_class(n)).has_pole:
            raise FdsumError(
                f"a term has a pole where {self.variable} = {abbreviate(n)}; skip_poles=True "
                "(--skip-poles) leaves it out"
            )
        return found

    def value(self, t: int) -> Fraction:
        return self._defined(t).at(t)

    def constituent(self, r: int) -> tuple[Fraction, ...]:
        return self._defined(r).coefficients

    def harmonic(self, power: int) -> Harmonic:
        return Tabulated(tuple(_least_period([x.coefficient(power) for x in self._all])))

    def pickled(self) -> Remake:
        return self._remake


def _least_period(values: list[Any]) -> list[Any]:
    for p, _ in fmpz(len(values)).factor():
        while len(values) % p == 0 and values == values[: len(values) // int(p)] * int(p):
            values = values[: len(values) // int(p)]
    return values
