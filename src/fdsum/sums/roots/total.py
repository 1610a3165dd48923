"""`root_of_unity_sum`, and its choice between two routes."""

import math
from fractions import Fraction
from typing import Any, SupportsIndex

from flint import fmpq

from fdsum import limits
from fdsum.arith.convert import to_fraction
from fdsum.errors import LimitError
from fdsum.notation.arguments import as_modulus
from fdsum.notation.messages import abbreviate
from fdsum.sums.roots.by_cones import divides_a_binomial, sum_by_cones
from fdsum.sums.roots.by_remainders import require_slow_growth, sum_by_remainders
from fdsum.sums.roots.quotient import Quotient, irreducibles, read_quotient
from fdsum.sums.roots.singularities import check_roots, value_at_one

# Cones are quick for this many factors and monomials. Remainders are slow once the degree times
# the bits of b is this large.
_FEW_FACTORS, _SLOW_REMAINDERS = 5, 10_000
_MAX_CANCELLED_DEGREE = 100_000  # of a numerator that is written out to cancel a common factor


def root_of_unity_sum(expr: Any, b: SupportsIndex, *, include_one: bool = False) -> Fraction:
    """The sum of F(xi^k) over k = 1..b-1, for xi = exp(2 pi i / b). There is no factor 1/b.

    F is a rational function of one variable over Q, as text or a SymPy expression. `include_one`
    adds F(1). A singularity that cancels is no obstacle, and a pole at one of the roots is refused.

    >>> root_of_unity_sum("1/(1 + z + z^2 + z^3)", 19, include_one=True)
    Fraction(57, 4)
    >>> root_of_unity_sum("z^4/((1 - z^4)*(1 - z^3)*(1 - z^5))", 7)
    Fraction(1, 1)
    >>> root_of_unity_sum("1/(1 - z^(10^20))", 10**30 + 1)
    Fraction(500000000000000000000000000000, 1)

    If the denominator is a product of cyclotomic polynomials, the cost is polynomial in log b.
    Otherwise the digits of the sum are proportional to b, and a limit applies.
    """
    b = as_modulus(b)
    f = read_quotient(expr)
    if not f.numerator:
        return Fraction(0)
    at_one = value_at_one(f) if include_one else fmpq()
    return to_fraction(at_one + (_sum_without_one(f, b) if b > 1 else 0))


def _sum_without_one(f: Quotient, b: int) -> fmpq:
    if b <= limits.MAX_DEGREE and not check_roots(f, b, None):
        # Exponents count only mod b here, so a factor may have any degree.
        require_slow_growth(f, b)
        return sum_by_remainders(f, b, removable=False)

    factored = [irreducibles(factor) for factor in f.denominator]
    pieces = [piece for _, found in factored for piece in found]
    removable = check_roots(f, b, pieces)
    span = max(f.numerator) - min(f.numerator) if removable else 0
    too_long = f.degree() > limits.MAX_DEGREE or span > _MAX_CANCELLED_DEGREE
    few = sum(p.multiplicity for p in pieces) <= _FEW_FACTORS and len(f.numerator) <= _FEW_FACTORS
    slow = f.degree() * b.bit_length() > _SLOW_REMAINDERS
    quicker = few and slow and all(p.order in (1, 2) for p in pieces)
    if (too_long or quicker) and all(map(divides_a_binomial, pieces)):
        return sum_by_cones(f.numerator, pieces, b) / math.prod(c for c, _ in factored)
    if too_long:
        culprit = next(p.within.text for p in pieces if not divides_a_binomial(p))
        raise LimitError(
            f"the factor {culprit} is not a product of cyclotomic polynomials, and then the degree "
            f"{abbreviate(max(f.degree(), span))} is above the limit of {limits.MAX_DEGREE:,}"
        )
    require_slow_growth(f, b)
    return sum_by_remainders(f, b, removable)
