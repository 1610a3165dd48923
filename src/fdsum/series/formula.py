"""`quasipolynomial`: the formula of a denumerant, or of a generating function's coefficients."""

from typing import Any, Unpack

from fdsum.algebra.hilbert_series import HilbertSeries
from fdsum.errors import FdsumError
from fdsum.jobs.job import Job
from fdsum.jobs.keywords import Limits, takes
from fdsum.notation.arguments import is_single
from fdsum.quasipolynomials.of_series import SeriesFormula
from fdsum.quasipolynomials.quasipolynomial import QuasiPolynomial, from_formula

_NAMES = "a", "n"


@takes(Limits)
def quasipolynomial(a: Any, **limits: Unpack[Limits]) -> QuasiPolynomial:
    """The formula that counts the x in N^d with a.x = t, or the one for a series' coefficients.

    For positive parts a_j, it is a formula in t:

    >>> q = quasipolynomial([3, 4, 5])
    >>> q(100)
    94
    >>> q.polynomial_part
    (Fraction(191, 720), Fraction(1, 10), Fraction(1, 120))
    >>> q.waves[0].coefficient(0)
    [2/9, -1/9, -1/9][t mod 3]
    >>> quasipolynomial([6, 10**18, 10**18 + 2]).coefficient(2).period
    2

    A rational function is given as for `series_coefficient`, and its poles are roots of unity or 0.
    The formula is in n, and holds from its `start` on:

    >>> print(quasipolynomial("(1 + x^4)/((1 - x)*(1 - x^2))"))
    n      if n = 0 (mod 2)
    n - 1  if n = 1 (mod 2)
    for n >= 2

    A wave of short period is tabulated, and one of long period is computed by cones at each t.
    `progress` and `max_seconds` apply to each computation that the result is asked for.
    """
    if not is_single(a) or isinstance(a, int | float | bytes | None):
        return QuasiPolynomial(a, **limits)
    with Job(**limits).entered():
        return from_formula(_of_series(a))


def _of_series(expr: Any) -> SeriesFormula:
    from fdsum.algebra.univariate import as_hilbert_series, read_quotient  # late: parts need none

    f = read_quotient(expr)
    if not f.numerator:
        return SeriesFormula(HilbertSeries({}, []), _NAMES)
    f, form = as_hilbert_series(f)
    if form is None:
        raise FdsumError(
            f"the factor {f.denominator[0].text} is not a product of cyclotomic polynomials, so "
            "the coefficients are no quasi-polynomial; series_coefficient gives each of them"
        )
    # The function is a Laurent polynomial of this degree, plus the series of the formula.
    degree = max(form.numerator) - sum(form.parts)
    return SeriesFormula(form, _NAMES, max(degree + 1, min(0, *form.numerator)))
