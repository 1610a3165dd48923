"""`QuasiPolynomial`: a polynomial and waves of many periods, computed as they are asked for."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, Protocol, SupportsIndex, Unpack

from fdsum.formulas import display
from fdsum.formulas.display import Formula, Summand
from fdsum.formulas.periodic import PeriodicFunction, add_periodic, checked_power
from fdsum.jobs.keywords import Limits, check_keywords
from fdsum.jobs.meter import metered, stage
from fdsum.notation.arguments import as_integer, as_modulus
from fdsum.notation.messages import abbreviate


class Source(Protocol):
    """The mathematics behind a quasi-polynomial, which lies in the folders above this one."""

    parts: tuple[int, ...]
    degree: int

    @property
    def period(self) -> int: ...

    def waves(self, power: int) -> Sequence[Summand]:
        """Those with a term in t^power, by rising period. The polynomial part comes first."""

    def prepare(self, power: int, wanted: Callable[[Summand], bool]) -> None:
        """Computes some of these down to t^power, as one piece of work that may be refused."""

    def value(self, t: int) -> int: ...


# How `QuasiPolynomial(a)` reads its argument. Imports point down, so `counting` enters the parts of
# a denumerant here, and users get the class by way of that folder.
READERS: dict[str, Callable[[Iterable[SupportsIndex], Limits], Source]] = {}


class QuasiPolynomial:
    """D(t; parts) as the sum of its `polynomial_part` and its `waves`.

    Nothing is computed until it is asked for, and nothing is ever listed over the lcm of the parts.
    `progress` and `max_seconds` apply to each such computation.
    """

    def __init__(self, a: Iterable[SupportsIndex], **limits: Unpack[Limits]) -> None:
        check_keywords(QuasiPolynomial.__init__, limits)
        self._source, self._limits = READERS["parts"](a, limits), limits
        self.parts, self.degree = self._source.parts, self._source.degree

    @property
    def period(self) -> int:
        """The lcm of the parts."""
        with metered(self._limits):
            return self._source.period

    @cached_property
    def polynomial_part(self) -> tuple[Fraction, ...]:
        """Its coefficients, from the constant term up."""
        with metered(self._limits):
            smooth = self._source.waves(self.degree)[0]
            return tuple(smooth.coefficient(k)(0) for k in range(self.degree + 1))

    @cached_property
    def waves(self) -> tuple[Summand, ...]:
        """Sylvester's waves by rising period: one for each gcd of some parts that is above 1."""
        with metered(self._limits):
            return tuple(self._source.waves(0)[1:])

    def coefficient(self, k: SupportsIndex) -> PeriodicFunction:
        """The coefficient of t^k. Only the waves that reach t^k are computed, and only that far."""
        power = checked_power(k)
        with metered(self._limits):
            self._source.prepare(power, lambda _: True)
            shares = [wave.coefficient(power) for wave in self._source.waves(power)]
        return add_periodic(shares, self._limits)

    def __call__(self, t: SupportsIndex) -> int:
        """D(t) for t >= 0. Below 0 it is still the formula: (-1)^degree D(-t - sum(parts))."""
        point = as_integer(t, "t")
        with metered(self._limits):
            return self._source.value(point)

    def _written(
        self, write: Callable[[Formula], str], top: SupportsIndex | None, brief: bool = False
    ) -> str:
        lowest = 0 if top is None else max(self.degree + 1 - as_modulus(top, "top"), 0)
        with metered(self._limits):
            formula = Formula(self.parts, (), lowest, brief)
            with stage(0.7):
                self._source.prepare(lowest, formula.lists)
            return write(formula._replace(waves=self._source.waves(lowest)))

    def to_text(self, top: SupportsIndex | None = None) -> str:
        """The formula, with a line for each wave. `top` keeps only that many highest powers."""
        return self._written(display.text, top)

    def to_latex(self, top: SupportsIndex | None = None) -> str:
        """The same as an `aligned` block, for math mode."""
        return self._written(display.latex, top)

    def to_json(self, top: SupportsIndex | None = None) -> str:
        """The same as a JSON document, whose numbers of any size are strings."""
        return self._written(display.json_text, top)

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        return f"quasipolynomial([{', '.join(map(abbreviate, self.parts))}])"

    def _repr_latex_(self) -> str:
        top = None if self.degree < display.NOTEBOOK_TERMS else 3
        return f"$${self._written(display.latex, top, brief=True)}$$"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, QuasiPolynomial):
            return NotImplemented
        return sorted(self.parts) == sorted(other.parts)

    def __hash__(self) -> int:
        return hash(tuple(sorted(self.parts)))

    def __reduce__(self) -> tuple[Any, ...]:
        return QuasiPolynomial, (self.parts,)  # a pickle holds the parts alone


QuasiPolynomial.__module__ = "fdsum"  # a pickle gets the class as users do
