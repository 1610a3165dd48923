"""`root_of_unity_sum`, and the two routes that it offers to the chooser."""

from fractions import Fraction
from math import inf, prod
from typing import Any, SupportsIndex, Unpack

from flint import fmpq

from fdsum.arith.convert import to_fraction
from fdsum.errors import LimitError
from fdsum.jobs.choice import Chooser, Offer, Route
from fdsum.jobs.keywords import Limits, check_keywords
from fdsum.jobs.meter import admit, metered
from fdsum.limits import MAX_DEGREE
from fdsum.notation.arguments import as_modulus
from fdsum.notation.messages import abbreviate
from fdsum.sums.roots.by_cones import cones_seconds, divides_a_binomial, sum_by_cones
from fdsum.sums.roots.by_remainders import (
    remainders_seconds,
    require_slow_growth,
    sum_by_remainders,
)
from fdsum.sums.roots.singularities import check_roots, value_at_one
from fdsum.symbolic.univariate import Quotient, irreducibles, read_quotient

_MAX_CANCELLED_DEGREE = 100_000  # of a numerator that is written out to cancel a common factor


def root_of_unity_sum(
    expr: Any, b: SupportsIndex, *, include_one: bool = False, **limits: Unpack[Limits]
) -> Fraction:
    """The sum of F(xi^k) over k = 1..b-1, for xi = exp(2 pi i / b). There is no factor 1/b.

    F is a rational function of one variable over Q, as text, a SymPy expression or a
    `ShortRational`. `include_one` adds F(1). A singularity that cancels is no obstacle, and a pole
    at one of the roots is refused.

    >>> root_of_unity_sum("1/(1 + z + z^2 + z^3)", 19, include_one=True)
    Fraction(57, 4)
    >>> root_of_unity_sum("z^4/((1 - z^4)*(1 - z^3)*(1 - z^5))", 7)
    Fraction(1, 1)
    >>> root_of_unity_sum("1/(1 - z^(10^20))", 10**30 + 1)
    Fraction(500000000000000000000000000000, 1)

    If the denominator is a product of cyclotomic polynomials, the cost is polynomial in log b.
    Otherwise the digits of the sum are proportional to b, and a limit applies. The keywords for
    long jobs are `progress` and `max_seconds`.
    """
    check_keywords(root_of_unity_sum, limits)
    b = as_modulus(b)
    with metered(limits):
        f = read_quotient(expr)
        if not f.numerator:
            return Fraction(0)
        at_one = value_at_one(f) if include_one else fmpq()
        return to_fraction(at_one) + (_sum_without_one(f, b) if b > 1 else 0)


def _sum_without_one(f: Quotient, b: int) -> Fraction:
    if b <= MAX_DEGREE and not check_roots(f, b, None):
        # Exponents count only mod b here, so a factor may have any degree.
        require_slow_growth(f, b)
        return to_fraction(sum_by_remainders(f, b, removable=False))
    _, route = Chooser(_Factored(f, b).offers()).by_model()
    (value,) = route.run()
    return value


class _Factored:
    """A function with its denominator in irreducible pieces, and with no pole at the roots."""

    def __init__(self, f: Quotient, b: int) -> None:
        factored = [irreducibles(factor) for factor in f.denominator]
        self._f, self._b = f, b
        self._constant = prod(constant for constant, _ in factored)
        self._pieces = [piece for _, found in factored for piece in found]
        self._removable = check_roots(f, b, self._pieces)
        self._obstacle = next((p for p in self._pieces if not divides_a_binomial(p)), None)

    def offers(self) -> dict[str, Offer]:
        return {"remainders": self._by_remainders, "cones": self._by_cones}

    def _by_remainders(self, _: float) -> Route:
        f, b = self._f, self._b
        cancelled = max(f.numerator) - min(f.numerator) if self._removable else 0
        if f.degree() <= MAX_DEGREE and cancelled <= _MAX_CANCELLED_DEGREE:
            seconds = remainders_seconds(f.degree(), self._pieces, b)

            def compute() -> list[Fraction]:
                require_slow_growth(f, b)
                admit(seconds)
                return [to_fraction(sum_by_remainders(f, b, self._removable))]

            return Route(seconds, compute)
        if self._obstacle:
            raise LimitError(
                f"the factor {self._obstacle.within.text} is not a product of cyclotomic "
                f"polynomials, and then the degree {abbreviate(max(f.degree(), cancelled))} is "
                f"above the limit of {MAX_DEGREE:,}"
            )
        return Route(inf, list)  # the cones are offered, and always beat this

    def _by_cones(self, to_beat: float) -> Route | None:
        """A piece such as 2 - z gives them huge coefficients, so then they are the last resort."""
        numerator, pieces, b = self._f.numerator, self._pieces, self._b
        if self._obstacle or (to_beat < inf and not all(piece.order for piece in pieces)):
            return None
        return Route(
            cones_seconds(numerator, pieces, b),
            lambda: [to_fraction(sum_by_cones(numerator, pieces, b) / self._constant)],
        )
