"""The substitution of monomials for variables, also where that makes a factor 1 - 1.

Each variable first gets a slack factor exp(c_i t), as in `slack`, and the coefficient of t^0 is
taken. This is how repeated factors arise in a result. The whole sum must stay finite.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from math import prod

from flint import fmpq_poly

from fdsum.algebra.evaluate.slack import exp_minus_one, generic_direction, pole_series
from fdsum.algebra.terms import (
    Monomial,
    Term,
    collect,
    power,
    product,
    ratio,
    require_terms,
    to_rational,
)
from fdsum.arith.convert import to_fmpq
from fdsum.arith.vectors import Vector, dot
from fdsum.progress import paced, poll


def substitute(terms: Sequence[Term], images: Sequence[Monomial], variables: int) -> list[Term]:
    """The terms, whose factors have the coefficient 1, with images[i] for the i-th variable."""
    one = Monomial(1, (0,) * variables)

    @cache
    def image(exponents: Vector) -> Monomial:
        result = one
        for m, k in zip(images, exponents, strict=True):
            if k:
                result = product(result, power(m, k))
        return result

    rays = {m.exponents for term in terms for m in term.denominator}
    c = generic_direction((q for q in rays if image(q) == one), len(images))

    def expanded(term: Term) -> Iterator[Term]:
        sign, apex = term.numerator
        factors = [(image(q), dot(c, q)) for _, q in term.denominator]
        poles = [slope for m, slope in factors if m == one]
        others = [(m, slope) for m, slope in factors if m != one]
        start = pole_series(poles, dot(c, apex), len(poles)) * to_fmpq(sign)
        for extra, series in _extra_factors(start, others, len(poles)).items():
            coefficient = to_rational(series[len(poles)])
            numerator = product(image(apex), Monomial(coefficient, one.exponents))
            for m, k in Counter(extra).items():
                numerator = product(numerator, power(m, k))
            yield without_constant_factors(numerator, [*(m for m, _ in others), *extra])

    return collect(new for term in paced(terms) for new in expanded(term))


def _extra_factors(
    start: fmpq_poly, factors: Sequence[tuple[Monomial, int]], order: int
) -> dict[tuple[Monomial, ...], fmpq_poly]:
    """Expands each 1/(1 - m e^(ct))^r as sum_k C(r+k-1, k) (e^(ct) - 1)^k m^k / (1 - m)^(r+k).

    The result maps each choice of the m, taken k times each, to its series up to t^order.
    """
    choices: dict[tuple[Monomial, ...], fmpq_poly] = {(): start}
    for (m, slope), r in Counter(factors if order else ()).items():
        step = exp_minus_one(slope, order)
        for extra, series in list(choices.items()):
            for k in range(1, order + 1):
                series = series.mul_low(step, order + 1) * (r + k - 1) / k
                if series.is_zero():
                    break
                extra = tuple(sorted((*extra, m)))
                choices[extra] = choices.get(extra, fmpq_poly()) + series
            require_terms(len(choices))
            poll()
    return choices


def without_constant_factors(numerator: Monomial, factors: Sequence[Monomial]) -> Term:
    """The numerator over the factors 1 - m, with each factor such as 1 - 2 in its coefficient."""
    constant = prod(1 - m.coefficient for m in factors if not any(m.exponents))
    denominator = tuple(m for m in factors if any(m.exponents))
    return Term(Monomial(ratio(numerator.coefficient, constant), numerator.exponents), denominator)
