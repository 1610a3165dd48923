"""The formula for D(t; a) at every t: a polynomial, and waves of many periods."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Any, SupportsIndex

from fdsum.counting import display
from fdsum.counting.denumerant import checked_parts, denumerant
from fdsum.counting.wave import PeriodicFunction, Wave, checked_power
from fdsum.errors import FdsumError
from fdsum.notation.arguments import as_integer, as_modulus
from fdsum.notation.messages import abbreviate
from fdsum.sums.waves import SHORT_PERIOD, add_waves, periods

_KEPT_DEGREE = 150  # the tables of 1..150 take about a second


class QuasiPolynomial:
    """D(t; parts) as the sum of its `polynomial_part` and its `waves`.

    Nothing is computed until it is asked for, and nothing is ever listed over the lcm of the parts.
    """

    def __init__(self, a: Iterable[SupportsIndex]) -> None:
        self.parts = checked_parts(a)
        if not self.parts:
            raise FdsumError("a has no parts: D(t) is then [t = 0], which is no quasi-polynomial")
        self.degree = len(self.parts) - 1
        self._waves: dict[int, Wave] = {}

    def _reaching(self, power: int) -> list[Wave]:
        """The waves with a term in t^power, starting with the polynomial part."""
        found = periods(self.parts, power)
        self._waves |= {g: Wave(self.parts, g) for g in found if g not in self._waves}
        return [self._waves[g] for g in found]

    @property
    def period(self) -> int:
        """The lcm of the parts."""
        return lcm(*self.parts)

    @cached_property
    def polynomial_part(self) -> tuple[Fraction, ...]:
        """Its coefficients, from the constant term up."""
        smooth = self._reaching(self.degree)[0]
        return tuple(smooth.coefficient(k)(0) for k in range(self.degree + 1))

    @cached_property
    def waves(self) -> tuple[Wave, ...]:
        """Sylvester's waves by rising period: one for each gcd of some parts that is above 1."""
        return tuple(self._reaching(0)[1:])

    def coefficient(self, k: SupportsIndex) -> PeriodicFunction:
        """The coefficient of t^k. Only the waves that reach t^k are computed, and only that far."""
        power = checked_power(k)
        waves = self._reaching(power)
        return PeriodicFunction(lcm(*(w.period for w in waves)), [w._term(power) for w in waves])

    def __call__(self, t: SupportsIndex) -> int:
        """D(t) for t >= 0. Below 0 it is still the formula: (-1)^degree D(-t - sum(parts))."""
        point = as_integer(t, "t")
        if self._kept_waves:
            tables = ([w._term(k) for k in range(w.degree + 1)][::-1] for w in self._kept_waves)
            return int(add_waves(tables, [point])[0].p)
        if point >= 0:
            return denumerant(point, self.parts)
        mirrored = denumerant(-point - sum(self.parts), self.parts)
        return -mirrored if self.degree % 2 else mirrored

    @cached_property
    def _kept_waves(self) -> list[Wave]:
        """All the waves if they are quick to tabulate, which makes later values quicker still."""
        if max(self.parts) > SHORT_PERIOD or self.degree >= _KEPT_DEGREE:
            return []
        return self._reaching(0)

    def _formula(self, top: SupportsIndex | None) -> display.Formula:
        lowest = 0 if top is None else max(self.degree + 1 - as_modulus(top, "top"), 0)
        return display.Formula(self.parts, self._reaching(lowest), lowest)

    def to_text(self, top: SupportsIndex | None = None) -> str:
        """The formula, with a line for each wave. `top` keeps only that many highest powers."""
        return display.text(self._formula(top))

    def to_latex(self, top: SupportsIndex | None = None) -> str:
        """The same as an `aligned` block, for math mode."""
        return display.latex(self._formula(top))

    def to_json(self, top: SupportsIndex | None = None) -> str:
        """The same as a JSON document, whose numbers of any size are strings."""
        return display.json_text(self._formula(top))

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        return f"quasipolynomial([{', '.join(map(abbreviate, self.parts))}])"

    def _repr_latex_(self) -> str:
        top = None if self.degree < display.NOTEBOOK_TERMS else 3
        return f"$${display.latex(self._formula(top), brief=True)}$$"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, QuasiPolynomial):
            return NotImplemented
        return sorted(self.parts) == sorted(other.parts)

    def __hash__(self) -> int:
        return hash(tuple(sorted(self.parts)))

    def __reduce__(self) -> tuple[Any, ...]:
        return quasipolynomial, (self.parts,)  # a pickle holds the parts alone


def quasipolynomial(a: Iterable[SupportsIndex]) -> QuasiPolynomial:
    """The quasi-polynomial in t that counts the x in N^d with a.x = t, for positive parts a_j.

    >>> q = quasipolynomial([3, 4, 5])
    >>> q(100)
    94
    >>> q.polynomial_part
    (Fraction(191, 720), Fraction(1, 10), Fraction(1, 120))
    >>> q.waves[0].coefficient(0)
    [2/9, -1/9, -1/9][t mod 3]
    >>> quasipolynomial([6, 10**18, 10**18 + 2]).coefficient(2).period
    2

    A short wave is a series over its roots of unity. A long one goes by cones, at each t.
    """
    return QuasiPolynomial(a)
