"""`QuasiPolynomial`: a polynomial and waves of many periods, computed as they are asked for."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any, SupportsIndex, TypeVar, Unpack

from fdsum.errors import FdsumError, warn
from fdsum.jobs.keywords import Limits, check_keywords
from fdsum.jobs.meter import briefly, metered
from fdsum.notation.arguments import as_integer, as_modulus
from fdsum.notation.messages import abbreviate
from fdsum.progress import paced, stage
from fdsum.quasipolynomials import display, export
from fdsum.quasipolynomials.display import Formula
from fdsum.quasipolynomials.periodic import PeriodicFunction, checked_power
from fdsum.quasipolynomials.source import Addend, Source

_T = TypeVar("_T")

_SHOWN_CHARACTERS = 1000

# How `QuasiPolynomial(a)` reads its argument. Imports point down, so `counting` enters the parts of
# a denumerant here, and users get the class by way of that folder.
READERS: dict[str, Callable[[Iterable[SupportsIndex], Limits], Source]] = {}


class QuasiPolynomial:
    """A polynomial whose coefficients are periodic: the sum of its `polynomial_part` and `waves`.

    It comes from `quasipolynomial`, `Polytope.ehrhart`, or a sum with a symbolic modulus. Little is
    computed until it is asked for, and nothing is ever listed over a long period. `progress` and
    `max_seconds` apply to each such computation. Two are equal if their formulas agree at every
    integer.

    >>> q = QuasiPolynomial([1, 2])
    >>> q.constituent(1), q.period
    ((Fraction(1, 2), Fraction(1, 2)), 2)
    """

    def __init__(self, a: Iterable[SupportsIndex], **limits: Unpack[Limits]) -> None:
        check_keywords(QuasiPolynomial.__init__, limits)
        self._source = READERS["parts"](a, limits)

    @property
    def parts(self) -> tuple[int, ...] | None:
        """Those of a denumerant, and None for any other."""
        return self._source.parts

    @property
    def variable(self) -> str:
        return self._source.variable

    @property
    def start(self) -> int:
        """The formula gives what it stands for from this argument on."""
        return self._source.start

    @property
    def degree(self) -> int:
        """It is -1 for the formula 0."""
        with metered(self._source.limits):
            return self._source.degree

    @property
    def period(self) -> int:
        """A common period of its coefficients. For a denumerant, it is the lcm of the parts."""
        with metered(self._source.limits):
            return self._source.period

    @property
    def poles(self) -> tuple[int, ...]:
        """The classes modulo the period on which its sum has a pole, and so no value."""
        with metered(self._source.limits):
            return self._source.poles

    @cached_property
    def polynomial_part(self) -> tuple[Fraction, ...]:
        """The means of its coefficients, from the constant term up."""
        with metered(self._source.limits):
            return tuple(map(self._mean, range(self.degree + 1)))

    def _mean(self, power: int) -> Fraction:
        return self._source.waves(self.degree)[0].coefficient(power)(0)

    @cached_property
    def waves(self) -> tuple[Addend, ...]:
        """The rest of it, by rising period. A denumerant has one for each gcd of some parts."""
        with metered(self._source.limits):
            return tuple(self._source.waves(0)[1:])

    def coefficient(self, k: SupportsIndex) -> PeriodicFunction:
        """The coefficient of t^k. The higher k is, the less has to be computed."""
        power = checked_power(k)
        with metered(self._source.limits):
            return self._source.coefficient(power)

    def constituent(self, r: SupportsIndex) -> tuple[Fraction, ...]:
        """The polynomial on the class of r: its coefficients, from the constant term up."""
        point = as_integer(r, "r")
        with metered(self._source.limits):
            return self._source.constituent(point)

    def __call__(self, t: SupportsIndex) -> int | Fraction:
        """The formula's value at any integer, which is an int if it is whole.

        A positive argument below `start` gets a warning, since the formula need not hold there.
        """
        point = as_integer(t, "t")
        with metered(self._source.limits):
            value = self._source.value(point)
        if 0 < point < self.start:
            name = self.variable
            warn(
                f"this formula holds for {name} >= {abbreviate(self.start)}, so its value at "
                f"{name} = {abbreviate(point)} may differ from the sum or the coefficient there"
            )
        return value.numerator if value.denominator == 1 else value

    def _written(
        self, write: Callable[[Formula], _T], top: SupportsIndex | None, brief: bool = False
    ) -> _T:
        with metered(self._source.limits):
            lowest = 0 if top is None else max(self.degree + 1 - as_modulus(top, "top"), 0)
            formula = Formula(self._source, lowest, brief)
            with stage(0.7):
                self._source.prepare(lowest, formula.lists)
            return write(formula)

    def to_text(self, top: SupportsIndex | None = None) -> str:
        """The formula, with a line for each class or wave. `top` keeps that many highest powers."""
        return self._written(display.text, top)

    def to_latex(self, top: SupportsIndex | None = None) -> str:
        """The same, for math mode."""
        return self._written(display.latex, top)

    def to_json(self, top: SupportsIndex | None = None) -> str:
        """The same as a JSON document, whose numbers of any size are strings."""
        return self._written(export.json_text, top)

    def to_sympy(self) -> Any:
        """The formula in a symbol with no assumptions. Classes are the cases of a `Piecewise`."""
        return self._written(export.sympy_expression, None)

    def _symbolic_(self, ring: Any) -> Any:
        """For Sage's SR."""
        return self._written(lambda formula: export.sage_expression(formula, ring), None)

    def _polynomial_(self, ring: Any) -> Any:
        """For a polynomial ring of Sage's."""
        if self.poles or self._written(Formula.period, None) > 1:
            raise FdsumError(
                "this formula is no polynomial; constituent(r) gives one for each class"
            )
        return ring(list(self.constituent(0)))

    def _latex_(self) -> str:
        """For Sage's `latex` and `show`."""
        return self.to_latex()

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        if self.parts:
            return f"quasipolynomial([{', '.join(map(abbreviate, self.parts))}])"
        with briefly():
            if self._source.is_known:
                text = " ".join(str(self).split()) if self.period == 1 else ""
                if 0 < len(text) < _SHOWN_CHARACTERS:
                    return f"<QuasiPolynomial {text}>"
                size = f"degree {self.degree} and period {abbreviate(self.period)}"
                return f"<QuasiPolynomial of {size} in {self.variable}>"
        return f"<QuasiPolynomial in {self.variable}, computed on demand>"

    def _repr_latex_(self) -> str:
        """Jupyter calls this unasked. So it shows as many top powers as it can find at once."""
        found = ""
        with briefly():
            whole = self.degree < display.NOTEBOOK_TERMS or (not self.parts and self.period <= 2)
            first = range(1, min(self.degree + 1, display.NOTEBOOK_TERMS if whole else 3))
            for top in first:
                found = self._written(display.latex, top, brief=True)
            return f"$${self._written(display.latex, None if whole else 3, brief=True)}$$"
        return f"$${display.unfinished_latex(self._source, found)}$$"

    def __eq__(self, other: object) -> bool:
        if isinstance(other, int | Fraction):
            return self.degree <= 0 and not self.poles and self.coefficient(0) == other
        if not isinstance(other, QuasiPolynomial):
            return NotImplemented
        if self.parts and other.parts:  # a formula determines its generating function
            return sorted(self.parts) == sorted(other.parts)
        with metered(self._source.limits):
            if self.poles != other.poles or (self.poles and self.period != other.period):
                return False
            powers = paced(range(max(self.degree, other.degree), -1, -1))
            return self is other or all(self.coefficient(k) == other.coefficient(k) for k in powers)

    def __hash__(self) -> int:
        """Of the first mean that is not 0, which needs no wave."""
        with metered(self._source.limits):
            means = ((k, self._mean(k)) for k in range(self.degree, -1, -1))
            k, mean = next(((k, x) for k, x in means if x), (0, 0))
        return hash((k, mean) if k else mean)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._source.pickled()


QuasiPolynomial.__module__ = "fdsum"  # a pickle gets the class as users do


def from_source(source: Source) -> QuasiPolynomial:
    formula = QuasiPolynomial.__new__(QuasiPolynomial)
    formula._source = source
    return formula


def require_version(version: int, known: int) -> None:
    """Of a pickle."""
    if version > known:
        raise FdsumError(f"this QuasiPolynomial has version {version}, which needs a later fdsum")
