"""A sum over all the roots for any denominator over Q: by remainders, or by the paper's cones."""

from fractions import Fraction
from math import inf

from fdsum.algebra.univariate import Quotient
from fdsum.errors import LimitError
from fdsum.jobs.choice import Chooser, Route
from fdsum.limits import MAX_DEGREE, MAX_DENOMINATOR
from fdsum.notation.messages import abbreviate
from fdsum.summation.roots.by_cones import cones_route
from fdsum.summation.roots.by_remainders import remainders_seconds, sum_by_remainders
from fdsum.summation.roots.singularities import check_roots, value_at_one

_MAX_CANCELLED_DEGREE = 100_000  # of a numerator that is written out to cancel a common factor


def sum_of_quotient(f: Quotient, b: int, include_one: bool) -> Fraction:
    """The sum of f over the b-th roots of unity. A pole at one of them is refused."""
    if not f.numerator:
        return Fraction(0)
    at_one = value_at_one(f) if include_one else Fraction(0)
    return at_one + _sum_without_one(f, b) if b > 1 else at_one


def _sum_without_one(f: Quotient, b: int) -> Fraction:
    if b <= MAX_DEGREE and not check_roots(f, b, None):
        # Exponents count only mod b here, so a factor may have any degree.
        return sum_by_remainders(f, b, is_removable=False)
    factors = [(q, k, x.text) for x in f.denominator for q, k in x.irreducibles().items()]
    is_removable = check_roots(f, b, {q: text for q, _, text in factors})
    count = sum(k for _, k, _ in factors)
    # The cones need each factor to divide a binomial.
    obstacle = next((text for q, _, text in factors if not q.order and q.degree > q.stride), "")

    def by_remainders(_: float) -> Route[Fraction] | None:
        cancelled = f.span() if is_removable else 0
        if f.degree() <= MAX_DEGREE and cancelled <= _MAX_CANCELLED_DEGREE:
            seconds = remainders_seconds(f.degree(), count, b)
            return Route(seconds, lambda: sum_by_remainders(f, b, is_removable, seconds))
        if obstacle:
            raise LimitError(
                f"the factor {obstacle} is not a product of cyclotomic polynomials, and then the "
                f"degree {abbreviate(max(f.degree(), cancelled))} is above the limit of "
                f"{MAX_DEGREE:,}"
            )
        return None

    def by_cones(to_beat: float) -> Route[Fraction] | None:
        """A factor such as 2 - z gives them huge coefficients, so then they are the last resort."""
        is_last_resort = count > MAX_DENOMINATOR or not all(q.order for q, _, _ in factors)
        if obstacle or (is_last_resort and to_beat < inf):
            return None
        return cones_route(f, [(q, k) for q, k, _ in factors], b)

    _, route = Chooser({"remainders": by_remainders, "cones": by_cones}).by_model()
    return route.run()
