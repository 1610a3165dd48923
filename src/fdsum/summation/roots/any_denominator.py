"""A sum over all the roots for any denominator over Q: by remainders, or by the paper's cones."""

from fractions import Fraction
from math import inf, prod

from flint import fmpq

from fdsum.algebra.univariate import Quotient, irreducibles
from fdsum.arith.convert import to_fraction
from fdsum.errors import LimitError
from fdsum.jobs.choice import Offer, Route
from fdsum.jobs.problem import choose
from fdsum.limits import MAX_DEGREE, MAX_DENOMINATOR
from fdsum.notation.messages import abbreviate
from fdsum.progress import admit
from fdsum.summation.roots.by_cones import cones_seconds, divides_a_binomial, sum_by_cones
from fdsum.summation.roots.by_remainders import (
    remainders_seconds,
    require_slow_growth,
    sum_by_remainders,
)
from fdsum.summation.roots.singularities import check_roots, value_at_one

_MAX_CANCELLED_DEGREE = 100_000  # of a numerator that is written out to cancel a common factor


def sum_of_quotient(f: Quotient, b: int, include_one: bool) -> Fraction:
    """A pole at one of the roots is refused."""
    if not f.numerator:
        return Fraction(0)
    at_one = value_at_one(f) if include_one else fmpq()
    return to_fraction(at_one) + (_sum_without_one(f, b) if b > 1 else 0)


def _sum_without_one(f: Quotient, b: int) -> Fraction:
    if b <= MAX_DEGREE and not check_roots(f, b, None):
        # Exponents count only mod b here, so a factor may have any degree.
        require_slow_growth(f, b)
        return to_fraction(sum_by_remainders(f, b, removable=False))
    (value,) = choose(_Factored(f, b).offers()).run()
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
            seconds = remainders_seconds(f.degree(), sum(x.multiplicity for x in self._pieces), b)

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
        is_many = sum(piece.multiplicity for piece in pieces) > MAX_DENOMINATOR
        if self._obstacle or (to_beat < inf and (is_many or not all(p.order for p in pieces))):
            return None
        return Route(
            cones_seconds(numerator, pieces, b),
            lambda: [to_fraction(sum_by_cones(numerator, pieces, b) / self._constant)],
        )
